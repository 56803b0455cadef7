/** What the header parser hands to the `parse` kernel, and what that reports back. None of it is stored. */

// The `syntax` section: values from the parameter sets, under the standard's names.
export const SYNTAX_FLAGS = 0;
export const SYNTAX_LOG2_MIN_CB_SIZE = 1;
export const SYNTAX_LOG2_MIN_TB_SIZE = 2;
export const SYNTAX_LOG2_MAX_TB_SIZE = 3;
export const SYNTAX_MAX_TRANSFORM_DEPTH_INTER = 4;
export const SYNTAX_MAX_TRANSFORM_DEPTH_INTRA = 5;
export const SYNTAX_PCM_LUMA_DEPTH = 6;
export const SYNTAX_PCM_CHROMA_DEPTH = 7;
/** The largest is 0 if PCM is off. */
export const SYNTAX_LOG2_MIN_PCM_SIZE = 8;
export const SYNTAX_LOG2_MAX_PCM_SIZE = 9;
export const SYNTAX_LOG2_QP_DELTA_SIZE = 10;
export const SYNTAX_LOG2_CHROMA_QP_OFFSET_SIZE = 11;
export const SYNTAX_LOG2_PARALLEL_MERGE_LEVEL = 12;
/** 0 if transform skip is off. */
export const SYNTAX_LOG2_MAX_TRANSFORM_SKIP_SIZE = 13;
/** Luma, then chroma. */
export const SYNTAX_LOG2_SAO_OFFSET_SCALES = 14;
export const SYNTAX_CHROMA_QP_OFFSET_COUNT = 16;
/** Up to six pairs of Cb and Cr offsets. */
export const SYNTAX_CHROMA_QP_OFFSETS = 17;
export const SYNTAX_TILE_COLUMNS = 29;
/** colBd, then rowBd (6.5.1), each with one more entry than there are tiles across or down. */
export const SYNTAX_TILE_BOUNDARIES = 30;

export const USES_AMP = 0x1;
export const USES_SCALING_LISTS = 0x2;
export const USES_UNFILTERED_PCM = 0x4;
export const USES_SIGN_HIDING = 0x8;
export const USES_CONSTRAINED_INTRA = 0x10;
export const USES_QP_DELTA = 0x20;
export const USES_BYPASS = 0x40;
export const USES_WAVEFRONTS = 0x80;
export const USES_ROTATION = 0x100;
export const USES_TRANSFORM_SKIP_CONTEXT = 0x200;
export const USES_IMPLICIT_RDPCM = 0x400;
export const USES_EXPLICIT_RDPCM = 0x800;
export const USES_PERSISTENT_RICE = 0x1000;
export const USES_BYPASS_ALIGNMENT = 0x2000;
export const USES_CROSS_COMPONENT = 0x4000;
/** Later pictures may take motion vectors from this one. */
export const USES_MOTION_STORE = 0x8000;

// The `segments` section: one entry a slice segment.
export const SEGMENT_ADDRESS = 0;
/** Byte offsets into the `slice data` section. */
export const SEGMENT_DATA_START = 1;
export const SEGMENT_DATA_END = 2;
export const SEGMENT_SLICE = 3;
export const SEGMENT_FLAGS = 4;
/** One of the SLICE_TYPE_ values. */
export const SEGMENT_TYPE = 5;
export const SEGMENT_INIT_TYPE = 6;
export const SEGMENT_QP = 7;
/** Cb, then Cr: the picture's offset plus the slice's. */
export const SEGMENT_CHROMA_QP_OFFSETS = 8;
export const SEGMENT_MAX_MERGE_CANDIDATES = 10;
/** Index into `parseSources`, or -1 without temporal prediction. */
export const SEGMENT_COLLOCATED = 11;
/** num_ref_idx_active of each list. */
export const SEGMENT_LIST_LENGTHS = 12;
/** One word at list * 16 + ref_idx, of the ENTRY_ fields. */
export const SEGMENT_LISTS = 14;
export const SEGMENT_WORDS = 46;

export const SEGMENT_DEPENDENT = 0x1;
export const SEGMENT_SAO_LUMA = 0x2;
export const SEGMENT_SAO_CHROMA = 0x4;
export const SEGMENT_MVD_L1_ZERO = 0x8;
export const SEGMENT_COLLOCATED_FROM_L0 = 0x10;
/** No reference picture follows this one in output order. */
export const SEGMENT_NO_BACKWARD_PREDICTION = 0x20;
export const SEGMENT_CU_CHROMA_QP_OFFSETS = 0x40;

export const SLICE_TYPE_B = 0;
export const SLICE_TYPE_P = 1;
export const SLICE_TYPE_I = 2;

/** One more than the index into the header's `references`. */
export const ENTRY_PICTURE_MASK = 0xff;
export const ENTRY_LONG_TERM = 0x100;
/** DiffPicOrderCnt(current picture, reference), signed. */
export const ENTRY_DISTANCE_SHIFT = 16;

/** The carry buffer holds, for each 16x16 luma samples, a vector for each list and then each list's entry or 0. */
export const STORED_MOTION_BYTES = 16;

// The `stretches` section: runs of coding tree units that can be parsed side by side, in decoding order.
/** Of its first unit, in raster order. */
export const STRETCH_ADDRESS = 0;
/** Its first unit, and the one after its last, in decoding order. */
export const STRETCH_FIRST_RANK = 1;
export const STRETCH_END_RANK = 2;
export const STRETCH_FIRST_ROW = 3;
export const STRETCH_END_ROW = 4;
/** The segment that it starts in, and where in `slice data`; STARTS_SEGMENT if with that segment's first unit. */
export const STRETCH_SEGMENT = 5;
export const STRETCH_DATA_START = 6;
/** 1 for a row of a wavefront, which reads the stretch before it. */
export const STRETCH_IS_ROW = 7;
export const STRETCH_WORDS = 8;

export const STARTS_SEGMENT = -1;

/** For the picture, or for each stretch. */
export const PARSER_STATE_BYTES = 8192;

export const FAULT_MISSING_SLICE = 1;
export const FAULT_DATA_CUT_SHORT = 2;
export const FAULT_OUT_OF_RANGE = 3;
export const FAULT_SLICE_OVERRUN = 4;
