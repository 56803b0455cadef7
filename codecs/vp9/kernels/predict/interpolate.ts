/**
 * Block inter prediction (VP9 specification, section 8.5.2.4). A phase is 16 times the INTERPOLATION_ value plus the
 * position in sixteenths of a sample.
 */

import { copyBytes } from "../../../common/kernels/frame.ts";
import { FILTER_TAP_BYTES } from "../../layout/control.ts";
import { mean } from "../samples.ts";
import { SUBPEL_FILTERS } from "../tables/modes.ts";
import { interpolateBytes } from "./interpolate_bytes.ts";
import { interpolateWords } from "./interpolate_words.ts";

export function writeFilterTaps(to: usize): void {
  copyBytes(to, SUBPEL_FILTERS, FILTER_TAP_BYTES);
}

/** @inline */
function copyVector<T>(to: usize, from: usize, averages: bool): void {
  v128.store(to, averages ? mean<T>(v128.load(from), v128.load(to)) : v128.load(from));
}

/** @inline */
function copyBlock<T>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  bytes: i32,
  rows: i32,
  averages: bool,
): void {
  for (; rows > 0; rows--, to += toStride, from += fromStride) {
    if (bytes < 16) {
      const samples = averages ? mean<T>(v128.load64_zero(from), v128.load64_zero(to)) : v128.load64_zero(from);
      if (bytes == 8) v128.store64_lane(to, samples, 0);
      else v128.store32_lane(to, samples, 0);
      continue;
    }
    copyVector<T>(to, from, averages);
    if (bytes == 16) continue;
    copyVector<T>(to + 16, from + 16, averages);
    for (let x = 32; x < bytes; x += 32) {
      copyVector<T>(to + x, from + x, averages);
      copyVector<T>(to + x + 16, from + x + 16, averages);
    }
  }
}

/**
 * Predicts a block whose width is a power of two from 4 to 64, and whose height is a multiple of 4. `from` is the reference
 * sample at or before its corner. With `averages` the result is the mean with what is there.
 */
export function interpolate<T>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
  averages: bool,
): void {
  if ((phaseX | phaseY) & 15) {
    if (sizeof<T>() == 1) interpolateBytes(to, toStride, from, fromStride, width, height, phaseX, phaseY, averages);
    else interpolateWords(to, toStride, from, fromStride, width, height, phaseX, phaseY, averages);
  } else if (averages) copyBlock<T>(to, toStride, from, fromStride, width * sizeof<T>(), height, true);
  else copyBlock<T>(to, toStride, from, fromStride, width * sizeof<T>(), height, false);
}
