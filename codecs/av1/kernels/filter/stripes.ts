/**
 * Stripes, in which CDEF and loop restoration work in place. Both read the deblocked rows around a stripe, which are
 * saved first. Border n lies at the top of stripe n, from 1.
 */

import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import { copyRows, planeAddress, planeStride, planeWidth } from "../../../common/kernels/frame.ts";
import { section } from "../../../common/kernels/picture.ts";
import { clip3, word } from "../../../common/kernels/words.ts";
import { BORDER_ROWS, STRIPE_OFFSET } from "../../layout/control.ts";
import { bitDepth, planes, shiftYOf, superblockLog2, unitRows, useGeometry } from "../geometry.ts";

/** @inline */
export function borderCount(): i32 {
  return unitRows >> 4;
}

/** The stripes of a band end above its bottom, except that the last band has all that are left. */
export function firstStripe(picture: usize, band: i32): i32 {
  return band < word(picture, PICTURE_BANDS) ? band << (superblockLog2 - 4) : borderCount() + 1;
}

/** The first row of a stripe in a plane, or the plane's height. */
export function stripeTop(stripe: i32, plane: i32): i32 {
  return clip3(0, 4 * unitRows, 64 * stripe - STRIPE_OFFSET) >> shiftYOf(plane);
}

/** @inline */
export function rowBytesOf(frame: usize, plane: i32): usize {
  return planeWidth(frame, plane) << <i32> (bitDepth > 8);
}

/** Where the rows of a border start in a section that was saved from `frame`. */
export function borderOffset(frame: usize, plane: i32, border: i32): usize {
  let offset = (border - 1) * rowBytesOf(frame, plane);
  for (let before = 0; before < plane; before++) offset += borderCount() * rowBytesOf(frame, before);
  return BORDER_ROWS * offset;
}

/** The first of a border's rows in the frame itself. */
export function borderInFrame(frame: usize, plane: i32, border: i32): usize {
  return planeAddress(frame, plane) + (stripeTop(border, plane) - BORDER_ROWS / 2) * planeStride(frame, plane);
}

/** Saves the border below each stripe of a band, in the section with the given index. */
export function saveBorders(picture: usize, frame: usize, band: i32, index: i32): void {
  useGeometry(picture);
  for (
    let border = firstStripe(picture, band) + 1;
    border <= min(borderCount(), firstStripe(picture, band + 1));
    border++
  ) {
    for (let plane = 0; plane < planes; plane++) {
      const to = section(picture, index) + borderOffset(frame, plane, border), bytes = rowBytesOf(frame, plane);
      copyRows(to, bytes, borderInFrame(frame, plane, border), planeStride(frame, plane), bytes, BORDER_ROWS);
    }
  }
}
