/**
 * Finds the edges across which motion differs enough for boundary strength 1 (8.7.2.1). Two blocks move alike if
 * their lists match straight or crosswise, in pictures and, to within a sample, in vectors.
 */

import { LIST_VECTOR_BYTES, MOTION_SUMMARY, PICTURES, VECTORS } from "./context.ts";

/** The largest difference of x and y that is not an edge: four lanes for frames, then for fields. */
const TOLERANCES: usize = memory.data<u16>([3, 3, 3, 3, 3, 3, 3, 3, 3, 1, 3, 1, 3, 1, 3, 1], 16);

/** @inline */
function tolerances(isField: bool): v128 {
  return v128.load(<usize> isField << 4, TOLERANCES);
}

/** Not zero in the 16-bit lanes that differ by more than the tolerance. @inline */
function excess(a: v128, b: v128, tolerance: v128): v128 {
  return i16x8.sub_sat_u(i16x8.abs(i16x8.sub_sat_s(a, b)), tolerance);
}

/** 1 or 0, for two macroblocks that each have one motion. @inline */
export function wholesMoveApart(context: usize, neighbour: usize, isField: bool): i32 {
  const own = v128.load(context, MOTION_SUMMARY), other = v128.load(neighbour, MOTION_SUMMARY);
  const crossed = v128.shuffle<u32>(other, other, 2, 3, 0, 1), tolerance = tolerances(isField);
  // The optimiser would turn `&` into a branch, which is often mispredicted.
  return <i32> v128.any_true(excess(own, other, tolerance)) * <i32> v128.any_true(excess(own, crossed, tolerance));
}

/** One row of vectors of the blocks on the left of, or above, a macroblock's own. @inline */
function otherVectors(context: usize, neighbour: usize, at: usize, row: i32, isLeft: bool): v128 {
  if (!isLeft) return v128.load(row == 0 ? neighbour + 48 : context + 16 * (row - 1), VECTORS);
  return v128.shuffle<u32>(v128.load(neighbour + at, VECTORS), v128.load(context + at, VECTORS), 3, 4, 5, 6);
}

/** All ones in the 32-bit lane of each block of a row whose vectors are close to those of the other block. @inline */
function rowIsClose(context: usize, neighbour: usize, row: i32, crosswise: bool, isLeft: bool, tolerance: v128): v128 {
  const at = <usize> (16 * row), second = LIST_VECTOR_BYTES;
  const other0 = otherVectors(context, neighbour, at, row, isLeft);
  const other1 = otherVectors(context + second, neighbour + second, at, row, isLeft);
  const own0 = v128.load(context + at, VECTORS), own1 = v128.load(context + at + second, VECTORS);
  const far = v128.or(
    excess(own0, crosswise ? other1 : other0, tolerance),
    excess(own1, crosswise ? other0 : other1, tolerance),
  );
  return i32x4.eq(far, i32x4.splat(0));
}

/** Likewise for all rows, in byte lanes. @inline */
function areClose(context: usize, neighbour: usize, crosswise: bool, isLeft: bool, tolerance: v128): v128 {
  return i8x16.narrow_i16x8_s(
    i16x8.narrow_i32x4_s(
      rowIsClose(context, neighbour, 0, crosswise, isLeft, tolerance),
      rowIsClose(context, neighbour, 1, crosswise, isLeft, tolerance),
    ),
    i16x8.narrow_i32x4_s(
      rowIsClose(context, neighbour, 2, crosswise, isLeft, tolerance),
      rowIsClose(context, neighbour, 3, crosswise, isLeft, tolerance),
    ),
  );
}

/** @inline */
function otherPictures(own: v128, neighbours: v128, isLeft: bool): v128 {
  if (isLeft) return v128.or(i32x4.shl(own, 8), i32x4.shr_u(neighbours, 24));
  return v128.shuffle<u32>(neighbours, own, 3, 4, 5, 6);
}

/** @inline */
function movingBlocks(context: usize, neighbour: usize, isField: bool, isLeft: bool): i32 {
  const own0 = v128.load(context, PICTURES), own1 = v128.load(context, PICTURES + 16);
  const other0 = otherPictures(own0, v128.load(neighbour, PICTURES), isLeft);
  const other1 = otherPictures(own1, v128.load(neighbour, PICTURES + 16), isLeft);
  const tolerance = tolerances(isField);
  const straight = v128.and(i8x16.eq(own0, other0), i8x16.eq(own1, other1));
  const crosswise = v128.and(i8x16.eq(own0, other1), i8x16.eq(own1, other0));
  let alike = v128.and(straight, areClose(context, neighbour, false, isLeft, tolerance));
  if (v128.any_true(crosswise)) {
    alike = v128.or(alike, v128.and(crosswise, areClose(context, neighbour, true, isLeft, tolerance)));
  }
  return i8x16.bitmask(alike) ^ 0xffff;
}

/** The blocks that move apart from the one on their left. */
export function movesApartHorizontally(context: usize, left: usize, isField: bool): i32 {
  return movingBlocks(context, left, isField, true);
}

/** The blocks that move apart from the one above. */
export function movesApartVertically(context: usize, top: usize, isField: bool): i32 {
  return movingBlocks(context, top, isField, false);
}
