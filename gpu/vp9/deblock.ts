import * as l from "../../codecs/vp9/layout/control.ts";
import { superblockGrid } from "../../codecs/vp9/records.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { uploadEdgeMaps } from "./edge_maps.ts";

export const DEBLOCK: Shader = {
  phase: "deblock",
  files: ["common/patch.wgsl", "vp9/edges.wgsl", "vp9/deblock.wgsl"],
  constants: [l],
  sections: ["frame"],
};

/**
 * A superblock waits for the ones to its left and above right, so step s runs those with x + 2y = s
 * (Lei et al., figure 3).
 */
export function deblockByWavefront(picture: GpuPicture): void {
  const { columns, rows } = superblockGrid(picture.header.format);
  const maps = uploadEdgeMaps(picture, l.FILTER_VP9);
  for (let step = 0; step < columns + 2 * (rows - 1); step++) {
    const firstRow = Math.max(0, Math.ceil((step - columns + 1) / 2)), lastRow = Math.min(rows - 1, step >> 1);
    picture.dispatch(DEBLOCK, lastRow - firstRow + 1, [...maps, step, firstRow]);
  }
}
