/** Prediction of a partition's luma, or 4:4:4 chroma, from one reference picture (8.4.2.2.1). Samples are of type T. */

import { copyClamped } from "../../../common/kernels/frame.ts";
import { Frame, Picture, planeDepth } from "../picture.ts";
import { PADDED_REFERENCE, scratch } from "../scratch.ts";
import { interpolateLuma } from "./interpolation.ts";
import { Deep } from "./luma_deep.ts";
import { fieldShift, firstSample, isInside, PADDED_STRIDE, Partition } from "./references.ts";

/** Copies the partition at (x, y) with the samples around it, and returns the address of its first. */
function padFullPlane<T>(samples: usize, stride: usize, rows: i32, x: i32, y: i32): usize {
  const padded = scratch(PADDED_REFERENCE), width = Partition.width + 5, height = Partition.height + 5;
  copyClamped<T>(padded, PADDED_STRIDE, samples, stride, Picture.columns << 4, rows, x - 2, y - 2, width, height);
  return padded + 2 * PADDED_STRIDE + 2 * sizeof<T>();
}

/** Predicts a plane that is interpolated like luma. @param picture REFERENCE_PICTURE. */
export function compensateFullPlane<T>(to: usize, toStride: usize, plane: i32, picture: i32, vector: i32): void {
  const samples = firstSample(picture, plane, Frame.lumaStride), rows = Frame.height >> fieldShift(picture);
  const width = Partition.width, height = Partition.height;
  const x = Partition.x + (vector << 16 >> 18), y = Partition.y + (vector >> 18);
  const right = (Picture.columns << 4) - width - x, bottom = rows - height - y;
  const fractionX = vector & 3, fractionY = vector >> 16 & 3;
  let stride = Frame.lumaStride << fieldShift(picture);
  let from = samples + y * stride + x * sizeof<T>();
  if (!isInside(x - 2, y - 2, right - 3, bottom - 3)) {
    const tapsX = <i32> (fractionX != 0), tapsY = <i32> (fractionY != 0);
    if (!isInside(x - 2 * tapsX, y - 2 * tapsY, right - 3 * tapsX, bottom - 3 * tapsY)) {
      from = padFullPlane<T>(samples, stride, rows, x, y);
      stride = PADDED_STRIDE;
    }
  }
  if (sizeof<T>() == 2) Deep.depth = planeDepth(plane);
  interpolateLuma<T>(to, toStride, from, stride, width, height, fractionX, fractionY);
}
