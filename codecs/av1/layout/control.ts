/**
 * AV1's control data. docs/records-av1.md describes it. A unit is 4x4 samples of any plane, an area is 64x64 luma
 * samples, and a band is one row of superblocks.
 */

export const SECTION_FRAME = 0;
export const SECTION_SUPERBLOCKS = 1;
export const SECTION_BLOCKS = 2;
export const SECTION_TRANSFORMS = 3;
export const SECTION_EXTRAS = 4;
export const SECTION_COEFFICIENTS = 5;
export const SECTION_RESIDUAL = 6;
export const SECTION_EDGES = 7;
export const SECTION_CDEF = 8;
export const SECTION_RESTORATION = 9;
export const SECTION_BORDERS = 10;
export const SECTION_GRAIN = 11;
export const SECTION_SETUP = 12;
export const SECTION_DATA = 13;
export const SECTION_TILES = 14;
export const SECTION_OWN_BORDERS = 15;
export const SECTION_NOISE = 16;
export const SECTION_WORK_LISTS = 17;

// The frame section, as indices of 32-bit words.
export const FRAME_FILTERS_INTRA_EDGES = 0;
/** Whether blocks may be copied from the picture itself. */
export const FRAME_COPIES_BLOCKS = 1;
/** For each plane, what is added to the quantiser index for the DC step and for the AC step. */
export const FRAME_QUANTISER_DELTAS = 2;
/** For each plane, the level of its quantiser matrix, or FLAT_MATRIX. */
export const FRAME_MATRIX_LEVELS = 8;
export const FRAME_DEBLOCKS = 11;
export const FRAME_SHARPNESS = 12;
/** 3 to 6, or 0 if the frame has no CDEF. */
export const FRAME_CDEF_DAMPING = 13;
/** Eight words of four bytes: the primary and the secondary strength for luma, then for chroma. */
export const FRAME_CDEF_STRENGTHS = 14;
/** For each plane, log2 of the side of a restoration unit, or 0 if it is not restored. */
export const FRAME_UNIT_SIZES = 22;
/** The shown width after super-resolution. */
export const FRAME_UPSCALED_WIDTH = 25;
export const FRAME_SECTION_WORDS = 26;

export const FLAT_MATRIX = 15;

// The superblocks section, in raster order, as words: which records belong to each.
export const SUPERBLOCK_FIRST_BLOCK = 0;
export const SUPERBLOCK_END_BLOCK = 1;
export const SUPERBLOCK_FIRST_TRANSFORM = 2;
export const SUPERBLOCK_END_TRANSFORM = 3;
export const SUPERBLOCK_WORDS = 4;

// The blocks section, in decoding order. Fields are given as offsets in bytes, and take one byte unless said otherwise.
/** 16 bits each, in luma units. */
export const BLOCK_X = 0;
export const BLOCK_Y = 2;
/** Log2 of the size in units. */
export const BLOCK_WIDTH = 4;
export const BLOCK_HEIGHT = 5;
/** YMode and UVMode. */
export const BLOCK_MODE = 6;
export const BLOCK_CHROMA_MODE = 7;
/** 0 for none, or for the picture itself; else 1 + an index of the header's references. */
export const BLOCK_REFERENCE = 8;
export const BLOCK_SECOND_REFERENCE = 9;
/** The vertical interpolation filter, plus 4 times the horizontal one. */
export const BLOCK_FILTERS = 10;
/** The FLAG_ bits. */
export const BLOCK_FLAGS = 11;
/** A word for each reference: x in the low half and y in the high, in eighths of a luma sample. */
export const BLOCK_VECTORS = 12;
/** The MOTION_ bits. */
export const BLOCK_MOTION = 20;
/** A BLEND_ value, which says what the detail means. */
export const BLOCK_BLEND = 21;
export const BLOCK_BLEND_DETAIL = 22;
/** How many neighbour records it has in the extras section. */
export const BLOCK_NEIGHBOURS = 23;
export const BLOCK_SEGMENT = 24;
export const BLOCK_QUANTISER = 25;
/** Colours in the luma palette, then in the chroma palettes. */
export const BLOCK_PALETTE_SIZES = 26;
/** 32 bits: the index of its first word in the extras section. */
export const BLOCK_EXTRAS = 28;
export const BLOCK_BYTES = 32;

