/** The kernels that predict a band, and that say what of the references it needs. */

import { STRUCTURE_FRAME } from "../../../common/kernels/descriptors.ts";
import { firstColumnOf } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import {
  MB_BYPASS,
  MB_CODED,
  MB_FIELD,
  MB_INFO,
  MB_SMALL_BLOCKS,
  MB_TYPE_MASK,
  MB_VECTORS,
  TYPE_INTER,
  VECTOR_SET_WORDS,
} from "../../layout/macroblocks.ts";
import { dequantise, startDequantising } from "../dit/dequantise.ts";
import { addDequantised, storedResidual, transformMacroblock } from "../dit/dit.ts";
import { bandTop, enterFrame, enterPicture, locateSamples, macroblockAt, MB_BYTES, Picture } from "../picture.ts";
import { prefetchForPrediction } from "../prefetch.ts";
import { RESIDUAL, scratch } from "../scratch.ts";
import { addBlocks } from "./add_residual.ts";
import { predictInter } from "./inter.ts";
import { reconstructIntra } from "./intra.ts";
import { predictPlainInter, startPlainInter } from "./plain_inter.ts";
import { copyStillRun, isStill } from "./still_runs.ts";

/** Rows below a block that interpolation reads: three of luma, or one of chroma with its offset between fields. */
const INTERPOLATION_ROWS = 4;

/** With its residual in one piece, made here or by `dit`. */
function reconstructFromResidual<T>(macroblock: usize, x: i32, y: i32, transforms: bool): void {
  const info = word(macroblock, MB_INFO), blocks = word(macroblock, MB_CODED) & 0xffff;
  const residual = transforms ? scratch(RESIDUAL) : storedResidual(macroblock);
  if (blocks != 0 && transforms) transformMacroblock(macroblock, residual);
  if ((info & MB_TYPE_MASK) != TYPE_INTER) reconstructIntra<T>(macroblock, blocks, residual);
  else {
    if (sizeof<T>() == 2 || !predictPlainInter(macroblock, info, x, y)) predictInter<T>(macroblock, x, y);
    addBlocks<T>(blocks, residual);
  }
}

function reconstructMacroblock<T>(x: i32, y: i32, transforms: bool): void {
  const macroblock = macroblockAt(x, y), info = word(macroblock, MB_INFO);
  locateSamples<T>(x, y, (info & MB_FIELD) != 0);
  if (sizeof<T>() == 2 || !transforms || info & (MB_TYPE_MASK | MB_BYPASS)) {
    reconstructFromResidual<T>(macroblock, x, y, transforms);
    return;
  }
  // Dequantising comes first, so that its narrow stores are done before whole lines are read.
  const blocks = word(macroblock, MB_CODED) & 0xffff, filled = blocks != 0 ? dequantise<i16>(macroblock, info) : 0;
  if (!predictPlainInter(macroblock, info, x, y)) predictInter<u8>(macroblock, x, y);
  if (blocks != 0) addDequantised(info, blocks, filled);
}

/** Reconstructs a run of macroblocks, or of pairs. */
function reconstructRow<T>(y: i32, left: i32, right: i32, transforms: bool): void {
  for (let x = left; x < right;) {
    const macroblock = macroblockAt(x, y);
    const copied = !Picture.isMbaff && isStill(macroblock) ? copyStillRun<T>(macroblock, x, y, right) : 0;
    x += copied;
    if (copied != 0) continue;
    reconstructMacroblock<T>(x, y, transforms);
    if (Picture.isMbaff) reconstructMacroblock<T>(x, y + 1, transforms);
    x++;
  }
}

/** @param transforms Whether the residual is still to be made from coefficients. */
function reconstructBand(picture: usize, frame: usize, band: i32, part: i32, parts: i32, transforms: bool): void {
  enterPicture(picture);
  enterFrame(frame);
  startDequantising();
  startPlainInter();
  const pairRows = 1 + <i32> Picture.isMbaff;
  for (let top = bandTop(band), end = bandTop(band + 1); top < end; top += pairRows) {
    // A macroblock predicts from the one above and to the right, so each row's part ends a column sooner.
    const slant = top - bandTop(band);
    const left = part == 0 ? 0 : firstColumnOf(part, parts, Picture.columns) - slant;
    const right = part == parts - 1 ? Picture.columns : firstColumnOf(part + 1, parts, Picture.columns) - slant;
    for (let y = top; y < top + pairRows && parts == 1; y++) prefetchForPrediction(frame, y);
    if (Picture.isDeep) reconstructRow<u16>(top, left, right, transforms);
    else reconstructRow<u8>(top, left, right, transforms);
  }
}

export function predict(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  reconstructBand(picture, frame, band, part, parts, false);
}

export function reconstruct(picture: usize, frame: usize, band: i32, _argument: i32, part: i32, parts: i32): void {
  reconstructBand(picture, frame, band, part, parts, true);
}

/** The largest vertical component among a row's vectors, or 0, in quarter samples. */
function deepestVector(y: i32): i32 {
  let deepest = i32x4.splat(0);
  for (let macroblock = macroblockAt(0, y), end = macroblockAt(0, y + 1); macroblock < end; macroblock += MB_BYTES) {
    const info = word(macroblock, MB_INFO);
    if ((info & MB_TYPE_MASK) != TYPE_INTER) continue;
    const isSet = (info & MB_SMALL_BLOCKS) != 0;
    const vectors = isSet
      ? wordAt(Picture.vectors, word(macroblock, MB_VECTORS) * VECTOR_SET_WORDS)
      : wordAt(macroblock, MB_VECTORS);
    // The vertical component is the high half, so it decides the order of whole words.
    for (let at = isSet ? VECTOR_SET_WORDS : 8; at > 0; at -= 4) {
      deepest = i32x4.max_s(deepest, v128.load(wordAt(vectors, at - 4)));
    }
  }
  deepest = i32x4.max_s(deepest, v128.shuffle<u32>(deepest, deepest, 2, 3, 0, 1));
  return max(i32x4.extract_lane(deepest, 0), i32x4.extract_lane(deepest, 1)) >> 16;
}

export function referenceRows(picture: usize, band: i32): i32 {
  enterPicture(picture);
  let rows = 0;
  for (let y = bandTop(band), end = bandTop(band + 1); y < end; y++) {
    const reach = (deepestVector(y) >> 2) + INTERPOLATION_ROWS;
    rows = max(rows, Picture.isMbaff ? 16 * ((y | 1) + 1) + 2 * reach : 16 * (y + 1) + reach);
  }
  return Picture.structure == STRUCTURE_FRAME ? rows : 2 * rows;
}
