/** Finds the reference samples of inter blocks (VP9 specification, sections 8.5.2.1 to 8.5.2.3). */

import { FRAME_CROP_HEIGHT, FRAME_CROP_WIDTH } from "../../../common/kernels/descriptors.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import { BLOCK_MODES, BLOCK_PLACE, LAST_FRAME, MODES_INTERPOLATION, MODES_REFERENCE } from "../../layout/control.ts";
import { cellRows, heightLog2Of, isSplit, pair, shiftXOf, shiftYOf, widthLog2Of, xOf, yOf } from "../geometry.ts";
import { quarterOf } from "../parse/cells.ts";
import { interpolate } from "./interpolate.ts";
import { isScaled, predictScaled } from "./scaled.ts";
import { copyWindow, shownSize, TAPS_AFTER, WINDOW_SAMPLES } from "./window.ts";

/**
 * Predicts the rectangle at (x, y) of a plane from a reference frame of the same size. The standard's clamp of the
 * vector is left out: it only moves blocks that lie wholly in the repeated edge.
 * @inline
 */
export function predictRectangle<T>(
  to: usize,
  stride: usize,
  reference: usize,
  plane: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  vector: i32,
  filter: i32,
  averages: bool,
): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  const dx = 2 * xOf(vector) >> shiftX, dy = 2 * yOf(vector) >> shiftY;
  x += dx >> 4;
  y += dy >> 4;
  // One more than the filter reads after a position, because narrow blocks are read in pairs of rows.
  const reachX = select(TAPS_AFTER + 1, 0, dx & 15), reachY = select(TAPS_AFTER + 1, 0, dy & 15);
  const spareX = shownSize(reference, FRAME_CROP_WIDTH, shiftX) - x - width - reachX;
  const spareY = shownSize(reference, FRAME_CROP_HEIGHT, shiftY) - y - height - reachY;
  let from = sampleAt<T>(reference, plane, x, y), fromStride = planeStride(reference, plane);
  if (((x - reachX) | (y - reachY) | spareX | spareY) < 0) {
    from = copyWindow<T>(reference, plane, x, y, width, height);
    fromStride = WINDOW_SAMPLES * sizeof<T>();
  }
  const phaseX = filter << 4 | (dx & 15), phaseY = filter << 4 | (dy & 15);
  interpolate<T>(to, stride, from, fromStride, width, height, phaseX, phaseY, averages);
}

/** A quarter of a sum, rounded away from zero. @inline */
function roundedQuarter(sum: i32): i32 {
  return (sum + 2 + (sum >> 31)) >> 2;
}

/** The vector of the `index`th 4x4 block of a plane, in a block under 8x8: the mean of the quarters it covers. */
function splitVector(block: usize, list: i32, index: i32, shiftX: i32, shiftY: i32): i32 {
  let x = 0, y = 0;
  for (let corner = 0; corner < 4; corner++) {
    const vector = load<i32>(quarterOf(block, index + (corner & (shiftX | shiftY << 1))) + 4 * list);
    x += xOf(vector);
    y += yOf(vector);
  }
  return pair(roundedQuarter(x), roundedQuarter(y));
}

/** For blocks under 8x8, whose planes are predicted 4x4 samples at a time, and for scaled references. */
function predictInParts<T>(picture: usize, frame: usize, block: usize, reference: usize, list: i32): void {
  const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE), split = isSplit(modes);
  const filter = bitField(modes, MODES_INTERPOLATION, 2), scales = isScaled(picture, reference), averages = list == 1;
  for (let plane = 0; plane < 3; plane++) {
    const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), stride = planeStride(frame, plane);
    const width = split ? 4 : 4 << widthLog2Of(modes) >> shiftX, height = split ? 4 : rowsInside(block) >> shiftY;
    const parts = split ? 4 >> (shiftX + shiftY) : 1;
    for (let part = 0; part < parts; part++) {
      const vector = split ? splitVector(block, list, part, shiftX, shiftY) : load<i32>(quarterOf(block, 0) + 4 * list);
      const offsetX = 4 * (part & (1 - shiftX)), offsetY = 4 * (part >> (1 - shiftX)), offset = pair(offsetX, offsetY);
      const x = (8 * xOf(place) >> shiftX) + offsetX, y = (8 * yOf(place) >> shiftY) + offsetY;
      const to = sampleAt<T>(frame, plane, x, y);
      if (scales) {
        predictScaled<T>(to, stride, picture, reference, block, plane, offset, width, height, vector, averages);
      } else predictRectangle<T>(to, stride, reference, plane, x, y, width, height, vector, filter, averages);
    }
  }
}

/** Luma rows of a block that are in the picture. @inline */
function rowsInside(block: usize): i32 {
  return min(4 << heightLog2Of(word(block, BLOCK_MODES)), 8 * (cellRows - yOf(word(block, BLOCK_PLACE))));
}

/** Predicts all planes of an inter block from its record. */
export function predictInter<T>(picture: usize, frame: usize, block: usize): void {
  const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE);
  const filter = bitField(modes, MODES_INTERPOLATION, 2);
  for (let list = 0; list < 2; list++) {
    const index = bitField(modes, MODES_REFERENCE + 2 * list, 2);
    if (index == 0) break;
    const reference = referenceFrame(picture, index - LAST_FRAME);
    if (isSplit(modes) || isScaled(picture, reference)) {
      predictInParts<T>(picture, frame, block, reference, list);
      continue;
    }
    const vector = load<i32>(quarterOf(block, 0) + 4 * list), columns = 4 << widthLog2Of(modes);
    const rows = rowsInside(block);
    for (let plane = 0; plane < 3; plane++) {
      const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), x = 8 * xOf(place) >> shiftX;
      const y = 8 * yOf(place) >> shiftY;
      const to = sampleAt<T>(frame, plane, x, y), stride = planeStride(frame, plane);
      predictRectangle<T>(
        to,
        stride,
        reference,
        plane,
        x,
        y,
        columns >> shiftX,
        rows >> shiftY,
        vector,
        filter,
        list == 1,
      );
    }
  }
}
