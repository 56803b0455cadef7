/** Each thread's working memory. Offsets are in bytes. */

export let scratch: usize = 0;

/** A byte for each token of a transform block, from which contexts follow. */
export const SCRATCH_TOKENS: usize = 0;
/** Dequantised coefficients, 32 columns of 32 lanes. All zero between transforms. */
export const SCRATCH_COEFFICIENTS: usize = 1024;
/** The results of the row transforms, 32 rows of 32 lanes. */
export const SCRATCH_ROWS: usize = 5120;
/** The 32 vectors that a one-dimensional transform puts out. */
export const SCRATCH_LINE: usize = 9216;
/** The neighbours of an intra block, and the lines that directional modes filter from them. */
export const SCRATCH_INTRA: usize = 10240;
/** The edge maps of two superblocks. */
export const SCRATCH_EDGES: usize = 12288;
/** What the AV1 filters know of the blocks on both sides of each edge. */
export const SCRATCH_SIDES: usize = 15360;
/** For `useEdgeFilter`. */
export const SCRATCH_EDGE_FILTER: usize = 16384;
/** The results of horizontal interpolation. */
export const SCRATCH_INTERPOLATED: usize = 20480;
/** A copy of the reference samples of a block that hangs over the frame's edge. */
export const SCRATCH_WINDOW: usize = 40960;

export function initThread(memory: usize): void {
  scratch = memory;
  for (let at = SCRATCH_COEFFICIENTS; at < SCRATCH_ROWS; at += 16) v128.store(scratch + at, i32x4.splat(0));
}
