/**
 * The inverse transforms of one 8x8 block, or of its four 4x4 blocks (8.5.12.2, 8.5.13). Coefficients are of type
 * C, which is i16 for 8-bit samples and i32 for deeper ones, and lie column by column.
 */

import {
  transpose8x8,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from "../../../common/kernels/lanes.ts";
import { one64th } from "../vectors.ts";

const WIDE_LINE: usize = 32;

/** @inline */
function oneAndHalf<C>(value: v128): v128 {
  return v128.add<C>(value, v128.shr<C>(value, 1));
}

/** Adds two rows of residual to 8-bit samples, and returns the row after them. @inline */
function addTwoRows(row: usize, stride: usize, upper: v128, lower: v128): usize {
  const next = row + stride;
  const samples = i8x16.narrow_i16x8_u(i16x8.add(v128.load8x8_u(row), upper), i16x8.add(v128.load8x8_u(next), lower));
  v128.store64_lane(row, samples, 0);
  v128.store64_lane(next, samples, 1);
  return next + stride;
}

/** Adds two lines to samples, or else stores them. Those of 16 bits are finished with (x + 32) >> 6. @inline */
function putTwoLines<C>(to: usize, stride: usize, adds: bool, first: v128, second: v128): usize {
  if (sizeof<C>() == 2) {
    const factor = one64th();
    first = i16x8.relaxed_q15mulr_s(first, factor);
    second = i16x8.relaxed_q15mulr_s(second, factor);
  }
  if (adds) return addTwoRows(to, stride, first, second);
  v128.store(to, first);
  v128.store(to + stride, second);
  return to + 2 * stride;
}

/**
 * One 8-point transform, or two of 4 points, in each lane of eight lines. Lines of 16-bit lanes are a whole block,
 * which is then transposed and transformed again. All this is one function so that the lines stay in registers.
 * @inline
 */
function transformLines<C>(to: usize, stride: usize, from: usize, is8x8: bool, adds: bool): void {
  const step = 8 * sizeof<C>();
  let d0 = v128.load(from), d1 = v128.load(from + step), d2 = v128.load(from + 2 * step);
  let d3 = v128.load(from + 3 * step), d4 = v128.load(from + 4 * step), d5 = v128.load(from + 5 * step);
  let d6 = v128.load(from + 6 * step), d7 = v128.load(from + 7 * step);
  for (let isLast = sizeof<C>() == 4;; isLast = true) {
    if (is8x8) {
      const e1 = v128.sub<C>(v128.sub<C>(d5, d3), oneAndHalf<C>(d7));
      const e3 = v128.sub<C>(v128.add<C>(d1, d7), oneAndHalf<C>(d3));
      const e5 = v128.add<C>(v128.sub<C>(d7, d1), oneAndHalf<C>(d5));
      const e7 = v128.add<C>(v128.add<C>(d3, d5), oneAndHalf<C>(d1));
      const f1 = v128.add<C>(e1, v128.shr<C>(e7, 2)), f3 = v128.add<C>(e3, v128.shr<C>(e5, 2));
      const f5 = v128.sub<C>(v128.shr<C>(e3, 2), e5), f7 = v128.sub<C>(e7, v128.shr<C>(e1, 2));
      const e0 = v128.add<C>(d0, d4), e2 = v128.sub<C>(d0, d4);
      const e4 = v128.sub<C>(v128.shr<C>(d2, 1), d6), e6 = v128.add<C>(d2, v128.shr<C>(d6, 1));
      const f0 = v128.add<C>(e0, e6), f2 = v128.add<C>(e2, e4), f4 = v128.sub<C>(e2, e4), f6 = v128.sub<C>(e0, e6);
      d0 = v128.add<C>(f0, f7), d1 = v128.add<C>(f2, f5), d2 = v128.add<C>(f4, f3), d3 = v128.add<C>(f6, f1);
      d4 = v128.sub<C>(f6, f1), d5 = v128.sub<C>(f4, f3), d6 = v128.sub<C>(f2, f5), d7 = v128.sub<C>(f0, f7);
    } else {
      const e0 = v128.add<C>(d0, d2), e1 = v128.sub<C>(d0, d2);
      const e2 = v128.sub<C>(v128.shr<C>(d1, 1), d3), e3 = v128.add<C>(d1, v128.shr<C>(d3, 1));
      d0 = v128.add<C>(e0, e3), d1 = v128.add<C>(e1, e2), d2 = v128.sub<C>(e1, e2), d3 = v128.sub<C>(e0, e3);
      const e4 = v128.add<C>(d4, d6), e5 = v128.sub<C>(d4, d6);
      const e6 = v128.sub<C>(v128.shr<C>(d5, 1), d7), e7 = v128.add<C>(d5, v128.shr<C>(d7, 1));
      d4 = v128.add<C>(e4, e7), d5 = v128.add<C>(e5, e6), d6 = v128.sub<C>(e5, e6), d7 = v128.sub<C>(e4, e7);
    }
    if (isLast) break;
    const a0 = zipLow16(d0, d1), a1 = zipHigh16(d0, d1), a2 = zipLow16(d2, d3), a3 = zipHigh16(d2, d3);
    const a4 = zipLow16(d4, d5), a5 = zipHigh16(d4, d5), a6 = zipLow16(d6, d7), a7 = zipHigh16(d6, d7);
    const b0 = zipLow32(a0, a2), b1 = zipHigh32(a0, a2), b2 = zipLow32(a1, a3), b3 = zipHigh32(a1, a3);
    const b4 = zipLow32(a4, a6), b5 = zipHigh32(a4, a6), b6 = zipLow32(a5, a7), b7 = zipHigh32(a5, a7);
    d0 = zipLow64(b0, b4), d1 = zipHigh64(b0, b4), d2 = zipLow64(b1, b5), d3 = zipHigh64(b1, b5);
    d4 = zipLow64(b2, b6), d5 = zipHigh64(b2, b6), d6 = zipLow64(b3, b7), d7 = zipHigh64(b3, b7);
  }
  to = putTwoLines<C>(to, stride, adds, d0, d1);
  to = putTwoLines<C>(to, stride, adds, d2, d3);
  to = putTwoLines<C>(to, stride, adds, d4, d5);
  putTwoLines<C>(to, stride, adds, d6, d7);
}

/** Stores the transpose of four lines of four 32-bit values. @inline */
function storeTransposed(to: usize, r0: v128, r1: v128, r2: v128, r3: v128): void {
  const a0 = zipLow32(r0, r1), a1 = zipHigh32(r0, r1), a2 = zipLow32(r2, r3), a3 = zipHigh32(r2, r3);
  v128.store(to, zipLow64(a0, a2));
  v128.store(to, zipHigh64(a0, a2), WIDE_LINE);
  v128.store(to, zipLow64(a1, a3), 2 * WIDE_LINE);
  v128.store(to, zipHigh64(a1, a3), 3 * WIDE_LINE);
}

/** @inline */
function transposeQuarter(to: usize, from: usize): void {
  const r0 = v128.load(from), r1 = v128.load(from, WIDE_LINE);
  storeTransposed(to, r0, r1, v128.load(from, 2 * WIDE_LINE), v128.load(from, 3 * WIDE_LINE));
}

/** Transposes 8x8 32-bit values in place. @inline */
function transposeWide(block: usize): void {
  const right = block + 16, below = block + 4 * WIDE_LINE;
  const r0 = v128.load(right), r1 = v128.load(right, WIDE_LINE);
  const r2 = v128.load(right, 2 * WIDE_LINE), r3 = v128.load(right, 3 * WIDE_LINE);
  transposeQuarter(right, below);
  storeTransposed(below, r0, r1, r2, r3);
  transposeQuarter(block, block);
  transposeQuarter(below + 16, below + 16);
}

/** Transforms both halves of a deep block in place, along the direction in which its lines follow each other. */
function transformWide(block: usize, is8x8: bool): void {
  for (let half = block; half < block + WIDE_LINE; half += 16) transformLines<i32>(half, WIDE_LINE, half, is8x8, false);
}

/** Writes (x + half) >> `shift` of a deep block as 16-bit residual. */
function narrowWide(residual: usize, block: usize, shift: i32): void {
  const half = i32x4.splat(1 << shift >> 1);
  for (const end = block + 8 * WIDE_LINE; block < end; block += WIDE_LINE, residual += 16) {
    const low = i32x4.shr_s(i32x4.add(v128.load(block), half), shift);
    v128.store(residual, i16x8.narrow_i32x4_s(low, i32x4.shr_s(i32x4.add(v128.load(block, 16), half), shift)));
  }
}

/** Writes the residual of a block of coefficients, which it may overwrite. */
export function inverseTransform<C>(residual: usize, block: usize, is8x8: bool): void {
  if (sizeof<C>() == 4) {
    transformWide(block, is8x8);
    transposeWide(block);
    transformWide(block, is8x8);
    narrowWide(residual, block, 6);
  } else transformLines<i16>(residual, 16, block, is8x8, false);
}

/** Adds the residual of a block of coefficients to 8-bit samples. */
export function addTransformed(samples: usize, stride: usize, block: usize, is8x8: bool): void {
  transformLines<i16>(samples, stride, block, is8x8, true);
}

/** Takes the DC coefficients of the two 4x4 blocks from row `y` on, and returns a row of their residual. @inline */
function takeFlatRow(block: usize, y: i32): v128 {
  const left = block + 2 * y, right = left + 64;
  const row = zipLow64(v128.load16_splat(left), v128.load16_splat(right));
  store<i16>(left, 0);
  store<i16>(right, 0);
  return i16x8.relaxed_q15mulr_s(row, one64th());
}

/** Likewise for four 4x4 blocks that have only DC coefficients, which this clears. @inline */
export function addFlatBlock(samples: usize, stride: usize, block: usize): void {
  const upper = takeFlatRow(block, 0), lower = takeFlatRow(block, 4);
  samples = addTwoRows(addTwoRows(samples, stride, upper, upper), stride, upper, upper);
  addTwoRows(addTwoRows(samples, stride, lower, lower), stride, lower, lower);
}

/** Writes the residual of a lossless block, whose coefficients only need to be put in rows. */
export function bypassTransform<C>(residual: usize, block: usize): void {
  if (sizeof<C>() == 4) {
    transposeWide(block);
    narrowWide(residual, block, 0);
  } else {
    transpose8x8(residual, 16, block, 16);
  }
}
