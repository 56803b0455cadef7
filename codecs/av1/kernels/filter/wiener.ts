/** The Wiener filter (section 7.17.4), in strips 8 samples wide. */

import { maximaFor, splat16, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { bitDepth } from "../geometry.ts";
import { clamp16, pairOf, putSamples, timesQ15 } from "../lanes.ts";
import { extraBits } from "../predict/compound.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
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

/** The horizontal pass, less `offset`, so that two results add up within 16 bits. @inline */
function filterAcross<T>(to: usize, from: usize, rows: i32, taps: usize, offset: i32): void {
  const shift = 7 - extraBits<T>(), rounder = i32x4.splat((1 << shift >> 1) - (offset << shift));
  const far = pairOf(tapOf(taps, 0), tapOf(taps, 1)), near = pairOf(tapOf(taps, 2), middleTap(taps));
  const t0 = splat16(tapOf(taps, 0)), t1 = splat16(tapOf(taps, 1)), t2 = splat16(tapOf(taps, 2));
  const lowest = splat16(-2 * offset), highest = splat16(2 * offset - 1);
  for (const end = to + 16 * rows; to < end; to += 16, from += PIECE_STRIDE) {
    const outer = i16x8.add(v128.load(from), v128.load(from, 12)),
      next = i16x8.add(v128.load(from, 2), v128.load(from, 10));
    const inner = i16x8.add(v128.load(from, 4), v128.load(from, 8)), middle = v128.load(from, 6);
    let row: v128;
    if (sizeof<T>() == 1) {
      // What the taps add to 128 times the middle sample fits 16 bits.
      const twice = i16x8.add(middle, middle);
      const sides = i16x8.add(i16x8.mul(i16x8.sub(outer, twice), t0), i16x8.mul(i16x8.sub(next, twice), t1));
      const detail = timesQ15(i16x8.add(sides, i16x8.mul(i16x8.sub(inner, twice), t2)), splat16(4096));
      row = i16x8.add(detail, i16x8.sub(i16x8.shl(middle, 4), splat16(offset)));
    } else row = weighSeven(outer, next, inner, middle, far, near, rounder, shift);
    v128.store(to, clamp16(row, lowest, highest));
  }
}

/** @param taps Three vertical ones, then three horizontal. */
export function filterWiener<T>(to: usize, stride: usize, piece: usize, width: i32, rows: i32, taps: usize): void {
  const strip = scratch + SCRATCH_INTERPOLATED, offset = sizeof<T>() == 1 ? 2048 : 8192, shift = 7 + extraBits<T>();
  const far = pairOf(tapOf(taps, 0), tapOf(taps, 1)), near = pairOf(tapOf(taps, 2), middleTap(taps));
  const rounder = i32x4.splat((1 << shift >> 1) + 128 * offset), maxima = maximaFor(bitDepth);
  for (let x = 0; x < width; x += 8) {
    filterAcross<T>(strip, piece - 3 * PIECE_STRIDE + 2 * (x - 3), rows + 6, taps + 3, offset);
    for (let at = strip, row = to + x * sizeof<T>(); at < strip + 16 * rows; at += 16, row += stride) {
      const outer = i16x8.add(v128.load(at), v128.load(at, 96)), next = i16x8.add(v128.load(at, 16), v128.load(at, 80));
      const inner = i16x8.add(v128.load(at, 32), v128.load(at, 64));
      putSamples<T>(row, weighSeven(outer, next, inner, v128.load(at, 48), far, near, rounder, shift), maxima, false);
    }
  }
}
