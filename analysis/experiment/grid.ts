/** What an experiment encodes: every replicate of every clip at every point of a grid. */

import { ENCODER_FILTERS, type Structure } from "../../codecs/vp9/encoder/settings.ts";

/** Unless another is named, every other filter is measured against this one. */
export const DEFAULT_ANCHOR = "vp9";
/** VP9's filter again, on a source that differs too little to matter: whatever it gains or loses is chance. */
export const NULL_FILTER = "null";
export const EXPERIMENT_FILTERS: readonly string[] = [...ENCODER_FILTERS, NULL_FILTER];
/** The structure of other encoders' streams, which their commands decide. */
export const OWN_STRUCTURE = "as-configured";
export const MAX_REPLICATES = 64;

/** The QPs of one rate-distortion curve. */
export interface QpRange {
  name: string;
  qps: number[];
}

export interface Grid {
  structures: (Structure | typeof OWN_STRUCTURE)[];
  ranges: QpRange[];
  /** Filters in the loop of pelpipe's encoder, or the names in `commands`. The first is the anchor. */
  filters: string[];
  replicates: number;
  /** Of other encoders. */
  commands?: Record<string, string[]>;
}

export interface GridPoint {
  structure: Grid["structures"][number];
  filter: string;
  qp: number;
  /** Counts from 0, which is the clip as it is. */
  replicate: number;
}

/** As in Lei et al., "GPGPU implementation of VP9 in-loop deblocking filter and improvements for AV1 codec". */
export const PAPER_STRUCTURES: readonly Structure[] = ["low-delay", "high-delay"];
export const PAPER_RANGES: readonly QpRange[] = [
  { name: "low", qps: [17, 22, 27, 32] },
  { name: "medium", qps: [32, 37, 42, 47] },
  { name: "high", qps: [47, 52, 57, 62] },
];

/** The QPs of all ranges, each once, rising. */
export function gridQps({ ranges }: Grid): number[] {
  return [...new Set(ranges.flatMap(({ qps }) => qps))].sort((a, b) => a - b);
}

export function replicatesOf({ replicates }: Grid): number[] {
  return Array.from({ length: replicates }, (_, replicate) => replicate);
}

/**
 * Replicate by replicate, so that a run that is cut short can be collected with fewer. In each, the slowest encodes,
 * those at low QP, come first, so that no core is left with a long one at the end.
 */
export function gridPoints(grid: Grid): GridPoint[] {
  return replicatesOf(grid).flatMap((replicate) =>
    gridQps(grid).flatMap((qp) =>
      grid.structures.flatMap((structure) => grid.filters.map((filter) => ({ structure, filter, qp, replicate })))
    )
  );
}
