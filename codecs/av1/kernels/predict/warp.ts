/** Warped prediction (section 7.11.3.5). */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { fromLane, maximaFor, transpose8x8 } from "../../../common/kernels/lanes.ts";
import { word } from "../../../common/kernels/words.ts";
import { WARP_SHEARS } from "../../layout/control.ts";
import { bitDepth, held16, held32, shiftXOf, shiftYOf } from "../geometry.ts";
import { putSamples, sumEach32, timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
import { WARPED_FILTERS } from "../tables/inter.ts";
import { blendBias, extraBits } from "./compound.ts";
import { copyWindow, isInReference, referenceAt, referenceStride, usePlaneOf, WINDOW_STRIDE } from "./reference.ts";

const POSITIONS = 193 * 16;
/** The filter at each 1024th of a sample. Shears are multiples of that, so they are steps in this table. */
const FILTERS = memory.data(16 * POSITIONS, 64);

export function buildWarpFilters(): void {
  for (let i = 0; i < POSITIONS; i++) v128.store(FILTERS + 16 * i, v128.load(WARPED_FILTERS + (i & ~15)));
}

/** Alpha, beta, gamma or delta, in bytes of the table. @inline */
function shearOf(warp: usize, index: i32): i32 {
  return 16 * (<i32> load<i16>(warp + 2 * index, WARP_SHEARS) / 64);
}

/** The filter for a place in 65536ths of a sample. The table starts a sample before, and Round2 adds a half. @inline */
function filterAt(place: i64): usize {
  return FILTERS + 16 * (((<i32> place & 0xffff) + 65536 + 512) >> 6);
}

/** @inline */
function weighed(values: v128, filter: usize): v128 {
  return i32x4.dot_i16x8_s(values, v128.load(filter));
}

/** Adds neighbouring lanes of two vectors. Each must fit 16 bits. @inline */
function pairSums(a: v128, b: v128, ones: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(a, b), ones);
}

/** Filters 15 rows. Like `filterAcrossToWords`, at 8 bits it takes the samples as signed, and so leaves a bias. @inline */
function warpAcross<T>(to: usize, from: usize, stride: usize, first: usize, alpha: i32, beta: i32): void {
  const offset = bytesOf(0x80), ones = held16(1), eighth = held16(4096);
  const shift = 7 - extraBits<T>(), half = held32(1 << shift >> 1);
  for (const end = to + 15 * 16; to < end; to += 16, from += stride, first += beta) {
    let a = v128.load(from), b: v128, filter = first;
    if (sizeof<T>() == 1) {
      const signed = v128.xor(a, offset);
      a = i16x8.extend_low_i8x16_s(signed), b = i16x8.extend_high_i8x16_s(signed);
    } else b = v128.load(from, 16);
    const p0 = weighed(a, filter), p1 = weighed(fromLane(a, b, 1), filter += alpha);
    const p2 = weighed(fromLane(a, b, 2), filter += alpha), p3 = weighed(fromLane(a, b, 3), filter += alpha);
    const low = sizeof<T>() == 1
      ? pairSums(pairSums(p0, p1, ones), pairSums(p2, p3, ones), ones)
      : sumEach32(p0, p1, p2, p3);
    const p4 = weighed(fromLane(a, b, 4), filter += alpha), p5 = weighed(fromLane(a, b, 5), filter += alpha);
    const p6 = weighed(fromLane(a, b, 6), filter += alpha), p7 = weighed(fromLane(a, b, 7), filter + alpha);
    const high = sizeof<T>() == 1
      ? pairSums(pairSums(p4, p5, ones), pairSums(p6, p7, ones), ones)
      : sumEach32(p4, p5, p6, p7);
    if (sizeof<T>() == 1) v128.store(to, timesQ15(i16x8.narrow_i32x4_s(low, high), eighth));
    else {
      const left = i32x4.shr_s(i32x4.add(low, half), shift), right = i32x4.shr_s(i32x4.add(high, half), shift);
      v128.store(to, i16x8.narrow_i32x4_s(left, right));
    }
  }
}

/** Filters four columns, which lie 32 bytes apart. @inline */
function filterColumns(at: usize, filter: usize, gamma: i32): v128 {
  const p0 = weighed(v128.load(at), filter), p1 = weighed(v128.load(at + 32), filter += gamma);
  return sumEach32(p0, p1, weighed(v128.load(at + 64), filter += gamma), weighed(v128.load(at + 96), filter + gamma));
}

/** @inline */
function warpDown<T>(
  to: usize,
  stride: usize,
  columns: usize,
  filter: usize,
  gamma: i32,
  delta: i32,
  isFinal: bool,
): void {
  // The sums at 8 bits come with the bias of kept values, and deeper ones without.
  const shift = isFinal ? 7 + extraBits<T>() : 7, bias = sizeof<T>() == 1 ? <i32> isFinal : -<i32> !isFinal;
  const rounder = i32x4.splat((1 << shift >> 1) + 128 * blendBias<T>() * bias), maxima = maximaFor(bitDepth);
  for (const end = columns + 16; columns < end; columns += 2, filter += delta, to += stride) {
    const low = i32x4.add(filterColumns(columns, filter, gamma), rounder);
    const high = i32x4.add(filterColumns(columns + 128, filter + 4 * gamma, gamma), rounder);
    const row = i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
    if (isFinal) putSamples<T>(to, row, maxima, false);
    else v128.store(to, row);
  }
}

/** Warps 8x8 samples whose middle lands at (x, y), in 65536ths of a sample. */
function warpEighth<T>(to: usize, stride: usize, x: i64, y: i64, warp: usize, isFinal: bool): void {
  const left = (<i32> (x >> 16) << 4 >> 4) - 7, top = (<i32> (y >> 16) << 4 >> 4) - 7;
  let from = referenceAt<T>(left, top), fromStride = referenceStride;
  if (!isInReference(left, top, 15, 15)) {
    from = copyWindow<T>(left, top, 15, 15);
    fromStride = WINDOW_STRIDE;
  }
  const rows = scratch + SCRATCH_INTERPOLATED, columns = rows + 256, alpha = shearOf(warp, 0), beta = shearOf(warp, 1);
  warpAcross<T>(rows, from, fromStride, filterAt(x) - 4 * alpha - 7 * beta, alpha, beta);
  transpose8x8(columns, 32, rows, 16);
  transpose8x8(columns + 16, 32, rows + 128, 16);
  const gamma = shearOf(warp, 2), delta = shearOf(warp, 3);
  warpDown<T>(to, stride, columns, filterAt(y) - 4 * gamma - 4 * delta, gamma, delta, isFinal);
}

export function predictWarped<T>(
  to: usize,
  stride: usize,
  reference: usize,
  plane: i32,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  warp: usize,
  isFinal: bool,
): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  usePlaneOf(reference, plane);
  for (let row = 0; row < height; row += 8, to += 8 * stride) {
    for (let column = 0; column < width; column += 8) {
      const x = <i64> ((left + column + 4) << shiftX), y = <i64> ((top + row + 4) << shiftY);
      const across = x * word(warp, 2) + y * word(warp, 3) + word(warp, 0);
      const down = x * word(warp, 4) + y * word(warp, 5) + word(warp, 1);
      warpEighth<T>(to + column * (isFinal ? sizeof<T>() : 2), stride, across >> shiftX, down >> shiftY, warp, isFinal);
    }
  }
}
