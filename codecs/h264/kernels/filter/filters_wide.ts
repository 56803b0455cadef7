/**
 * The filters (8.7.2.3, 8.7.2.4) on eight lines in 16-bit lanes, for deep samples. They work on differences,
 * which the thresholds keep small enough for 14 bits. `at` is q0, and a negative `limits` turns a lane off.
 */

import { packSamples } from "../../../common/kernels/lanes.ts";
import { allBits, floorAverage } from "../vectors.ts";

/** @inline */
function areClose(a: v128, b: v128, threshold: v128): v128 {
  return i16x8.lt_s(i16x8.abs(i16x8.sub(a, b)), threshold);
}

/** filterSamplesFlag. @inline */
function shouldFilter(p1: v128, p0: v128, q0: v128, q1: v128, alphas: v128, betas: v128, limits: v128): v128 {
  const isFlat = v128.and(areClose(p1, p0, betas), areClose(q1, q0, betas));
  return v128.and(v128.and(areClose(p0, q0, alphas), isFlat), i16x8.gt_s(limits, allBits()));
}

/** @inline */
function clamp(value: v128, limits: v128): v128 {
  return i16x8.min_s(i16x8.max_s(value, i16x8.neg(limits)), limits);
}

/** @inline */
function storeRow(to: usize, samples: v128, maxima: v128): void {
  v128.store(to, packSamples<u16>(samples, maxima));
}

/** @inline */
function filterSecond(second: v128, third: v128, middle: v128, limits: v128): v128 {
  return i16x8.add(second, clamp(i16x8.sub(floorAverage<u16>(third, middle), second), limits));
}

/** Strengths below 4. @inline */
export function filterNormally(
  at: usize,
  stride: usize,
  alphas: v128,
  betas: v128,
  limits: v128,
  maxima: v128,
  isLuma: bool,
): void {
  const p1 = v128.load(at - 2 * stride), p0 = v128.load(at - stride), q0 = v128.load(at), q1 = v128.load(at + stride);
  const filters = shouldFilter(p1, p0, q0, q1, alphas, betas, limits);
  let widened = i16x8.sub(limits, allBits());
  if (isLuma) {
    const p2 = v128.load(at - 3 * stride), q2 = v128.load(at + 2 * stride), middle = i16x8.avgr_u(p0, q0);
    const filtersP1 = v128.and(filters, areClose(p2, p0, betas)),
      filtersQ1 = v128.and(filters, areClose(q2, q0, betas));
    v128.store(at - 2 * stride, filterSecond(p1, p2, middle, v128.and(limits, filtersP1)));
    v128.store(at + stride, filterSecond(q1, q2, middle, v128.and(limits, filtersQ1)));
    widened = i16x8.sub(i16x8.sub(limits, filtersP1), filtersQ1);
  }
  const sum = i16x8.add(i16x8.sub(q0, p0), i16x8.shr_s(i16x8.sub(p1, q1), 2));
  const delta = clamp(i16x8.shr_s(i16x8.sub(sum, allBits()), 1), v128.and(widened, filters));
  storeRow(at - stride, i16x8.add(p0, delta), maxima);
  storeRow(at, i16x8.sub(q0, delta), maxima);
}

/** One side of an edge of strength 4. `step` leads away from the edge, and `other0` and `other1` lie across it. @inline */
function filterSide(
  at: usize,
  step: usize,
  other0: v128,
  other1: v128,
  filters: v128,
  isSmooth: v128,
  betas: v128,
  maxima: v128,
): void {
  const s0 = v128.load(at), s1 = v128.load(at + step);
  const s2 = v128.load(at + 2 * step), s3 = v128.load(at + 3 * step);
  const isLong = v128.and(isSmooth, areClose(s2, s0, betas));
  const third = i16x8.sub(s2, s0), near = i16x8.add(i16x8.sub(s1, s0), i16x8.sub(other0, s0));
  const sum = i16x8.add(i16x8.add(third, near), i16x8.splat(2));
  const long0 = i16x8.shr_s(i16x8.add(i16x8.add(sum, near), i16x8.add(i16x8.sub(other1, s0), i16x8.splat(2))), 3);
  const long2 = i16x8.shr_s(
    i16x8.add(i16x8.add(i16x8.sub(s3, s0), third), i16x8.shr_s(i16x8.add(sum, i16x8.splat(2)), 1)),
    2,
  );
  const short0 = v128.bitselect(i16x8.avgr_u(floorAverage<u16>(s0, other1), s1), s0, filters);
  storeRow(at, v128.bitselect(i16x8.add(s0, long0), short0, isLong), maxima);
  storeRow(at + step, v128.bitselect(i16x8.add(s0, i16x8.shr_s(sum, 2)), s1, isLong), maxima);
  storeRow(at + 2 * step, v128.bitselect(i16x8.add(s0, long2), s2, isLong), maxima);
}

/** Strength 4 on luma. @inline */
export function filterStrongly(
  at: usize,
  stride: usize,
  alphas: v128,
  betas: v128,
  limits: v128,
  maxima: v128,
): void {
  const p1 = v128.load(at - 2 * stride), p0 = v128.load(at - stride);
  const q0 = v128.load(at), q1 = v128.load(at + stride);
  const filters = shouldFilter(p1, p0, q0, q1, alphas, betas, limits);
  const isSmooth = v128.and(filters, areClose(p0, q0, i16x8.add(i16x8.shr_s(alphas, 2), i16x8.splat(2))));
  filterSide(at - stride, 0 - stride, q0, q1, filters, isSmooth, betas, maxima);
  filterSide(at, stride, p0, p1, filters, isSmooth, betas, maxima);
}

/** Strength 4 on chroma. @inline */
export function filterChromaStrongly(at: usize, stride: usize, alphas: v128, betas: v128, limits: v128): void {
  const p1 = v128.load(at - 2 * stride), p0 = v128.load(at - stride), q0 = v128.load(at), q1 = v128.load(at + stride);
  const filters = shouldFilter(p1, p0, q0, q1, alphas, betas, limits);
  v128.store(at - stride, v128.bitselect(i16x8.avgr_u(floorAverage<u16>(p0, q1), p1), p0, filters));
  v128.store(at, v128.bitselect(i16x8.avgr_u(floorAverage<u16>(q0, p1), q1), q0, filters));
}
