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

/** Eight lines of a block, or of half of a deep one. Unlike memory, globals need no bounds checks. */
let line0: v128, line1: v128, line2: v128, line3: v128, line4: v128, line5: v128, line6: v128, line7: v128;

/** @inline */
function loadLines(from: usize, step: usize): void {
  line0 = v128.load(from);
  line1 = v128.load(from + step);
  line2 = v128.load(from + 2 * step);
  line3 = v128.load(from + 3 * step);
  line4 = v128.load(from + 4 * step);
  line5 = v128.load(from + 5 * step);
  line6 = v128.load(from + 6 * step);
  line7 = v128.load(from + 7 * step);
}

/** @inline */
function storeLines(to: usize, step: usize): void {
  v128.store(to, line0);
  v128.store(to + step, line1);
  v128.store(to + 2 * step, line2);
  v128.store(to + 3 * step, line3);
  v128.store(to + 4 * step, line4);
  v128.store(to + 5 * step, line5);
  v128.store(to + 6 * step, line6);
  v128.store(to + 7 * step, line7);
}

/** Two 4-point transforms in each lane. @inline */
function transform4<C>(): void {
  const e0 = v128.add<C>(line0, line2), e1 = v128.sub<C>(line0, line2);
  const e2 = v128.sub<C>(v128.shr<C>(line1, 1), line3), e3 = v128.add<C>(line1, v128.shr<C>(line3, 1));
  const e4 = v128.add<C>(line4, line6), e5 = v128.sub<C>(line4, line6);
  const e6 = v128.sub<C>(v128.shr<C>(line5, 1), line7), e7 = v128.add<C>(line5, v128.shr<C>(line7, 1));
  line0 = v128.add<C>(e0, e3);
  line1 = v128.add<C>(e1, e2);
  line2 = v128.sub<C>(e1, e2);
  line3 = v128.sub<C>(e0, e3);
  line4 = v128.add<C>(e4, e7);
  line5 = v128.add<C>(e5, e6);
  line6 = v128.sub<C>(e5, e6);
  line7 = v128.sub<C>(e4, e7);
}

/** @inline */
function oneAndHalf<C>(value: v128): v128 {
  return v128.add<C>(value, v128.shr<C>(value, 1));
}

/** One 8-point transform in each lane. @inline */
function transform8<C>(): void {
  const d0 = line0, d1 = line1, d2 = line2, d3 = line3, d4 = line4, d5 = line5, d6 = line6, d7 = line7;
  const e1 = v128.sub<C>(v128.sub<C>(d5, d3), oneAndHalf<C>(d7));
  const e3 = v128.sub<C>(v128.add<C>(d1, d7), oneAndHalf<C>(d3));
  const e5 = v128.add<C>(v128.sub<C>(d7, d1), oneAndHalf<C>(d5));
  const e7 = v128.add<C>(v128.add<C>(d3, d5), oneAndHalf<C>(d1));
  const f1 = v128.add<C>(e1, v128.shr<C>(e7, 2)), f3 = v128.add<C>(e3, v128.shr<C>(e5, 2));
  const f5 = v128.sub<C>(v128.shr<C>(e3, 2), e5), f7 = v128.sub<C>(e7, v128.shr<C>(e1, 2));
  const e0 = v128.add<C>(d0, d4), e2 = v128.sub<C>(d0, d4);
  const e4 = v128.sub<C>(v128.shr<C>(d2, 1), d6), e6 = v128.add<C>(d2, v128.shr<C>(d6, 1));
  const f0 = v128.add<C>(e0, e6), f2 = v128.add<C>(e2, e4), f4 = v128.sub<C>(e2, e4), f6 = v128.sub<C>(e0, e6);
  line0 = v128.add<C>(f0, f7);
  line1 = v128.add<C>(f2, f5);
  line2 = v128.add<C>(f4, f3);
  line3 = v128.add<C>(f6, f1);
  line4 = v128.sub<C>(f6, f1);
  line5 = v128.sub<C>(f4, f3);
  line6 = v128.sub<C>(f2, f5);
  line7 = v128.sub<C>(f0, f7);
}

