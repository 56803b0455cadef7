/**
 * The half-sample positions of 8-bit luma (8.4.2.2.1), 8 or 16 samples wide. Each function averages its result with
 * `other` unless that is 0, which makes the quarter positions.
 *
 * The six taps pair up as samples three apart: (1, 20), -(5, 5) and (20, 1). Samples have 128 taken off.
 */

import { dotBytes, zipHigh8, zipLow8 } from "../../../common/kernels/lanes.ts";
import { pickBytes } from "../bit_masks.ts";
import { HORIZONTAL_SUMS, scratch } from "../scratch.ts";
import { loadBytes, one64th, signBits, storeBytes } from "../vectors.ts";

// deno-fmt-ignore
const CONSTANTS: usize = memory.data<u8>([
  1, 20, 1, 20, 1, 20, 1, 20, 1, 20, 1, 20, 1, 20, 1, 20,
  5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5,
  20, 1, 20, 1, 20, 1, 20, 1, 20, 1, 20, 1, 20, 1, 20, 1,
  0, 3, 1, 4, 2, 5, 3, 6, 4, 7, 5, 8, 6, 9, 7, 10,
  1, 4, 2, 5, 3, 6, 4, 7, 5, 8, 6, 9, 7, 10, 8, 11,
  2, 5, 3, 6, 4, 7, 5, 8, 6, 9, 7, 10, 8, 11, 9, 12,
  0, 4, 0, 4, 0, 4, 0, 4, 0, 4, 0, 4, 0, 4, 0, 4,
], 16);
const FIRST_TAPS: usize = CONSTANTS;
const NEGATIVE_TAPS: usize = CONSTANTS + 16;
const LAST_TAPS: usize = CONSTANTS + 32;
const FIRST_PAIRS: usize = CONSTANTS + 48;
const NEGATIVE_PAIRS: usize = CONSTANTS + 64;
const LAST_PAIRS: usize = CONSTANTS + 80;
/** The factor in 15 fractional bits that divides by 32 with rounding. */
const ONE_32ND: usize = CONSTANTS + 96;

const SUM_ROW_BYTES: usize = 32;

/** @inline */
function sixTaps(first: v128, negative: v128, last: v128): v128 {
  const positive = i16x8.add(dotBytes(first, v128.load(FIRST_TAPS)), dotBytes(last, v128.load(LAST_TAPS)));
  return i16x8.sub(positive, dotBytes(negative, v128.load(NEGATIVE_TAPS)));
}

/** @inline */
function horizontalSums(from: usize): v128 {
  const samples = v128.xor(v128.load(from - 2), signBits());
  const first = pickBytes(samples, v128.load(FIRST_PAIRS)), last = pickBytes(samples, v128.load(LAST_PAIRS));
  return sixTaps(first, pickBytes(samples, v128.load(NEGATIVE_PAIRS)), last);
}

/** Scales two vectors of sums and packs them as samples. @inline */
function toSamples(low: v128, high: v128, factor: v128, isWide: bool): v128 {
  const scaled = i16x8.relaxed_q15mulr_s(low, factor);
  return v128.xor(i8x16.narrow_i16x8_s(scaled, isWide ? i16x8.relaxed_q15mulr_s(high, factor) : scaled), signBits());
}

/** @inline */
function horizontalAs(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  other: usize,
  isWide: bool,
): void {
  do {
    const low = horizontalSums(from);
    let samples = toSamples(low, isWide ? horizontalSums(from + 8) : low, v128.load(ONE_32ND), isWide);
    if (other) {
      samples = i8x16.avgr_u(samples, loadBytes(other, isWide));
      other += stride;
    }
    storeBytes(to, samples, isWide);
    to += toStride;
    from += stride;
  } while (--rows);
}

/** Position b. `other` has the stride of `from`. */
export function horizontal8(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  other: usize,
): void {
  if (width > 8) horizontalAs(to, toStride, from, stride, rows, other, true);
  else horizontalAs(to, toStride, from, stride, rows, other, false);
}

/** @inline */
function signedRow(from: usize, isWide: bool): v128 {
  return v128.xor(loadBytes(from, isWide), signBits());
}

