/** Scan orders, as places of `layout/coefficients.ts`. */

/** Table 8-13: the zig-zag scan, then the field scan. */
// deno-fmt-ignore
export const SCANS_4X4: usize = memory.data<u8>([
  0, 8, 1, 2, 9, 16, 24, 17, 10, 3, 11, 18, 25, 26, 19, 27,
  0, 1, 8, 2, 3, 9, 10, 11, 16, 17, 18, 19, 24, 25, 26, 27,
]);

/** Table 8-14: the zig-zag scan, then the field scan. */
// deno-fmt-ignore
export const SCANS_8X8: usize = memory.data<u8>([
  0, 8, 1, 2, 9, 16, 24, 17, 10, 3, 4, 11, 18, 25, 32, 40,
  33, 26, 19, 12, 5, 6, 13, 20, 27, 34, 41, 48, 56, 49, 42, 35,
  28, 21, 14, 7, 15, 22, 29, 36, 43, 50, 57, 58, 51, 44, 37, 30,
  23, 31, 38, 45, 52, 59, 60, 53, 46, 39, 47, 54, 61, 62, 55, 63,
  0, 1, 2, 8, 9, 3, 4, 10, 16, 11, 5, 6, 7, 12, 17, 24,
  18, 13, 14, 15, 19, 25, 32, 26, 20, 21, 22, 23, 27, 33, 40, 34,
  28, 29, 30, 31, 35, 41, 48, 42, 36, 37, 38, 39, 43, 49, 50, 44,
  45, 46, 47, 51, 56, 57, 52, 53, 54, 55, 58, 59, 60, 61, 62, 63,
]);

/** Table 8-13 again, as raster indices of the matrix of luma DC coefficients. */
// deno-fmt-ignore
export const SCANS_LUMA_DC: usize = memory.data<u8>([
  0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15,
  0, 4, 1, 8, 12, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15,
]);

/** The matrices of chroma DC coefficients (8.5.11.1): four for 4:2:0, then eight for 4:2:2. */
// deno-fmt-ignore
export const SCANS_CHROMA_DC: usize = memory.data<u8>([
  0, 1, 2, 3, 0, 2, 1, 4, 6, 3, 5, 7,
]);
