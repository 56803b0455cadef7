import * as l from "../../codecs/vp9/layout/control.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { EDGE_FILES, edgeMapArguments } from "./edge_maps.ts";

/** A workgroup is a square of this many units a side. */
const GROUP_UNITS = 8;

export const AV1_DEBLOCK: Shader = {
  phase: "deblock",
  files: [...EDGE_FILES, "common/independent_edges.wgsl", "vp9/av1_deblock.wgsl"],
  constants: [l, { GROUP_UNITS }],
  sections: ["frame"],
};

/** In both AV1 filters no edge reads what another of its direction changes, so each direction is one dispatch. */
export function deblockInTwoPasses(picture: GpuPicture, filter: number): void {
  const { width, height } = picture.header.format;
  const maps = edgeMapArguments(picture, filter);
  const workgroups = [Math.ceil(width / 4 / GROUP_UNITS), Math.ceil(height / 4 / GROUP_UNITS), 3] as const;
  for (const direction of [l.VERTICAL_EDGES, l.HORIZONTAL_EDGES]) {
    picture.moveFrameToSource();
    picture.dispatch(AV1_DEBLOCK, workgroups, [...maps, direction, filter]);
  }
}
