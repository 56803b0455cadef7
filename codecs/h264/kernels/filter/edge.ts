/** Filters one edge: looks up its thresholds (8.7.2.2) and picks the filter. Samples are of type T. */

import { maximaFor, transpose8x8, zipLow32, zipLow64 } from "../../../common/kernels/lanes.ts";
import { clip3 } from "../../../common/kernels/words.ts";
import { pickBytes } from "../bit_masks.ts";
import { scratch, TRANSPOSED_EDGE } from "../scratch.ts";
import {
  Across,
  gatherEightColumns,
  gatherFourColumns,
  loadChromaRows,
  loadSixRows,
  scatterFourColumns,
  storeChromaRows,
  storeFourRows,
} from "./across.ts";
import { filterChroma, filterLuma } from "./filters_8_bit.ts";
import { filterChromaStrongly, filterNormally, filterStrongly } from "./filters_wide.ts";
import { ALPHAS, BETAS, CLIPPING_LIMITS } from "./threshold_tables.ts";

const ROW_BYTES: usize = 16;

// An entry has tC0 for strengths 0 (-1) to 3, then alpha and beta. There is one for any sum of two signed bytes.
const ENTRY_BYTES = 8;
const ALPHA: usize = 4;
const BETA: usize = 5;
const LOWEST_INDEX = -256;
const THRESHOLDS: usize = memory.data(-2 * LOWEST_INDEX * ENTRY_BYTES, 8);
const SECOND_PLANE: usize = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 4, 4, 4, 4, 4, 4], 16);

/** The edge that is being filtered. */
export class Edge {
  /** FilterOffsetA and FilterOffsetB. */
  static alphaOffset: i32 = 0;
  static betaOffset: i32 = 0;
  /** The boundary strength of each of sixteen lines. */
  static strengths: v128;
}

/** @inline */
function thresholdsAt(index: i32): usize {
  return THRESHOLDS + (index - LOWEST_INDEX) * ENTRY_BYTES;
}

export function buildThresholds(): void {
  for (let index = LOWEST_INDEX; index < -LOWEST_INDEX; index++) {
    const entry = thresholdsAt(index), clipped = clip3(0, 51, index);
    store<i8>(entry, -1);
    for (let i = 0; i < 3; i++) store<u8>(entry + 1 + i, load<u8>(CLIPPING_LIMITS + 3 * clipped + i));
    store<u8>(entry, load<u8>(ALPHAS + clipped), ALPHA);
    store<u8>(entry, load<u8>(BETAS + clipped), BETA);
  }
}

/** Half of the lanes of 8-bit thresholds, scaled to a depth. @inline */
function widen(thresholds: v128, half: i32, depth: i32): v128 {
  return i16x8.shl(half ? i16x8.extend_high_i8x16_u(thresholds) : i16x8.extend_low_i8x16_u(thresholds), depth - 8);
}

/** @inline */
function widenSigned(limits: v128, half: i32, depth: i32): v128 {
  return i16x8.shl(half ? i16x8.extend_high_i8x16_s(limits) : i16x8.extend_low_i8x16_s(limits), depth - 8);
}

/** Filters two sets of eight lines of deep samples, the second `toSecond` bytes after the first. */
function filterDeep(
  at: usize,
  toSecond: usize,
  stride: usize,
  isVertical: bool,
  isLuma: bool,
  isStrong: bool,
  depth: i32,
  alphas: v128,
  betas: v128,
  limits: v128,
): void {
  const rows = scratch(TRANSPOSED_EDGE), maxima = maximaFor(depth);
  for (let half = 0; half < 2; half++, at += toSecond) {
    const alpha = widen(alphas, half, depth),
      beta = widen(betas, half, depth),
      limit = widenSigned(limits, half, depth);
    const q0 = isVertical ? rows + 4 * ROW_BYTES : at, step = isVertical ? ROW_BYTES : stride;
    if (isVertical) transpose8x8(rows, ROW_BYTES, at - 8, stride);
    if (!isStrong) filterNormally(q0, step, alpha, beta, limit, maxima, isLuma);
    else if (isLuma) filterStrongly<u16>(q0, step, alpha, beta, limit, maxima);
    else filterChromaStrongly(q0, step, alpha, beta, limit);
    if (isVertical) transpose8x8(at - 8, stride, rows, ROW_BYTES);
  }
}

function filterStrongly8(at: usize, stride: usize, alphas: v128, betas: v128, limits: v128): void {
  for (let half = 0; half < 2; half++) {
    const limit = widenSigned(limits, half, 8);
    filterStrongly<u8>(at + 8 * half, stride, widen(alphas, half, 8), widen(betas, half, 8), limit, maximaFor(8));
  }
}

