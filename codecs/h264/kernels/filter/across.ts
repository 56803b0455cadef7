/** Moves the 8-bit samples around an edge into `Across` and back. Those of a vertical edge are transposed. */

import {
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from "../../../common/kernels/lanes.ts";

/** The samples across an edge, of sixteen lines. Unlike memory, globals need no bounds checks. */
export class Across {
  static p3: v128;
  static p2: v128;
  static p1: v128;
  static p0: v128;
  static q0: v128;
  static q1: v128;
  static q2: v128;
  static q3: v128;
}

/** The first eight bytes of two lines, interleaved. @inline */
function zipLines(line: usize, stride: usize): v128 {
  return zipLow8(v128.load64_zero(line), v128.load64_zero(line + stride));
}

/** Reads eight columns of sixteen lines. @inline */
export function gatherEightColumns(from: usize, stride: usize): void {
  const step = 2 * stride;
  const a0 = zipLines(from, stride), a1 = zipLines(from += step, stride);
  const a2 = zipLines(from += step, stride), a3 = zipLines(from += step, stride);
  const b0 = zipLow16(a0, a1), b1 = zipHigh16(a0, a1), b2 = zipLow16(a2, a3), b3 = zipHigh16(a2, a3);
  const c0 = zipLow32(b0, b2), c1 = zipHigh32(b0, b2), c2 = zipLow32(b1, b3), c3 = zipHigh32(b1, b3);
  const a4 = zipLines(from += step, stride), a5 = zipLines(from += step, stride);
  const a6 = zipLines(from += step, stride), a7 = zipLines(from += step, stride);
  const b4 = zipLow16(a4, a5), b5 = zipHigh16(a4, a5), b6 = zipLow16(a6, a7), b7 = zipHigh16(a6, a7);
  const c4 = zipLow32(b4, b6), c5 = zipHigh32(b4, b6), c6 = zipLow32(b5, b7), c7 = zipHigh32(b5, b7);
  Across.p3 = zipLow64(c0, c4);
  Across.p2 = zipHigh64(c0, c4);
  Across.p1 = zipLow64(c1, c5);
  Across.p0 = zipHigh64(c1, c5);
  Across.q0 = zipLow64(c2, c6);
  Across.q1 = zipHigh64(c2, c6);
  Across.q2 = zipLow64(c3, c7);
  Across.q3 = zipHigh64(c3, c7);
}

/** Returns the line after the four. @inline */
function storeFourLines(line: usize, stride: usize, samples: v128): usize {
  v128.store32_lane(line, samples, 0);
  v128.store32_lane(line += stride, samples, 1);
  v128.store32_lane(line += stride, samples, 2);
  v128.store32_lane(line += stride, samples, 3);
  return line + stride;
}

/** Writes four columns: eight lines from `upper`, and eight from `lower`. @inline */
export function scatterFourColumns(
  upper: usize,
  lower: usize,
  stride: usize,
  r0: v128,
  r1: v128,
  r2: v128,
  r3: v128,
): void {
  const a0 = zipLow8(r0, r1), a1 = zipLow8(r2, r3), a2 = zipHigh8(r0, r1), a3 = zipHigh8(r2, r3);
  storeFourLines(storeFourLines(upper, stride, zipLow16(a0, a1)), stride, zipHigh16(a0, a1));
  storeFourLines(storeFourLines(lower, stride, zipLow16(a2, a3)), stride, zipHigh16(a2, a3));
}

/** The first four columns of four lines, one column to a 32-bit lane. @inline */
function zipFourLines(line: usize, stride: usize): v128 {
  return zipLow16(zipLines(line, stride), zipLines(line + 2 * stride, stride));
}

/** Reads p1 to q1 of eight lines from `upper`, and of eight from `lower`. @inline */
export function gatherFourColumns(upper: usize, lower: usize, stride: usize): void {
  const b0 = zipFourLines(upper, stride), b1 = zipFourLines(upper + 4 * stride, stride);
  const b2 = zipFourLines(lower, stride), b3 = zipFourLines(lower + 4 * stride, stride);
  const c0 = zipLow32(b0, b1), c1 = zipHigh32(b0, b1), c2 = zipLow32(b2, b3), c3 = zipHigh32(b2, b3);
  Across.p1 = zipLow64(c0, c2);
  Across.p0 = zipHigh64(c0, c2);
  Across.q0 = zipLow64(c1, c3);
  Across.q1 = zipHigh64(c1, c3);
}

/** Reads p2 to q2 of a horizontal edge. @inline */
export function loadSixRows(at: usize, stride: usize): void {
  Across.p2 = v128.load(at - 3 * stride);
  Across.p1 = v128.load(at - 2 * stride);
  Across.p0 = v128.load(at - stride);
  Across.q0 = v128.load(at);
  Across.q1 = v128.load(at + stride);
  Across.q2 = v128.load(at + 2 * stride);
}

/** @inline */
export function storeFourRows(at: usize, stride: usize): void {
  v128.store(at - 2 * stride, Across.p1);
  v128.store(at - stride, Across.p0);
  v128.store(at, Across.q0);
  v128.store(at + stride, Across.q1);
}

/** @inline */
function loadBoth(cb: usize, toCr: usize): v128 {
  return zipLow64(v128.load64_zero(cb), v128.load64_zero(cb + toCr));
}

/** @inline */
function storeBoth(cb: usize, toCr: usize, samples: v128): void {
  v128.store64_lane(cb, samples, 0);
  v128.store64_lane(cb + toCr, samples, 1);
}

/** Reads p1 to q1 of eight lines of Cb, and of the eight of Cr that lie `toCr` bytes after them. @inline */
export function loadChromaRows(at: usize, toCr: usize, stride: usize): void {
  Across.p1 = loadBoth(at - 2 * stride, toCr);
  Across.p0 = loadBoth(at - stride, toCr);
  Across.q0 = loadBoth(at, toCr);
  Across.q1 = loadBoth(at + stride, toCr);
}

/** @inline */
export function storeChromaRows(at: usize, toCr: usize, stride: usize): void {
  storeBoth(at - stride, toCr, Across.p0);
  storeBoth(at, toCr, Across.q0);
}
