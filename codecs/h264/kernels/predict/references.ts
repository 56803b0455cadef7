/** The partition that is being predicted, and where the samples of its reference pictures lie. */

import { STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME } from "../../../common/kernels/descriptors.ts";
import { planeAddress } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { bitField } from "../../../common/kernels/words.ts";
import { REFERENCE_INDEX_MASK, REFERENCE_STRUCTURE_SHIFT } from "../../layout/slices.ts";
import { Picture } from "../picture.ts";

/** Of the copy of a block that hangs over the edge. */
export const PADDED_STRIDE: usize = 64;

/** The partition that is being predicted, in luma samples of its frame or field. */
export class Partition {
  static x: i32 = 0;
  static y: i32 = 0;
  static width: i32 = 0;
  static height: i32 = 0;
}

/** 1 if a REFERENCE_PICTURE is a field, else 0. @inline */
export function fieldShift(picture: i32): i32 {
  return <i32> (bitField(picture, REFERENCE_STRUCTURE_SHIFT, 2) != STRUCTURE_FRAME);
}

/** The first sample of a plane of a REFERENCE_PICTURE. @inline */
export function firstSample(picture: i32, plane: i32, frameStride: usize): usize {
  const frame = referenceFrame(Picture.descriptor, picture & REFERENCE_INDEX_MASK);
  const isBottom = bitField(picture, REFERENCE_STRUCTURE_SHIFT, 2) == STRUCTURE_BOTTOM_FIELD;
  return planeAddress(frame, plane) + select<usize>(frameStride, 0, isBottom);
}

/** Whether a block with these margins at its four sides, any of which may be negative, lies in its plane. @inline */
export function isInside(left: i32, top: i32, right: i32, bottom: i32): bool {
  return (left | top | right | bottom) >= 0;
}
