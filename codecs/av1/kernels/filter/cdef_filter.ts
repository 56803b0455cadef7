/** The CDEF filter (section 7.15.3), from a window to the frame. */

import { blend, larger } from "../../../common/kernels/edges/edge_lanes.ts";
import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { dotBytes, splat16, zipHigh8, zipLow8 } from "../../../common/kernels/lanes.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import { bitDepth, fieldOf, held16 } from "../geometry.ts";
import { clamp16, timesQ15 } from "../lanes.ts";
import { markOutside, vectorsPerBlock, WINDOW_STRIDE } from "./cdef_window.ts";

// A block to filter, in bytes.
/** 16 bits each: its index along the line, and its index in the window. */
export const ENTRY_COLUMN = 0;
export const ENTRY_SLOT = 2;
export const ENTRY_DIRECTION = 4;
/** One strength may be 0. */
export const ENTRY_PRIMARY = 5;
export const ENTRY_SECONDARY = 6;
/** The AT_ bits. */
export const ENTRY_SIDES = 7;
export const ENTRY_BYTES = 8;

/** Cdef_Directions. */
// deno-fmt-ignore
const DIRECTIONS = memory.data<i8>([
  -1, 1, -2, 2, 0, 1, -1, 2, 0, 1, 0, 2, 0, 1, 1, 2, 1, 1, 2, 2, 1, 0, 2, 1, 1, 0, 2, 0, 1, 0, 2, -1,
]);
/** For samples 2 and 4 bytes apart, by direction: bytes to the near and far taps along it, and to either side. */
const TAP_OFFSETS = memory.data(2 * 8 * 32, 32);
/** Swizzles that sort a window's vector into rows and planes: bytes of one plane and of a pair, then words of a pair. */
// deno-fmt-ignore
const SORTS = memory.data<u8>([
  0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15,
  0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15,
  0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15,
], 16);

export function buildTapOffsets(): void {
  for (let entry = 0; entry < 16; entry++) {
    for (let tap = 0; tap < 6; tap++) {
      const from = DIRECTIONS + 4 * ((entry + (tap < 2 ? 0 : tap < 4 ? 6 : 2)) & 7) + 2 * (tap & 1);
      setWord(TAP_OFFSETS, 8 * entry + tap, WINDOW_STRIDE * load<i8>(from) + (2 << (entry >> 3)) * load<i8>(from, 1));
    }
  }
}

/** @inline */
function plus<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 2 ? i16x8.add(a, b) : i8x16.add(a, b);
}

/** @inline */
function smaller<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 2 ? i16x8.min_u(a, b) : i8x16.min_u(a, b);
}

/** @inline */
function shiftOf(strength: i32, damping: i32): i32 {
  return max(0, damping - 31 + clz(strength | 1));
}

/** What `constrained` takes a difference from, which makes up for how it rounds. @inline */
function reachOf<T>(strength: i32, shift: i32): v128 {
  return sizeof<T>() == 1
    ? bytesOf(((strength + 1) << shift) - 1)
    : splat16((strength << shift) + ((1 << shift) - 1 >> 1));
}

/** A Q15 factor for a shift. What is not shifted is so small that a factor just under 1 leaves it as it is. @inline */
function factorOf(shift: i32): v128 {
  return splat16(min(32767, 32768 >> shift));
}

/**
 * constrain. It shifts by multiplying, as a shift by a variable takes four instructions. Bytes first lose the bits that
 * would be shifted out.
 * @inline
 */
function constrained<T>(tap: v128, own: v128, reach: v128, kept: v128, factor: v128): v128 {
  if (sizeof<T>() == 2) {
    const difference = i16x8.sub(tap, own), limit = timesQ15(i16x8.sub_sat_u(reach, i16x8.abs(difference)), factor);
    return clamp16(difference, i16x8.neg(limit), limit);
  }
  const up = i8x16.sub_sat_u(tap, own), down = i8x16.sub_sat_u(own, tap);
  const limit = timesQ15(v128.and(i8x16.sub_sat_u(reach, v128.or(up, down)), kept), factor);
  return i8x16.sub(i8x16.min_u(up, limit), i8x16.min_u(down, limit));
}

/** @param toMarks Bytes to what `markOutside` wrote, or 0. A tap outside counts as the sample itself. @inline */
function tapAt(at: usize, toMarks: usize, own: v128, isAtEdge: bool): v128 {
  return isAtEdge ? blend(own, v128.load(at), v128.load(at + toMarks)) : v128.load(at);
}

/**
 * (8 + sum - (sum < 0)) >> 4 of a weighted sum. Those of bytes are so small that a factor just over a 16th does that.
 * @inline
 */
