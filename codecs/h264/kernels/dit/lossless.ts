/** In lossless intra macroblocks, horizontal and vertical prediction accumulate the residual (8.5.15). */

import { bitField, word } from "../../../common/kernels/words.ts";
import { RESIDUAL_BLOCK_BYTES } from "../../layout/coefficients.ts";
import {
  CHROMA_MODE_HORIZONTAL,
  CHROMA_MODE_VERTICAL,
  MB_CHROMA_MODE_SHIFT,
  MB_INFO,
  MB_TYPE_MASK,
  MODE_HORIZONTAL,
  MODE_VERTICAL,
  TYPE_INTRA_4X4,
} from "../../layout/macroblocks.ts";
import { intraMode } from "../intra_modes.ts";
import { Picture } from "../picture.ts";

/** A sample of a plane that has all its blocks, `width` / 8 in a row. @inline */
function sampleOf(plane: usize, width: i32, x: i32, y: i32): usize {
  return plane + ((y >> 3) * (width >> 3) + (x >> 3)) * RESIDUAL_BLOCK_BYTES + 16 * (y & 7) + 2 * (x & 7);
}

/** Adds to each sample of an area the one above it if `stepY` is 1, or else the one on its left. */
function accumulate(plane: usize, planeWidth: i32, left: i32, top: i32, width: i32, height: i32, stepY: i32): void {
  const stepX = 1 - stepY;
  for (let y = top + stepY; y < top + height; y++) {
    for (let x = left + stepX; x < left + width; x++) {
      const sample = sampleOf(plane, planeWidth, x, y);
      store<i16>(sample, load<i16>(sample) + load<i16>(sampleOf(plane, planeWidth, x - stepX, y - stepY)));
    }
  }
}

/** @param residual Has every block of the macroblock. */
export function accumulateResidual(macroblock: usize, residual: usize): void {
  const info = word(macroblock, MB_INFO);
  const size = 4 << ((info & MB_TYPE_MASK) - TYPE_INTRA_4X4);
  for (let plane = 0; plane < Picture.fullPlanes; plane++, residual += 4 * RESIDUAL_BLOCK_BYTES) {
    for (let y = 0; y < 16; y += size) {
      for (let x = 0; x < 16; x += size) {
        const mode = intraMode(macroblock, y + (x >> 2));
        if (mode <= MODE_HORIZONTAL) accumulate(residual, 16, x, y, size, size, <i32> (mode == MODE_VERTICAL));
      }
    }
  }
  const mode = bitField(info, MB_CHROMA_MODE_SHIFT, 2);
  if (mode != CHROMA_MODE_HORIZONTAL && mode != CHROMA_MODE_VERTICAL) return;
  for (let plane = 0; plane < 2; plane++, residual += (Picture.chromaRows >> 3) * RESIDUAL_BLOCK_BYTES) {
    accumulate(residual, 8, 0, 0, 8, Picture.chromaRows, <i32> (mode == CHROMA_MODE_VERTICAL));
  }
}
