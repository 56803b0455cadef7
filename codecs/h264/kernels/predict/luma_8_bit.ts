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
function sixTaps(first: v128, negative: v128, last: v128, firstTaps: v128, negativeTaps: v128, lastTaps: v128): v128 {
  return i16x8.sub(i16x8.add(dotBytes(first, firstTaps), dotBytes(last, lastTaps)), dotBytes(negative, negativeTaps));
}

/** Scales two vectors of sums and packs them as samples. @inline */
function toSamples(low: v128, high: v128, factor: v128, signs: v128, isWide: bool): v128 {
  const scaled = i16x8.relaxed_q15mulr_s(low, factor);
  return v128.xor(i8x16.narrow_i16x8_s(scaled, isWide ? i16x8.relaxed_q15mulr_s(high, factor) : scaled), signs);
}

/** Writes samples, or with `keepsSums` the sums that they would be made from. @inline */
function horizontalAs(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  other: usize,
  isWide: bool,
  keepsSums: bool,
): void {
  // V8 moves no load out of a loop.
  const t0 = v128.load(FIRST_TAPS), t1 = v128.load(NEGATIVE_TAPS), t2 = v128.load(LAST_TAPS);
  const p0 = v128.load(FIRST_PAIRS), p1 = v128.load(NEGATIVE_PAIRS), p2 = v128.load(LAST_PAIRS);
  const signs = signBits(), factor = v128.load(ONE_32ND);
  from -= 2;
  do {
    const a = v128.xor(v128.load(from), signs), b = isWide ? v128.xor(v128.load(from, 8), signs) : a;
    const low = sixTaps(pickBytes(a, p0), pickBytes(a, p1), pickBytes(a, p2), t0, t1, t2);
    const high = isWide ? sixTaps(pickBytes(b, p0), pickBytes(b, p1), pickBytes(b, p2), t0, t1, t2) : low;
    if (keepsSums) {
      v128.store(to, low);
      if (isWide) v128.store(to, high, 16);
    } else {
      let samples = toSamples(low, high, factor, signs, isWide);
      if (other) {
        samples = i8x16.avgr_u(samples, loadBytes(other, isWide));
        other += stride;
      }
      storeBytes(to, samples, isWide);
    }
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
  if (width > 8) horizontalAs(to, toStride, from, stride, rows, other, true, false);
  else horizontalAs(to, toStride, from, stride, rows, other, false, false);
}

/** @inline */
function signedRow(from: usize, signs: v128, isWide: bool): v128 {
  return v128.xor(loadBytes(from, isWide), signs);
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
  const t0 = v128.load(FIRST_TAPS), t1 = v128.load(NEGATIVE_TAPS), t2 = v128.load(LAST_TAPS);
  const signs = signBits(), factor = v128.load(ONE_32ND);
  const row0 = signedRow(from - 2 * stride, signs, isWide), row1 = signedRow(from - stride, signs, isWide);
  let row2 = signedRow(from, signs, isWide), row3 = signedRow(from + stride, signs, isWide);
  let row4 = signedRow(from += 2 * stride, signs, isWide);
  let firstLow = zipLow8(row0, row3), firstHigh = zipHigh8(row0, row3);
  let negativeLow = zipLow8(row1, row4), negativeHigh = zipHigh8(row1, row4);
  do {
    const row5 = signedRow(from += stride, signs, isWide);
    const lastLow = zipLow8(row2, row5), lastHigh = zipHigh8(row2, row5);
    const low = sixTaps(firstLow, negativeLow, lastLow, t0, t1, t2);
    const high = isWide ? sixTaps(firstHigh, negativeHigh, lastHigh, t0, t1, t2) : low;
    let samples = toSamples(low, high, factor, signs, isWide);
    if (other) {
      samples = i8x16.avgr_u(samples, loadBytes(other, isWide));
      other += otherStride;
    }
    storeBytes(to, samples, isWide);
    row2 = row3, row3 = row4, row4 = row5;
    firstLow = negativeLow, negativeLow = lastLow;
    firstHigh = negativeHigh, negativeHigh = lastHigh;
    to += toStride;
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
function centreSums(s0: v128, s1: v128, s2: v128, s3: v128, s4: v128, s5: v128): v128 {
  const outer = i16x8.add(s0, s5), middle = i16x8.add(s1, s4), inner = i16x8.add(s2, s3);
  const quarter = i16x8.add_sat_s(i16x8.shr_s(i16x8.sub(outer, middle), 2), i16x8.sub(inner, middle));
  return i16x8.add(i16x8.shr_s(quarter, 2), inner);
}

/** @inline */
function sumsAt(sums: usize, row: i32, half: i32): v128 {
  return v128.load(sums + (row * SUM_ROW_BYTES + 16 * half));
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
  horizontalAs(sums, SUM_ROW_BYTES, from - 2 * stride, stride, rows + 5, 0, isWide, true);
  let a0 = sumsAt(sums, 0, 0), a1 = sumsAt(sums, 1, 0), a2 = sumsAt(sums, 2, 0), a3 = sumsAt(sums, 3, 0);
  let b0 = sumsAt(sums, 0, 1), b1 = sumsAt(sums, 1, 1), b2 = sumsAt(sums, 2, 1), b3 = sumsAt(sums, 3, 1);
  let a4 = sumsAt(sums, 4, 0), b4 = sumsAt(sums, 4, 1);
  do {
    const a5 = sumsAt(sums, 5, 0), low = centreSums(a0, a1, a2, a3, a4, a5);
    const b5 = isWide ? sumsAt(sums, 5, 1) : a5, high = isWide ? centreSums(b0, b1, b2, b3, b4, b5) : low;
    const signs = signBits();
    let samples = toSamples(low, high, one64th(), signs, isWide);
    if (blends) samples = i8x16.avgr_u(samples, loadBytes(to, isWide));
    else if (halfRow == 0) samples = i8x16.avgr_u(samples, toSamples(a2, b2, v128.load(ONE_32ND), signs, isWide));
    else if (halfRow == 1) samples = i8x16.avgr_u(samples, toSamples(a3, b3, v128.load(ONE_32ND), signs, isWide));
    a0 = a1, a1 = a2, a2 = a3, a3 = a4, a4 = a5;
    if (isWide) b0 = b1, b1 = b2, b2 = b3, b3 = b4, b4 = b5;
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
