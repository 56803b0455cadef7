/**
 * The CDEF filter (section 7.15.3) on a window of lanes of type L, of which a vector in each row is filtered. Lanes of
 * 16 bits are samples of one plane, or of Cb and Cr in turn. Those of 8 are signed, and take two such rows in turn.
 */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { dotBytes, splat16, zipHigh8, zipLow8 } from "../../../common/kernels/lanes.ts";
import { bitDepth, held16 } from "../geometry.ts";
import { clamp16, timesQ15 } from "../lanes.ts";

export const WINDOW_ROW_BYTES = 32;
/** Stands in 16-bit lanes for a sample outside the picture: the least as signed, and large as unsigned. */
export const UNAVAILABLE = 0x8000;

/** Cdef_Directions. */
// deno-fmt-ignore
const DIRECTIONS = memory.data<i8>([
  -1, 1, -2, 2, 0, 1, -1, 2, 0, 1, 0, 2, 0, 1, 1, 2, 1, 1, 2, 2, 1, 0, 2, 1, 1, 0, 2, 0, 1, 0, 2, -1,
]);
/** For samples 2 and 4 bytes apart, by direction: bytes to the near and far taps along it, and to either side. */
const TAP_OFFSETS = memory.data(2 * 8 * 8, 8);

export function buildTapOffsets(): void {
  for (let entry = 0; entry < 16; entry++) {
    for (let tap = 0; tap < 6; tap++) {
      const from = DIRECTIONS + 4 * ((entry + (tap < 2 ? 0 : tap < 4 ? 6 : 2)) & 7) + 2 * (tap & 1);
      store<i8>(
        TAP_OFFSETS + 8 * entry + tap,
        WINDOW_ROW_BYTES * load<i8>(from) + (2 << (entry >> 3)) * load<i8>(from, 1),
      );
    }
  }
}

/** @inline */
function plus<L>(a: v128, b: v128): v128 {
  return sizeof<L>() == 2 ? i16x8.add(a, b) : i8x16.add(a, b);
}

/** @inline */
function lowest<L>(a: v128, b: v128, c: v128): v128 {
  return sizeof<L>() == 2 ? i16x8.min_u(a, i16x8.min_u(b, c)) : i8x16.min_s(a, i8x16.min_s(b, c));
}

/** @inline */
function highest<L>(a: v128, b: v128, c: v128): v128 {
  return sizeof<L>() == 2 ? i16x8.max_s(a, i16x8.max_s(b, c)) : i8x16.max_s(a, i8x16.max_s(b, c));
}

/** constrain. A difference that saturates in 8 bits is too large to count anyway. @inline */
function constrained<L>(tap: v128, own: v128, strength: v128, shift: i32, kept: v128): v128 {
  if (sizeof<L>() == 2) {
    const difference = i16x8.sub(tap, own),
      limit = i16x8.sub_sat_u(strength, i16x8.shr_u(i16x8.abs(difference), shift));
    return clamp16(difference, i16x8.neg(limit), limit);
  }
  const difference = i8x16.sub_sat_s(tap, own);
  const limit = i8x16.sub_sat_u(strength, v128.and(i16x8.shr_u(i8x16.abs(difference), shift), kept));
  return i8x16.min_s(i8x16.max_s(difference, i8x16.neg(limit)), limit);
}

/** @inline */
function bothSides<L>(a: v128, b: v128, own: v128, strength: v128, shift: i32, kept: v128): v128 {
  return plus<L>(constrained<L>(a, own, strength, shift, kept), constrained<L>(b, own, strength, shift, kept));
}

/** (8 + sum - (sum < 0)) >> 4. @inline */
function sixteenthOf(sum: v128, factor: v128): v128 {
  return timesQ15(i16x8.add(sum, i16x8.shr_s(sum, 15)), factor);
}

