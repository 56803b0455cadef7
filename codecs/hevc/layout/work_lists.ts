/** HEVC's work lists for the GPU. Bit n of the kernel's argument asks for list n. */

/** Batches of the transform blocks that have a residual, that take some of luma's, and that add theirs to inter blocks. */
export const LIST_TRANSFORMS = 0;
export const LIST_CROSS_COMPONENT = 1;
export const LIST_INTER_RESIDUALS = 2;
/** Steps of intra jobs. */
export const LIST_INTRA = 3;
/** The most that all lists take, with what is borrowed, for each transform block. */
export const LIST_WORDS_PER_TRANSFORM = 28;
/** What is borrowed for each coding tree unit, and for a border of them. */
export const LIST_WORDS_PER_CTU = 9;

/** A batch is as many transform blocks of one size as make 32x32 samples: a workgroup, with a lane for each quad. */
export const BATCH_SAMPLES = 1024;
export const BATCH_LANES = 256;
/** The size of a batch whose shape is 0. */
export const SMALLEST_LOG2_SIZE = 2;

/** An intra job is a workgroup's part of one plane of a coding tree unit: rounds of blocks that are independent. */
export const JOB_FIRST_ROUND = 0;
export const JOB_ROUNDS = 1;
export const JOB_WORDS = 2;
/** The 4x4 blocks of a 64x64 unit. No job has more blocks or rounds, which bounds the shader's loop for any input. */
export const MAX_JOB_BLOCKS = 256;
/** A round has a slot for each team of lanes. A block over 8x8 stands in all of them. */
export const ROUND_SLOTS = 4;
export const SLOT_LANES = 16;
export const LARGEST_SLOT_BLOCK = 8;
/** Index of a transform block, or -1. */
export const SLOT_TRANSFORM = 0;
/** Those of its TRANSFORM_NEIGHBOURS that the prediction depends on. */
export const SLOT_NEIGHBOURS = 1;
export const SLOT_WORDS = 2;
