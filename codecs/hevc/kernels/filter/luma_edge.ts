/** Decisions and arithmetic for eight lines across a luma edge (8.7.2.5.3, 8.7.2.5.6, 8.7.2.5.7), one a lane. */

import { loadSamples8, maximaFor, packSamples, storeSamples8, transpose8x8 } from "../../../common/kernels/lanes.ts";
import {
  zipHigh16,
  zipHigh32,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from "../../../common/kernels/lanes.ts";
import { EDGE_TILE, Scratch } from "../scratch.ts";

/** Three sixteenths in Q15: a rounding multiply gives (3x + 8) >> 4 without leaving 16 bits. */
const THREE_SIXTEENTHS: i16 = 3 << 11;

/** @inline */
export function clampTo(values: v128, limits: v128): v128 {
  return i16x8.max_s(i16x8.min_s(values, limits), i16x8.neg(limits));
}

/** @inline */
function distance(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}

/** Decisions look at the first and last line of each four, and hold for all of them. @inline */
function firstLines(lanes: v128): v128 {
  return v128.shuffle<u16>(lanes, lanes, 0, 0, 0, 0, 4, 4, 4, 4);
}

/** @inline */
function lastLines(lanes: v128): v128 {
  return v128.shuffle<u16>(lanes, lanes, 3, 3, 3, 3, 7, 7, 7, 7);
}

/** @inline */
function moveToward(sample: v128, target: v128, limits: v128): v128 {
  return i16x8.add(sample, clampTo(i16x8.sub(target, sample), limits));
}

/** The normal filter's change to p1 or q1, given its change to the sample at the edge. @inline */
function secondDelta(near: v128, second: v128, third: v128, delta: v128, limits: v128): v128 {
  return clampTo(i16x8.shr_s(i16x8.add(i16x8.sub(i16x8.avgr_u(third, near), second), delta), 1), limits);
}

/** @inline */
function storeTwoRows(to: usize, stride: usize, rows: v128): void {
  v128.store64_lane(to, rows, 0);
  v128.store64_lane(to + stride, rows, 1);
}

/**
 * Filters the edge before the sample at `edge`. A lane whose tc is 0 stays as it is.
 *
 * @param isVertical Must be a constant.
 * @inline
 */
function filterEdge<T>(edge: usize, stride: usize, isVertical: bool, tc: v128, beta: i32, depth: i32): void {
  let p3: v128, p2: v128, p1: v128, p0: v128, q0: v128, q1: v128, q2: v128, q3: v128;
  const start = isVertical ? edge - 4 * sizeof<T>() : edge - 4 * stride;
  const row1 = start + stride, row2 = row1 + stride, row3 = row2 + stride, row4 = row3 + stride;
  const row5 = row4 + stride, row6 = row5 + stride, row7 = row6 + stride;
  if (isVertical && sizeof<T>() == 1) {
    const a = zipLow8(v128.load64_zero(start), v128.load64_zero(row1)),
      b = zipLow8(v128.load64_zero(row2), v128.load64_zero(row3));
    const c = zipLow8(v128.load64_zero(row4), v128.load64_zero(row5)),
      d = zipLow8(v128.load64_zero(row6), v128.load64_zero(row7));
    const upperP = zipLow16(a, b), upperQ = zipHigh16(a, b), lowerP = zipLow16(c, d), lowerQ = zipHigh16(c, d);
    const p32 = zipLow32(upperP, lowerP), p10 = zipHigh32(upperP, lowerP);
    const q01 = zipLow32(upperQ, lowerQ), q23 = zipHigh32(upperQ, lowerQ);
    const zero = i16x8.splat(0);
    p3 = zipLow8(p32, zero), p2 = zipHigh8(p32, zero), p1 = zipLow8(p10, zero), p0 = zipHigh8(p10, zero);
    q0 = zipLow8(q01, zero), q1 = zipHigh8(q01, zero), q2 = zipLow8(q23, zero), q3 = zipHigh8(q23, zero);
  } else {
    p3 = loadSamples8<T>(start), p2 = loadSamples8<T>(row1), p1 = loadSamples8<T>(row2), p0 = loadSamples8<T>(row3);
    q0 = loadSamples8<T>(row4), q1 = loadSamples8<T>(row5), q2 = loadSamples8<T>(row6), q3 = loadSamples8<T>(row7);
  }

  const curveP = distance(i16x8.add(p2, p0), i16x8.add(p1, p1)),
    curveQ = distance(i16x8.add(q2, q0), i16x8.add(q1, q1));
  const activityP = i16x8.add(firstLines(curveP), lastLines(curveP));
  const activityQ = i16x8.add(firstLines(curveQ), lastLines(curveQ));
  const betas = i16x8.splat(<i16> beta);
  const isFiltered = i16x8.gt_s(betas, i16x8.add(activityP, activityQ));
  if (!v128.any_true(isFiltered)) return;
  tc = v128.and(tc, isFiltered);

  const twiceTc = i16x8.add(tc, tc);
  const curve = i16x8.add(curveP, curveQ);
  const isStraight = i16x8.gt_s(i16x8.shr_u(betas, 2), i16x8.add(curve, curve));
  const isLevel = i16x8.gt_s(i16x8.shr_u(betas, 3), i16x8.add(distance(p3, p0), distance(q3, q0)));
  const isSmallStep = i16x8.gt_s(i16x8.avgr_u(i16x8.add(twiceTc, twiceTc), tc), distance(p0, q0));
  const isSmooth = v128.and(v128.and(isStraight, isLevel), isSmallStep);
  const isStrong = v128.and(firstLines(isSmooth), lastLines(isSmooth));
  const normalTc = v128.andnot(tc, isStrong);

  if (v128.any_true(isStrong)) {
    const limits = v128.and(twiceTc, isStrong), two = i16x8.splat(2);
    const middle = i16x8.add(i16x8.add(p0, q0), two);
    const innerP = i16x8.add(middle, p1), innerQ = i16x8.add(middle, q1);
    const sumP = i16x8.add(innerP, p2), sumQ = i16x8.add(innerQ, q2);
    const outerP = i16x8.add(i16x8.add(p3, p2), i16x8.splat(1)), outerQ = i16x8.add(i16x8.add(q3, q2), i16x8.splat(1));
    const newP0 = i16x8.shr_u(i16x8.add(i16x8.add(sumP, innerP), q1), 3);
    const newQ0 = i16x8.shr_u(i16x8.add(i16x8.add(sumQ, innerQ), p1), 3);
    p0 = moveToward(p0, newP0, limits);
    q0 = moveToward(q0, newQ0, limits);
    p1 = moveToward(p1, i16x8.shr_u(sumP, 2), limits);
    q1 = moveToward(q1, i16x8.shr_u(sumQ, 2), limits);
    p2 = moveToward(p2, i16x8.shr_u(i16x8.add(sumP, i16x8.add(outerP, outerP)), 3), limits);
    q2 = moveToward(q2, i16x8.shr_u(i16x8.add(sumQ, i16x8.add(outerQ, outerQ)), 3), limits);
  }
  if (v128.any_true(normalTc)) {
    const step = i16x8.sub(q0, p0);
    const slope = i16x8.sub(i16x8.add(i16x8.add(step, step), step), i16x8.sub(q1, p1));
    const rawDelta = i16x8.relaxed_q15mulr_s(slope, i16x8.splat(THREE_SIXTEENTHS));
    const limits = v128.and(normalTc, i16x8.gt_s(i16x8.mul(tc, i16x8.splat(10)), i16x8.abs(rawDelta)));
    const delta = clampTo(rawDelta, limits);
    const sideThreshold = i16x8.splat(<i16> ((beta + (beta >> 1)) >> 3)), halfLimits = i16x8.shr_u(limits, 1);
    p1 = i16x8.add(p1, secondDelta(p0, p1, p2, delta, v128.and(halfLimits, i16x8.gt_s(sideThreshold, activityP))));
    q1 = i16x8.add(
      q1,
      secondDelta(q0, q1, q2, i16x8.neg(delta), v128.and(halfLimits, i16x8.gt_s(sideThreshold, activityQ))),
    );
    p0 = i16x8.add(p0, delta);
    q0 = i16x8.sub(q0, delta);
  }

  if (isVertical && sizeof<T>() == 1) {
    const p31 = i8x16.narrow_i16x8_u(p3, p1), p20 = i8x16.narrow_i16x8_u(p2, p0);
    const q02 = i8x16.narrow_i16x8_u(q0, q2), q13 = i8x16.narrow_i16x8_u(q1, q3);
    const p32 = zipLow8(p31, p20), p10 = zipHigh8(p31, p20), q01 = zipLow8(q02, q13), q23 = zipHigh8(q02, q13);
    const upperP = zipLow16(p32, p10),
      lowerP = zipHigh16(p32, p10),
      upperQ = zipLow16(q01, q23),
      lowerQ = zipHigh16(q01, q23);
    storeTwoRows(start, stride, zipLow32(upperP, upperQ));
    storeTwoRows(row2, stride, zipHigh32(upperP, upperQ));
    storeTwoRows(row4, stride, zipLow32(lowerP, lowerQ));
    storeTwoRows(row6, stride, zipHigh32(lowerP, lowerQ));
  } else {
    const maxima = maximaFor(depth);
    storeSamples8<T>(row1, packSamples<T>(p2, maxima));
    storeSamples8<T>(row2, packSamples<T>(p1, maxima));
    storeSamples8<T>(row3, packSamples<T>(p0, maxima));
    storeSamples8<T>(row4, packSamples<T>(q0, maxima));
    storeSamples8<T>(row5, packSamples<T>(q1, maxima));
    storeSamples8<T>(row6, packSamples<T>(q2, maxima));
  }
}

/** @inline */
function spreadTc(firstTc: i32, secondTc: i32): v128 {
  return zipLow64(i16x8.splat(<i16> firstTc), i16x8.splat(<i16> secondTc));
}

/** Each half of the edge has its own tc, and is left alone if that is 0. */
export function filterHorizontalLumaEdge<T>(
  edge: usize,
  stride: usize,
  firstTc: i32,
  secondTc: i32,
  beta: i32,
  depth: i32,
): void {
  filterEdge<T>(edge, stride, false, spreadTc(firstTc, secondTc), beta, depth);
}

export function filterVerticalLumaEdge<T>(
  edge: usize,
  stride: usize,
  firstTc: i32,
  secondTc: i32,
  beta: i32,
  depth: i32,
): void {
  if (sizeof<T>() == 1) {
    filterEdge<T>(edge, stride, true, spreadTc(firstTc, secondTc), beta, depth);
  } else {
    const tile = Scratch.base + EDGE_TILE, start = edge - 4 * sizeof<T>();
    transpose8x8(tile, 16, start, stride);
    filterEdge<T>(tile + 4 * 16, 16, false, spreadTc(firstTc, secondTc), beta, depth);
    transpose8x8(start, stride, tile, 16);
  }
}
