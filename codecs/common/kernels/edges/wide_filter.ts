/** VP9's filters of length 8 and 16: a sliding sum, to which each output adds its own sample once more. */

import { blend, highHalf, joinHalves, lowHalf } from "./edge_lanes.ts";

/** @inline */
function slideLow<T>(sum: v128, entering: v128, leaving: v128): v128 {
  return i16x8.add(sum, i16x8.sub(lowHalf<T>(entering), lowHalf<T>(leaving)));
}

/** @inline */
function slideHigh<T>(sum: v128, entering: v128, leaving: v128): v128 {
  return i16x8.add(sum, i16x8.sub(highHalf<T>(entering), highHalf<T>(leaving)));
}

/** Stores an output in the lanes of `mask`, and `own`, the sample that is there, in the others. @inline */
function put<T>(at: usize, mask: v128, shift: i32, own: v128, low: v128, high: v128): void {
  const samples = joinHalves<T>(i16x8.add(low, lowHalf<T>(own)), i16x8.add(high, highHalf<T>(own)), shift);
  v128.store(at, blend(samples, own, mask));
}

/** @inline */
function sum4(a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.add(i16x8.add(a, b), i16x8.add(c, d));
}

/** @inline */
function sumLow<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return sum4(lowHalf<T>(a), lowHalf<T>(b), lowHalf<T>(c), lowHalf<T>(d));
}

/** @inline */
function sumHigh<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return sum4(highHalf<T>(a), highHalf<T>(b), highHalf<T>(c), highHalf<T>(d));
}

/** `count` - 1 copies of the outermost sample, where `count` is 1 << `log2`, and `count` for rounding. @inline */
function seed(outermost: v128, log2: i32): v128 {
  return i16x8.sub(i16x8.shl(i16x8.sub(outermost, i16x8.splat(-1)), log2), outermost);
}

/** @inline */
export function smooth8<T>(edge: usize, stride: usize, mask: v128): void {
  let at = edge - 4 * stride;
  const p3 = v128.load(at), p2 = v128.load(at + stride);
  const p1 = v128.load(edge - 2 * stride), p0 = v128.load(edge - stride);
  const q0 = v128.load(edge), q1 = v128.load(edge + stride);
  const q2 = v128.load(edge + 2 * stride), q3 = v128.load(edge + 3 * stride);
  let low = i16x8.add(seed(lowHalf<T>(p3), 2), sumLow<T>(p2, p1, p0, q0));
  let high = i16x8.add(seed(highHalf<T>(p3), 2), sumHigh<T>(p2, p1, p0, q0));
  put<T>(at += stride, mask, 3, p2, low, high);
  put<T>(at += stride, mask, 3, p1, low = slideLow<T>(low, q1, p3), high = slideHigh<T>(high, q1, p3));
  put<T>(at += stride, mask, 3, p0, low = slideLow<T>(low, q2, p3), high = slideHigh<T>(high, q2, p3));
  put<T>(at += stride, mask, 3, q0, low = slideLow<T>(low, q3, p3), high = slideHigh<T>(high, q3, p3));
  put<T>(at += stride, mask, 3, q1, low = slideLow<T>(low, q3, p2), high = slideHigh<T>(high, q3, p2));
  put<T>(at + stride, mask, 3, q2, slideLow<T>(low, q3, p1), slideHigh<T>(high, q3, p1));
}

/** @inline */
export function smooth16<T>(edge: usize, stride: usize, mask: v128): void {
  let from = edge - 8 * stride, at = from;
  const p7 = v128.load(from), p6 = v128.load(from += stride), p5 = v128.load(from += stride);
  const p4 = v128.load(from += stride), p3 = v128.load(from += stride), p2 = v128.load(from += stride);
  const p1 = v128.load(from += stride), p0 = v128.load(from += stride), q0 = v128.load(from += stride);
  let low = i16x8.add(seed(lowHalf<T>(p7), 3), i16x8.add(sumLow<T>(p6, p5, p4, p3), sumLow<T>(p2, p1, p0, q0)));
  let high = i16x8.add(seed(highHalf<T>(p7), 3), i16x8.add(sumHigh<T>(p6, p5, p4, p3), sumHigh<T>(p2, p1, p0, q0)));
  put<T>(at += stride, mask, 4, p6, low, high);
  const q1 = v128.load(from += stride);
  put<T>(at += stride, mask, 4, p5, low = slideLow<T>(low, q1, p7), high = slideHigh<T>(high, q1, p7));
  const q2 = v128.load(from += stride);
  put<T>(at += stride, mask, 4, p4, low = slideLow<T>(low, q2, p7), high = slideHigh<T>(high, q2, p7));
  const q3 = v128.load(from += stride);
  put<T>(at += stride, mask, 4, p3, low = slideLow<T>(low, q3, p7), high = slideHigh<T>(high, q3, p7));
  const q4 = v128.load(from += stride);
  put<T>(at += stride, mask, 4, p2, low = slideLow<T>(low, q4, p7), high = slideHigh<T>(high, q4, p7));
  const q5 = v128.load(from += stride);
  put<T>(at += stride, mask, 4, p1, low = slideLow<T>(low, q5, p7), high = slideHigh<T>(high, q5, p7));
  const q6 = v128.load(from += stride);
  put<T>(at += stride, mask, 4, p0, low = slideLow<T>(low, q6, p7), high = slideHigh<T>(high, q6, p7));
  const q7 = v128.load(from + stride);
  put<T>(at += stride, mask, 4, q0, low = slideLow<T>(low, q7, p7), high = slideHigh<T>(high, q7, p7));
  put<T>(at += stride, mask, 4, q1, low = slideLow<T>(low, q7, p6), high = slideHigh<T>(high, q7, p6));
  put<T>(at += stride, mask, 4, q2, low = slideLow<T>(low, q7, p5), high = slideHigh<T>(high, q7, p5));
  put<T>(at += stride, mask, 4, q3, low = slideLow<T>(low, q7, p4), high = slideHigh<T>(high, q7, p4));
  put<T>(at += stride, mask, 4, q4, low = slideLow<T>(low, q7, p3), high = slideHigh<T>(high, q7, p3));
  put<T>(at += stride, mask, 4, q5, low = slideLow<T>(low, q7, p2), high = slideHigh<T>(high, q7, p2));
  put<T>(at + stride, mask, 4, q6, slideLow<T>(low, q7, p1), slideHigh<T>(high, q7, p1));
}
