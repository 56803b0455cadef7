/** The part of a reference frame that a block reads. */

import { FRAME_CROP_HEIGHT, FRAME_CROP_WIDTH } from "../../../common/kernels/descriptors.ts";
import { copyClamped, planeAddress, planeStride } from "../../../common/kernels/frame.ts";
import { word } from "../../../common/kernels/words.ts";
import { shiftXOf, shiftYOf } from "../geometry.ts";
import { scratch, SCRATCH_WINDOW } from "../scratch.ts";

/** Room for the 135 samples of a row that a block reads at that scale, and for what `copyClamped` spills. */
export const WINDOW_SAMPLES = 160;
/** The filter reads this many samples before and after a position. */
export const TAPS_BEFORE = 3;
export const TAPS_AFTER = 4;

/** The size of a plane's shown part, past which references repeat their edge. @inline */
export function shownSize(frame: usize, field: i32, shift: i32): i32 {
  return (word(frame, field) + shift) >> shift;
}

/** Copies the samples around (x, y) to scratch memory, and returns the address of that one. */
export function copyWindow<T>(reference: usize, plane: i32, x: i32, y: i32, columns: i32, rows: i32): usize {
  const window = scratch + SCRATCH_WINDOW;
  copyClamped<T>(
    window,
    WINDOW_SAMPLES * sizeof<T>(),
    planeAddress(reference, plane),
    planeStride(reference, plane),
    shownSize(reference, FRAME_CROP_WIDTH, shiftXOf(plane)),
    shownSize(reference, FRAME_CROP_HEIGHT, shiftYOf(plane)),
    x - TAPS_BEFORE,
    y - TAPS_BEFORE,
    columns + TAPS_BEFORE + TAPS_AFTER,
    rows + TAPS_BEFORE + TAPS_AFTER,
  );
  return window + TAPS_BEFORE * (WINDOW_SAMPLES + 1) * sizeof<T>();
}
