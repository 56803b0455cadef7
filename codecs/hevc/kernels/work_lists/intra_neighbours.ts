/** Which of an intra block's neighbours can change its prediction. Waiting for no others shortens the wavefront. */

import { setWord, word } from "../../../common/kernels/words.ts";
import { borrowWords } from "../../../common/kernels/work_lists.ts";
import { FIELD_MODE_BITS, FLAG_CORNER_AVAILABLE, NEIGHBOURS_LEFT_SHIFT } from "../../layout/transforms.ts";
import { SMALLEST_LOG2_SIZE } from "../../layout/work_lists.ts";
import { MODE_DC, MODE_HORIZONTAL, MODE_PLANAR, MODE_VERTICAL } from "../modes.ts";
import { log2SizeOf, modeOf } from "../transform_fields.ts";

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

/** Returns a table of `reach`, by size and mode. */
export function tabulateReaches(): usize {
  const count = (LARGEST_LOG2_SIZE + 1 - SMALLEST_LOG2_SIZE) << FIELD_MODE_BITS, table = borrowWords(count);
  for (let i = 0; i < count; i++) {
    setWord(table, i, reach(SMALLEST_LOG2_SIZE + (i >> FIELD_MODE_BITS), i & ((1 << FIELD_MODE_BITS) - 1)));
  }
  return table;
}

/** @param available The block's TRANSFORM_NEIGHBOURS. @inline */
export function neighboursRead(reaches: usize, flags: i32, available: i32): i32 {
  const ofSize = (log2SizeOf(flags) - SMALLEST_LOG2_SIZE) << FIELD_MODE_BITS;
  // With a gap close by, substitution may fetch from anywhere.
  const gaps = ~available & word(reaches, ofSize + MODE_DC) | ~flags & FLAG_CORNER_AVAILABLE;
  return available & (word(reaches, ofSize + modeOf(flags)) | -(<i32> (gaps != 0)));
}
