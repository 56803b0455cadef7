/** Prediction from a scaled reference, in which each sample has a filter of its own (section 7.11.3.4). */

import { loadSamples8, maximaFor, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { bitDepth } from "../geometry.ts";
import { putSamples, roundShift32, sumEach32 } from "../lanes.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
import { SUBPEL_FILTERS } from "../tables/inter.ts";
import { blendBias, extraBits } from "./compound.ts";
import { copyWindow, TAPS_BEFORE, WINDOW_STRIDE } from "./reference.ts";

/** The products of eight samples and the filter at a position in 1024ths of a sample, in four sums. @inline */
function productsAt<T>(from: usize, filters: usize, position: i32): v128 {
  const samples = loadSamples8<T>(from + (position >> 10) * sizeof<T>());
  return i32x4.dot_i16x8_s(samples, v128.load(filters + (position >> 2 & 0xf0)));
}

/** Filters at four positions, with InterRound0. @inline */
function filterFour<T>(from: usize, filters: usize, position: i32, step: i32): v128 {
  const sums = sumEach32(
    productsAt<T>(from, filters, position),
    productsAt<T>(from, filters, position + step),
    productsAt<T>(from, filters, position + 2 * step),
    productsAt<T>(from, filters, position + 3 * step),
  );
  return roundShift32(sums, 7 - extraBits<T>());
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
      const row = from + y * WINDOW_STRIDE, low = filterFour<T>(row, horizontal, offsetX + x * stepX, stepX);
      v128.store(
        strip + 16 * y,
        i16x8.narrow_i32x4_s(low, filterFour<T>(row, horizontal, offsetX + (x + 4) * stepX, stepX)),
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
