/** How HEVC's shaders divide their work, and the work lists that the host makes for them. */

// Shaders that cover whole planes give each lane a square of samples, and each workgroup a grid of squares.
export const GRID_COLUMNS = 16;
export const GRID_ROWS = 4;
export const ARGUMENT_LUMA_COLUMNS = 0;
export const ARGUMENT_LUMA_GROUPS = 1;
export const ARGUMENT_CHROMA_COLUMNS = 2;
export const ARGUMENT_CHROMA_GROUPS = 3;

/** A batch is as many transform blocks of one size as make 32x32 samples: a workgroup, with a lane for each quad. */
export const BATCH_SAMPLES = 1024;
export const BATCH_LANES = 256;
/** The size of a batch whose shape is 0. */
export const SMALLEST_LOG2_SIZE = 2;

/** An intra job is a workgroup's part of one plane of a coding tree unit: rounds of blocks that are independent. */
export const JOB_FIRST_ROUND = 0;
export const JOB_ROUNDS = 1;
export const JOB_WORDS = 2;
/** A round has a slot for each team of lanes. A block over 8x8 stands in all of them. */
export const ROUND_SLOTS = 4;
export const SLOT_LANES = 16;
export const LARGEST_SLOT_BLOCK = 8;
/** Index of a transform block, or -1. */
export const SLOT_TRANSFORM = 0;
/** Those of its TRANSFORM_NEIGHBOURS that the prediction depends on. */
export const SLOT_NEIGHBOURS = 1;
export const SLOT_WORDS = 2;
