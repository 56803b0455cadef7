/**
 * VP9's control data, as indices of 32-bit words and positions of bit fields. docs/records-vp9.md describes it.
 * A cell is 8x8 luma samples, a unit is 4x4 samples of any plane, and a band is one row of 64x64 superblocks.
 */

export const SECTION_FRAME = 0;
export const SECTION_SUPERBLOCKS = 1;
export const SECTION_BLOCKS = 2;
export const SECTION_TRANSFORMS = 3;
export const SECTION_COEFFICIENTS = 4;
export const SECTION_RESIDUAL = 5;
export const SECTION_SETUP = 6;
export const SECTION_DATA = 7;
export const SECTION_STATE = 8;
export const SECTION_TILE_WORK = 9;
export const SECTION_WORK_LISTS = 10;

export const SUPERBLOCK_SIZE = 64;
export const SUPERBLOCK_CELLS = 8;
export const SUPERBLOCK_UNITS = 16;
export const SEGMENTS = 8;

// The frame section.
/** The frame's loop_filter_level. 0 turns deblocking off. */
export const FRAME_FILTER_LEVEL = 0;
export const FRAME_SHARPNESS = 1;
/** The quantiser index of each segment. */
export const FRAME_QUANTISER_INDICES = 2;
/** For each segment, a word for luma and one for chroma: the DC step in the low half, the AC step in the high. */
export const FRAME_STEPS = 10;
export const FRAME_SECTION_WORDS = 26;

// The superblocks section: where the records of each superblock begin, in raster order, and then where all end.
export const SUPERBLOCK_FIRST_BLOCK = 0;
export const SUPERBLOCK_FIRST_TRANSFORM = 1;
export const SUPERBLOCK_WORDS = 2;

// The blocks section: coding blocks in decoding order. Blocks under 8x8 share the record of their cell.
/** Cell column in the low half, cell row in the high. */
export const BLOCK_PLACE = 0;
/** The MODES_ fields. */
export const BLOCK_MODES = 1;
/**
 * Two words for each quarter of the block. Inter: a motion vector for each reference, x in the low half and y in the
 * high, in eighths of a luma sample. Intra: the luma mode, then the chroma mode.
 */
export const BLOCK_QUARTERS = 2;
export const BLOCK_WORDS = 10;

/** 2 bits: 0 for intra, else 1 + an index of the header's references. */
export const MODES_REFERENCE = 0;
/** 2 bits: the same for compound prediction, or 0. */
export const MODES_SECOND_REFERENCE = 2;
/** 4 bits: the luma mode, of the last quarter if they differ. */
export const MODES_MODE = 4;
/** 1 bit: the block has no coefficients. */
export const MODES_SKIP = 8;
/** 2 bits each: log2 of the transform's side in units. */
export const MODES_TRANSFORM_SIZE = 9;
export const MODES_CHROMA_TRANSFORM_SIZE = 11;
/** 2 bits: an INTERPOLATION_ value. */
export const MODES_INTERPOLATION = 13;
/** 3 bits. */
export const MODES_SEGMENT = 15;
/** 6 bits: the deblocking level. */
export const MODES_LEVEL = 18;
/** 3 bits each: log2 of the block's size in units. */
export const MODES_WIDTH = 24;
export const MODES_HEIGHT = 27;
/** 1 bit: seg_id_predicted, which only parsing reads. */
export const MODES_SEGMENT_PREDICTED = 30;

// The transforms section, in decoding order: each transform block that is intra predicted or has coefficients.
/** Sample column of its plane in the low half, sample row in the high. */
export const TRANSFORM_PLACE = 0;
/** The KIND_ fields. */
export const TRANSFORM_KIND = 1;
export const TRANSFORM_FIRST_COEFFICIENT = 2;
/** Index of its first value in the residual section, which has 16 bits a sample for blocks with coefficients. */
export const TRANSFORM_FIRST_RESIDUAL = 3;
export const TRANSFORM_WORDS = 4;

/** 2 bits. */
export const KIND_PLANE = 0;
/** 2 bits: log2 of the side in units. */
export const KIND_SIZE = 2;
/** 3 bits: the TYPE_ flags. */
export const KIND_TYPE = 4;
/** 3 bits. */
export const KIND_SEGMENT = 7;
/** 4 bits: an intra mode, or NOT_INTRA. */
export const KIND_MODE = 10;
/** 3 bits: the HAS_ flags. */
export const KIND_NEIGHBOURS = 14;
/** 11 bits: how many coefficients it has. */
export const KIND_COUNT = 21;

// The coefficients section: one word for each coefficient that is not zero.
/** 5 bits each. */
export const COEFFICIENT_ROW = 0;
export const COEFFICIENT_COLUMN = 5;
/** 22 bits, signed: the level, not yet multiplied by the step. */
export const COEFFICIENT_LEVEL = 10;

export const TYPE_ADST_COLUMNS = 1;
export const TYPE_ADST_ROWS = 2;
/** The Walsh-Hadamard transform of lossless frames. */
export const TYPE_LOSSLESS = 4;

export const HAS_LEFT = 1;
export const HAS_ABOVE = 2;
export const HAS_ABOVE_RIGHT = 4;

export const DC_PRED = 0;
export const V_PRED = 1;
export const H_PRED = 2;
export const D45_PRED = 3;
export const D135_PRED = 4;
export const D117_PRED = 5;
export const D153_PRED = 6;
export const D207_PRED = 7;
export const D63_PRED = 8;
export const TM_PRED = 9;
export const NEARESTMV = 10;
export const NEARMV = 11;
export const ZEROMV = 12;
export const NEWMV = 13;
export const NOT_INTRA = 15;

export const INTRA_FRAME = 0;
export const LAST_FRAME = 1;
export const GOLDEN_FRAME = 2;
export const ALTREF_FRAME = 3;

export const INTERPOLATION_REGULAR = 0;
export const INTERPOLATION_SMOOTH = 1;
export const INTERPOLATION_SHARP = 2;
export const INTERPOLATION_BILINEAR = 3;
/** Only in the frame header: each block chooses. */
export const INTERPOLATION_SWITCHABLE = 4;

/** The size of the interpolation filters' table. */
export const FILTER_TAP_BYTES = 1024;

// Indices of `Codec.filters`.
export const FILTER_VP9 = 0;
export const FILTER_AV1_PROPOSAL = 1;
export const FILTER_AV1 = 2;
// VP9's filter with one change of the proposal.
export const FILTER_ORDER = 3;
export const FILTER_NO_16 = 4;
export const FILTER_CODED_SIDES = 5;
export const FILTER_SHORT_MASK = 6;
export const FILTER_SMALLER_SIDE = 7;
export const FILTER_NO_BORDER_8 = 8;

// Deblocking derives an edge map from the blocks of each superblock.
export {
  EDGE_DIRECTION_BYTES,
  EDGE_LENGTH,
  EDGE_LINE_BYTES,
  EDGE_MAP_BYTES,
  HORIZONTAL_EDGES,
  LENGTH_16,
  LENGTH_4,
  LENGTH_8,
  MAX_LEVEL,
  VERTICAL_EDGES,
} from "../../common/kernels/edges/map_layout.ts";
