/** Which of an intra block's neighbours can change its prediction. Waiting for no others shortens the wavefront. */

import { FIELD_MODE_BITS, FLAG_CORNER_AVAILABLE, NEIGHBOURS_LEFT_SHIFT } from "../../codecs/hevc/layout/transforms.ts";
import { log2SizeOf, modeOf } from "./control.ts";

const MODE_PLANAR = 0;
const MODE_DC = 1;
const MODE_HORIZONTAL = 10;
const MODE_VERTICAL = 26;
const LARGEST_LOG2_SIZE = 5;

/** The bits of the first cells of four samples in the row above and in the left column. */
function sides(above: number, left: number): number {
  return ((1 << above) - 1) | (((1 << left) - 1) << NEIGHBOURS_LEFT_SHIFT);
}

function reach(log2Size: number, mode: number): number {
  const cells = 1 << log2Size >> 2;
  if (mode === MODE_DC || mode === MODE_HORIZONTAL || mode === MODE_VERTICAL) return sides(cells, cells);
  // Strong smoothing looks at both far ends.
  if (log2Size === LARGEST_LOG2_SIZE) return sides(2 * cells, 2 * cells);
  if (mode > MODE_VERTICAL) return sides(2 * cells, 0);
  if (mode > MODE_DC && mode < MODE_HORIZONTAL) return sides(0, 2 * cells);
  // Planar reads one sample past each side, and so does smoothing, which 4x4 blocks never have.
  return mode === MODE_PLANAR || cells > 1 ? sides(cells + 1, cells + 1) : sides(cells, cells);
}

const REACHES = Int32Array.from(
  { length: (LARGEST_LOG2_SIZE + 1) << FIELD_MODE_BITS },
  (_, index) => reach(index >> FIELD_MODE_BITS, index % (1 << FIELD_MODE_BITS)),
);

/** @param available The block's TRANSFORM_NEIGHBOURS. */
export function neighboursRead(flags: number, available: number): number {
  const row = log2SizeOf(flags) << FIELD_MODE_BITS;
  const adjacent = REACHES[row + MODE_DC];
  // With a gap close by, substitution may fetch from anywhere.
  if ((available & adjacent) !== adjacent || !(flags & FLAG_CORNER_AVAILABLE)) return available;
  return available & REACHES[row + modeOf(flags)];
}
