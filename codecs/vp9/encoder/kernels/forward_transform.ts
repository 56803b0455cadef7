/**
 * Forward DCT and ADST. The standard defines only their inverses, so these are plain products with the exact basis,
 * scaled as the inverses expect: 8 times the orthonormal transform, or 4 times for 32x32.
 */

import { zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";

const BASIS_BITS = 13;
const BASIS_ONE: f64 = 8192;
/** Fractional bits kept between the two passes. */
const MIDDLE_BITS = 4;
const MAX_BASIS_BYTES = 32 * 32 * 2;

/** By size and kind. A row for each frequency. */
const COLUMN_BASES = memory.data(8 * MAX_BASIS_BYTES, 16);
/** The same transposed, with the values of rows 2n and 2n + 1 interleaved, as `multiply` wants its right operand. */
const ROW_BASES = memory.data(8 * MAX_BASIS_BYTES, 16);
const MIDDLE = memory.data(MAX_BASIS_BYTES, 16);

/** @inline */
function basisOffset(txSize: i32, isAdst: bool): usize {
  return <usize> (2 * txSize + <i32> isAdst) * MAX_BASIS_BYTES;
}

function basisValue(side: f64, isAdst: bool, frequency: f64, position: f64): f64 {
  if (isAdst && side == 4) return 2.0 / 3 * Math.sin(Math.PI * (2 * frequency + 1) * (position + 1) / 9);
  const phase = Math.PI * (2 * position + 1) / (2 * side);
  if (isAdst) return Math.sqrt(2 / side) * Math.sin(phase * (frequency + 0.5));
  return Math.sqrt((frequency == 0 ? 1 : 2) / side) * Math.cos(phase * frequency);
}

export function buildBases(): void {
  for (let kind = 0; kind < 8; kind++) {
    const side = 4 << (kind >> 1), isAdst = (kind & 1) == 1, offset = basisOffset(kind >> 1, isAdst);
    for (let frequency = 0; frequency < side; frequency++) {
      for (let position = 0; position < side; position++) {
        const value = <i32> nearest(basisValue(side, isAdst, frequency, position) * BASIS_ONE);
        store<i16>(COLUMN_BASES + offset + 2 * (frequency * side + position), value);
        store<i16>(ROW_BASES + offset + 2 * ((position & ~1) * side + 2 * frequency + (position & 1)), value);
      }
    }
  }
}

/** A product of square matrices, in tiles of 4x4. `right` has its rows interleaved in pairs, and so may `to`. @inline */
function multiply(to: usize, left: usize, right: usize, side: usize, shift: i32, interleave: bool): void {
  const stride = side * 2, half = i32x4.splat(1 << (shift - 1));
  for (let row: usize = 0; row < side; row += 4, left += 4 * stride, to += 4 * stride) {
    for (let column: usize = 0; column < side; column += 4) {
      let sum0 = half, sum1 = half, sum2 = half, sum3 = half;
      for (let l = left, r = right + 4 * column; l < left + stride; l += 4, r += 2 * stride) {
        const pairs = v128.load(r);
        sum0 = i32x4.add(sum0, i32x4.dot_i16x8_s(pairs, v128.load32_splat(l)));
        sum1 = i32x4.add(sum1, i32x4.dot_i16x8_s(pairs, v128.load32_splat(l + stride)));
        sum2 = i32x4.add(sum2, i32x4.dot_i16x8_s(pairs, v128.load32_splat(l + 2 * stride)));
        sum3 = i32x4.add(sum3, i32x4.dot_i16x8_s(pairs, v128.load32_splat(l + 3 * stride)));
      }
      const even = i16x8.narrow_i32x4_s(i32x4.shr_s(sum0, shift), i32x4.shr_s(sum2, shift));
      const odd = i16x8.narrow_i32x4_s(i32x4.shr_s(sum1, shift), i32x4.shr_s(sum3, shift));
      if (interleave) {
        v128.store(to + 4 * column, zipLow16(even, odd));
        v128.store(to + 4 * column + 2 * stride, zipHigh16(even, odd));
      } else {
        v128.store64_lane(to + 2 * column, even, 0);
        v128.store64_lane(to + 2 * column + stride, odd, 0);
        v128.store64_lane(to + 2 * column + 2 * stride, even, 1);
        v128.store64_lane(to + 2 * column + 3 * stride, odd, 1);
      }
    }
  }
}

/** @inline */
function transformSide(to: usize, residual: usize, rows: usize, columns: usize, side: usize, gainBits: i32): void {
  multiply(MIDDLE, residual, rows, side, BASIS_BITS - MIDDLE_BITS, true);
  multiply(to, columns, MIDDLE, side, BASIS_BITS + MIDDLE_BITS - gainBits, false);
}

/** Both blocks are 16-bit, row by row without gaps. */
export function forwardTransform(to: usize, residual: usize, txSize: i32, rowsAdst: bool, columnsAdst: bool): void {
  const rows = ROW_BASES + basisOffset(txSize, rowsAdst), columns = COLUMN_BASES + basisOffset(txSize, columnsAdst);
  if (txSize == 0) transformSide(to, residual, rows, columns, 4, 3);
  else if (txSize == 1) transformSide(to, residual, rows, columns, 8, 3);
  else if (txSize == 2) transformSide(to, residual, rows, columns, 16, 3);
  else transformSide(to, residual, rows, columns, 32, 2);
}
