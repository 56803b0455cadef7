/** Measures of how two blocks of 8-bit samples differ. */

import { zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";

/** @inline */
export function sumLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, v128.shuffle<u32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** @inline */
function difference8(a: usize, b: usize): v128 {
  return i16x8.sub(v128.load8x8_u(a), v128.load8x8_u(b));
}

/** Of two rows of four samples. @inline */
function difference4x2(a: usize, aStride: usize, b: usize, bStride: usize): v128 {
  const x = v128.load32_lane(a + aStride, v128.load32_zero(a), 1);
  const y = v128.load32_lane(b + bStride, v128.load32_zero(b), 1);
  return i16x8.sub(i16x8.extend_low_i8x16_u(x), i16x8.extend_low_i8x16_u(y));
}

/** Writes `a` - `b` for a square block as 16-bit values without gaps, and returns the sum of their squares. */
export function subtract(to: usize, a: usize, aStride: usize, b: usize, bStride: usize, side: usize): i32 {
  let squares = i32x4.splat(0);
  if (side == 4) {
    const upper = difference4x2(a, aStride, b, bStride);
    const lower = difference4x2(a + 2 * aStride, aStride, b + 2 * bStride, bStride);
    v128.store(to, upper);
    v128.store(to, lower, 16);
    return sumLanes(i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower)));
  }
  for (let rows = side; rows > 0; rows--, a += aStride, b += bStride) {
    for (let x: usize = 0; x < side; x += 8, to += 16) {
      const difference = difference8(a + x, b + x);
      v128.store(to, difference);
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(difference, difference));
    }
  }
  return sumLanes(squares);
}

/** Sum of squared differences, for a block of any width with at most 32768 samples. */
export function squaredError(a: usize, aStride: usize, b: usize, bStride: usize, width: usize, height: i32): i32 {
  let squares = i32x4.splat(0), rest = 0;
  for (; height > 0; height--, a += aStride, b += bStride) {
    let x: usize = 0;
    for (; x + 8 <= width; x += 8) {
      const difference = difference8(a + x, b + x);
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(difference, difference));
    }
    for (; x < width; x++) {
      const difference = <i32> load<u8>(a + x) - <i32> load<u8>(b + x);
      rest += difference * difference;
    }
  }
  return sumLanes(squares) + rest;
}

/** @inline */
function pairedDistances(x: v128, y: v128): v128 {
  return i16x8.extadd_pairwise_i8x16_u(i8x16.sub(i8x16.max_u(x, y), i8x16.min_u(x, y)));
}

/** Sum of absolute differences, for a width of 8, 16, 32 or 64 and an even height of up to 64. */
export function absoluteError(a: usize, aStride: usize, b: usize, bStride: usize, width: usize, height: i32): i32 {
  if (width == 8) {
    let sums = i16x8.splat(0);
    for (; height > 0; height -= 2, a += 2 * aStride, b += 2 * bStride) {
      const x = v128.load64_lane(a + aStride, v128.load64_zero(a), 1);
      sums = i16x8.add(sums, pairedDistances(x, v128.load64_lane(b + bStride, v128.load64_zero(b), 1)));
    }
    return sumLanes(i32x4.extadd_pairwise_i16x8_u(sums));
  }
  let total = i32x4.splat(0);
  for (let x: usize = 0; x < width; x += 16) {
    let sums = i16x8.splat(0);
    for (let rows = height, p = a + x, q = b + x; rows > 0; rows -= 2, p += 2 * aStride, q += 2 * bStride) {
      sums = i16x8.add(sums, pairedDistances(v128.load(p), v128.load(q)));
      sums = i16x8.add(sums, pairedDistances(v128.load(p + aStride), v128.load(q + bStride)));
    }
    total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_u(sums));
  }
  return sumLanes(total);
}

/**
 * Half the magnitudes of the Hadamard transforms of the rows `p` + `q` and `p` - `q`, summed in pairs. Each interleave
 * brings the partners of the next butterfly into the same lane, and the last is |x + y| + |x - y| = 2 max(|x|, |y|).
 * @inline
 */
function hadamardRows(p: v128, q: v128): v128 {
  let sum = i16x8.add(p, q), difference = i16x8.sub(p, q);
  let low = zipLow16(sum, difference), high = zipHigh16(sum, difference);
  sum = i16x8.add(low, high);
  difference = i16x8.sub(low, high);
  low = zipLow16(sum, difference);
  high = zipHigh16(sum, difference);
  sum = i16x8.add(low, high);
  difference = i16x8.sub(low, high);
  return i16x8.max_s(i16x8.abs(zipLow16(sum, difference)), i16x8.abs(zipHigh16(sum, difference)));
}

/** A quarter of the summed magnitudes of the differences' 8x8 Hadamard transforms, which foretells their cost. */
export function hadamardError(a: usize, aStride: usize, b: usize, bStride: usize, width: usize, height: i32): i32 {
  let total = i32x4.splat(0);
  for (; height > 0; height -= 8, a += 8 * aStride, b += 8 * bStride) {
    for (let x: usize = 0; x < width; x += 8) {
      const p = a + x, q = b + x, p4 = p + 4 * aStride, q4 = q + 4 * bStride;
      const r0 = difference8(p, q), r1 = difference8(p + aStride, q + bStride);
      const r2 = difference8(p + 2 * aStride, q + 2 * bStride), r3 = difference8(p + 3 * aStride, q + 3 * bStride);
      const s0 = i16x8.add(r0, r1), s1 = i16x8.sub(r0, r1), s2 = i16x8.add(r2, r3), s3 = i16x8.sub(r2, r3);
      const r4 = difference8(p4, q4), r5 = difference8(p4 + aStride, q4 + bStride);
      const r6 = difference8(p4 + 2 * aStride, q4 + 2 * bStride), r7 = difference8(p4 + 3 * aStride, q4 + 3 * bStride);
      const s4 = i16x8.add(r4, r5), s5 = i16x8.sub(r4, r5), s6 = i16x8.add(r6, r7), s7 = i16x8.sub(r6, r7);
      const even = i16x8.add(
        hadamardRows(i16x8.add(s0, s2), i16x8.add(s4, s6)),
        hadamardRows(i16x8.sub(s0, s2), i16x8.sub(s4, s6)),
      );
      const odd = i16x8.add(
        hadamardRows(i16x8.add(s1, s3), i16x8.add(s5, s7)),
        hadamardRows(i16x8.sub(s1, s3), i16x8.sub(s5, s7)),
      );
      total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_s(i16x8.add(even, odd)));
    }
  }
  return sumLanes(total) >> 1;
}
