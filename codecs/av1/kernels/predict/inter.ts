/**
 * Inter prediction of a block (section 7.11.3.1). A prediction may spill up to 16 bytes over the right of its block:
 * what lies there comes later in decoding order.
 */

import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import {
  BLEND_WEIGHTED,
  BLOCK_BLEND,
  BLOCK_BLEND_DETAIL,
  BLOCK_FILTERS,
  BLOCK_FLAGS,
  BLOCK_HEIGHT,
  BLOCK_MOTION,
  BLOCK_NEIGHBOURS,
  BLOCK_REFERENCE,
  BLOCK_SECOND_REFERENCE,
  BLOCK_WIDTH,
  BLOCK_X,
  BLOCK_Y,
  FLAG_HAS_CHROMA,
  LAST_FRAME,
  MOTION_OVERLAPPED,
  MOTION_SHARES_CHROMA,
  MOTION_WARPS_FIRST,
  MOTION_WARPS_SECOND,
  NEIGHBOUR_BYTES,
  NEIGHBOUR_FILTERS,
  NEIGHBOUR_IS_LEFT,
  NEIGHBOUR_LENGTH,
  NEIGHBOUR_REFERENCE,
  NEIGHBOUR_START,
  NEIGHBOUR_VECTOR,
  WARP_BYTES,
} from "../../layout/control.ts";
import {
  chromaShiftX,
  chromaShiftY,
  extrasOf,
  fieldOf,
  isCompound,
  shiftXOf,
  shiftYOf,
  vectorOf,
} from "../geometry.ts";
import { scratch, SCRATCH_OVERLAY } from "../scratch.ts";
import { blendFromAbove, blendFromLeft, blendPredictions, OVERLAY_STRIDE } from "./blend.ts";
import { predictionAt, predictionStride, TO_BLEND, TO_MEAN, TO_SAMPLES } from "./compound.ts";
import { filtersFor, predictMoved } from "./moved.ts";
import { isScaled, useReference } from "./reference.ts";
import { predictWarped } from "./warp.ts";

/** Predicts from one of the block's references, as samples or for blending. @inline */
function predictList<T>(
  to: usize,
  stride: usize,
  picture: usize,
  frame: usize,
  record: usize,
  list: i32,
  plane: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  target: i32,
): void {
  const index = fieldOf(record, BLOCK_REFERENCE + list), motion = fieldOf(record, BLOCK_MOTION);
  const reference = index ? referenceFrame(picture, index - LAST_FRAME) : frame;
  if (motion & MOTION_WARPS_FIRST << list && min(width, height) >= 8) {
    const warp = extrasOf(picture, record) + WARP_BYTES * (list & motion);
    predictWarped<T>(to, stride, reference, plane, x, y, width, height, warp, target == TO_SAMPLES);
  } else {
    const filters = filtersFor(fieldOf(record, BLOCK_FILTERS), width, height);
    useReference(picture, reference, plane, index == 0);
    predictMoved<T>(to, stride, x, y, width, height, vectorOf(record, list), filters, target);
  }
}

/** Predicts a rectangle with a neighbour's motion. @inline */
function predictLike<T>(
  to: usize,
  stride: usize,
  picture: usize,
  neighbour: usize,
  plane: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  filters: i32,
): void {
  useReference(picture, referenceFrame(picture, fieldOf(neighbour, NEIGHBOUR_REFERENCE) - LAST_FRAME), plane, false);
  predictMoved<T>(to, stride, x, y, width, height, load<i32>(neighbour, NEIGHBOUR_VECTOR), filters, TO_SAMPLES);
}

