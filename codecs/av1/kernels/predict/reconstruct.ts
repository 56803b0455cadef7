/** The dit, predict and reconstruct kernels. */

import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { section, setSectionBytes } from "../../../common/kernels/picture.ts";
import { isWorthFetching } from "../../../common/kernels/prefetch.ts";
import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  BLOCK_BYTES,
  BLOCK_FLAGS,
  FLAG_INTER,
  KIND_COUNT,
  KIND_PLANE,
  KIND_WIDTH,
  NOT_INTRA,
  SECTION_COEFFICIENTS,
  SECTION_RESIDUAL,
  SECTION_TRANSFORMS,
  SUPERBLOCK_END_BLOCK,
  SUPERBLOCK_END_TRANSFORM,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
  TRANSFORM_BYTES,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  TRANSFORM_PREDICTION,
} from "../../layout/control.ts";
import { applyTransform, emitBlock } from "../dit/transform.ts";
import {
  bitDepth,
  blockOf,
  fieldOf,
  residualValues,
  superblockAt,
  superblockColumns,
  superblockLog2,
  transformOf,
  useGeometry,
  xOf,
  yOf,
} from "../geometry.ts";
import { predictInter } from "./inter.ts";
import { predictIntra } from "./intra.ts";
import { keepLastRow } from "./kept_rows.ts";
import { PREFETCH_UNITS, prefetchReferences } from "./prefetch.ts";

/** @inline */
function coefficientsOf(picture: usize, record: usize): usize {
  return wordAt(section(picture, SECTION_COEFFICIENTS), word(record, TRANSFORM_FIRST_COEFFICIENT));
}

/** @inline */
function residualOf(picture: usize, record: usize): usize {
  return section(picture, SECTION_RESIDUAL) + 2 * word(record, TRANSFORM_FIRST_RESIDUAL);
}

/** @inline */
function residualStride(kind: i32): usize {
  return 8 << bitField(kind, KIND_WIDTH, 3);
}

export function dit(picture: usize, _frame: usize, band: i32): void {
  useGeometry(picture);
  let end: usize = 0;
  for (let x = 0; x < superblockColumns; x++) {
    const superblock = superblockAt(picture, x, band);
    end = transformOf(picture, superblock, SUPERBLOCK_END_TRANSFORM);
    for (let at = transformOf(picture, superblock, SUPERBLOCK_FIRST_TRANSFORM); at < end; at += TRANSFORM_BYTES) {
      const kind = word(at, TRANSFORM_KIND);
      if (kind >>> KIND_COUNT == 0) continue;
      applyTransform<i16>(residualOf(picture, at), residualStride(kind), kind, coefficientsOf(picture, at));
    }
  }
  if (band + 1 < word(picture, PICTURE_BANDS)) return;
  const last = end - TRANSFORM_BYTES, isEmpty = end == section(picture, SECTION_TRANSFORMS);
  const values = isEmpty ? 0 : word(last, TRANSFORM_FIRST_RESIDUAL) + residualValues(word(last, TRANSFORM_KIND));
  setSectionBytes(picture, SECTION_RESIDUAL, 2 * values);
}

/** Intra prediction reads only what comes before it, so a superblock's inter blocks can all be predicted first. */
function reconstructSuperblock<T>(picture: usize, frame: usize, superblock: usize, hasResidual: bool): void {
  const blocksEnd = blockOf(picture, superblock, SUPERBLOCK_END_BLOCK);
  for (let at = blockOf(picture, superblock, SUPERBLOCK_FIRST_BLOCK); at < blocksEnd; at += BLOCK_BYTES) {
    if (fieldOf(at, BLOCK_FLAGS) & FLAG_INTER) predictInter<T>(picture, frame, at);
  }
  const end = transformOf(picture, superblock, SUPERBLOCK_END_TRANSFORM);
  for (let at = transformOf(picture, superblock, SUPERBLOCK_FIRST_TRANSFORM); at < end; at += TRANSFORM_BYTES) {
    const kind = word(at, TRANSFORM_KIND), place = word(at, TRANSFORM_PLACE), plane = bitField(kind, KIND_PLANE, 2);
    const samples = sampleAt<T>(frame, plane, xOf(place), yOf(place)), stride = planeStride(frame, plane);
    if (word(at, TRANSFORM_PREDICTION) != NOT_INTRA) predictIntra<T>(picture, frame, at, samples, stride);
    if (kind >>> KIND_COUNT == 0) continue;
    if (hasResidual) emitBlock<T>(samples, stride, kind, residualOf(picture, at), residualStride(kind), 16);
    else applyTransform<T>(samples, stride, kind, coefficientsOf(picture, at));
  }
}

function reconstructPart(picture: usize, frame: usize, band: i32, part: i32, parts: i32, hasResidual: bool): void {
  useGeometry(picture);
  const first = superblockColumns * part / parts, end = superblockColumns * (part + 1) / parts;
  const run = PREFETCH_UNITS >> superblockLog2 >> <i32> (bitDepth > 8);
  for (let x = first; x < end; x++) {
    if ((x - first) % run == 0 && isWorthFetching(frame)) prefetchReferences(picture, band, x, min(end, x + run));
    if (bitDepth == 8) reconstructSuperblock<u8>(picture, frame, superblockAt(picture, x, band), hasResidual);
    else reconstructSuperblock<u16>(picture, frame, superblockAt(picture, x, band), hasResidual);
  }
  if (bitDepth == 8) keepLastRow<u8>(picture, frame, band, first, end);
  else keepLastRow<u16>(picture, frame, band, first, end);
}

export function predict(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  reconstructPart(picture, frame, band, part, parts, true);
}

export function reconstruct(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  reconstructPart(picture, frame, band, part, parts, false);
}