function stepOf<T>(a: v128, b: v128, weightA: v128, weightB: v128, sixteenth: v128): v128 {
  if (sizeof<T>() == 1) {
    return i8x16.narrow_i16x8_s(
      timesQ15(dotBytes(zipLow8(a, b), weightA), sixteenth),
      timesQ15(dotBytes(zipHigh8(a, b), weightA), sixteenth),
    );
  }
  const sum = i16x8.add(i16x8.mul(a, weightA), i16x8.mul(b, weightB));
  return timesQ15(i16x8.add(sum, i16x8.shr_s(sum, 15)), sixteenth);
}

/** @param below Bytes to the row half a block below. @param toCr Bytes from Cb to Cr for a pair, else 0. @inline */
function putVector<T>(to: usize, below: usize, toCr: usize, lanes: v128): void {
  if (!toCr) {
    if (sizeof<T>() == 2) v128.store(to, lanes);
    else {
      const sorted = i8x16.relaxed_swizzle(lanes, v128.load(SORTS));
      v128.store64_lane(to, sorted, 0), v128.store64_lane(to + below, sorted, 1);
    }
    return;
  }
  const sorted = i8x16.relaxed_swizzle(lanes, v128.load(SORTS + 16 * sizeof<T>()));
  if (sizeof<T>() == 2) v128.store64_lane(to, sorted, 0), v128.store64_lane(to + toCr, sorted, 1);
  else {
    v128.store32_lane(to, sorted, 0), v128.store32_lane(to + toCr, sorted, 1);
    v128.store32_lane(to + below, sorted, 2), v128.store32_lane(to + toCr + below, sorted, 3);
  }
}

/** With one kind of tap alone, the result never leaves the range of the taps. @inline */
// deno-fmt-ignore
function filterBlock<T>(
  to: usize, stride: usize, toCr: usize, at: usize, toMarks: usize, vectors: i32, offsets: usize, primary: i32,
  secondary: i32, damping: i32, hasPrimary: bool, hasSecondary: bool, isAtEdge: bool,
): void {
  const clamps = hasPrimary && hasSecondary, isOdd = primary >> (sizeof<T>() == 1 ? 0 : bitDepth - 8) & 1;
  const shift1 = shiftOf(primary, damping), shift2 = shiftOf(secondary, damping), zero = i32x4.splat(0);
  let reach1 = zero, kept1 = zero, reach2 = zero, kept2 = zero, odd = zero;
  let near = 0, far = 0, nearLeft = 0, farLeft = 0, nearRight = 0, farRight = 0;
  if (hasPrimary) {
    reach1 = reachOf<T>(primary, shift1), near = word(offsets, 0), far = word(offsets, 1);
    if (sizeof<T>() == 1) kept1 = bytesOf(255 << shift1 & 255);
  }
  if (hasSecondary) {
    reach2 = reachOf<T>(secondary, shift2);
    nearLeft = word(offsets, 2), farLeft = word(offsets, 3), nearRight = word(offsets, 4), farRight = word(offsets, 5);
    if (sizeof<T>() == 1) kept2 = bytesOf(255 << shift2 & 255);
  }
  if (clamps) odd = bytesOf(255 * isOdd);
  // Primary taps weigh 4 and 2, or 3 and 3, and secondary ones 2 and 1.
  const nearWeight = hasSecondary ? 2 : 4 - isOdd, farWeight = hasSecondary ? 1 : 2 + isOdd;
  const weightA = held16(sizeof<T>() == 1 ? nearWeight | farWeight << 8 : nearWeight), weightB = held16(farWeight);
  const factor1 = factorOf(shift1), factor2 = factorOf(shift2), sixteenth = held16(sizeof<T>() == 1 ? 2049 : 2048);
  const below = vectors * stride, end = to + below;
  do {
    const own = v128.load(at);
    let low = own, high = own, heavy = zero, light = zero;
    if (hasPrimary) {
      const a = tapAt(at + near, toMarks, own, isAtEdge), b = tapAt(at - near, toMarks, own, isAtEdge);
      heavy = plus<T>(constrained<T>(a, own, reach1, kept1, factor1), constrained<T>(b, own, reach1, kept1, factor1));
      if (clamps) low = smaller<T>(low, smaller<T>(a, b)), high = larger<T>(high, larger<T>(a, b));
      const c = tapAt(at + far, toMarks, own, isAtEdge), d = tapAt(at - far, toMarks, own, isAtEdge);
      light = plus<T>(constrained<T>(c, own, reach1, kept1, factor1), constrained<T>(d, own, reach1, kept1, factor1));
      if (clamps) {
        low = smaller<T>(low, smaller<T>(c, d)), high = larger<T>(high, larger<T>(c, d));
        // The same sum with weights of 2 and 1.
        const both = plus<T>(heavy, light);
        heavy = plus<T>(both, v128.andnot(heavy, odd)), light = v128.and(both, odd);
      }
    }
    if (hasSecondary) {
      let a = tapAt(at + nearLeft, toMarks, own, isAtEdge), b = tapAt(at - nearLeft, toMarks, own, isAtEdge);
      const first = plus<T>(constrained<T>(a, own, reach2, kept2, factor2), constrained<T>(b, own, reach2, kept2, factor2));
      heavy = hasPrimary ? plus<T>(heavy, first) : first;
      if (clamps) low = smaller<T>(low, smaller<T>(a, b)), high = larger<T>(high, larger<T>(a, b));
      a = tapAt(at + nearRight, toMarks, own, isAtEdge), b = tapAt(at - nearRight, toMarks, own, isAtEdge);
      heavy = plus<T>(heavy, plus<T>(constrained<T>(a, own, reach2, kept2, factor2), constrained<T>(b, own, reach2, kept2, factor2)));
      if (clamps) low = smaller<T>(low, smaller<T>(a, b)), high = larger<T>(high, larger<T>(a, b));
      a = tapAt(at + farLeft, toMarks, own, isAtEdge), b = tapAt(at - farLeft, toMarks, own, isAtEdge);
      const third = plus<T>(constrained<T>(a, own, reach2, kept2, factor2), constrained<T>(b, own, reach2, kept2, factor2));
      light = hasPrimary ? plus<T>(light, third) : third;
      if (clamps) low = smaller<T>(low, smaller<T>(a, b)), high = larger<T>(high, larger<T>(a, b));
      a = tapAt(at + farRight, toMarks, own, isAtEdge), b = tapAt(at - farRight, toMarks, own, isAtEdge);
      light = plus<T>(light, plus<T>(constrained<T>(a, own, reach2, kept2, factor2), constrained<T>(b, own, reach2, kept2, factor2)));
      if (clamps) low = smaller<T>(low, smaller<T>(a, b)), high = larger<T>(high, larger<T>(a, b));
    }
    const step = stepOf<T>(heavy, light, weightA, weightB, sixteenth);
    putVector<T>(to, below, toCr, clamps ? clampedSum<T>(own, step, low, high) : plus<T>(own, step));
    at += WINDOW_STRIDE;
  } while ((to += stride) < end);
}

