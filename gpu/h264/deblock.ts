import { TOOL_DEBLOCKING, TOOL_MBAFF } from "../../codecs/h264/layout/parameters.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { CONSTANTS, gridOf, usesTool } from "./control.ts";
import { ALPHAS, BETAS, CLIPPING_LIMITS } from "./tables.ts";

/** A workgroup takes this many rows of macroblocks, or pairs, through as many diagonals. */
const TILE_UNITS = 4;

export const DEBLOCK: Shader = {
  phase: "deblock",
  files: [
    "common/patch.wgsl",
    "h264/geometry.wgsl",
    "h264/deblock_edges.wgsl",
    "h264/deblock_samples.wgsl",
    "h264/deblock.wgsl",
  ],
  constants: [...CONSTANTS, { TILE_UNITS }],
  tables: { alphas: ALPHAS, betas: BETAS, clipping_limits: CLIPPING_LIMITS },
  sections: ["edges"],
};

/** One dispatch for each front of tiles. A row of tiles starts two fronts after the one above: see deblock.wgsl. */
export function deblock(picture: GpuPicture): void {
  if (!usesTool(picture, TOOL_DEBLOCKING)) return;
  const unitRows = usesTool(picture, TOOL_MBAFF) ? 2 : 1;
  const [columns, macroblockRows] = gridOf(picture);
  const rows = macroblockRows / unitRows;
  const lastTileRow = Math.ceil(rows / TILE_UNITS) - 1, lastTile = Math.ceil(columns / TILE_UNITS);
  for (let front = 0; front <= 2 * lastTileRow + lastTile; front++) {
    const first = Math.max(0, Math.ceil((front - lastTile) / 2)), last = Math.min(lastTileRow, front >> 1);
    picture.dispatch(DEBLOCK, last + 1 - first, [front, first, rows, unitRows]);
  }
}
