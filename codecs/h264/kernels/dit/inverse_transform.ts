/**
 * The inverse transforms of one 8x8 block, or of its four 4x4 blocks (8.5.12.2, 8.5.13). Coefficients are of type
 * C, which is i16 for 8-bit samples and i32 for deeper ones, and lie column by column.
 */

import { transpose8x8, zipHigh32, zipHigh64, zipLow32, zipLow64 } from "../../../kernels/lanes.ts";

/** One 4-point transform in each lane of four vectors, in place. @inline */
function transform4<C>(at: usize): void {
  const step: usize = 8 * sizeof<C>();
  const d0 = v128.load(at), d1 = v128.load(at + step), d2 = v128.load(at + 2 * step), d3 = v128.load(at + 3 * step);
  const e0 = v128.add<C>(d0, d2), e1 = v128.sub<C>(d0, d2);
  const e2 = v128.sub<C>(v128.shr<C>(d1, 1), d3), e3 = v128.add<C>(d1, v128.shr<C>(d3, 1));
  v128.store(at, v128.add<C>(e0, e3));
  v128.store(at + step, v128.add<C>(e1, e2));
  v128.store(at + 2 * step, v128.sub<C>(e1, e2));
  v128.store(at + 3 * step, v128.sub<C>(e0, e3));
}

/** @inline */
function oneAndHalf<C>(value: v128): v128 {
  return v128.add<C>(value, v128.shr<C>(value, 1));
}

/** One 8-point transform in each lane of eight vectors, in place. @inline */
function transform8<C>(at: usize): void {
  const step: usize = 8 * sizeof<C>();
  const d1 = v128.load(at + step), d3 = v128.load(at + 3 * step);
  const d5 = v128.load(at + 5 * step), d7 = v128.load(at + 7 * step);
  const e1 = v128.sub<C>(v128.sub<C>(d5, d3), oneAndHalf<C>(d7));
  const e3 = v128.sub<C>(v128.add<C>(d1, d7), oneAndHalf<C>(d3));
  const e5 = v128.add<C>(v128.sub<C>(d7, d1), oneAndHalf<C>(d5));
  const e7 = v128.add<C>(v128.add<C>(d3, d5), oneAndHalf<C>(d1));
  const f1 = v128.add<C>(e1, v128.shr<C>(e7, 2)), f3 = v128.add<C>(e3, v128.shr<C>(e5, 2));
  const f5 = v128.sub<C>(v128.shr<C>(e3, 2), e5), f7 = v128.sub<C>(e7, v128.shr<C>(e1, 2));
  const d0 = v128.load(at), d2 = v128.load(at + 2 * step), d4 = v128.load(at + 4 * step), d6 = v128.load(at + 6 * step);
  const e0 = v128.add<C>(d0, d4), e2 = v128.sub<C>(d0, d4);
  const e4 = v128.sub<C>(v128.shr<C>(d2, 1), d6), e6 = v128.add<C>(d2, v128.shr<C>(d6, 1));
  const f0 = v128.add<C>(e0, e6), f2 = v128.add<C>(e2, e4), f4 = v128.sub<C>(e2, e4), f6 = v128.sub<C>(e0, e6);
  v128.store(at, v128.add<C>(f0, f7));
  v128.store(at + step, v128.add<C>(f2, f5));
  v128.store(at + 2 * step, v128.add<C>(f4, f3));
  v128.store(at + 3 * step, v128.add<C>(f6, f1));
  v128.store(at + 4 * step, v128.sub<C>(f6, f1));
  v128.store(at + 5 * step, v128.sub<C>(f4, f3));
  v128.store(at + 6 * step, v128.sub<C>(f2, f5));
  v128.store(at + 7 * step, v128.sub<C>(f0, f7));
}

/** Transforms along the direction in which the block's lines follow each other. @inline */
function transformLines<C>(block: usize, is8x8: bool): void {
  for (let lanes: usize = 0; lanes < 8 * sizeof<C>(); lanes += 16) {
    if (is8x8) transform8<C>(block + lanes);
    else {
      transform4<C>(block + lanes);
      transform4<C>(block + lanes + 32 * sizeof<C>());
    }
  }
}

const WIDE_LINE: usize = 32;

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

/** Writes a row of the residual, rounded unless it is `exact`. @inline */
function storeRow<C>(residual: usize, block: usize, row: usize, exact: bool): void {
  const line = block + row * 8 * sizeof<C>();
  let samples = v128.load(line);
  if (sizeof<C>() == 2) {
    if (!exact) samples = i16x8.shr_s(i16x8.add_sat_s(samples, i16x8.splat(32)), 6);
  } else if (exact) {
    samples = i16x8.narrow_i32x4_s(samples, v128.load(line, 16));
  } else {
    const half = i32x4.splat(32);
    const low = i32x4.shr_s(i32x4.add(samples, half), 6), high = i32x4.shr_s(i32x4.add(v128.load(line, 16), half), 6);
    samples = i16x8.narrow_i32x4_s(low, high);
  }
  v128.store(residual + 16 * row, samples);
}

/** @inline */
function transposeBlock<C>(block: usize): void {
  if (sizeof<C>() == 2) transpose8x8(block, 16, block, 16);
  else transposeWide(block);
}

/** Writes the residual of a block of coefficients, which it overwrites. */
export function inverseTransform<C>(residual: usize, block: usize, is8x8: bool): void {
  transformLines<C>(block, is8x8);
  transposeBlock<C>(block);
  transformLines<C>(block, is8x8);
  for (let row: usize = 0; row < 8; row += 4) {
    storeRow<C>(residual, block, row, false);
    storeRow<C>(residual, block, row + 1, false);
    storeRow<C>(residual, block, row + 2, false);
    storeRow<C>(residual, block, row + 3, false);
  }
}

/** The same for a lossless block, whose coefficients only need to be put in rows. */
export function bypassTransform<C>(residual: usize, block: usize): void {
  transposeBlock<C>(block);
  for (let row: usize = 0; row < 8; row++) storeRow<C>(residual, block, row, true);
}
