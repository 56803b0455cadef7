/** LevelScale (8.5.9) is a weight from the `scaling` section times a norm from these tables. */

import { SCALING_MATRIX_BYTES } from "../../layout/coefficients.ts";
import { LEVEL_SCALES, scratch } from "../scratch.ts";

// deno-fmt-ignore
const NORMS_4X4: usize = memory.data<u8>([10, 16, 13,  11, 18, 14,  13, 20, 16,  14, 23, 18,  16, 25, 20,  18, 29, 23]);
// deno-fmt-ignore
const NORMS_8X8: usize = memory.data<u8>([
  20, 18, 32, 19, 25, 24,  22, 19, 35, 21, 28, 26,  26, 23, 42, 24, 33, 31,
  28, 25, 45, 26, 35, 33,  32, 28, 51, 30, 40, 38,  36, 32, 58, 34, 46, 43,
]);
/** Which of the six norms an 8x8 coefficient has, by its coordinates modulo 4. */
const CLASSES_8X8: usize = memory.data<u8>([0, 3, 4, 3, 3, 1, 5, 1, 4, 5, 2, 5, 3, 1, 5, 1]);

/** For 4x4 and then 8x8 transforms, and each QP modulo 6: the norm at each place. */
const NORMS: usize = memory.data(2 * 6 * SCALING_MATRIX_BYTES);
const MATRICES = 12;
/** Bytes in a table of LevelScale, which has 16 bits for each place. */
const SCALES_BYTES = 2 * SCALING_MATRIX_BYTES;
/** A table that changes nothing. */
export const ONES: usize = memory.data(SCALES_BYTES, 2);

/** The set of matrices that the thread's tables were made from. */
let currentSet: usize = 0;

export function buildNorms(): void {
  for (let at = 0; at < SCALES_BYTES; at += 2) store<u16>(ONES + at, 1);
  for (let step = 0; step < 6; step++) {
    for (let place = 0; place < 64; place++) {
      const x = place >> 3, y = place & 7;
      const class4x4 = (x ^ y) & 1 ? 2 : x & 1;
      const class8x8 = <i32> load<u8>(CLASSES_8X8 + 4 * (x & 3) + (y & 3));
      store<u8>(normsFor(false, step) + place, load<u8>(NORMS_4X4 + 3 * step + class4x4));
      store<u8>(normsFor(true, step) + place, load<u8>(NORMS_8X8 + 6 * step + class8x8));
    }
  }
}

/** @inline */
function normsFor(is8x8: bool, qpModulo6: i32): usize {
  return NORMS + (6 * <i32> is8x8 + qpModulo6) * SCALING_MATRIX_BYTES;
}

/** LevelScale of a matrix of the current set. @inline */
export function levelScales(matrix: i32, qpModulo6: i32): usize {
  return scratch(LEVEL_SCALES) + (6 * matrix + qpModulo6) * SCALES_BYTES;
}

function buildLevelScales(set: usize): void {
  currentSet = set;
  for (let matrix = 0; matrix < MATRICES; matrix++, set += SCALING_MATRIX_BYTES) {
    for (let step = 0; step < 6; step++) {
      const norms = normsFor(matrix >= MATRICES / 2, step), scales = levelScales(matrix, step);
      for (let at = 0; at < SCALING_MATRIX_BYTES; at += 8) {
        v128.store(scales + 2 * at, i16x8.mul(v128.load8x8_u(set + at), v128.load8x8_u(norms + at)));
      }
    }
  }
}

/** @inline */
export function useScalingSet(set: usize): void {
  if (set != currentSet) buildLevelScales(set);
}

/** For the start of a kernel call: another picture may have its set at the same address. */
export function forgetScalingSet(): void {
  currentSet = 0;
}
