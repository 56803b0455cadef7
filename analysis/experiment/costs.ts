/** What each filter costs, and so what a simpler one buys. */

import { LOOP_FILTERS } from "../../codecs/vp9/headers/loop_filters.ts";
import { superblockGrid } from "../../codecs/vp9/records.ts";
import { dispatchCount } from "../../gpu/vp9/fronts.ts";
import { DEFAULT_ANCHOR, type GridPoint, NULL_FILTER } from "./grid.ts";
import { median } from "./statistics.ts";
import type { FilterFigures } from "./store.ts";

/** Each filter on its own streams, at the levels that the encoder chose for it. */
export interface Cost {
  filter: string;
  /** The median over the encodes of the ratio to the anchor's. Null where the anchor has none. */
  edges: number | null;
  reads: number | null;
  cpu_time: number | null;
  /** For a 1080p frame. */
  gpu_dispatches: number;
}

type Point = GridPoint & Partial<FilterFigures> & { clip: string };

/** @param filters The anchor first. */
export function filterCosts(filters: readonly string[], points: readonly Point[]): Cost[] {
  const placeOf = ({ clip, structure, qp, replicate }: Point): string =>
    JSON.stringify([clip, structure, qp, replicate]);
  const anchors = new Map(points.filter(({ filter }) => filter === filters[0]).map((point) => [placeOf(point), point]));
  return filters.map((filter) => {
    const relative = (figure: keyof FilterFigures): number | null => {
      const ratios = points.filter((point) => point.filter === filter)
        .map((point) => point[figure]! / anchors.get(placeOf(point))![figure]!).filter(Number.isFinite);
      return ratios.length > 0 ? median(ratios) : null;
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
