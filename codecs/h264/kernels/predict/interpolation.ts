/**
 * Interpolation of a block at a fractional position (8.4.2.2). Samples are of type T. Blocks narrower than eight
 * samples are written eight wide: what lies to their right is either predicted later or the frame's padding.
 */

import { factorPair, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { interpolateChroma8 } from "./chroma_8_bit.ts";
import { centre8, horizontal8, vertical8 } from "./luma_8_bit.ts";
import { centreDeep, halfDeep } from "./luma_deep.ts";

const NO_HALF_ROW = -1;

/** Copies an even number of rows. @inline */
export function copyBlock<T>(to: usize, toStride: usize, from: usize, stride: usize, width: i32, rows: i32): void {
  const bytes = max(width, 8) * <i32> sizeof<T>();
  do {
    if (bytes == 8) {
      store<u64>(to, load<u64>(from));
      store<u64>(to + toStride, load<u64>(from + stride));
    } else {
      v128.store(to, v128.load(from));
      v128.store(to + toStride, v128.load(from + stride));
      if (sizeof<T>() == 2 && bytes == 32) {
        v128.store(to, v128.load(from, 16), 16);
        v128.store(to + toStride, v128.load(from + stride, 16), 16);
      }
    }
    to += 2 * toStride;
    from += 2 * stride;
    rows -= 2;
  } while (rows > 0);
}

/** @inline */
function horizontal<T>(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  other: usize,
): void {
  if (sizeof<T>() == 1) horizontal8(to, toStride, from, stride, width, rows, other);
  else halfDeep(to, toStride, from, stride, width, rows, other, stride, 2);
}

/** @inline */
function vertical<T>(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  other: usize,
  otherStride: usize,
): void {
  if (sizeof<T>() == 1) vertical8(to, toStride, from, stride, width, rows, other, otherStride);
  else halfDeep(to, toStride, from, stride, width, rows, other, otherStride, stride);
}

/** `x` and `y` are the quarters of a sample. Each quarter position averages the two nearest others (table 8-12). */
export function interpolateLuma<T>(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  x: i32,
  y: i32,
): void {
  const right = from + (x >> 1) * sizeof<T>(), below = from + (y >> 1) * stride;
  if (y == 0) {
    if (x == 0) copyBlock<T>(to, toStride, from, stride, width, rows);
    else horizontal<T>(to, toStride, from, stride, width, rows, select<usize>(right, 0, x & 1));
  } else if (x == 0) {
    vertical<T>(to, toStride, from, stride, width, rows, select<usize>(below, 0, y & 1), stride);
  } else if (x & y & 1) {
    horizontal<T>(to, toStride, below, stride, width, rows, 0);
    vertical<T>(to, toStride, right, stride, width, rows, to, toStride);
  } else {
    if (x & 1) vertical<T>(to, toStride, right, stride, width, rows, 0, 0);
    const halfRow = select<i32>(y >> 1, NO_HALF_ROW, y & 1);
    if (sizeof<T>() == 1) centre8(to, toStride, from, stride, width, rows, halfRow, x != 2);
    else centreDeep(to, toStride, from, stride, width, rows, halfRow, x != 2);
  }
}

function interpolateChromaDeep(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  x: i32,
  y: i32,
): void {
  const upper = factorPair((8 - x) * (8 - y), x * (8 - y)), lower = factorPair((8 - x) * y, x * y);
  const half = i32x4.splat(32);
  let low = zipLow16(v128.load(from), v128.load(from, 2)), high = zipHigh16(v128.load(from), v128.load(from, 2));
  do {
    from += stride;
    const left = v128.load(from), right = v128.load(from, 2);
    const nextLow = zipLow16(left, right), nextHigh = zipHigh16(left, right);
    const sumLow = i32x4.add(i32x4.add(i32x4.dot_i16x8_s(low, upper), i32x4.dot_i16x8_s(nextLow, lower)), half);
    const sumHigh = i32x4.add(i32x4.add(i32x4.dot_i16x8_s(high, upper), i32x4.dot_i16x8_s(nextHigh, lower)), half);
    v128.store(to, i16x8.narrow_i32x4_u(i32x4.shr_s(sumLow, 6), i32x4.shr_s(sumHigh, 6)));
    low = nextLow;
    high = nextHigh;
    to += toStride;
  } while (--rows);
}

/** Eight columns of Cb and of Cr (8.4.2.2.2). @inline */
export function interpolateChroma<T>(
  to: usize,
  toCr: usize,
  toStride: usize,
  from: usize,
  fromCr: usize,
  stride: usize,
  rows: i32,
  x: i32,
  y: i32,
): void {
  if (sizeof<T>() == 1) {
    interpolateChroma8(to, toCr, toStride, from, fromCr, stride, rows, x | y << 16);
  } else {
    interpolateChromaDeep(to, toStride, from, stride, rows, x, y);
    interpolateChromaDeep(to + toCr, toStride, from + fromCr, stride, rows, x, y);
  }
}
