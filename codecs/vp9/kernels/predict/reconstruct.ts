/** The dit, predict and reconstruct kernels. */

import { PICTURE_BANDS, PICTURE_LINE_BUFFER } from "../../../common/kernels/descriptors.ts";
import { copyBytes, planeHeight, planeStride, planeWidth, sampleAt } from "../../../common/kernels/frame.ts";
import { firstColumnOf, section, setSectionBytes } from "../../../common/kernels/picture.ts";
import { RUN_BYTES } from "../../../common/kernels/prefetch.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  FRAME_STEPS,
  KIND_COUNT,
  KIND_MODE,
  KIND_NEIGHBOURS,
  KIND_PLANE,
  KIND_SEGMENT,
  KIND_SIZE,
  NOT_INTRA,
  SECTION_COEFFICIENTS,
  SECTION_FRAME,
  SECTION_RESIDUAL,
  SECTION_TRANSFORMS,
  SUPERBLOCK_SIZE,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
} from "../../layout/control.ts";
import { addStoredResidual } from "../dit/emit.ts";
import { addTransform, storeTransform } from "../dit/transform.ts";
import {
  bitDepth,
  BLOCK_BYTES,
  firstBlock,
  firstTransform,
  isInter,
  shiftXOf,
  shiftYOf,
  superblockColumns,
  TRANSFORM_BYTES,
  useGeometry,
  xOf,
  yOf,
} from "../geometry.ts";
import { predictInter } from "./inter.ts";
import { predictIntraBelow } from "./intra.ts";
import { prefetchRun } from "./prefetch.ts";

/** @inline */
function coefficientsOf(picture: usize, record: usize): usize {
  return section(picture, SECTION_COEFFICIENTS) + (<usize> word(record, TRANSFORM_FIRST_COEFFICIENT) << 2);
}

/** @inline */
function residualOf(picture: usize, record: usize): usize {
  return section(picture, SECTION_RESIDUAL) + (<usize> word(record, TRANSFORM_FIRST_RESIDUAL) << 1);
}

/** @inline */
function stepsOf(picture: usize, kind: i32): i32 {
  const isChroma = <i32> (bitField(kind, KIND_PLANE, 2) != 0);
  return word(section(picture, SECTION_FRAME), FRAME_STEPS + 2 * bitField(kind, KIND_SEGMENT, 3) + isChroma);
}

/** How many values a transform block has in the residual section. @inline */
export function residualValues(kind: i32): i32 {
  return kind >>> KIND_COUNT ? 16 << 2 * bitField(kind, KIND_SIZE, 2) : 0;
}

export function dit(picture: usize, _frame: usize, band: i32): void {
  useGeometry(picture);
  const end = firstTransform(picture, (band + 1) * superblockColumns);
  for (let record = firstTransform(picture, band * superblockColumns); record < end; record += TRANSFORM_BYTES) {
    const kind = word(record, TRANSFORM_KIND);
    if (kind >>> KIND_COUNT == 0) continue;
    const residual = residualOf(picture, record), coefficients = coefficientsOf(picture, record);
    if (bitDepth == 8) storeTransform<u8>(residual, kind, coefficients, stepsOf(picture, kind));
    else storeTransform<u16>(residual, kind, coefficients, stepsOf(picture, kind));
  }
  if (band + 1 < word(picture, PICTURE_BANDS)) return;
  const last = end - TRANSFORM_BYTES, isEmpty = end == section(picture, SECTION_TRANSFORMS);
  const values = isEmpty ? 0 : word(last, TRANSFORM_FIRST_RESIDUAL) + residualValues(word(last, TRANSFORM_KIND));
  setSectionBytes(picture, SECTION_RESIDUAL, 2 * values);
}

/**
 * The last row of a band as it was before deblocking, which may have changed it in the frame. Bands take turns with
 * two such rows, as the next may be under way before one is done.
 * @inline
 */
