/** Where a prediction goes, and how the two of a compound block are kept, as 16-bit values, until they are blended. */

import { bitDepth, held16 } from "../geometry.ts";
import { timesQ15 } from "../lanes.ts";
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

/** Is taken off kept values, so that the overshoot of deep samples stays within 16 bits. @inline */
export function blendBias<T>(): i32 {
  return sizeof<T>() == 1 ? 0 : 8192;
}

/** The mean of two kept values as a sample. A sum that saturates is out of the samples' range anyway. @inline */
export function meanOf<T>(a: v128, b: v128, factor: v128, bias: v128): v128 {
  const sum = i16x8.add_sat_s(a, b);
  return timesQ15(sizeof<T>() == 1 ? sum : i16x8.add_sat_s(sum, i16x8.add(bias, bias)), factor);
}

/** For `meanOf`. @inline */
export function meanFactor<T>(): v128 {
  return held16(16384 >> extraBits<T>());
}
