/** Fractional sample interpolation (8.5.3.3.3) of one block in one plane, strip by strip. */

import { dotBytes, loadSamples8, maximaFor, zipHigh16, zipLow16, zipLow8 } from "../../../common/kernels/lanes.ts";
import { FIRST_PASS, Scratch } from "../scratch.ts";
import { BIAS, emit, PRECISION, roundingFor } from "./output.ts";
import { byteOrders, byteTaps, isLuma, tapsBefore, wordTaps } from "./taps.ts";

/** The block being predicted. */
export class Target {
  static samples: usize = 0;
  static stride: usize = 0;
  static width: i32 = 0;
  static height: i32 = 0;
  static depth: i32 = 0;
}

/** Flipping the top bit makes an 8-bit sample signed, and after a filter that comes to subtracting BIAS. */
const SIGN_BITS: usize = memory.data<u64>([0x8080808080808080, 0x8080808080808080], 16);
/** Two rows of a strip, interleaved. */
const ROW_PAIR_BYTES: usize = 32;

/** The filters' weighted sum of pairs of signed bytes. Chroma ignores the last two. @inline */
function sumBytes<Filter>(
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  tapsA: v128,
  tapsB: v128,
  tapsC: v128,
  tapsD: v128,
): v128 {
  const sums = i16x8.sub(dotBytes(a, tapsA), dotBytes(b, tapsB));
  return isLuma<Filter>() ? i16x8.add(sums, i16x8.sub(dotBytes(c, tapsC), dotBytes(d, tapsD))) : sums;
}

/** The filters' weighted sum of pairs of 16-bit values, the vectors of which are `step` bytes apart. @inline */
function sumWords<Filter>(from: usize, step: usize, tapsA: v128, tapsB: v128, tapsC: v128, tapsD: v128): v128 {
  const sums = i32x4.add(i32x4.dot_i16x8_s(v128.load(from), tapsA), i32x4.dot_i16x8_s(v128.load(from + step), tapsB));
  if (!isLuma<Filter>()) return sums;
  const more = i32x4.add(
    i32x4.dot_i16x8_s(v128.load(from + 2 * step), tapsC),
    i32x4.dot_i16x8_s(v128.load(from + 3 * step), tapsD),
  );
  return i32x4.add(sums, more);
}

/**
 * Goes down a strip and filters each row, or with `isWhole` only scales it. Rows are emitted, or with `isFirstPass`
 * paired up for `filterDown`. Both flags must be constants.
 * @inline
 */
function filterAcross<T, Filter, Output>(
  to: usize,
  kept: usize,
  from: usize,
  fromStride: usize,
  rows: i32,
  fraction: i32,
  isWhole: bool,
  isFirstPass: bool,
): void {
  const stride = Target.stride, depth = sizeof<T>() == 1 ? 8 : Target.depth;
  const rounding = roundingFor<T, Output>(depth), maxima = maximaFor(depth);
  const taps = sizeof<T>() == 1 ? byteTaps<Filter>(fraction) : wordTaps<Filter>(fraction);
  const tapsA = v128.load(taps), tapsB = v128.load(taps, 16), tapsC = v128.load(taps, 32), tapsD = v128.load(taps, 48);
  const orders = byteOrders<Filter>();
  const orderA = v128.load(orders), orderB = v128.load(orders, 16);
  const orderC = v128.load(orders, 32), orderD = v128.load(orders, 48);
  const signBits = v128.load(SIGN_BITS), bias = i16x8.splat(<i16> BIAS);
  if (!isWhole) from -= tapsBefore<Filter>() * sizeof<T>();
  let previous = bias;
  do {
    let values: v128;
    if (isWhole) {
      values = i16x8.sub(i16x8.shl(loadSamples8<T>(from), PRECISION - depth), bias);
    } else if (sizeof<T>() == 1) {
      const row = v128.xor(v128.load(from), signBits);
      const a = i8x16.relaxed_swizzle(row, orderA), b = i8x16.relaxed_swizzle(row, orderB);
      const c = i8x16.relaxed_swizzle(row, orderC), d = i8x16.relaxed_swizzle(row, orderD);
      values = sumBytes<Filter>(a, b, c, d, tapsA, tapsB, tapsC, tapsD);
    } else {
      const even = i32x4.shr_s(sumWords<Filter>(from, 4, tapsA, tapsB, tapsC, tapsD), depth - 8);
      const odd = i32x4.shl(sumWords<Filter>(from + 2, 4, tapsA, tapsB, tapsC, tapsD), 24 - depth);
      values = i16x8.sub(v128.shuffle<u16>(even, odd, 0, 9, 2, 11, 4, 13, 6, 15), bias);
    }
    if (isFirstPass) {
      v128.store(kept, zipLow16(previous, values));
      v128.store(kept, zipHigh16(previous, values), 16);
      previous = values;
      kept += ROW_PAIR_BYTES;
    } else {
      emit<T, Output>(values, to, kept, rounding, maxima, depth);
      kept += 16;
      to += stride;
    }
    from += fromStride;
  } while (--rows);
}

