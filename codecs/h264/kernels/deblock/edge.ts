/**
 * Filters one edge: looks up its thresholds (8.7.2.2) and picks the filter. Samples are of type T, and `strengths`
 * has the boundary strength of each of sixteen lines.
 */

import { maximaFor, transpose8x8, zipLow32, zipLow64 } from "../../../kernels/lanes.ts";
import { clip3 } from "../../../kernels/words.ts";
import { pickBytes } from "../bit_masks.ts";
import { scratch, TRANSPOSED_EDGE } from "../scratch.ts";
import { filterChromaRows, filterLumaRows } from "./filters_8_bit.ts";
import { filterChromaStrongly, filterNormally, filterStrongly } from "./filters_wide.ts";
import { ALPHAS, BETAS, CLIPPING_LIMITS } from "./threshold_tables.ts";
import { gatherEightColumns, gatherFourColumns, ROW_BYTES, scatterFourColumns } from "./transposition.ts";

// An entry has tC0 for strengths 0 (-1) to 3, then alpha and beta. There is one for any sum of two signed bytes.
const ENTRY_BYTES = 8;
const ALPHA: usize = 4;
const BETA: usize = 5;
const LOWEST_INDEX = -256;
const THRESHOLDS: usize = memory.data(-2 * LOWEST_INDEX * ENTRY_BYTES, 8);
const SECOND_PLANE: usize = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 4, 4, 4, 4, 4, 4], 16);

/** FilterOffsetA and FilterOffsetB of the current macroblock. */
export class Offsets {
  static alpha: i32 = 0;
  static beta: i32 = 0;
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

/** @inline */
function lumaEdge<T>(
  at: usize,
  stride: usize,
  strengths: v128,
  qp: i32,
  isStrong: bool,
  depth: i32,
  isVertical: bool,
): void {
  const entry = thresholdsAt(qp + Offsets.alpha);
  if (load<u8>(entry, ALPHA) == 0) return;
  const alphas = v128.load8_splat(entry, ALPHA), betas = v128.load8_splat(thresholdsAt(qp + Offsets.beta), BETA);
  const limits = pickBytes(v128.load32_zero(entry), strengths);
  if (sizeof<T>() == 2) {
    filterDeep(at, isVertical ? 8 * stride : 16, stride, isVertical, true, isStrong, depth, alphas, betas, limits);
  } else if (!isVertical) {
    if (isStrong) filterStrongly8(at, stride, alphas, betas, limits);
    else filterLumaRows(at, stride, alphas, betas, limits);
  } else {
    const rows = scratch(TRANSPOSED_EDGE), lower = at + 8 * stride;
    gatherEightColumns(rows, at - 4, stride);
    if (isStrong) {
      filterStrongly8(rows + 4 * ROW_BYTES, ROW_BYTES, alphas, betas, limits);
      scatterFourColumns(at - 4, lower - 4, stride, rows);
      scatterFourColumns(at, lower, stride, rows + 4 * ROW_BYTES);
    } else {
      filterLumaRows(rows + 4 * ROW_BYTES, ROW_BYTES, alphas, betas, limits);
      scatterFourColumns(at - 2, lower - 2, stride, rows + 2 * ROW_BYTES);
    }
  }
}

export function verticalLumaEdge<T>(
  at: usize,
  stride: usize,
  strengths: v128,
  qp: i32,
  isStrong: bool,
  depth: i32,
): void {
  lumaEdge<T>(at, stride, strengths, qp, isStrong, depth, true);
}

export function horizontalLumaEdge<T>(
  at: usize,
  stride: usize,
  strengths: v128,
  qp: i32,
  isStrong: bool,
  depth: i32,
): void {
  lumaEdge<T>(at, stride, strengths, qp, isStrong, depth, false);
}

/** Eight lines of Cb and the same eight of Cr. `qps` is in the form of EDGES_QPS. @inline */
function chromaEdge<T>(
  at: usize,
  toCr: usize,
  stride: usize,
  strengths: v128,
  qps: i32,
  isStrong: bool,
  depth: i32,
  isVertical: bool,
): void {
  const cbQp = qps << 16 >> 24, crQp = qps << 8 >> 24;
  const cb = thresholdsAt(cbQp + Offsets.alpha), cr = thresholdsAt(crQp + Offsets.alpha);
  if ((load<u8>(cb, ALPHA) | load<u8>(cr, ALPHA)) == 0) return;
  const alphas = zipLow64(v128.load8_splat(cb, ALPHA), v128.load8_splat(cr, ALPHA));
  const cbBetas = v128.load8_splat(thresholdsAt(cbQp + Offsets.beta), BETA);
  const betas = zipLow64(cbBetas, v128.load8_splat(thresholdsAt(crQp + Offsets.beta), BETA));
  const bothLimits = zipLow32(v128.load32_zero(cb), v128.load32_zero(cr));
  const limits = pickBytes(bothLimits, v128.or(strengths, v128.load(SECOND_PLANE)));
  if (sizeof<T>() == 2) {
    filterDeep(at, toCr, stride, isVertical, false, isStrong, depth, alphas, betas, limits);
  } else if (!isVertical) {
    filterChromaRows(at, toCr, stride, alphas, betas, limits, isStrong);
  } else {
    const rows = scratch(TRANSPOSED_EDGE);
    gatherFourColumns(rows, at - 2, at + toCr - 2, stride);
    filterChromaRows(rows + 2 * ROW_BYTES, 8, ROW_BYTES, alphas, betas, limits, isStrong);
    scatterFourColumns(at - 2, at + toCr - 2, stride, rows);
  }
}

export function verticalChromaEdge<T>(
  at: usize,
  toCr: usize,
  stride: usize,
  strengths: v128,
  qps: i32,
  isStrong: bool,
  depth: i32,
): void {
  chromaEdge<T>(at, toCr, stride, strengths, qps, isStrong, depth, true);
}

export function horizontalChromaEdge<T>(
  at: usize,
  toCr: usize,
  stride: usize,
  strengths: v128,
  qps: i32,
  isStrong: bool,
  depth: i32,
): void {
  chromaEdge<T>(at, toCr, stride, strengths, qps, isStrong, depth, false);
}
