/**
 * Brings reference samples into the cache before they are filtered. WebAssembly has no prefetch instruction, but a
 * loop that does nothing except read a byte of each line has many more misses in flight than a filter has.
 */

/** Takes what was read, so that no compiler drops the reads. A module that prefetches must export it. */
export let prefetched: u32 = 0;

/** Reads one cache line in each of an even number of rows. @inline */
export function prefetchColumn(at: usize, stride: usize, rows: i32): void {
  let seen = prefetched;
  for (; rows > 0; rows -= 2, at += 2 * stride) seen |= load<u8>(at) | load<u8>(at + stride);
  prefetched = seen;
}
