import { type Command, InvalidArgumentError } from "commander";
import { PERCEPTUAL_METRICS, type PerceptualMetric } from "../../../analysis/metrics/names.ts";
import { addClipOptions } from "../../options/clips.ts";
import { examples, sharedOption } from "../../options/declare.ts";
import { oneOf } from "../../options/values.ts";
import type { CompareFlags } from "./run.ts";

function numberUpTo(max: number): (text: string) => number {
  return (text) => {
    if (/^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a number from 0 to ${max}.`);
  };
}

/** PSNR and SSIM are always measured, but may be named. */
function metricList(text: string, earlier: PerceptualMetric[] = []): PerceptualMetric[] {
  const names = text.toLowerCase().replaceAll("-", "_").split(",")
    .map((name) => oneOf(name, ["all", "psnr", "ssim", ...PERCEPTUAL_METRICS], "A metric"));
  return PERCEPTUAL_METRICS.filter((metric) => [...names, ...earlier].includes(metric) || names.includes("all"));
}

export function addCompare(program: Command): void {
  const command = program.command("compare")
    .summary("measure PSNR, SSIM and perceptual metrics between two clips")
    .description(
      "Measures PSNR and SSIM. Either side may be Y4M, raw YUV, a bitstream, or records from predict on. " +
        "--filter and --track apply to the test side.",
    )
    .argument("<reference>", "the original; - is standard input")
    .argument("[test]", "the clip to measure", "-")
    .option("--metrics <list>", `also measure ${PERCEPTUAL_METRICS.join(", ")} or all`, metricList)
    .option("--scale", "resize the test clip to the reference's size")
    .option("--json", "print the result as JSON")
    .option("--per-frame", "print each frame's figures too")
    .option("--csv <file>", "write each frame's figures as CSV; - is standard output")
    .option("--min-psnr <dB>", "exit 1 if the clip's combined PSNR is lower", numberUpTo(1000))
    .option("--min-ssim <value>", "exit 1 if the clip's combined SSIM is lower", numberUpTo(1))
    .option("--exact", "exit 1 if any sample differs")
    .addHelpText(
      "after",
      examples(
        "pelpipe compare source.y4m coded.mp4 --min-psnr 38",
        "pelpipe compare source.y4m small.webm --scale --metrics all --json",
        "pelpipe compare a.yuv b.yuv --size 1920x1080 --pixel-format yuv420p10le --csv frames.csv",
        "pelpipe parse in.webm | pelpipe dit | pelpipe predict | pelpipe deblock --filter av1 | pelpipe compare source.y4m -",
      ),
    )
    .action(async (reference: string, test: string, flags: CompareFlags) => {
      await (await import("./run.ts")).runCompare(reference, test, flags);
    });
  addClipOptions(command);
  for (const name of ["asShown", "filter", "track", "backend", "threads"] as const) {
    command.addOption(sharedOption(name));
  }
}
