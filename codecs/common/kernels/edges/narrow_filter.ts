/** The filter of length 4, which VP9 and AV1 share (VP9 specification, section 8.8.5). */

import { bitDepth } from "./settings.ts";
import { splat16 } from "../lanes.ts";
import { bytesOf } from "./thresholds.ts";

/** Signed bytes divided by 8, rounding down. @inline */
function eighth(bytes: v128): v128 {
  return i8x16.sub(v128.and(i16x8.shr_u(v128.xor(bytes, bytesOf(0x80)), 3), bytesOf(0x1f)), bytesOf(0x10));
}

/** Filters the lanes of `mask`. Those of `isCalm` have no high edge variance. @inline */
export function narrowBytes(
  edge: usize,
  stride: usize,
  p1: v128,
  p0: v128,
  q0: v128,
  q1: v128,
  mask: v128,
  isCalm: v128,
): void {
  const sign = bytesOf(0x80);
  const ps1 = v128.xor(p1, sign), ps0 = v128.xor(p0, sign), qs0 = v128.xor(q0, sign), qs1 = v128.xor(q1, sign);
  const step = i8x16.sub_sat_s(qs0, ps0), outer = v128.andnot(i8x16.sub_sat_s(ps1, qs1), isCalm);
  const base = v128.and(i8x16.add_sat_s(i8x16.add_sat_s(i8x16.add_sat_s(outer, step), step), step), mask);
  const down = eighth(i8x16.add_sat_s(base, bytesOf(4))), up = eighth(i8x16.add_sat_s(base, bytesOf(3)));
  const half = v128.and(v128.xor(i8x16.avgr_u(v128.xor(down, sign), sign), sign), isCalm);
  v128.store(edge - 2 * stride, v128.xor(i8x16.add_sat_s(ps1, half), sign));
  v128.store(edge - stride, v128.xor(i8x16.add_sat_s(ps0, up), sign));
  v128.store(edge, v128.xor(i8x16.sub_sat_s(qs0, down), sign));
  v128.store(edge + stride, v128.xor(i8x16.sub_sat_s(qs1, half), sign));
}

/** @inline */
function clamp(lanes: v128, low: v128, high: v128): v128 {
  return i16x8.min_s(i16x8.max_s(lanes, low), high);
}

/** The same for deeper samples. @inline */
export function narrowWords(
  edge: usize,
  stride: usize,
  p1: v128,
  p0: v128,
  q0: v128,
  q1: v128,
  mask: v128,
  isCalm: v128,
): void {
  const high = splat16((1 << (bitDepth - 1)) - 1), low = v128.not(high);
  const zero = i16x8.splat(0), maxima = i16x8.sub(high, low);
  const step = i16x8.sub(q0, p0), outer = v128.andnot(clamp(i16x8.sub(p1, q1), low, high), isCalm);
  const base = v128.and(clamp(i16x8.add(i16x8.add(outer, step), i16x8.add(step, step)), low, high), mask);
  const down = i16x8.shr_s(i16x8.min_s(i16x8.add(base, i16x8.splat(4)), high), 3);
  const up = i16x8.shr_s(i16x8.min_s(i16x8.add(base, i16x8.splat(3)), high), 3);
  const half = v128.and(i16x8.sub(down, i16x8.shr_s(down, 1)), isCalm);
  v128.store(edge - 2 * stride, clamp(i16x8.add(p1, half), zero, maxima));
  v128.store(edge - stride, clamp(i16x8.add(p0, up), zero, maxima));
  v128.store(edge, clamp(i16x8.sub(q0, down), zero, maxima));
  v128.store(edge + stride, clamp(i16x8.sub(q1, half), zero, maxima));
}
