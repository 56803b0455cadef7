import { type Command, InvalidArgumentError, Option } from "commander";
import { examples, sharedOption } from "../../options/declare.ts";
import { integerBetween, parseTime } from "../../options/values.ts";
import type { FramesOptions } from "./options.ts";

const MAX_SIDE = 65_535;
const MAX_COUNT = 2 ** 24;

function listOf(parse: (text: string) => number): (text: string, earlier?: number[]) => number[] {
  return (text, earlier = []) => [...earlier, ...text.split(",").map((part) => parse(part.trim()))];
}

function parseInterval(text: string): number {
  if (parseTime(text) > 0) return parseTime(text);
  throw new InvalidArgumentError("It must be more than 0.");
}

export function addFrames(program: Command): void {
  const choices = [
    new Option("--at <times>", "the frames at these times: seconds or hh:mm:ss.sss").argParser(listOf(parseTime)),
    new Option("--index <numbers>", "these frames, counted from 0").argParser(listOf(integerBetween(0))),
    new Option("--every <seconds>", "a frame at each multiple of this time").argParser(parseInterval),
    new Option("--count <n>", "this many frames, evenly spread").argParser(integerBetween(1, MAX_COUNT)),
    new Option("--keyframes", "the key frames"),
  ];
  const command = program.command("frames")
    .summary("pictures as a viewer shows them: seek, scale, RGB, HEIC and AVIF")
    .description("Writes frames as a viewer shows them: trimmed, cropped, turned, in RGB. By default, all of them.")
    .argument("[input]", "a video, or a HEIC or AVIF image; a path or a URL; - is standard input", "-")
    .option("-o, --output <name>", "where to write; %d counts the pictures from 0 (default: standard output)");
  for (const choice of choices) {
    command.addOption(choice.conflicts(choices.filter((other) => other !== choice).map((other) => other.name())));
  }
  command
    .option("--width <n>", "scale to this width", integerBetween(1, MAX_SIDE))
    .option("--height <n>", "scale to this height; one of the two keeps the shape", integerBetween(1, MAX_SIDE))
    .addOption(new Option("--scaler <scaler>", "how to scale (default: lanczos)").choices(["lanczos", "area"]))
    .addOption(
      new Option("--format <format>", "what to write (default: by the extension, or png)").choices([
        "png",
        "jpeg",
        "jpg",
        "rgb24",
        "rgba",
      ]),
    )
    .option("--quality <n>", "of JPEG, from 1 to 100 (default: 90)", integerBetween(1, 100))
    .addOption(new Option("--matrix <matrix>", "in place of the stream's").choices(["bt601", "bt709", "bt2020", "rgb"]))
    .addOption(new Option("--range <range>", "in place of the stream's").choices(["limited", "full"]))
    .option("--no-tone-map", "keep PQ and HLG as they are, in a tagged PNG of 16 bits")
    .option("--sheet", "one contact sheet of the frames (default: 16 frames, 320 wide)")
    .addOption(new Option("--columns <n>", "of the sheet").argParser(integerBetween(1)).implies({ sheet: true }))
    .option("--json", "print each picture's time and file")
    .addOption(sharedOption("frames"))
    .addOption(sharedOption("track"))
    .addOption(sharedOption("backend"))
    .addOption(sharedOption("threads"))
    .addHelpText(
      "after",
      examples(
        "pelpipe frames in.mp4 --at 8:00 --width 640 -o thumbnail.jpg",
        "pelpipe frames in.mkv --every 10 -o shot%03d.png --json",
        "pelpipe frames in.webm --count 12 --sheet -o sheet.jpg",
        "pelpipe frames photo.heic -o photo.png",
      ),
    )
    .action(async (input: string, options: FramesOptions) => {
      await (await import("./run.ts")).runFrames(input, options);
    });
}
