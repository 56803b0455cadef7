/** The `edges` section: the outcome of 8.7.2.1 and the quantisers, which is all that deblocking needs. */

/**
 * The boundary strength of the left edge of each 4x4 block, in raster order: the low bits of the sixteen values in
 * the low half, and their high bits in the high half. On the macroblock's left edge, 3 stands for 4.
 */
export const EDGES_VERTICAL = 0;
/** Likewise for the top edges. On the macroblock's top edge, 3 stands for 4 if EDGES_STRONG_TOP is set. */
export const EDGES_HORIZONTAL = 1;
/** As MB_QPS, and in the top byte the bits below. */
export const EDGES_QPS = 2;
/**
 * Four bytes from the lowest: FilterOffsetA and FilterOffsetB (signed), then second strengths for the left and for
 * the top edge. In an MBAFF frame an edge can border both macroblocks of a pair. The strengths above then hold
 * against the first, and these against the second: the low bits of four values in the low nibble, their high bits
 * in the high nibble.
 */
export const EDGES_EXTRAS = 3;
export const EDGES_WORDS = 4;

/** Luma's inner edges 1 and 3 are not filtered. Their strengths remain for 4:2:2 chroma. */
export const EDGES_TRANSFORM_8X8 = 0x1000000;
/** A field macroblock of an MBAFF frame. */
export const EDGES_FIELD = 0x2000000;
export const EDGES_STRONG_TOP = 0x4000000;
/** The macroblock's samples stay as they are. */
export const EDGES_LOSSLESS = 0x8000000;

export const STRENGTH_HIGH_SHIFT = 16;
/** The bits of the blocks in the first column, and in the first row. */
export const STRENGTHS_LEFT = 0x11111111;
export const STRENGTHS_TOP = 0x000f000f;
/** Those of edges 0 and 2. */
export const STRENGTHS_EVEN_COLUMNS = 0x55555555;
export const STRENGTHS_EVEN_ROWS = 0x0f0f0f0f;
export const SECOND_LEFT_SHIFT = 16;
export const SECOND_TOP_SHIFT = 24;
