/** Which of an intra block's neighbours can change its prediction. Waiting for no others shortens the wavefront. */

import { bitField } from "../../../common/kernels/words.ts";
import {
  FIELD_MODE_BITS,
  FIELD_MODE_SHIFT,
  FLAG_CORNER_AVAILABLE,
  NEIGHBOURS_LEFT_SHIFT,
} from "../../layout/transforms.ts";
import { MODE_DC, MODE_HORIZONTAL, MODE_PLANAR, MODE_VERTICAL } from "../modes.ts";
import { log2SizeOf } from "../transform_fields.ts";

const LARGEST_LOG2_SIZE = 5;

/** The bits of the first cells of four samples in the row above and in the left column. @inline */
function sides(above: i32, left: i32): i32 {
  return ((1 << above) - 1) | (((1 << left) - 1) << NEIGHBOURS_LEFT_SHIFT);
}

/** @inline */
function reach(log2Size: i32, mode: i32): i32 {
  const cells = 1 << log2Size >> 2;
  if (mode == MODE_DC || mode == MODE_HORIZONTAL || mode == MODE_VERTICAL) return sides(cells, cells);
  // Strong smoothing looks at both far ends.
  if (log2Size == LARGEST_LOG2_SIZE) return sides(2 * cells, 2 * cells);
  if (mode > MODE_VERTICAL) return sides(2 * cells, 0);
  if (mode > MODE_DC && mode < MODE_HORIZONTAL) return sides(0, 2 * cells);
  // Planar reads one sample past each side, and so does smoothing, which 4x4 blocks never have.
  return mode == MODE_PLANAR || cells > 1 ? sides(cells + 1, cells + 1) : sides(cells, cells);
}

/** @param available The block's TRANSFORM_NEIGHBOURS. @inline */
export function neighboursRead(flags: i32, available: i32): i32 {
  const cells = 1 << log2SizeOf(flags) >> 2, adjacent = sides(cells, cells);
  // With a gap close by, substitution may fetch from anywhere.
  if ((available & adjacent) != adjacent || !(flags & FLAG_CORNER_AVAILABLE)) return available;
  return available & reach(log2SizeOf(flags), bitField(flags, FIELD_MODE_SHIFT, FIELD_MODE_BITS));
}
