/** What only parsing needs: the setup section, which restates the uncompressed header, and its working memory. */

export const SETUP_IS_INTRA = 0;
export const SETUP_LOSSLESS = 1;
export const SETUP_HIGH_PRECISION = 2;
export const SETUP_INTERPOLATION = 3;
/** Bit n is ref_frame_sign_bias[n]. */
export const SETUP_SIGN_BIAS = 4;
/** Bit n is set if reference n is lost, and another frame stands in for it. */
export const SETUP_LOST_REFERENCES = 5;
/** The update factor of coefficient probabilities, or 0 if the frame does not adapt. */
export const SETUP_ADAPTATION = 6;
/** The compressed header starts the data section. */
export const SETUP_COMPRESSED_BYTES = 7;
/** Indices of `parseSources`, or NO_SOURCE. */
export const SETUP_PROBABILITY_SOURCE = 8;
export const SETUP_MOTION_SOURCE = 9;
export const SETUP_SEGMENT_SOURCE = 10;
/** A SEGMENTATION_ value. */
export const SETUP_SEGMENTATION = 11;
export const SETUP_TILE_COLUMNS_LOG2 = 12;
export const SETUP_TILE_ROWS_LOG2 = 13;
/** Bit n is set if segment n has the skip feature. */
export const SETUP_SKIPPED_SEGMENTS = 14;
/** For each segment, the reference that it must use, or -1. */
export const SETUP_SEGMENT_REFERENCES = 16;
/** 7 bytes. */
export const SETUP_SEGMENT_TREE_PROBABILITIES = 24;
/** 3 bytes. */
export const SETUP_SEGMENT_PREDICTION_PROBABILITIES = 26;
/** A byte of deblocking level for each segment, reference, and whether the mode is other than ZEROMV. */
export const SETUP_LEVELS = 28;
/** Where each tile starts and ends in the data section. A lost tile is empty. */
export const SETUP_TILES = 44;

export const NO_SOURCE = -1;

export const SEGMENTATION_OFF = 0;
export const SEGMENTATION_KEEPS_MAP = 1;
export const SEGMENTATION_CODES_MAP = 2;
export const SEGMENTATION_PREDICTS_MAP = 3;

// The carry buffer, in bytes: a probability context, then a record for each cell of every superblock.
export const CARRY_CELLS = 2624;
/** Two motion vectors, as in the block's last quarter. */
export const CELL_VECTORS = 0;
export const CELL_MODES = 8;
/** Address of the block's record, which is valid only while its own picture is parsed. */
export const CELL_BLOCK = 12;
export const CELL_BYTES = 16;

/** The state section, in which parsing keeps what it needs from one band to the next. */
export const STATE_BYTES = 32768;
/** What a tile column keeps in the `tile work` section, if columns are parsed side by side. */
export const TILE_WORK_BYTES = 24576;

export const FAULT_COMPRESSED_HEADER = 1;
export const FAULT_TILE_START = 2;
export const FAULT_TILE_SHORT = 3;
export const FAULT_TILE_LONG = 4;
export const FAULT_LOST_REFERENCE = 5;
export const FAULT_SKIPPED_SMALL_BLOCK = 6;
