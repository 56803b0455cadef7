/**
 * The last row of each band as it is before deblocking, in the picture's line buffer. The next band predicts from
 * there, so a band can be deblocked at once, while it is in the cache.
 */

import { PICTURE_LINE_BUFFER } from "../../../common/kernels/descriptors.ts";
import { copyBytes, planeHeight, planeWidth, sampleAt } from "../../../common/kernels/frame.ts";
import { word } from "../../../common/kernels/words.ts";
import { areaColumns, planes, shiftXOf, shiftYOf, superblockLog2 } from "../geometry.ts";

/** Four bands take turns, which is more than a wavefront needs. @inline */
function keptAt<T>(picture: usize, band: i32, plane: i32, x: i32): usize {
  return <usize> word(picture, PICTURE_LINE_BUFFER) + (64 * areaColumns * (4 * (band & 3) + plane) + x) * sizeof<T>();
}

/** Keeps the part of a band's last row that lies in some columns of superblocks. */
export function keepLastRow<T>(picture: usize, frame: usize, band: i32, first: i32, end: i32): void {
  const side = 4 << superblockLog2;
  if (side * (band + 1) >= planeHeight(frame, 0)) return;
  for (let plane = 0; plane < planes; plane++) {
    const left = side * first >> shiftXOf(plane), right = min(planeWidth(frame, plane), side * end >> shiftXOf(plane));
    const from = sampleAt<T>(frame, plane, left, (side * (band + 1) >> shiftYOf(plane)) - 1);
    copyBytes(keptAt<T>(picture, band, plane, left), from, (right - left) * sizeof<T>());
  }
}

/** The address of the unfiltered sample above the one at (x, y) of a plane, which is `at`. @inline */
export function sampleAbove<T>(picture: usize, at: usize, stride: usize, plane: i32, x: i32, y: i32): usize {
  const sideLog2 = 2 + superblockLog2 - shiftYOf(plane);
  return select(at - stride, keptAt<T>(picture, (y >> sideLog2) - 1, plane, x), y & ((1 << sideLog2) - 1));
}
