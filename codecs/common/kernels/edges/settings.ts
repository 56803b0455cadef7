/** What the edge filters of the calling thread work with. */

export let bitDepth = 8;
export let sharpness = 0;
export let scratch: usize = 0;

/** Transposed columns, for filtering vertical edges. */
export const SCRATCH_COLUMNS: usize = 0;

/** @param memory 4096 bytes of the thread's own. */
export function useEdgeFilter(depth: i32, frameSharpness: i32, memory: usize): void {
  bitDepth = depth;
  sharpness = frameSharpness;
  scratch = memory;
}
