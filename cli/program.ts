/** The list of commands. */

import type { Command } from "commander";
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
import { type CommandAdder, programOf } from "./root_command.ts";

/** In the order of the help. All these files are loaded together, so those after the stages import their work in their actions. */
export const COMMANDS: readonly CommandAdder[] = [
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
  return programOf(COMMANDS);
}
