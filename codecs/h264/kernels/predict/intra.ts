/** Reconstruction of an intra macroblock (8.3). Samples are of type T. */

import { bitField, word } from "../../../common/kernels/words.ts";
import { RESIDUAL_BLOCK_BYTES } from "../../layout/coefficients.ts";
import {
  HAS_LEFT,
  HAS_LOWER_LEFT,
  HAS_MIDDLE_LEFT,
  HAS_TOP,
  HAS_TOP_LEFT,
  HAS_TOP_RIGHT,
  HAS_UPPER_LEFT,
  MB_CHROMA_MODE_SHIFT,
  MB_INFO,
  MB_TYPE_MASK,
  TYPE_INTRA_16X16,
  TYPE_INTRA_8X8,
  TYPE_PCM,
} from "../../layout/macroblocks.ts";
import { swapOrder } from "../bit_masks.ts";
import { intraMode } from "../intra_modes.ts";
import { Picture, planeDepth, planeSamples, Samples } from "../picture.ts";
import { addBlock, addBlocks, addQuarter } from "./add_residual.ts";
import { predict4x4, predict8x8 } from "./intra_block.ts";
import { predict16x16, predictChroma, predictZero } from "./intra_whole.ts";

/** @inline */
function given(condition: i32, bits: i32): i32 {
  return select<i32>(bits, 0, condition);
}

/** The HAS_ bits of the block of `size` 4x4 blocks a side that starts at `block`, from those of its macroblock. @inline */
function neighboursOf(info: i32, block: i32, size: i32): i32 {
  const x = block & 3, y = block >> 2;
  const left = x | info & (y < 2 ? HAS_UPPER_LEFT : HAS_LOWER_LEFT), top = y | info & HAS_TOP;
  const topLeft = x ? top : y == 0 ? info & HAS_TOP_LEFT : y == 2 ? info & HAS_MIDDLE_LEFT : left;
  const isInner = x + size < 4;
  const topRight = y == 0
    ? info & (isInner ? HAS_TOP : HAS_TOP_RIGHT)
    : <i32> (isInner && swapOrder(block - 4 + size) < swapOrder(block));
  return given(left, HAS_LEFT) | given(top, HAS_TOP) | given(topLeft, HAS_TOP_LEFT) | given(topRight, HAS_TOP_RIGHT);
}

/** Each block is predicted from finished ones, so its residual is added at once. Returns the next residual block. */
function reconstructBlocks<T>(macroblock: usize, plane: i32, quadrants: i32, residual: usize): usize {
  const info = word(macroblock, MB_INFO), samples = planeSamples(plane), stride = Samples.lumaStride;
  const depth = planeDepth(plane), is8x8 = (info & MB_TYPE_MASK) == TYPE_INTRA_8X8;
  for (let index = 0; index < 16; index += is8x8 ? 4 : 1) {
    const block = swapOrder(index), mode = intraMode(macroblock, block), isCoded = quadrants >> (index >> 2) & 1;
    const at = samples + (block & 12) * stride + 4 * (block & 3) * sizeof<T>();
    if (is8x8) {
      predict8x8<T>(at, stride, mode, neighboursOf(info, block, 2), depth);
      if (isCoded) addBlock<T>(at, stride, residual, depth);
    } else {
      predict4x4<T>(at, stride, mode, neighboursOf(info, block, 1), depth);
      if (isCoded) addQuarter<T>(at, stride, residual, index & 3, depth);
    }
    if (is8x8 || (index & 3) == 3) residual += isCoded * RESIDUAL_BLOCK_BYTES;
  }
  return residual;
}

/** Reconstructs the macroblock at `Samples`. @param blocks The low half of MB_CODED. */
export function reconstructIntra<T>(macroblock: usize, blocks: i32, residual: usize): void {
  const info = word(macroblock, MB_INFO), type = info & MB_TYPE_MASK;
  for (let plane = 0; plane < Picture.fullPlanes; plane++) {
    const samples = planeSamples(plane), stride = Samples.lumaStride;
    if (type == TYPE_PCM) predictZero<T>(samples, stride, 16, 16);
    else if (type == TYPE_INTRA_16X16) {
      predict16x16<T>(samples, stride, intraMode(macroblock, 0), info, planeDepth(plane));
    } else {
      residual = reconstructBlocks<T>(macroblock, plane, blocks >> 4 * plane, residual);
      blocks &= ~(15 << 4 * plane);
    }
  }
  for (let plane = 1; plane < 3 && Picture.chromaRows != 0; plane++) {
    const samples = planeSamples(plane), stride = Samples.chromaStride, rows = Picture.chromaRows;
    if (type == TYPE_PCM) predictZero<T>(samples, stride, 8, rows);
    else predictChroma<T>(samples, stride, rows, bitField(info, MB_CHROMA_MODE_SHIFT, 2), info, Picture.chromaDepth);
  }
  addBlocks<T>(blocks, residual);
}
