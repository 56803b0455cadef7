/** What TypeScript tells the kernels about the frame to code, as indices of 32-bit words. */

/** Address of the picture descriptor, which has the format and the references. */
export const JOB_PICTURE = 0;
/** Addresses of frame descriptors: the original, with its edges repeated to whole cells, and the reconstruction. */
export const JOB_SOURCE = 1;
export const JOB_FRAME = 2;
/** The decoder's carry buffer of the frame coded before, or 0 for a key frame. */
export const JOB_PREVIOUS_CARRY = 3;
/** Whether that frame's vectors are candidates. */
export const JOB_USES_PREVIOUS_MOTION = 4;
/** Bit n is set if reference n (1 to 3) may be used. */
export const JOB_REFERENCES = 5;
/** Bit n is set if reference n is later in time. */
export const JOB_SIGN_BIAS = 6;
export const JOB_HIGH_PRECISION = 7;
export const JOB_DC_STEP = 8;
export const JOB_AC_STEP = 9;
/** A float: the squared error that one bit is worth. */
export const JOB_LAMBDA = 10;
// Addresses of working memory: a cell and a block record for each cell of every superblock, and the decisions to code.
export const JOB_CELLS = 11;
export const JOB_RECORDS = 12;
export const JOB_SYMBOLS = 13;
/** Where the compressed header goes, and after it the tile. */
export const JOB_OUTPUT = 14;
/** Set by the kernel. */
export const JOB_COMPRESSED_HEADER_BYTES = 15;
export const JOB_WORDS = 16;

/** The most decisions that a sample can take: a token of the largest category, and a share of its block's modes. */
export const MAX_SYMBOLS_PER_SAMPLE = 24;
export const SYMBOL_BYTES = 4;
/** With one tile. */
export const MAX_WIDTH = 4096;
