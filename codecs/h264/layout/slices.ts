/** The `slices` and `references` sections. */

/** One of the WEIGHTING_ values. */
export const SLICE_WEIGHTING = 0;
/** Two words: luma_log2_weight_denom, then chroma_log2_weight_denom. */
export const SLICE_LOG2_DENOMINATORS = 1;
/** Which set of the `scaling` section the slice uses. */
export const SLICE_SCALING_SET = 3;
/**
 * Index in `references` of the first entry of list 0. List 1 follows list 0. In an MBAFF frame there follow both
 * lists for top field macroblocks, then both for bottom field macroblocks, each twice as long.
 */
export const SLICE_FIRST_REFERENCE = 4;
/** Two words: the entries in each list. */
export const SLICE_LIST_LENGTHS = 5;
export const SLICE_WORDS = 7;

export const WEIGHTING_DEFAULT = 0;
export const WEIGHTING_EXPLICIT = 1;
export const WEIGHTING_IMPLICIT = 2;

export const MAX_LIST_LENGTH = 32;

/** The fields and bits below. The low byte tells reference pictures apart. */
export const REFERENCE_PICTURE = 0;
/** Order count of the current picture, or of the macroblock's field, less that of the reference. */
export const REFERENCE_DISTANCE = 1;
/** One word a plane: the explicit weight in the low half, and the offset at the plane's depth in the high half. */
export const REFERENCE_WEIGHTS = 2;
/** The low 24 bits of the frame's id, by which temporal direct prediction finds the entry. */
export const REFERENCE_FRAME_ID = 5;
export const REFERENCE_WORDS = 6;

/** Index into the header's `references`. */
export const REFERENCE_INDEX_MASK = 0x1f;
/** One of the STRUCTURE_ values of the picture descriptor: the whole frame, or which field. */
export const REFERENCE_STRUCTURE_SHIFT = 5;
export const REFERENCE_LONG_TERM = 0x100;
/** The stream lacks the picture, and the entry names another in its place. */
export const REFERENCE_MISSING = 0x200;
/** Set if the explicit weights differ from the default. */
export const REFERENCE_WEIGHTS_LUMA = 0x400;
export const REFERENCE_WEIGHTS_CHROMA = 0x800;
/** The top four bits, signed: what table 8-9 adds to the vertical component of a chroma vector. */
export const REFERENCE_CHROMA_OFFSET_SHIFT = 28;
export const FRAME_ID_MASK = 0xffffff;
