/** The vertical pass of sub-sample interpolation (section 7.11.3.4). */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { dotBytes, splat16, zipHigh16, zipHigh8, zipLow16, zipLow8 } from "../../../common/kernels/lanes.ts";
import { held16, held32 } from "../geometry.ts";
import { plusDot, timesQ15 } from "../lanes.ts";
import { SUBPEL_FILTERS } from "../tables/inter.ts";
import {
  blendBias,
  extraBits,
  meanFactor,
  meanOf,
  predictionAt,
  predictionStride,
  putRows,
  sampleLimits,
  TO_BLEND,
  TO_MEAN,
  TO_SAMPLES,
} from "./compound.ts";
import { isLong, wordTapsOf } from "./taps.ts";

/** The shift of deep sums. Taps are scaled to suit it, as a shift by a variable takes four instructions. */
const DEEP_SHIFT = 10;

/** At 8 bits, `rounder` is a Q15 factor for all but five bits. @inline */
function roundSums<T>(low: v128, high: v128, rounder: v128): v128 {
  if (sizeof<T>() == 1) return timesQ15(i16x8.narrow_i32x4_s(i32x4.shr_s(low, 5), i32x4.shr_s(high, 5)), rounder);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(low, rounder), DEEP_SHIFT),
    i32x4.shr_s(i32x4.add(high, rounder), DEEP_SHIFT),
  );
}

/**
 * Takes two rows of a strip a turn, and adds each new pair of rows to the sums of all the outputs that it is part of.
 * @inline
 */
// deno-fmt-ignore
function filterStrips<T>(
  start: usize, stride: usize, source: usize, step: usize, width: i32, height: i32, phase: i32, target: i32,
  bits: i32, long: bool,
): void {
  const taps = wordTapsOf(phase, long), isFinal = target == TO_SAMPLES, before = long ? 3 : 2;
  let v0 = v128.load(taps), v1 = v128.load(taps, 16), v2 = v128.load(taps, 32), v3 = long ? v128.load(taps, 48) : v2;
  let rounder = held16(isFinal ? 1024 : 16384);
  if (sizeof<T>() == 2) {
    const scale = DEEP_SHIFT - 6 - bits + (isFinal ? 0 : extraBits<T>());
    v0 = i16x8.shl(v0, scale), v1 = i16x8.shl(v1, scale), v2 = i16x8.shl(v2, scale), v3 = long ? i16x8.shl(v3, scale) : v2;
    rounder = held32((1 << DEEP_SHIFT >> 1) - (isFinal ? 0 : blendBias<T>() << DEEP_SHIFT));
  }
  const factor = meanFactor<T>(), twiceBias = held16(2 * blendBias<T>()), limits = sampleLimits<T>();
  const firstStep = predictionStride(width);
  let x = 0;
  do {
    let to = start + x * (target == TO_BLEND ? 2 : sizeof<T>()), first = predictionAt(0) + 2 * x;
    let from = source + 2 * x - before * step, last = v128.load(from);
    // The sums of even (a) and odd (b) output rows that have had one, two and three pairs, in low and high halves.
    let a1 = last, a1High = last, a2 = last, a2High = last, a3 = last, a3High = last;
    let b1 = last, b1High = last, b2 = last, b2High = last, b3 = last, b3High = last;
    let y = -2 * before;
    do {
      const row = v128.load(from += step);
      let low = zipLow16(last, row), high = zipHigh16(last, row), upper = row;
      if (y >= 0) upper = roundSums<T>(plusDot(long ? a3 : a2, low, v3), plusDot(long ? a3High : a2High, high, v3), rounder);
      if (long) a3 = plusDot(a2, low, v2), a3High = plusDot(a2High, high, v2);
      a2 = plusDot(a1, low, v1), a2High = plusDot(a1High, high, v1);
      a1 = i32x4.dot_i16x8_s(low, v0), a1High = i32x4.dot_i16x8_s(high, v0);

      last = v128.load(from += step);
      low = zipLow16(row, last), high = zipHigh16(row, last);
      if (y >= 0) {
        let lower = roundSums<T>(plusDot(long ? b3 : b2, low, v3), plusDot(long ? b3High : b2High, high, v3), rounder);
        if (target == TO_MEAN) {
          upper = meanOf<T>(upper, v128.load(first), factor, twiceBias);
          lower = meanOf<T>(lower, v128.load(first + firstStep), factor, twiceBias);
          first += 2 * firstStep;
        }
        if (target == TO_BLEND) v128.store(to, upper), v128.store(to + stride, lower);
        else putRows<T>(to, stride, upper, lower, limits);
        to += 2 * stride;
      }
      if (long) b3 = plusDot(b2, low, v2), b3High = plusDot(b2High, high, v2);
      b2 = plusDot(b1, low, v1), b2High = plusDot(b1High, high, v1);
      b1 = i32x4.dot_i16x8_s(low, v0), b1High = i32x4.dot_i16x8_s(high, v0);
    } while ((y += 2) < height);
  } while ((x += 8) < width);
}

