/** What only the kernels of one stage need: the setup section, which restates the headers, and working memory. */

// The setup section, as words. Flags are 0 or 1.
export const SETUP_IS_INTRA = 0;
export const SETUP_ADAPTS = 1;
/** The tile whose CDFs later frames start from, or -1 for those that this frame starts from. */
export const SETUP_CONTEXT_TILE = 2;
/** Indices of `parseSources`, or NO_SOURCE. */
export const SETUP_CDF_SOURCE = 3;
export const SETUP_SEGMENT_SOURCE = 4;
export const SETUP_BASE_QUANTISER = 5;
/** delta_q_res and delta_lf_res, or -1 if there are no such deltas. */
export const SETUP_QUANTISER_DELTA_SHIFT = 6;
export const SETUP_LEVEL_DELTA_SHIFT = 7;
export const SETUP_HAS_DELTA_FOR_EACH_LEVEL = 8;
export const SETUP_HAS_SEGMENTS = 9;
export const SETUP_UPDATES_SEGMENTS = 10;
export const SETUP_PREDICTS_SEGMENTS = 11;
export const SETUP_SEGMENT_BEFORE_SKIP = 12;
export const SETUP_LAST_SEGMENT = 13;
/** cdef_bits, or -1 if the frame has no CDEF. */
export const SETUP_CDEF_BITS = 14;
export const SETUP_SELECTS_TRANSFORM_SIZE = 15;
export const SETUP_REDUCES_TRANSFORM_SET = 16;
export const SETUP_ALLOWS_PALETTES = 17;
export const SETUP_ALLOWS_RECURSIVE_INTRA = 18;
export const SETUP_ALLOWS_COMPOUND = 19;
export const SETUP_ALLOWS_INTERINTRA = 20;
export const SETUP_ALLOWS_MASKS = 21;
export const SETUP_ALLOWS_DISTANCE_WEIGHTS = 22;
export const SETUP_SWITCHES_MOTION_MODE = 23;
export const SETUP_ALLOWS_LOCAL_WARP = 24;
export const SETUP_INTERPOLATION = 25;
export const SETUP_HAS_DUAL_FILTERS = 26;
/** Fractional bits of a motion vector: 0, 2 or 3. */
export const SETUP_VECTOR_PRECISION = 27;
/** The two references of skip mode in a byte each, or 0. */
export const SETUP_SKIP_MODE_REFERENCES = 28;
export const SETUP_SAVES_MOTION = 29;
export const SETUP_USES_MOTION_FIELD = 30;
/** SuperresDenom. */
export const SETUP_UPSCALING = 31;
/** Bit n is set if reference n is lost and another frame stands in for it, or if it has another size. */
export const SETUP_LOST_REFERENCES = 32;
export const SETUP_SCALED_REFERENCES = 33;
/** The size of each tile's part of the tiles section. */
export const SETUP_TILE_BYTES = 34;
export const SETUP_TILE_COUNT = 35;
/** loop_filter_level. */
export const SETUP_LEVELS = 36;
/** By reference, and then by mode type. All 0 if the frame has no deltas. */
export const SETUP_REFERENCE_LEVEL_DELTAS = 40;
export const SETUP_MODE_LEVEL_DELTAS = 48;
/** FrameRestorationType of each plane. */
export const SETUP_RESTORATION_TYPES = 50;
export const SETUP_PROJECTION_COUNT = 53;
/** Up to three times an index of `parseSources` and the reference that it is. */
export const SETUP_PROJECTIONS = 54;
/** By reference, the frame's order hint less the reference's. */
export const SETUP_DISTANCES = 60;
/** By reference, eight words: the six of gm_params, and GmType. */
export const SETUP_GLOBAL_MOTION = 68;
/** The SEGMENT_ words of each segment. */
export const SETUP_SEGMENTS = 132;
/** Half the period of order hints. At that distance, each of two frames comes before the other. */
export const SETUP_HALF_PERIOD = 212;
/** The TILE_ words of each tile. */
export const SETUP_TILES = 213;

export const NO_SOURCE = -1;

export const GLOBAL_TYPE = 6;
export const GLOBAL_WORDS = 8;
export const GLOBAL_IDENTITY = 0;
export const GLOBAL_TRANSLATION = 1;
export const GLOBAL_ROTATION_AND_ZOOM = 2;
export const GLOBAL_AFFINE = 3;

// The first five are deltas, and 0 if the feature is off.
export const SEGMENT_QUANTISER = 0;
export const SEGMENT_LEVELS = 1;
/** -1 if the feature is off. */
export const SEGMENT_REFERENCE = 5;
export const SEGMENT_SKIPS = 6;
export const SEGMENT_MOVES_GLOBALLY = 7;
export const SEGMENT_IS_LOSSLESS = 8;
export const SEGMENT_CODES_TRANSFORM_TYPES = 9;
export const SEGMENT_WORDS = 10;

// In superblocks.
export const TILE_LEFT = 0;
export const TILE_RIGHT = 1;
export const TILE_TOP = 2;
export const TILE_BOTTOM = 3;
/** Offsets in the data section. A lost tile is empty. */
export const TILE_START = 4;
export const TILE_END = 5;
export const TILE_WORDS = 6;
/** Zeros that follow each tile in the data section. */
export const TILE_PADDING = 4;

// A tile's part of the tiles section has a fixed size, and so many bytes for each unit across.
export const TILE_FIXED_BYTES = 20480;
export const TILE_BYTES_PER_UNIT = 12;

// The most that a block adds to a list, for each of its luma units or each unit of any plane.
export const EXTRA_BYTES_PER_LUMA_UNIT = 48;
export const TRANSFORMS_PER_UNIT = 2;

/** The carry buffer has the CDFs, then a word of motion for each 8x8 and a segment id for each unit of all bands. */
export const CARRY_MOTION = 16384;

/**
 * The noise section has 73 rows of grain for each plane, and then two tables with a word for each sample value: the
 * scaling of luma, and those of Cb and Cr.
 */
export const NOISE_ROW_BYTES = 192;
export const NOISE_PLANE_BYTES = 14080;
export const NOISE_TABLE_BYTES = 16384;

/** Luma rows that take their grain from the same places. */
export const GRAIN_RUN_ROWS = 32;

/** The argument of the job that fills it. */
export const MAKE_NOISE = 1;

export const FAULT_TILE_MISSING = 1;
export const FAULT_TILE_SHORT = 2;
export const FAULT_TILE_LONG = 3;
export const FAULT_LOST_REFERENCE = 4;
export const FAULT_BLOCK_SHAPE = 5;
export const FAULT_BLOCK_COPY = 6;
