/** The same as `luma_8_bit.ts` for up to 14 bits. Two such samples still add up within a signed 16-bit lane. */

import { factorPair, maximaFor, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { HORIZONTAL_SUMS, scratch } from "../scratch.ts";
import { packDeep } from "../vectors.ts";

/** Eight 32-bit sums. */
const SUM_ROW_BYTES: usize = 32;

export class Deep {
  /** Of the plane that is being predicted. */
  static depth: i32 = 0;
}

/** Four of the eight sums of the six taps, which lie `step` bytes apart. @inline */
function sixTaps(from: usize, step: usize, isHigh: bool): v128 {
  const outer = i16x8.add(v128.load(from - 2 * step), v128.load(from + 3 * step));
  const middle = i16x8.add(v128.load(from - step), v128.load(from + 2 * step));
  const inner = i16x8.add(v128.load(from), v128.load(from + step));
  const weighted = i32x4.dot_i16x8_s(isHigh ? zipHigh16(inner, middle) : zipLow16(inner, middle), factorPair(20, -5));
  return i32x4.add(weighted, isHigh ? i32x4.extend_high_i16x8_u(outer) : i32x4.extend_low_i16x8_u(outer));
}

/** @inline */
function toSamples(low: v128, high: v128, shift: i32, maxima: v128): v128 {
  const half = i32x4.splat(1 << (shift - 1));
  return packDeep(i32x4.shr_s(i32x4.add(low, half), shift), i32x4.shr_s(i32x4.add(high, half), shift), maxima);
}

/** Position b if `step` is one sample, or h if it is one row. */
export function halfDeep(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  other: usize,
  otherStride: usize,
  step: usize,
): void {
  const maxima = maximaFor(Deep.depth);
  do {
    for (let x: usize = 0; x < <usize> (2 * width); x += 16) {
      let samples = toSamples(sixTaps(from + x, step, false), sixTaps(from + x, step, true), 5, maxima);
      if (other) samples = i16x8.avgr_u(samples, v128.load(other + x));
      v128.store(to + x, samples);
    }
    if (other) other += otherStride;
    to += toStride;
    from += stride;
  } while (--rows);
}

/** @inline */
function centreSums(sums: usize): v128 {
  const outer = i32x4.add(v128.load(sums), v128.load(sums, 5 * SUM_ROW_BYTES));
  const middle = i32x4.add(v128.load(sums, SUM_ROW_BYTES), v128.load(sums, 4 * SUM_ROW_BYTES));
  const inner = i32x4.add(v128.load(sums, 2 * SUM_ROW_BYTES), v128.load(sums, 3 * SUM_ROW_BYTES));
  const fifth = i32x4.sub(i32x4.shl(inner, 2), middle);
  return i32x4.add(i32x4.add(outer, fifth), i32x4.shl(fifth, 2));
}

export function centreDeep(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  halfRow: i32,
  blends: bool,
): void {
  const maxima = maximaFor(Deep.depth), first = scratch(HORIZONTAL_SUMS);
  for (let x: usize = 0; x < <usize> (2 * width); x += 16) {
    for (let y = 0, row = from + x - 2 * stride; y < rows + 5; y++, row += stride) {
      const low = sixTaps(row, 2, false), high = sixTaps(row, 2, true);
      v128.store(first + y * SUM_ROW_BYTES, low);
      v128.store(first + y * SUM_ROW_BYTES, high, 16);
    }
    for (let y = 0, row = to + x, sums = first; y < rows; y++, row += toStride, sums += SUM_ROW_BYTES) {
      let samples = toSamples(centreSums(sums), centreSums(sums + 16), 10, maxima);
      if (blends) samples = i16x8.avgr_u(samples, v128.load(row));
      else if (halfRow >= 0) {
        const half = sums + (2 + halfRow) * SUM_ROW_BYTES;
        samples = i16x8.avgr_u(samples, toSamples(v128.load(half), v128.load(half, 16), 5, maxima));
      }
      v128.store(row, samples);
    }
  }
}
