/** The standard's constant tables that the shaders need. */

/** normAdjust4x4 (8.5.9) for each QP modulo 6: both coordinates even, both odd, and mixed. */
// deno-fmt-ignore
export const NORMS_4X4: readonly number[] = [10, 16, 13,  11, 18, 14,  13, 20, 16,  14, 23, 18,  16, 25, 20,  18, 29, 23];

/** normAdjust8x8: six for each QP modulo 6. */
// deno-fmt-ignore
export const NORMS_8X8: readonly number[] = [
  20, 18, 32, 19, 25, 24,  22, 19, 35, 21, 28, 26,  26, 23, 42, 24, 33, 31,
  28, 25, 45, 26, 35, 33,  32, 28, 51, 30, 40, 38,  36, 32, 58, 34, 46, 43,
];

/** Which of the six a coefficient has, by its coordinates modulo 4. */
export const CLASSES_8X8: readonly number[] = [0, 3, 4, 3, 3, 1, 5, 1, 4, 5, 2, 5, 3, 1, 5, 1];

/** Table 8-16. */
// deno-fmt-ignore
export const ALPHAS: readonly number[] = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 5, 6, 7, 8, 9, 10, 12, 13,
  15, 17, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255,
];

/** Table 8-16. */
// deno-fmt-ignore
export const BETAS: readonly number[] = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4,
  6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
];

/** tC0 for boundary strengths 1, 2 and 3 (table 8-17). */
// deno-fmt-ignore
export const CLIPPING_LIMITS: readonly number[] = [
  0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0,
  0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0, 0,0,0,
  0,0,0, 0,0,1, 0,0,1, 0,0,1, 0,0,1, 0,1,1, 0,1,1, 1,1,1,
  1,1,1, 1,1,1, 1,1,1, 1,1,2, 1,1,2, 1,1,2, 1,1,2, 1,2,3,
  1,2,3, 2,2,3, 2,2,4, 2,3,4, 2,3,4, 3,3,5, 3,4,6, 3,4,6,
  4,5,7, 4,5,8, 4,6,9, 5,7,10, 6,8,11, 6,8,13, 7,10,14, 8,11,16,
  9,12,18, 10,13,20, 11,15,23, 13,17,25,
];
