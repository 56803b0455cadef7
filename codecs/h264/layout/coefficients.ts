/**
 * The `coefficients` and `scaling` sections.
 *
 * A coefficient is one word: its signed level above its place in the macroblock. The place is
 * (plane * 4 + quadrant) * 64 + x * 8 + y, with x and y counted in the quadrant even if that has four 4x4
 * transforms. Columns come first so that SIMD code needs one transposition, not two.
 */

export const LEVEL_SHIFT = 10;
export const PLACE_MASK = 1023;
export const PLACE_PLANE_SHIFT = 8;
export const PLACE_BLOCK_SHIFT = 6;
/**
 * DC coefficients that have their own transform lie at this place + plane * 16 + their raster index in a matrix
 * that is four wide for planes coded like luma, and two wide for subsampled chroma.
 */
export const PLACE_DC = 768;
export const MAX_MACROBLOCK_COEFFICIENTS = 768;

export const RESIDUAL_BLOCK_BYTES = 128;

/** A matrix has a weight for each place of a quadrant. It is found at (8x8 ? 6 : 0) + (inter ? 3 : 0) + plane. */
export const SCALING_MATRIX_BYTES = 64;
export const SCALING_SET_BYTES = 768;
