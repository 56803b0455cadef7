/**
 * The inverse DCT and DST (8.6.4.2). Most coefficients are zero, so a line is a matrix product over only the
 * frequencies in use, halved by the symmetry of even and odd ones.
 *
 * Both passes read their input as rows of pairs: frequencies 0 and 2 of every line, then 1 and 3, 4 and 6, and so on.
 */

import { zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { COEFFICIENTS, COLUMN_PAIRS, COLUMNS, Scratch } from "../scratch.ts";
import { COLUMN_FACTORS_4, DCT_16, DCT_32, DCT_8 } from "./matrices.ts";

const PAIR_ROW_BYTES: usize = 128;
const COLUMN_BYTES: usize = 64;
const FIRST_SHIFT = 7;
/** For 8-bit samples. A shift by a variable takes four instructions. */
const SECOND_SHIFT = 12;
/** Turns eight 16-bit lanes around. */
const REVERSAL: usize = memory.data<u8>([14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1], 16);

/** Where the transform expects the coefficient of column x and row y. @inline */
export function coefficientAddress(x: i32, y: i32): usize {
  const pairRow = ((y >> 1) & ~1) | (y & 1);
  return Scratch.base + COEFFICIENTS + <usize> pairRow * PAIR_ROW_BYTES + <usize> ((x << 2) | (y & 2));
}

/** @inline */
function multiplyAdd(sums: v128, pairs: v128, factors: usize): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(pairs, v128.load(factors)));
}

/** Four samples of the first half of a line. @inline */
function near(even: v128, odd: v128, shift: i32): v128 {
  return i32x4.shr_s(i32x4.add(even, odd), shift);
}

/** The four that mirror them in the second half, backwards. @inline */
function far(even: v128, odd: v128, shift: i32): v128 {
  return i32x4.shr_s(i32x4.sub(even, odd), shift);
}

/** @inline */
function packBackwards(a: v128, b: v128): v128 {
  return i8x16.relaxed_swizzle(i16x8.narrow_i32x4_s(a, b), v128.load(REVERSAL));
}

/** Transforms `lines` lines from `groups` groups of four frequencies. `size` and `shift` must be constants. @inline */
function transformLines(
  size: i32,
  to: usize,
  toStride: usize,
  from: usize,
  lines: i32,
  groups: i32,
  log2Scale: i32,
  shift: i32,
): void {
  const matrix = (size == 8 ? DCT_8 : size == 16 ? DCT_16 : DCT_32) + log2Scale * size * size;
  const halfBytes = <usize> size * 2;
  const matrixEnd = matrix + <usize> groups * 2 * halfBytes;
  const rounding = i32x4.splat(1 << (shift - 1));
  const zero = i32x4.splat(0);
  do {
    let even0 = rounding, even1 = rounding, even2 = rounding, even3 = rounding;
    let odd0 = zero, odd1 = zero, odd2 = zero, odd3 = zero;
    let pairs = from, factors = matrix;
    do {
      const even = v128.load32_splat(pairs), odd = v128.load32_splat(pairs, PAIR_ROW_BYTES);
      even0 = multiplyAdd(even0, even, factors);
      odd0 = multiplyAdd(odd0, odd, factors + halfBytes);
      if (size >= 16) {
        even1 = multiplyAdd(even1, even, factors + 16);
        odd1 = multiplyAdd(odd1, odd, factors + halfBytes + 16);
      }
      if (size == 32) {
        even2 = multiplyAdd(even2, even, factors + 32);
        odd2 = multiplyAdd(odd2, odd, factors + halfBytes + 32);
        even3 = multiplyAdd(even3, even, factors + 48);
        odd3 = multiplyAdd(odd3, odd, factors + halfBytes + 48);
      }
      pairs += 2 * PAIR_ROW_BYTES;
    } while ((factors += 2 * halfBytes) < matrixEnd);
    if (size == 8) {
      const second = far(even0, odd0, shift);
      v128.store(to, i16x8.narrow_i32x4_s(near(even0, odd0, shift), v128.shuffle<u32>(second, second, 3, 2, 1, 0)));
    } else {
      v128.store(to, i16x8.narrow_i32x4_s(near(even0, odd0, shift), near(even1, odd1, shift)));
      v128.store(to + 2 * size - 16, packBackwards(far(even0, odd0, shift), far(even1, odd1, shift)));
    }
    if (size == 32) {
      v128.store(to, i16x8.narrow_i32x4_s(near(even2, odd2, shift), near(even3, odd3, shift)), 16);
      v128.store(to, packBackwards(far(even2, odd2, shift), far(even3, odd3, shift)), 32);
    }
    from += 4;
    to += toStride;
  } while (--lines);
}

