import { type Command, InvalidArgumentError, Option } from "commander";
import { OVERLAY_NAMES } from "../../../analysis/inspect/overlay_names.ts";
import { examples, sharedOption } from "../../options/declare.ts";
import { integerBetween, oneOf } from "../../options/values.ts";
import type { InspectOptions } from "./inspection.ts";

const MAX_SCALE = 16;

function parseRange(text: string): [number, number] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
  if (Number(first) <= Number(last)) return [Number(first), Number(last)];
  throw new InvalidArgumentError("It must be a frame's number or a range such as 10-19.");
}

export function addInspect(program: Command): void {
  program.command("inspect")
    .summary("show what a stream holds: summary, frames, blocks, overlays")
    .description("Shows what a video or a record stream holds. Without options, a summary.")
    .argument("[input]", "a video, or records from any stage; - is standard input", "-")
    .addOption(new Option("--per-frame", "a row for each picture").conflicts(["perBlock", "overlay"]))
    .addOption(new Option("--per-block", "a row for each block (default: CSV)").conflicts("overlay"))
    .addOption(
      new Option("--overlay <kinds>", `draw on the frame, as PNG; a list of ${OVERLAY_NAMES.join(", ")}`)
        .argParser((text) => text.split(",").map((name) => oneOf(name, OVERLAY_NAMES, "An overlay")))
        .conflicts(["json", "csv"]),
    )
    .addOption(
      new Option("--web", "serve a page that shows the file, to this machine only").conflicts([
        "perFrame",
        "perBlock",
        "overlay",
        "json",
        "csv",
        "output",
        "frame",
        "frames",
        "start",
        "track",
        "filter",
        "scale",
      ]),
    )
    .addOption(new Option("--json", "write JSON; with --per-block, JSON Lines").conflicts("csv"))
    .option("--csv", "write CSV")
    .addOption(sharedOption("output"))
    .addOption(
      new Option("--frame <n[-m]>", "only this frame or range, counted from 0").argParser(parseRange).conflicts(
        "frames",
      ),
    )
    .addOption(sharedOption("frames"))
    .option("--scale <n>", "enlarge the picture under an overlay", integerBetween(1, MAX_SCALE))
    .addOption(sharedOption("filter"))
    .addOption(sharedOption("start"))
    .addOption(sharedOption("track"))
    .addOption(sharedOption("threads"))
    .addHelpText(
      "after",
      examples(
        "pelpipe inspect in.mp4",
        "pelpipe inspect in.mp4 --web",
        "pelpipe inspect in.mp4 --per-frame --csv -o frames.csv",
        "pelpipe parse in.hevc | pelpipe inspect --per-block --frame 3 --json",
        "pelpipe inspect in.webm --overlay partitions,motion --frame 12 --scale 2 -o motion.png",
        "pelpipe inspect in.mp4 --overlay qp --frames 50 -o qp%02d.png",
      ),
    )
    .action(async (input: string, options: InspectOptions) => {
      if (options.web) await (await import("./web.ts")).serveInspector(input);
      else await (await import("./run.ts")).runInspect(input, options);
    });
}
