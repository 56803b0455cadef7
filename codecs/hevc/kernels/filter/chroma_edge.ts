/** The chroma filter (8.7.2.5.8) on four lines of Cb and the same four of Cr at once. */

import { loadSamples4, maximaFor, packSamples, storeSamples4 } from "../../../common/kernels/lanes.ts";
import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from "../../../common/kernels/lanes.ts";
import { clampTo } from "./luma_edge.ts";

/** @inline */
function deltaOf(p1: v128, p0: v128, q0: v128, q1: v128, cbTc: i32, crTc: i32): v128 {
  const sum = i16x8.add(i16x8.add(i16x8.shl(i16x8.sub(q0, p0), 2), i16x8.sub(p1, q1)), i16x8.splat(4));
  return clampTo(i16x8.shr_s(sum, 3), zipLow64(i16x8.splat(<i16> cbTc), i16x8.splat(<i16> crTc)));
}

/** @inline */
function loadBoth<T>(cb: usize, cr: usize): v128 {
  return zipLow64(loadSamples4<T>(cb), loadSamples4<T>(cr));
}

/** @inline */
function storeBoth<T>(cb: usize, cr: usize, packed: v128): void {
  storeSamples4<T>(cb, packed);
  if (sizeof<T>() == 1) v128.store32_lane(cr, packed, 1);
  else v128.store64_lane(cr, packed, 1);
}

export function filterHorizontalChromaEdge<T>(
  cb: usize,
  cr: usize,
  stride: usize,
  cbTc: i32,
  crTc: i32,
  depth: i32,
): void {
  const p1 = loadBoth<T>(cb - 2 * stride, cr - 2 * stride), p0 = loadBoth<T>(cb - stride, cr - stride);
  const q0 = loadBoth<T>(cb, cr), q1 = loadBoth<T>(cb + stride, cr + stride);
  const delta = deltaOf(p1, p0, q0, q1, cbTc, crTc);
  const maxima = maximaFor(depth);
  storeBoth<T>(cb - stride, cr - stride, packSamples<T>(i16x8.add(p0, delta), maxima));
  storeBoth<T>(cb, cr, packSamples<T>(i16x8.sub(q0, delta), maxima));
}

/** @inline */
function zipTwoRows<T>(from: usize, stride: usize): v128 {
  return zipLow16(loadSamples4<T>(from), loadSamples4<T>(from + stride));
}

/** Stores four pairs of packed samples down a column. @inline */
function storePairs<T>(to: usize, stride: usize, packed: v128): void {
  if (sizeof<T>() == 1) {
    v128.store16_lane(to, packed, 0);
    v128.store16_lane(to + stride, packed, 1);
    v128.store16_lane(to + 2 * stride, packed, 2);
    v128.store16_lane(to + 3 * stride, packed, 3);
  } else {
    v128.store32_lane(to, packed, 0);
    v128.store32_lane(to + stride, packed, 1);
    v128.store32_lane(to + 2 * stride, packed, 2);
    v128.store32_lane(to + 3 * stride, packed, 3);
  }
}

export function filterVerticalChromaEdge<T>(
  cb: usize,
  cr: usize,
  stride: usize,
  cbTc: i32,
  crTc: i32,
  depth: i32,
): void {
  const cbStart = cb - 2 * sizeof<T>(), crStart = cr - 2 * sizeof<T>();
  const cbUpper = zipTwoRows<T>(cbStart, stride), cbLower = zipTwoRows<T>(cbStart + 2 * stride, stride);
  const crUpper = zipTwoRows<T>(crStart, stride), crLower = zipTwoRows<T>(crStart + 2 * stride, stride);
  const cbP = zipLow32(cbUpper, cbLower), cbQ = zipHigh32(cbUpper, cbLower);
  const crP = zipLow32(crUpper, crLower), crQ = zipHigh32(crUpper, crLower);
  const p0 = zipHigh64(cbP, crP), q0 = zipLow64(cbQ, crQ);
  const delta = deltaOf(zipLow64(cbP, crP), p0, q0, zipHigh64(cbQ, crQ), cbTc, crTc);
  const newP0 = i16x8.add(p0, delta), newQ0 = i16x8.sub(q0, delta);
  const maxima = maximaFor(depth);
  storePairs<T>(cb - sizeof<T>(), stride, packSamples<T>(zipLow16(newP0, newQ0), maxima));
  storePairs<T>(cr - sizeof<T>(), stride, packSamples<T>(zipHigh16(newP0, newQ0), maxima));
}
