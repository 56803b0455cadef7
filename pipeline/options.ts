/** The library's options, checked where they come in. */

import type { Stage } from "../codecs/mod.ts";
import { PelpipeError } from "../runtime/errors.ts";
import {
  type Backend,
  BACKENDS,
  type Filter,
  MAX_THREADS,
  MC_KERNELS,
  type McKernel,
  movableStages,
  type Plan,
} from "./engine/plan.ts";

export interface StageOptions {
  /** Where the work runs, for all stages or by stage. `gpu` never falls back. Default: `auto`. */
  backend?: Backend | Partial<Record<Stage, Backend>>;
  /** Cores to keep busy; 1 means no workers. Default: all. */
  threads?: number;
  /** End after this many output frames. */
  frames?: number;
  /** Fail at the first damage instead of concealing it. */
  strict?: boolean;
  /** The deblocking filter for a VP9 stream, or `none` for any. References keep the stream's own. */
  filter?: Filter;
  /** How H.264 luma is interpolated on the GPU. Default: `single-stage`. */
  mcKernel?: McKernel;
}

export interface ParseOptions extends Pick<StageOptions, "threads" | "frames" | "strict"> {
  /** Which video track of a container, from 0. */
  track?: number;
  /** Which set of layers of a scalable AV1 stream, from 0. */
  operatingPoint?: number;
  /** Give every spatial layer of an AV1 stream, not only the highest. */
  allLayers?: boolean;
  /** Have every stage keep all control data, also what no later stage reads. */
  keepSections?: boolean;
}

export function checkInteger(name: string, value: number | undefined, min: number, max = Infinity): void {
  if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return;
  const range = max === Infinity ? `of ${min} or more` : `from ${min} to ${max}`;
  throw new PelpipeError("usage", `${name} must be a whole number ${range}, not ${String(value)}`);
}

export function checkSeconds(name: string, value: number | undefined): void {
  if (value === undefined || (Number.isFinite(value) && value >= 0)) return;
  throw new PelpipeError("usage", `${name} must be a number of seconds, 0 or more, not ${String(value)}`);
}

export function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new PelpipeError("usage", `${name} must be one of ${choices.join(", ")}, not ${String(value)}`);
}

/** Everything of a plan but its stages. */
export function toPlan(options: StageOptions & ParseOptions): Omit<Plan, "stages"> {
  const { backend = "auto", threads, frames, strict, filter, mcKernel, track, keepSections } = options;
  const { operatingPoint, allLayers } = options;
  checkInteger("threads", threads, 1, MAX_THREADS);
  checkInteger("frames", frames, 1);
  checkInteger("track", track, 0);
  checkInteger("operatingPoint", operatingPoint, 0, 31);
  checkChoice("mcKernel", mcKernel, MC_KERNELS);
  const choosers = movableStages();
  const backends = typeof backend === "object" ? { ...backend } : Object.fromEntries(choosers.map((s) => [s, backend]));
  for (const [stage, choice] of Object.entries(backends)) {
    checkChoice("a stage with a choice of backend", stage, choosers);
    checkChoice("backend", choice, BACKENDS);
  }
  return { backends, threads, frames, strict, filter, mcKernel, keepSections, layers: { operatingPoint, allLayers } };
}