/** @inline */
function transformLines<C>(is8x8: bool): void {
  if (is8x8) transform8<C>();
  else transform4<C>();
}

/** @inline */
function transposeLines(): void {
  const a0 = zipLow16(line0, line1),
    a1 = zipHigh16(line0, line1),
    a2 = zipLow16(line2, line3),
    a3 = zipHigh16(line2, line3);
  const a4 = zipLow16(line4, line5),
    a5 = zipHigh16(line4, line5),
    a6 = zipLow16(line6, line7),
    a7 = zipHigh16(line6, line7);
  const b0 = zipLow32(a0, a2), b1 = zipHigh32(a0, a2), b2 = zipLow32(a1, a3), b3 = zipHigh32(a1, a3);
  const b4 = zipLow32(a4, a6), b5 = zipHigh32(a4, a6), b6 = zipLow32(a5, a7), b7 = zipHigh32(a5, a7);
  line0 = zipLow64(b0, b4);
  line1 = zipHigh64(b0, b4);
  line2 = zipLow64(b1, b5);
  line3 = zipHigh64(b1, b5);
  line4 = zipLow64(b2, b6);
  line5 = zipHigh64(b2, b6);
  line6 = zipLow64(b3, b7);
  line7 = zipHigh64(b3, b7);
}

/** (x + 32) >> 6. @inline */
function roundLines(): void {
  const one64th = i16x8.splat(512);
  line0 = i16x8.relaxed_q15mulr_s(line0, one64th);
  line1 = i16x8.relaxed_q15mulr_s(line1, one64th);
  line2 = i16x8.relaxed_q15mulr_s(line2, one64th);
  line3 = i16x8.relaxed_q15mulr_s(line3, one64th);
  line4 = i16x8.relaxed_q15mulr_s(line4, one64th);
  line5 = i16x8.relaxed_q15mulr_s(line5, one64th);
  line6 = i16x8.relaxed_q15mulr_s(line6, one64th);
  line7 = i16x8.relaxed_q15mulr_s(line7, one64th);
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

/** Transforms both halves of a deep block in place, along the direction in which its lines follow each other. */
function transformWide(block: usize, is8x8: bool): void {
  for (let half = block; half < block + WIDE_LINE; half += 16) {
    loadLines(half, WIDE_LINE);
    transformLines<i32>(is8x8);
    storeLines(half, WIDE_LINE);
  }
}

/** Writes (x + half) >> `shift` of a deep block as 16-bit residual. */
function narrowWide(residual: usize, block: usize, shift: i32): void {
  const half = i32x4.splat(1 << shift >> 1);
  for (const end = block + 8 * WIDE_LINE; block < end; block += WIDE_LINE, residual += 16) {
    const low = i32x4.shr_s(i32x4.add(v128.load(block), half), shift);
    v128.store(residual, i16x8.narrow_i32x4_s(low, i32x4.shr_s(i32x4.add(v128.load(block, 16), half), shift)));
  }
}

/** @inline */
function transformNarrow(residual: usize, block: usize, is8x8: bool): void {
  loadLines(block, 16);
  transformLines<i16>(is8x8);
  transposeLines();
  transformLines<i16>(is8x8);
  roundLines();
  storeLines(residual, 16);
}

/** Writes the residual of a block of coefficients, which it may overwrite. */
export function inverseTransform<C>(residual: usize, block: usize, is8x8: bool): void {
  if (sizeof<C>() == 4) {
    transformWide(block, is8x8);
    transposeWide(block);
    transformWide(block, is8x8);
    narrowWide(residual, block, 6);
  } else if (is8x8) transformNarrow(residual, block, true);
  else transformNarrow(residual, block, false);
}

/** The same for a lossless block, whose coefficients only need to be put in rows. */
export function bypassTransform<C>(residual: usize, block: usize): void {
  if (sizeof<C>() == 4) {
    transposeWide(block);
    narrowWide(residual, block, 0);
  } else {
    transpose8x8(residual, 16, block, 16);
  }
}
