/** Where a prediction goes, and how the two of a compound block are kept, as 16-bit values, until they are blended. */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { maximaFor } from "../../../common/kernels/lanes.ts";
import { bitDepth, held16 } from "../geometry.ts";
import { putSamples, timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_PREDICTIONS } from "../scratch.ts";

export const TO_SAMPLES = 0;
export const TO_BLEND = 1;
/** The second prediction, averaged with the first into samples. */
export const TO_MEAN = 2;

export const PREDICTION_BYTES = 2 * 128 * 128 + 64;

/** @inline */
export function predictionAt(list: i32): usize {
  return scratch + SCRATCH_PREDICTIONS + list * PREDICTION_BYTES;
}

/** @inline */
export function predictionStride(width: i32): usize {
  return max(16, 2 * width);
}

/** The bits that kept values, and those between the two passes of a filter, have beyond a sample's. @inline */
export function extraBits<T>(): i32 {
  return sizeof<T>() == 1 ? 4 : min(4, 14 - bitDepth);
}

/**
 * Is taken off kept values. That keeps the overshoot of deep samples within 16 bits, and 8-bit samples are filtered
 * as signed bytes anyway.
 * @inline
 */
export function blendBias<T>(): i32 {
  return sizeof<T>() == 1 ? 2048 : 8192;
}

/** The mean of two kept values, for `putRows`. A sum that saturates is out of the samples' range anyway. @inline */
export function meanOf<T>(a: v128, b: v128, factor: v128, twiceBias: v128): v128 {
  const sum = i16x8.add_sat_s(a, b);
  return timesQ15(sizeof<T>() == 1 ? sum : i16x8.add_sat_s(sum, twiceBias), factor);
}

/** For `meanOf`. @inline */
export function meanFactor<T>(): v128 {
  return held16(16384 >> extraBits<T>());
}

/**
 * Clamps and stores eight samples in each of two rows. At 8 bits they come less 128, and `limits` is 0x80 in each byte.
 * @inline
 */
export function putRows<T>(to: usize, stride: usize, upper: v128, lower: v128, limits: v128): void {
  if (sizeof<T>() == 1) {
    const samples = v128.xor(i8x16.narrow_i16x8_s(upper, lower), limits);
    v128.store64_lane(to, samples, 0);
    v128.store64_lane(to + stride, samples, 1);
  } else {
    putSamples<T>(to, upper, limits, false);
    putSamples<T>(to + stride, lower, limits, false);
  }
}

/** For `putRows`. @inline */
export function sampleLimits<T>(): v128 {
  return sizeof<T>() == 1 ? bytesOf(0x80) : maximaFor(bitDepth);
}
