/** Filters sixteen lines of an edge of 8-bit samples, of which `at` is the first q0. Vertical edges are transposed. */

import { blend } from "../../../common/kernels/edges/edge_lanes.ts";
import { zipLines } from "../../../common/kernels/columns.ts";
import {
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from "../../../common/kernels/lanes.ts";
import { allBits, loadBoth, storeBoth } from "../vectors.ts";
import {
  areApart,
  deltaOf,
  filterSecond,
  longFirst,
  longSecond,
  longThird,
  minus,
  plus,
  shortFirst,
  shouldFilter,
} from "./filters_8_bit.ts";

/** Returns the line after the four. @inline */
function storeFourLines(line: usize, stride: usize, samples: v128): usize {
  v128.store32_lane(line, samples, 0);
  v128.store32_lane(line += stride, samples, 1);
  v128.store32_lane(line += stride, samples, 2);
  v128.store32_lane(line += stride, samples, 3);
  return line + stride;
}

/** Writes four rows or columns from `to` on. @inline */
function storeFour(to: usize, stride: usize, isVertical: bool, s0: v128, s1: v128, s2: v128, s3: v128): void {
  if (isVertical) {
    const a0 = zipLow8(s0, s1), a1 = zipLow8(s2, s3), a2 = zipHigh8(s0, s1), a3 = zipHigh8(s2, s3);
    to = storeFourLines(storeFourLines(to, stride, zipLow16(a0, a1)), stride, zipHigh16(a0, a1));
    storeFourLines(storeFourLines(to, stride, zipLow16(a2, a3)), stride, zipHigh16(a2, a3));
  } else {
    v128.store(to, s0);
    v128.store(to += stride, s1);
    v128.store(to += stride, s2);
    v128.store(to + stride, s3);
  }
}

/** @inline */
function filterLuma(
  at: usize,
  stride: usize,
  alphas: v128,
  betas: v128,
  limits: v128,
  isVertical: bool,
  isStrong: bool,
): void {
  const step = isVertical ? 1 : stride;
  let p3: v128, p2: v128, p1: v128, p0: v128, q0: v128, q1: v128, q2: v128, q3: v128;
  if (isVertical) {
    const two = 2 * stride;
    let from = at - 4;
    const a0 = zipLines(from, stride), a1 = zipLines(from += two, stride);
    const a2 = zipLines(from += two, stride), a3 = zipLines(from += two, stride);
    const b0 = zipLow16(a0, a1), b1 = zipHigh16(a0, a1), b2 = zipLow16(a2, a3), b3 = zipHigh16(a2, a3);
    const c0 = zipLow32(b0, b2), c1 = zipHigh32(b0, b2), c2 = zipLow32(b1, b3), c3 = zipHigh32(b1, b3);
    const a4 = zipLines(from += two, stride), a5 = zipLines(from += two, stride);
    const a6 = zipLines(from += two, stride), a7 = zipLines(from += two, stride);
    const b4 = zipLow16(a4, a5), b5 = zipHigh16(a4, a5), b6 = zipLow16(a6, a7), b7 = zipHigh16(a6, a7);
    const c4 = zipLow32(b4, b6), c5 = zipHigh32(b4, b6), c6 = zipLow32(b5, b7), c7 = zipHigh32(b5, b7);
    p3 = zipLow64(c0, c4), p2 = zipHigh64(c0, c4), p1 = zipLow64(c1, c5), p0 = zipHigh64(c1, c5);
    q0 = zipLow64(c2, c6), q1 = zipHigh64(c2, c6), q2 = zipLow64(c3, c7), q3 = zipHigh64(c3, c7);
  } else {
    p2 = v128.load(at - 3 * stride), p1 = v128.load(at - 2 * stride), p0 = v128.load(at - stride);
    q0 = v128.load(at), q1 = v128.load(at + stride), q2 = v128.load(at + 2 * stride);
    p3 = isStrong ? v128.load(at - 4 * stride) : p2, q3 = isStrong ? v128.load(at + 3 * stride) : q2;
  }

  const filters = shouldFilter(p1, p0, q0, q1, alphas, betas, limits);
  const smoothP = v128.andnot(filters, areApart(p2, p0, betas)),
    smoothQ = v128.andnot(filters, areApart(q2, q0, betas));
  if (isStrong) {
    const isStep = areApart(p0, q0, i8x16.add(i8x16.shr_u(alphas, 2), i8x16.splat(2)));
    const longP = v128.andnot(smoothP, isStep), longQ = v128.andnot(smoothQ, isStep);
    const newP0 = blend(longFirst(p0, p1, p2, q0, q1), shortFirst(p0, p1, q1, filters), longP);
    const newP1 = blend(longSecond(p0, p1, p2, q0), p1, longP),
      newP2 = blend(longThird(p0, p1, p2, p3, q0), p2, longP);
    storeFour(at - 4 * step, stride, isVertical, p3, newP2, newP1, newP0);
    const newQ0 = blend(longFirst(q0, q1, q2, p0, p1), shortFirst(q0, q1, p1, filters), longQ);
    const newQ1 = blend(longSecond(q0, q1, q2, p0), q1, longQ),
      newQ2 = blend(longThird(q0, q1, q2, q3, p0), q2, longQ);
    storeFour(at, stride, isVertical, newQ0, newQ1, newQ2, q3);
  } else {
    const middle = i8x16.avgr_u(p0, q0);
    const newP1 = filterSecond(p1, p2, middle, v128.and(limits, smoothP));
    const newQ1 = filterSecond(q1, q2, middle, v128.and(limits, smoothQ));
    const delta = deltaOf(p1, p0, q0, q1, i8x16.sub(i8x16.sub(v128.and(limits, filters), smoothP), smoothQ));
    storeFour(at - 2 * step, stride, isVertical, newP1, plus(p0, delta), minus(q0, delta), newQ1);
  }
}

export function filterLumaColumns(at: usize, stride: usize, alphas: v128, betas: v128, limits: v128): void {
  filterLuma(at, stride, alphas, betas, limits, true, false);
}

export function filterLumaRows(at: usize, stride: usize, alphas: v128, betas: v128, limits: v128): void {
  filterLuma(at, stride, alphas, betas, limits, false, false);
}

export function filterLumaColumnsStrongly(at: usize, stride: usize, alphas: v128, betas: v128, limits: v128): void {
  filterLuma(at, stride, alphas, betas, limits, true, true);
}

export function filterLumaRowsStrongly(at: usize, stride: usize, alphas: v128, betas: v128, limits: v128): void {
  filterLuma(at, stride, alphas, betas, limits, false, true);
}

/** The first four columns of four lines, one column to a 32-bit lane. @inline */
function zipFourLines(line: usize, stride: usize): v128 {
  const a = zipLow8(v128.load32_zero(line), v128.load32_zero(line += stride));
  return zipLow16(a, zipLow8(v128.load32_zero(line += stride), v128.load32_zero(line + stride)));
}

/** @inline */
function storeEightPairs(line: usize, stride: usize, pairs: v128): void {
  v128.store16_lane(line, pairs, 0);
  v128.store16_lane(line += stride, pairs, 1);
  v128.store16_lane(line += stride, pairs, 2);
  v128.store16_lane(line += stride, pairs, 3);
  v128.store16_lane(line += stride, pairs, 4);
  v128.store16_lane(line += stride, pairs, 5);
  v128.store16_lane(line += stride, pairs, 6);
  v128.store16_lane(line + stride, pairs, 7);
}

/** Eight lines of Cb, and the eight of Cr that lie `toCr` bytes after them. @inline */
function filterChroma(
  at: usize,
  toCr: usize,
  stride: usize,
  alphas: v128,
  betas: v128,
  limits: v128,
  isVertical: bool,
  isStrong: bool,
): void {
  let p1: v128, p0: v128, q0: v128, q1: v128;
  if (isVertical) {
    const cb = at - 2, cr = cb + toCr;
    const b0 = zipFourLines(cb, stride), b1 = zipFourLines(cb + 4 * stride, stride);
    const b2 = zipFourLines(cr, stride), b3 = zipFourLines(cr + 4 * stride, stride);
    const c0 = zipLow32(b0, b1), c1 = zipHigh32(b0, b1), c2 = zipLow32(b2, b3), c3 = zipHigh32(b2, b3);
    p1 = zipLow64(c0, c2), p0 = zipHigh64(c0, c2), q0 = zipLow64(c1, c3), q1 = zipHigh64(c1, c3);
  } else {
    p1 = loadBoth(at - 2 * stride, toCr), p0 = loadBoth(at - stride, toCr);
    q0 = loadBoth(at, toCr), q1 = loadBoth(at + stride, toCr);
  }

  const filters = shouldFilter(p1, p0, q0, q1, alphas, betas, limits);
  if (isStrong) {
    p0 = shortFirst(p0, p1, q1, filters);
    q0 = shortFirst(q0, q1, p1, filters);
  } else {
    const delta = deltaOf(p1, p0, q0, q1, v128.and(i8x16.sub(limits, allBits()), filters));
    p0 = plus(p0, delta);
    q0 = minus(q0, delta);
  }

  if (isVertical) {
    storeEightPairs(at - 1, stride, zipLow8(p0, q0));
    storeEightPairs(at - 1 + toCr, stride, zipHigh8(p0, q0));
  } else {
    storeBoth(at - stride, toCr, p0);
    storeBoth(at, toCr, q0);
  }
}

export function filterChromaColumns(
  at: usize,
  toCr: usize,
  stride: usize,
  alphas: v128,
  betas: v128,
  limits: v128,
  isStrong: bool,
): void {
  filterChroma(at, toCr, stride, alphas, betas, limits, true, isStrong);
}

export function filterChromaRows(
  at: usize,
  toCr: usize,
  stride: usize,
  alphas: v128,
  betas: v128,
  limits: v128,
  isStrong: bool,
): void {
  filterChroma(at, toCr, stride, alphas, betas, limits, false, isStrong);
}
