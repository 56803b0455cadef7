/** AV1's work lists for the GPU. */

// The bits of the kernel's argument, which say what the lists are for.
export const FOR_DIT = 1;
export const FOR_PREDICT = 2;
export const FOR_RESTORE = 4;
export const FOR_UPSCALING = 8;
export const FOR_GRAIN = 16;

/** An entry for each TABLE_ value. It is written first, so its entries follow the head of the lists. */
export const LIST_TABLES = 0;
/** Batches of the transform blocks that have coefficients. */
export const LIST_TRANSFORMS = 1;
/** Batches of the blocks that predict from other frames, and of the transform blocks that can be added to them at once. */
export const LIST_INTER_BLOCKS = 2;
export const LIST_INTER_RESIDUALS = 3;
/** Steps of jobs, each the first and the end index in `work` of a run of transform blocks' indices. */
export const LIST_INTRA = 4;
/** The same steps, with the indices of blocks that are copied from the picture itself. */
export const LIST_COPIES = 5;

// The tables of kernels/tables, as they are there. A picture gets only those that it may need.
/** For the picture's bit depth. */
export const TABLE_DC_STEPS = 0;
export const TABLE_AC_STEPS = 1;
/** One for each plane: the two fundamental matrices of its level. */
export const TABLE_MATRICES = 2;
export const TABLE_SUBPEL_FILTERS = 5;
export const TABLE_WARPED_FILTERS = 6;
export const TABLE_OVERLAP_MASKS = 7;
export const TABLE_WEDGE_CODEBOOK = 8;
export const TABLE_WEDGE_SLOPES = 9;
export const TABLE_INTERINTRA_WEIGHTS = 10;
export const TABLE_SMOOTH_WEIGHTS = 11;
export const TABLE_MODE_ANGLES = 12;
export const TABLE_DERIVATIVES = 13;
export const TABLE_RECURSIVE_TAPS = 14;
export const TABLE_GUIDED_STRENGTHS = 15;
export const TABLE_UPSCALE_FILTERS = 16;
export const TABLE_GAUSSIAN = 17;
export const TABLE_COUNT = 18;

/** The lower triangle of the square matrix, which the one of 16 by 32 follows. */
export const MATRIX_TRIANGLE_BYTES = 528;
export const MATRIX_BYTES = 1040;

export const BATCH_LANES_LOG2 = 6;
export const BATCH_LANES = 64;
/** The most that the lists take for a block or a transform block, with what is borrowed. */
export const LIST_WORDS_PER_RECORD = 14;
