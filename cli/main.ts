#!/usr/bin/env -S deno run -A
import { IS_DENO, nodeProcess } from "../runtime/process.ts";
import { readPlainLine } from "./commands/decode/options.ts";
import { runStages } from "./commands/decode/run.ts";
import { exit, reportFailure } from "./io/exit.ts";
import { setSpeaker } from "./io/terminal.ts";

/** Returns the exit status. The commands that scripts run on many short files do not wait for the others to load. */
async function run(args: string[]): Promise<number> {
  const line = readPlainLine(args);
  if (line) {
    setSpeaker(`pelpipe ${line.command}`);
    return await runStages(line.command, line.input, line.options).then(() => 0, reportFailure);
  }
  const commands = args[0] === "frames"
    ? [(await import("./commands/frames/command.ts")).addFrames]
    : (await import("./program.ts")).COMMANDS;
  return await (await import("./root_command.ts")).runProgram(commands, args);
}

exit(await run(IS_DENO ? Deno.args : nodeProcess().argv.slice(2)));
