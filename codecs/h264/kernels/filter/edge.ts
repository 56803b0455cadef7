/** Filters one edge: looks up its thresholds (8.7.2.2) and picks the filter. Samples are of type T. */

import { maximaFor, transpose8x8, zipLow64 } from "../../../common/kernels/lanes.ts";
import { clip3, wordAt } from "../../../common/kernels/words.ts";
import { EDGES_EXTRAS } from "../../layout/edges.ts";
import { pickBytes } from "../bit_masks.ts";
import { scratch, TRANSPOSED_EDGE } from "../scratch.ts";
import {
  filterChromaColumns,
  filterChromaRows,
  filterLumaColumns,
  filterLumaColumnsStrongly,
  filterLumaRows,
  filterLumaRowsStrongly,
} from "./edges_8_bit.ts";
import { filterChromaStrongly, filterNormally, filterStrongly } from "./filters_wide.ts";
import { ALPHAS, BETAS, CLIPPING_LIMITS } from "./threshold_tables.ts";

const ROW_BYTES: usize = 16;

// An entry has tC0 for strengths 0 (-1) to 3, then alpha and beta. There is one for any sum of two signed bytes.
const ENTRY_BYTES = 8;
const ALPHA: usize = 4;
const BETA: usize = 5;
const LOWEST_INDEX = -256;
const THRESHOLDS: usize = memory.data(-2 * LOWEST_INDEX * ENTRY_BYTES, 8);

/** FilterOffsetA and FilterOffsetB. */
let alphaOffset = 0;
let betaOffset = 0;

/** For each macroblock, with its entry in `edges`. @inline */
export function useOffsets(edges: usize): void {
  alphaOffset = load<i8>(wordAt(edges, EDGES_EXTRAS));
  betaOffset = load<i8>(wordAt(edges, EDGES_EXTRAS), 1);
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
    else if (isLuma) filterStrongly(q0, step, alpha, beta, limit, maxima);
    else filterChromaStrongly(q0, step, alpha, beta, limit);
    if (isVertical) transpose8x8(at - 8, stride, rows, ROW_BYTES);
  }
}

/** @param strengths The boundary strength of each of sixteen lines. @inline */
export function lumaEdge<T>(
  at: usize,
  stride: usize,
  strengths: v128,
  qp: i32,
  isStrong: bool,
  depth: i32,
  isVertical: bool,
): void {
  const entry = thresholdsAt(qp + alphaOffset);
  if (load<u8>(entry, ALPHA) == 0) return;
  const alphas = v128.load8_splat(entry, ALPHA), betas = v128.load8_splat(thresholdsAt(qp + betaOffset), BETA);
  const limits = pickBytes(v128.load32_zero(entry), strengths);
  if (sizeof<T>() == 2) {
    filterDeep(at, isVertical ? 8 * stride : 16, stride, isVertical, true, isStrong, depth, alphas, betas, limits);
  } else if (isStrong) {
    if (isVertical) filterLumaColumnsStrongly(at, stride, alphas, betas, limits);
    else filterLumaRowsStrongly(at, stride, alphas, betas, limits);
  } else if (isVertical) filterLumaColumns(at, stride, alphas, betas, limits);
  else filterLumaRows(at, stride, alphas, betas, limits);
}

/** Eight lines of Cb and the same eight of Cr. `qps` is in the form of EDGES_QPS. @inline */
export function chromaEdge<T>(
  at: usize,
  toCr: usize,
  stride: usize,
  strengths: v128,
  qps: i32,
  isStrong: bool,
  depth: i32,
  isVertical: bool,
): void {
  const cbQp = qps << 16 >> 24, crQp = qps << 8 >> 24, cb = thresholdsAt(cbQp + alphaOffset);
  let alphas = v128.load8_splat(cb, ALPHA), betas = v128.load8_splat(thresholdsAt(cbQp + betaOffset), BETA);
  let limits = pickBytes(v128.load32_zero(cb), strengths);
  if (crQp != cbQp) {
    const cr = thresholdsAt(crQp + alphaOffset);
    alphas = zipLow64(alphas, v128.load8_splat(cr, ALPHA));
    betas = zipLow64(betas, v128.load8_splat(thresholdsAt(crQp + betaOffset), BETA));
    limits = zipLow64(limits, pickBytes(v128.load32_zero(cr), strengths));
  } else if (load<u8>(cb, ALPHA) == 0) return;
  if (sizeof<T>() == 2) filterDeep(at, toCr, stride, isVertical, false, isStrong, depth, alphas, betas, limits);
  else if (isVertical) filterChromaColumns(at, toCr, stride, alphas, betas, limits, isStrong);
  else filterChromaRows(at, toCr, stride, alphas, betas, limits, isStrong);
}
