/** The horizontal pass of sub-sample interpolation (section 7.11.3.4), in strips 8 samples wide. */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { dotBytes, fromLane, inTurn, loadSamples8 } from "../../../common/kernels/lanes.ts";
import { held16, held32 } from "../geometry.ts";
import { plusDot, timesQ15 } from "../lanes.ts";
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
import { TAPS_BEFORE } from "./reference.ts";
import { byteTapsOf, hasFourPairs, isLong, TAPS_SIGN, TAPS_SIZES, wordTapsOf } from "./taps.ts";

/** The shift of deep sums. Taps are scaled to suit it, as a shift by a variable takes four instructions. */
const DEEP_SHIFT = 4;

/** @inline */
function pickAndWeigh(samples: v128, swizzle: v128, sizes: v128): v128 {
  return dotBytes(i8x16.relaxed_swizzle(samples, swizzle), sizes);
}

/**
 * Filters eight samples with `pairs` pairs of taps, or with none only scales them. At 8 bits `rounder` is a Q15 factor,
 * and the `s` vectors are those of `byteTapsOf`.
 * @inline
 */
// deno-fmt-ignore
function filterRow<T>(
  from: usize, pairs: i32, t0: v128, t1: v128, t2: v128, t3: v128, s0: v128, s1: v128, s2: v128, s3: v128, sign: v128,
  offset: v128, rounder: v128,
): v128 {
  if (pairs == 0) return i16x8.sub(i16x8.mul(loadSamples8<T>(from), t0), t1);
  const a = v128.load(from);
  if (sizeof<T>() == 1) {
    const signed = v128.xor(a, offset);
    let sum = i16x8.sub(i16x8.add(pickAndWeigh(signed, s0, t0), pickAndWeigh(signed, s1, t1)), pickAndWeigh(signed, s2, t2));
    if (pairs == 4) sum = i16x8.add(sum, i16x8.mul(pickAndWeigh(signed, s3, t3), sign));
    return timesQ15(sum, rounder);
  }
  const b = v128.load(from, 16);
  let even = plusDot(plusDot(plusDot(rounder, a, t0), fromLane(a, b, 2), t1), fromLane(a, b, 4), t2);
  let odd = plusDot(plusDot(plusDot(rounder, fromLane(a, b, 1), t0), fromLane(a, b, 3), t1), fromLane(a, b, 5), t2);
  if (pairs == 4) even = plusDot(even, fromLane(a, b, 6), t3), odd = plusDot(odd, fromLane(a, b, 7), t3);
  return inTurn(i32x4.shr_s(even, DEEP_SHIFT), i32x4.shl(odd, 16 - DEEP_SHIFT));
}

/** @inline */
// deno-fmt-ignore
function filterStrips<T>(
  start: usize, stride: usize, source: usize, step: usize, width: i32, height: i32, phase: i32, target: i32, bias: i32,
  pairs: i32,
): void {
  const taps = sizeof<T>() == 1 ? byteTapsOf(phase) + TAPS_SIZES : wordTapsOf(phase, pairs == 4);
  let t0 = held16(1 << extraBits<T>()), t1 = held16(bias), t2 = t0, t3 = t0, s0 = t0, s1 = t0, s2 = t0, s3 = t0, sign = t0;
  let rounder = held16(8192);
  if (pairs > 0) {
    t0 = v128.load(taps), t1 = v128.load(taps, 16), t2 = v128.load(taps, 32);
    if (pairs == 4) t3 = v128.load(taps, 48);
    if (sizeof<T>() == 1) {
      const swizzles = byteTapsOf(phase);
      s0 = v128.load(swizzles), s1 = v128.load(swizzles, 16), s2 = v128.load(swizzles, 32);
      if (pairs == 4) s3 = v128.load(swizzles, 48), sign = v128.load(swizzles, TAPS_SIGN);
      source -= TAPS_BEFORE;
    } else {
      const scale = DEEP_SHIFT - 6 + extraBits<T>();
      t0 = i16x8.shl(t0, scale), t1 = i16x8.shl(t1, scale), t2 = i16x8.shl(t2, scale), t3 = i16x8.shl(t3, scale);
      rounder = held32((1 << DEEP_SHIFT >> 1) - (bias << DEEP_SHIFT));
      source -= 2 * (pairs - 1);
    }
  }
  const offset = bytesOf(0x80), limits = sampleLimits<T>(), firstStep = predictionStride(width);
  const factor = target == TO_MEAN ? meanFactor<T>() : held16(32768 >> extraBits<T>()), twiceBias = held16(2 * blendBias<T>());
  let x = 0;
  do {
    let from = source + x * sizeof<T>(), rows = height;
    if (target == TO_BLEND) {
      let to = start + 2 * x;
      do {
        v128.store(to, filterRow<T>(from, pairs, t0, t1, t2, t3, s0, s1, s2, s3, sign, offset, rounder));
        from += step, to += stride;
      } while (--rows);
      continue;
    }
    let to = start + x * sizeof<T>(), first = predictionAt(0) + 2 * x;
    do {
      let upper = filterRow<T>(from, pairs, t0, t1, t2, t3, s0, s1, s2, s3, sign, offset, rounder);
      let lower = filterRow<T>(from + step, pairs, t0, t1, t2, t3, s0, s1, s2, s3, sign, offset, rounder);
      if (target == TO_MEAN) {
        upper = meanOf<T>(upper, v128.load(first), factor, twiceBias);
        lower = meanOf<T>(lower, v128.load(first + firstStep), factor, twiceBias);
        first += 2 * firstStep;
      } else upper = timesQ15(upper, factor), lower = timesQ15(lower, factor);
      putRows<T>(to, stride, upper, lower, limits);
      from += 2 * step, to += 2 * stride;
    } while ((rows -= 2) > 0);
  } while ((x += 8) < width);
}

/** @inline */
function needsFourPairs<T>(phase: i32): bool {
  return sizeof<T>() == 1 ? hasFourPairs(phase) : isLong(phase);
}

/** Writes 16-bit values with `extraBits`, less `bias`. At 8 bits, that must be `blendBias`. */
// deno-fmt-ignore
export function filterAcrossToWords<T>(
  to: usize, stride: usize, from: usize, step: usize, width: i32, height: i32, phase: i32, bias: i32,
): void {
  if (!(phase & 15)) filterStrips<T>(to, stride, from, step, width, height, 0, TO_BLEND, bias, 0);
  else if (needsFourPairs<T>(phase)) filterStrips<T>(to, stride, from, step, width, height, phase, TO_BLEND, bias, 4);
  else filterStrips<T>(to, stride, from, step, width, height, phase, TO_BLEND, bias, 3);
}

/** @param target TO_MEAN, or with a phase that is not whole TO_SAMPLES. */
// deno-fmt-ignore
export function filterAcrossToSamples<T>(
  to: usize, stride: usize, from: usize, step: usize, width: i32, height: i32, phase: i32, target: i32,
): void {
  const bias = target == TO_MEAN ? blendBias<T>() : 0;
  if (!(phase & 15)) filterStrips<T>(to, stride, from, step, width, height, 0, TO_MEAN, bias, 0);
  else if (needsFourPairs<T>(phase)) filterStrips<T>(to, stride, from, step, width, height, phase, target == TO_MEAN ? TO_MEAN : TO_SAMPLES, bias, 4);
  else if (target == TO_MEAN) filterStrips<T>(to, stride, from, step, width, height, phase, TO_MEAN, bias, 3);
  else filterStrips<T>(to, stride, from, step, width, height, phase, TO_SAMPLES, bias, 3);
}
