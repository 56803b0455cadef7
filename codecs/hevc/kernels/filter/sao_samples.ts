/** The arithmetic of SAO (8.7.3.2). Whole vectors are written, in rows SAO_STRIDE bytes apart. */

import { maximaFor, packSamples } from "../../../common/kernels/lanes.ts";
import { SAO_STRIDE } from "../scratch.ts";

const SIGN_BITS: usize = memory.data<u64>([0x8080808080808080, 0x8080808080808080], 16);

/** Samples in the form that signed comparison and saturation work on. @inline */
function loadSigned<T>(from: usize, signBits: v128): v128 {
  return sizeof<T>() == 1 ? v128.xor(v128.load(from), signBits) : v128.load(from);
}

/** Adds to each sample the byte of `table` that its lane of `indices` selects, and stores them. @inline */
function storeWithOffsets<T>(to: usize, samples: v128, table: v128, indices: v128, signBits: v128, maxima: v128): void {
  const offsets = i8x16.relaxed_swizzle(table, indices);
  if (sizeof<T>() == 1) v128.store(to, v128.xor(i8x16.add_sat_s(samples, offsets), signBits));
  else v128.store(to, packSamples<T>(i16x8.add(samples, i16x8.shr_s(i16x8.shl(offsets, 8), 8)), maxima));
}

/** The sign of a - b, for signed lanes. @inline */
function signOfDifference<Lane>(a: v128, b: v128): v128 {
  return v128.sub<Lane>(v128.gt<Lane>(b, a), v128.gt<Lane>(a, b));
}

export function applyBandOffsets<T>(
  to: usize,
  from: usize,
  stride: usize,
  rowBytes: usize,
  rows: i32,
  position: i32,
  offsets: i32,
  depth: i32,
): void {
  const table = i32x4.replace_lane(i32x4.splat(0), 0, offsets);
  const signBits = v128.load(SIGN_BITS), maxima = maximaFor(depth);
  const positions = v128.splat<T>(<T> position), bandMask = v128.splat<T>(31), noOffset = v128.splat<T>(4);
  for (; rows > 0; rows--, to += SAO_STRIDE, from += stride) {
    for (let i: usize = 0; i < rowBytes; i += 16) {
      // For bytes, the bits that the 16-bit shift lets in are masked away.
      const bands = v128.and(v128.sub<T>(i16x8.shr_u(v128.load(from + i), depth - 5), positions), bandMask);
      storeWithOffsets<T>(
        to + i,
        loadSigned<T>(from + i, signBits),
        table,
        v128.min<T>(bands, noOffset),
        signBits,
        maxima,
      );
    }
  }
}

/**
 * Compares each sample with those `distance` bytes before and after it. The earlier neighbours of the first row are
 * at `firstBefore` instead.
 */
export function applyEdgeOffsets<T>(
  to: usize,
  from: usize,
  stride: usize,
  rowBytes: usize,
  rows: i32,
  firstBefore: usize,
  distance: usize,
  offsets: i32,
  depth: i32,
): void {
  // By 2 + the sum of both signs: a sample that is level with its neighbours has no offset.
  const table = i64x2.splat(<i64> (offsets & 0xffff) | <i64> (offsets >>> 16) << 24);
  const signBits = v128.load(SIGN_BITS), maxima = maximaFor(depth), two = v128.splat<T>(2);
  for (let before = firstBefore; rows > 0; rows--, to += SAO_STRIDE, from += stride, before = from - distance) {
    const after = from + distance;
    let i: usize = 0;
    do {
      const samples = loadSigned<T>(from + i, signBits);
      const a = loadSigned<T>(before + i, signBits), b = loadSigned<T>(after + i, signBits);
      const signs = sizeof<T>() == 1
        ? i8x16.add(signOfDifference<i8>(samples, a), signOfDifference<i8>(samples, b))
        : i16x8.add(signOfDifference<i16>(samples, a), signOfDifference<i16>(samples, b));
      storeWithOffsets<T>(to + i, samples, table, v128.add<T>(signs, two), signBits, maxima);
    } while ((i += 16) < rowBytes);
  }
}