/** Section 7.11.3.10. */
function overlapNeighbours<T>(picture: usize, frame: usize, record: usize, plane: i32, x: i32, y: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), overlay = scratch + SCRATCH_OVERLAY;
  const width = 4 << fieldOf(record, BLOCK_WIDTH) >> shiftX, height = 4 << fieldOf(record, BLOCK_HEIGHT) >> shiftY;
  let neighbour = extrasOf(picture, record);
  for (let count = fieldOf(record, BLOCK_NEIGHBOURS); count > 0; count--, neighbour += NEIGHBOUR_BYTES) {
    const start = 4 * fieldOf(neighbour, NEIGHBOUR_START), length = 4 * fieldOf(neighbour, NEIGHBOUR_LENGTH);
    const filters = fieldOf(neighbour, NEIGHBOUR_FILTERS), stride = planeStride(frame, plane);
    if (filters & NEIGHBOUR_IS_LEFT) {
      const top = y + (start >> shiftY), columns = min(width >> 1, 32 >> shiftX), rows = length >> shiftY;
      const sized = filtersFor(filters, columns, rows);
      predictLike<T>(overlay, OVERLAY_STRIDE, picture, neighbour, plane, x, top, min(columns, 24), rows, sized);
      blendFromLeft<T>(sampleAt<T>(frame, plane, x, top), stride, columns, rows);
    } else if (width * height >= 64) {
      // The last quarter of a mask leaves the block as it is.
      const left = x + (start >> shiftX), columns = length >> shiftX, rows = min(height >> 1, 32 >> shiftY);
      const sized = filtersFor(filters, columns, rows), used = rows - (rows >> 3 << 1);
      predictLike<T>(overlay, OVERLAY_STRIDE, picture, neighbour, plane, left, y, columns, used, sized);
      blendFromAbove<T>(sampleAt<T>(frame, plane, left, y), stride, columns, rows);
    }
  }
}

/** The chroma of a block under 8x8, of which each part moves with the block that it lies under. */
function predictSharedChroma<T>(picture: usize, frame: usize, record: usize, plane: i32, x: i32, y: i32): void {
  const width = 4 << fieldOf(record, BLOCK_WIDTH) >> chromaShiftX,
    height = 4 << fieldOf(record, BLOCK_HEIGHT) >> chromaShiftY;
  const across = <i32> (width == 2), count = fieldOf(record, BLOCK_NEIGHBOURS), stride = planeStride(frame, plane);
  for (let i = 0; i <= count; i++) {
    const left = x + 2 * (i & across), top = y + 2 * (i >> across), to = sampleAt<T>(frame, plane, left, top);
    if (i == count) predictList<T>(to, stride, picture, frame, record, 0, plane, left, top, width, height, TO_SAMPLES);
    else {
      const neighbour = extrasOf(picture, record) + NEIGHBOUR_BYTES * i;
      const filters = filtersFor(fieldOf(neighbour, NEIGHBOUR_FILTERS), width, height);
      predictLike<T>(to, stride, picture, neighbour, plane, left, top, width, height, filters);
    }
  }
}

/** Whether a compound block's second prediction can be averaged with the first as it is made. @inline */
function isPlainMean(picture: usize, record: usize): bool {
  const second = referenceFrame(picture, fieldOf(record, BLOCK_SECOND_REFERENCE) - LAST_FRAME);
  return fieldOf(record, BLOCK_BLEND) == BLEND_WEIGHTED && fieldOf(record, BLOCK_BLEND_DETAIL) == 8 &&
    !(fieldOf(record, BLOCK_MOTION) & MOTION_WARPS_SECOND) && !isScaled(picture, second);
}

export function predictInter<T>(picture: usize, frame: usize, record: usize): void {
  const motion = fieldOf(record, BLOCK_MOTION), lastPlane = fieldOf(record, BLOCK_FLAGS) & FLAG_HAS_CHROMA ? 2 : 0;
  const averages = isCompound(record) && isPlainMean(picture, record);
  for (let plane = 0; plane <= lastPlane; plane++) {
    const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
    const x = 4 * (<i32> load<u16>(record, BLOCK_X) >> shiftX), y = 4 * (<i32> load<u16>(record, BLOCK_Y) >> shiftY);
    const width = max(4, 4 << fieldOf(record, BLOCK_WIDTH) >> shiftX);
    const height = max(4, 4 << fieldOf(record, BLOCK_HEIGHT) >> shiftY);
    const to = sampleAt<T>(frame, plane, x, y), stride = planeStride(frame, plane);
    if (isCompound(record)) {
      for (let list = 0; list < 2; list++) {
        const isLast = list == 1 && averages, part = isLast ? to : predictionAt(list);
        const partStride = isLast ? stride : predictionStride(width);
        predictList<T>(
          part,
          partStride,
          picture,
          frame,
          record,
          list,
          plane,
          x,
          y,
          width,
          height,
          isLast ? TO_MEAN : TO_BLEND,
        );
      }
      if (!averages) blendPredictions<T>(to, stride, record, plane, width, height);
    } else if (plane > 0 && motion & MOTION_SHARES_CHROMA) predictSharedChroma<T>(picture, frame, record, plane, x, y);
    else {
      predictList<T>(to, stride, picture, frame, record, 0, plane, x, y, width, height, TO_SAMPLES);
      if (motion & MOTION_OVERLAPPED) overlapNeighbours<T>(picture, frame, record, plane, x, y);
    }
  }
}
