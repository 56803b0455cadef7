/** What an experiment encodes: every clip at every point of a grid. */

import type { EncoderSettings, Structure } from "../../codecs/vp9/encoder/settings.ts";

/** Every other filter is measured against this one. */
export const ANCHOR_FILTER = "vp9";

/** The QPs of one rate-distortion curve. */
export interface QpRange {
  name: string;
  qps: number[];
}

export interface Grid {
  structures: Structure[];
  ranges: QpRange[];
  filters: string[];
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

/** The slowest encodes, those at low QP, come first, so that no core is left with a long one at the end. */
export function gridSettings(grid: Grid): EncoderSettings[] {
  return gridQps(grid).flatMap((qp) =>
    grid.structures.flatMap((structure) => grid.filters.map((filter) => ({ qp, structure, filter })))
  );
}
