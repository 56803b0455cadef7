/** The interpolation filters' sums (8.5.3.3.3) for eight positions side by side. */

import { dotBytes, fromLane, inTurn, loadSamples8 } from "../../../common/kernels/lanes.ts";
import { BIAS, powerOfTwo, PRECISION, signBits } from "./output.ts";
import { byteOrders, byteTaps, isLuma, wordTaps } from "./taps.ts";

/** Of pairs of signed bytes. Chroma ignores the last two. @inline */
// deno-fmt-ignore
export function sumBytes<Filter>(a: v128, b: v128, c: v128, d: v128, t0: v128, t1: v128, t2: v128, t3: v128): v128 {
  const sums = i16x8.sub(dotBytes(a, t0), dotBytes(b, t1));
  return isLuma<Filter>() ? i16x8.add(sums, i16x8.sub(dotBytes(c, t2), dotBytes(d, t3))) : sums;
}

/** Of pairs of 16-bit values, for four positions. Chroma ignores the last two. @inline */
// deno-fmt-ignore
export function sumWords<Filter>(a: v128, b: v128, c: v128, d: v128, t0: v128, t1: v128, t2: v128, t3: v128): v128 {
  const sums = i32x4.add(i32x4.dot_i16x8_s(a, t0), i32x4.dot_i16x8_s(b, t1));
  return isLuma<Filter>() ? i32x4.add(sums, i32x4.add(i32x4.dot_i16x8_s(c, t2), i32x4.dot_i16x8_s(d, t3))) : sums;
}

/**
 * One of the four vectors of taps for `rowValues`. Those for deep samples are scaled so that any depth is shifted by
 * 8, since a shift by a variable takes four instructions.
 * @inline
 */
export function rowTaps<T, Filter>(fraction: i32, index: i32, depth: i32, isWhole: bool): v128 {
  if (isWhole) return powerOfTwo(PRECISION - depth);
  if (sizeof<T>() == 1) return v128.load(byteTaps<Filter>(fraction) + 16 * index);
  return i16x8.shl(v128.load(wordTaps<Filter>(fraction) + 16 * index), 16 - depth);
}

/** @inline */
export function rowOrder<Filter>(index: i32): v128 {
  return v128.load(byteOrders<Filter>() + 16 * index);
}

/** What `rowValues` takes off: the top bits of 8-bit samples that it filters, or else BIAS. @inline */
export function rowOffset<T>(isWhole: bool): v128 {
  return sizeof<T>() == 1 && !isWhole ? signBits() : powerOfTwo(ctz(BIAS));
}

/**
 * The values of a row whose first tap is at `from`, or with `isWhole` its scaled samples. V8 moves no load out of a
 * loop, so the caller holds the vectors of `rowTaps`, `rowOrder` and `rowOffset`.
 * @inline
 */
// deno-fmt-ignore
export function rowValues<T, Filter>(
  from: usize, isWhole: bool, offset: v128,
  t0: v128, t1: v128, t2: v128, t3: v128, o0: v128, o1: v128, o2: v128, o3: v128,
): v128 {
  if (isWhole) return i16x8.sub(i16x8.mul(loadSamples8<T>(from), t0), offset);
  if (sizeof<T>() == 1) {
    const row = v128.xor(v128.load(from), offset);
    const a = i8x16.relaxed_swizzle(row, o0), b = i8x16.relaxed_swizzle(row, o1);
    return sumBytes<Filter>(a, b, i8x16.relaxed_swizzle(row, o2), i8x16.relaxed_swizzle(row, o3), t0, t1, t2, t3);
  }
  // Each vector starts one sample after the one before. A shuffle is cheaper than a load with its bounds check.
  const s0 = v128.load(from), s8 = v128.load(from, 16);
  const s1 = fromLane(s0, s8, 1), s2 = fromLane(s0, s8, 2), s3 = fromLane(s0, s8, 3), s4 = fromLane(s0, s8, 4);
  const s5 = fromLane(s0, s8, 5), s6 = fromLane(s0, s8, 6), s7 = fromLane(s0, s8, 7);
  const even = i32x4.shr_s(sumWords<Filter>(s0, s2, s4, s6, t0, t1, t2, t3), 8);
  const odd = i32x4.shl(sumWords<Filter>(s1, s3, s5, s7, t0, t1, t2, t3), 8);
  return i16x8.sub(inTurn(even, odd), offset);
}

/** The values of the second filter, from its sums. @inline */
export function columnValues(low: v128, high: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 6), i32x4.shr_s(high, 6));
}