/** With one kind of tap alone, the result never leaves the range of the taps. @inline */
function filterWith<L>(
  to: usize,
  at: usize,
  rows: i32,
  spacing: i32,
  direction: i32,
  primary: i32,
  secondary: i32,
  damping: i32,
  hasPrimary: bool,
  hasSecondary: bool,
): void {
  const isWide = sizeof<L>() == 2, clamps = hasPrimary && hasSecondary, isOdd = primary >> (bitDepth - 8) & 1;
  const shift1 = max(0, damping - 31 + clz(primary)), shift2 = max(0, damping - 31 + clz(secondary));
  const strength1 = isWide ? splat16(primary) : bytesOf(primary), kept1 = bytesOf(255 >> shift1);
  const strength2 = isWide ? splat16(secondary) : bytesOf(secondary), kept2 = bytesOf(255 >> shift2);
  const offsets = load<i64>(TAP_OFFSETS + 8 * (direction + 4 * (spacing - 2)));
  const near = <i32> <i8> offsets, far = <i32> <i8> (offsets >> 8), nearLeft = <i32> <i8> (offsets >> 16);
  const farLeft = <i32> <i8> (offsets >> 24),
    nearRight = <i32> <i8> (offsets >> 32),
    farRight = <i32> <i8> (offsets >> 40);
  const odd = bytesOf(255 * isOdd), factor = held16(2048), weights = held16(0x0102), sign = bytesOf(0x80);
  for (const end = at + rows * WINDOW_ROW_BYTES; at < end; at += WINDOW_ROW_BYTES, to += 16) {
    const own = v128.load(at);
    // The sum is twice `doubled` plus `single`, each of which fits 8 bits.
    let low = own, high = own, doubled = i32x4.splat(0), single = doubled;
    if (hasPrimary) {
      const a = v128.load(at + near),
        b = v128.load(at - near),
        nearSum = bothSides<L>(a, b, own, strength1, shift1, kept1);
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      const c = v128.load(at + far),
        d = v128.load(at - far),
        farSum = bothSides<L>(c, d, own, strength1, shift1, kept1);
      if (clamps) low = lowest<L>(low, c, d), high = highest<L>(high, c, d);
      // The taps are 4 and 2, or 3 and 3.
      const both = plus<L>(nearSum, farSum);
      doubled = plus<L>(both, v128.andnot(nearSum, odd));
      single = v128.and(both, odd);
    }
    if (hasSecondary) {
      let a = v128.load(at + nearLeft), b = v128.load(at - nearLeft);
      doubled = plus<L>(doubled, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      a = v128.load(at + nearRight), b = v128.load(at - nearRight);
      doubled = plus<L>(doubled, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      a = v128.load(at + farLeft), b = v128.load(at - farLeft);
      single = plus<L>(single, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      a = v128.load(at + farRight), b = v128.load(at - farRight);
      single = plus<L>(single, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
    }
    if (isWide) {
      const result = i16x8.add(own, sixteenthOf(i16x8.add(i16x8.add(doubled, doubled), single), factor));
      v128.store(to, clamps ? clamp16(result, low, high) : result);
    } else {
      const upper = sixteenthOf(dotBytes(zipLow8(doubled, single), weights), factor);
      const steps = i8x16.narrow_i16x8_s(upper, sixteenthOf(dotBytes(zipHigh8(doubled, single), weights), factor));
      const result = i8x16.add_sat_s(own, steps);
      v128.store(to, v128.xor(clamps ? i8x16.min_s(i8x16.max_s(result, low), high) : result, sign));
    }
  }
}

/** Writes a vector for each row, from `at` on. Samples are `spacing` bytes apart. One strength may be 0. */
export function filterWindow<L>(
  to: usize,
  at: usize,
  rows: i32,
  spacing: i32,
  direction: i32,
  primary: i32,
  secondary: i32,
  damping: i32,
): void {
  if (!secondary) filterWith<L>(to, at, rows, spacing, direction, primary, 1, damping, true, false);
  else if (!primary) filterWith<L>(to, at, rows, spacing, direction, 1, secondary, damping, false, true);
  else filterWith<L>(to, at, rows, spacing, direction, primary, secondary, damping, true, true);
}