export const FLAG_SKIP = 1;
/** Also set for a block that is copied from the picture itself. */
export const FLAG_INTER = 2;
export const FLAG_HAS_CHROMA = 4;
export const FLAG_INTERINTRA = 8;
// Only parsing reads these.
export const FLAG_SKIP_MODE = 16;
export const FLAG_SEGMENT_PREDICTED = 32;
export const FLAG_MASKED = 64;
export const FLAG_EQUAL_WEIGHTS = 128;

/** The extras hold a warp for the first reference, and then one for the second. */
export const MOTION_WARPS_FIRST = 1;
export const MOTION_WARPS_SECOND = 2;
/** The extras hold the neighbours whose predictions overlap the block. */
export const MOTION_OVERLAPPED = 4;
/** The extras hold the one or three blocks before it whose motion the other parts of its chroma take. */
export const MOTION_SHARES_CHROMA = 8;

/** The detail is the first prediction's weight out of 16. */
export const BLEND_WEIGHTED = 0;
/** The detail is wedge_index, plus 16 times wedge_sign. */
export const BLEND_WEDGE = 1;
/** The detail is mask_type. */
export const BLEND_DIFFERENCE = 2;

// A neighbour in the extras section, in bytes.
export const NEIGHBOUR_REFERENCE = 0;
/** As BLOCK_FILTERS, plus NEIGHBOUR_IS_LEFT. */
export const NEIGHBOUR_FILTERS = 1;
/** Where along the block's side the overlap starts, and how long it is, in luma units. */
export const NEIGHBOUR_START = 2;
export const NEIGHBOUR_LENGTH = 3;
export const NEIGHBOUR_VECTOR = 4;
export const NEIGHBOUR_BYTES = 8;
export const NEIGHBOUR_IS_LEFT = 16;

// A warp in the extras section, in bytes: the six words of the matrix, then alpha, beta, gamma and delta in 16 bits.
export const WARP_SHEARS = 24;
export const WARP_BYTES = 32;

/** Eight colours of 16 bits. Luma's are followed by a byte for each sample; so are those of Cb and Cr together. */
export const PALETTE_BYTES = 16;

// The transforms section, in decoding order, as words: each piece that is intra predicted or has coefficients.
/** Sample column of its plane in the low half, sample row in the high. */
export const TRANSFORM_PLACE = 0;
/** The KIND_ fields. */
export const TRANSFORM_KIND = 1;
/** Three bytes: an intra mode or NOT_INTRA, its signed parameter, and the INTRA_ bits. */
export const TRANSFORM_PREDICTION = 2;
/**
 * For CFL_PRED, the columns and 256 times the rows that have luma. For PALETTE_PRED, the index of the colours in the
 * extras. With INTRA_BLENDS, 1 + wedge_index, or 0 for the mode's own mask.
 */
export const TRANSFORM_DETAIL = 3;
export const TRANSFORM_FIRST_COEFFICIENT = 4;
/** Index of its first value in the residual section, which has 16 bits a sample for blocks with coefficients. */
export const TRANSFORM_FIRST_RESIDUAL = 5;
export const TRANSFORM_BYTES = 24;

/** 2 bits. */
export const KIND_PLANE = 0;
/** 3 bits each: log2 of the size in units. */
export const KIND_WIDTH = 2;
export const KIND_HEIGHT = 5;
/** 2 bits each: a LINE_ value. */
export const KIND_ROW_TYPE = 8;
export const KIND_COLUMN_TYPE = 10;
/** 1 bit: the Walsh-Hadamard transform instead. */
export const KIND_LOSSLESS = 12;
/** 8 bits: the quantiser index. */
export const KIND_QUANTISER = 13;
/** 11 bits: how many coefficients it has. */
export const KIND_COUNT = 21;

export const LINE_DCT = 0;
export const LINE_ADST = 1;
export const LINE_FLIPPED_ADST = 2;
export const LINE_IDENTITY = 3;

export const INTRA_HAS_LEFT = 1;
export const INTRA_HAS_ABOVE = 2;
export const INTRA_HAS_ABOVE_RIGHT = 4;
export const INTRA_HAS_BELOW_LEFT = 8;
/** A neighbouring block has a smooth mode. */
export const INTRA_NEAR_SMOOTH = 16;
/** The prediction is blended with the inter prediction that is there. */
export const INTRA_BLENDS = 32;

