/** What a run is asked to do, and whether its input allows that. */

import { type Codec, type Stage, STAGES } from "../../codecs/common/codec.ts";
import { PelpipeError } from "../../runtime/errors.ts";

export const BACKENDS = ["cpu", "gpu", "auto"] as const;
export type Backend = typeof BACKENDS[number];

/** The ways to interpolate H.264 luma on the GPU, which give the same bits. */
export const MC_KERNELS = ["baseline", "single-stage", "multi-stage"] as const;
export type McKernel = typeof MC_KERNELS[number];

/** The deblocking filters that a user can ask for. */
export const FILTERS = ["vp9", "av1-proposal", "av1"] as const;
export type Filter = typeof FILTERS[number];

export const MAX_THREADS = 256;

export interface Plan {
  /** The stages to run: consecutive entries of `STAGES`, or none. */
  stages: readonly Stage[];
  /** By stage; `auto` where not given. */
  backends?: Partial<Record<Stage, Backend>>;
  /** Default: `single-stage`. */
  mcKernel?: McKernel;
  /** The deblocking filter for the output, by name. References always keep the stream's own. */
  filter?: string;
  /** Cores to keep busy, the calling thread's included. Default: all. */
  threads?: number;
  /** Stop after this many output frames. */
  frames?: number;
  /** Fail at the first damage instead of concealing it. */
  strict?: boolean;
  /** Compare each picture with the hash in the stream. */
  verify?: boolean;
  /** Have this run and later ones keep all control data in their records. */
  keepSections?: boolean;
  /** Hears what was decided along the way, such as why `auto` chose the CPU. */
  log?(message: string): void;
}

/** The stages that turn an input into finished pictures. */
export function remainingStages(done: readonly Stage[]): Stage[] {
  return STAGES.slice(done.length === 0 ? 0 : STAGES.indexOf(done[done.length - 1]) + 1);
}

/** Why `stage` cannot follow `done`, if it cannot. Only `deblock` may be left out before a later stage. */
export function stageOrderProblem(done: readonly Stage[], stage: Stage): string | undefined {
  const last = done.at(-1);
  if (done.includes(stage)) return `these records have already been through ${stage}`;
  if (last && STAGES.indexOf(last) > STAGES.indexOf(stage)) {
    return `these records have been through ${last}, and ${stage} has to come before that`;
  }
  const missing = STAGES.slice(0, STAGES.indexOf(stage)).filter((s) => s !== "deblock" && !done.includes(s));
  if (missing.length === 0) return undefined;
  const input = last ? `records from ${last}` : "a bitstream";
  return `${stage} cannot take ${input}; pipe it through ${missing.join(" | ")} first`;
}

export function checkPlan(plan: Plan, codec: Codec, done: readonly Stage[], wantsSamples: boolean): void {
  const problem = plan.stages.length > 0 ? stageOrderProblem(done, plan.stages[0]) : undefined;
  if (problem) throw new PelpipeError("damaged", problem);
  if (wantsSamples && ![...done, ...plan.stages].includes("predict")) {
    throw new PelpipeError("usage", "there are no pictures before the predict stage, only records");
  }
  if (plan.filter !== undefined && !codec.filters.includes(plan.filter)) {
    throw new PelpipeError("usage", `the ${plan.filter} filter cannot be applied to ${codec.title}`);
  }
}
