/**
 * Brings reference samples into the cache before they are filtered. WebAssembly has no prefetch instruction, but a
 * loop that does nothing except read a byte of each line has many more misses in flight than a filter has.
 */

import { CACHE_LINE_BYTES, PICTURE_CHROMA_SHIFT_X, PICTURE_CHROMA_SHIFT_Y, PICTURE_PLANES } from "./descriptors.ts";
import { planeHeight, planeStride, planeWidth, sampleAt } from "./frame.ts";
import { word } from "./words.ts";

/** Takes what was read, so that no compiler drops the reads. A module that prefetches must export it. */
export let prefetched: u32 = 0;

/** How much of each luma row of a band is fetched and then predicted at a time, so that it stays in the cache. */
export const RUN_BYTES = 4096;
/** A reference is fetched for a whole run if one part in this many is predicted from it. */
export const WORTHWHILE_SHARE = 4;
/** Frames with fewer bytes of luma stay in the cache from one picture to the next. */
const MIN_FETCHED_BYTES: usize = 1 << 18;

/** @inline */
export function isWorthFetching(frame: usize): bool {
  return planeStride(frame, 0) * planeHeight(frame, 0) >= MIN_FETCHED_BYTES;
}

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

/**
 * Fetches a rectangle of luma and the chroma beside it. A wide one streams at the memory's full speed, while a block's
 * own lines each have to be waited for.
 */
export function prefetchArea<T>(picture: usize, frame: usize, x: i32, y: i32, width: i32, height: i32): void {
  prefetchRectangle<T>(frame, 0, x, y, width, height);
  const shiftX = word(picture, PICTURE_CHROMA_SHIFT_X), shiftY = word(picture, PICTURE_CHROMA_SHIFT_Y);
  for (let plane = 1; plane < word(picture, PICTURE_PLANES); plane++) {
    prefetchRectangle<T>(frame, plane, x >> shiftX, y >> shiftY, width >> shiftX, height >> shiftY);
  }
}
