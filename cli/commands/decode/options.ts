/** Which options `decode` and each stage command take, and a quick reader of their usual command lines. */

import { givesSamples } from "../../../codecs/common/stages.ts";
import { pipeStages, placeOf, type Stage } from "../../../codecs/mod.ts";
import { type OptionName, SHARED_OPTIONS, type SharedOptions } from "../../options/shared.ts";

export function optionsOf(command: Stage | "decode"): OptionName[] {
  const stage = pipeStages().find(({ name }) => name === command);
  if (!stage) return (Object.keys(SHARED_OPTIONS) as OptionName[]).filter((name) => name !== "keepSections");
  const names: OptionName[] = ["output", "format", "backend", "threads", "frames", "strict", "verbose"];
  if (stage.role === "entropy") names.push("track", "start", "operatingPoint", "allLayers", "keepSections");
  if (givesSamples(stage)) names.push("md5", "framemd5", "padChroma", "verify");
  return stage.choice ? [...names, stage.choice] : names;
}

export interface PlainLine {
  command: Stage | "decode";
  input: string;
  options: SharedOptions;
}

function isValue(word: string | undefined): word is string {
  return word === "-" || word?.startsWith("-") === false;
}

/** Undefined if the option refuses it. */
function valueOf(name: OptionName, text: string | undefined): unknown {
  const { choices, parse } = SHARED_OPTIONS[name];
  if (!isValue(text) || choices?.includes(text) === false) return undefined;
  try {
    return parse ? parse(text) : text;
  } catch {
    return undefined;
  }
}

/**
 * Reads a correct command line that has each option and each value as a word of its own. All else, such as help and
 * mistakes, gives undefined and is left to commander, which under Deno takes as long to load as a tiny stream to decode.
 */
export function readPlainLine([first, ...words]: readonly string[]): PlainLine | undefined {
  if (first !== "decode" && placeOf(first) < 0) return undefined;
  const command = first as Stage | "decode", names = optionsOf(command);
  const inputs: string[] = [], options: Partial<Record<OptionName, unknown>> = {};
  while (words.length > 0) {
    const word = words.shift()!;
    const name = names.find((name) => SHARED_OPTIONS[name].flags.split(/,? /).includes(word));
    if (isValue(word)) inputs.push(word);
    else if (!name) return undefined;
    else options[name] = SHARED_OPTIONS[name].flags.endsWith(">") ? valueOf(name, words.shift()) : true;
    if (Object.values(options).includes(undefined)) return undefined;
  }
  const hasConflict = names.some((name) => name in options && (SHARED_OPTIONS[name].conflicts ?? "") in options);
  if (hasConflict || inputs.length > 1) return undefined;
  return { command, input: inputs[0] ?? "-", options: options as SharedOptions };
}
