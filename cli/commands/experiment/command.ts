import { type Command, InvalidArgumentError, Option } from "commander";
import { MAX_REPLICATES, PAPER_RANGES, type QpRange } from "../../../analysis/experiment/grid.ts";
import { STRUCTURES } from "../../../codecs/vp9/encoder/settings.ts";
import { addClipOptions } from "../../options/clips.ts";
import { examples, sharedOption } from "../../options/declare.ts";
import { integerBetween } from "../../options/values.ts";
import { methodOption } from "../bdrate/command.ts";
import type { ExperimentFlags } from "./run.ts";

/** The widest scale of QPs that encoders use. */
const MAX_OTHER_QP = 255;

/** A parser for a list with commas, which a repeated option adds to. */
function listOf(allowed: readonly string[]): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    const wanted = [...earlier, ...text.split(",")];
    if (wanted.every((item) => allowed.includes(item))) return allowed.filter((item) => wanted.includes(item));
    throw new InvalidArgumentError(`It must be a list of ${allowed.join(", ")}.`);
  };
}

function qpRanges(text: string, earlier: QpRange[] = []): QpRange[] {
  let ranges: QpRange[];
  if (/^[a-z]/i.test(text)) {
    const names = listOf(PAPER_RANGES.map(({ name }) => name))(text);
    ranges = PAPER_RANGES.filter(({ name }) => names.includes(name));
  } else {
    const qps = [...new Set(text.split(",").map(integerBetween(0, MAX_OTHER_QP)))].sort((a, b) => a - b);
    ranges = [{ name: qps.join(), qps }];
  }
  return [...earlier, ...ranges.filter((range) => earlier.every(({ name }) => name !== range.name))];
}

export function addExperiment(program: Command): void {
  const command = program.command("experiment")
    .summary("compare VP9's and AV1's deblocking filters, or any encoders, in BD-rate")
    .description(
      "Encodes each clip with each filter in the loop, prints the BD-rates against VP9's filter, and writes " +
        "results.json, results.csv and report.html. Finished jobs are kept, so a second run does only what is left.",
    )
    .argument("<clips...>", "Y4M, raw YUV or a bitstream")
    .requiredOption("-o, --output <folder>", "where to keep the jobs and write the results")
    .option("--structure <list>", "all-intra, low-delay, high-delay (default: the last two)", listOf(STRUCTURES))
    .option("--qp <list>", "low, medium, high (default: all), or the QPs of one curve; may be repeated", qpRanges)
    .option(
      "--filter <list>",
      "av1-proposal and av1 (the default), none, null, ablation or one vp9+CHANGE of it; or names from --encoders",
      (text: string, earlier: string[] = []) => [...earlier, ...text.split(",")],
    )
    .addOption(new Option("--encoders <file>", "run the commands in this JSON file instead").conflicts("structure"))
    .option("--anchor <name>", "what the others are measured against (default: vp9, or the first of --encoders)")
    .option(
      "--replicates <n>",
      "code each clip this often, shifted and from other frames",
      integerBetween(1, MAX_REPLICATES),
      1,
    )
    .addOption(methodOption())
    .addOption(sharedOption("threads"))
    .addOption(new Option("--print-jobs", "print the jobs left as shell commands").conflicts(["printSlurm", "collect"]))
    .addOption(new Option("--print-slurm", "print the jobs left as a Slurm array script").conflicts("collect"))
    .addOption(new Option("--collect", "write the results of finished jobs, and run none").conflicts("report"))
    .option("--no-report", "run just the jobs named, without adding the anchor or writing results")
    .addOption(new Option("--only-replicate <n>").argParser(integerBetween(0, MAX_REPLICATES - 1)).hideHelp())
    .addOption(new Option("--worker").hideHelp())
    .addHelpText(
      "after",
      examples(
        "pelpipe experiment clips/*.y4m -o report/",
        "pelpipe experiment clips/*.y4m -o report/ --filter none,null,ablation --replicates 4",
        "pelpipe experiment clips/*.y4m -o real/ --encoders examples/encoders.json",
        "pelpipe experiment a.y4m -o quick/ --structure low-delay --qp medium --frames 10",
        "pelpipe experiment clips/*.y4m -o report/ --print-jobs | parallel",
      ),
    )
    .action(async (clips: string[], flags: ExperimentFlags) => {
      await (await import("./run.ts")).runExperiment(clips, flags);
    });
  addClipOptions(command);
}
