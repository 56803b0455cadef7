import * as l from "../../codecs/vp9/layout/control.ts";
import { superblockGrid } from "../../codecs/vp9/records.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { EDGE_FILES, edgeMapArguments } from "./edge_maps.ts";
import { BOTH_DIRECTIONS, frontsOf } from "./fronts.ts";

export const DEBLOCK: Shader = {
  phase: "deblock",
  files: [...EDGE_FILES, "vp9/deblock.wgsl"],
  constants: [l, { BOTH_DIRECTIONS }],
  sections: ["frame"],
};

export function deblockByFronts(picture: GpuPicture, filter: number): void {
  const [at, maps, columns] = edgeMapArguments(picture, filter);
  for (const { count, x, y, direction } of frontsOf(superblockGrid(picture.header.format), filter)) {
    picture.dispatch(DEBLOCK, count, [at, maps, columns, x, y, direction, filter]);
  }
}
