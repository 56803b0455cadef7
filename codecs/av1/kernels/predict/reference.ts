/** The plane of a reference frame that is being read. */

import {
  FRAME_CROP_HEIGHT,
  FRAME_CROP_WIDTH,
  PICTURE_CROP_HEIGHT,
  PICTURE_CROP_WIDTH,
} from "../../../common/kernels/descriptors.ts";
import { copyClamped, planeAddress, planeHeight, planeStride, planeWidth } from "../../../common/kernels/frame.ts";
import { clip3, word } from "../../../common/kernels/words.ts";
import { shiftXOf, shiftYOf, shownHeight, shownWidth } from "../geometry.ts";
import { scratch, SCRATCH_WINDOW } from "../scratch.ts";

/** Room for the 263 samples of a row that a scaled block can read, and for what `copyClamped` spills. */
export const WINDOW_STRIDE = 576;
/** The filters read this many samples before and after a position. */
export const TAPS_BEFORE = 3;
export const TAPS_AFTER = 4;
export const UNSCALED = 1 << 14;

// One plane of the reference.
let planeStart: usize = 0;
export let referenceStride: usize = 0;
let columns = 0;
let rows = 0;
export let planeShiftX = 0;
export let planeShiftY = 0;
/** xScale and yScale, or 0 if the reference is not scaled. */
export let scaleX = 0;
export let scaleY = 0;

/** @inline */
export function isScaled(picture: usize, reference: usize): bool {
  return load<u64>(reference, 4 * FRAME_CROP_WIDTH) != load<u64>(picture, 4 * PICTURE_CROP_WIDTH);
}

/** Within the standard's limits, whatever the sizes. */
function scaleOf(theirs: i32, own: i32): i32 {
  return clip3(UNSCALED / 16, 2 * UNSCALED, (theirs * UNSCALED + (own >> 1)) / own);
}

/** @inline */
export function usePlaneOf(reference: usize, plane: i32): void {
  planeStart = planeAddress(reference, plane);
  referenceStride = planeStride(reference, plane);
  columns = shownWidth(reference, plane);
  rows = shownHeight(reference, plane);
}

/** @param isOwn The reference is the picture itself, all of whose coded samples count. @inline */
export function useReference(picture: usize, reference: usize, plane: i32, isOwn: bool): void {
  usePlaneOf(reference, plane);
  planeShiftX = shiftXOf(plane);
  planeShiftY = shiftYOf(plane);
  scaleX = 0;
  if (isOwn) {
    columns = planeWidth(reference, plane);
    rows = planeHeight(reference, plane);
  } else if (isScaled(picture, reference)) {
    scaleX = scaleOf(word(reference, FRAME_CROP_WIDTH), word(picture, PICTURE_CROP_WIDTH));
    scaleY = scaleOf(word(reference, FRAME_CROP_HEIGHT), word(picture, PICTURE_CROP_HEIGHT));
  }
}

/** Whether a rectangle is inside the reference. @inline */
export function isInReference(x: i32, y: i32, width: i32, height: i32): bool {
  return (x | y | (columns - x - width) | (rows - y - height)) >= 0;
}

/** @inline */
export function referenceAt<T>(x: i32, y: i32): usize {
  return planeStart + y * referenceStride + x * sizeof<T>();
}

/** Copies a rectangle to scratch memory, with the reference's edges repeated, and returns its address. */
export function copyWindow<T>(x: i32, y: i32, width: i32, height: i32): usize {
  const to = scratch + SCRATCH_WINDOW;
  copyClamped<T>(to, WINDOW_STRIDE, planeStart, referenceStride, columns, rows, x, y, width, height);
  return to;
}
