/**
 * Sub-sample interpolation (section 7.11.3.4), in strips 8 samples wide. The horizontal pass gives values with
 * `extraBits` more than samples. So do predictions that are to be blended, less `blendBias`.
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
import { bitDepth, fieldOf } from "../geometry.ts";
import { putSamples, timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
import { blendBias, extraBits } from "./compound.ts";
import { TAPS_BEFORE } from "./reference.ts";
import { byteTapsOf, isLong, TAPS_BIAS, TAPS_PLACES, TAPS_SIGN, TAPS_SIZES, wordTapsOf } from "./taps.ts";

// Where a pass puts its values.
const TO_SAMPLES = 0;
const TO_BLEND = 1;
/** Each row is interleaved with the one before, for the vertical pass. */
const TO_PAIRS = 2;

/** Takes a row from the horizontal pass. @inline */
function putRow<T>(to: usize, row: v128, previous: v128, target: i32, factor: v128, maxima: v128): void {
  if (target == TO_SAMPLES) putSamples<T>(to, timesQ15(row, factor), maxima, false);
  else if (target == TO_BLEND) v128.store(to, sizeof<T>() == 1 ? row : i16x8.sub(row, splat16(blendBias<T>())));
  else {
    v128.store(to, zipLow16(previous, row));
    v128.store(to, zipHigh16(previous, row), 16);
  }
}

/** @inline */
function pickAndWeigh(samples: v128, swizzle: v128, sizes: v128): v128 {
  return dotBytes(i8x16.relaxed_swizzle(samples, swizzle), sizes);
}

/** @inline */
function filterByteRows(
  to: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  rows: i32,
  phase: i32,
  long: bool,
  target: i32,
): void {
  const taps = byteTapsOf(phase), sign = v128.load(taps, TAPS_SIGN), bias = v128.load(taps, TAPS_BIAS);
  const s0 = v128.load(taps), s1 = v128.load(taps, 16), s2 = v128.load(taps, 32);
  const t0 = v128.load(taps, TAPS_SIZES), t1 = v128.load(taps, TAPS_SIZES + 16), t2 = v128.load(taps, TAPS_SIZES + 32);
  const offset = bytesOf(0x80), factor = splat16(2048);
  let previous = bias;
  from -= TAPS_BEFORE;
  do {
    const samples = v128.load(from), early = v128.xor(samples, offset), late = v128.xor(samples, sign);
    let sum = i16x8.add(i16x8.add(pickAndWeigh(early, s0, t0), bias), pickAndWeigh(early, s1, t1));
    sum = i16x8.add(sum, pickAndWeigh(late, s2, t2));
    if (long) sum = i16x8.add(sum, pickAndWeigh(late, v128.load(taps, 48), v128.load(taps, TAPS_SIZES + 48)));
    const row = i16x8.shr_s(sum, 2);
    putRow<u8>(to, row, previous, target, factor, factor);
    previous = row;
    to += stride;
    from += fromStride;
  } while (--rows);
}

/** The sums of three or four vectors of pairs, which lie `step` bytes apart. @inline */
function weighWords(at: usize, step: usize, t0: v128, t1: v128, t2: v128, t3: v128, long: bool): v128 {
  const first = i32x4.add(i32x4.dot_i16x8_s(v128.load(at), t0), i32x4.dot_i16x8_s(v128.load(at + step), t1));
  const sum = i32x4.add(first, i32x4.dot_i16x8_s(v128.load(at + 2 * step), t2));
  return long ? i32x4.add(sum, i32x4.dot_i16x8_s(v128.load(at + 3 * step), t3)) : sum;
}

