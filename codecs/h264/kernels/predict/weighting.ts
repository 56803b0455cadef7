/** Weighted sample prediction (8.4.2.3), at least eight samples wide. Samples are of type T. */

import {
  dotBytes,
  factorPair,
  loadSamples8,
  maximaFor,
  packSamples,
  storeSamples8,
  zipHigh16,
  zipHigh8,
  zipLow16,
  zipLow8,
} from "../../../common/kernels/lanes.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  REFERENCE_DISTANCE,
  REFERENCE_LONG_TERM,
  REFERENCE_PICTURE,
  SLICE_WEIGHTING,
  WEIGHTING_IMPLICIT,
} from "../../layout/slices.ts";
import { distanceScale } from "../distance.ts";
import { one64th, signBits } from "../vectors.ts";

/** Bytes in a row of the second prediction. */
export const SECOND_STRIDE: usize = 32;
export const EQUAL_WEIGHT = 32;

/** The weight in 64ths of the second of two entries of `references`, unless weights are explicit (8.4.2.3.1). */
export function implicitWeight(slice: usize, first: usize, second: usize): i32 {
  if (word(slice, SLICE_WEIGHTING) != WEIGHTING_IMPLICIT) return EQUAL_WEIGHT;
  const isLongTerm = (word(first, REFERENCE_PICTURE) | word(second, REFERENCE_PICTURE)) & REFERENCE_LONG_TERM;
  if (isLongTerm || word(first, REFERENCE_DISTANCE) == word(second, REFERENCE_DISTANCE)) return EQUAL_WEIGHT;
  const weight = distanceScale(first, second) >> 2;
  return weight < -64 || weight > 128 ? EQUAL_WEIGHT : weight;
}

/** The default for two predictions. */
export function averageBlocks<T>(to: usize, stride: usize, second: usize, width: i32, rows: i32): void {
  const bytes = max(width, 8) * <i32> sizeof<T>();
  do {
    if (bytes == 8) v128.store64_lane(to, i8x16.avgr_u(v128.load64_zero(to), v128.load64_zero(second)), 0);
    else v128.store(to, v128.avgr<T>(v128.load(to), v128.load(second)));
    if (sizeof<T>() == 2 && bytes == 32) v128.store(to, v128.avgr<T>(v128.load(to, 16), v128.load(second, 16)), 16);
    to += stride;
    second += SECOND_STRIDE;
  } while (--rows);
}

/** The taps that take `weight` 64ths of a second sample, from 0 to 64, and the rest of a first. @inline */
export function blendTaps(weight: i32): v128 {
  return i16x8.splat(<i16> (64 + 255 * weight));
}

/** @inline */
export function blendBytes(first: v128, second: v128, taps: v128): v128 {
  const signs = signBits(), factor = one64th(), a = v128.xor(first, signs), b = v128.xor(second, signs);
  const low = i16x8.relaxed_q15mulr_s(dotBytes(zipLow8(a, b), taps), factor);
  return v128.xor(i8x16.narrow_i16x8_s(low, i16x8.relaxed_q15mulr_s(dotBytes(zipHigh8(a, b), taps), factor)), signs);
}

/** Sixteen columns of 8-bit samples, with a weight from 0 to 64. `first` has the stride of `to`. */
export function blendBlocks(
  to: usize,
  first: usize,
  stride: usize,
  second: usize,
  secondStride: usize,
  rows: i32,
  weight: i32,
): void {
  const taps = blendTaps(weight);
  do {
    const a = v128.load(first), b = v128.load(second);
    v128.store(to, weight == EQUAL_WEIGHT ? i8x16.avgr_u(a, b) : blendBytes(a, b, taps));
    to += stride;
    first += stride;
    second += secondStride;
  } while (--rows);
}

/** (first * weight0 + second * weight1 + addend) >> shift, clipped. Every kind of weighting comes down to this. */
export function weighBlocks<T>(
  to: usize,
  stride: usize,
  second: usize,
  width: i32,
  rows: i32,
  weight0: i32,
  weight1: i32,
  addend: i32,
  shift: i32,
  depth: i32,
): void {
  const weights = factorPair(weight0, weight1), addends = i32x4.splat(addend), maxima = maximaFor(depth);
  do {
    for (let x: usize = 0; x < <usize> width * sizeof<T>(); x += 8 * sizeof<T>()) {
      const a = loadSamples8<T>(to + x), b = loadSamples8<T>(second + x);
      const low = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(zipLow16(a, b), weights), addends), shift);
      const high = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(zipHigh16(a, b), weights), addends), shift);
      storeSamples8<T>(to + x, packSamples<T>(i16x8.narrow_i32x4_s(low, high), maxima));
    }
    to += stride;
    second += SECOND_STRIDE;
  } while (--rows);
}

/** One 8-bit prediction with an explicit weight, which stays within 16-bit lanes. */
export function scaleBlock(
  to: usize,
  stride: usize,
  width: i32,
  rows: i32,
  weight: i32,
  offset: i32,
  shift: i32,
): void {
  const weights = i16x8.splat(<i16> weight), offsets = i16x8.splat(<i16> offset);
  const rounding = 1 << shift >> 1, half = i16x8.splat(<i16> rounding);
  do {
    for (let x = 0; x < width; x += 8) {
      const scaled = i16x8.shr_s(i16x8.add(i16x8.mul(v128.load8x8_u(to + x), weights), half), shift);
      const samples = i16x8.add_sat_s(scaled, offsets);
      v128.store64_lane(to + x, i8x16.narrow_i16x8_u(samples, samples), 0);
    }
    to += stride;
  } while (--rows);
}
