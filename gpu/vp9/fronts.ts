/** The order in which the GPU takes superblocks when edges read what the edges before them have changed. */

import * as l from "../../codecs/vp9/layout/control.ts";

export const BOTH_DIRECTIONS = 2;

/** Superblocks that one dispatch filters side by side. The direction decides how they go on from (x, y). */
export interface Front {
  count: number;
  x: number;
  y: number;
  direction: number;
}

/**
 * In VP9's order a superblock waits for the ones to its left and above right, so step s runs those with x + 2y = s
 * (Lei et al., figure 3). With all vertical edges first, it still waits for the one before it in each direction.
 */
export function frontsOf({ columns, rows }: { columns: number; rows: number }, filter: number): Front[] {
  const list = (length: number, front: (index: number) => Front): Front[] => Array.from({ length }, (_, i) => front(i));
  if (filter === l.FILTER_ORDER) {
    return [
      ...list(columns, (x) => ({ count: rows, x, y: 0, direction: l.VERTICAL_EDGES })),
      ...list(rows, (y) => ({ count: columns, x: 0, y, direction: l.HORIZONTAL_EDGES })),
    ];
  }
  return list(columns + 2 * (rows - 1), (step) => {
    const top = Math.max(0, Math.ceil((step - columns + 1) / 2)), bottom = Math.min(rows - 1, step >> 1);
    return { count: bottom - top + 1, x: step - 2 * top, y: top, direction: BOTH_DIRECTIONS };
  });
}

export function hasIndependentEdges(filter: number): boolean {
  return filter === l.FILTER_AV1 || filter === l.FILTER_AV1_PROPOSAL;
}

export function dispatchCount(superblocks: { columns: number; rows: number }, filter: number): number {
  return hasIndependentEdges(filter) ? 2 : frontsOf(superblocks, filter).length;
}
