/** Where the two predictions of a compound block are kept, as 16-bit values, until they are blended. */

import { bitDepth } from "../geometry.ts";
import { scratch, SCRATCH_PREDICTIONS } from "../scratch.ts";

export const PREDICTION_BYTES = 2 * 128 * 128 + 64;

/** @inline */
export function predictionAt(list: i32): usize {
  return scratch + SCRATCH_PREDICTIONS + list * PREDICTION_BYTES;
}

/** @inline */
export function predictionStride(width: i32): usize {
  return max(16, 2 * width);
}

/** @inline */
export function extraBits<T>(): i32 {
  return sizeof<T>() == 1 ? 4 : min(4, 14 - bitDepth);
}

/** Keeps the overshoot of deep samples within 16 bits. @inline */
export function blendBias<T>(): i32 {
  return sizeof<T>() == 1 ? 0 : 8192;
}
