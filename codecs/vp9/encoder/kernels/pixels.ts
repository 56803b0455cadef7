/** The decoder's prediction and inverse transform, applied to the current block of the frame. */

import { planeHeight, planeStride, planeWidth } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { bitField } from "../../../common/kernels/words.ts";
import { addTransform } from "../../kernels/dit/transform.ts";
import { predictRectangle } from "../../kernels/predict/inter.ts";
import { predictIntra } from "../../kernels/predict/intra.ts";
import {
  HAS_ABOVE,
  HAS_ABOVE_RIGHT,
  HAS_LEFT,
  KIND_COUNT,
  KIND_SIZE,
  KIND_TYPE,
  LAST_FRAME,
  MODES_INTERPOLATION,
} from "../../layout/control.ts";
import { column, height, modesOf, referenceOf, row, samplesIn, vectorOf, width } from "./block.ts";
import { acStep, dcStep, frame, picture } from "./job.ts";
import { levelCount, LEVELS } from "./quantise.ts";

/** Predicts the transform block that is (x, y) units into the block. */
export function predictIntraUnit(plane: i32, x: i32, y: i32, size: i32, mode: i32): void {
  const shift = <i32> (plane > 0), stride = planeStride(frame, plane);
  const left = (8 * column >> shift) + 4 * x, top = (8 * row >> shift) + 4 * y;
  const neighbours = select(HAS_LEFT, 0, left) | select(HAS_ABOVE, 0, top) |
    select(HAS_ABOVE_RIGHT, 0, 4 * x + (4 << size) < width >> shift);
  const samples = samplesIn(frame, plane) + (<usize> y * stride + <usize> x) * 4;
  predictIntra<u8>(
    samples,
    stride,
    size,
    mode,
    neighbours,
    planeWidth(frame, plane) - left,
    planeHeight(frame, plane) - top,
  );
}

/** @param averages Whether to take the mean with the prediction that is there, as the second of a compound block. */
export function predictFrom(reference: i32, plane: i32, vector: i32, filter: i32, averages: bool): void {
  const shift = <i32> (plane > 0);
  const to = samplesIn(frame, plane),
    stride = planeStride(frame, plane),
    from = referenceFrame(picture, reference - LAST_FRAME);
  const x = 8 * column >> shift, y = 8 * row >> shift;
  predictRectangle<u8>(to, stride, from, plane, x, y, width >> shift, height >> shift, vector, filter, averages);
}

export function predictInterPlane(choice: usize, plane: i32): void {
  const filter = bitField(modesOf(choice), MODES_INTERPOLATION, 2);
  predictFrom(referenceOf(choice, 0), plane, vectorOf(choice, 0), filter, false);
  if (referenceOf(choice, 1)) predictFrom(referenceOf(choice, 1), plane, vectorOf(choice, 1), filter, true);
}

/** Adds the residual of the levels that were chosen last. */
export function addLevels(samples: usize, stride: usize, size: i32, type: i32): void {
  const kind = size << KIND_SIZE | type << KIND_TYPE | levelCount << KIND_COUNT;
  addTransform<u8>(samples, stride, kind, LEVELS, dcStep | acStep << 16);
}
