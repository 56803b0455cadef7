/** The `slices` and `weights` sections. The last slice is the one that concealed coding tree units belong to. */

/** A sum of the SLICE_ bits below. */
export const SLICE_FLAGS = 0;
/** Twice slice_beta_offset_div2. */
export const SLICE_BETA_OFFSET = 1;
/** Twice slice_tc_offset_div2. */
export const SLICE_TC_OFFSET = 2;
/** Index of the slice's table in `weights`, or -1 for default weighting. */
export const SLICE_WEIGHT_TABLE = 3;
export const SLICE_WORDS = 4;

export const SLICE_DEBLOCKS = 1;
/** Between two slices, the flag of the later one decides (7.4.7.1). */
export const SLICE_FILTERS_ACROSS = 2;

export const MAX_LIST_ENTRIES = 16;

export const WEIGHTS_LUMA_LOG2_DENOMINATOR = 0;
export const WEIGHTS_CHROMA_LOG2_DENOMINATOR = 1;
/**
 * One word at (list * MAX_LIST_ENTRIES + ref_idx) * 3 + plane: the weight in the low half and the offset, already
 * scaled to the bit depth, in the high half. Both are signed.
 */
export const WEIGHTS_ENTRIES = 2;
export const WEIGHTS_WORDS = 98;
