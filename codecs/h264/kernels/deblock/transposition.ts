/** Turns the 8-bit columns around a vertical edge into rows of sixteen lines, and back. */

import {
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from "../../../kernels/lanes.ts";

export const ROW_BYTES: usize = 16;

/** The first eight bytes of two lines, interleaved. @inline */
function zipLines(line: usize, stride: usize): v128 {
  return zipLow8(v128.load64_zero(line), v128.load64_zero(line + stride));
}

/** Reads eight columns of sixteen lines. @inline */
export function gatherEightColumns(rows: usize, from: usize, stride: usize): void {
  const step = 2 * stride;
  const a0 = zipLines(from, stride), a1 = zipLines(from += step, stride);
  const a2 = zipLines(from += step, stride), a3 = zipLines(from += step, stride);
  const b0 = zipLow16(a0, a1), b1 = zipHigh16(a0, a1), b2 = zipLow16(a2, a3), b3 = zipHigh16(a2, a3);
  const c0 = zipLow32(b0, b2), c1 = zipHigh32(b0, b2), c2 = zipLow32(b1, b3), c3 = zipHigh32(b1, b3);
  const a4 = zipLines(from += step, stride), a5 = zipLines(from += step, stride);
  const a6 = zipLines(from += step, stride), a7 = zipLines(from += step, stride);
  const b4 = zipLow16(a4, a5), b5 = zipHigh16(a4, a5), b6 = zipLow16(a6, a7), b7 = zipHigh16(a6, a7);
  const c4 = zipLow32(b4, b6), c5 = zipHigh32(b4, b6), c6 = zipLow32(b5, b7), c7 = zipHigh32(b5, b7);
  v128.store(rows, zipLow64(c0, c4));
  v128.store(rows, zipHigh64(c0, c4), ROW_BYTES);
  v128.store(rows, zipLow64(c1, c5), 2 * ROW_BYTES);
  v128.store(rows, zipHigh64(c1, c5), 3 * ROW_BYTES);
  v128.store(rows, zipLow64(c2, c6), 4 * ROW_BYTES);
  v128.store(rows, zipHigh64(c2, c6), 5 * ROW_BYTES);
  v128.store(rows, zipLow64(c3, c7), 6 * ROW_BYTES);
  v128.store(rows, zipHigh64(c3, c7), 7 * ROW_BYTES);
}

/** Returns the line after the four. @inline */
function storeFourLines(line: usize, stride: usize, samples: v128): usize {
  v128.store32_lane(line, samples, 0);
  v128.store32_lane(line += stride, samples, 1);
  v128.store32_lane(line += stride, samples, 2);
  v128.store32_lane(line += stride, samples, 3);
  return line + stride;
}

/** Writes four rows back as columns: eight lines from `upper`, and eight from `lower`. @inline */
export function scatterFourColumns(upper: usize, lower: usize, stride: usize, rows: usize): void {
  const r0 = v128.load(rows), r1 = v128.load(rows, ROW_BYTES);
  const r2 = v128.load(rows, 2 * ROW_BYTES), r3 = v128.load(rows, 3 * ROW_BYTES);
  const a0 = zipLow8(r0, r1), a1 = zipLow8(r2, r3), a2 = zipHigh8(r0, r1), a3 = zipHigh8(r2, r3);
  storeFourLines(storeFourLines(upper, stride, zipLow16(a0, a1)), stride, zipHigh16(a0, a1));
  storeFourLines(storeFourLines(lower, stride, zipLow16(a2, a3)), stride, zipHigh16(a2, a3));
}

/** The first four columns of four lines, one column to a 32-bit lane. @inline */
function zipFourLines(line: usize, stride: usize): v128 {
  return zipLow16(zipLines(line, stride), zipLines(line + 2 * stride, stride));
}

/** Reads four columns of eight lines from `upper`, and of eight from `lower`. @inline */
export function gatherFourColumns(rows: usize, upper: usize, lower: usize, stride: usize): void {
  const b0 = zipFourLines(upper, stride), b1 = zipFourLines(upper + 4 * stride, stride);
  const b2 = zipFourLines(lower, stride), b3 = zipFourLines(lower + 4 * stride, stride);
  const c0 = zipLow32(b0, b1), c1 = zipHigh32(b0, b1), c2 = zipLow32(b2, b3), c3 = zipHigh32(b2, b3);
  v128.store(rows, zipLow64(c0, c2));
  v128.store(rows, zipHigh64(c0, c2), ROW_BYTES);
  v128.store(rows, zipLow64(c1, c3), 2 * ROW_BYTES);
  v128.store(rows, zipHigh64(c1, c3), 3 * ROW_BYTES);
}
