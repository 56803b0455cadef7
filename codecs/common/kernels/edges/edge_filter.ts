/**
 * Filters a stretch of an edge whose samples lie side by side in memory (VP9 specification, section 8.8.5; AV1
 * specification, section 7.14.6). Every 4 samples of it have their own level and length. p0, p1 and so on are the
 * samples before the edge, q0, q1 and so on those after it.
 */

import { LENGTH_16, LENGTH_4, LENGTH_8 } from "./map_layout.ts";
import { bitDepth } from "./settings.ts";
import { splat16 } from "../lanes.ts";
import { smooth14, smooth6 } from "./av1_wide_filter.ts";
import { distance, excess, isZero, larger, spread } from "./edge_lanes.ts";
import { narrowBytes, narrowWords } from "./narrow_filter.ts";
import { atDepth, BLIMIT, bytesOf, field, LENGTH, LIMIT, THRESH } from "./thresholds.ts";
import { smooth16, smooth8 } from "./wide_filter.ts";

// The sets of filters that the LENGTH_ values can stand for.
/** 4, 8 and 16, all decided on four samples a side. */
export const RULES_VP9 = 0;
/** 4 decided on two samples a side, 8 and 14. The proposal uses the first two in all planes. */
export const RULES_AV1_LUMA = 1;
/** The same 4, and 6. */
export const RULES_AV1_CHROMA = 2;
/** VP9's, with 4 decided on two samples a side. */
export const RULES_VP9_SHORT_MASK = 3;

/** @inline */
function isAtLeast<T>(lengths: v128, length: i32): v128 {
  return sizeof<T>() == 1 ? i8x16.gt_s(lengths, bytesOf(length - 1)) : i16x8.gt_s(lengths, splat16(length - 1));
}

/** 2 |p0 - q0| + |p1 - q1| / 2. No blimit is as high as the 255 at which it saturates. @inline */
function stepSize<T>(p1: v128, p0: v128, q0: v128, q1: v128): v128 {
  const near = distance<T>(p0, q0), far = distance<T>(p1, q1);
  if (sizeof<T>() == 2) return i16x8.add(i16x8.add(near, near), i16x8.shr_u(far, 1));
  return i8x16.add_sat_u(i8x16.add_sat_u(near, near), v128.and(i16x8.shr_u(far, 1), bytesOf(0x7f)));
}

/** How far the two samples `index` from the edge are from p0 and q0. @inline */
function spreadAt<T>(edge: usize, stride: usize, index: i32, p0: v128, q0: v128): v128 {
  return spread<T>(v128.load(edge - stride * (index + 1)), p0, v128.load(edge + stride * index), q0);
}

/**
 * Each lane gets one of three filters, which run one after another on their own lanes.
 *
 * @param edge The address of q0.
 * @param thresholds From `thresholdsOf`.
 * @inline
 */
export function filterEdge<T>(edge: usize, stride: usize, thresholds: v128, rules: i32): void {
  const p2 = v128.load(edge - 3 * stride), p1 = v128.load(edge - 2 * stride), p0 = v128.load(edge - stride);
  const q0 = v128.load(edge), q1 = v128.load(edge + stride), q2 = v128.load(edge + 2 * stride);
  const lengths = field<T>(thresholds, LENGTH), isLong = isAtLeast<T>(lengths, LENGTH_8);
  const inner = spread<T>(p1, p0, q1, q0);
  let roughness = spread<T>(p2, p1, q2, q1), unevenness = larger<T>(inner, spread<T>(p2, p0, q2, q0));
  if (rules != RULES_AV1_CHROMA) {
    const p3 = v128.load(edge - 4 * stride), q3 = v128.load(edge + 3 * stride);
    roughness = larger<T>(roughness, spread<T>(p3, p2, q3, q2));
    unevenness = larger<T>(unevenness, spread<T>(p3, p0, q3, q0));
  }
  if (rules != RULES_VP9) roughness = v128.and(roughness, isLong);
  const overLimit = excess<T>(larger<T>(inner, roughness), atDepth<T>(field<T>(thresholds, LIMIT)));
  const overBlimit = excess<T>(stepSize<T>(p1, p0, q0, q1), atDepth<T>(field<T>(thresholds, BLIMIT)));
  const mask = v128.and(isZero<T>(v128.or(overLimit, overBlimit)), isAtLeast<T>(lengths, LENGTH_4));
  const one = sizeof<T>() == 1 ? bytesOf(1) : splat16(1 << (bitDepth - 8));
  let isFlat = v128.and(v128.and(mask, isLong), isZero<T>(excess<T>(unevenness, one)));

  const isNarrow = v128.xor(mask, isFlat);
  // In VP9, guessing wrong that no lane needs the narrow filter costs more than the filter.
  if (rules == RULES_VP9 || v128.any_true(isNarrow)) {
    const isCalm = isZero<T>(excess<T>(inner, atDepth<T>(field<T>(thresholds, THRESH))));
    if (sizeof<T>() == 1) narrowBytes(edge, stride, p1, p0, q0, q1, isNarrow, isCalm);
    else narrowWords(edge, stride, p1, p0, q0, q1, isNarrow, isCalm);
  }
  let isWide = v128.and(isFlat, isAtLeast<T>(lengths, LENGTH_16));
  if (rules != RULES_AV1_CHROMA && v128.any_true(isWide)) {
    let far = larger<T>(spreadAt<T>(edge, stride, 4, p0, q0), spreadAt<T>(edge, stride, 5, p0, q0));
    far = larger<T>(far, spreadAt<T>(edge, stride, 6, p0, q0));
    if (rules != RULES_AV1_LUMA) far = larger<T>(far, spreadAt<T>(edge, stride, 7, p0, q0));
    isWide = v128.and(isWide, isZero<T>(excess<T>(far, one)));
    isFlat = v128.xor(isFlat, isWide);
    if (v128.any_true(isWide)) {
      if (rules != RULES_AV1_LUMA) smooth16<T>(edge, stride, isWide);
      else smooth14<T>(edge, stride, isWide);
    }
  }
  if (!v128.any_true(isFlat)) return;
  if (rules == RULES_AV1_CHROMA) smooth6<T>(edge, stride, isFlat);
  else smooth8<T>(edge, stride, isFlat);
}
