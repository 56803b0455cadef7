import type { Command } from "commander";
import { examples, sharedOption } from "../../options/declare.ts";
import type { BenchOptions } from "./run.ts";

export function addBench(program: Command): void {
  const command = program.command("bench")
    .summary("time each stage on each backend")
    .description(
      "Times each stage of a video, on the CPU and on a hardware GPU if there is one, and counts dispatches and " +
        "transfers. VP9's filters and H.264's motion compensation kernels stand side by side unless one is named.",
    )
    .argument("[input]", "a video, or records; - is standard input", "-")
    .option("--json", "write JSON")
    .option("--save", "also find out whether the GPU is right and faster for such a stream, for --backend auto")
    .addHelpText(
      "after",
      examples(
        "pelpipe bench in.mp4",
        "pelpipe bench in.webm --backend gpu --frames 60",
        "pelpipe bench in.h264 --json",
      ),
    )
    .action(async (input: string, options: BenchOptions) => {
      await (await import("./run.ts")).runBench(input, options);
    });
  for (const name of ["backend", "filter", "mcKernel", "threads", "frames", "track"] as const) {
    command.addOption(sharedOption(name));
  }
}
