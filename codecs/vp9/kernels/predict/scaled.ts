/** Prediction from a reference frame of another size (VP9 specification, section 8.5.2.3). */

import {
  FRAME_CROP_HEIGHT,
  FRAME_CROP_WIDTH,
  PICTURE_CROP_HEIGHT,
  PICTURE_CROP_WIDTH,
} from "../../../common/kernels/descriptors.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { bitField, clip3, word } from "../../../common/kernels/words.ts";
import { BLOCK_MODES, BLOCK_PLACE, MODES_INTERPOLATION } from "../../layout/control.ts";
import { cellColumns, cellRows, heightLog2Of, shiftXOf, shiftYOf, widthLog2Of, xOf, yOf } from "../geometry.ts";
import { cellSpan } from "../parse/cells.ts";
import { interpolateScaled } from "./interpolate_words.ts";
import { copyWindow, shownSize, TAPS_AFTER, TAPS_BEFORE, WINDOW_SAMPLES } from "./window.ts";

const SCALE_SHIFT = 14;
/** The header allows no more, but a frame from a record stream could claim it. */
const MAX_SCALE = 2 << SCALE_SHIFT;

/** @inline */
function scaled(value: i32, scale: i32): i32 {
  return <i32> (<i64> value * scale >> SCALE_SHIFT);
}

/**
 * Where a rectangle starts in a scaled reference along one axis, in sixteenths of a sample. The fraction comes from
 * the luma position even in chroma, as the standard has it.
 *
 * @param offset Of the rectangle in its block.
 */
function scaledStart(cell: i32, sizeLog2: i32, cells: i32, offset: i32, component: i32, shift: i32, scale: i32): i32 {
  const span = cellSpan(sizeLog2), margin = ((8 * span >> shift) + TAPS_AFTER) << 4;
  const vector = clip3(
    (-128 * cell >> shift) - margin,
    (128 * (cells - span - cell) >> shift) + margin - 16,
    2 * component >> shift,
  );
  const whole = scaled((8 * cell >> shift) + offset, scale), fraction = scaled(16 * (8 * cell + offset), scale) & 15;
  return 16 * whole + fraction + scaled(vector, scale);
}

/** @inline */
function scaleOf(referenceSize: i32, size: i32): i32 {
  return min(MAX_SCALE, (referenceSize << SCALE_SHIFT) / size);
}

/** @inline */
export function isScaled(picture: usize, reference: usize): bool {
  return word(reference, FRAME_CROP_WIDTH) != word(picture, PICTURE_CROP_WIDTH) ||
    word(reference, FRAME_CROP_HEIGHT) != word(picture, PICTURE_CROP_HEIGHT);
}

/** @param offset Of the rectangle in its block, packed by `pair`. */
export function predictScaled<T>(
  to: usize,
  stride: usize,
  picture: usize,
  reference: usize,
  block: usize,
  plane: i32,
  offset: i32,
  width: i32,
  height: i32,
  vector: i32,
  averages: bool,
): void {
  const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE);
  const filter = bitField(modes, MODES_INTERPOLATION, 2);
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  const scaleX = scaleOf(word(reference, FRAME_CROP_WIDTH), word(picture, PICTURE_CROP_WIDTH));
  const scaleY = scaleOf(word(reference, FRAME_CROP_HEIGHT), word(picture, PICTURE_CROP_HEIGHT));
  const startX = scaledStart(xOf(place), widthLog2Of(modes), cellColumns, xOf(offset), xOf(vector), shiftX, scaleX);
  const startY = scaledStart(yOf(place), heightLog2Of(modes), cellRows, yOf(offset), yOf(vector), shiftY, scaleY);
  const stepX = scaled(16, scaleX), stepY = scaled(16, scaleY), x = startX >> 4, y = startY >> 4;
  const columns = (((startX & 15) + (width - 1) * stepX) >> 4) + 1;
  const rows = (((startY & 15) + (height - 1) * stepY) >> 4) + 1;
  const spareX = shownSize(reference, FRAME_CROP_WIDTH, shiftX) - x - columns - TAPS_AFTER;
  const spareY = shownSize(reference, FRAME_CROP_HEIGHT, shiftY) - y - rows - TAPS_AFTER;
  let from = sampleAt<T>(reference, plane, x, y), fromStride = planeStride(reference, plane);
  if (((x - TAPS_BEFORE) | (y - TAPS_BEFORE) | spareX | spareY) < 0) {
    from = copyWindow<T>(reference, plane, x, y, columns, rows);
    fromStride = WINDOW_SAMPLES * sizeof<T>();
  }
  const phaseX = filter << 4 | (startX & 15), phaseY = filter << 4 | (startY & 15);
  interpolateScaled<T>(to, stride, from, fromStride, width, height, phaseX, phaseY, stepX, stepY, averages);
}