/** @inline */
function zipColumns(to: usize, first: usize): void {
  const a = v128.load(first), b = v128.load(first, 2 * COLUMN_BYTES);
  v128.store(to, zipLow16(a, b));
  v128.store(to, zipHigh16(a, b), 16);
}

/** @inline */
function transformBlock(size: i32, residual: usize, columnGroups: i32, rowGroups: i32, shift: i32): void {
  const columns = Scratch.base + COLUMNS;
  for (let group = 0; group < columnGroups; group++) {
    const coefficients = coefficientAddress(4 * group, 0);
    transformLines(size, columns, COLUMN_BYTES, coefficients, 4, rowGroups, 0, FIRST_SHIFT);
    for (let row = 0; row < 2 * rowGroups; row++) v128.store(coefficients + row * PAIR_ROW_BYTES, i32x4.splat(0));
    const pairs = Scratch.base + COLUMN_PAIRS + 2 * group * PAIR_ROW_BYTES;
    for (let i = 0; i < 2 * size; i += 16) {
      zipColumns(pairs + 2 * i, columns + i);
      zipColumns(pairs + PAIR_ROW_BYTES + 2 * i, columns + COLUMN_BYTES + i);
    }
  }
  transformLines(
    size,
    residual,
    2 * size,
    Scratch.base + COLUMN_PAIRS,
    size,
    columnGroups,
    SECOND_SHIFT - shift,
    SECOND_SHIFT,
  );
}

/** Transforms and clears the coefficients of a block of 8x8 or more. None lies past `lastX` or `lastY`. */
export function inverseDct(residual: usize, log2Size: i32, lastX: i32, lastY: i32, shift: i32): void {
  const columnGroups = (lastX >> 2) + 1, rowGroups = (lastY >> 2) + 1;
  if (log2Size == 3) transformBlock(8, residual, columnGroups, rowGroups, shift);
  else if (log2Size == 4) transformBlock(16, residual, columnGroups, rowGroups, shift);
  else transformBlock(32, residual, columnGroups, rowGroups, shift);
}

/** @inline */
function twoProducts(a: v128, b: v128, factors: usize, shift: i32): v128 {
  const sums = multiplyAdd(multiplyAdd(i32x4.splat(1 << (shift - 1)), a, factors), b, factors + 16);
  return i32x4.shr_s(sums, shift);
}

/** Both passes for two rows of a 4x4 block. @inline */
function transformTwoRows(even: v128, odd: v128, matrix: usize, row: usize, shift: i32): v128 {
  const rows = i16x8.narrow_i32x4_s(
    twoProducts(even, odd, matrix + 32 * row, FIRST_SHIFT),
    twoProducts(even, odd, matrix + 32 * row + 32, FIRST_SHIFT),
  );
  const factors = matrix + COLUMN_FACTORS_4;
  return i16x8.narrow_i32x4_s(
    twoProducts(v128.shuffle<u32>(rows, rows, 0, 0, 0, 0), v128.shuffle<u32>(rows, rows, 1, 1, 1, 1), factors, shift),
    twoProducts(v128.shuffle<u32>(rows, rows, 2, 2, 2, 2), v128.shuffle<u32>(rows, rows, 3, 3, 3, 3), factors, shift),
  );
}

/** Transforms and clears the coefficients of a 4x4 block, with DCT_4 or DST_4. @inline */
export function inverse4x4(residual: usize, matrix: usize, shift: i32): void {
  const coefficients = coefficientAddress(0, 0);
  const even = v128.load(coefficients), odd = v128.load(coefficients, PAIR_ROW_BYTES);
  v128.store(coefficients, i32x4.splat(0));
  v128.store(coefficients, i32x4.splat(0), PAIR_ROW_BYTES);
  v128.store(residual, transformTwoRows(even, odd, matrix, 0, shift));
  v128.store(residual, transformTwoRows(even, odd, matrix, 2, shift), 16);
}
