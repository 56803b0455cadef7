/**
 * The filters (8.7.2.3, 8.7.2.4) on the sixteen lines of `Across`, without leaving byte lanes. A lane whose `limits`
 * (tC0) is negative is not filtered.
 */

import { allBits, floorAverage, signBits } from "../vectors.ts";
import { Across } from "./across.ts";

/** All ones where two samples differ by less than a threshold. @inline */
function areClose(a: v128, b: v128, threshold: v128): v128 {
  const distance = v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
  return i8x16.ne(i8x16.sub_sat_u(threshold, distance), i32x4.splat(0));
}

/** filterSamplesFlag. @inline */
function shouldFilter(p1: v128, p0: v128, q0: v128, q1: v128, alphas: v128, betas: v128, limits: v128): v128 {
  const isFlat = v128.and(areClose(p1, p0, betas), areClose(q1, q0, betas));
  return v128.and(v128.and(areClose(p0, q0, alphas), isFlat), i8x16.gt_s(limits, allBits()));
}

/**
 * Δ as signed bytes. ((q0 - p0) * 4 + p1 - q1 + 4) >> 3 equals (q0 - p0 + ((p1 - q1) >> 2) + 1) >> 1, and where
 * that saturates it is far beyond any limit.
 * @inline
 */
function deltaOf(p1: v128, p0: v128, q0: v128, q1: v128, limits: v128): v128 {
  const signs = signBits();
  const halfOuter = i8x16.avgr_u(p1, v128.xor(q1, allBits()));
  const quarterOuter = v128.xor(i8x16.avgr_u(halfOuter, v128.xor(signs, allBits())), signs);
  const sum = i8x16.add_sat_s(i8x16.sub_sat_s(v128.xor(q0, signs), v128.xor(p0, signs)), quarterOuter);
  const delta = v128.xor(i8x16.avgr_u(v128.xor(sum, signs), signs), signs);
  return i8x16.min_s(i8x16.max_s(delta, i8x16.neg(limits)), limits);
}

/** @inline */
function plus(samples: v128, delta: v128): v128 {
  return v128.xor(i8x16.add_sat_s(v128.xor(samples, signBits()), delta), signBits());
}

/** @inline */
function minus(samples: v128, delta: v128): v128 {
  return v128.xor(i8x16.sub_sat_s(v128.xor(samples, signBits()), delta), signBits());
}

/** p1′ or q1′. @inline */
function filterSecond(second: v128, third: v128, middle: v128, limits: v128): v128 {
  const target = floorAverage<u8>(third, middle);
  return i8x16.min_u(i8x16.max_u(target, i8x16.sub_sat_u(second, limits)), i8x16.add_sat_u(second, limits));
}

/** Strengths below 4. @inline */
export function filterLuma(alphas: v128, betas: v128, limits: v128): void {
  const p2 = Across.p2, p1 = Across.p1, p0 = Across.p0, q0 = Across.q0, q1 = Across.q1, q2 = Across.q2;
  const filters = shouldFilter(p1, p0, q0, q1, alphas, betas, limits), middle = i8x16.avgr_u(p0, q0);
  const filtersP1 = v128.and(filters, areClose(p2, p0, betas)), filtersQ1 = v128.and(filters, areClose(q2, q0, betas));
  Across.p1 = filterSecond(p1, p2, middle, v128.and(limits, filtersP1));
  Across.q1 = filterSecond(q1, q2, middle, v128.and(limits, filtersQ1));
  const delta = deltaOf(p1, p0, q0, q1, i8x16.sub(i8x16.sub(v128.and(limits, filters), filtersP1), filtersQ1));
  Across.p0 = plus(p0, delta);
  Across.q0 = minus(q0, delta);
}

/** @inline */
export function filterChroma(alphas: v128, betas: v128, limits: v128, isStrong: bool): void {
  const p1 = Across.p1, p0 = Across.p0, q0 = Across.q0, q1 = Across.q1;
  const filters = shouldFilter(p1, p0, q0, q1, alphas, betas, limits);
  if (isStrong) {
    Across.p0 = v128.bitselect(i8x16.avgr_u(floorAverage<u8>(p0, q1), p1), p0, filters);
    Across.q0 = v128.bitselect(i8x16.avgr_u(floorAverage<u8>(q0, p1), q1), q0, filters);
  } else {
    const delta = deltaOf(p1, p0, q0, q1, v128.and(i8x16.sub(limits, allBits()), filters));
    Across.p0 = plus(p0, delta);
    Across.q0 = minus(q0, delta);
  }
}
