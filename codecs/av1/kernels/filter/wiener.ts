/**
 * The Wiener filter (section 7.17.4). Each pass is given its three taps. They are scaled to suit fixed shifts, as a
 * shift by a variable takes four instructions.
 */

import {
  factorPair,
  fromLane,
  loadSamples8,
  maximaFor,
  splat16,
  zipHigh16,
  zipLow16,
} from "../../../common/kernels/lanes.ts";
import { bitDepth, held16, held32 } from "../geometry.ts";
import { clamp16, plusDot, putSamples, timesQ15 } from "../lanes.ts";
import { extraBits } from "../predict/compound.ts";
import { PIECE_STRIDE } from "./piece.ts";

/** @inline */
function tapOf(taps: usize, index: i32): i32 {
  return <i32> load<i8>(taps + index);
}

/** @inline */
function middleTap(taps: usize): i32 {
  return 128 - 2 * (tapOf(taps, 0) + tapOf(taps, 1) + tapOf(taps, 2));
}

/** Is taken off the results of the horizontal pass, so that two of them add up within 16 bits. @inline */
function offsetOf<T>(): i32 {
  return sizeof<T>() == 1 ? 0 : 8192;
}

/** Filters seven vectors, given as the sums of those that share a tap. @inline */
// deno-fmt-ignore
function weighSeven(
  outer: v128, next: v128, inner: v128, middle: v128, far: v128, near: v128, rounder: v128, rounds: bool, shift: i32,
): v128 {
  let low = plusDot(i32x4.dot_i16x8_s(zipLow16(outer, next), far), zipLow16(inner, middle), near);
  let high = plusDot(i32x4.dot_i16x8_s(zipHigh16(outer, next), far), zipHigh16(inner, middle), near);
  if (rounds) low = i32x4.add(low, rounder), high = i32x4.add(high, rounder);
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** Fills a window from the rows at the listed addresses. The first sample that it reads is `offset` bytes into each. */
export function wienerAcross<T>(
  window: usize,
  rowList: usize,
  offset: usize,
  width: i32,
  rows: i32,
  taps: usize,
): void {
  const scale = extraBits<T>() - 2, far = i16x8.shl(factorPair(tapOf(taps, 0), tapOf(taps, 1)), scale);
  const near = i16x8.shl(factorPair(tapOf(taps, 2), middleTap(taps)), scale), rounder = held32(16 - 32 * offsetOf<T>());
  const t0 = splat16(tapOf(taps, 0)), t1 = splat16(tapOf(taps, 1)), t2 = splat16(tapOf(taps, 2));
  const t3 = splat16(middleTap(taps) - 128), eighth = held16(4096), lowest = held16(-2048), highest = held16(6143);
  for (const last = rowList + 4 * rows; rowList < last; rowList += 4, window += PIECE_STRIDE) {
    let from = load<usize>(rowList) + offset, to = window, a = loadSamples8<T>(from);
    const end = to + 2 * width;
    do {
      const b = loadSamples8<T>(from += 8 * sizeof<T>()), middle = fromLane(a, b, 3);
      const outer = i16x8.add(a, fromLane(a, b, 6)), next = i16x8.add(fromLane(a, b, 1), fromLane(a, b, 5));
      const inner = i16x8.add(fromLane(a, b, 2), fromLane(a, b, 4));
      if (sizeof<T>() == 1) {
        // What the taps add to 128 times the middle sample fits 16 bits.
        const sides = i16x8.add(i16x8.mul(outer, t0), i16x8.mul(next, t1));
        const detail = i16x8.add(sides, i16x8.add(i16x8.mul(inner, t2), i16x8.mul(middle, t3)));
        v128.store(to, clamp16(i16x8.add(timesQ15(detail, eighth), i16x8.shl(middle, 4)), lowest, highest));
      } else {
        // With a bit to spare, saturation is the standard's clamp.
        v128.store(to, i16x8.shr_s(weighSeven(outer, next, inner, middle, far, near, rounder, true, 4), 1));
      }
      a = b;
    } while ((to += 16) < end);
  }
}

/** At 8 bits, `rounder` is a half as a Q15 factor. @inline */
// deno-fmt-ignore
function rowOf<T>(
  r0: v128, r1: v128, r2: v128, r3: v128, r4: v128, r5: v128, r6: v128, far: v128, near: v128, rounder: v128,
): v128 {
  const outer = i16x8.add(r0, r6), next = i16x8.add(r1, r5), inner = i16x8.add(r2, r4);
  if (sizeof<T>() == 2) return weighSeven(outer, next, inner, r3, far, near, rounder, true, 11);
  return timesQ15(weighSeven(outer, next, inner, r3, far, near, rounder, false, 10), rounder);
}

/** Goes down strips 8 samples wide, two rows a turn. */
export function wienerDown<T>(start: usize, stride: usize, window: usize, width: i32, rows: i32, taps: usize): void {
  const scale = 4 - extraBits<T>(), far = i16x8.shl(factorPair(tapOf(taps, 0), tapOf(taps, 1)), scale);
  const near = i16x8.shl(factorPair(tapOf(taps, 2), middleTap(taps)), scale), maxima = maximaFor(bitDepth);
  const rounder = sizeof<T>() == 1 ? held16(16384) : held32(1024 + (128 * offsetOf<T>() << scale));
  for (let x = 0; x < width; x += 8) {
    let from = window + 2 * x, to = start + x * sizeof<T>(), left = rows;
    let r0 = v128.load(from), r1 = v128.load(from += PIECE_STRIDE), r2 = v128.load(from += PIECE_STRIDE);
    let r3 = v128.load(from += PIECE_STRIDE),
      r4 = v128.load(from += PIECE_STRIDE),
      r5 = v128.load(from += PIECE_STRIDE);
    do {
      const r6 = v128.load(from += PIECE_STRIDE), r7 = v128.load(from += PIECE_STRIDE);
      putSamples<T>(to, rowOf<T>(r0, r1, r2, r3, r4, r5, r6, far, near, rounder), maxima, false);
      if (left == 1) break;
      putSamples<T>(to + stride, rowOf<T>(r1, r2, r3, r4, r5, r6, r7, far, near, rounder), maxima, false);
      r0 = r2, r1 = r3, r2 = r4, r3 = r5, r4 = r6, r5 = r7;
      to += 2 * stride;
    } while ((left -= 2) > 0);
  }
}
