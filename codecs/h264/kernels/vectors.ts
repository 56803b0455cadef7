/** SIMD constants and helpers for samples. Constants lie in memory because V8 rebuilds others at each use. */

import { zipLow64 } from "../../common/kernels/lanes.ts";

const CONSTANTS: usize = memory.data<u64>([
  0x8080808080808080,
  0x8080808080808080,
  0xffffffffffffffff,
  0xffffffffffffffff,
  0x0200020002000200,
  0x0200020002000200,
], 16);

/** Flipping these bits takes 128 off each byte and makes it signed, as `dotBytes` needs; flipping again undoes it. @inline */
export function signBits(): v128 {
  return v128.load(CONSTANTS);
}

/** @inline */
export function allBits(): v128 {
  return v128.load(CONSTANTS, 16);
}

/** The factor in 15 fractional bits that divides by 64 with rounding. @inline */
export function one64th(): v128 {
  return v128.load(CONSTANTS, 32);
}

/** (a + b) >> 1 in unsigned lanes of type T. @inline */
export function floorAverage<T>(a: v128, b: v128): v128 {
  const ones = allBits();
  return v128.xor(v128.avgr<T>(v128.xor(a, ones), v128.xor(b, ones)), ones);
}

/** Packs 32-bit lanes to samples of more than 8 bits. @inline */
export function packDeep(low: v128, high: v128, maxima: v128): v128 {
  return i16x8.min_u(i16x8.narrow_i32x4_u(low, high), maxima);
}

/** Sixteen bytes if `isWide`, else eight. @inline */
export function loadBytes(from: usize, isWide: bool): v128 {
  return isWide ? v128.load(from) : v128.load64_zero(from);
}

/** @inline */
export function storeBytes(to: usize, bytes: v128, isWide: bool): void {
  if (isWide) v128.store(to, bytes);
  else v128.store64_lane(to, bytes, 0);
}

/** Eight bytes of Cb, and the eight of Cr that lie `toCr` bytes after them. @inline */
export function loadBoth(cb: usize, toCr: usize): v128 {
  return zipLow64(v128.load64_zero(cb), v128.load64_zero(cb + toCr));
}

/** @inline */
export function storeBoth(cb: usize, toCr: usize, samples: v128): void {
  v128.store64_lane(cb, samples, 0);
  v128.store64_lane(cb + toCr, samples, 1);
}
