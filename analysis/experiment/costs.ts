/** What each filter costs, and so what a simpler one buys. */

import { LOOP_FILTERS } from "../../codecs/vp9/headers/loop_filters.ts";
import { superblockGrid } from "../../codecs/vp9/records.ts";
import { dispatchCount } from "../../gpu/vp9/fronts.ts";
import { DEFAULT_ANCHOR, type GridPoint, NULL_FILTER } from "./grid.ts";
import { mean } from "./statistics.ts";
import type { FilterFigures } from "./store.ts";

/** Each filter on its own streams, at the levels that the encoder chose for it. */
export interface Cost {
  filter: string;
  /** Against the anchor's: the mean over the clips of the ratio. Null where the anchor has none. */
  edges: number | null;
  reads: number | null;
  cpu_time: number | null;
  /** For a 1080p frame. */
  gpu_dispatches: number;
}

type Point = GridPoint & Partial<FilterFigures> & { clip: string };

/** @param filters The anchor first. */
export function filterCosts(filters: readonly string[], points: readonly Point[]): Cost[] {
  const clips = [...new Set(points.map(({ clip }) => clip))];
  return filters.map((filter) => {
    const relative = (figure: keyof FilterFigures): number | null => {
      const total = (filter: string, clip: string): number =>
        points.reduce((sum, point) => sum + (point.filter === filter && point.clip === clip && point[figure] || 0), 0);
      const ratios = clips.map((clip) => total(filter, clip) / total(filters[0], clip)).filter(Number.isFinite);
      return ratios.length > 0 ? mean(ratios) : null;
    };
    const index = LOOP_FILTERS.indexOf(filter === NULL_FILTER ? DEFAULT_ANCHOR : filter);
    return {
      filter,
      edges: relative("filter_edges"),
      reads: relative("filter_reads"),
      cpu_time: relative("filter_ms"),
      gpu_dispatches: index < 0 ? 0 : dispatchCount(superblockGrid({ width: 1920, height: 1080 }), index),
    };
  });
}
