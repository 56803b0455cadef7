import { type Command, Option } from "commander";
import { BD_METHODS } from "../../../analysis/bdrate/interpolation.ts";
import { examples } from "../../options/declare.ts";
import type { BdrateFlags } from "./run.ts";

export function methodOption(): Option {
  return new Option("--method <method>", "how a curve is drawn through its points").choices(BD_METHODS).default(
    "pchip",
  );
}

export function addBdrate(program: Command): void {
  program.command("bdrate")
    .summary("compute BD-rate and BD-PSNR between two curves")
    .description("Compares two rate-distortion curves. A negative BD-rate means that the test curve needs fewer bits.")
    .argument("<anchor>", "CSV with the columns rate and psnr; - is standard input")
    .argument("<test>", "the curve to measure against it")
    .addOption(methodOption())
    .option("--column <name>", "the column of quality, such as vmaf, in which more is better (default: psnr)")
    .option("--rate-column <name>", "the column of rates (default: rate)")
    .option("--json", "print the result as JSON")
    .addHelpText(
      "after",
      examples("pelpipe bdrate vp9.csv av1.csv", "pelpipe bdrate a.csv b.csv --method cubic --json"),
    )
    .action(async (anchor: string, test: string, flags: BdrateFlags) => {
      await (await import("./run.ts")).runBdrate(anchor, test, flags);
    });
}
