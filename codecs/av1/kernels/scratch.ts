/** Each thread's working memory. Offsets are in bytes. */

import { clearBytes } from "./lanes.ts";

export let scratch: usize = 0;

// Parsing.
/** The range, and the thresholds below it, of the symbol being read. */
export const SCRATCH_THRESHOLDS: usize = 0;
/** RefStackMv as pairs of vectors, and WeightStack. */
export const SCRATCH_STACK: usize = 64;
export const SCRATCH_WEIGHTS: usize = 160;
/** What the extra search finds for each list. */
export const SCRATCH_SPARE_VECTORS: usize = 208;
/** Takes the lanes of a scatter that go nowhere. */
export const SCRATCH_DISCARDED: usize = 304;
export const SCRATCH_LEFT_CODED: usize = 320;
export const SCRATCH_LEFT_SIZES: usize = 384;
export const SCRATCH_DECODED: usize = 448;
/** The transform types at the four places of an area where a chroma transform can start. */
export const SCRATCH_LUMA_TYPES: usize = 576;
export const SCRATCH_WARP_SAMPLES: usize = 640;
export const SCRATCH_PALETTE_CACHE: usize = 768;
/** The luma transform blocks of an inter block. */
export const SCRATCH_LEAVES: usize = 1024;
/** The levels of the transform block being read that are not zero, from the last. */
export const SCRATCH_NONZERO: usize = 2048;
/** For each position, the sums of the levels that its contexts depend on. Zero between transform blocks. */
export const SCRATCH_SUMS: usize = 6208;

// Transforms.
/** Dequantised coefficients, 32 columns of 32 lanes. All zero between transforms. */
export const SCRATCH_COEFFICIENTS: usize = 13312;
/** The 64 vectors that a one-dimensional transform puts out. */
export const SCRATCH_LINE: usize = 17408;
/** The results of the row transforms. */
export const SCRATCH_ROWS: usize = 18432;

// Prediction.
/** The samples above and left of an intra block. Directional modes read far before them, and ignore what they get. */
export const SCRATCH_ABOVE: usize = 32768;
export const SCRATCH_LEFT: usize = 33792;
export const SCRATCH_EDGE_COPY: usize = 34816;
/** Blocks of up to 64x64 16-bit values. */
export const SCRATCH_PROJECTED: usize = 36864;
export const SCRATCH_TRANSPOSED: usize = 45056;
/** A prediction that is to be blended with the picture. */
export const SCRATCH_OVERLAY: usize = 53248;
/** What a run of superblocks takes from each reference. */
export const SCRATCH_USES: usize = 65024;
/** The two predictions of a compound block. */
export const SCRATCH_PREDICTIONS: usize = 81920;
export const SCRATCH_MASK: usize = 155648;
/** A copy of the reference samples of a block that hangs over the frame's edge. */
export const SCRATCH_WINDOW: usize = 176128;

/** The results of horizontal interpolation. */
export const SCRATCH_INTERPOLATED: usize = 331776;

/** Parsing: the block at each unit of a tile's band, and of the rows above it. */
export const SCRATCH_GRID: usize = 393216;
/** Parsing: the projected motion of each 8x8 of a tile's band. */
export const SCRATCH_MOTION_FIELD: usize = 589824;

/** Each filter lays out the rest in its own way. */
export const SCRATCH_FILTERS: usize = 655360;

export function initThread(memory: usize): void {
  scratch = memory;
  clearBytes(scratch + SCRATCH_SUMS, SCRATCH_LINE - SCRATCH_SUMS);
}
