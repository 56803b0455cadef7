/** Helpers for writing the edge maps that `layout.ts` describes. */

import { EDGE_LINE_BYTES, SUPERBLOCK_CELLS } from "../../layout/control.ts";
import { cellColumns, cellRows } from "../geometry.ts";

const PREFIXES = memory.data<i64>([-1, -1, 0, 0], 16);

/** A mask of the bytes of a line from `first` up to `end`, both from 0 to 16. @inline */
export function spanMask(first: i32, end: i32): v128 {
  return v128.andnot(v128.load(PREFIXES + 16 - end), v128.load(PREFIXES + 16 - first));
}

/** Sets bits in the bytes of a line that `span` selects. @inline */
export function paint(lines: usize, line: i32, span: v128, bits: i32): void {
  const at = lines + line * EDGE_LINE_BYTES;
  v128.store(at, v128.or(v128.load(at), v128.and(span, i8x16.splat(<i8> bits))));
}

/** @inline */
export function clearLines(lines: usize, count: i32): void {
  for (let line = 0; line < count; line++) v128.store(lines + line * EDGE_LINE_BYTES, i32x4.splat(0));
}

/** How many units of a plane, from the corner of superblock column `x`, are in the picture. @inline */
export function unitsAcross(x: i32, shift: i32): i32 {
  return 2 * min(SUPERBLOCK_CELLS, cellColumns - x * SUPERBLOCK_CELLS) >> shift;
}

/** @inline */
export function unitsDown(y: i32, shift: i32): i32 {
  return 2 * min(SUPERBLOCK_CELLS, cellRows - y * SUPERBLOCK_CELLS) >> shift;
}
