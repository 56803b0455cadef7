/** The Wiener filter (section 7.17.4), in strips 8 samples wide. */

import { factorPair, maximaFor, splat16, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { bitDepth, held16, held32 } from "../geometry.ts";
import { clamp16, fromLane, putSamples, timesQ15 } from "../lanes.ts";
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

/** Filters seven vectors, given as the sums of those that share a tap. @inline */
function weighSeven(
  outer: v128,
  next: v128,
  inner: v128,
  middle: v128,
  far: v128,
  near: v128,
  rounder: v128,
  shift: i32,
): v128 {
  const low = i32x4.add(
    i32x4.dot_i16x8_s(zipLow16(outer, next), far),
    i32x4.dot_i16x8_s(zipLow16(inner, middle), near),
  );
  const high = i32x4.add(
    i32x4.dot_i16x8_s(zipHigh16(outer, next), far),
    i32x4.dot_i16x8_s(zipHigh16(inner, middle), near),
  );
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(low, rounder), shift),
    i32x4.shr_s(i32x4.add(high, rounder), shift),
  );
}

/**
 * The horizontal pass is less `offset`, so that two of its results add up within 16 bits. The last six stay in locals.
 *
 * @param taps Three vertical ones, then three horizontal.
 */
export function filterWiener<T>(to: usize, stride: usize, piece: usize, width: i32, rows: i32, taps: usize): void {
  // Taps are scaled to suit fixed shifts, as a shift by a variable takes four instructions.
  const offset = sizeof<T>() == 1 ? 2048 : 8192, scaleX = extraBits<T>() - 2, scaleY = 4 - extraBits<T>();
  const farY = i16x8.shl(factorPair(tapOf(taps, 0), tapOf(taps, 1)), scaleY);
  const nearY = i16x8.shl(factorPair(tapOf(taps, 2), middleTap(taps)), scaleY);
  const farX = i16x8.shl(factorPair(tapOf(taps, 3), tapOf(taps, 4)), scaleX);
  const nearX = i16x8.shl(factorPair(tapOf(taps, 5), middleTap(taps + 3)), scaleX);
  const t0 = splat16(tapOf(taps, 3)), t1 = splat16(tapOf(taps, 4)), t2 = splat16(tapOf(taps, 5));
  const rounderX = held32(16 - 32 * offset), rounderY = held32(1024 + (128 * offset << scaleY));
  const highest = held16(2 * offset - 1), lowest = v128.not(highest), offsets = held16(offset);
  const eighth = held16(4096), maxima = maximaFor(bitDepth);
  for (let x = 0; x < width; x += 8) {
    let from = piece - 3 * PIECE_STRIDE + 2 * (x - 3), out = to + x * sizeof<T>(), y = -6;
    let r0 = highest, r1 = highest, r2 = highest, r3 = highest, r4 = highest, r5 = highest;
    do {
      const a = v128.load(from), b = v128.load(from, 16), middle = fromLane(a, b, 3);
      const outer = i16x8.add(a, fromLane(a, b, 6)), next = i16x8.add(fromLane(a, b, 1), fromLane(a, b, 5));
      const inner = i16x8.add(fromLane(a, b, 2), fromLane(a, b, 4));
      let row: v128;
      if (sizeof<T>() == 1) {
        // What the taps add to 128 times the middle sample fits 16 bits.
        const twice = i16x8.add(middle, middle);
        const sides = i16x8.add(i16x8.mul(i16x8.sub(outer, twice), t0), i16x8.mul(i16x8.sub(next, twice), t1));
        const detail = timesQ15(i16x8.add(sides, i16x8.mul(i16x8.sub(inner, twice), t2)), eighth);
        row = clamp16(i16x8.add(detail, i16x8.sub(i16x8.shl(middle, 4), offsets)), lowest, highest);
      } else {
        // With a bit to spare, saturation is the standard's clamp.
        row = i16x8.shr_s(weighSeven(outer, next, inner, middle, farX, nearX, rounderX, 4), 1);
      }
      if (y >= 0) {
        const sums = weighSeven(
          i16x8.add(r0, row),
          i16x8.add(r1, r5),
          i16x8.add(r2, r4),
          r3,
          farY,
          nearY,
          rounderY,
          11,
        );
        putSamples<T>(out, sums, maxima, false);
        out += stride;
      }
      r0 = r1, r1 = r2, r2 = r3, r3 = r4, r4 = r5, r5 = row;
      from += PIECE_STRIDE;
    } while (++y < rows);
  }
}
