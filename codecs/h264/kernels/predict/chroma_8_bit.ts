/**
 * Eight columns of 8-bit subsampled Cb and Cr at once (8.4.2.2.2). Of a vector, only the
 * eighths of a sample count. Where no strides are given, they are those of the frame.
 */

import { dotBytes } from "../../../common/kernels/lanes.ts";
import { pickBytes } from "../bit_masks.ts";
import { Frame } from "../picture.ts";
import { loadBoth, one64th, signBits, storeBoth } from "../vectors.ts";
import { blendBytes, blendTaps, EQUAL_WEIGHT } from "./weighting.ts";

const NEIGHBOUR_PAIRS: usize = memory.data<u8>([0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8], 16);

/** Each of eight samples beside the next, with 128 taken off. @inline */
function pairsAt(from: usize, signs: v128, pairs: v128): v128 {
  return pickBytes(v128.xor(v128.load(from), signs), pairs);
}

/** The taps for the pairs of the upper or the lower row. @inline */
function rowTaps(vector: i32, isLower: bool): v128 {
  const x = vector & 7, y = vector >> 16 & 7;
  return i16x8.splat(<i16> ((8 + 255 * x) * (isLower ? y : 8 - y)));
}

/** @inline */
function bilinear(upper: v128, upperTaps: v128, lower: v128, lowerTaps: v128, factor: v128): v128 {
  return i16x8.relaxed_q15mulr_s(i16x8.add(dotBytes(upper, upperTaps), dotBytes(lower, lowerTaps)), factor);
}

/** Cr lies `toCr` and `fromCr` bytes after Cb. @inline */
export function interpolateChroma8(
  to: usize,
  toCr: usize,
  toStride: usize,
  from: usize,
  fromCr: usize,
  stride: usize,
  rows: i32,
  vector: i32,
): void {
  const upper = rowTaps(vector, false), lower = rowTaps(vector, true);
  const signs = signBits(), pairs = v128.load(NEIGHBOUR_PAIRS), factor = one64th();
  let cb = pairsAt(from, signs, pairs), cr = pairsAt(from + fromCr, signs, pairs);
  do {
    from += stride;
    const nextCb = pairsAt(from, signs, pairs), nextCr = pairsAt(from + fromCr, signs, pairs);
    const samples = i8x16.narrow_i16x8_s(
      bilinear(cb, upper, nextCb, lower, factor),
      bilinear(cr, upper, nextCr, lower, factor),
    );
    storeBoth(to, toCr, v128.xor(samples, signs));
    cb = nextCb;
    cr = nextCr;
    to += toStride;
  } while (--rows);
}

/** (first * (64 - w) + second * w + 32) >> 6, where `weights` is w << 7 so that it fits for any implicit w. @inline */
function mix(first: v128, second: v128, weights: v128): v128 {
  return i16x8.add(first, i16x8.relaxed_q15mulr_s(i16x8.shl(i16x8.sub(second, first), 2), weights));
}

/** Predicts from two frames in one pass, with `weight` 64ths of the second. */
export function blendChroma8(
  to: usize,
  from0: usize,
  from1: usize,
  rows: i32,
  vector0: i32,
  vector1: i32,
  weight: i32,
): void {
  const upper0 = rowTaps(vector0, false), lower0 = rowTaps(vector0, true);
  const upper1 = rowTaps(vector1, false), lower1 = rowTaps(vector1, true);
  const weights = i16x8.splat(<i16> (weight << 7)), toCr = Frame.toCr, stride = Frame.chromaStride;
  const signs = signBits(), pairs = v128.load(NEIGHBOUR_PAIRS), factor = one64th();
  let cb0 = pairsAt(from0, signs, pairs), cr0 = pairsAt(from0 + toCr, signs, pairs);
  let cb1 = pairsAt(from1, signs, pairs), cr1 = pairsAt(from1 + toCr, signs, pairs);
  do {
    const nextCb0 = pairsAt(from0 += stride, signs, pairs), nextCb1 = pairsAt(from1 += stride, signs, pairs);
    const cb = mix(
      bilinear(cb0, upper0, nextCb0, lower0, factor),
      bilinear(cb1, upper1, nextCb1, lower1, factor),
      weights,
    );
    const nextCr0 = pairsAt(from0 + toCr, signs, pairs), nextCr1 = pairsAt(from1 + toCr, signs, pairs);
    const cr = mix(
      bilinear(cr0, upper0, nextCr0, lower0, factor),
      bilinear(cr1, upper1, nextCr1, lower1, factor),
      weights,
    );
    storeBoth(to, toCr, v128.xor(i8x16.narrow_i16x8_s(cb, cr), signs));
    cb0 = nextCb0;
    cb1 = nextCb1;
    cr0 = nextCr0;
    cr1 = nextCr1;
    to += stride;
  } while (--rows);
}

/** For a vector of whole samples. @inline */
export function copyWholeChroma(to: usize, from: usize, rows: i32): void {
  const toCr = Frame.toCr, stride = Frame.chromaStride;
  do {
    const cb = load<u64>(from), cr = load<u64>(from + toCr);
    store<u64>(to, cb);
    store<u64>(to + toCr, cr);
    to += stride;
    from += stride;
  } while (--rows);
}

/** For two vectors of whole samples, and a weight from 0 to 64. */
export function blendWholeChroma(to: usize, from0: usize, from1: usize, rows: i32, weight: i32): void {
  const toCr = Frame.toCr, stride = Frame.chromaStride, taps = blendTaps(weight);
  do {
    const first = loadBoth(from0, toCr), second = loadBoth(from1, toCr);
    storeBoth(to, toCr, weight == EQUAL_WEIGHT ? i8x16.avgr_u(first, second) : blendBytes(first, second, taps));
    to += stride;
    from0 += stride;
    from1 += stride;
  } while (--rows);
}
