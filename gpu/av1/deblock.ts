import { FRAME_DEBLOCKS } from "../../codecs/av1/layout/control.ts";
import * as edges from "../../codecs/common/kernels/edges/map_layout.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { av1Shader, frameWords, gridOver, GROUP_SIDE } from "./shader.ts";

export const DEBLOCK: Shader = av1Shader({
  phase: "deblock",
  files: ["common/patch.wgsl", "common/edge_filters.wgsl", "common/independent_edges.wgsl", "av1/deblock.wgsl"],
  constants: [edges],
  sections: ["frame", "edges"],
});

/** No edge reads what another of its direction changes, so each direction is one dispatch, as Lei et al. proposed. */
export function deblock(picture: GpuPicture): void {
  if (!frameWords(picture)[FRAME_DEBLOCKS]) return;
  for (const direction of [edges.VERTICAL_EDGES, edges.HORIZONTAL_EDGES]) {
    picture.moveFrameToSource();
    picture.dispatch(DEBLOCK, gridOver(picture.format, 4 * GROUP_SIDE, 4 * GROUP_SIDE), [direction]);
  }
}
