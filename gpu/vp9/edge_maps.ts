/** The CPU's half of deblocking on the GPU: which edges are filtered, at what level and length. */

import { LIST_EDGE_MAPS } from "../../codecs/vp9/layout/work_lists.ts";
import { edgeMapCount, superblockGrid } from "../../codecs/vp9/records.ts";
import type { GpuPicture } from "../common/codec.ts";
import { entriesOf } from "../common/work_lists.ts";

export const EDGE_FILES = ["common/patch.wgsl", "common/edge_filters.wgsl", "vp9/edge_maps.wgsl"];

/** The first three arguments of a shader that includes those. */
export function edgeMapArguments(picture: GpuPicture, filter: number): number[] {
  const [at] = entriesOf(picture, LIST_EDGE_MAPS).find(([, own]) => own === filter)!;
  return [at, edgeMapCount(filter), superblockGrid(picture.header.format).columns];
}
