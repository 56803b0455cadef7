/** Weighted sample prediction (8.4.2.3), in place, at least eight samples wide. Samples are of type T. */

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
import { loadBytes, signBits, storeBytes } from "../vectors.ts";

/** Bytes in a row of the second prediction. */
export const SECOND_STRIDE: usize = 32;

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

/** @inline */
function blendAs(to: usize, stride: usize, second: usize, rows: i32, weights: v128, isWide: bool): void {
  const one64th = i16x8.splat(512);
  do {
    const a = v128.xor(loadBytes(to, isWide), signBits()), b = v128.xor(loadBytes(second, isWide), signBits());
    const low = i16x8.relaxed_q15mulr_s(dotBytes(zipLow8(a, b), weights), one64th);
    const high = isWide ? i16x8.relaxed_q15mulr_s(dotBytes(zipHigh8(a, b), weights), one64th) : low;
    storeBytes(to, v128.xor(i8x16.narrow_i16x8_s(low, high), signBits()), isWide);
    to += stride;
    second += SECOND_STRIDE;
  } while (--rows);
}

/** For 8-bit samples: `weight` 64ths of the second prediction, from 0 to 64, and the rest of the first. */
export function blendBlocks(to: usize, stride: usize, second: usize, width: i32, rows: i32, weight: i32): void {
  const weights = i16x8.splat(<i16> ((64 - weight) | weight << 8));
  if (width > 8) blendAs(to, stride, second, rows, weights, true);
  else blendAs(to, stride, second, rows, weights, false);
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
