/** Prediction in which each sample has a filter of its own: from scaled references, and warped (section 7.11.3.5). */

import { loadSamples8, maximaFor, transpose8x8, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { word } from "../../../common/kernels/words.ts";
import { WARP_SHEARS } from "../../layout/control.ts";
import { bitDepth, shiftXOf, shiftYOf } from "../geometry.ts";
import { putSamples, roundShift32, sumEach32 } from "../lanes.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
import { SUBPEL_FILTERS, WARPED_FILTERS } from "../tables/inter.ts";
import { blendBias, extraBits } from "./compound.ts";
import {
  copyWindow,
  isInReference,
  referenceAt,
  referenceStride,
  TAPS_BEFORE,
  usePlaneOf,
  WINDOW_STRIDE,
} from "./reference.ts";

/** The products of eight samples and the filter at a position, in four sums. @inline */
function productsAt<T>(from: usize, filters: usize, position: i32, isWarp: bool): v128 {
  if (isWarp) return i32x4.dot_i16x8_s(loadSamples8<T>(from), v128.load(filters + (position >> 6 & ~15)));
  const samples = loadSamples8<T>(from + (position >> 10) * sizeof<T>());
  return i32x4.dot_i16x8_s(samples, v128.load(filters + (position >> 2 & 0xf0)));
}

/**
 * Filters at four positions. With `isWarp`, a position only picks the filter, and the samples are `apart` bytes from
 * each other. Else it is in 1024ths of a sample from `from`.
 * @inline
 */
function filterFour<T>(from: usize, apart: usize, filters: usize, position: i32, step: i32, isWarp: bool): v128 {
  return sumEach32(
    productsAt<T>(from, filters, position, isWarp),
    productsAt<T>(from + apart, filters, position + step, isWarp),
    productsAt<T>(from + 2 * apart, filters, position + 2 * step, isWarp),
    productsAt<T>(from + 3 * apart, filters, position + 3 * step, isWarp),
  );
}

/** The same at eight, with InterRound0. @inline */
function filterAcross<T>(from: usize, apart: usize, filters: usize, position: i32, step: i32, isWarp: bool): v128 {
  const low = filterFour<T>(from, apart, filters, position, step, isWarp), shift = 7 - extraBits<T>();
  const high = filterFour<T>(from + 4 * apart, apart, filters, position + 4 * step, step, isWarp);
  return i16x8.narrow_i32x4_s(roundShift32(low, shift), roundShift32(high, shift));
}

/** Applies InterRound1 to the sums of the vertical pass. @inline */
function putSums<T>(to: usize, low: v128, high: v128, isFinal: bool): void {
  const shift = isFinal ? 7 + extraBits<T>() : 7;
  const rounder = i32x4.splat((1 << shift >> 1) - (isFinal ? 0 : blendBias<T>() << 7));
  const row = i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(low, rounder), shift),
    i32x4.shr_s(i32x4.add(high, rounder), shift),
  );
  if (isFinal) putSamples<T>(to, row, maximaFor(bitDepth), false);
  else v128.store(to, row);
}

/** Starts and steps are in 1024ths of a sample of the plane in use. */
export function predictScaled<T>(
  to: usize,
  stride: usize,
  width: i32,
  height: i32,
  startX: i32,
  startY: i32,
  stepX: i32,
  stepY: i32,
  filters: i32,
  isFinal: bool,
): void {
  const offsetX = startX & 1023, offsetY = startY & 1023, strip = scratch + SCRATCH_INTERPOLATED;
  const columns = ((offsetX + (width - 1) * stepX) >> 10) + 8, rows = ((offsetY + (height - 1) * stepY) >> 10) + 8;
  const from = copyWindow<T>((startX >> 10) - TAPS_BEFORE, (startY >> 10) - TAPS_BEFORE, columns, rows);
  const horizontal = SUBPEL_FILTERS + 256 * (filters >> 8), vertical = SUBPEL_FILTERS + 256 * (filters & 7);
  for (let x = 0; x < width; x += 8, to += isFinal ? 8 * sizeof<T>() : 16) {
    for (let y = 0; y < rows; y++) {
      v128.store(
        strip + 16 * y,
        filterAcross<T>(from + y * WINDOW_STRIDE, 0, horizontal, offsetX + x * stepX, stepX, false),
      );
    }
    for (let y = 0; y < height; y++) {
      const position = offsetY + y * stepY,
        taps = vertical + (position >> 2 & 0xf0),
        first = strip + 16 * (position >> 10);
      let low = i32x4.splat(0), high = low;
      for (let i = 0; i < 4; i++) {
        const a = v128.load(first + 32 * i), b = v128.load(first + 32 * i, 16), pair = v128.load32_splat(taps + 4 * i);
        low = i32x4.add(low, i32x4.dot_i16x8_s(zipLow16(a, b), pair));
        high = i32x4.add(high, i32x4.dot_i16x8_s(zipHigh16(a, b), pair));
      }
      putSums<T>(to + y * stride, low, high, isFinal);
    }
  }
}

/** Warps 8x8 samples whose middle lands at (x, y), in 65536ths of a sample. */
function warpEighth<T>(to: usize, stride: usize, x: i64, y: i64, warp: usize, isFinal: bool): void {
  const alpha = <i32> load<i16>(warp, WARP_SHEARS), beta = <i32> load<i16>(warp, WARP_SHEARS + 2);
  const gamma = <i32> load<i16>(warp, WARP_SHEARS + 4), delta = <i32> load<i16>(warp, WARP_SHEARS + 6);
  const left = (<i32> (x >> 16) << 4 >> 4) - 7, top = (<i32> (y >> 16) << 4 >> 4) - 7;
  let from = referenceAt<T>(left, top), fromStride = referenceStride;
  if (!isInReference(left, top, 15, 15)) {
    from = copyWindow<T>(left, top, 15, 15);
    fromStride = WINDOW_STRIDE;
  }
  // Positions count from the table's start, and have Round2's half added.
  const rows = scratch + SCRATCH_INTERPOLATED, columns = rows + 256, origin = 65536 + 512;
  let position = (<i32> x & 0xffff) + origin - 4 * alpha - 7 * beta;
  for (let row = 0; row < 15; row++, position += beta, from += fromStride) {
    v128.store(rows + 16 * row, filterAcross<T>(from, sizeof<T>(), WARPED_FILTERS, position, alpha, true));
  }
  transpose8x8(columns, 32, rows, 16);
  transpose8x8(columns + 16, 32, rows + 128, 16);
  position = (<i32> y & 0xffff) + origin - 4 * gamma - 4 * delta;
  for (let at = columns; at < columns + 16; at += 2, position += delta, to += stride) {
    const low = filterFour<u16>(at, 32, WARPED_FILTERS, position, gamma, true);
    putSums<T>(to, low, filterFour<u16>(at + 128, 32, WARPED_FILTERS, position + 4 * gamma, gamma, true), isFinal);
  }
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