/** @inline */
function clampedSum<T>(own: v128, step: v128, low: v128, high: v128): v128 {
  if (sizeof<T>() == 2) return clamp16(i16x8.add(own, step), low, high);
  const sum = v128.xor(i8x16.add_sat_s(v128.xor(own, bytesOf(0x80)), step), bytesOf(0x80));
  return i8x16.min_u(i8x16.max_u(sum, low), high);
}

/**
 * Filters the listed blocks of a line, whose first sample is at `line`.
 *
 * @param toCr Bytes from Cb to Cr if the window has both, else 0.
 */
// deno-fmt-ignore
export function filterBlocks<T>(
  line: usize, stride: usize, toCr: usize, window: usize, rows: i32, entry: usize, end: usize, damping: i32,
): void {
  const isPair = toCr != 0, vectors = vectorsPerBlock<T>(rows), first = window + 2 * WINDOW_STRIDE + (isPair ? 8 : 4);
  const blockBytes = (isPair ? 4 : 8) * sizeof<T>(), directions = TAP_OFFSETS + (isPair ? 8 * 32 : 0);
  for (; entry < end; entry += ENTRY_BYTES) {
    const to = line + blockBytes * <usize> load<u16>(entry, ENTRY_COLUMN), at = first + 16 * <usize> load<u16>(entry, ENTRY_SLOT);
    const primary = fieldOf(entry, ENTRY_PRIMARY), secondary = fieldOf(entry, ENTRY_SECONDARY);
    const offsets = directions + 32 * fieldOf(entry, ENTRY_DIRECTION), sides = fieldOf(entry, ENTRY_SIDES);
    if (sides) {
      markOutside<T>(window, sides, rows, isPair);
      filterBlock<T>(to, stride, toCr, at, first - at, vectors, offsets, primary, secondary, damping, true, true, true);
    } else if (!secondary) filterBlock<T>(to, stride, toCr, at, 0, vectors, offsets, primary, 0, damping, true, false, false);
    else if (!primary) filterBlock<T>(to, stride, toCr, at, 0, vectors, offsets, 0, secondary, damping, false, true, false);
    else filterBlock<T>(to, stride, toCr, at, 0, vectors, offsets, primary, secondary, damping, true, true, false);
  }
}
