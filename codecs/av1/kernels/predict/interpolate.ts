/**
 * Sub-sample interpolation (section 7.11.3.4), in strips 8 samples wide. Each access to memory may cost a bounds
 * check, so rows go from the horizontal pass to the vertical one in locals.
 */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import {
  dotBytes,
  loadSamples8,
  maximaFor,
  splat16,
  zipHigh16,
  zipHigh8,
  zipLow16,
  zipLow8,
} from "../../../common/kernels/lanes.ts";
import { INTERPOLATION_REGULAR } from "../../layout/control.ts";
import { bitDepth, held16 } from "../geometry.ts";
import { fromLane, putSamples, timesQ15 } from "../lanes.ts";
import { SUBPEL_FILTERS } from "../tables/inter.ts";
import {
  blendBias,
  extraBits,
  meanFactor,
  meanOf,
  predictionAt,
  predictionStride,
  TO_BLEND,
  TO_MEAN,
  TO_SAMPLES,
} from "./compound.ts";
import { TAPS_BEFORE } from "./reference.ts";
import { byteTapsOf, isLong, TAPS_BIAS, TAPS_SIGN, TAPS_SIZES, wordTapsOf } from "./taps.ts";

// The block: where its rows go, and with TO_MEAN how far apart those of the first prediction are.
let target = TO_SAMPLES;
let toStride: usize = 0;
let firstStride: usize = 0;
let fromStride: usize = 0;

/** Puts out a row that is rounded for its target. @inline */
function putRow<T>(to: usize, first: usize, row: v128, kind: i32, factor: v128, keptBias: v128, maxima: v128): void {
  if (kind == TO_BLEND) v128.store(to, row);
  else putSamples<T>(to, kind == TO_MEAN ? meanOf<T>(row, v128.load(first), factor, keptBias) : row, maxima, false);
}

/** @inline */
function pickAndWeigh(samples: v128, swizzle: v128, sizes: v128): v128 {
  return dotBytes(i8x16.relaxed_swizzle(samples, swizzle), sizes);
}

/** @inline */
function plusDot(sum: v128, pairs: v128, taps: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pairs, taps));
}

/**
 * The horizontal pass on eight samples, with the vectors of `byteTapsOf`. For deep samples, `t0` to `t2` are
 * pairs of taps and `bias` rounds.
 * @inline
 */
// deno-fmt-ignore
function filterRow<T>(
  from: usize, taps: usize, long: bool,
  t0: v128, t1: v128, t2: v128, s0: v128, s1: v128, s2: v128, sign: v128, offset: v128, bias: v128, shift: i32,
): v128 {
  const a = v128.load(from);
  if (sizeof<T>() == 1) {
    const early = v128.xor(a, offset), late = v128.xor(a, sign);
    let sum = i16x8.add(i16x8.add(pickAndWeigh(early, s0, t0), bias), pickAndWeigh(early, s1, t1));
    sum = i16x8.add(sum, pickAndWeigh(late, s2, t2));
    if (long) sum = i16x8.add(sum, pickAndWeigh(late, v128.load(taps, 48), v128.load(taps, TAPS_SIZES + 48)));
    return i16x8.shr_s(sum, 2);
  }
  const b = v128.load(from, 16);
  let even = plusDot(plusDot(plusDot(bias, a, t0), fromLane(a, b, 2), t1), fromLane(a, b, 4), t2);
  let odd = plusDot(plusDot(plusDot(bias, fromLane(a, b, 1), t0), fromLane(a, b, 3), t1), fromLane(a, b, 5), t2);
  if (long) {
    even = plusDot(even, fromLane(a, b, 6), v128.load(taps, 48));
    odd = plusDot(odd, fromLane(a, b, 7), v128.load(taps, 48));
  }
  return v128.shuffle<u16>(i32x4.shr_s(even, shift), i32x4.shl(odd, 16 - shift), 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Rounds the sums of the vertical pass. At 8 bits, `rounder` is a Q15 factor for all but five bits. @inline */
function roundSums<T>(low: v128, high: v128, rounder: v128, shift: i32): v128 {
  if (sizeof<T>() == 1) return timesQ15(i16x8.narrow_i32x4_s(i32x4.shr_s(low, 5), i32x4.shr_s(high, 5)), rounder);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(low, rounder), shift),
    i32x4.shr_s(i32x4.add(high, rounder), shift),
  );
}

/**
 * Filters across, down or both. The vertical pass takes two rows a turn, and adds each new pair of rows to the sums of
 * all the outputs that it is part of. With `long`, both filters have eight taps.
 * @inline
 */
