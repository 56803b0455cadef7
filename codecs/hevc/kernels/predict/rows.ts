/** Writes the rows of transform blocks, which are 4 samples wide or a multiple of 8. */

import {
  loadSamples4,
  loadSamples8,
  maximaFor,
  packSamples,
  storeSamples4,
  storeSamples8,
} from "../../../common/kernels/lanes.ts";

/** Stores eight 16-bit lanes that are known to be in range, or four of them in a block of that size. @inline */
export function storeRow<T>(to: usize, lanes: v128, size: i32): void {
  const packed = sizeof<T>() == 1 ? i8x16.narrow_i16x8_u(lanes, lanes) : lanes;
  if (size == 4) storeSamples4<T>(to, packed);
  else storeSamples8<T>(to, packed);
}

export function fillBlock<T>(to: usize, stride: usize, size: i32, value: i32): void {
  const packed = v128.splat<T>(<T> value);
  const rowBytes = <usize> size << alignof<T>();
  for (const end = to + size * stride; to < end; to += stride) {
    if (size == 4) storeSamples4<T>(to, packed);
    else if (size == 8) storeSamples8<T>(to, packed);
    else for (let i: usize = 0; i < rowBytes; i += 16) v128.store(to + i, packed);
  }
}

/** Picture construction (8.6.7). */
export function addResidual<T>(to: usize, stride: usize, size: i32, residual: usize, depth: i32): void {
  const maxima = maximaFor(depth);
  const end = to + size * stride;
  if (size == 4) {
    for (; to < end; to += stride, residual += 8) {
      storeSamples4<T>(to, packSamples<T>(i16x8.add_sat_s(loadSamples4<T>(to), v128.load64_zero(residual)), maxima));
    }
  } else if (size == 8) {
    for (; to < end; to += stride, residual += 16) {
      storeSamples8<T>(to, packSamples<T>(i16x8.add_sat_s(loadSamples8<T>(to), v128.load(residual)), maxima));
    }
  } else {
    const rowBytes = <usize> size << alignof<T>();
    for (; to < end; to += stride) {
      for (let at = to; at < to + rowBytes; at += 16 * sizeof<T>(), residual += 32) {
        const low = i16x8.add_sat_s(loadSamples8<T>(at), v128.load(residual));
        const high = i16x8.add_sat_s(loadSamples8<T>(at + 8 * sizeof<T>()), v128.load(residual, 16));
        if (sizeof<T>() == 1) {
          v128.store(at, i8x16.narrow_i16x8_u(low, high));
        } else {
          v128.store(at, packSamples<T>(low, maxima));
          v128.store(at, packSamples<T>(high, maxima), 16);
        }
      }
    }
  }
}
