import { LOOP_FILTERS } from "../headers/loop_filters.ts";

export const STRUCTURES = ["all-intra", "low-delay", "high-delay"] as const;
export type Structure = typeof STRUCTURES[number];

/** Plain VP9 in which every frame has the filter level 0. */
export const NO_FILTER = "none";
export const ENCODER_FILTERS: readonly string[] = [...LOOP_FILTERS, NO_FILTER];

export const MAX_QP = 63;

/** Raise this when a change outside the kernels alters the streams, so that stored experiment jobs are redone. */
export const ENCODER_REVISION = 1;

export interface EncoderSettings {
  /** 0 to `MAX_QP`, on the scale of vpxenc's `--cq-level`. */
  qp: number;
  structure: Structure;
  /** The deblocking filter in the loop: one of `ENCODER_FILTERS`. */
  filter: string;
}