// deno-fmt-ignore
function filterBlock<T>(
  start: usize, source: usize, width: i32, height: i32, phaseX: i32, phaseY: i32, across: bool, down: bool, long: bool,
  kind: i32,
): void {
  const taps = sizeof<T>() == 1 ? byteTapsOf(phaseX) : wordTapsOf(phaseX, long), sizes = sizeof<T>() == 1 ? taps + TAPS_SIZES : taps;
  const t0 = v128.load(sizes), t1 = v128.load(sizes, 16), t2 = v128.load(sizes, 32);
  let s0 = t0, s1 = t0, s2 = t0, sign = t0, offset = t0;
  const extra = extraBits<T>(), shiftX = 6 - extra, bias = sizeof<T>() == 1 ? v128.load(taps, TAPS_BIAS) : i32x4.splat(32 >> extra);
  if (sizeof<T>() == 1) {
    s0 = v128.load(taps), s1 = v128.load(taps, 16), s2 = v128.load(taps, 32);
    sign = v128.load(taps, TAPS_SIGN), offset = bytesOf(0x80);
  }
  const vertical = wordTapsOf(phaseY, long), isFinal = kind == TO_SAMPLES;
  const v0 = v128.load(vertical), v1 = v128.load(vertical, 16), v2 = v128.load(vertical, 32), v3 = v128.load(vertical, 48);
  const shiftY = isFinal ? 6 + extra : 6, factor = meanFactor<T>(), maxima = maximaFor(bitDepth);
  const rounder = sizeof<T>() == 1 ? held16(isFinal ? 1024 : 16384) : i32x4.splat((1 << shiftY >> 1) - (isFinal ? 0 : blendBias<T>() << 6));
  const keptBias = held16(blendBias<T>()), twice = i16x8.add(factor, factor);
  const stride = toStride, step = fromStride, firstStep = firstStride, before = long ? 3 : 2;
  if (across) source -= sizeof<T>() == 1 ? TAPS_BEFORE : 2 * before;
  if (down) source -= before * step;

  for (let x = 0; x < width; x += 8) {
    let to = start + x * (kind == TO_BLEND ? 2 : sizeof<T>()), first = predictionAt(0) + 2 * x, from = source + x * sizeof<T>();
    if (!down) {
      let rows = height;
      do {
        let row = across ? filterRow<T>(from, taps, long, t0, t1, t2, s0, s1, s2, sign, offset, bias, shiftX) : i16x8.shl(loadSamples8<T>(from), extra);
        if (isFinal) row = timesQ15(row, twice);
        else if (sizeof<T>() == 2) row = i16x8.sub(row, keptBias);
        putRow<T>(to, first, row, kind, factor, keptBias, maxima);
        from += step, to += stride, first += firstStep;
      } while (--rows);
      continue;
    }
    let last = across ? filterRow<T>(from, taps, long, t0, t1, t2, s0, s1, s2, sign, offset, bias, shiftX) : i16x8.shl(loadSamples8<T>(from), extra);
    // The sums of even (a) and odd (b) output rows that have had one, two and three pairs, in low and high halves.
    let a1 = last, a1High = last, a2 = last, a2High = last, a3 = last, a3High = last;
    let b1 = last, b1High = last, b2 = last, b2High = last, b3 = last, b3High = last;
    let y = -2 * before;
    do {
      from += step;
      const row = across ? filterRow<T>(from, taps, long, t0, t1, t2, s0, s1, s2, sign, offset, bias, shiftX) : i16x8.shl(loadSamples8<T>(from), extra);
      let low = zipLow16(last, row), high = zipHigh16(last, row);
      if (y >= 0) {
        const sums = roundSums<T>(plusDot(long ? a3 : a2, low, long ? v3 : v2), plusDot(long ? a3High : a2High, high, long ? v3 : v2), rounder, shiftY);
        putRow<T>(to, first, sums, kind, factor, keptBias, maxima);
        to += stride, first += firstStep;
      }
      if (long) a3 = plusDot(a2, low, v2), a3High = plusDot(a2High, high, v2);
      a2 = plusDot(a1, low, v1), a2High = plusDot(a1High, high, v1);
      a1 = i32x4.dot_i16x8_s(low, v0), a1High = i32x4.dot_i16x8_s(high, v0);

      from += step;
      last = across ? filterRow<T>(from, taps, long, t0, t1, t2, s0, s1, s2, sign, offset, bias, shiftX) : i16x8.shl(loadSamples8<T>(from), extra);
      low = zipLow16(row, last), high = zipHigh16(row, last);
      if (y >= 0) {
        const sums = roundSums<T>(plusDot(long ? b3 : b2, low, long ? v3 : v2), plusDot(long ? b3High : b2High, high, long ? v3 : v2), rounder, shiftY);
        putRow<T>(to, first, sums, kind, factor, keptBias, maxima);
        to += stride, first += firstStep;
      }
      if (long) b3 = plusDot(b2, low, v2), b3High = plusDot(b2High, high, v2);
      b2 = plusDot(b1, low, v1), b2High = plusDot(b1High, high, v1);
      b1 = i32x4.dot_i16x8_s(low, v0), b1High = i32x4.dot_i16x8_s(high, v0);
    } while ((y += 2) < height);
  }
}

