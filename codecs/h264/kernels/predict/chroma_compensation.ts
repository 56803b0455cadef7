/** Prediction of a partition's subsampled chroma (8.4.2.2.2). Samples are of type T. */

import { copyClamped } from "../../../common/kernels/frame.ts";
import { REFERENCE_CHROMA_OFFSET_SHIFT } from "../../layout/slices.ts";
import { Frame, Picture } from "../picture.ts";
import { PADDED_REFERENCE, scratch } from "../scratch.ts";
import { interpolateChroma } from "./interpolation.ts";
import { fieldShift, firstSample, isInside, PADDED_STRIDE, Partition } from "./references.ts";

const PADDED_CR: usize = 17 * PADDED_STRIDE;

/** Predicts subsampled Cb, and Cr `toCr` bytes after it. */
export function compensateChroma<T>(to: usize, toCr: usize, toStride: usize, picture: i32, vector: i32): void {
  const samples = firstSample(picture, 1, Frame.chromaStride), shiftY = <i32> (Picture.chromaRows == 8);
  const columns = Picture.columns << 3, rows = Frame.height >> (fieldShift(picture) + shiftY);
  const width = Partition.width >> 1, height = Partition.height >> shiftY;
  const eighthsY = ((vector >> 16) << (1 - shiftY)) + (picture >> REFERENCE_CHROMA_OFFSET_SHIFT);
  const x = (Partition.x >> 1) + (vector << 16 >> 19), y = (Partition.y >> shiftY) + (eighthsY >> 3);
  let stride = Frame.chromaStride << fieldShift(picture), fromCr = Frame.toCr;
  let from = samples + y * stride + x * sizeof<T>();
  // The row below is read even where its weight is 0.
  if (!isInside(x, y, columns - width - x - <i32> ((vector & 7) != 0), rows - height - y - 1)) {
    from = scratch(PADDED_REFERENCE);
    copyClamped<T>(from, PADDED_STRIDE, samples, stride, columns, rows, x, y, width + 1, height + 1);
    copyClamped<T>(
      from + PADDED_CR,
      PADDED_STRIDE,
      samples + fromCr,
      stride,
      columns,
      rows,
      x,
      y,
      width + 1,
      height + 1,
    );
    fromCr = PADDED_CR;
    stride = PADDED_STRIDE;
  }
  interpolateChroma<T>(to, toCr, toStride, from, fromCr, stride, height, vector & 7, eighthsY & 7);
}
