/** The direction and the variance of an 8x8 block of luma (section 7.15.2). */

import {
  loadSamples8,
  splat16,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from "../../../common/kernels/lanes.ts";
import { word } from "../../../common/kernels/words.ts";
import { bitDepth } from "../geometry.ts";
import { sumEach32 } from "../lanes.ts";
import { scratch, SCRATCH_LINE } from "../scratch.ts";

/** Div_Table by the first eight lines of a diagonal direction, and then of a direction between. */
const LINE_WEIGHTS = memory.data<i32>(
  [840, 420, 280, 210, 168, 140, 120, 105, 420, 210, 140, 105, 105, 105, 105, 105],
  16,
);

/** Moves 16 sums up by a lane and adds a vector to the first eight. This gives the first eight. @inline */
function lowStep(low: v128, lanes: v128): v128 {
  return i16x8.add(v128.shuffle<u16>(i32x4.splat(0), low, 7, 8, 9, 10, 11, 12, 13, 14), lanes);
}

/** And this the others. @inline */
function highStep(low: v128, high: v128): v128 {
  return v128.shuffle<u16>(low, high, 7, 8, 9, 10, 11, 12, 13, 14);
}

/** The weighted squares of the sums of eight lines, and of those as long as each. @inline */
function costOf(sums: v128, mirrored: v128, weights: usize): v128 {
  const low = zipLow16(sums, mirrored), high = zipHigh16(sums, mirrored);
  const outer = i32x4.mul(i32x4.dot_i16x8_s(low, low), v128.load(weights));
  return i32x4.add(outer, i32x4.mul(i32x4.dot_i16x8_s(high, high), v128.load(weights, 16)));
}

/** The cost of the 15 lines that arise if each vector is one lane further up than the next. @inline */
function diagonalCost(a: v128, b: v128, c: v128, d: v128, e: v128, f: v128, g: v128, h: v128): v128 {
  const l1 = lowStep(a, b), l2 = lowStep(l1, c), l3 = lowStep(l2, d), l4 = lowStep(l3, e);
  const l5 = lowStep(l4, f), l6 = lowStep(l5, g);
  let high = highStep(l2, highStep(l1, highStep(a, i32x4.splat(0))));
  high = highStep(l6, highStep(l5, highStep(l4, highStep(l3, high))));
  return costOf(lowStep(l6, h), v128.shuffle<u16>(high, high, 6, 5, 4, 3, 2, 1, 0, 7), LINE_WEIGHTS);
}

/** The same for 11 lines. @inline */
function slantedCost(a: v128, b: v128, c: v128, d: v128): v128 {
  const l1 = lowStep(a, b), l2 = lowStep(l1, c), high = highStep(l2, highStep(l1, highStep(a, i32x4.splat(0))));
  return costOf(lowStep(l2, d), v128.shuffle<u16>(high, high, 2, 1, 0, 3, 4, 5, 6, 7), LINE_WEIGHTS + 32);
}

/** @inline */
function straightCost(a: v128, b: v128, c: v128, d: v128): v128 {
  const sums = i16x8.add(i16x8.add(a, b), i16x8.add(c, d));
  return i32x4.mul(i32x4.dot_i16x8_s(sums, sums), v128.load(LINE_WEIGHTS, 48));
}

/**
 * The top 8 bits of a row's samples. The standard takes 128 off them, which changes all costs alike. Without that they
 * still fit 32 unsigned bits.
 * @inline
 */
function topBits<T>(at: usize, scale: v128): v128 {
  return sizeof<T>() == 1 ? loadSamples8<T>(at) : i16x8.shr_u(i16x8.mul(v128.load(at), scale), 8);
}

/** The sums of neighbouring samples of two rows. @inline */
function pairSums(upper: v128, lower: v128): v128 {
  const low = zipLow16(upper, lower), high = zipHigh16(upper, lower);
  return i16x8.add(v128.shuffle<u32>(low, high, 0, 2, 4, 6), v128.shuffle<u32>(low, high, 1, 3, 5, 7));
}

/** Returns the direction, plus 8 times the variance. */
export function findDirection<T>(at: usize, stride: usize): i32 {
  const scale = splat16(65536 >> bitDepth);
  const r0 = topBits<T>(at, scale), r1 = topBits<T>(at += stride, scale), r2 = topBits<T>(at += stride, scale);
  const r3 = topBits<T>(at += stride, scale),
    r4 = topBits<T>(at += stride, scale),
    r5 = topBits<T>(at += stride, scale);
  const r6 = topBits<T>(at += stride, scale), r7 = topBits<T>(at + stride, scale);
  const cost0 = diagonalCost(r7, r6, r5, r4, r3, r2, r1, r0), cost4 = diagonalCost(r0, r1, r2, r3, r4, r5, r6, r7);
  // Pairs of rows, and pairs of columns.
  const p0 = i16x8.add(r0, r1), p1 = i16x8.add(r2, r3), p2 = i16x8.add(r4, r5), p3 = i16x8.add(r6, r7);
  const a = pairSums(r0, r1), b = pairSums(r2, r3), c = pairSums(r4, r5), d = pairSums(r6, r7);
  const later = sumEach32(
    cost4,
    slantedCost(p0, p1, p2, p3),
    straightCost(p0, p1, p2, p3),
    slantedCost(p3, p2, p1, p0),
  );
  const q0 = zipLow64(zipLow32(a, b), zipLow32(c, d)), q1 = zipHigh64(zipLow32(a, b), zipLow32(c, d));
  const q2 = zipLow64(zipHigh32(a, b), zipHigh32(c, d)), q3 = zipHigh64(zipHigh32(a, b), zipHigh32(c, d));
  const first = sumEach32(
    cost0,
    slantedCost(q3, q2, q1, q0),
    straightCost(q0, q1, q2, q3),
    slantedCost(q0, q1, q2, q3),
  );

  let best = i32x4.max_u(first, later);
  best = i32x4.max_u(best, v128.shuffle<u32>(best, best, 2, 3, 0, 1));
  best = i32x4.max_u(best, v128.shuffle<u32>(best, best, 1, 0, 3, 2));
  const direction = ctz(i32x4.bitmask(i32x4.eq(first, best)) | i32x4.bitmask(i32x4.eq(later, best)) << 4);
  v128.store(scratch, i32x4.abs(i32x4.sub(first, later)), SCRATCH_LINE);
  return direction | word(scratch + SCRATCH_LINE, direction & 3) >> 10 << 3;
}