/** @inline */
function verticalAs(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  other: usize,
  otherStride: usize,
  isWide: bool,
): void {
  const row0 = signedRow(from - 2 * stride, isWide), row3 = signedRow(from + stride, isWide);
  const row1 = signedRow(from - stride, isWide), row4 = signedRow(from + 2 * stride, isWide);
  let firstLow = zipLow8(row0, row3), firstHigh = zipHigh8(row0, row3);
  let negativeLow = zipLow8(row1, row4), negativeHigh = zipHigh8(row1, row4);
  const threeRows = 3 * stride;
  do {
    const row2 = signedRow(from, isWide), row5 = signedRow(from + threeRows, isWide);
    const lastLow = zipLow8(row2, row5), lastHigh = zipHigh8(row2, row5);
    const low = sixTaps(firstLow, negativeLow, lastLow);
    let samples = toSamples(
      low,
      isWide ? sixTaps(firstHigh, negativeHigh, lastHigh) : low,
      v128.load(ONE_32ND),
      isWide,
    );
    if (other) {
      samples = i8x16.avgr_u(samples, loadBytes(other, isWide));
      other += otherStride;
    }
    storeBytes(to, samples, isWide);
    firstLow = negativeLow;
    firstHigh = negativeHigh;
    negativeLow = lastLow;
    negativeHigh = lastHigh;
    to += toStride;
    from += stride;
  } while (--rows);
}

/** Position h. */
export function vertical8(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  other: usize,
  otherStride: usize,
): void {
  if (width > 8) verticalAs(to, toStride, from, stride, rows, other, otherStride, true);
  else verticalAs(to, toStride, from, stride, rows, other, otherStride, false);
}

/**
 * The vertical filter over horizontal sums, divided by 16. Dividing by 4 twice on the way keeps it within 16 bits
 * and gives the same floor; where the one addition saturates, the sample is clipped anyway.
 * @inline
 */
function centreSums(sums: usize): v128 {
  const outer = i16x8.add(v128.load(sums), v128.load(sums, 5 * SUM_ROW_BYTES));
  const middle = i16x8.add(v128.load(sums, SUM_ROW_BYTES), v128.load(sums, 4 * SUM_ROW_BYTES));
  const inner = i16x8.add(v128.load(sums, 2 * SUM_ROW_BYTES), v128.load(sums, 3 * SUM_ROW_BYTES));
  const quarter = i16x8.add_sat_s(i16x8.shr_s(i16x8.sub(outer, middle), 2), i16x8.sub(inner, middle));
  return i16x8.add(i16x8.shr_s(quarter, 2), inner);
}

/** @inline */
function centreAs(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  halfRow: i32,
  blends: bool,
  isWide: bool,
): void {
  let sums = scratch(HORIZONTAL_SUMS);
  from -= 2 * stride;
  for (let row = sums, end = sums + (rows + 5) * SUM_ROW_BYTES; row < end; row += SUM_ROW_BYTES, from += stride) {
    v128.store(row, horizontalSums(from));
    if (isWide) v128.store(row, horizontalSums(from + 8), 16);
  }
  do {
    const low = centreSums(sums);
    let samples = toSamples(low, isWide ? centreSums(sums + 16) : low, one64th(), isWide);
    if (blends) samples = i8x16.avgr_u(samples, loadBytes(to, isWide));
    else if (halfRow >= 0) {
      const half = sums + (2 + halfRow) * SUM_ROW_BYTES;
      samples = i8x16.avgr_u(samples, toSamples(v128.load(half), v128.load(half, 16), v128.load(ONE_32ND), isWide));
    }
    storeBytes(to, samples, isWide);
    to += toStride;
    sums += SUM_ROW_BYTES;
  } while (--rows);
}

/**
 * Position j, averaged with what `to` holds if it `blends`, or with position b of row 0 or 1 if `halfRow` is that.
 */
export function centre8(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  halfRow: i32,
  blends: bool,
): void {
  if (width > 8) centreAs(to, toStride, from, stride, rows, halfRow, blends, true);
  else centreAs(to, toStride, from, stride, rows, halfRow, blends, false);
}