/**
 * Filters 16-bit values that have `bits` bits more than samples. At 8 bits they are those of `filterAcrossToWords`.
 * The common filters get a loop for each target.
 */
// deno-fmt-ignore
export function filterWordsDown<T>(
  to: usize, stride: usize, from: usize, step: usize, width: i32, height: i32, phase: i32, target: i32, bits: i32,
): void {
  if (isLong(phase)) filterStrips<T>(to, stride, from, step, width, height, phase, target, bits, true);
  else if (target == TO_SAMPLES) filterStrips<T>(to, stride, from, step, width, height, phase, TO_SAMPLES, bits, false);
  else if (target == TO_BLEND) filterStrips<T>(to, stride, from, step, width, height, phase, TO_BLEND, bits, false);
  else filterStrips<T>(to, stride, from, step, width, height, phase, TO_MEAN, bits, false);
}

/** The vertical pass alone on 8-bit samples, 16 wide, with a regular filter: its taps 2 and 5 are the negative ones. */
// deno-fmt-ignore
export function filterBytesDown(
  start: usize, stride: usize, source: usize, step: usize, width: i32, height: i32, phase: i32, target: i32,
): void {
  const taps = SUBPEL_FILTERS + 16 * phase, sizes = i16x8.shr_u(i16x8.abs(v128.load(taps)), 1);
  const t0 = i8x16.shuffle(sizes, sizes, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6);
  const t1 = i8x16.shuffle(sizes, sizes, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12);
  const t2 = i8x16.shuffle(sizes, sizes, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10);
  const firstStep = predictionStride(width), offset = bytesOf(0x80);
  const rounder = splat16(target == TO_SAMPLES ? 512 : 8192), factor = meanFactor<u8>();
  for (let x = 0; x < width; x += 16) {
    let to = start + (x << <i32> (target == TO_BLEND)), first = predictionAt(0) + 2 * x, from = source + x - 2 * step;
    let r1 = v128.xor(v128.load(from), offset), r2 = v128.xor(v128.load(from += step), offset);
    let r3 = v128.xor(v128.load(from += step), offset), r4 = v128.xor(v128.load(from += step), offset);
    let r5 = v128.xor(v128.load(from += step), offset);
    for (let rows = height; rows > 0; rows--, to += stride, first += firstStep) {
      const r6 = v128.xor(v128.load(from += step), offset);
      let low = i16x8.add(dotBytes(zipLow8(r1, r3), t0), dotBytes(zipLow8(r4, r6), t1));
      let high = i16x8.add(dotBytes(zipHigh8(r1, r3), t0), dotBytes(zipHigh8(r4, r6), t1));
      low = timesQ15(i16x8.sub(low, dotBytes(zipLow8(r2, r5), t2)), rounder);
      high = timesQ15(i16x8.sub(high, dotBytes(zipHigh8(r2, r5), t2)), rounder);
      r1 = r2, r2 = r3, r3 = r4, r4 = r5, r5 = r6;
      if (target == TO_BLEND) {
        v128.store(to, low), v128.store(to, high, 16);
        continue;
      }
      if (target == TO_MEAN) {
        low = meanOf<u8>(low, v128.load(first), factor, factor);
        high = meanOf<u8>(high, v128.load(first, 16), factor, factor);
      }
      v128.store(to, v128.xor(i8x16.narrow_i16x8_s(low, high), offset));
    }
  }
}
