/**
 * How a codec declares the work on one picture. A stage is one or more passes, and a pass is jobs that together cover
 * every band of the picture. Kernels never wait: the engine calls one when all that is declared here allows it.
 */

import type { PictureHeader } from "./header.ts";
import type { PictureFormat } from "./format.ts";

/**
 * What a pass calls, once for each step of each of its jobs, on any thread. Addresses are those of the descriptors in
 * `kernels/descriptors.ts`. A kernel may leave out the parameters at the end.
 *
 * @param frame The samples to work on; 0 before prediction.
 * @param part Which of the `parts` steps in this band it is, from the left.
 * @param source The samples so far, if the pass has a `newFrame`.
 */
export type PassKernel = (
  picture: number,
  frame: number,
  band: number,
  argument: number,
  part: number,
  parts: number,
  source: number,
) => void;

/** Steps that one thread at a time takes, in order: `parts` of them in each of its bands. */
export interface Job {
  firstBand: number;
  bands: number;
  /** Default: 1. */
  parts?: number;
  /** Handed to the kernel, to say which tile, slice or variant is meant. */
  argument?: number;
  /** Earlier jobs of the pass that it follows: from `first` up to, but not including, `end`. */
  follows?: {
    first: number;
    end: number;
    /** Step n waits until each of them has taken n + `lead` steps, or all it has. Default: all. */
    lead?: number;
  };
}

/** Band n of a pass waits for bands 0 to n + `lookahead` of the pass before it. */
export interface Pass {
  /** The name of a `PassKernel` that the codec's module exports. */
  kernel: string;
  /** At most `MAX_JOBS`, in the order of their first bands. */
  jobs: Job[];
  /** Default: 0. A filter touches no row below its band, so it needs 1 if the next band predicts from this one. */
  lookahead?: number;
  /** Luma rows at the bottom of a band that are final only once the pass has done the next band. Default: 0. */
  margin?: number;
  /** A band also waits until as many rows of the references are final as the `referenceRows` kernel says. */
  readsReferences?: boolean;
  /** Sections for the pass to fill, with their capacities in bytes. Memory that is not touched costs nothing. */
  reserves?: Record<string, number>;
  /** The pass writes all of a new frame of this format, and leaves `source` as it is. A post filter must. */
  newFrame?: PictureFormat;
}

/** What a codec is told when it is asked for the passes of a stage. */
export interface PassContext {
  header: PictureHeader;
  bands: number;
  /** Of the samples as the stage finds them. */
  format: PictureFormat;
  /** A section that the `Parser` wrote. Those that kernels write are not ready yet. */
  section(name: string): Uint8Array;
  /** The stages that run in one go with this one, so that two can be fused: the first then gives no pass. */
  stages: readonly string[];
  /** The index in `Codec.filters`, for the stage that has that choice. */
  filter: number;
  /** With 1, cutting a picture into jobs gains nothing. */
  threads: number;
  /** Threads that no earlier picture can be expected to keep busy, beside the one for this picture. */
  spareThreads: number;
  /** The sections go into records or to the GPU, and must then be the same bytes whatever the jobs. */
  sectionsLeave: boolean;
}

/** Gives a stage's passes over a picture: none if it has nothing to do there. */
export type PassPlanner = (context: PassContext) => Pass[];

export const MAX_JOBS = 4200;

/** One job that goes down the whole picture. */
export function inOrder({ bands }: Pick<PassContext, "bands">, argument = 0): Job[] {
  return [{ firstBand: 0, bands, argument }];
}

/** A job for each band, in any order. */
export function inAnyOrder(context: PassContext, argument = 0): Job[] {
  if (context.threads === 1) return inOrder(context, argument);
  return Array.from({ length: context.bands }, (_, firstBand) => ({ firstBand, bands: 1, argument }));
}

/** Whether cutting a picture up is worth its cost. Two threads are kept busy by taking a picture each. */
export function gainsFromJobs({ threads, spareThreads }: PassContext): boolean {
  return threads > 2 || spareThreads > 0;
}

/** Luma columns that are worth a step of their own. */
const PART_WIDTH = 256;
const MAX_PARTS = 16;

/** Into how many steps to cut a band of a wavefront: more for more threads, or 1 if that would gain nothing. */
export function wavefrontParts(context: PassContext): number {
  const parts = Math.min(MAX_PARTS, 4 * context.threads, Math.floor(context.header.format.width / PART_WIDTH));
  return gainsFromJobs(context) && parts >= 3 ? parts : 1;
}

/**
 * A job for each band, cut into parts. A part waits for the one above it and to the right. The kernel finds its
 * columns with `firstColumnOf` of `kernels/picture.ts`.
 */
export function inWavefront(context: PassContext, argument = 0): Job[] {
  const parts = wavefrontParts(context);
  if (parts === 1) return inOrder(context, argument);
  return Array.from({ length: context.bands }, (_, band) => {
    const follows = band > 0 ? { first: band - 1, end: band, lead: 2 } : undefined;
    return { firstBand: band, bands: 1, parts, argument, follows };
  });
}
