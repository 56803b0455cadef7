/**
 * The two wide filters that AV1 does not share with VP9 (AV1 specification, section 7.14.6.4). Each output is a mean
 * of the samples around it, in which the middle three count twice, so two enter the sum and two leave it at each step.
 */

import { blend, highHalf, joinHalves, lowHalf } from "./edge_lanes.ts";

/** @inline */
function half<T>(samples: v128, isHigh: bool): v128 {
  return isHigh ? highHalf<T>(samples) : lowHalf<T>(samples);
}

/** @inline */
function both<T>(a: v128, b: v128, isHigh: bool): v128 {
  return i16x8.add(half<T>(a, isHigh), half<T>(b, isHigh));
}

/** `a` and `b` enter, and `c` and `d` leave. @inline */
function slid<T>(sum: v128, a: v128, b: v128, c: v128, d: v128, isHigh: bool): v128 {
  return i16x8.add(sum, i16x8.sub(both<T>(a, b, isHigh), both<T>(c, d, isHigh)));
}

/** @inline */
function put<T>(at: usize, mask: v128, shift: i32, own: v128, low: v128, high: v128): void {
  v128.store(at, blend(joinHalves<T>(low, high, shift), own, mask));
}

/** `outermost` (1 << `log2`) - 1 times, `twice` twice, `once`, and 1 << `log2` for rounding. @inline */
function firstSum(outermost: v128, log2: i32, twice: v128, once: v128): v128 {
  const seed = i16x8.sub(i16x8.shl(i16x8.sub(outermost, i16x8.splat(-1)), log2), outermost);
  return i16x8.add(i16x8.add(seed, once), i16x8.add(twice, twice));
}

/** @inline */
export function smooth6<T>(edge: usize, stride: usize, mask: v128): void {
  const p2 = v128.load(edge - 3 * stride), p1 = v128.load(edge - 2 * stride), p0 = v128.load(edge - stride);
  const q0 = v128.load(edge), q1 = v128.load(edge + stride), q2 = v128.load(edge + 2 * stride);
  let low = firstSum(lowHalf<T>(p2), 2, both<T>(p1, p0, false), lowHalf<T>(q0));
  let high = firstSum(highHalf<T>(p2), 2, both<T>(p1, p0, true), highHalf<T>(q0));
  put<T>(edge - 2 * stride, mask, 3, p1, low, high);
  low = slid<T>(low, q1, q0, p2, p2, false), high = slid<T>(high, q1, q0, p2, p2, true);
  put<T>(edge - stride, mask, 3, p0, low, high);
  low = slid<T>(low, q2, q1, p2, p1, false), high = slid<T>(high, q2, q1, p2, p1, true);
  put<T>(edge, mask, 3, q0, low, high);
  low = slid<T>(low, q2, q2, p1, p0, false), high = slid<T>(high, q2, q2, p1, p0, true);
  put<T>(edge + stride, mask, 3, q1, low, high);
}

export function smooth14<T>(edge: usize, stride: usize, mask: v128): void {
  let from = edge - 7 * stride, at = from;
  const p6 = v128.load(from), p5 = v128.load(from += stride), p4 = v128.load(from += stride);
  const p3 = v128.load(from += stride), p2 = v128.load(from += stride), p1 = v128.load(from += stride);
  const p0 = v128.load(from += stride), q0 = v128.load(from += stride);
  const nearLow = i16x8.add(i16x8.add(both<T>(p3, p2, false), both<T>(p1, p0, false)), lowHalf<T>(q0));
  const nearHigh = i16x8.add(i16x8.add(both<T>(p3, p2, true), both<T>(p1, p0, true)), highHalf<T>(q0));
  let low = firstSum(lowHalf<T>(p6), 3, both<T>(p5, p4, false), nearLow);
  let high = firstSum(highHalf<T>(p6), 3, both<T>(p5, p4, true), nearHigh);
  put<T>(at += stride, mask, 4, p5, low, high);
  const q1 = v128.load(from += stride);
  low = slid<T>(low, q1, p3, p6, p6, false), high = slid<T>(high, q1, p3, p6, p6, true);
  put<T>(at += stride, mask, 4, p4, low, high);
  const q2 = v128.load(from += stride);
  low = slid<T>(low, q2, p2, p6, p5, false), high = slid<T>(high, q2, p2, p6, p5, true);
  put<T>(at += stride, mask, 4, p3, low, high);
  const q3 = v128.load(from += stride);
  low = slid<T>(low, q3, p1, p6, p4, false), high = slid<T>(high, q3, p1, p6, p4, true);
  put<T>(at += stride, mask, 4, p2, low, high);
  const q4 = v128.load(from += stride);
  low = slid<T>(low, q4, p0, p6, p3, false), high = slid<T>(high, q4, p0, p6, p3, true);
  put<T>(at += stride, mask, 4, p1, low, high);
  const q5 = v128.load(from += stride);
  low = slid<T>(low, q5, q0, p6, p2, false), high = slid<T>(high, q5, q0, p6, p2, true);
  put<T>(at += stride, mask, 4, p0, low, high);
  const q6 = v128.load(from + stride);
  low = slid<T>(low, q6, q1, p6, p1, false), high = slid<T>(high, q6, q1, p6, p1, true);
  put<T>(at += stride, mask, 4, q0, low, high);
  low = slid<T>(low, q6, q2, p5, p0, false), high = slid<T>(high, q6, q2, p5, p0, true);
  put<T>(at += stride, mask, 4, q1, low, high);
  low = slid<T>(low, q6, q3, p4, q0, false), high = slid<T>(high, q6, q3, p4, q0, true);
  put<T>(at += stride, mask, 4, q2, low, high);
  low = slid<T>(low, q6, q4, p3, q1, false), high = slid<T>(high, q6, q4, p3, q1, true);
  put<T>(at += stride, mask, 4, q3, low, high);
  low = slid<T>(low, q6, q5, p2, q2, false), high = slid<T>(high, q6, q5, p2, q2, true);
  put<T>(at += stride, mask, 4, q4, low, high);
  low = slid<T>(low, q6, q6, p1, q3, false), high = slid<T>(high, q6, q6, p1, q3, true);
  put<T>(at + stride, mask, 4, q5, low, high);
}
