/** The `predict` stage, alone or fused with `dit`: walks the coding tree units of a band. */

import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { firstColumnOf, section } from "../../../common/kernels/picture.ts";
import { RUN_BYTES } from "../../../common/kernels/prefetch.ts";
import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  BLOCK_POSITION,
  BLOCK_REFERENCES,
  BLOCK_SHAPE,
  BLOCK_VECTORS,
  SHAPE_HEIGHT_SHIFT,
} from "../../layout/blocks.ts";
import * as c from "../../layout/ctus.ts";
import { SECTION_WEIGHTS } from "../../layout/sections.ts";
import { SLICE_WEIGHT_TABLE, WEIGHTS_WORDS } from "../../layout/slices.ts";
import * as t from "../../layout/transforms.ts";
import { BLOCK_BYTES, blockAt, ctuAt, depthOf, hasWideSamples, Picture, selectPicture, sliceAt } from "../current.ts";
import { residualOf } from "../dit/dit.ts";
import { computeResidual } from "../dit/residual.ts";
import { CHROMA_RESIDUAL, LUMA_RESIDUAL, Scratch } from "../scratch.ts";
import { kindOf, log2SizeOf, planeOf, TRANSFORM_BYTES, transformAt } from "../transform_fields.ts";
import { predictInter } from "./inter.ts";
import { predictIntra } from "./intra.ts";
import { prefetchReferences, prefetchRun } from "./prefetch.ts";
import { addResidual, fillBlock } from "./rows.ts";

/** Luma rows that interpolation reads below a block. */
const ROWS_BELOW = 4;

/** @inline */
function predictInterBlocks<T>(frame: usize, ctu: usize): void {
  const table = word(sliceAt(word(ctu, c.CTU_SLICE)), SLICE_WEIGHT_TABLE);
  const weights: usize = table < 0 ? 0 : wordAt(section(Picture.descriptor, SECTION_WEIGHTS), table * WEIGHTS_WORDS);
  const first = blockAt(word(ctu, c.CTU_FIRST_BLOCK)), end = first + word(ctu, c.CTU_BLOCK_COUNT) * BLOCK_BYTES;
  for (let block = first; block < end; block += BLOCK_BYTES) {
    if (word(block, BLOCK_REFERENCES)) prefetchReferences<T>(block);
  }
  for (let block = first; block < end; block += BLOCK_BYTES) {
    if (word(block, BLOCK_REFERENCES)) predictInter<T>(frame, block, weights);
  }
}

/** @inline */
function completeBlock<T>(frame: usize, transform: usize, computesResidual: bool): void {
  const flags = word(transform, t.TRANSFORM_FLAGS), position = word(transform, t.TRANSFORM_POSITION);
  const plane = planeOf(flags), size = 1 << log2SizeOf(flags);
  const samples = sampleAt<T>(frame, plane, position & 0xffff, position >>> 16), stride = planeStride(frame, plane);
  if (flags & t.FLAG_INTRA) predictIntra<T>(samples, stride, flags, word(transform, t.TRANSFORM_NEIGHBOURS));
  if (kindOf(flags) == t.KIND_NONE) return;
  if (kindOf(flags) == t.KIND_PCM) fillBlock<T>(samples, stride, size, 0);
  let residual = Scratch.base + (plane ? CHROMA_RESIDUAL : LUMA_RESIDUAL);
  if (computesResidual) computeResidual(residual, transform, Scratch.base + LUMA_RESIDUAL);
  else residual = residualOf(transform);
  addResidual<T>(samples, stride, size, residual, depthOf(plane));
}

/** Inter blocks go first, since they may spill over what lies to their right. */
function predictCtu<T>(frame: usize, ctu: usize, computesResidual: bool): void {
  predictInterBlocks<T>(frame, ctu);
  let transform = transformAt(word(ctu, c.CTU_FIRST_TRANSFORM));
  for (let left = word(ctu, c.CTU_TRANSFORM_COUNT); left > 0; left--, transform += TRANSFORM_BYTES) {
    completeBlock<T>(frame, transform, computesResidual);
  }
}

function predictColumns<T>(frame: usize, band: i32, column: i32, end: i32, computesResidual: bool): void {
  while (column < end) {
    const runEnd = min(end, column + (RUN_BYTES / <i32> sizeof<T>() >> Picture.log2CtuSize));
    prefetchRun<T>(frame, band, column, runEnd);
    for (; column < runEnd; column++) predictCtu<T>(frame, ctuAt(column, band), computesResidual);
  }
}

function predictBand(picture: usize, frame: usize, band: i32, part: i32, parts: i32, computesResidual: bool): void {
  selectPicture(picture);
  const first = firstColumnOf(part, parts, Picture.widthInCtus),
    end = firstColumnOf(part + 1, parts, Picture.widthInCtus);
  if (hasWideSamples()) predictColumns<u16>(frame, band, first, end, computesResidual);
  else predictColumns<u8>(frame, band, first, end, computesResidual);
}

export function predict(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  predictBand(picture, frame, band, part, parts, false);
}

export function reconstruct(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  predictBand(picture, frame, band, part, parts, true);
}

export function referenceRows(picture: usize, band: i32): i32 {
  selectPicture(picture);
  let rows = 0;
  for (let column = 0; column < Picture.widthInCtus; column++) {
    const ctu = ctuAt(column, band);
    let block = blockAt(word(ctu, c.CTU_FIRST_BLOCK));
    for (let left = word(ctu, c.CTU_BLOCK_COUNT); left > 0; left--, block += BLOCK_BYTES) {
      const bottom = (word(block, BLOCK_POSITION) >>> 16) + bitField(word(block, BLOCK_SHAPE), SHAPE_HEIGHT_SHIFT, 8);
      const reach = max(word(block, BLOCK_VECTORS), word(block, BLOCK_VECTORS + 1)) >> 18;
      // A vector that points above the picture still reads its first row.
      rows = max(rows, select<i32>(max(1, bottom + reach + ROWS_BELOW), 0, word(block, BLOCK_REFERENCES)));
    }
  }
  return rows;
}
