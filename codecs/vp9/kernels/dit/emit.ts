/** Rounds the results of a transform, and adds them to samples or stores them as a residual. */

import {
  loadSamples4,
  loadSamples8,
  packSamples,
  splat16,
  storeSamples4,
  storeSamples8,
} from "../../../common/kernels/lanes.ts";
import { sampleMaxima } from "../samples.ts";
import { output } from "./butterfly.ts";

const COSINE_45_DEGREES: i64 = 11585;

/** Adds four 16-bit residual values to samples. @inline */
function addResidual4<T>(to: usize, residual: v128, maxima: v128): void {
  storeSamples4<T>(to, packSamples<T>(i16x8.add_sat_s(loadSamples4<T>(to), residual), maxima));
}

/** @inline */
function addResidual8<T>(to: usize, residual: v128, maxima: v128): void {
  storeSamples8<T>(to, packSamples<T>(i16x8.add_sat_s(loadSamples8<T>(to), residual), maxima));
}

/** Rounds the outputs of a column transform, and adds or stores them. @inline */
export function emitColumns<T>(to: usize, stride: usize, line: usize, side: i32, shift: i32, adds: bool): void {
  const maxima = sampleMaxima();
  const half = sizeof<T>() == 1 ? splat16(1 << shift >> 1) : i32x4.splat(1 << shift >> 1);
  const end = line + (<usize> side << 4);
  if (sizeof<T>() == 1 && side > 4) {
    const factor = splat16(0x8000 >> shift);
    for (; line < end; line += 32, to += 2 * stride) {
      const upper = i16x8.relaxed_q15mulr_s(output(line, 0), factor);
      const lower = i16x8.relaxed_q15mulr_s(output(line, 1), factor);
      if (adds) {
        addResidual8<T>(to, upper, maxima);
        addResidual8<T>(to + stride, lower, maxima);
      } else {
        v128.store(to, upper);
        v128.store(to + stride, lower);
      }
    }
    return;
  }
  for (; line < end; line += 16, to += stride) {
    let values = v128.load(line);
    if (sizeof<T>() == 1) values = i16x8.shr_s(i16x8.add_sat_s(values, half), shift);
    else {
      values = i32x4.shr_s(i32x4.add(values, half), shift);
      values = i16x8.narrow_i32x4_s(values, values);
    }
    if (adds) addResidual4<T>(to, values, maxima);
    else v128.store64_lane(to, values, 0);
  }
}

/** A DCT of nothing but the DC coefficient gives the same value everywhere. */
export function emitFlat<T>(to: usize, stride: usize, side: i32, dc: i32, shift: i32, adds: bool): void {
  const rows = (dc * COSINE_45_DEGREES + 8192) >> 14;
  const value = <i32> ((rows * COSINE_45_DEGREES + 8192) >> 14) + (1 << shift >> 1) >> shift;
  const values = i16x8.narrow_i32x4_s(i32x4.splat(value), i32x4.splat(value)), maxima = sampleMaxima();
  if (!adds) {
    for (let y = 0; y < side; y++, to += stride) {
      for (let x = 0; x < side; x += 4) v128.store64_lane(to + 2 * x, values, 0);
    }
  } else if (side == 4) {
    for (let y = 0; y < 4; y++, to += stride) addResidual4<T>(to, values, maxima);
  } else if (sizeof<T>() == 1 && side > 8) {
    const up = i8x16.narrow_i16x8_u(values, values), negated = i16x8.neg(values);
    const down = i8x16.narrow_i16x8_u(negated, negated);
    for (let y = 0; y < side; y++, to += stride) {
      v128.store(to, i8x16.sub_sat_u(i8x16.add_sat_u(v128.load(to), up), down));
      if (side == 32) v128.store(to, i8x16.sub_sat_u(i8x16.add_sat_u(v128.load(to, 16), up), down), 16);
    }
  } else {
    for (let y = 0; y < side; y++, to += stride) {
      for (let x = 0; x < side; x += 8) addResidual8<T>(to + x * sizeof<T>(), values, maxima);
    }
  }
}

/** Adds what `storeTransform` wrote. */
export function addStoredResidual<T>(samples: usize, stride: usize, size: i32, residual: usize): void {
  const side = 4 << size, maxima = sampleMaxima();
  for (let y = 0; y < side; y++, samples += stride, residual += 2 * side) {
    if (size == 0) addResidual4<T>(samples, v128.load64_zero(residual), maxima);
    for (let x = 0; x + 8 <= side; x += 8) {
      addResidual8<T>(samples + x * sizeof<T>(), v128.load(residual + 2 * x), maxima);
    }
  }
}
