/**
 * Brings reference samples into the cache before they are filtered. WebAssembly has no prefetch instruction, but a
 * loop that does nothing except read a byte of each line has many more misses in flight than a filter has.
 */

import { CACHE_LINE_BYTES } from "./descriptors.ts";
import { planeHeight, planeStride, planeWidth, sampleAt } from "./frame.ts";

/** Takes what was read, so that no compiler drops the reads. A module that prefetches must export it. */
export let prefetched: u32 = 0;

/** Reads one cache line in each of an even number of rows. @inline */
export function prefetchColumn(at: usize, stride: usize, rows: i32): void {
  let seen = prefetched;
  for (; rows > 0; rows -= 2, at += 2 * stride) seen |= load<u8>(at) | load<u8>(at + stride);
  prefetched = seen;
}

/** Fetches a rectangle of a plane. Reads come in pairs, so the last row is left out. */
export function prefetchRectangle<T>(frame: usize, plane: i32, x: i32, y: i32, width: i32, height: i32): void {
  const left = max(0, x), right = min(planeWidth(frame, plane), x + width), stride = planeStride(frame, plane);
  const top = max(0, y), bottom = min(planeHeight(frame, plane) - 1, y + height);
  const lines = ((right - left) * <i32> sizeof<T>() + CACHE_LINE_BYTES - 1) / CACHE_LINE_BYTES;
  for (let rows = bottom - top, row = sampleAt<T>(frame, plane, left, top); rows > 0; rows--, row += stride) {
    prefetchColumn(row, CACHE_LINE_BYTES, lines);
  }
}
