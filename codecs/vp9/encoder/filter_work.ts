/** How much a filter has to do, counted from its edge maps, and so the same on every machine. */

import * as l from "../layout/control.ts";
import { edgeMapCount } from "../records.ts";

export interface FilterWork {
  /** Stretches of 4 samples, in all planes, that the rules put up for filtering. */
  edges: number;
  /** The most samples that deciding on those and filtering them can read. */
  reads: number;
}

/** Samples across an edge, by its LENGTH_ value. */
function reachOf(filter: number, isChroma: boolean): number[] {
  if (filter === l.FILTER_AV1) return [0, 4, isChroma ? 6 : 8, 14];
  return [0, filter === l.FILTER_AV1_PROPOSAL || filter === l.FILTER_SHORT_MASK ? 4 : 8, 8, 16];
}

/** @param maps What `writeEdgeMaps` wrote. */
export function addFilterWork(work: FilterWork, maps: Uint8Array, filter: number): void {
  const count = edgeMapCount(filter);
  for (let map = 0; map * l.EDGE_MAP_BYTES < maps.length; map++) {
    const isChroma = map % count > 0, planes = isChroma && count === 2 ? 2 : 1, reach = reachOf(filter, isChroma);
    for (let at = map * l.EDGE_MAP_BYTES; at < (map + 1) * l.EDGE_MAP_BYTES; at++) {
      work.edges += maps[at] === 0 ? 0 : planes;
      work.reads += 4 * planes * reach[maps[at] >> l.EDGE_LENGTH];
    }
  }
}
