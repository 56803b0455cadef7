/**
 * The CDEF filter (section 7.15.3) on a window of lanes of type L: rows of 16 lanes, of which eight are filtered. Those
 * are a row of one plane, or four samples each of Cb and Cr in turn. 8-bit lanes are signed and take two rows at once.
 */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { dotBytes, splat16, zipHigh8, zipLow8 } from "../../../common/kernels/lanes.ts";
import { bitDepth } from "../geometry.ts";
import { clamp16, timesQ15 } from "../lanes.ts";

export const WINDOW_LANES = 16;
/** Stands in 16-bit lanes for a sample outside the picture: the least as signed, and large as unsigned. */
export const UNAVAILABLE = 0x8000;

/** Cdef_Directions as rows and columns, from direction -2 to 9. */
// deno-fmt-ignore
const DIRECTIONS = memory.data<i8>([
  1, 0, 2, 0, 1, 0, 2, -1, -1, 1, -2, 2, 0, 1, -1, 2, 0, 1, 0, 2, 0, 1, 1, 2,
  1, 1, 2, 2, 1, 0, 2, 1, 1, 0, 2, 0, 1, 0, 2, -1, -1, 1, -2, 2, 0, 1, -1, 2,
]);

/** Bytes to the near (0) or far tap of a direction, where samples are `spacing` lanes apart. @inline */
function tapOffset<L>(direction: i32, tap: i32, spacing: i32): usize {
  const entry = DIRECTIONS + 4 * (direction + 2) + 2 * tap;
  return (WINDOW_LANES * <i32> load<i8>(entry) + spacing * <i32> load<i8>(entry, 1)) * sizeof<L>();
}

/** @inline */
function lanesAt<L>(at: usize): v128 {
  return sizeof<L>() == 2 ? v128.load(at) : v128.load64_lane(at, v128.load64_zero(at), 1, WINDOW_LANES);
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
function sixteenthOf(sum: v128): v128 {
  return timesQ15(i16x8.add(sum, i16x8.shr_s(sum, 15)), splat16(2048));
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
  const near = tapOffset<L>(direction, 0, spacing), far = tapOffset<L>(direction, 1, spacing);
  const nearLeft = tapOffset<L>(direction - 2, 0, spacing), farLeft = tapOffset<L>(direction - 2, 1, spacing);
  const nearRight = tapOffset<L>(direction + 2, 0, spacing), farRight = tapOffset<L>(direction + 2, 1, spacing);
  const odd = bytesOf(255 * isOdd);
  for (const end = at + rows * WINDOW_LANES * sizeof<L>(); at < end; at += 2 * WINDOW_LANES, to += 16) {
    const own = lanesAt<L>(at);
    // The sum is twice `doubled` plus `single`, each of which fits 8 bits.
    let low = own, high = own, doubled = i32x4.splat(0), single = doubled;
    if (hasPrimary) {
      const a = lanesAt<L>(at + near),
        b = lanesAt<L>(at - near),
        nearSum = bothSides<L>(a, b, own, strength1, shift1, kept1);
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      const c = lanesAt<L>(at + far),
        d = lanesAt<L>(at - far),
        farSum = bothSides<L>(c, d, own, strength1, shift1, kept1);
      if (clamps) low = lowest<L>(low, c, d), high = highest<L>(high, c, d);
      // The taps are 4 and 2, or 3 and 3.
      const both = plus<L>(nearSum, farSum);
      doubled = plus<L>(both, v128.andnot(nearSum, odd));
      single = v128.and(both, odd);
    }
    if (hasSecondary) {
      let a = lanesAt<L>(at + nearLeft), b = lanesAt<L>(at - nearLeft);
      doubled = plus<L>(doubled, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      a = lanesAt<L>(at + nearRight), b = lanesAt<L>(at - nearRight);
      doubled = plus<L>(doubled, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      a = lanesAt<L>(at + farLeft), b = lanesAt<L>(at - farLeft);
      single = plus<L>(single, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
      a = lanesAt<L>(at + farRight), b = lanesAt<L>(at - farRight);
      single = plus<L>(single, bothSides<L>(a, b, own, strength2, shift2, kept2));
      if (clamps) low = lowest<L>(low, a, b), high = highest<L>(high, a, b);
    }
    if (isWide) {
      const result = i16x8.add(own, sixteenthOf(i16x8.add(i16x8.add(doubled, doubled), single)));
      v128.store(to, clamps ? clamp16(result, low, high) : result);
    } else {
      const weights = splat16(0x0102), upper = sixteenthOf(dotBytes(zipLow8(doubled, single), weights));
      const steps = i8x16.narrow_i16x8_s(upper, sixteenthOf(dotBytes(zipHigh8(doubled, single), weights)));
      const result = i8x16.add_sat_s(own, steps);
      v128.store(to, v128.xor(clamps ? i8x16.min_s(i8x16.max_s(result, low), high) : result, bytesOf(0x80)));
    }
  }
}

/** Writes rows of eight lanes without gaps. `at` is the window's first filtered lane. One strength may be 0. */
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
