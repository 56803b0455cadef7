import type { Command } from "commander";
import { examples } from "../../options/declare.ts";

export function addDevices(program: Command): void {
  program.command("devices")
    .summary("list the CPU's features and the GPU adapters")
    .description("Lists what the stages can run on, and marks software adapters, which --backend auto never picks.")
    .option("--json", "write JSON")
    .addHelpText("after", examples("pelpipe devices", "pelpipe devices --json"))
    .action(async (options: { json?: boolean }) => {
      await (await import("./run.ts")).runDevices(options);
    });
}