// The coefficients section: one word for each coefficient that was coded as not zero.
/** 5 bits each. */
export const COEFFICIENT_ROW = 0;
export const COEFFICIENT_COLUMN = 5;
/** 22 bits, signed: the level, not yet multiplied by the step. */
export const COEFFICIENT_LEVEL = 10;

// The edges section has, for each area, plane and direction, a line of 16 bytes for every 4 samples across the edges,
// as in the common edge map. One more line comes first, with the level and longest filter of the area's far side.

// The cdef section, for each area, in bytes.
/** 32 bits: an index of FRAME_CDEF_STRENGTHS, or -1. */
export const CDEF_INDEX = 0;
/** 64 bits: one for each 8x8 that is not skipped, in raster order. */
export const CDEF_CODED = 4;
export const CDEF_BYTES = 12;

// The restoration section has the units of each restored plane in raster order. In bytes:
/** A RESTORE_ value. */
export const UNIT_TYPE = 0;
export const UNIT_GUIDED_SET = 1;
/** Signed: three vertical and three horizontal Wiener taps, or the two weights of the self-guided filter. */
export const UNIT_WEIGHTS = 2;
export const UNIT_BYTES = 8;

export const RESTORE_NONE = 0;
export const RESTORE_WIENER = 1;
export const RESTORE_SELF_GUIDED = 2;
/** Only in the frame header: each unit chooses. */
export const RESTORE_SWITCHABLE = 3;

/** Stripes are 64 luma rows high, and start this far above an area. */
export const STRIPE_OFFSET = 8;
/** The borders section has, for each plane and each border between stripes, two rows above it and two below. */
export const BORDER_ROWS = 4;

// The grain section, which is empty if the frame has no grain, as words.
export const GRAIN_SEED = 0;
export const GRAIN_SCALING_SHIFT = 1;
export const GRAIN_FILTER_SHIFT = 2;
export const GRAIN_NOISE_SHIFT = 3;
export const GRAIN_OVERLAPS = 4;
/** The GRAIN_PLANE_ words of each plane. */
export const GRAIN_PLANES = 5;
export const GRAIN_SECTION_WORDS = 236;

export const GRAIN_PLANE_IS_ON = 0;
/** The range of the result, at 8 bits; 256 stands for the largest sample. */
export const GRAIN_PLANE_LOWEST = 1;
export const GRAIN_PLANE_HIGHEST = 2;
/** What is looked up is (luma times its weight + the sample times its weight) / 64 + the offset. */
export const GRAIN_PLANE_LUMA_WEIGHT = 3;
export const GRAIN_PLANE_OWN_WEIGHT = 4;
export const GRAIN_PLANE_OFFSET = 5;
/** 25 signed bytes: the autoregressive filter as if its lag were 3, then the weight of the luma grain. */
export const GRAIN_PLANE_FILTER = 6;
/** 256 bytes: ScalingLut. */
export const GRAIN_PLANE_SCALING = 13;
export const GRAIN_PLANE_WORDS = 77;

export const DC_PRED = 0;
export const V_PRED = 1;
export const H_PRED = 2;
/** The last directional mode. */
export const D67_PRED = 8;
export const SMOOTH_PRED = 9;
export const SMOOTH_V_PRED = 10;
export const SMOOTH_H_PRED = 11;
export const PAETH_PRED = 12;
export const CFL_PRED = 13;
// Only in transforms.
export const RECURSIVE_PRED = 14;
export const PALETTE_PRED = 15;
export const NOT_INTRA = 16;
// Only in blocks. The other compound modes lie between.
export const NEARESTMV = 14;
export const NEARMV = 15;
export const GLOBALMV = 16;
export const NEWMV = 17;
export const NEAREST_NEARESTMV = 18;
export const GLOBAL_GLOBALMV = 24;
export const NEW_NEWMV = 25;

export const LAST_FRAME = 1;
export const LAST2_FRAME = 2;
export const LAST3_FRAME = 3;
export const GOLDEN_FRAME = 4;
export const BWDREF_FRAME = 5;
export const ALTREF2_FRAME = 6;
export const ALTREF_FRAME = 7;

export const INTERPOLATION_REGULAR = 0;
export const INTERPOLATION_SMOOTH = 1;
export const INTERPOLATION_SHARP = 2;
export const INTERPOLATION_BILINEAR = 3;
/** Only in the frame header: each block chooses. */
export const INTERPOLATION_SWITCHABLE = 4;
