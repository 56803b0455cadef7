/** Accessors for the frame descriptor, and copies of sample rectangles. */

import { PLANE_ADDRESS, PLANE_HEIGHT, PLANE_STRIDE, PLANE_WIDTH, PLANE_WORDS } from "./descriptors.ts";
import { clip3, word } from "./words.ts";

/** @inline */
export function planeAddress(frame: usize, plane: i32): usize {
  return <usize> word(frame, plane * PLANE_WORDS + PLANE_ADDRESS);
}

/** In bytes. @inline */
export function planeStride(frame: usize, plane: i32): usize {
  return <usize> word(frame, plane * PLANE_WORDS + PLANE_STRIDE);
}

/** @inline */
export function planeWidth(frame: usize, plane: i32): i32 {
  return word(frame, plane * PLANE_WORDS + PLANE_WIDTH);
}

/** @inline */
export function planeHeight(frame: usize, plane: i32): i32 {
  return word(frame, plane * PLANE_WORDS + PLANE_HEIGHT);
}

/** The address of a sample of type T. @inline */
export function sampleAt<T>(frame: usize, plane: i32, x: i32, y: i32): usize {
  return planeAddress(frame, plane) + <usize> y * planeStride(frame, plane) + (<usize> x << alignof<T>());
}

/** Copies between buffers that do not overlap. `memory.copy` on shared memory is a slow call into the runtime. @inline */
export function copyBytes(to: usize, from: usize, bytes: usize): void {
  if (bytes < 16) {
    for (let i: usize = 0; i < bytes; i++) store<u8>(to + i, load<u8>(from + i));
  } else {
    const last = bytes - 16;
    for (let i: usize = 0; i < last; i += 16) v128.store(to + i, v128.load(from + i));
    v128.store(to + last, v128.load(from + last));
  }
}

export function copyRows(to: usize, toStride: usize, from: usize, fromStride: usize, rowBytes: usize, rows: i32): void {
  for (; rows > 0; rows--, to += toStride, from += fromStride) copyBytes(to, from, rowBytes);
}

/** Writes `count` copies of a sample, and up to 15 bytes more. @inline */
function repeatSample<T>(to: usize, sample: usize, count: i32): void {
  if (count == 0) return; // The sample is at the far end of a row then, and not in the cache.
  const samples = v128.load_splat<T>(sample);
  for (const end = to + (<usize> count << alignof<T>()); to < end; to += 16) v128.store(to, samples);
}

/**
 * Copies a `width` by `height` window at (x, y) of a plane, repeating the plane's edge samples where the window
 * hangs over them. Frames have no borders, so motion compensation calls this for the few blocks that need one.
 * Each row of `to` needs 16 spare bytes.
 */
export function copyClamped<T>(
  to: usize,
  toStride: usize,
  plane: usize,
  stride: usize,
  planeWidth: i32,
  planeHeight: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): void {
  const left = clip3(0, width, -x);
  const right = clip3(0, width, x + width - planeWidth);
  const inside = width - left - right;
  const insideBytes = <usize> inside << alignof<T>();
  for (let row = 0; row < height; row++, to += toStride) {
    const line = plane + <usize> clip3(0, planeHeight - 1, y + row) * stride;
    repeatSample<T>(to, line, left);
    const middle = to + (<usize> left << alignof<T>());
    const from = line + (<usize> (x + left) << alignof<T>());
    for (let i: usize = 0; i < insideBytes; i += 16) v128.store(middle + i, v128.load(from + i));
    repeatSample<T>(middle + insideBytes, line + (<usize> (planeWidth - 1) << alignof<T>()), right);
  }
}
