/** Options that several commands share, and what they mean for a run. */

import type { Stage } from "../../codecs/mod.ts";
import { FILTERS, MAX_THREADS, MC_KERNELS, pictureStages, type Plan } from "../../pipeline/engine/plan.ts";
import { warn } from "../io/terminal.ts";
import { integerBetween, parseBackends, parseTime } from "./values.ts";

export const FORMATS = ["records", "y4m", "yuv", "png", "null"] as const;
export type Format = typeof FORMATS[number];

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

export type OptionName = keyof SharedOptions;

export interface OptionSpec {
  /** As the help shows them, with `<a name>` for the value if there is one. */
  flags: string;
  help: string;
  choices?: readonly string[];
  parse?(text: string): unknown;
  conflicts?: OptionName;
}

export const SHARED_OPTIONS: Readonly<Record<OptionName, OptionSpec>> = {
  output: { flags: "-o, --output <file>", help: "where to write (default: standard output)" },
  format: { flags: "--format <format>", help: "what to write (default: by the extension)", choices: FORMATS },
  md5: { flags: "--md5", help: "print the MD5 of what --format yuv would write", conflicts: "framemd5" },
  framemd5: { flags: "--framemd5", help: "print the MD5 of each frame, one a line" },
  padChroma: { flags: "--pad-chroma", help: "write monochrome as 4:2:0 with neutral chroma" },
  backend: {
    flags: "--backend <backend>",
    help: "cpu, gpu or auto (default), or by stage: dit=gpu,predict=cpu",
    parse: parseBackends,
  },
  mcKernel: {
    flags: "--mc-kernel <kernel>",
    help: "H.264 luma interpolation on the GPU (default: single-stage)",
    choices: MC_KERNELS,
  },
  filter: {
    flags: "--filter <filter>",
    help: "the deblocking filter for a VP9 stream, or none for any",
    choices: FILTERS,
  },
  until: { flags: "--until <stage>", help: "stop after this stage", choices: pictureStages() },
  threads: {
    flags: "--threads <n>",
    help: "cores to keep busy; 1 means no workers (default: all)",
    parse: integerBetween(1, MAX_THREADS),
  },
  frames: { flags: "--frames <n>", help: "stop after this many frames", parse: integerBetween(1) },
  track: {
    flags: "--track <n>",
    help: "which video track, counted from 0 (default: the first that moves)",
    parse: integerBetween(0),
  },
  start: { flags: "--start <time>", help: "seek: seconds or hh:mm:ss.sss from the first frame", parse: parseTime },
  asShown: { flags: "--as-shown", help: "apply the file's edit list, crop, rotation and mirror" },
  operatingPoint: {
    flags: "--operating-point <n>",
    help: "which set of layers of a scalable AV1 stream (default: 0)",
    parse: integerBetween(0, 31),
  },
  allLayers: { flags: "--all-layers", help: "give every spatial layer of an AV1 stream, not only the highest" },
  verify: { flags: "--verify", help: "check each picture against the hash in an HEVC stream" },
  strict: { flags: "--strict", help: "stop at the first damage instead of concealing it" },
  keepSections: { flags: "--keep-sections", help: "keep all control data in the records, for inspect" },
  verbose: { flags: "-v, --verbose", help: "say what is decided along the way" },
};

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