/** @inline */
function filterWordRows(
  to: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  rows: i32,
  phase: i32,
  long: bool,
  target: i32,
): void {
  const taps = wordTapsOf(phase), shift = 6 - extraBits<u16>(), rounder = i32x4.splat(1 << shift >> 1);
  const t0 = v128.load(taps), t1 = v128.load(taps, 16), t2 = v128.load(taps, 32), t3 = v128.load(taps, 48);
  const factor = splat16(32768 >> extraBits<u16>()), maxima = maximaFor(bitDepth);
  let previous = rounder;
  from -= long ? 6 : 4;
  do {
    const even = i32x4.shr_s(i32x4.add(weighWords(from, 4, t0, t1, t2, t3, long), rounder), shift);
    const odd = i32x4.shr_s(i32x4.add(weighWords(from + 2, 4, t0, t1, t2, t3, long), rounder), shift);
    const row = v128.shuffle<u16>(even, i32x4.shl(odd, 16), 0, 9, 2, 11, 4, 13, 6, 15);
    putRow<u16>(to, row, previous, target, factor, maxima);
    previous = row;
    to += stride;
    from += fromStride;
  } while (--rows);
}

/** @inline */
function filterRows<T>(
  to: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  rows: i32,
  phase: i32,
  target: i32,
): void {
  if (sizeof<T>() == 2) {
    if (isLong(phase)) filterWordRows(to, stride, from, fromStride, rows, phase, true, target);
    else filterWordRows(to, stride, from, fromStride, rows, phase, false, target);
  } else if (isLong(phase)) filterByteRows(to, stride, from, fromStride, rows, phase, true, target);
  else filterByteRows(to, stride, from, fromStride, rows, phase, false, target);
}

/** The horizontal pass at a whole position. @inline */
function widenRows<T>(to: usize, stride: usize, from: usize, fromStride: usize, rows: i32, target: i32): void {
  let previous = i32x4.splat(0);
  const shift = extraBits<T>();
  do {
    const row = i16x8.shl(loadSamples8<T>(from), shift);
    putRow<T>(to, row, previous, target, row, row);
    previous = row;
    to += stride;
    from += fromStride;
  } while (--rows);
}

/** The vertical pass, on the pairs of rows in scratch memory. @inline */
function filterPairs<T>(to: usize, stride: usize, rows: i32, phase: i32, long: bool, isFinal: bool): void {
  const taps = wordTapsOf(phase), shift = isFinal ? 6 + extraBits<T>() : 6, maxima = maximaFor(bitDepth);
  const t0 = v128.load(taps), t1 = v128.load(taps, 16), t2 = v128.load(taps, 32), t3 = v128.load(taps, 48);
  const rounder = i32x4.splat((1 << shift >> 1) - (isFinal ? 0 : blendBias<T>() << 6));
  let at = scratch + SCRATCH_INTERPOLATED + 32;
  do {
    const low = i32x4.shr_s(i32x4.add(weighWords(at, 64, t0, t1, t2, t3, long), rounder), shift);
    const high = i32x4.shr_s(i32x4.add(weighWords(at + 16, 64, t0, t1, t2, t3, long), rounder), shift);
    if (isFinal) putSamples<T>(to, i16x8.narrow_i32x4_s(low, high), maxima, false);
    else v128.store(to, i16x8.narrow_i32x4_s(low, high));
    at += 32;
    to += stride;
  } while (--rows);
}

/** Adds the products of a pair of rows, of which `isHigh` picks the half. @inline */
function weighRows(sum: v128, a: v128, b: v128, sizes: v128, isHigh: bool): v128 {
  return i16x8.add(sum, dotBytes(isHigh ? zipHigh8(a, b) : zipLow8(a, b), sizes));
}

