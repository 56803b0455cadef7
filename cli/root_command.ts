/** What all commands share: the program's name and help, and how a run ends. */

import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { EXIT_USAGE, reportFailure } from "./io/exit.ts";
import { print, printError, setSpeaker, warn } from "./io/terminal.ts";
import { examples } from "./options/declare.ts";

export type CommandAdder = (program: Command) => void;

export function programOf(commands: readonly CommandAdder[]): Command {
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
  for (const add of commands) add(program);
  return program;
}

/** Runs a command line and returns its exit status. */
export async function runProgram(commands: readonly CommandAdder[], args: string[]): Promise<number> {
  try {
    await programOf(commands).parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
    return reportFailure(error);
  }
}
