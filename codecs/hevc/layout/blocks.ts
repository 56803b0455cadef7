/** The `blocks` section, which lists prediction blocks, and the `units` section, which finds them by position. */

/** x in the low half and y in the high half, in luma samples. */
export const BLOCK_POSITION = 0;
/** Four bytes from the lowest: width, height (multiples of 4, up to 64), QpY (signed), and the BLOCK_ flags. */
export const BLOCK_SHAPE = 1;
/**
 * Two words, one a list: x in the low half and y in the high half, signed quarter samples; 0 for an unused list.
 * An intra block has its luma mode in the first.
 */
export const BLOCK_VECTORS = 2;
/**
 * Four bytes from the lowest: for lists 0 and 1, one more than the index into the header's `references`, or 0 if
 * the list is unused; then ref_idx of lists 0 and 1, which selects the weights. The word is 0 for an intra block.
 */
export const BLOCK_REFERENCES = 4;
export const BLOCK_WORDS = 5;

export const SHAPE_HEIGHT_SHIFT = 8;
export const SHAPE_QP_SHIFT = 16;
export const SHAPE_FLAGS_SHIFT = 24;
export const REFERENCES_INDEX_SHIFT = 16;

/** The low two bits of the flags: log2 of the coding block's size, less 3. */
export const BLOCK_CODING_SIZE_MASK = 3;
export const BLOCK_SKIPPED = 4;
export const BLOCK_MERGED = 8;
export const BLOCK_PCM = 16;

/** A unit holds the index of its block above this many bits of flags. A row has width / 4 units. */
export const UNIT_BLOCK_SHIFT = 8;
/**
 * Set in the units of an intra transform block, or of one with luma coefficients, for each grid that its edges can
 * lie on: all three up to 8x8, the last two for 16x16, the last for 32x32. An edge takes the bit of the coarsest
 * grid that it lies on, and if either side has it, its boundary strength is 1, or 2 beside an intra unit (8.7.2.4).
 */
export const UNIT_EDGES_8 = 1;
export const UNIT_EDGES_16 = 2;
export const UNIT_EDGES_32 = 4;
export const UNIT_INTRA = 8;
/** Lossless, or PCM with pcm_loop_filter_disabled_flag: deblocking and SAO leave the samples alone. */
export const UNIT_UNFILTERED = 16;
