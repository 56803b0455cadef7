/**
 * What becomes of interpolated values (8.5.3.3.4). They have 14 bits, less BIAS so that they fit 16-bit lanes, and
 * come in strips eight samples wide. A narrower block gets a whole strip too: what lies to its right is written later.
 */

import { maximaFor, packSamples, splat16, storeSamples8, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";

export const BIAS = 8192;
export const PRECISION = 14;

// These types select at compile time what `emit` does.
/** Keeps the values, one strip after the other. */
export type Keep = u8;
/** Writes samples. */
export type Round = u16;
/** Writes the average with kept values. */
export type Average = u32;

/** Flipping the top bit makes an 8-bit sample signed, and after a filter that comes to subtracting BIAS. */
const SIGN_BITS: usize = memory.data<u64>([0x8080808080808080, 0x8080808080808080], 16);

/** @inline */
export function signBits(): v128 {
  return v128.load(SIGN_BITS);
}

const POWERS_OF_TWO: usize = memory.data<u16>([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192], 2);

/** In each 16-bit lane. It is loaded because V8 would rebuild a constant at each use. @inline */
export function powerOfTwo(exponent: i32): v128 {
  return v128.load16_splat(POWERS_OF_TWO + 2 * exponent);
}

// The three vectors that `emit` needs, which are made outside its loop.

/** In 15 fractional bits: scales values, or sums of two, to samples with rounding. BIAS becomes half their range. @inline */
export function scaleFor<Output>(depth: i32): v128 {
  return powerOfTwo(15 - PRECISION + depth - <i32> (sizeof<Output>() == sizeof<Average>()));
}

/** Adding this takes the largest sample to where a lane saturates. 8-bit samples are clipped by packing. @inline */
export function raiseFor<T>(depth: i32): v128 {
  return sizeof<T>() == 1 ? signBits() : splat16(0x8000 - (1 << (depth - 1)));
}

/** Subtracting this then takes the smallest to 0. @inline */
export function lowerFor(depth: i32): v128 {
  return splat16(0x8000 - (1 << depth));
}

/** Disposes of two rows of a strip. A sum that saturates is out of the samples' range anyway. @inline */
// deno-fmt-ignore
export function emit<T, Output>(
  first: v128, second: v128, to: usize, stride: usize, kept: usize, scale: v128, raise: v128, lower: v128,
): void {
  if (sizeof<Output>() == sizeof<Keep>()) {
    v128.store(kept, second, 16);
    v128.store(kept, first);
  } else {
    const averages = sizeof<Output>() == sizeof<Average>();
    const a = i16x8.relaxed_q15mulr_s(averages ? i16x8.add_sat_s(first, v128.load(kept)) : first, scale);
    const b = i16x8.relaxed_q15mulr_s(averages ? i16x8.add_sat_s(second, v128.load(kept, 16)) : second, scale);
    if (sizeof<T>() == 1) {
      const samples = v128.xor(i8x16.narrow_i16x8_s(a, b), raise);
      v128.store64_lane(to, samples, 0);
      v128.store64_lane(to + stride, samples, 1);
    } else {
      v128.store(to, i16x8.sub_sat_u(i16x8.add_sat_s(a, raise), lower));
      v128.store(to + stride, i16x8.sub_sat_u(i16x8.add_sat_s(b, raise), lower));
    }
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
