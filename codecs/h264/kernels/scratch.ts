/** Each thread's working memory. */

let base: usize = 0;

export function initThread(scratch: usize): void {
  base = (scratch + 63) & ~63;
}

// Offsets of the areas. None is live across kernel calls.
/** A macroblock's dequantised coefficients by place, 32 bits each at most. */
export const COEFFICIENTS: usize = 0;
/** A macroblock's residual blocks. */
export const RESIDUAL: usize = COEFFICIENTS + 4096;
/** How to scale the coefficients of each plane. */
export const SCALERS: usize = RESIDUAL + 1536;
/** LevelScale for each matrix of a set and each QP modulo 6. */
export const LEVEL_SCALES: usize = SCALERS + 64;
/** A copy of a reference block that hangs over the picture's edge: of luma, or of Cb and Cr. */
export const PADDED_REFERENCE: usize = LEVEL_SCALES + 9216;
/** The horizontal sums that the centre position is interpolated from. */
export const HORIZONTAL_SUMS: usize = PADDED_REFERENCE + 2304;
/** The prediction from list 1, for each plane. */
export const SECOND_PREDICTION: usize = HORIZONTAL_SUMS + 1536;
/** The samples around an intra block, in one line. */
export const INTRA_EDGE: usize = SECOND_PREDICTION + 1536;
/** The columns around a vertical edge, as rows. */
export const TRANSPOSED_EDGE: usize = INTRA_EDGE + 256;
/** Neighbours of an MBAFF macroblock, as it sees them. */
export const CONVERTED_NEIGHBOURS: usize = TRANSPOSED_EDGE + 256;
/** The levels of one CAVLC block. */
export const BLOCK_LIST: usize = CONVERTED_NEIGHBOURS + 1536;
/** Lossless macroblocks beside an edge, before it is filtered. */
export const LOSSLESS_SAMPLES: usize = BLOCK_LIST + 64;

/** @inline */
export function scratch(area: usize): usize {
  return base + area;
}
