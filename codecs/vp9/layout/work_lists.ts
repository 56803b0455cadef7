/** VP9's work lists for the GPU. Bit n of the kernel's argument asks for list n. */

/** Batches of the transform blocks that have coefficients, and of those among them that are inter predicted. */
export const LIST_TRANSFORMS = 0;
export const LIST_INTER_RESIDUALS = 1;
/** Steps of jobs, each the first and the end index in `work` of a run of transform blocks' indices. */
export const LIST_INTRA = 2;
/** One entry, at the FILTER_TAP_BYTES. */
export const LIST_TAPS = 3;
/** An entry for each filter that is asked for, which has the filter in place of a count. */
export const LIST_EDGE_MAPS = 4;
/** The argument's bit for filter 0, which those of the others follow. */
export const FIRST_FILTER_BIT = 8;

/** Each row of a block has a lane. */
export const BATCH_LANES = 64;
/** The most that the lists take, with what is borrowed and without edge maps. */
export const LIST_WORDS_PER_TRANSFORM = 10;
export const LIST_WORDS_PER_SUPERBLOCK = 26;
