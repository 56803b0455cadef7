/** Finds the reference samples of inter blocks (VP9 specification, sections 8.5.2.1 to 8.5.2.3). */

import {
  FRAME_CROP_HEIGHT,
  FRAME_CROP_WIDTH,
  PICTURE_CROP_HEIGHT,
  PICTURE_CROP_WIDTH,
} from "../../../kernels/descriptors.ts";
import { copyClamped, planeAddress, planeStride, sampleAt } from "../../../kernels/frame.ts";
import { referenceFrame } from "../../../kernels/picture.ts";
import { bitField, clip3, word } from "../../../kernels/words.ts";
import { cellSpan, quarterOf } from "../parse/cells.ts";
import {
  BLOCK_BYTES,
  cellColumns,
  cellRows,
  chromaShiftY,
  firstBlock,
  heightLog2Of,
  isSplit,
  pair,
  shiftXOf,
  shiftYOf,
  superblockColumns,
  useGeometry,
  widthLog2Of,
  xOf,
  yOf,
} from "../geometry.ts";
import { interpolate, interpolateScaled } from "./interpolate.ts";
import { BLOCK_MODES, BLOCK_PLACE, LAST_FRAME, MODES_INTERPOLATION, MODES_REFERENCE } from "../../layout/control.ts";
import { scratch, SCRATCH_WINDOW } from "../scratch.ts";

const SCALE_SHIFT = 14;
/** The header allows no more, but a frame from a record stream could claim it. */
const MAX_SCALE = 2 << SCALE_SHIFT;
/** Room for the 135 samples of a row that a block reads at that scale, and for what `copyClamped` spills. */
const WINDOW_SAMPLES = 160;
/** The filter reads this many samples before and after a position. */
const TAPS_BEFORE = 3;
const TAPS_AFTER = 4;

/** The size of a plane's shown part, past which references repeat their edge. @inline */
function shownSize(frame: usize, field: i32, shift: i32): i32 {
  return (word(frame, field) + shift) >> shift;
}

/** Copies the samples around (x, y) to scratch memory, and returns the address of that one. */
function copyWindow<T>(reference: usize, plane: i32, x: i32, y: i32, columns: i32, rows: i32): usize {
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
  interpolate<T>(
    to,
    stride,
    from,
    fromStride,
    width,
    height,
    filter << 4 | (dx & 15),
    filter << 4 | (dy & 15),
    averages,
  );
}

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
function isScaled(picture: usize, reference: usize): bool {
  return word(reference, FRAME_CROP_WIDTH) != word(picture, PICTURE_CROP_WIDTH) ||
    word(reference, FRAME_CROP_HEIGHT) != word(picture, PICTURE_CROP_HEIGHT);
}

function predictScaled<T>(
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
  const modes = word(block, BLOCK_MODES),
    place = word(block, BLOCK_PLACE),
    filter = bitField(modes, MODES_INTERPOLATION, 2);
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  const scaleX = scaleOf(word(reference, FRAME_CROP_WIDTH), word(picture, PICTURE_CROP_WIDTH));
  const scaleY = scaleOf(word(reference, FRAME_CROP_HEIGHT), word(picture, PICTURE_CROP_HEIGHT));
  const startX = scaledStart(xOf(place), widthLog2Of(modes), cellColumns, xOf(offset), xOf(vector), shiftX, scaleX);
  const startY = scaledStart(yOf(place), heightLog2Of(modes), cellRows, yOf(offset), yOf(vector), shiftY, scaleY);
  const stepX = scaled(16, scaleX), stepY = scaled(16, scaleY), x = startX >> 4, y = startY >> 4;
  const columns = (((startX & 15) + (width - 1) * stepX) >> 4) + 1,
    rows = (((startY & 15) + (height - 1) * stepY) >> 4) + 1;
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

/** Predicts all planes of an inter block from its record. */
export function predictInter<T>(picture: usize, frame: usize, block: usize): void {
  const modes = word(block, BLOCK_MODES),
    place = word(block, BLOCK_PLACE),
    filter = bitField(modes, MODES_INTERPOLATION, 2);
  const split = isSplit(modes);
  const lumaWidth = 4 << widthLog2Of(modes), lumaHeight = min(4 << heightLog2Of(modes), 8 * (cellRows - yOf(place)));
  for (let list = 0; list < 2; list++) {
    const index = bitField(modes, MODES_REFERENCE + 2 * list, 2);
    if (index == 0) break;
    const reference = referenceFrame(picture, index - LAST_FRAME), scales = isScaled(picture, reference);
    for (let plane = 0; plane < 3; plane++) {
      const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), stride = planeStride(frame, plane);
      const width = split ? 4 : lumaWidth >> shiftX, height = split ? 4 : lumaHeight >> shiftY;
      const parts = split ? 4 >> (shiftX + shiftY) : 1;
      for (let part = 0; part < parts; part++) {
        const vector = split
          ? splitVector(block, list, part, shiftX, shiftY)
          : load<i32>(quarterOf(block, 0) + 4 * list);
        const offsetX = 4 * (part & (1 - shiftX)), offsetY = 4 * (part >> (1 - shiftX));
        const x = (8 * xOf(place) >> shiftX) + offsetX, y = (8 * yOf(place) >> shiftY) + offsetY;
        const to = sampleAt<T>(frame, plane, x, y);
        if (scales) {
          predictScaled<T>(
            to,
            stride,
            picture,
            reference,
            block,
            plane,
            pair(offsetX, offsetY),
            width,
            height,
            vector,
            list == 1,
          );
        } else predictRectangle<T>(to, stride, reference, plane, x, y, width, height, vector, filter, list == 1);
      }
    }
  }
}

export function referenceRows(picture: usize, band: i32): i32 {
  useGeometry(picture);
  let rows = 0;
  const end = firstBlock(picture, (band + 1) * superblockColumns);
  for (let block = firstBlock(picture, band * superblockColumns); block < end; block += BLOCK_BYTES) {
    const modes = word(block, BLOCK_MODES);
    for (let list = 0; list < 2; list++) {
      const index = bitField(modes, MODES_REFERENCE + 2 * list, 2);
      if (index == 0) break;
      if (isScaled(picture, referenceFrame(picture, index - LAST_FRAME))) return i32.MAX_VALUE;
      let down = yOf(load<i32>(quarterOf(block, 0) + 4 * list));
      for (let quarter = isSplit(modes) ? 3 : 0; quarter > 0; quarter--) {
        down = max(down, yOf(load<i32>(quarterOf(block, quarter) + 4 * list)));
      }
      const bottom = 8 * (yOf(word(block, BLOCK_PLACE)) + cellSpan(heightLog2Of(modes))) + (down >> 3);
      rows = max(rows, max(0, bottom) + ((TAPS_AFTER + 1) << chromaShiftY));
    }
  }
  return rows;
}
