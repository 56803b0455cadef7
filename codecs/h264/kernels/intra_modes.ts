/** Checks that a macroblock's intra modes need only neighbours that it has. Parsing and validation share this. */

import { bitField, word, wordAt } from "../../common/kernels/words.ts";
import {
  CHROMA_MODE_HORIZONTAL,
  CHROMA_MODE_VERTICAL,
  HAS_LEFT,
  HAS_LOWER_LEFT,
  HAS_TOP,
  HAS_UPPER_LEFT,
  MB_CHROMA_MODE_SHIFT,
  MB_INFO,
  MB_INTRA_MODES,
  MB_TYPE_MASK,
  MODE_DC,
  MODE_DIAGONAL_DOWN_LEFT,
  MODE_HORIZONTAL,
  MODE_HORIZONTAL_UP,
  MODE_PLANE,
  MODE_VERTICAL,
  MODE_VERTICAL_LEFT,
  TYPE_INTRA_16X16,
} from "../layout/macroblocks.ts";

const WITHOUT_TOP = 1 << MODE_HORIZONTAL | 1 << MODE_DC | 1 << MODE_HORIZONTAL_UP;
const WITHOUT_LEFT = 1 << MODE_VERTICAL | 1 << MODE_DC | 1 << MODE_DIAGONAL_DOWN_LEFT | 1 << MODE_VERTICAL_LEFT;

/** @inline */
export function intraMode(macroblock: usize, block: i32): i32 {
  return <i32> (load<u64>(wordAt(macroblock, MB_INTRA_MODES)) >> (4 * block)) & 15;
}

function wholeBlockIsPossible(info: i32, isVertical: bool, isHorizontal: bool, isPlane: bool): bool {
  return ((info & HAS_TOP) != 0 || !(isVertical || isPlane)) &&
    ((info & HAS_LEFT) == HAS_LEFT || !(isHorizontal || isPlane));
}

export function intraModesArePossible(macroblock: usize): bool {
  const info = word(macroblock, MB_INFO);
  if ((info & (HAS_TOP | HAS_LEFT)) == (HAS_TOP | HAS_LEFT)) return true;
  const chroma = bitField(info, MB_CHROMA_MODE_SHIFT, 2);
  if (
    !wholeBlockIsPossible(info, chroma == CHROMA_MODE_VERTICAL, chroma == CHROMA_MODE_HORIZONTAL, chroma == MODE_PLANE)
  ) {
    return false;
  }
  if ((info & MB_TYPE_MASK) == TYPE_INTRA_16X16) {
    const mode = intraMode(macroblock, 0);
    return wholeBlockIsPossible(info, mode == MODE_VERTICAL, mode == MODE_HORIZONTAL, mode == MODE_PLANE);
  }
  for (let i = 0; i < 4; i++) {
    if (!(info & HAS_TOP) && !(WITHOUT_TOP >> intraMode(macroblock, i) & 1)) return false;
    const hasLeft = info & (i < 2 ? HAS_UPPER_LEFT : HAS_LOWER_LEFT);
    if (!hasLeft && !(WITHOUT_LEFT >> intraMode(macroblock, 4 * i) & 1)) return false;
  }
  return true;
}
