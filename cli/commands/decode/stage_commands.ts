/** A command for each stage that a codec declares. They differ only in their help and options. */

import type { Command } from "commander";
import { givesSamples, isFilter, type StageSpec } from "../../../codecs/common/stages.ts";
import { CODECS, pipeStages } from "../../../codecs/mod.ts";
import { examples, sharedOption } from "../../options/declare.ts";
import type { SharedOptions } from "../../options/shared.ts";
import { optionsOf } from "./options.ts";
import { runStages } from "./run.ts";

/** Says which codecs a stage is for, unless it is for all. */
function summaryOf(stage: StageSpec): string {
  const owners = CODECS.filter(({ stages }) => stages.some(({ name }) => name === stage.name));
  if (owners.length === CODECS.length) return stage.summary;
  return `${stage.summary} (${owners.map(({ title }) => title).join(", ")}; other codecs pass through)`;
}

/** @param earlier The stages before it in the pipe. */
function usesOf(stage: StageSpec, earlier: readonly StageSpec[]): string[] {
  const [first, ...later] = [...earlier, stage].map(({ name }) => `pelpipe ${name}`);
  const pipe = [`${first} in.mp4`, ...later].join(" | ");
  const fromFile = `pelpipe ${stage.name} ${earlier.length > 0 ? "in.pel" : "in.mp4 --frames 30"} -o out.pel`;
  return [fromFile, `${pipe} ${givesSamples(stage) ? "-o out.y4m" : "| pelpipe decode --md5"}`];
}

export function addStages(program: Command): void {
  const stages = pipeStages();
  const pipe = stages.map(({ name }) => name).join(" | ");
  for (const [index, stage] of stages.entries()) {
    const summary = summaryOf(stage), before = stages[index - 1];
    const input = before
      ? `records from ${before.name}${isFilter(before) ? " or an earlier stage with pictures" : ""}`
      : "a video";
    const command = program.command(stage.name)
      .summary(`stage ${index + 1}: ${summary}`)
      .description(`One stage of the pipe ${pipe}: ${summary}. Writes records by default.`)
      .argument("[input]", `${input}; - is standard input`, "-")
      .addHelpText("after", examples(...usesOf(stage, stages.slice(0, index))))
      .action((path: string, values: SharedOptions) => runStages(stage.name, path, values));
    for (const name of optionsOf(stage.name)) command.addOption(sharedOption(name));
  }
}
