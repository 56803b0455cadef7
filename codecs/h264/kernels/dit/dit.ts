/** Dequantisation and inverse transform of a macroblock (8.5). */

import { section, setSectionBytes } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { RESIDUAL_BLOCK_BYTES } from "../../layout/coefficients.ts";
import {
  MB_BYPASS,
  MB_CODED,
  MB_FIRST_RESIDUAL,
  MB_INFO,
  MB_TYPE_MASK,
  TYPE_INTER,
  TYPE_PCM,
} from "../../layout/macroblocks.ts";
import { PARAMETER_RESIDUAL_BLOCKS } from "../../layout/parameters.ts";
import { SECTION_PARAMETERS, SECTION_RESIDUAL } from "../../layout/sections.ts";
import { bandTop, enterPicture, macroblockAt, MB_BYTES, Picture, Samples, samplesOfBlock } from "../picture.ts";
import { blocksOf8x8, clearBlock, coefficientsOf, dequantise, startDequantising } from "./dequantise.ts";
import { addFlatBlock, addTransformed, bypassTransform, inverseTransform } from "./inverse_transform.ts";
import { accumulateResidual } from "./lossless.ts";

function transformAs<C>(macroblock: usize, residual: usize): void {
  const info = word(macroblock, MB_INFO), type = info & MB_TYPE_MASK;
  dequantise<C>(macroblock, info);
  let to = residual;
  for (let left = word(macroblock, MB_CODED) & 0xffff; left != 0; left &= left - 1, to += RESIDUAL_BLOCK_BYTES) {
    const block = ctz(left), coefficients = coefficientsOf<C>(block);
    if (info & MB_BYPASS) bypassTransform<C>(to, coefficients);
    else inverseTransform<C>(to, coefficients, (blocksOf8x8(info) >> block & 1) != 0);
    clearBlock<C>(coefficients);
  }
  if (info & MB_BYPASS && type != TYPE_INTER && type != TYPE_PCM) accumulateResidual(macroblock, residual);
}

/** Writes the residual blocks of a macroblock that has some. @inline */
export function transformMacroblock(macroblock: usize, residual: usize): void {
  if (Picture.isDeep) transformAs<i32>(macroblock, residual);
  else transformAs<i16>(macroblock, residual);
}

/**
 * Transforms dequantised blocks and adds them to the 8-bit macroblock at `Samples`, which is not lossless.
 * @param filled What `dequantise` returned.
 */
export function addDequantised(info: i32, blocks: i32, filled: i32): void {
  const large = blocksOf8x8(info);
  for (; blocks != 0; blocks &= blocks - 1) {
    const block = ctz(blocks), coefficients = coefficientsOf<i16>(block), samples = samplesOfBlock<u8>(block);
    const stride = select<usize>(Samples.lumaStride, Samples.chromaStride, block < 4);
    if ((filled | large) >> block & 1) {
      addTransformed(samples, stride, coefficients, (large >> block & 1) != 0);
      clearBlock<i16>(coefficients);
    } else addFlatBlock(samples, stride, coefficients);
  }
}

/** A macroblock's place in the `residual` section. @inline */
export function storedResidual(macroblock: usize): usize {
  return section(Picture.descriptor, SECTION_RESIDUAL) + word(macroblock, MB_FIRST_RESIDUAL) * RESIDUAL_BLOCK_BYTES;
}

export function dit(picture: usize, _frame: usize, band: i32): void {
  enterPicture(picture);
  startDequantising();
  const end = macroblockAt(0, bandTop(band + 1));
  for (let macroblock = macroblockAt(0, bandTop(band)); macroblock < end; macroblock += MB_BYTES) {
    if (word(macroblock, MB_CODED) & 0xffff) transformMacroblock(macroblock, storedResidual(macroblock));
  }
  if (bandTop(band + 1) < Picture.rows) return;
  const blocks = word(section(picture, SECTION_PARAMETERS), PARAMETER_RESIDUAL_BLOCKS);
  setSectionBytes(picture, SECTION_RESIDUAL, blocks * RESIDUAL_BLOCK_BYTES);
}
