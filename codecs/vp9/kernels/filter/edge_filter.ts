/**
 * Filters a stretch of an edge whose samples lie side by side in memory (VP9 specification, section 8.8.5; AV1
 * specification, section 7.14.6). Every 4 samples of it have their own level and length. p0, p1 and so on are the
 * samples before the edge, q0, q1 and so on those after it.
 */

import { smoothAv1 } from "../../../av1/kernels/wide_filter.ts";
import { clip3 } from "../../../kernels/words.ts";
import { distance, excess, highHalf, isZero, joinHalves, larger, lowHalf, replace, spread } from "./edge_lanes.ts";
import { bitDepth } from "../geometry.ts";
import { EDGE_LENGTH, LENGTH_16, LENGTH_4, LENGTH_8 } from "../../layout/control.ts";
import { splat16 } from "../samples.ts";

// The three sets of filters that the LENGTH_ values can stand for.
/** 4, 8 and 16, all decided on four samples a side. */
export const RULES_VP9 = 0;
/** 4 decided on two samples a side, 8 and 14. The proposal uses the first two in all planes. */
export const RULES_AV1_LUMA = 1;
/** The same 4, and 6. */
export const RULES_AV1_CHROMA = 2;

/** By sharpness and edge byte, four bytes: limit, blimit, thresh and the length. */
const THRESHOLDS = memory.data(8 * 256 * 4, 16);
const LIMIT = 0;
const BLIMIT = 1;
const THRESH = 2;
const LENGTH = 3;
/** For 8-bit and then 16-bit lanes, the swizzles that spread each of those four over the lanes. */
const SPREADS = memory.data(2 * 4 * 16, 16);
/** Vectors of each byte value that the filters need. Loading one is cheaper than building it. */
const CONSTANTS = memory.data(256 * 16, 16);

/** Section 8.8.4. */
export function buildThresholds(): void {
  for (let index = 0; index < 8 * 256; index++) {
    const sharpness = index >> 8, level = index & ((1 << EDGE_LENGTH) - 1);
    const limit = clip3(
      1,
      sharpness > 0 ? 9 - sharpness : 63,
      level >> (<i32> (sharpness > 0) + <i32> (sharpness > 4)),
    );
    store<u8>(THRESHOLDS + 4 * index, limit, LIMIT);
    store<u8>(THRESHOLDS + 4 * index, 2 * (level + 2) + limit, BLIMIT);
    store<u8>(THRESHOLDS + 4 * index, level >> 4, THRESH);
    store<u8>(THRESHOLDS + 4 * index, (index & 255) >> EDGE_LENGTH, LENGTH);
  }
  for (let byte = 0; byte < 64; byte++) {
    const field = byte >> 4, lane = byte & 15;
    store<u8>(SPREADS + byte, (lane & ~3) + field);
    store<u8>(SPREADS + 64 + byte, lane & 1 ? 0x80 : 4 * (lane >> 3) + field);
  }
  for (let byte = 0; byte < 256; byte++) v128.store(CONSTANTS + 16 * byte, i8x16.splat(<i8> byte));
}

/** The table that `thresholdsOf` reads. @inline */
export function thresholdTable(sharpness: i32): usize {
  return THRESHOLDS + (<usize> sharpness << 10);
}

/** Looks up four edge bytes, of which 16-bit lanes use the first two. @inline */
export function thresholdsOf<T>(table: usize, bytes: u32): v128 {
  let words = v128.load32_zero(table + ((bytes & 255) << 2));
  words = v128.load32_lane(table + ((bytes >> 8 & 255) << 2), words, 1);
  if (sizeof<T>() == 2) return words;
  words = v128.load32_lane(table + ((bytes >> 16 & 255) << 2), words, 2);
  return v128.load32_lane(table + ((bytes >> 24) << 2), words, 3);
}

/** @inline */
function bytesOf(value: i32): v128 {
  return v128.load(CONSTANTS + 16 * value);
}

/** @inline */
function field<T>(thresholds: v128, index: i32): v128 {
  return i8x16.relaxed_swizzle(thresholds, v128.load(SPREADS + 64 * alignof<T>() + 16 * index));
}

/** @inline */
function atDepth<T>(lanes: v128): v128 {
  return sizeof<T>() == 1 ? lanes : i16x8.shl(lanes, bitDepth - 8);
}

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

/** Signed bytes divided by 8, rounding down. @inline */
function eighth(bytes: v128): v128 {
  return i8x16.sub(v128.and(i16x8.shr_u(v128.xor(bytes, bytesOf(0x80)), 3), bytesOf(0x1f)), bytesOf(0x10));
}

