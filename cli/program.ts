/** The list of commands, and how a run ends. */

import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { addBdrate } from "./commands/bdrate/command.ts";
import { addBench } from "./commands/bench/command.ts";
import { addCompare } from "./commands/compare/command.ts";
import { addCompletions } from "./commands/completions/command.ts";
import { addDecode } from "./commands/decode/command.ts";
import { addStages } from "./commands/decode/stage_commands.ts";
import { addDevices } from "./commands/devices/command.ts";
import { addEncode } from "./commands/encode/command.ts";
import { addExperiment } from "./commands/experiment/command.ts";
import { addFrames } from "./commands/frames/command.ts";
import { addInspect } from "./commands/inspect/command.ts";
import { EXIT_USAGE, reportFailure } from "./io/exit.ts";
import { print, printError, setSpeaker, warn } from "./io/terminal.ts";
import { examples } from "./options/shared.ts";

/** In the order of the help. A command's file is always loaded, so it imports what does the work inside its action. */
const COMMANDS: ((program: Command) => void)[] = [
  addDecode,
  addFrames,
  addStages,
  addInspect,
  addBench,
  addDevices,
  addCompare,
  addBdrate,
  addEncode,
  addExperiment,
  addCompletions,
];

export function createProgram(): Command {
  const program = new Command("pelpipe")
    .description("Decodes HEVC, VP9, H.264 and AV1 bit-exactly, in one step or as a pipe of stages.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: print,
      writeErr: printError,
      outputError: (text) => warn(text.replace(/^error: /, "").trim()),
    })
    .hook("preSubcommand", (_, command) => setSpeaker(`pelpipe ${command.name()}`))
    .addHelpText(
      "after",
      examples(
        "pelpipe decode in.mp4 -o out.y4m",
        "pelpipe parse in.mp4 | pelpipe dit | pelpipe predict | pelpipe deblock | pelpipe sao -o out.y4m",
        "pelpipe help decode",
      ),
    );
  for (const add of COMMANDS) add(program);
  return program;
}

/** Runs a command line and returns its exit status. */
export async function runProgram(args: string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
    return reportFailure(error);
  }
}
