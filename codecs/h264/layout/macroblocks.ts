/**
 * The `macroblocks` and `vectors` sections. The four 8x8 quadrants and the sixteen 4x4 blocks of a macroblock are
 * both numbered in raster order.
 */

/** The type, and the fields and bits below. */
export const MB_INFO = 0;
/** Three signed bytes from the lowest: QPY, and QPC of Cb and Cr. They lack the offset for the bit depth. */
export const MB_QPS = 1;
export const MB_SLICE = 2;
export const MB_FIRST_COEFFICIENT = 3;
/** The low half has a bit at plane * 4 + quadrant for each 8x8 block with a residual; the high half counts coefficients. */
export const MB_CODED = 4;
/** Index in `residual` of the first of those blocks. The others follow in the order of their bits. */
export const MB_FIRST_RESIDUAL = 5;
/** Inter: one word a list, with each quadrant's reference index as a signed byte, -1 if it does not use the list. */
export const MB_REFERENCES = 6;
/** Intra: two words with four bits for each 4x4 block, the prediction mode of the luma block that covers it. */
export const MB_INTRA_MODES = 6;
/**
 * Inter: a word at list * 4 + quadrant, with x in the low half and y in the high half, in signed quarter samples.
 * With MB_SMALL_BLOCKS the first word is instead the index of a set in `vectors`.
 */
export const MB_VECTORS = 8;
export const MB_WORDS = 16;

/** A set in `vectors` has a word at list * 16 + block. */
export const VECTOR_SET_WORDS = 32;
export const CODED_COUNT_SHIFT = 16;

export const MB_TYPE_MASK = 7;
export const TYPE_INTER = 0;
export const TYPE_INTRA_4X4 = 1;
export const TYPE_INTRA_8X8 = 2;
export const TYPE_INTRA_16X16 = 3;
/** The samples are stored as the coefficients of a lossless macroblock whose prediction is 0. */
export const TYPE_PCM = 4;

export const MB_TRANSFORM_8X8 = 0x8;
/** A field macroblock of an MBAFF frame. */
export const MB_FIELD = 0x10;
/** The coefficients are the residual itself. */
export const MB_BYPASS = 0x20;
export const MB_SKIPPED = 0x40;
/** B_Skip or B_Direct_16x16. Its shape is the simplest that describes the derived motion. */
export const MB_DIRECT = 0x80;
/** Two bits, a SHAPE_ value: how the macroblock is split. */
export const MB_SHAPE_SHIFT = 8;
/** Two bits a quadrant, a SHAPE_ value: how each quadrant is split. */
export const MB_QUADRANT_SHAPES_SHIFT = 10;
/** The bits of the quadrants' shapes: some block is smaller than 8x8. */
export const MB_SMALL_BLOCKS = 0x3fc00;
/** Two bits: intra_chroma_pred_mode. */
export const MB_CHROMA_MODE_SHIFT = 18;
/** Made up in place of one that the stream lost. */
export const MB_CONCEALED = 0x100000;

// Neighbouring samples that intra prediction may use. The halves of the left column differ only in MBAFF frames.
export const HAS_UPPER_LEFT = 0x1000000;
export const HAS_LOWER_LEFT = 0x2000000;
export const HAS_LEFT = 0x3000000;
export const HAS_TOP = 0x4000000;
export const HAS_TOP_RIGHT = 0x8000000;
export const HAS_TOP_LEFT = 0x10000000;
/** The sample left of row 7, which is the corner of quadrant 2. */
export const HAS_MIDDLE_LEFT = 0x20000000;

// A shape has a bit for each direction in which the area is halved.
export const SHAPE_WHOLE = 0;
/** 16x8 or 8x4. */
export const SHAPE_TWO_ROWS = 1;
/** 8x16 or 4x8. */
export const SHAPE_TWO_COLUMNS = 2;
export const SHAPE_QUARTERS = 3;

// Modes of 4x4 and 8x8 luma blocks (tables 8-2, 8-3). The first three are also those of Intra_16x16.
export const MODE_VERTICAL = 0;
export const MODE_HORIZONTAL = 1;
export const MODE_DC = 2;
export const MODE_DIAGONAL_DOWN_LEFT = 3;
export const MODE_DIAGONAL_DOWN_RIGHT = 4;
export const MODE_VERTICAL_RIGHT = 5;
export const MODE_HORIZONTAL_DOWN = 6;
export const MODE_VERTICAL_LEFT = 7;
export const MODE_HORIZONTAL_UP = 8;
/** The fourth mode of Intra_16x16 and of chroma. */
export const MODE_PLANE = 3;

// Table 8-5.
export const CHROMA_MODE_DC = 0;
export const CHROMA_MODE_HORIZONTAL = 1;
export const CHROMA_MODE_VERTICAL = 2;
