import { TOOL_DEBLOCKING } from "../../codecs/hevc/layout/parameters.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { CONSTANTS, usesTool } from "./control.ts";
import { dispatchOverPlanes } from "./plane_grid.ts";
import { BETA, CHROMA_QP, TC } from "./tables.ts";

const EDGE_SPACING = 8;

export const DEBLOCK: Shader = {
  phase: "deblock",
  files: [
    "common/patch.wgsl",
    "hevc/plane_grid.wgsl",
    "hevc/deblock_edges.wgsl",
    "hevc/deblock_samples.wgsl",
    "hevc/deblock.wgsl",
  ],
  constants: [...CONSTANTS, { EDGE_SPACING }],
  tables: { beta_table: BETA, tc_table: TC, chroma_qp_table: CHROMA_QP },
  sections: ["parameters", "slices", "ctus", "blocks", "units"],
};

export function deblock(picture: GpuPicture): void {
  if (usesTool(picture, TOOL_DEBLOCKING)) dispatchOverPlanes(picture, DEBLOCK, EDGE_SPACING, EDGE_SPACING / 2);
}
