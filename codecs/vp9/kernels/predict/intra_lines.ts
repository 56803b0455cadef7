/** Lines of samples, as intra prediction gathers them and writes them out. */

import { SCRATCH_INTRA } from "../scratch.ts";

// Lines of samples in scratch memory. The border runs up the left side, through the corner and along the top.
export const CORNER: usize = SCRATCH_INTRA + 126;
export const LEFT_COLUMN: usize = SCRATCH_INTRA + 384;
export const FIRST_LINE: usize = SCRATCH_INTRA + 768;
export const SECOND_LINE: usize = SCRATCH_INTRA + 1152;

/** @inline */
export function at<T>(line: usize, index: i32): usize {
  return line + (<usize> index << alignof<T>());
}

/** @inline */
export function splat<T>(sample: i32): v128 {
  return sizeof<T>() == 1 ? i8x16.splat(<i8> sample) : i16x8.splat(<i16> sample);
}

/** Writes at least `count` copies of a sample. @inline */
export function repeat<T>(to: usize, sample: i32, count: i32): void {
  for (let i = 0; i < count; i += 16 / sizeof<T>()) v128.store(at<T>(to, i), splat<T>(sample));
}

/** @inline */
export function fillRow<T>(to: usize, side: i32, samples: v128): void {
  const bytes = side * sizeof<T>();
  if (bytes == 4) v128.store32_lane(to, samples, 0);
  else if (bytes == 8) v128.store64_lane(to, samples, 0);
  else v128.store(to, samples);
  if (bytes > 16) v128.store(to, samples, 16);
  if (bytes > 32) {
    v128.store(to, samples, 32);
    v128.store(to, samples, 48);
  }
}

/** @inline */
export function copyRow<T>(to: usize, side: i32, from: usize): void {
  const bytes = side * sizeof<T>();
  if (bytes == 4) store<u32>(to, load<u32>(from));
  else if (bytes == 8) store<u64>(to, load<u64>(from));
  else v128.store(to, v128.load(from));
  if (bytes > 16) v128.store(to, v128.load(from, 16), 16);
  if (bytes > 32) {
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
  }
}

/** Writes `rows` rows, each starting `slide` samples further along a line. @inline */
export function slideRows<T>(to: usize, stride: usize, side: i32, rows: i32, line: usize, slide: i32): void {
  for (let y = 0; y < rows; y++, to += stride, line = at<T>(line, slide)) copyRow<T>(to, side, line);
}
