/**
 * The steps of the one-dimensional transforms (section 7.13.2.2), on lanes of type L. With i16, saturation is the
 * standard's clamp to 16 bits. With i32, products may wrap, as every result fits 20 bits.
 */

import { factorPair, splat16 } from "../../../common/kernels/lanes.ts";
import { timesQ15, weighPairs } from "../lanes.ts";

// deno-fmt-ignore
const COS128 = memory.data<i16>([
  4096, 4095, 4091, 4085, 4076, 4065, 4052, 4036, 4017, 3996, 3973, 3948, 3920, 3889, 3857, 3822, 3784, 3745, 3703,
  3659, 3612, 3564, 3513, 3461, 3406, 3349, 3290, 3229, 3166, 3102, 3035, 2967, 2896, 2824, 2751, 2675, 2598, 2520,
  2440, 2359, 2276, 2191, 2106, 2019, 1931, 1842, 1751, 1660, 1567, 1474, 1380, 1285, 1189, 1092, 995, 897, 799, 700,
  601, 501, 401, 301, 201, 101, 0,
]);

// Vectors by angle: the cosine and minus the sine in turn, the cosine as a Q15 factor, and the cosine in 32 bits.
const PAIRS = memory.data(256 * 16, 16);
const FACTORS = memory.data(256 * 16, 16);
const COSINES = memory.data(256 * 16, 16);

/** Half of 1 << 12. V8 would build a constant anew for each use, which takes three instructions. */
const HALVES = memory.data<i32>([2048, 2048, 2048, 2048], 16);

/** The largest value of a 32-bit lane. */
let largest = 0;

function cos128(angle: i32): i32 {
  const folded = abs(<i32> <i8> angle);
  return folded <= 64 ? load<i16>(COS128 + 2 * folded) : -<i32> load<i16>(COS128 + 2 * (128 - folded));
}

export function buildAngleTables(): void {
  for (let angle = 0; angle < 256; angle++) {
    v128.store(PAIRS + 16 * angle, factorPair(cos128(angle), cos128(angle + 64)));
    v128.store(FACTORS + 16 * angle, splat16(8 * cos128(angle)));
    v128.store(COSINES + 16 * angle, i32x4.splat(cos128(angle)));
  }
}

export function setClampRange(bits: i32): void {
  largest = (1 << (bits - 1)) - 1;
}

/** @inline */
export function clampToRange(lanes: v128): v128 {
  return i32x4.min_s(i32x4.max_s(lanes, i32x4.splat(~largest)), i32x4.splat(largest));
}

/** @inline */
function atAngle(table: usize, angle: i32): v128 {
  return v128.load(table + 16 * (angle & 255));
}

/** @inline */
function rounded(products: v128): v128 {
  return i32x4.shr_s(i32x4.add(products, v128.load(HALVES)), 12);
}

/** Round2(a × cos128(angle) - b × sin128(angle), 12). The butterfly's other output is this at 64 less. @inline */
export function rotate<L>(a: v128, b: v128, angle: i32): v128 {
  if (sizeof<L>() == 2) return weighPairs(a, b, atAngle(PAIRS, angle), v128.load(HALVES), 12);
  return rounded(i32x4.add(i32x4.mul(a, atAngle(COSINES, angle)), i32x4.mul(b, atAngle(COSINES, angle + 64))));
}

/** `rotate` where b is zero. @inline */
export function scale<L>(a: v128, angle: i32): v128 {
  return sizeof<L>() == 2 ? timesQ15(a, atAngle(FACTORS, angle)) : rounded(i32x4.mul(a, atAngle(COSINES, angle)));
}

/** @inline */
export function add<L>(a: v128, b: v128): v128 {
  return sizeof<L>() == 2 ? i16x8.add_sat_s(a, b) : clampToRange(i32x4.add(a, b));
}

/** @inline */
export function sub<L>(a: v128, b: v128): v128 {
  return sizeof<L>() == 2 ? i16x8.sub_sat_s(a, b) : clampToRange(i32x4.sub(a, b));
}

/** @inline */
export function negate<L>(a: v128): v128 {
  return sizeof<L>() == 2 ? i16x8.sub_sat_s(i16x8.splat(0), a) : i32x4.neg(a);
}

/** @inline */
export function input(from: usize, stride: usize, index: i32): v128 {
  return v128.load(from + stride * index);
}

/** @inline */
export function output(to: usize, index: i32, lanes: v128): void {
  v128.store(to + 16 * index, lanes);
}

/** The last step of a DCT, between the output at `low` of the half before and a value of the odd half. @inline */
export function join<L>(to: usize, low: i32, high: i32, odd: v128): void {
  const even = v128.load(to + 16 * low);
  output(to, low, add<L>(even, odd));
  output(to, high, sub<L>(even, odd));
}
