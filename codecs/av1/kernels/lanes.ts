/** Small operations on vectors. Samples are of type T, which is u8 or u16. */

import {
  packSamples,
  storeSamples4,
  storeSamples8,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from "../../common/kernels/lanes.ts";

/** 16 zeros, n times 255 and zeros up to 32, for n from 0 to 16; then 16 more zeros. */
const SPANS = memory.data(17 * 32 + 16, 16);

export function buildSpans(): void {
  for (let count = 1; count <= 16; count++) {
    for (let i = 0; i < count; i++) store<u8>(SPANS + 32 * count + i, 255, 16);
  }
}

/** All ones in `count` bytes from byte `first`, as far as the vector goes. Both are from 0 to 16. @inline */
export function spanMask(first: i32, count: i32): v128 {
  return v128.load(SPANS + 32 * count - first, 16);
}

/** Sets up to 16 bytes of an aligned array, which must not cross a multiple of 16. @inline */
export function fillSpan(array: usize, first: i32, count: i32, value: i32): void {
  const at = array + (first & ~15);
  v128.store(at, choose(i8x16.splat(<i8> value), v128.load(at), spanMask(first & 15, count)));
}

/** `bytes` is a multiple of 16. @inline */
export function clearBytes(at: usize, bytes: usize): void {
  for (const end = at + bytes; at < end; at += 16) v128.store(at, i32x4.splat(0));
}

/** `ones` where the mask is set. Its bytes are all ones or all zeros, so every processor agrees. @inline */
export function choose(ones: v128, zeros: v128, mask: v128): v128 {
  return i8x16.relaxed_laneselect(ones, zeros, mask);
}

/** Round2 of 32-bit lanes. @inline */
export function roundShift32(lanes: v128, shift: i32): v128 {
  return i32x4.shr_s(i32x4.add(lanes, i32x4.splat(1 << shift >> 1)), shift);
}

/** Round2(a × b, 15) of 16-bit lanes. Processors differ only if both are -32768. @inline */
export function timesQ15(a: v128, b: v128): v128 {
  return i16x8.relaxed_q15mulr_s(a, b);
}

/** @inline */
export function plusDot(sum: v128, pairs: v128, taps: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pairs, taps));
}

/** (a × the pair's first + b × its second + `rounder`) >> `shift`, saturated to 16 bits. @inline */
export function weighPairs(a: v128, b: v128, pair: v128, rounder: v128, shift: i32): v128 {
  const low = i32x4.add(i32x4.dot_i16x8_s(zipLow16(a, b), pair), rounder);
  const high = i32x4.add(i32x4.dot_i16x8_s(zipHigh16(a, b), pair), rounder);
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** @inline */
export function clamp16(lanes: v128, low: v128, high: v128): v128 {
  return i16x8.min_s(i16x8.max_s(lanes, low), high);
}

/** The sum of the 32-bit lanes of each of four vectors. @inline */
export function sumEach32(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = i32x4.add(zipLow32(a, b), zipHigh32(a, b)), second = i32x4.add(zipLow32(c, d), zipHigh32(c, d));
  return i32x4.add(zipLow64(first, second), zipHigh64(first, second));
}

/** @inline */
export function sumLanes32(lanes: v128): i32 {
  const halves = i32x4.add(lanes, zipHigh64(lanes, lanes));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** Clamps eight 16-bit lanes and stores them as samples, or only the first four. @inline */
export function putSamples<T>(to: usize, lanes: v128, maxima: v128, isNarrow: bool): void {
  if (isNarrow) storeSamples4<T>(to, packSamples<T>(lanes, maxima));
  else storeSamples8<T>(to, packSamples<T>(lanes, maxima));
}

/** @inline */
export function sampleOf<T>(at: usize): i32 {
  return <i32> load<T>(at);
}

/** Round2. @inline */
export function round2(value: i32, shift: i32): i32 {
  return (value + (1 << shift >> 1)) >> shift;
}

/** Round2Signed. @inline */
export function roundSigned(value: i64, shift: i32): i64 {
  const size = (abs(value) + (<i64> 1 << shift >> 1)) >> shift;
  return select(-size, size, value < 0);
}
