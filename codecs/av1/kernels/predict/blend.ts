/** Blends predictions: the two of a compound block, intra with inter, and those of overlapping neighbours. */

import { factorPair, loadSamples8, maximaFor, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { BLEND_WEDGE, BLEND_WEIGHTED, BLOCK_BLEND, BLOCK_BLEND_DETAIL } from "../../layout/control.ts";
import { bitDepth, fieldOf, held16, held32, shiftXOf, shiftYOf } from "../geometry.ts";
import { putSamples, timesQ15, weighPairs } from "../lanes.ts";
import { scratch, SCRATCH_OVERLAY } from "../scratch.ts";
import { OBMC_MASKS } from "../tables/inter.ts";
import { blendBias, extraBits, PREDICTION_BYTES, predictionAt } from "./compound.ts";
import { makeDifferenceMask, makeIntraMask, makeWedgeMask, maskWeights } from "./masks.ts";

/** Bytes from one row of SCRATCH_OVERLAY to the next. */
export const OVERLAY_STRIDE = 160;

/** By log2 of the overlap's length, 32 weights of the neighbour as Q15 factors. */
const OVERLAP_WEIGHTS = memory.data(6 * 64, 16);

export function buildOverlapWeights(): void {
  for (let log2 = 1; log2 < 6; log2++) {
    for (let i = 0; i < 1 << log2; i++) {
      store<i16>(OVERLAP_WEIGHTS + 64 * log2 + 2 * i, (64 - fieldOf(OBMC_MASKS, (1 << log2) + i)) << 9);
    }
  }
}

/** @inline */
function blendWeighted<T>(to: usize, stride: usize, width: i32, height: i32, weight: i32): void {
  const shift = 4 + extraBits<T>(), rounder = held32((1 << shift >> 1) + 16 * blendBias<T>());
  const weights = factorPair(weight, 16 - weight), maxima = maximaFor(bitDepth);
  for (let at = predictionAt(0); height > 0; height--, to += stride) {
    for (let x = 0; x < width; x += 8, at += 16) {
      const row = weighPairs(v128.load(at), v128.load(at, PREDICTION_BYTES), weights, rounder, shift);
      putSamples<T>(to + x * sizeof<T>(), row, maxima, false);
    }
  }
}

/** Section 7.11.3.14. */
function blendMasked<T>(to: usize, stride: usize, plane: i32, width: i32, height: i32): void {
  const shift = 6 + extraBits<T>(), whole = held16(64), rounder = held32((1 << shift >> 1) + 64 * blendBias<T>());
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), maxima = maximaFor(bitDepth);
  for (let y = 0, at = predictionAt(0); y < height; y++, to += stride) {
    for (let x = 0; x < width; x += 8, at += 16) {
      const a = v128.load(at), b = v128.load(at, PREDICTION_BYTES);
      const first = maskWeights(x, y, shiftX, shiftY), second = i16x8.sub(whole, first);
      const low = i32x4.add(i32x4.dot_i16x8_s(zipLow16(a, b), zipLow16(first, second)), rounder);
      const high = i32x4.add(i32x4.dot_i16x8_s(zipHigh16(a, b), zipHigh16(first, second)), rounder);
      const row = i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
      putSamples<T>(to + x * sizeof<T>(), row, maxima, false);
    }
  }
}

/** Writes a plane of a compound block from its two predictions. Luma comes first, and makes the mask. */
export function blendPredictions<T>(
  to: usize,
  stride: usize,
  record: usize,
  plane: i32,
  width: i32,
  height: i32,
): void {
  const blend = fieldOf(record, BLOCK_BLEND), detail = fieldOf(record, BLOCK_BLEND_DETAIL);
  if (blend != BLEND_WEIGHTED) {
    if (plane == 0 && blend == BLEND_WEDGE) makeWedgeMask(width, height, detail);
    else if (plane == 0) makeDifferenceMask<T>(width, height, detail);
    blendMasked<T>(to, stride, plane, width, height);
  } else blendWeighted<T>(to, stride, width, height, detail);
}

/** Moves samples towards those of the overlay by Q15 factors, or by their negatives with `isNegated`. @inline */
function mixIn<T>(to: usize, overlay: usize, factors: v128, isNegated: bool, isNarrow: bool): void {
  const own = loadSamples8<T>(to), other = loadSamples8<T>(overlay);
  const step = timesQ15(isNegated ? i16x8.sub(own, other) : i16x8.sub(other, own), factors);
  putSamples<T>(to, i16x8.add(own, step), maximaFor(bitDepth), isNarrow);
}

export function blendFromAbove<T>(to: usize, stride: usize, width: i32, height: i32): void {
  const weights = OVERLAP_WEIGHTS + 64 * ctz(height);
  for (
    let y = 0, from = scratch + SCRATCH_OVERLAY;
    y < height - (height >> 2);
    y++, to += stride, from += OVERLAY_STRIDE
  ) {
    const factors = v128.load16_splat(weights + 2 * y);
    for (let x = 0; x < width << alignof<T>(); x += 8 * sizeof<T>()) {
      mixIn<T>(to + x, from + x, factors, false, width < 8);
    }
  }
}

export function blendFromLeft<T>(to: usize, stride: usize, width: i32, height: i32): void {
  for (let x = 0; x < min(width, 24); x += 8, to += 8 * sizeof<T>()) {
    const factors = v128.load(OVERLAP_WEIGHTS + 64 * ctz(width) + 2 * x),
      from = scratch + SCRATCH_OVERLAY + x * sizeof<T>();
    for (let y = 0; y < height; y++) mixIn<T>(to + y * stride, from + y * OVERLAY_STRIDE, factors, false, false);
  }
}

/** Blends the intra prediction in the overlay into an interintra block. `wedge` is its TRANSFORM_DETAIL. */
export function blendIntra<T>(
  to: usize,
  stride: usize,
  plane: i32,
  width: i32,
  height: i32,
  mode: i32,
  wedge: i32,
): void {
  const shiftX = wedge ? shiftXOf(plane) : 0, shiftY = wedge ? shiftYOf(plane) : 0;
  if (wedge) makeWedgeMask(width << shiftX, height << shiftY, wedge - 1);
  else makeIntraMask(width, height, mode);
  for (let y = 0, from = scratch + SCRATCH_OVERLAY; y < height; y++, to += stride, from += OVERLAY_STRIDE) {
    for (let x = 0; x < width; x += 8) {
      // A weight of 64 fits a Q15 factor only as its negative.
      const factors = i16x8.neg(i16x8.shl(maskWeights(x, y, shiftX, shiftY), 9));
      mixIn<T>(to + x * sizeof<T>(), from + x * sizeof<T>(), factors, true, width < 8);
    }
  }
}
