/** Options that several commands share, and what they mean for a run. */

import { InvalidArgumentError, Option } from "commander";
import { type Stage, stageWith } from "../../codecs/mod.ts";
import {
  type Backend,
  BACKENDS,
  FILTERS,
  MAX_THREADS,
  MC_KERNELS,
  movableStages,
  pictureStages,
  type Plan,
} from "../../pipeline/engine/plan.ts";
import { warn } from "../io/terminal.ts";

export const FORMATS = ["records", "y4m", "yuv", "png", "null"] as const;
export type Format = typeof FORMATS[number];

const GPU_STAGES = movableStages();

/** The values of the options below, as the parser hands them to an action. */
export interface SharedOptions {
  output?: string;
  format?: Format;
  md5?: boolean;
  framemd5?: boolean;
  padChroma?: boolean;
  backend?: Plan["backends"];
  mcKernel?: Plan["mcKernel"];
  filter?: string;
  until?: Stage;
  threads?: number;
  frames?: number;
  track?: number;
  start?: number;
  asShown?: boolean;
  operatingPoint?: number;
  allLayers?: boolean;
  verify?: boolean;
  strict?: boolean;
  verbose?: boolean;
  keepSections?: boolean;
}

/** A parser for an option's value. */
export function integerBetween(min: number, max: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

/** Reads seconds, `mm:ss` or `hh:mm:ss`, each with or without a fraction. */
export function parseTime(text: string): number {
  const seconds = text.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  if (/^(\d*\.?\d+|\d+(:[0-5]?\d){1,2}(\.\d+)?)$/.test(text) && Number.isFinite(seconds)) return seconds;
  throw new InvalidArgumentError("A time is seconds or hh:mm:ss.sss, such as 90.5 or 1:30.5.");
}

export function oneOf<T extends string>(text: string, allowed: readonly T[], what: string): T {
  if (allowed.includes(text as T)) return text as T;
  throw new InvalidArgumentError(`${what} is one of ${allowed.join(", ")}.`);
}

/** Reads `gpu` or `dit=gpu,predict=cpu`. Later entries win, so `gpu,sao=cpu` works too. */
export function parseBackends(text: string): Partial<Record<Stage, Backend>> {
  return Object.fromEntries(
    text.split(",").flatMap((entry) => {
      const at = entry.indexOf("=");
      const backend = oneOf(entry.slice(at + 1), BACKENDS, "A backend");
      if (at < 0) return GPU_STAGES.map((stage) => [stage, backend]);
      if (entry.startsWith(`${stageWith("entropy")}=`) && backend !== "gpu") return [];
      return [[oneOf(entry.slice(0, at), GPU_STAGES, "A stage with a choice of backend"), backend]];
    }),
  );
}

/** Makers of the shared options: `command.addOption(OPTIONS.threads())`. */
export const OPTIONS = {
  output: (): Option => new Option("-o, --output <file>", "where to write (default: standard output)"),
  format: (): Option => new Option("--format <format>", "what to write (default: by the extension)").choices(FORMATS),
  md5: (): Option => new Option("--md5", "print the MD5 of what --format yuv would write").conflicts("framemd5"),
  framemd5: (): Option => new Option("--framemd5", "print the MD5 of each frame, one a line"),
  padChroma: (): Option => new Option("--pad-chroma", "write monochrome as 4:2:0 with neutral chroma"),
  backend: (): Option =>
    new Option("--backend <backend>", "cpu, gpu or auto (default), or by stage: dit=gpu,predict=cpu")
      .argParser(parseBackends),
  mcKernel: (): Option =>
    new Option("--mc-kernel <kernel>", "H.264 luma interpolation on the GPU (default: single-stage)")
      .choices(MC_KERNELS),
  filter: (): Option =>
    new Option("--filter <filter>", "the deblocking filter for a VP9 stream, or none for any").choices(FILTERS),
  until: (): Option => new Option("--until <stage>", "stop after this stage").choices(pictureStages()),
  threads: (): Option =>
    new Option("--threads <n>", "cores to keep busy; 1 means no workers (default: all)")
      .argParser(integerBetween(1, MAX_THREADS)),
  frames: (): Option => new Option("--frames <n>", "stop after this many frames").argParser(integerBetween(1)),
  track: (): Option =>
    new Option("--track <n>", "which video track, counted from 0 (default: the first that moves)").argParser(
      integerBetween(0),
    ),
  start: (): Option =>
    new Option("--start <time>", "seek: seconds or hh:mm:ss.sss from the first frame").argParser(parseTime),
  asShown: (): Option => new Option("--as-shown", "apply the file's edit list, crop, rotation and mirror"),
  operatingPoint: (): Option =>
    new Option("--operating-point <n>", "which set of layers of a scalable AV1 stream (default: 0)")
      .argParser(integerBetween(0, 31)),
  allLayers: (): Option =>
    new Option("--all-layers", "give every spatial layer of an AV1 stream, not only the highest"),
  verify: (): Option => new Option("--verify", "check each picture against the hash in an HEVC stream"),
  strict: (): Option => new Option("--strict", "stop at the first damage instead of concealing it"),
  keepSections: (): Option => new Option("--keep-sections", "keep all control data in the records, for inspect"),
  verbose: (): Option => new Option("-v, --verbose", "say what is decided along the way"),
} as const;

export function planFor(stages: readonly Stage[], options: SharedOptions): Plan {
  const { backend: backends, mcKernel, filter, threads, frames, strict, verify, keepSections } = options;
  const log = options.verbose ? warn : undefined;
  const layers = { operatingPoint: options.operatingPoint, allLayers: options.allLayers };
  return {
    stages,
    backends,
    mcKernel,
    filter,
    threads,
    frames,
    strict,
    verify,
    keepSections,
    layers,
    log,
    ownsThread: true,
  };
}

/** For `command.addHelpText("after", ...)`. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
