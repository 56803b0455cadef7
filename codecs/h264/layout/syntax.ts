/** What the header parser hands to the `parse` kernel, and what that reports back. None of it is stored. */

// The `syntax` section starts with the picture's words.
/** A sum of the bits below. */
export const SYNTAX_FLAGS = 0;
export const SYNTAX_SLICE_COUNT = 1;
/** The slice whose first reference stands in for lost macroblocks, or -1 to conceal by intra prediction. */
export const SYNTAX_CONCEALING_SLICE = 2;
export const SYNTAX_WORDS = 3;

export const USES_DIRECT_8X8_INFERENCE = 0x1;
/** Later pictures may take motion from this one. */
export const USES_MOTION_STORE = 0x2;
/** Direct prediction can only read the corner blocks, so no others are stored. */
export const USES_CORNER_MOTION = 0x4;
/** Losses are expected: the picture is made up, or is never shown. */
export const USES_SILENT_CONCEALMENT = 0x8;
/** x264 before build 151 chose the wrong context for coded_block_flag of 4:4:4 8x8 blocks. */
export const USES_OLD_X264_CONTEXTS = 0x10;

// An entry for each slice follows.
/** In pairs, in an MBAFF frame. */
export const HEADER_FIRST_MACROBLOCK = 0;
/** Byte offset of the NAL unit in `slice data`, and from there the bit offsets of slice_data() and the stop bit. */
export const HEADER_UNIT_START = 1;
export const HEADER_FIRST_BIT = 2;
export const HEADER_STOP_BIT = 3;
/** One of the SLICE_TYPE_ values. */
export const HEADER_TYPE = 4;
/** A sum of the HEADER_ bits below. */
export const HEADER_FLAGS = 5;
export const HEADER_CABAC_INIT_IDC = 6;
export const HEADER_QP = 7;
/** Cb, then Cr. */
export const HEADER_CHROMA_QP_OFFSETS = 8;
/** The low half of EDGES_EXTRAS. */
export const HEADER_FILTER_OFFSETS = 10;
/** Index into `parseSources` of the frame of list 1's first entry, or -1 if it has no motion. */
export const HEADER_COLLOCATED = 11;
/** 0 or 1: which field of that frame is collocated, where the macroblock's own parity does not decide. */
export const HEADER_COLLOCATED_PARITY = 12;
export const HEADER_WORDS = 13;

export const HEADER_CABAC = 0x1;
export const HEADER_TRANSFORM_8X8 = 0x2;
export const HEADER_CONSTRAINED_INTRA = 0x4;
export const HEADER_SPATIAL_DIRECT = 0x8;
export const HEADER_DEBLOCKS = 0x10;
export const HEADER_FILTERS_ACROSS = 0x20;
/** The collocated frame was coded as two field pictures. */
export const HEADER_COLLOCATED_FIELDS = 0x40;

export const SLICE_TYPE_P = 0;
export const SLICE_TYPE_B = 1;
export const SLICE_TYPE_I = 2;

/** Zero bytes after the last slice: more than CAVLC parsing reads between two checks for the end of the data. */
export const SLICE_DATA_PADDING = 1024;

/** The `parser state` section has a fixed part, then four rows of neighbour contexts with a spare one at each end. */
export const STATE_FIXED_BYTES = 8448;
export const NEIGHBOUR_BYTES = 352;
export const NEIGHBOUR_ROWS = 4;

/** What the carry buffer holds for a macroblock: four references, then 4 or 16 vectors. */
export const CORNER_MOTION_BYTES = 32;
export const FULL_MOTION_BYTES = 80;

export const FAULT_MISSING_SLICE = 1;
export const FAULT_SYNTAX = 2;
export const FAULT_CUT_SHORT = 3;
export const FAULT_MISSING_REFERENCE = 4;
export const FAULT_INTRA_MODE = 5;
export const FAULT_SLICE_TOO_LONG = 6;
