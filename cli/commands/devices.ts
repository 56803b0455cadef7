import type { Command } from "commander";

export function addDevices(program: Command): void {
  program.command("devices")
    .summary("list the CPU's features and the GPU adapters")
    .description("Lists what the stages can run on, and marks software adapters, which --backend auto never picks.")
    .option("--json", "write JSON")
    .action(async (options: { json?: boolean }) => {
      await (await import("../run_devices.ts")).runDevices(options);
    });
}
