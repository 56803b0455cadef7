/**
 * The `transforms`, `coefficients` and `scaling` sections. A transform block is a square of one plane that is intra
 * predicted, has a residual, or both.
 */

/** x in the low half and y in the high half, in samples of its plane. */
export const TRANSFORM_POSITION = 0;
/** The fields below. */
export const TRANSFORM_FLAGS = 1;
/**
 * Which neighbouring samples intra prediction may use, a bit for each four: from bit 0 the row above, left to right,
 * and from bit 16 the left column, top to bottom. Each is twice as long as the block. See also FLAG_CORNER_AVAILABLE.
 */
export const TRANSFORM_NEIGHBOURS = 2;
export const TRANSFORM_FIRST_COEFFICIENT = 3;
export const TRANSFORM_COEFFICIENT_COUNT = 4;
/** Index of its first sample in the residual section: the sum of the areas of earlier blocks that have a residual. */
export const TRANSFORM_RESIDUAL = 5;
export const TRANSFORM_WORDS = 6;

export const NEIGHBOURS_LEFT_SHIFT = 16;

export const FIELD_PLANE_SHIFT = 0;
export const FIELD_PLANE_BITS = 2;
/** Log2 of the size, less 2. */
export const FIELD_SIZE_SHIFT = 2;
export const FIELD_SIZE_BITS = 2;
/** One of the KIND_ values. */
export const FIELD_KIND_SHIFT = 4;
export const FIELD_KIND_BITS = 3;
/** The block is intra predicted. This also selects the scaling matrix. */
export const FLAG_INTRA = 0x80;
/** predModeIntra, after the mapping for 4:2:2. */
export const FIELD_MODE_SHIFT = 8;
export const FIELD_MODE_BITS = 6;
export const FLAG_CORNER_AVAILABLE = 0x4000;
/** disableIntraBoundaryFilter of 8.4.4.2.6, which concerns modes 10 and 26 only. */
export const FLAG_NO_BOUNDARY_FILTER = 0x8000;
/** qP of 8.6.2, bit-depth offset included. */
export const FIELD_QP_SHIFT = 16;
export const FIELD_QP_BITS = 7;
/** The factors come from the `scaling` section rather than being 16. */
export const FLAG_SCALING_LIST = 0x800000;
/** Residuals add up from left to right, or from top to bottom (8.6.8). */
export const FLAG_RDPCM_HORIZONTAL = 0x1000000;
export const FLAG_RDPCM_VERTICAL = 0x2000000;
/** The scaled coefficients are turned by 180 degrees (8.6.2). */
export const FLAG_ROTATE = 0x4000000;
/**
 * ResScaleVal of cross-component prediction (8.6.6), signed. If it is not 0, the nearest earlier luma block is at
 * most two entries back, has the same size and has a residual.
 */
export const FIELD_CROSS_SCALE_SHIFT = 27;
export const FIELD_CROSS_SCALE_BITS = 5;

/** No residual. */
export const KIND_NONE = 0;
export const KIND_DCT = 1;
export const KIND_DST = 2;
export const KIND_SKIP = 3;
/** The coefficients are the residual. A block with nothing but cross-component prediction is this with none. */
export const KIND_BYPASS = 4;
/** The coefficients are the samples, already shifted to the bit depth. FLAG_INTRA is clear: nothing is predicted. */
export const KIND_PCM = 5;

/** A coefficient has y * size + x in the low half and TransCoeffLevel, signed, in the high half. */
export const COEFFICIENT_LEVEL_SHIFT = 16;

/**
 * The `scaling` section holds ScalingFactor row by row: six matrices (intra Y, Cb, Cr, then inter) of 4x4, six of
 * 8x8, and so on. Those of size n start at byte 2 * (n * n - 16).
 */
export const SCALING_BYTES = 8160;
