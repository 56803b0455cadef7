/** Accessors for the entries of the `transforms` section. */

import { section } from "../../common/kernels/picture.ts";
import { bitField, signedField } from "../../common/kernels/words.ts";
import { SECTION_TRANSFORMS } from "../layout/sections.ts";
import * as t from "../layout/transforms.ts";
import { Picture } from "./current.ts";

export const TRANSFORM_BYTES: usize = t.TRANSFORM_WORDS * 4;

/** @inline */
export function transformAt(index: i32): usize {
  return section(Picture.descriptor, SECTION_TRANSFORMS) + <usize> index * TRANSFORM_BYTES;
}

/** The flags of a block that is neither predicted nor has a residual. @inline */
export function planeAndSize(plane: i32, log2Size: i32): i32 {
  return plane << t.FIELD_PLANE_SHIFT | (log2Size - 2) << t.FIELD_SIZE_SHIFT;
}

/** @inline */
export function planeOf(flags: i32): i32 {
  return bitField(flags, t.FIELD_PLANE_SHIFT, t.FIELD_PLANE_BITS);
}

/** @inline */
export function log2SizeOf(flags: i32): i32 {
  return bitField(flags, t.FIELD_SIZE_SHIFT, t.FIELD_SIZE_BITS) + 2;
}

/** @inline */
export function kindOf(flags: i32): i32 {
  return bitField(flags, t.FIELD_KIND_SHIFT, t.FIELD_KIND_BITS);
}

/** @inline */
export function modeOf(flags: i32): i32 {
  return bitField(flags, t.FIELD_MODE_SHIFT, t.FIELD_MODE_BITS);
}

/** @inline */
export function qpOf(flags: i32): i32 {
  return bitField(flags, t.FIELD_QP_SHIFT, t.FIELD_QP_BITS);
}

/** @inline */
export function crossScaleOf(flags: i32): i32 {
  return signedField(flags, t.FIELD_CROSS_SCALE_SHIFT, t.FIELD_CROSS_SCALE_BITS);
}

/** Samples that the block takes in the residual section. @inline */
export function residualArea(flags: i32): i32 {
  return <i32> (kindOf(flags) != t.KIND_NONE) << 2 * log2SizeOf(flags);
}

/** The luma block that a chroma block with cross-component prediction predicts from. @inline */
export function lumaBefore(transform: usize): usize {
  const previous = transform - TRANSFORM_BYTES;
  return planeOf(load<i32>(previous, t.TRANSFORM_FLAGS * 4)) == 0 ? previous : previous - TRANSFORM_BYTES;
}
