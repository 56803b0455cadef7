#!/usr/bin/env -S deno run -A
import process from "node:process";
import { placeOf } from "../codecs/mod.ts";
import { addDecode } from "./commands/decode/command.ts";
import { addStages } from "./commands/decode/stage_commands.ts";
import { type CommandAdder, runProgram } from "./root_command.ts";

/** The commands that scripts run on many short files do not wait for the others to load. */
async function commandsFor(name: string | undefined): Promise<readonly CommandAdder[]> {
  if (name === "decode") return [addDecode];
  if (name === "frames") return [(await import("./commands/frames/command.ts")).addFrames];
  if (name && placeOf(name) >= 0) return [addStages];
  return (await import("./program.ts")).COMMANDS;
}

const args = process.argv.slice(2);
process.exit(await runProgram(await commandsFor(args[0]), args));
