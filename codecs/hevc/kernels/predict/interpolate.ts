/** Fractional sample interpolation (8.5.3.3.3) of one block in one plane, strip by strip and two rows a turn. */

import { zipHigh16, zipLow16, zipLow8 } from "../../../common/kernels/lanes.ts";
import { emit, lowerFor, raiseFor, scaleFor, signBits } from "./output.ts";
import { columnValues, rowOffset, rowOrder, rowTaps, rowValues, sumBytes, sumWords } from "./sums.ts";
import { byteTaps, isLuma, lateTaps, tapsBefore, wordTaps } from "./taps.ts";

/** The block being predicted. */
export class Target {
  static samples: usize = 0;
  static stride: usize = 0;
  static width: i32 = 0;
  static height: i32 = 0;
  static depth: i32 = 0;
}

/**
 * Filters across, or with `isWhole` only scales; and then down if it `isVertical`. Both flags must be constants.
 *
 * @param from The sample of the first tap in each direction.
 * @inline
 */
// deno-fmt-ignore
function filterWords<T, Filter, Output>(
  kept: usize, from: usize, step: usize, fractionX: i32, fractionY: i32, isWhole: bool, isVertical: bool,
): void {
  const stride = Target.stride, depth = sizeof<T>() == 1 ? 8 : Target.depth, height = Target.height;
  const scale = scaleFor<Output>(depth), raise = raiseFor<T>(depth), lower = lowerFor(depth);
  const t0 = rowTaps<T, Filter>(fractionX, 0, depth, isWhole), t1 = rowTaps<T, Filter>(fractionX, 1, depth, isWhole);
  const t2 = rowTaps<T, Filter>(fractionX, 2, depth, isWhole), t3 = rowTaps<T, Filter>(fractionX, 3, depth, isWhole);
  const o0 = rowOrder<Filter>(0), o1 = rowOrder<Filter>(1), o2 = rowOrder<Filter>(2), o3 = rowOrder<Filter>(3);
  const offset = rowOffset<T>(isWhole), taps = wordTaps<Filter>(fractionY), late = lateTaps(fractionY & 3);
  const u0 = v128.load(taps), u1 = v128.load(taps, 16), u2 = v128.load(taps, 32), u3 = v128.load(taps, 48);
  const v0 = v128.load(late), v1 = v128.load(late, 16), v2 = v128.load(late, 32), v3 = v128.load(late, 48);
  const v4 = v128.load(late, 64);
  let strip = Target.samples;
  const end = strip + Target.width * sizeof<T>();
  do {
    let to = strip, row = from;
    const keptEnd = kept + 16 * height;
    if (!isVertical) {
      do {
        const first = rowValues<T, Filter>(row, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
        const second = rowValues<T, Filter>(row + step, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
        emit<T, Output>(first, second, to, stride, kept, scale, raise, lower);
        row += 2 * step, to += 2 * stride;
      } while ((kept += 32) < keptEnd);
    } else if (isLuma<Filter>()) {
      // Rows are interleaved in pairs 0 to 4. The upper of two outputs starts in the second row of pair 0.
      let low0: v128, high0: v128, low1 = offset, high1 = offset, low2 = offset, high2 = offset;
      let low3 = rowValues<T, Filter>(row, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3), high3 = zipHigh16(low3, low3);
      low3 = zipLow16(low3, low3), low0 = high0 = offset;
      for (let turn = -3; turn < height >> 1; turn++) {
        const a = rowValues<T, Filter>(row += step, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
        const b = rowValues<T, Filter>(row += step, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
        const low4 = zipLow16(a, b), high4 = zipHigh16(a, b);
        if (turn >= 0) {
          const first = columnValues(
            i32x4.add(sumWords<Filter>(low0, low1, low2, low3, v0, v1, v2, v3), i32x4.dot_i16x8_s(low4, v4)),
            i32x4.add(sumWords<Filter>(high0, high1, high2, high3, v0, v1, v2, v3), i32x4.dot_i16x8_s(high4, v4)),
          );
          const second = columnValues(
            sumWords<Filter>(low1, low2, low3, low4, u0, u1, u2, u3),
            sumWords<Filter>(high1, high2, high3, high4, u0, u1, u2, u3),
          );
          emit<T, Output>(first, second, to, stride, kept, scale, raise, lower);
          kept += 32, to += 2 * stride;
        }
        low0 = low1, low1 = low2, low2 = low3, low3 = low4;
        high0 = high1, high1 = high2, high2 = high3, high3 = high4;
      }
    } else {
      const row0 = rowValues<T, Filter>(row, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
      const row1 = rowValues<T, Filter>(row += step, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
      let row2 = rowValues<T, Filter>(row += step, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
      let low01 = zipLow16(row0, row1), high01 = zipHigh16(row0, row1);
      let low12 = zipLow16(row1, row2), high12 = zipHigh16(row1, row2);
      do {
        const row3 = rowValues<T, Filter>(row += step, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
        const low23 = zipLow16(row2, row3), high23 = zipHigh16(row2, row3);
        const first = chromaColumns(low01, high01, low23, high23, u0, u1);
        row2 = rowValues<T, Filter>(row += step, isWhole, offset, t0, t1, t2, t3, o0, o1, o2, o3);
        const low34 = zipLow16(row3, row2), high34 = zipHigh16(row3, row2);
        emit<T, Output>(first, chromaColumns(low12, high12, low34, high34, u0, u1), to, stride, kept, scale, raise, lower);
        low01 = low23, high01 = high23, low12 = low34, high12 = high34;
        to += 2 * stride;
      } while ((kept += 32) < keptEnd);
    }
    from += 8 * sizeof<T>();
  } while ((strip += 8 * sizeof<T>()) < end);
}

/** @inline */
function chromaColumns(upperLow: v128, upperHigh: v128, low: v128, high: v128, t0: v128, t1: v128): v128 {
  return columnValues(
    i32x4.add(i32x4.dot_i16x8_s(upperLow, t0), i32x4.dot_i16x8_s(low, t1)),
    i32x4.add(i32x4.dot_i16x8_s(upperHigh, t0), i32x4.dot_i16x8_s(high, t1)),
  );
}

/** @inline */
function signedRow(from: usize, signs: v128): v128 {
  return v128.xor(v128.load64_zero(from), signs);
}

/** The vertical filter alone on 8-bit samples, with a window of rows that slides down each strip. @inline */
function filterBytesDown<Filter, Output>(kept: usize, from: usize, step: usize, fraction: i32): void {
  const stride = Target.stride, scale = scaleFor<Output>(8), signs = signBits(), taps = byteTaps<Filter>(fraction);
  const t0 = v128.load(taps), t1 = v128.load(taps, 16), t2 = v128.load(taps, 32), t3 = v128.load(taps, 48);
  let strip = Target.samples;
  const end = strip + Target.width;
  do {
    let to = strip, row = from;
    const keptEnd = kept + 16 * Target.height;
    let row0 = signedRow(row, signs), row1 = signedRow(row += step, signs), row2 = signedRow(row += step, signs);
    if (isLuma<Filter>()) {
      const row3 = signedRow(row += step, signs), row4 = signedRow(row += step, signs);
      let row5 = signedRow(row += step, signs), row6 = signedRow(row += step, signs);
      let rows02 = zipLow8(row0, row2), rows13 = zipLow8(row1, row3), rows24 = zipLow8(row2, row4);
      let rows35 = zipLow8(row3, row5), rows46 = zipLow8(row4, row6);
      do {
        const row7 = signedRow(row += step, signs), rows57 = zipLow8(row5, row7);
        const first = sumBytes<Filter>(rows13, rows02, rows46, rows57, t0, t1, t2, t3);
        const row8 = signedRow(row += step, signs), rows68 = zipLow8(row6, row8);
        const second = sumBytes<Filter>(rows24, rows13, rows57, rows68, t0, t1, t2, t3);
        emit<u8, Output>(first, second, to, stride, kept, scale, signs, signs);
        rows02 = rows24, rows13 = rows35, rows24 = rows46, rows35 = rows57, rows46 = rows68, row5 = row7, row6 = row8;
        to += 2 * stride;
      } while ((kept += 32) < keptEnd);
    } else {
      do {
        const row3 = signedRow(row += step, signs), row4 = signedRow(row += step, signs);
        const first = sumBytes<Filter>(zipLow8(row1, row2), zipLow8(row0, row3), t0, t0, t0, t1, t2, t3);
        const second = sumBytes<Filter>(zipLow8(row2, row3), zipLow8(row1, row4), t0, t0, t0, t1, t2, t3);
        emit<u8, Output>(first, second, to, stride, kept, scale, signs, signs);
        row0 = row2, row1 = row3, row2 = row4;
        to += 2 * stride;
      } while ((kept += 32) < keptEnd);
    }
    from += 8;
  } while ((strip += 8) < end);
}

/** Interpolates the target block from the one that starts a fraction to the right of and below `from`. */
export function interpolate<T, Filter, Output>(
  kept: usize,
  from: usize,
  stride: usize,
  fractionX: i32,
  fractionY: i32,
): void {
  const left = tapsBefore<Filter>() * sizeof<T>(), top = from - tapsBefore<Filter>() * stride;
  if (fractionY == 0) {
    if (fractionX == 0) filterWords<T, Filter, Output>(kept, from, stride, 0, 0, true, false);
    else filterWords<T, Filter, Output>(kept, from - left, stride, fractionX, 0, false, false);
  } else if (fractionX != 0) {
    filterWords<T, Filter, Output>(kept, top - left, stride, fractionX, fractionY, false, true);
  } else if (sizeof<T>() == 1) filterBytesDown<Filter, Output>(kept, top, stride, fractionY);
  else filterWords<T, Filter, Output>(kept, top, stride, 0, fractionY, true, true);
}

/** Prediction at whole samples: the average of two blocks, which may be the same. */
export function averageBlocks<T>(a: usize, strideA: usize, b: usize, strideB: usize): void {
  const stride = Target.stride, rowBytes = <usize> Target.width << alignof<T>();
  let to = Target.samples;
  for (let rows = Target.height; rows > 0; rows--, to += stride, a += strideA, b += strideB) {
    let i: usize = 0;
    do v128.store(to + i, v128.avgr<T>(v128.load(a + i), v128.load(b + i))); while ((i += 16) < rowBytes);
  }
}
