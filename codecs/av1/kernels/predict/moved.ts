/** Prediction of a rectangle by a motion vector (sections 7.11.3.3 and 7.11.3.4). */

import { xOf, yOf } from "../geometry.ts";
import { round2, roundSigned } from "../lanes.ts";
import { TO_SAMPLES } from "./compound.ts";
import { interpolate } from "./interpolate.ts";
import {
  copyWindow,
  isInReference,
  planeShiftX,
  planeShiftY,
  referenceAt,
  referenceStride,
  scaleX,
  scaleY,
  TAPS_AFTER,
  TAPS_BEFORE,
  UNSCALED,
  WINDOW_STRIDE,
} from "./reference.ts";
import { predictScaled } from "./resample.ts";

/** Indices of SUBPEL_FILTERS, the vertical one in the low byte. Short sides have filters of their own. @inline */
export function filtersFor(filters: i32, width: i32, height: i32): i32 {
  const vertical = select(0x3454, 0x3210, height <= 4) >> 4 * (filters & 3) & 15;
  return vertical | (select(0x3454, 0x3210, width <= 4) >> (filters & 12) & 15) << 8;
}

/** startX or startY, in 1024ths of a sample. */
function scaledStart(sixteenths: i32, factor: i32): i32 {
  return <i32> roundSigned(<i64> (sixteenths + 8) * factor - 8 * UNSCALED, 8) + 32;
}

/** @param target A TO_ value, but not TO_MEAN if the reference is scaled. */
export function predictMoved<T>(
  to: usize,
  stride: usize,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  vector: i32,
  filters: i32,
  target: i32,
): void {
  // In sixteenths of a sample.
  const across = 16 * x + (2 * xOf(vector) >> planeShiftX), down = 16 * y + (2 * yOf(vector) >> planeShiftY);
  if (scaleX) {
    const startX = scaledStart(across, scaleX), startY = scaledStart(down, scaleY);
    predictScaled<T>(
      to,
      stride,
      width,
      height,
      startX,
      startY,
      round2(scaleX, 4),
      round2(scaleY, 4),
      filters,
      target == TO_SAMPLES,
    );
    return;
  }
  const phaseX = across & 15, phaseY = down & 15, taps = TAPS_BEFORE + TAPS_AFTER;
  const before = select(TAPS_BEFORE, 0, phaseX), over = select(TAPS_BEFORE, 0, phaseY);
  const left = (across >> 4) - before, top = (down >> 4) - over;
  const wide = width + select(taps, 0, phaseX), high = height + select(taps, 0, phaseY);
  let from = referenceAt<T>(left, top), fromStride = referenceStride;
  if (!isInReference(left, top, wide, high)) {
    from = copyWindow<T>(left, top, wide, high);
    fromStride = WINDOW_STRIDE;
  }
  from += over * fromStride + before * sizeof<T>();
  interpolate<T>(
    to,
    stride,
    from,
    fromStride,
    width,
    height,
    filters >> 8 << 4 | phaseX,
    (filters & 7) << 4 | phaseY,
    target,
  );
}