/** The second pass over a strip. @inline */
function filterDown<T, Filter, Output>(to: usize, kept: usize, pairs: usize, rows: i32, fraction: i32): void {
  const stride = Target.stride, depth = Target.depth;
  const rounding = roundingFor<T, Output>(depth), maxima = maximaFor(depth);
  const taps = wordTaps<Filter>(fraction);
  const tapsA = v128.load(taps), tapsB = v128.load(taps, 16), tapsC = v128.load(taps, 32), tapsD = v128.load(taps, 48);
  do {
    const low = i32x4.shr_s(sumWords<Filter>(pairs, 2 * ROW_PAIR_BYTES, tapsA, tapsB, tapsC, tapsD), 6);
    const high = i32x4.shr_s(sumWords<Filter>(pairs + 16, 2 * ROW_PAIR_BYTES, tapsA, tapsB, tapsC, tapsD), 6);
    emit<T, Output>(i16x8.narrow_i32x4_s(low, high), to, kept, rounding, maxima, depth);
    pairs += ROW_PAIR_BYTES;
    kept += 16;
    to += stride;
  } while (--rows);
}

/** @inline */
function signedRow(from: usize, signBits: v128): v128 {
  return v128.xor(v128.load(from), signBits);
}

/** The vertical filter alone on 8-bit samples, with a window of rows that slides down the strip. @inline */
function filterBytesDown<Filter, Output>(
  to: usize,
  kept: usize,
  from: usize,
  step: usize,
  rows: i32,
  fraction: i32,
): void {
  const stride = Target.stride;
  const rounding = roundingFor<u8, Output>(8);
  const taps = byteTaps<Filter>(fraction);
  const tapsA = v128.load(taps), tapsB = v128.load(taps, 16), tapsC = v128.load(taps, 32), tapsD = v128.load(taps, 48);
  const signBits = v128.load(SIGN_BITS);
  let row0 = signedRow(from, signBits),
    row1 = signedRow(from += step, signBits),
    row2 = signedRow(from += step, signBits);
  if (isLuma<Filter>()) {
    const row3 = signedRow(from += step, signBits), row4 = signedRow(from += step, signBits);
    let row5 = signedRow(from += step, signBits), row6 = signedRow(from += step, signBits);
    let rows02 = zipLow8(row0, row2), rows13 = zipLow8(row1, row3), rows24 = zipLow8(row2, row4);
    let rows35 = zipLow8(row3, row5), rows46 = zipLow8(row4, row6);
    for (; rows > 0; rows--, to += stride, kept += 16) {
      const row7 = signedRow(from += step, signBits);
      const rows57 = zipLow8(row5, row7);
      const values = sumBytes<Filter>(rows13, rows02, rows46, rows57, tapsA, tapsB, tapsC, tapsD);
      emit<u8, Output>(values, to, kept, rounding, rounding, 8);
      rows02 = rows13, rows13 = rows24, rows24 = rows35, rows35 = rows46, rows46 = rows57, row5 = row6, row6 = row7;
    }
  } else {
    for (; rows > 0; rows--, to += stride, kept += 16) {
      const row3 = signedRow(from += step, signBits);
      const values = sumBytes<Filter>(zipLow8(row1, row2), zipLow8(row0, row3), row0, row0, tapsA, tapsB, tapsC, tapsD);
      emit<u8, Output>(values, to, kept, rounding, rounding, 8);
      row0 = row1, row1 = row2, row2 = row3;
    }
  }
}

/** Interpolates the target block from the one that starts a fraction to the right of and below `from`. */
export function interpolate<T, Filter, Output>(
  kept: usize,
  from: usize,
  stride: usize,
  fractionX: i32,
  fractionY: i32,
): void {
  const height = Target.height;
  const pairs = Scratch.base + FIRST_PASS;
  const tallHeight = height + <i32> sizeof<Filter>() - 1;
  let to = Target.samples;
  const end = to + Target.width * sizeof<T>();
  do {
    const top = from - tapsBefore<Filter>() * stride;
    if (fractionY == 0) {
      if (fractionX == 0) filterAcross<T, Filter, Output>(to, kept, from, stride, height, 0, true, false);
      else filterAcross<T, Filter, Output>(to, kept, from, stride, height, fractionX, false, false);
    } else if (sizeof<T>() == 1 && fractionX == 0) {
      filterBytesDown<Filter, Output>(to, kept, top, stride, height, fractionY);
    } else {
      if (sizeof<T>() == 2 && fractionX == 0) {
        filterAcross<T, Filter, Output>(0, pairs, top, stride, tallHeight, 0, true, true);
      } else filterAcross<T, Filter, Output>(0, pairs, top, stride, tallHeight, fractionX, false, true);
      // The first row had none before it to be paired with.
      filterDown<T, Filter, Output>(to, kept, pairs + ROW_PAIR_BYTES, height, fractionY);
    }
    kept += 16 * height;
    from += 8 * sizeof<T>();
  } while ((to += 8 * sizeof<T>()) < end);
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
