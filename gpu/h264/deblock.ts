import { TOOL_DEBLOCKING, TOOL_MBAFF } from "../../codecs/h264/layout/parameters.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { CONSTANTS, gridOf, usesTool } from "./control.ts";
import { ALPHAS, BETAS, CLIPPING_LIMITS } from "./tables.ts";

/** Macroblocks, or pairs, of one diagonal that share a workgroup. */
const GROUP_UNITS = 4;

export const DEBLOCK: Shader = {
  phase: "deblock",
  files: [
    "common/patch.wgsl",
    "h264/geometry.wgsl",
    "h264/deblock_edges.wgsl",
    "h264/deblock_samples.wgsl",
    "h264/deblock.wgsl",
  ],
  constants: [...CONSTANTS, { GROUP_UNITS }],
  tables: { alphas: ALPHAS, betas: BETAS, clipping_limits: CLIPPING_LIMITS },
  sections: ["edges"],
};

/** One dispatch for each diagonal of macroblocks or pairs, with one more column on the left: see deblock.wgsl. */
export function deblock(picture: GpuPicture): void {
  if (!usesTool(picture, TOOL_DEBLOCKING)) return;
  const unitRows = usesTool(picture, TOOL_MBAFF) ? 2 : 1;
  const [columns, macroblockRows] = gridOf(picture);
  const rows = macroblockRows / unitRows;
  for (let diagonal = 0; diagonal < columns + rows; diagonal++) {
    const [first, last] = [Math.max(0, diagonal - columns), Math.min(rows - 1, diagonal)];
    picture.dispatch(DEBLOCK, Math.ceil((last + 1 - first) / GROUP_UNITS), [diagonal, first, last, unitRows]);
  }
}
