/** Turns 8 columns of samples into 8 vectors and back, so that vertical edges can be filtered like horizontal ones. */

import {
  transpose8x8,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from "./lanes.ts";

/** The first eight bytes of two rows, interleaved. @inline */
export function zipLines(from: usize, stride: usize): v128 {
  return zipLow8(v128.load64_zero(from), v128.load64_zero(from + stride));
}

/** Stores two columns, from their upper and their lower 8 rows. @inline */
function storeColumns(to: usize, upper: v128, lower: v128): void {
  v128.store(to, zipLow64(upper, lower));
  v128.store(to, zipHigh64(upper, lower), 16);
}

/** Reads 16 rows of 8-bit samples, or 8 of deeper ones. @inline */
export function gatherColumns<T>(to: usize, from: usize, stride: usize): void {
  if (sizeof<T>() == 2) {
    transpose8x8(to, 16, from, stride);
    return;
  }
  const two = stride * 2;
  const a0 = zipLines(from, stride), a1 = zipLines(from += two, stride);
  const a2 = zipLines(from += two, stride), a3 = zipLines(from += two, stride);
  const b0 = zipLow16(a0, a1), b1 = zipHigh16(a0, a1), b2 = zipLow16(a2, a3), b3 = zipHigh16(a2, a3);
  const a4 = zipLines(from += two, stride), a5 = zipLines(from += two, stride);
  const a6 = zipLines(from += two, stride), a7 = zipLines(from + two, stride);
  const b4 = zipLow16(a4, a5), b5 = zipHigh16(a4, a5), b6 = zipLow16(a6, a7), b7 = zipHigh16(a6, a7);
  storeColumns(to, zipLow32(b0, b2), zipLow32(b4, b6));
  storeColumns(to + 32, zipHigh32(b0, b2), zipHigh32(b4, b6));
  storeColumns(to + 64, zipLow32(b1, b3), zipLow32(b5, b7));
  storeColumns(to + 96, zipHigh32(b1, b3), zipHigh32(b5, b7));
}

/** @inline */
function storeTwoRows(to: usize, stride: usize, rows: v128): void {
  v128.store64_lane(to, rows, 0);
  v128.store64_lane(to + stride, rows, 1);
}

/** Stores 8 rows from four vectors that each interleave two columns. @inline */
function storeEightRows(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const two = stride * 2;
  storeTwoRows(to, stride, zipLow32(zipLow16(a, b), zipLow16(c, d)));
  storeTwoRows(to += two, stride, zipHigh32(zipLow16(a, b), zipLow16(c, d)));
  storeTwoRows(to += two, stride, zipLow32(zipHigh16(a, b), zipHigh16(c, d)));
  storeTwoRows(to + two, stride, zipHigh32(zipHigh16(a, b), zipHigh16(c, d)));
}

/** @inline */
export function scatterColumns<T>(to: usize, stride: usize, from: usize): void {
  if (sizeof<T>() == 2) {
    transpose8x8(to, stride, from, 16);
    return;
  }
  const c0 = v128.load(from), c1 = v128.load(from, 16), c2 = v128.load(from, 32), c3 = v128.load(from, 48);
  const c4 = v128.load(from, 64), c5 = v128.load(from, 80), c6 = v128.load(from, 96), c7 = v128.load(from, 112);
  storeEightRows(to, stride, zipLow8(c0, c1), zipLow8(c2, c3), zipLow8(c4, c5), zipLow8(c6, c7));
  storeEightRows(to + 8 * stride, stride, zipHigh8(c0, c1), zipHigh8(c2, c3), zipHigh8(c4, c5), zipHigh8(c6, c7));
}