function savedRow<T>(picture: usize, plane: i32, band: i32): usize {
  const row = 2 * plane + (band & 1);
  return <usize> word(picture, PICTURE_LINE_BUFFER) + row * superblockColumns * SUPERBLOCK_SIZE * sizeof<T>();
}

/** Intra blocks read only what comes before them, so a superblock's inter blocks can all be predicted first. */
function reconstructSuperblock<T>(picture: usize, frame: usize, band: i32, superblock: i32, hasResidual: bool): void {
  const blocksEnd = firstBlock(picture, superblock + 1), transformsEnd = firstTransform(picture, superblock + 1);
  for (let block = firstBlock(picture, superblock); block < blocksEnd; block += BLOCK_BYTES) {
    if (isInter(word(block, BLOCK_MODES))) predictInter<T>(picture, frame, block);
  }
  for (let record = firstTransform(picture, superblock); record < transformsEnd; record += TRANSFORM_BYTES) {
    const kind = word(record, TRANSFORM_KIND), place = word(record, TRANSFORM_PLACE);
    const plane = bitField(kind, KIND_PLANE, 2), size = bitField(kind, KIND_SIZE, 2);
    const mode = bitField(kind, KIND_MODE, 4);
    const samples = sampleAt<T>(frame, plane, xOf(place), yOf(place)), stride = planeStride(frame, plane);
    if (mode != NOT_INTRA) {
      const columns = planeWidth(frame, plane) - xOf(place), rows = planeHeight(frame, plane) - yOf(place);
      const isTop = (yOf(place) << shiftYOf(plane) & (SUPERBLOCK_SIZE - 1)) == 0;
      const above = isTop ? savedRow<T>(picture, plane, band - 1) + xOf(place) * sizeof<T>() : samples - stride;
      predictIntraBelow<T>(samples, stride, above, size, mode, bitField(kind, KIND_NEIGHBOURS, 3), columns, rows);
    }
    if (kind >>> KIND_COUNT == 0) continue;
    if (hasResidual) addStoredResidual<T>(samples, stride, size, residualOf(picture, record));
    else addTransform<T>(samples, stride, kind, coefficientsOf(picture, record), stepsOf(picture, kind));
  }
}

function reconstructPart<T>(picture: usize, frame: usize, band: i32, part: i32, parts: i32, hasResidual: bool): void {
  const first = firstColumnOf(part, parts, superblockColumns), end = firstColumnOf(part + 1, parts, superblockColumns);
  const run = RUN_BYTES / <i32> sizeof<T>() / SUPERBLOCK_SIZE;
  for (let x = first; x < end; x++) {
    if ((x - first) % run == 0) prefetchRun<T>(picture, frame, band, x, min(end, x + run));
    reconstructSuperblock<T>(picture, frame, band, band * superblockColumns + x, hasResidual);
  }
  for (let plane = 0; plane < 3 && band + 1 < word(picture, PICTURE_BANDS); plane++) {
    const left = first * SUPERBLOCK_SIZE >> shiftXOf(plane);
    const right = min(planeWidth(frame, plane), end * SUPERBLOCK_SIZE >> shiftXOf(plane));
    const lastRow = sampleAt<T>(frame, plane, left, ((band + 1) * SUPERBLOCK_SIZE >> shiftYOf(plane)) - 1);
    copyBytes(savedRow<T>(picture, plane, band) + left * sizeof<T>(), lastRow, (right - left) * sizeof<T>());
  }
}

export function predict(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  useGeometry(picture);
  if (bitDepth == 8) reconstructPart<u8>(picture, frame, band, part, parts, true);
  else reconstructPart<u16>(picture, frame, band, part, parts, true);
}

export function reconstruct(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  useGeometry(picture);
  if (bitDepth == 8) reconstructPart<u8>(picture, frame, band, part, parts, false);
  else reconstructPart<u16>(picture, frame, band, part, parts, false);
}
