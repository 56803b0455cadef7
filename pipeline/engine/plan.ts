/** What a run is asked to do, and whether its input allows that. */

import type { Codec, ParserOptions } from "../../codecs/common/codec.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { givesSamples, isFilter, type StageSpec } from "../../codecs/common/stages.ts";
import { lastStageOf, pipeStages, placeOf, type Stage } from "../../codecs/mod.ts";
import { PelpipeError } from "../../runtime/errors.ts";

export const BACKENDS = ["cpu", "gpu", "auto"] as const;
export type Backend = typeof BACKENDS[number];
/** In the user's cache folder: the measurements that `auto` goes by. */
export const FINDINGS_FILE = "gpu.json";

/** The ways to interpolate H.264 luma on the GPU, which give the same bits. */
export const MC_KERNELS = ["baseline", "single-stage", "multi-stage"] as const;
export type McKernel = typeof MC_KERNELS[number];

/** No deblocking, for any codec. */
export const NO_FILTER = "none";
/** The deblocking filters that a user can ask for. */
export const FILTERS = ["vp9", "av1-proposal", "av1", NO_FILTER] as const;
export type Filter = typeof FILTERS[number];

export const MAX_THREADS = 256;

export interface Plan {
  /** The stages to run: consecutive ones of the pipe, or none. Those that the codec lacks do nothing. */
  stages: readonly Stage[];
  /** By stage; `auto` where not given. */
  backends?: Partial<Record<Stage, Backend>>;
  /** Default: `single-stage`. */
  mcKernel?: McKernel;
  /** The deblocking filter for the output, by name. References always keep the stream's own. */
  filter?: string;
  /** Cores to keep busy. Default: all. */
  threads?: number;
  /** The calling thread has nothing else to do, so it may decode and block. */
  ownsThread?: boolean;
  /** Stop after this many output frames. */
  frames?: number;
  /** Fail at the first damage instead of concealing it. */
  strict?: boolean;
  /** Compare each picture with the hash in the stream. */
  verify?: boolean;
  /** Leave frames on this device, in that form. */
  gpuOutput?: { device: GPUDevice; as: "buffer" | "texture" };
  /** Gives the weights for `as: "texture"`. */
  conversionOf?(frame: Frame): number[];
  /** The run gives records rather than frames. */
  givesRecords?: boolean;
  /** Have this run and later ones keep all control data in their records. */
  keepSections?: boolean;
  /** Which layers of a scalable stream to decode and show. */
  layers?: Pick<ParserOptions, "operatingPoint" | "allLayers">;
  /** Hears what was decided along the way, such as why `auto` chose the CPU. */
  log?(message: string): void;
}

/** Those of `stages` that a codec has. */
export function ownStages(codec: Pick<Codec, "stages">, stages: readonly Stage[]): StageSpec<Stage>[] {
  return codec.stages.filter((stage): stage is StageSpec<Stage> => stages.includes(stage.name as Stage));
}

/** The stages that have a choice of backend. */
export function movableStages(): Stage[] {
  return pipeStages().filter(({ role }) => role !== "entropy").map(({ name }) => name);
}

/** The stages after which there are pictures. */
export function pictureStages(): Stage[] {
  return pipeStages().filter(givesSamples).map(({ name }) => name);
}

/** The stages of the pipe after `done`, up to its end or to `last`. */
export function remainingStages(done: readonly Stage[], last?: Stage): Stage[] {
  const first = done.length === 0 ? 0 : placeOf(done[done.length - 1]) + 1;
  return pipeStages().slice(first, last && placeOf(last) + 1).map(({ name }) => name);
}

/** The stages that decoding an input takes, to the end or to `until`. */
export function stagesUntil({ codec, stages }: { codec: string; stages: readonly Stage[] }, until?: Stage): Stage[] {
  const later = stages.find((stage) => until && placeOf(stage) > placeOf(until));
  if (later) throw new PelpipeError("usage", `cannot stop after ${until}: these records have been through ${later}`);
  return remainingStages(stages, until ?? lastStageOf(codec));
}

/** Why `stage` cannot follow `done` for a codec, if it cannot. Only filters may be left out. */
export function stageOrderProblem(
  codec: Pick<Codec, "stages">,
  done: readonly Stage[],
  stage: Stage,
): string | undefined {
  const last = done.at(-1);
  if (done.includes(stage)) return `these records have already been through ${stage}`;
  if (last && placeOf(last) > placeOf(stage)) {
    return `these records have been through ${last}, and ${stage} has to come before that`;
  }
  const missing = ownStages(codec, remainingStages(done, stage).slice(0, -1)).filter((stage) => !isFilter(stage));
  if (missing.length === 0) return undefined;
  const input = last ? `records from ${last}` : "a bitstream";
  return `${stage} cannot take ${input}; pipe it through ${missing.map(({ name }) => name).join(" | ")} first`;
}

export function checkPlan(plan: Plan, codec: Codec, done: readonly Stage[]): void {
  const problem = plan.stages.length > 0 ? stageOrderProblem(codec, done, plan.stages[0]) : undefined;
  if (problem) throw new PelpipeError("damaged", problem);
  if ((plan.verify || !plan.givesRecords) && !ownStages(codec, [...done, ...plan.stages]).some(givesSamples)) {
    const first = codec.stages.find(givesSamples)!.name;
    throw new PelpipeError("usage", `there are no pictures before the ${first} stage, only records`);
  }
  if (plan.filter !== undefined && plan.filter !== NO_FILTER && !codec.filters.includes(plan.filter)) {
    throw new PelpipeError("usage", `the ${plan.filter} filter cannot be applied to ${codec.title}`);
  }
}