/** Strength 4 on the columns around `at`, by way of rows in scratch memory. */
function filterColumnsStrongly8(at: usize, stride: usize, alphas: v128, betas: v128, limits: v128): void {
  const rows = scratch(TRANSPOSED_EDGE), lower = at + 8 * stride;
  gatherEightColumns(at - 4, stride);
  v128.store(rows, Across.p3, 0 * ROW_BYTES);
  v128.store(rows, Across.p2, 1 * ROW_BYTES);
  v128.store(rows, Across.p1, 2 * ROW_BYTES);
  v128.store(rows, Across.p0, 3 * ROW_BYTES);
  v128.store(rows, Across.q0, 4 * ROW_BYTES);
  v128.store(rows, Across.q1, 5 * ROW_BYTES);
  v128.store(rows, Across.q2, 6 * ROW_BYTES);
  v128.store(rows, Across.q3, 7 * ROW_BYTES);
  filterStrongly8(rows + 4 * ROW_BYTES, ROW_BYTES, alphas, betas, limits);
  for (let x = -4, side = rows; x <= 0; x += 4, side += 4 * ROW_BYTES) {
    const third = v128.load(side, 2 * ROW_BYTES), fourth = v128.load(side, 3 * ROW_BYTES);
    scatterFourColumns(at + x, lower + x, stride, v128.load(side), v128.load(side, ROW_BYTES), third, fourth);
  }
}

/** @inline */
function lumaEdge<T>(at: usize, stride: usize, qp: i32, isStrong: bool, depth: i32, isVertical: bool): void {
  const entry = thresholdsAt(qp + Edge.alphaOffset);
  if (load<u8>(entry, ALPHA) == 0) return;
  const alphas = v128.load8_splat(entry, ALPHA), betas = v128.load8_splat(thresholdsAt(qp + Edge.betaOffset), BETA);
  const limits = pickBytes(v128.load32_zero(entry), Edge.strengths);
  if (sizeof<T>() == 2) {
    filterDeep(at, isVertical ? 8 * stride : 16, stride, isVertical, true, isStrong, depth, alphas, betas, limits);
  } else if (isStrong) {
    if (isVertical) filterColumnsStrongly8(at, stride, alphas, betas, limits);
    else filterStrongly8(at, stride, alphas, betas, limits);
  } else if (isVertical) {
    gatherEightColumns(at - 4, stride);
    filterLuma(alphas, betas, limits);
    scatterFourColumns(at - 2, at - 2 + 8 * stride, stride, Across.p1, Across.p0, Across.q0, Across.q1);
  } else {
    loadSixRows(at, stride);
    filterLuma(alphas, betas, limits);
    storeFourRows(at, stride);
  }
}

export function verticalLumaEdge<T>(at: usize, stride: usize, qp: i32, isStrong: bool, depth: i32): void {
  lumaEdge<T>(at, stride, qp, isStrong, depth, true);
}

export function horizontalLumaEdge<T>(at: usize, stride: usize, qp: i32, isStrong: bool, depth: i32): void {
  lumaEdge<T>(at, stride, qp, isStrong, depth, false);
}

/** Eight lines of Cb and the same eight of Cr. `qps` is in the form of EDGES_QPS. @inline */
function chromaEdge<T>(
  at: usize,
  toCr: usize,
  stride: usize,
  qps: i32,
  isStrong: bool,
  depth: i32,
  isVertical: bool,
): void {
  const cbQp = qps << 16 >> 24, crQp = qps << 8 >> 24;
  const cb = thresholdsAt(cbQp + Edge.alphaOffset), cr = thresholdsAt(crQp + Edge.alphaOffset);
  if ((load<u8>(cb, ALPHA) | load<u8>(cr, ALPHA)) == 0) return;
  const alphas = zipLow64(v128.load8_splat(cb, ALPHA), v128.load8_splat(cr, ALPHA));
  const cbBetas = v128.load8_splat(thresholdsAt(cbQp + Edge.betaOffset), BETA);
  const betas = zipLow64(cbBetas, v128.load8_splat(thresholdsAt(crQp + Edge.betaOffset), BETA));
  const bothLimits = zipLow32(v128.load32_zero(cb), v128.load32_zero(cr));
  const limits = pickBytes(bothLimits, v128.or(Edge.strengths, v128.load(SECOND_PLANE)));
  if (sizeof<T>() == 2) {
    filterDeep(at, toCr, stride, isVertical, false, isStrong, depth, alphas, betas, limits);
  } else if (!isVertical) {
    loadChromaRows(at, toCr, stride);
    filterChroma(alphas, betas, limits, isStrong);
    storeChromaRows(at, toCr, stride);
  } else {
    gatherFourColumns(at - 2, at + toCr - 2, stride);
    filterChroma(alphas, betas, limits, isStrong);
    scatterFourColumns(at - 2, at + toCr - 2, stride, Across.p1, Across.p0, Across.q0, Across.q1);
  }
}

export function verticalChromaEdge<T>(
  at: usize,
  toCr: usize,
  stride: usize,
  qps: i32,
  isStrong: bool,
  depth: i32,
): void {
  chromaEdge<T>(at, toCr, stride, qps, isStrong, depth, true);
}

export function horizontalChromaEdge<T>(
  at: usize,
  toCr: usize,
  stride: usize,
  qps: i32,
  isStrong: bool,
  depth: i32,
): void {
  chromaEdge<T>(at, toCr, stride, qps, isStrong, depth, false);
}
