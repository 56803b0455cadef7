/**
 * Windows: copies of the samples around the blocks of a line that CDEF filters, in which every tap is one vector.
 *
 * A block takes 16 bytes of each row. Chroma of half the width has Cb and Cr in turn. At 8 bits, each such sample or
 * pair is followed by the one half a block below it.
 */

import { zipHigh16, zipHigh8, zipLow16, zipLow8 } from "../../../common/kernels/lanes.ts";
import { spanMask } from "../lanes.ts";

/** In a line of the widest picture. */
export const MOST_BLOCKS = 2112;
/** The samples are copied in pieces of two blocks, from two samples before the first. */
export const PIECE_BYTES = 32;
/** A row starts with a piece for `markOutside`. */
export const WINDOW_STRIDE = 16 * MOST_BLOCKS + 192;
export const WINDOW_BYTES = 12 * WINDOW_STRIDE;

// The sides of a block that are the picture's.
export const AT_LEFT = 1;
export const AT_RIGHT = 2;
export const AT_TOP = 4;
export const AT_BOTTOM = 8;

/** Bytes from a plane's list of rows to the next plane's. */
export const ROW_LIST_BYTES = 64;

/** The rows of a window that a block's own samples take. @inline */
export function vectorsPerBlock<T>(rows: i32): i32 {
  return sizeof<T>() == 1 ? rows >> 1 : rows;
}

/**
 * @param rowList The addresses of the line's `rows`, from 2 above it to 2 below.
 * @param pieces The index along the line of each piece, in 16 bits, up to `end`. There is at least one.
 * @inline
 */
function copyPieces<T>(window: usize, rowList: usize, rows: i32, pieces: usize, end: usize, isPair: bool): void {
  const count = vectorsPerBlock<T>(rows);
  for (let y = 0; y < count + 4; y++, rowList += 4, window += WINDOW_STRIDE) {
    const first = load<usize>(rowList) - 2 * sizeof<T>(),
      below = sizeof<T>() == 1 ? load<usize>(rowList + 4 * count) - 2 : 0;
    const toCr = isPair ? load<usize>(rowList, ROW_LIST_BYTES) - load<usize>(rowList) : 0;
    const belowToCr = isPair && sizeof<T>() == 1
      ? load<usize>(rowList + 4 * count, ROW_LIST_BYTES) - load<usize>(rowList + 4 * count)
      : 0;
    let to = window, piece = pieces;
    do {
      const x = <usize> load<u16>(piece) * (isPair ? 8 : 16) * sizeof<T>();
      let a = v128.load(first + x), b: v128;
      if (sizeof<T>() == 2) b = v128.load(first + x + (isPair ? toCr : 16));
      else {
        b = v128.load(below + x);
        if (isPair) a = zipLow8(a, v128.load(first + x + toCr)), b = zipLow8(b, v128.load(below + x + belowToCr));
      }
      to += PIECE_BYTES;
      v128.store(to, isPair ? zipLow16(a, b) : sizeof<T>() == 1 ? zipLow8(a, b) : a);
      v128.store(to, isPair ? zipHigh16(a, b) : sizeof<T>() == 1 ? zipHigh8(a, b) : b, 16);
    } while ((piece += 2) < end);
  }
}

export function fillWindow<T>(window: usize, rowList: usize, rows: i32, pieces: usize, end: usize, isPair: bool): void {
  if (isPair) copyPieces<T>(window, rowList, rows, pieces, end, true);
  else copyPieces<T>(window, rowList, rows, pieces, end, false);
}

/** Sets all bits of the samples around a block that are outside the picture, in the first piece of each row. */
export function markOutside<T>(window: usize, sides: i32, rows: i32, isPair: bool): void {
  const margin = isPair ? 8 : 4, count = vectorsPerBlock<T>(rows);
  const before = spanMask(0, sides & AT_LEFT ? margin : 0), after = spanMask(sides & AT_RIGHT ? margin : 16, 16);
  const upperLanes = sizeof<T>() == 2 ? -1 : isPair ? 0xffff : 0x00ff00ff,
    lowerLanes = sizeof<T>() == 2 ? -1 : ~upperLanes;
  for (let y = 0; y < count + 4; y++, window += WINDOW_STRIDE) {
    const whole = i32x4.splat(
      (y < 2 && sides & AT_TOP ? upperLanes : 0) | (y >= count + 2 && sides & AT_BOTTOM ? lowerLanes : 0),
    );
    v128.store(window, v128.or(before, whole));
    v128.store(window, v128.or(after, whole), 16);
  }
}