/** @inline */
function narrowBytes(
  edge: usize,
  stride: usize,
  p1: v128,
  p0: v128,
  q0: v128,
  q1: v128,
  mask: v128,
  isCalm: v128,
): void {
  const sign = bytesOf(0x80);
  const ps1 = v128.xor(p1, sign), ps0 = v128.xor(p0, sign), qs0 = v128.xor(q0, sign), qs1 = v128.xor(q1, sign);
  const step = i8x16.sub_sat_s(qs0, ps0), outer = v128.andnot(i8x16.sub_sat_s(ps1, qs1), isCalm);
  const base = v128.and(i8x16.add_sat_s(i8x16.add_sat_s(i8x16.add_sat_s(outer, step), step), step), mask);
  const down = eighth(i8x16.add_sat_s(base, bytesOf(4))), up = eighth(i8x16.add_sat_s(base, bytesOf(3)));
  const half = v128.and(v128.xor(i8x16.avgr_u(v128.xor(down, sign), sign), sign), isCalm);
  v128.store(edge - 2 * stride, v128.xor(i8x16.add_sat_s(ps1, half), sign));
  v128.store(edge - stride, v128.xor(i8x16.add_sat_s(ps0, up), sign));
  v128.store(edge, v128.xor(i8x16.sub_sat_s(qs0, down), sign));
  v128.store(edge + stride, v128.xor(i8x16.sub_sat_s(qs1, half), sign));
}

/** @inline */
function clamp(lanes: v128, low: v128, high: v128): v128 {
  return i16x8.min_s(i16x8.max_s(lanes, low), high);
}

/** @inline */
function narrowWords(
  edge: usize,
  stride: usize,
  p1: v128,
  p0: v128,
  q0: v128,
  q1: v128,
  mask: v128,
  isCalm: v128,
): void {
  const high = splat16((1 << (bitDepth - 1)) - 1), low = v128.not(high);
  const zero = i16x8.splat(0), maxima = i16x8.sub(high, low);
  const step = i16x8.sub(q0, p0), outer = v128.andnot(clamp(i16x8.sub(p1, q1), low, high), isCalm);
  const base = v128.and(clamp(i16x8.add(i16x8.add(outer, step), i16x8.add(step, step)), low, high), mask);
  const down = i16x8.shr_s(i16x8.min_s(i16x8.add(base, i16x8.splat(4)), high), 3);
  const up = i16x8.shr_s(i16x8.min_s(i16x8.add(base, i16x8.splat(3)), high), 3);
  const half = v128.and(i16x8.sub(down, i16x8.shr_s(down, 1)), isCalm);
  v128.store(edge - 2 * stride, clamp(i16x8.add(p1, half), zero, maxima));
  v128.store(edge - stride, clamp(i16x8.add(p0, up), zero, maxima));
  v128.store(edge, clamp(i16x8.sub(q0, down), zero, maxima));
  v128.store(edge + stride, clamp(i16x8.sub(q1, half), zero, maxima));
}

// VP9's wide filters are a sliding sum, to which each output adds its own sample once more.

/** @inline */
function slideLow<T>(sum: v128, entering: v128, leaving: v128): v128 {
  return i16x8.add(sum, i16x8.sub(lowHalf<T>(entering), lowHalf<T>(leaving)));
}

/** @inline */
function slideHigh<T>(sum: v128, entering: v128, leaving: v128): v128 {
  return i16x8.add(sum, i16x8.sub(highHalf<T>(entering), highHalf<T>(leaving)));
}

/** @inline */
function put<T>(at: usize, mask: v128, shift: i32, own: v128, low: v128, high: v128): void {
  const samples = joinHalves<T>(i16x8.add(low, lowHalf<T>(own)), i16x8.add(high, highHalf<T>(own)), shift);
  replace(at, samples, mask);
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
function smooth8<T>(edge: usize, stride: usize, mask: v128): void {
  let at = edge - 4 * stride;
  const p3 = v128.load(at),
    p2 = v128.load(at + stride),
    p1 = v128.load(edge - 2 * stride),
    p0 = v128.load(edge - stride);
  const q0 = v128.load(edge),
    q1 = v128.load(edge + stride),
    q2 = v128.load(edge + 2 * stride),
    q3 = v128.load(edge + 3 * stride);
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
function smooth16<T>(edge: usize, stride: usize, mask: v128): void {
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
  if (v128.any_true(isNarrow)) {
    const isCalm = isZero<T>(excess<T>(inner, atDepth<T>(field<T>(thresholds, THRESH))));
    if (sizeof<T>() == 1) narrowBytes(edge, stride, p1, p0, q0, q1, isNarrow, isCalm);
    else narrowWords(edge, stride, p1, p0, q0, q1, isNarrow, isCalm);
  }
  let isWide = v128.and(isFlat, isAtLeast<T>(lengths, LENGTH_16));
  if (rules != RULES_AV1_CHROMA && v128.any_true(isWide)) {
    let far = larger<T>(spreadAt<T>(edge, stride, 4, p0, q0), spreadAt<T>(edge, stride, 5, p0, q0));
    far = larger<T>(far, spreadAt<T>(edge, stride, 6, p0, q0));
    if (rules == RULES_VP9) far = larger<T>(far, spreadAt<T>(edge, stride, 7, p0, q0));
    isWide = v128.and(isWide, isZero<T>(excess<T>(far, one)));
    isFlat = v128.xor(isFlat, isWide);
    if (v128.any_true(isWide)) {
      if (rules == RULES_VP9) smooth16<T>(edge, stride, isWide);
      else smoothAv1<T>(edge, stride, isWide, 6, 4);
    }
  }
  if (!v128.any_true(isFlat)) return;
  if (rules == RULES_AV1_CHROMA) smoothAv1<T>(edge, stride, isFlat, 2, 3);
  else smooth8<T>(edge, stride, isFlat);
}
