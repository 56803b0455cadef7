/**
 * The arithmetic of the filters (8.7.2.3, 8.7.2.4) on sixteen lines, without leaving byte lanes. A lane whose `limits`
 * (tC0) is negative is not filtered.
 */

import { blend, distance } from "../../../common/kernels/edges/edge_lanes.ts";
import { allBits, floorAverage, signBits } from "../vectors.ts";

/** All ones where two samples differ by a threshold or more. @inline */
export function areApart(a: v128, b: v128, thresholds: v128): v128 {
  return i8x16.ge_u(distance<u8>(a, b), thresholds);
}

/** filterSamplesFlag. @inline */
export function shouldFilter(p1: v128, p0: v128, q0: v128, q1: v128, alphas: v128, betas: v128, limits: v128): v128 {
  const isRough = i8x16.ge_u(i8x16.max_u(distance<u8>(p1, p0), distance<u8>(q1, q0)), betas);
  return v128.andnot(i8x16.gt_s(limits, allBits()), v128.or(areApart(p0, q0, alphas), isRough));
}

/**
 * Δ as signed bytes. ((q0 - p0) * 4 + p1 - q1 + 4) >> 3 equals (q0 - p0 + ((p1 - q1) >> 2) + 1) >> 1, and where
 * that saturates it is far beyond any limit.
 * @inline
 */
export function deltaOf(p1: v128, p0: v128, q0: v128, q1: v128, limits: v128): v128 {
  const signs = signBits(), ones = allBits();
  const halfOuter = i8x16.avgr_u(p1, v128.xor(q1, ones));
  const quarterOuter = v128.xor(i8x16.avgr_u(halfOuter, v128.xor(signs, ones)), signs);
  const sum = i8x16.add_sat_s(i8x16.sub_sat_s(v128.xor(q0, signs), v128.xor(p0, signs)), quarterOuter);
  const delta = v128.xor(i8x16.avgr_u(v128.xor(sum, signs), signs), signs);
  return i8x16.min_s(i8x16.max_s(delta, i8x16.neg(limits)), limits);
}

/** @inline */
export function plus(samples: v128, delta: v128): v128 {
  const signs = signBits();
  return v128.xor(i8x16.add_sat_s(v128.xor(samples, signs), delta), signs);
}

/** @inline */
export function minus(samples: v128, delta: v128): v128 {
  const signs = signBits();
  return v128.xor(i8x16.sub_sat_s(v128.xor(samples, signs), delta), signs);
}

/** p1′ or q1′ below strength 4. @inline */
export function filterSecond(second: v128, third: v128, middle: v128, limits: v128): v128 {
  const target = floorAverage<u8>(third, middle);
  return i8x16.min_u(i8x16.max_u(target, i8x16.sub_sat_u(second, limits)), i8x16.add_sat_u(second, limits));
}

// Strength 4, on the samples s0 to s3 of one side and o0 and o1 of the other, counted from the edge.

/** The first sample where only it changes. @inline */
export function shortFirst(s0: v128, s1: v128, o1: v128, filters: v128): v128 {
  return blend(i8x16.avgr_u(floorAverage<u8>(s0, o1), s1), s0, filters);
}

/**
 * The rounded mean of `1 << shift` samples. `estimate` comes from averaging them in pairs, and is right or too large
 * by 1. Their `sum` wraps around, but still has the mean's lowest bit.
 * @inline
 */
function exactMean(estimate: v128, sum: v128, shift: i32): v128 {
  const lowestBits = i8x16.neg(allBits());
  const rounded = i8x16.add(i16x8.shr_u(sum, shift), i16x8.shr_u(sum, shift - 1));
  return i8x16.sub(estimate, v128.and(v128.xor(estimate, rounded), lowestBits));
}

/** @inline */
function sumOfFour(s0: v128, s1: v128, s2: v128, o0: v128): v128 {
  return i8x16.add(i8x16.add(s2, s1), i8x16.add(s0, o0));
}

/** @inline */
function estimateOfFour(s0: v128, s1: v128, s2: v128, o0: v128): v128 {
  return i8x16.avgr_u(i8x16.avgr_u(s2, s1), i8x16.avgr_u(s0, o0));
}

/** (s2 + 2 s1 + 2 s0 + 2 o0 + o1 + 4) >> 3. @inline */
export function longFirst(s0: v128, s1: v128, s2: v128, o0: v128, o1: v128): v128 {
  const four = sumOfFour(s0, s1, s2, o0), sum = i8x16.add(i8x16.add(four, four), i8x16.sub(o1, s2));
  return exactMean(estimateOfFour(s0, s1, i8x16.avgr_u(s2, o1), o0), sum, 3);
}

/** (s2 + s1 + s0 + o0 + 2) >> 2. @inline */
export function longSecond(s0: v128, s1: v128, s2: v128, o0: v128): v128 {
  return exactMean(estimateOfFour(s0, s1, s2, o0), sumOfFour(s0, s1, s2, o0), 2);
}

/** (2 s3 + 3 s2 + s1 + s0 + o0 + 4) >> 3. @inline */
export function longThird(s0: v128, s1: v128, s2: v128, s3: v128, o0: v128): v128 {
  const outer = i8x16.add(s3, s2), sum = i8x16.add(i8x16.add(outer, outer), sumOfFour(s0, s1, s2, o0));
  return exactMean(i8x16.avgr_u(i8x16.avgr_u(s3, s2), estimateOfFour(s0, s1, s2, o0)), sum, 3);
}
