/**
 * The arithmetic of the inverse transforms, on many rows or columns at once. For 8-bit samples (T is u8) a vector
 * has eight 16-bit lanes, which the standard promises are enough; for deeper ones it has four of 32 bits.
 * Angles are in 64ths of a half turn.
 */

import { inTurn, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { pair } from "../geometry.ts";

/** Bytes from one input vector of a one-dimensional transform to the next. Outputs lie 16 apart. */
export const INPUT_STRIDE: usize = 128;
const PRECISION = 14;
const ANGLES = 128;

/** cos64 of angles 0 to 32. */
// deno-fmt-ignore
export const COSINES: usize = memory.data<i16>([
  16384, 16364, 16305, 16207, 16069, 15893, 15679, 15426, 15137, 14811, 14449, 14053, 13623, 13160, 12665, 12140,
  11585, 11003, 10394, 9760, 9102, 8423, 7723, 7005, 6270, 5520, 4756, 3981, 3196, 2404, 1606, 804, 0,
]);
/** For each angle, a vector of (cosine, sine) pairs, and one of the doubled cosine. */
const PAIRS = memory.data(16 * ANGLES, 16);
const DOUBLED = memory.data(16 * ANGLES, 16);
const FRACTION_MASK = memory.data<i32>([0x3fff3fff, 0x3fff3fff, 0x3fff3fff, 0x3fff3fff], 16);
const ROUNDING = memory.data<i32>([8192, 8192, 8192, 8192], 16);

export function cosine(angle: i32): i32 {
  const folded = abs(((angle + 64) & (ANGLES - 1)) - 64);
  return folded <= 32 ? <i32> load<i16>(COSINES + 2 * folded) : -<i32> load<i16>(COSINES + 2 * (64 - folded));
}

export function buildAngleTables(): void {
  for (let angle = 0; angle < ANGLES; angle++) {
    v128.store(PAIRS + 16 * angle, i32x4.splat(pair(cosine(angle), cosine(angle - 32))));
    v128.store(DOUBLED + 16 * angle, i16x8.splat(<i16> (2 * cosine(angle))));
  }
}

/** @inline */
export function weightsOf(angle: i32): v128 {
  return v128.load(PAIRS + 16 * (angle & (ANGLES - 1)));
}

/** @inline */
export function plus<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 1 ? i16x8.add(a, b) : i32x4.add(a, b);
}

/** @inline */
export function minus<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 1 ? i16x8.sub(a, b) : i32x4.sub(a, b);
}

// A weighted sum of two vectors is held in two parts. With 16-bit lanes those are the low and the high four lanes.
// With 32-bit lanes, whose products would overflow, they come from the low 14 bits of the values and from the rest.

/** @inline */
function lowHalves(a: v128, b: v128): v128 {
  return inTurn(a, i32x4.shl(b, 16));
}

/** @inline */
export function firstPart<T>(a: v128, b: v128, weights: v128): v128 {
  if (sizeof<T>() == 1) return i32x4.dot_i16x8_s(zipLow16(a, b), weights);
  return i32x4.dot_i16x8_s(v128.and(lowHalves(a, b), v128.load(FRACTION_MASK)), weights);
}

/** @inline */
export function secondPart<T>(a: v128, b: v128, weights: v128): v128 {
  if (sizeof<T>() == 1) return i32x4.dot_i16x8_s(zipHigh16(a, b), weights);
  return i32x4.dot_i16x8_s(lowHalves(i32x4.shr_s(a, PRECISION), i32x4.shr_s(b, PRECISION)), weights);
}

/** Round2 of a weighted sum by 14 bits. @inline */
export function rounded<T>(first: v128, second: v128): v128 {
  const half = v128.load(ROUNDING);
  const low = i32x4.shr_s(i32x4.add(first, half), PRECISION);
  if (sizeof<T>() == 1) return i16x8.narrow_i32x4_s(low, i32x4.shr_s(i32x4.add(second, half), PRECISION));
  return i32x4.add(low, second);
}

/** One output of a rotation: a cos(angle) + b sin(angle). @inline */
export function turn<T>(a: v128, b: v128, angle: i32): v128 {
  const weights = weightsOf(angle);
  return rounded<T>(firstPart<T>(a, b, weights), secondPart<T>(a, b, weights));
}

/** a cos(angle). The relaxed product differs between processors only if both factors are -32768. @inline */
export function scale<T>(a: v128, angle: i32): v128 {
  if (sizeof<T>() == 2) return turn<T>(a, i32x4.splat(0), angle);
  return i16x8.relaxed_q15mulr_s(a, v128.load(DOUBLED + 16 * (angle & (ANGLES - 1))));
}

/** @inline */
export function input(inputs: usize, index: i32): v128 {
  return v128.load(inputs + <usize> index * INPUT_STRIDE);
}

/** @inline */
export function output(outputs: usize, index: i32): v128 {
  return v128.load(outputs + (<usize> index << 4));
}

/** @inline */
export function setOutput(outputs: usize, index: i32, value: v128): void {
  v128.store(outputs + (<usize> index << 4), value);
}
