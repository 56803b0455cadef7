/** Sub-sample interpolation in 16-bit lanes: of samples deeper than 8 bits, and from scaled references. */

import {
  loadSamples8,
  packSamples,
  storeSamples4,
  storeSamples8,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from "../../../common/kernels/lanes.ts";
import { mean, sampleMaxima } from "../samples.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
import { SUBPEL_FILTERS } from "../tables/modes.ts";

/** Of the 16-bit results of the horizontal pass. */
const ROW_BYTES: usize = 128;

/** Rounds two vectors of sums to 16-bit lanes. @inline */
function roundSums(low: v128, high: v128, half: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(i32x4.add(low, half), 7), i32x4.shr_s(i32x4.add(high, half), 7));
}

/** @inline */
function dot4(a: v128, b: v128, c: v128, d: v128, t0: v128, t1: v128, t2: v128, t3: v128): v128 {
  const front = i32x4.add(i32x4.dot_i16x8_s(a, t0), i32x4.dot_i16x8_s(b, t1));
  return i32x4.add(front, i32x4.add(i32x4.dot_i16x8_s(c, t2), i32x4.dot_i16x8_s(d, t3)));
}

/** Filters 16-bit samples into samples of type T, down the columns or along the rows. @inline */
function filterWords<T>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  rows: i32,
  phase: i32,
  isVertical: bool,
  averages: bool,
): void {
  const taps = SUBPEL_FILTERS + (<usize> phase << 4), maxima = sampleMaxima(), half = i32x4.splat(64);
  const t0 = v128.load32_splat(taps), t1 = v128.load32_splat(taps, 4);
  const t2 = v128.load32_splat(taps, 8), t3 = v128.load32_splat(taps, 12);
  const step = isVertical ? fromStride : 2;
  for (from -= 3 * step; rows > 0; rows--, to += toStride, from += fromStride) {
    for (let x = 0; x < width; x += 8) {
      const first = from + 2 * x, target = to + x * sizeof<T>();
      const a = v128.load(first), b = v128.load(first + step), c = v128.load(first + 2 * step);
      const d = v128.load(first + 3 * step);
      const e = v128.load(first + 4 * step), f = v128.load(first + 5 * step);
      const g = v128.load(first + 6 * step), h = v128.load(first + 7 * step);
      let low: v128, high: v128;
      if (isVertical) {
        low = dot4(zipLow16(a, b), zipLow16(c, d), zipLow16(e, f), zipLow16(g, h), t0, t1, t2, t3);
        high = dot4(zipHigh16(a, b), zipHigh16(c, d), zipHigh16(e, f), zipHigh16(g, h), t0, t1, t2, t3);
      } else {
        // Neighbours in a row are paired already, for every other output.
        const even = dot4(a, c, e, g, t0, t1, t2, t3), odd = dot4(b, d, f, h, t0, t1, t2, t3);
        low = zipLow32(even, odd);
        high = zipHigh32(even, odd);
      }
      let samples = packSamples<T>(roundSums(low, high, half), maxima);
      if (averages) samples = mean<T>(samples, v128.load(target));
      if (width == 4) storeSamples4<T>(target, samples);
      else storeSamples8<T>(target, samples);
    }
  }
}

/** As `interpolate`, for phases that are not both whole. */
export function interpolateWords(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
  averages: bool,
): void {
  const rows = scratch + SCRATCH_INTERPOLATED;
  if (!(phaseY & 15)) filterWords<u16>(to, toStride, from, fromStride, width, height, phaseX, false, averages);
  else if (!(phaseX & 15)) filterWords<u16>(to, toStride, from, fromStride, width, height, phaseY, true, averages);
  else {
    filterWords<u16>(rows, ROW_BYTES, from - 3 * fromStride, fromStride, width, height + 7, phaseX, false, false);
    filterWords<u16>(to, toStride, rows + 3 * ROW_BYTES, ROW_BYTES, width, height, phaseY, true, averages);
  }
}

/** The taps at a position in sixteenths, for the filter of `phase`. @inline */
function phaseAt(phase: i32, position: i32): i32 {
  return (phase & ~15) | (position & 15);
}

/** Four partial sums of one output. @inline */
function products<T>(row: usize, phase: i32, position: i32): v128 {
  const taps = v128.load(SUBPEL_FILTERS + (<usize> phaseAt(phase, position) << 4));
  return i32x4.dot_i16x8_s(loadSamples8<T>(row + ((position >> 4) - 3) * sizeof<T>()), taps);
}

/** As `interpolate`, but moving `stepX` and `stepY` sixteenths of a reference sample, at most 32, for each output. */
export function interpolateScaled<T>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
  stepX: i32,
  stepY: i32,
  averages: bool,
): void {
  const rows = scratch + SCRATCH_INTERPOLATED, maxima = sampleMaxima(), half = i32x4.splat(64);
  const rowCount = (((phaseY & 15) + (height - 1) * stepY) >> 4) + 8;
  for (let y = 0, row = from - 3 * fromStride; y < rowCount; y++, row += fromStride) {
    for (let x = 0, position = phaseX & 15; x < width; x += 4, position += 4 * stepX) {
      const a = products<T>(row, phaseX, position), b = products<T>(row, phaseX, position + stepX);
      const c = products<T>(row, phaseX, position + 2 * stepX), d = products<T>(row, phaseX, position + 3 * stepX);
      const front = i32x4.add(zipLow32(a, b), zipHigh32(a, b)), back = i32x4.add(zipLow32(c, d), zipHigh32(c, d));
      const sums = i32x4.add(zipLow64(front, back), zipHigh64(front, back));
      storeSamples4<u16>(rows + ROW_BYTES * y + 2 * x, packSamples<u16>(roundSums(sums, sums, half), maxima));
    }
  }
  for (let y = 0, position = phaseY & 15; y < height; y++, to += toStride, position += stepY) {
    const centre = rows + ROW_BYTES * ((position >> 4) + 3);
    filterWords<T>(to, 0, centre, ROW_BYTES, width, 1, phaseAt(phaseY, position), true, averages);
  }
}
