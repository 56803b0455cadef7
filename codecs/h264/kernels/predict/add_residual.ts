/** Adds residual blocks to the prediction (8.5.14). Samples are of type T. */

import {
  loadSamples4,
  loadSamples8,
  maximaFor,
  packSamples,
  storeSamples4,
  storeSamples8,
} from "../../../common/kernels/lanes.ts";
import { RESIDUAL_BLOCK_BYTES } from "../../layout/coefficients.ts";
import { planeDepth, Samples, samplesOfBlock } from "../picture.ts";

const RESIDUAL_STRIDE: usize = 16;

/** @inline */
function addRow<T>(row: usize, residual: usize, maxima: v128): void {
  storeSamples8<T>(row, packSamples<T>(i16x8.add_sat_s(loadSamples8<T>(row), v128.load(residual)), maxima));
}

/** @inline */
export function addBlock<T>(row: usize, stride: usize, residual: usize, depth: i32): void {
  const maxima = maximaFor(depth);
  for (const end = residual + RESIDUAL_BLOCK_BYTES; residual < end; residual += 4 * RESIDUAL_STRIDE) {
    addRow<T>(row, residual, maxima);
    addRow<T>(row += stride, residual + RESIDUAL_STRIDE, maxima);
    addRow<T>(row += stride, residual + 2 * RESIDUAL_STRIDE, maxima);
    addRow<T>(row += stride, residual + 3 * RESIDUAL_STRIDE, maxima);
    row += stride;
  }
}

/** Adds one of the four 4x4 quarters of a residual block. @inline */
export function addQuarter<T>(row: usize, stride: usize, residual: usize, quarter: i32, depth: i32): void {
  const maxima = maximaFor(depth);
  residual += 8 * (quarter & 1) + 2 * (quarter & 2) * RESIDUAL_STRIDE;
  for (let y = 0; y < 4; y++, row += stride, residual += RESIDUAL_STRIDE) {
    storeSamples4<T>(row, packSamples<T>(i16x8.add_sat_s(loadSamples4<T>(row), v128.load64_zero(residual)), maxima));
  }
}

/** Adds blocks, given as bits of MB_CODED, to the macroblock at `Samples`. */
export function addBlocks<T>(blocks: i32, residual: usize): void {
  for (; blocks != 0; blocks &= blocks - 1, residual += RESIDUAL_BLOCK_BYTES) {
    const block = ctz(blocks), plane = block >> 2;
    const stride = select<usize>(Samples.lumaStride, Samples.chromaStride, plane == 0);
    addBlock<T>(samplesOfBlock<T>(block), stride, residual, planeDepth(plane));
  }
}
