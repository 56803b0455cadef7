/** Prediction of a partition from one reference picture (8.4.2.2). Samples are of type T. */

import { STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME } from "../../../kernels/descriptors.ts";
import { copyClamped, planeAddress, planeHeight, planeStride } from "../../../kernels/frame.ts";
import { referenceFrame } from "../../../kernels/picture.ts";
import { bitField } from "../../../kernels/words.ts";
import { REFERENCE_CHROMA_OFFSET_SHIFT, REFERENCE_INDEX_MASK, REFERENCE_STRUCTURE_SHIFT } from "../../layout/slices.ts";
import { Picture, planeDepth } from "../picture.ts";
import { PADDED_REFERENCE, scratch } from "../scratch.ts";
import { interpolateChroma, interpolateLuma } from "./interpolation.ts";
import { Deep } from "./luma_deep.ts";

const PADDED_STRIDE: usize = 64;
const PADDED_CR: usize = 32 * PADDED_STRIDE;

/** The partition that is being predicted, in luma samples of its frame or field. */
export class Partition {
  static x: i32 = 0;
  static y: i32 = 0;
  static width: i32 = 0;
  static height: i32 = 0;
}

/** Whether a span of samples, with `before` and `after` more, stays within 0 to `limit`. @inline */
function isInside(start: i32, length: i32, before: i32, after: i32, limit: i32): i32 {
  return <i32> (start >= before) & <i32> (start + length + after <= limit);
}

/** Predicts a plane that is interpolated like luma. @param picture REFERENCE_PICTURE. */
export function compensateFullPlane<T>(to: usize, toStride: usize, plane: i32, picture: i32, vector: i32): void {
  const frame = referenceFrame(Picture.descriptor, picture & REFERENCE_INDEX_MASK);
  const structure = bitField(picture, REFERENCE_STRUCTURE_SHIFT, 2), isField = <i32> (structure != STRUCTURE_FRAME);
  let stride = planeStride(frame, plane);
  const samples = planeAddress(frame, plane) + select<usize>(stride, 0, structure == STRUCTURE_BOTTOM_FIELD);
  stride <<= isField;
  const planeWidth = Picture.columns << 4, planeRows = planeHeight(frame, 0) >> isField;
  const width = Partition.width, height = Partition.height;
  const x = Partition.x + (vector << 16 >> 18), y = Partition.y + (vector >> 18);
  const fractionX = vector & 3, fractionY = vector >> 16 & 3;
  const tapsX = <i32> (fractionX != 0), tapsY = <i32> (fractionY != 0);
  let from = samples + y * stride + x * sizeof<T>();
  if (!(isInside(x, width, 2 * tapsX, 3 * tapsX, planeWidth) & isInside(y, height, 2 * tapsY, 3 * tapsY, planeRows))) {
    const padded = scratch(PADDED_REFERENCE);
    copyClamped<T>(padded, PADDED_STRIDE, samples, stride, planeWidth, planeRows, x - 2, y - 2, width + 5, height + 5);
    from = padded + 2 * PADDED_STRIDE + 2 * sizeof<T>();
    stride = PADDED_STRIDE;
  }
  if (sizeof<T>() == 2) Deep.depth = planeDepth(plane);
  interpolateLuma<T>(to, toStride, from, stride, width, height, fractionX, fractionY);
}

/** Predicts subsampled Cb, and Cr `toCr` bytes after it. */
export function compensateChroma<T>(to: usize, toCr: usize, toStride: usize, picture: i32, vector: i32): void {
  const frame = referenceFrame(Picture.descriptor, picture & REFERENCE_INDEX_MASK);
  const structure = bitField(picture, REFERENCE_STRUCTURE_SHIFT, 2), isField = <i32> (structure != STRUCTURE_FRAME);
  let stride = planeStride(frame, 1), fromCr = planeAddress(frame, 2) - planeAddress(frame, 1);
  const samples = planeAddress(frame, 1) + select<usize>(stride, 0, structure == STRUCTURE_BOTTOM_FIELD);
  stride <<= isField;
  const planeWidth = Picture.columns << 3, planeRows = planeHeight(frame, 1) >> isField;
  const shiftY = <i32> (Picture.chromaRows == 8);
  const width = Partition.width >> 1, height = Partition.height >> shiftY;
  const eighthsY = ((vector >> 16) << (1 - shiftY)) + (picture >> REFERENCE_CHROMA_OFFSET_SHIFT);
  const x = (Partition.x >> 1) + (vector << 16 >> 19), y = (Partition.y >> shiftY) + (eighthsY >> 3);
  const fractionX = vector & 7, fractionY = eighthsY & 7;
  // The row below is read even where its weight is 0.
  const taps = <i32> ((fractionX | fractionY) != 0);
  let from = samples + y * stride + x * sizeof<T>();
  if (!(isInside(x, width, 0, taps, planeWidth) & isInside(y, height, 0, taps, planeRows))) {
    from = scratch(PADDED_REFERENCE);
    copyClamped<T>(from, PADDED_STRIDE, samples, stride, planeWidth, planeRows, x, y, width + 1, height + 1);
    copyClamped<T>(
      from + PADDED_CR,
      PADDED_STRIDE,
      samples + fromCr,
      stride,
      planeWidth,
      planeRows,
      x,
      y,
      width + 1,
      height + 1,
    );
    fromCr = PADDED_CR;
    stride = PADDED_STRIDE;
  }
  interpolateChroma<T>(to, toCr, toStride, from, fromCr, stride, height, fractionX, fractionY);
}
