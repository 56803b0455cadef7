/**
 * What becomes of interpolated values (8.5.3.3.4). They have 14 bits, less BIAS so that they fit 16-bit lanes, and
 * come in strips eight samples wide. A narrower block gets a whole strip too: what lies to its right is written later.
 */

import { maximaFor, packSamples, storeSamples8, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";

export const BIAS = 8192;
export const PRECISION = 14;

// These types select at compile time what `emit` does.
/** Keeps the values, one strip after the other. */
export type Keep = u8;
/** Writes samples. */
export type Round = u16;
/** Writes the average with kept values. */
export type Average = u32;

/** @inline */
function outputShift<T, Output>(depth: i32): i32 {
  return PRECISION - (sizeof<T>() == 1 ? 8 : depth) + <i32> (sizeof<Output>() == sizeof<Average>());
}

/** What `emit` adds before it shifts. @inline */
export function roundingFor<T, Output>(depth: i32): v128 {
  const bias = sizeof<Output>() == sizeof<Average>() ? 2 * BIAS : BIAS;
  return i16x8.splat(<i16> (bias + (1 << (outputShift<T, Output>(depth) - 1))));
}

/** Disposes of one row of a strip. A sum that saturates is out of the samples' range anyway. @inline */
export function emit<T, Output>(values: v128, to: usize, kept: usize, rounding: v128, maxima: v128, depth: i32): void {
  if (sizeof<Output>() == sizeof<Keep>()) {
    v128.store(kept, values);
  } else {
    const sums = sizeof<Output>() == sizeof<Average>() ? i16x8.add_sat_s(values, v128.load(kept)) : values;
    storeSamples8<T>(
      to,
      packSamples<T>(i16x8.shr_s(i16x8.add_sat_s(sums, rounding), outputShift<T, Output>(depth)), maxima),
    );
  }
}

/**
 * Explicit weighting (8.5.3.3.4.3) of two kept blocks: (a * weightA + b * weightB + addend) >> shift. With one
 * prediction, the second weight is 0.
 */
export function weigh<T>(
  to: usize,
  stride: usize,
  width: i32,
  height: i32,
  a: usize,
  b: usize,
  weightA: i32,
  weightB: i32,
  addend: i32,
  shift: i32,
  depth: i32,
): void {
  const weights = i32x4.splat((weightA & 0xffff) | weightB << 16);
  const addends = i32x4.splat(addend + BIAS * (weightA + weightB));
  const maxima = maximaFor(depth);
  for (let x = 0; x < width; x += 8) {
    for (let y = 0, at = to + x * sizeof<T>(); y < height; y++, at += stride, a += 16, b += 16) {
      const first = v128.load(a), second = v128.load(b);
      const low = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(zipLow16(first, second), weights), addends), shift);
      const high = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(zipHigh16(first, second), weights), addends), shift);
      storeSamples8<T>(at, packSamples<T>(i16x8.narrow_i32x4_s(low, high), maxima));
    }
  }
}