/** The common filters get a loop for each target. @inline */
function filterShort<T>(
  to: usize,
  from: usize,
  width: i32,
  height: i32,
  x: i32,
  y: i32,
  across: bool,
  down: bool,
): void {
  if (target == TO_SAMPLES) filterBlock<T>(to, from, width, height, x, y, across, down, false, TO_SAMPLES);
  else if (target == TO_BLEND) filterBlock<T>(to, from, width, height, x, y, across, down, false, TO_BLEND);
  else filterBlock<T>(to, from, width, height, x, y, across, down, false, TO_MEAN);
}

function filterBothWays<T>(to: usize, from: usize, width: i32, height: i32, phaseX: i32, phaseY: i32): void {
  if (isLong(phaseX) || isLong(phaseY)) {
    filterBlock<T>(to, from, width, height, phaseX, phaseY, true, true, true, target);
  } else filterShort<T>(to, from, width, height, phaseX, phaseY, true, true);
}

function filterAcross<T>(to: usize, from: usize, width: i32, height: i32, phase: i32): void {
  if (!(phase & 15)) filterShort<T>(to, from, width, height, 0, 0, false, false);
  else if (isLong(phase)) filterBlock<T>(to, from, width, height, phase, 0, true, false, true, target);
  else filterShort<T>(to, from, width, height, phase, 0, true, false);
}

function filterDown<T>(to: usize, from: usize, width: i32, height: i32, phase: i32): void {
  if (sizeof<T>() == 1 || isLong(phase)) filterBlock<T>(to, from, width, height, 0, phase, false, true, true, target);
  else filterShort<T>(to, from, width, height, 0, phase, false, true);
}

/** The vertical pass alone on 8-bit samples, 16 wide, with a regular filter: its taps 2 and 5 are the negative ones. */
function filterBytesDown(start: usize, source: usize, width: i32, height: i32, phase: i32): void {
  const taps = SUBPEL_FILTERS + 16 * phase, sizes = i16x8.shr_u(i16x8.abs(v128.load(taps)), 1);
  const t0 = i8x16.shuffle(sizes, sizes, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6, 2, 6);
  const t1 = i8x16.shuffle(sizes, sizes, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12, 8, 12);
  const t2 = i8x16.shuffle(sizes, sizes, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10, 4, 10);
  const kind = target, stride = toStride, step = fromStride, firstStep = firstStride, offset = bytesOf(0x80);
  const bias = held16(64 * 128), rounder = splat16(kind == TO_SAMPLES ? 512 : 8192), factor = meanFactor<u8>();
  for (let x = 0; x < width; x += 16) {
    let to = start + (x << <i32> (kind == TO_BLEND)), first = predictionAt(0) + 2 * x, from = source + x - 2 * step;
    let r1 = v128.xor(v128.load(from), offset), r2 = v128.xor(v128.load(from += step), offset);
    let r3 = v128.xor(v128.load(from += step), offset), r4 = v128.xor(v128.load(from += step), offset);
    let r5 = v128.xor(v128.load(from += step), offset);
    for (let rows = height; rows > 0; rows--, to += stride, first += firstStep) {
      const r6 = v128.xor(v128.load(from += step), offset);
      let low = i16x8.add(dotBytes(zipLow8(r1, r3), t0), dotBytes(zipLow8(r4, r6), t1));
      let high = i16x8.add(dotBytes(zipHigh8(r1, r3), t0), dotBytes(zipHigh8(r4, r6), t1));
      low = timesQ15(i16x8.add(i16x8.sub(low, dotBytes(zipLow8(r2, r5), t2)), bias), rounder);
      high = timesQ15(i16x8.add(i16x8.sub(high, dotBytes(zipHigh8(r2, r5), t2)), bias), rounder);
      r1 = r2, r2 = r3, r3 = r4, r4 = r5, r5 = r6;
      if (kind == TO_BLEND) {
        v128.store(to, low), v128.store(to, high, 16);
        continue;
      }
      if (kind == TO_MEAN) {
        low = meanOf<u8>(low, v128.load(first), factor, bias),
          high = meanOf<u8>(high, v128.load(first, 16), factor, bias);
      }
      v128.store(to, i8x16.narrow_i16x8_u(low, high));
    }
  }
}

/**
 * @param from The whole sample at or before the block's first position.
 * @param height An even number.
 * @param kind A TO_ value.
 */
export function interpolate<T>(
  to: usize,
  stride: usize,
  from: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
  kind: i32,
): void {
  target = kind;
  toStride = stride;
  fromStride = sourceStride;
  firstStride = predictionStride(width);
  if (phaseY & 15) {
    if (phaseX & 15) filterBothWays<T>(to, from, width, height, phaseX, phaseY);
    else if (sizeof<T>() == 1 && phaseY >> 4 == INTERPOLATION_REGULAR) {
      filterBytesDown(to, from, width, height, phaseY);
    } else filterDown<T>(to, from, width, height, phaseY);
  } else if (phaseX & 15 || kind != TO_SAMPLES) {
    filterAcross<T>(to, from, width, height, phaseX);
  } else {
    for (; height > 0; height--, to += stride, from += sourceStride) {
      for (let x = 0; x < width << alignof<T>(); x += 16) v128.store(to + x, v128.load(from + x));
    }
  }
}