/** The vertical pass alone on 8-bit samples, 16 wide. @inline */
function filterByteColumns(
  to: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  rows: i32,
  phase: i32,
  long: bool,
  isFinal: bool,
): void {
  const taps = byteTapsOf(phase),
    places = taps + TAPS_PLACES,
    sign = v128.load(taps, TAPS_SIGN),
    offset = bytesOf(0x80);
  const t0 = v128.load(taps, TAPS_SIZES), t1 = v128.load(taps, TAPS_SIZES + 16), t2 = v128.load(taps, TAPS_SIZES + 32);
  const bias = i16x8.add(v128.load(taps, TAPS_BIAS), splat16(isFinal ? 30 : 0));
  const p0 = fieldOf(places, 0) * fromStride,
    p1 = fieldOf(places, 1) * fromStride,
    p2 = fieldOf(places, 2) * fromStride;
  const p3 = fieldOf(places, 3) * fromStride,
    p4 = fieldOf(places, 4) * fromStride,
    p5 = fieldOf(places, 5) * fromStride;
  from -= TAPS_BEFORE * fromStride;
  do {
    let a = v128.xor(v128.load(from + p0), offset), b = v128.xor(v128.load(from + p1), offset);
    let low = weighRows(bias, a, b, t0, false), high = weighRows(bias, a, b, t0, true);
    a = v128.xor(v128.load(from + p2), offset), b = v128.xor(v128.load(from + p3), offset);
    low = weighRows(low, a, b, t1, false), high = weighRows(high, a, b, t1, true);
    a = v128.xor(v128.load(from + p4), sign), b = v128.xor(v128.load(from + p5), sign);
    low = weighRows(low, a, b, t2, false), high = weighRows(high, a, b, t2, true);
    if (long) {
      const t3 = v128.load(taps, TAPS_SIZES + 48);
      a = v128.xor(v128.load(from + fieldOf(places, 6) * fromStride), sign);
      b = v128.xor(v128.load(from + fieldOf(places, 7) * fromStride), sign);
      low = weighRows(low, a, b, t3, false), high = weighRows(high, a, b, t3, true);
    }
    if (isFinal) v128.store(to, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 6), i16x8.shr_s(high, 6)));
    else {
      v128.store(to, i16x8.shr_s(low, 2));
      v128.store(to, i16x8.shr_s(high, 2), 16);
    }
    to += stride;
    from += fromStride;
  } while (--rows);
}

/** @inline */
function interpolateStrips<T>(
  to: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  rows: i32,
  phaseX: i32,
  phaseY: i32,
  isFinal: bool,
): void {
  const end = from + width * sizeof<T>(), step = 8 * sizeof<T>(), toStep: usize = isFinal ? step : 16;
  if (!(phaseY & 15)) {
    if (phaseX & 15) {
      do {
        filterRows<T>(to, stride, from, fromStride, rows, phaseX, isFinal ? TO_SAMPLES : TO_BLEND);
        to += toStep;
      } while ((from += step) < end);
    } else if (isFinal) {
      const bytes = end - from;
      do {
        for (let x: usize = 0; x < bytes; x += 16) v128.store(to + x, v128.load(from + x));
        to += stride;
        from += fromStride;
      } while (--rows);
    } else for (; from < end; from += step, to += toStep) widenRows<T>(to, stride, from, fromStride, rows, TO_BLEND);
  } else if (sizeof<T>() == 1 && !(phaseX & 15)) {
    do {
      if (isLong(phaseY)) filterByteColumns(to, stride, from, fromStride, rows, phaseY, true, isFinal);
      else filterByteColumns(to, stride, from, fromStride, rows, phaseY, false, isFinal);
      to += 2 * toStep;
    } while ((from += 16) < end);
  } else {
    const pairs = scratch + SCRATCH_INTERPOLATED, over = 2 + <i32> isLong(phaseY), high = rows + 2 * over + 1;
    do {
      const top = from - over * fromStride;
      if (sizeof<T>() == 1 || phaseX & 15) filterRows<T>(pairs, 32, top, fromStride, high, phaseX, TO_PAIRS);
      else widenRows<T>(pairs, 32, top, fromStride, high, TO_PAIRS);
      if (isLong(phaseY)) filterPairs<T>(to, stride, rows, phaseY, true, isFinal);
      else filterPairs<T>(to, stride, rows, phaseY, false, isFinal);
      to += toStep;
    } while ((from += step) < end);
  }
}

/** @param from The whole sample at or before the block's first position. */
export function interpolate<T>(
  to: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  rows: i32,
  phaseX: i32,
  phaseY: i32,
  isFinal: bool,
): void {
  if (isFinal) interpolateStrips<T>(to, stride, from, fromStride, width, rows, phaseX, phaseY, true);
  else interpolateStrips<T>(to, stride, from, fromStride, width, rows, phaseX, phaseY, false);
}
