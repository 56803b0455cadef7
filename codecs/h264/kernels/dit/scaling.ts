/** LevelScale (8.5.9) is a weight from the `scaling` section times a norm from these tables. */

import { SCALING_MATRIX_BYTES } from "../../layout/coefficients.ts";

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
/** Weights or norms that change nothing. */
export const ONES: usize = memory.data(SCALING_MATRIX_BYTES);

export function buildNorms(): void {
  memory.fill(ONES, 1, SCALING_MATRIX_BYTES);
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
export function normsFor(is8x8: bool, qpModulo6: i32): usize {
  return NORMS + (6 * <i32> is8x8 + qpModulo6) * SCALING_MATRIX_BYTES;
}
