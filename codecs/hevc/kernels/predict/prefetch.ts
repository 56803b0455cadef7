/** Fetches what a block's interpolation is about to read. Its neighbour to the left has read all but the last lines. */

import { CACHE_LINE_BYTES } from "../../../common/kernels/descriptors.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { prefetchColumn } from "../../../common/kernels/prefetch.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import * as b from "../../layout/blocks.ts";
import { Picture } from "../current.ts";

/** Narrower blocks mostly share their lines with a neighbour. */
const MIN_WIDTH = 16;
/** Luma rows that the filters read above and below a block, rounded up. */
const MARGIN = 4;
/** Samples past a block's right edge that a filter's last vector holds. */
const OVERHANG = 12;

export function prefetchReferences<T>(block: usize): void {
  const position = word(block, b.BLOCK_POSITION), shape = word(block, b.BLOCK_SHAPE);
  const width = bitField(shape, 0, 8), rows = bitField(shape, b.SHAPE_HEIGHT_SHIFT, 8) + 2 * MARGIN;
  if (width < MIN_WIDTH) return;
  for (let list = 0; list < 2; list++) {
    const picture = bitField(word(block, b.BLOCK_REFERENCES), 8 * list, 8);
    const vector = word(block, b.BLOCK_VECTORS + list);
    const right = (position & 0xffff) + (<i32> <i16> vector >> 2) + width;
    const top = (position >>> 16) + (vector >> 18) - MARGIN;
    if (!picture || right < width || right > Picture.width || top < 0 || top + rows > Picture.height) continue;
    const frame = referenceFrame(Picture.descriptor, picture - 1);
    const luma = sampleAt<T>(frame, 0, right + OVERHANG, top), stride = planeStride(frame, 0);
    if (width * sizeof<T>() > CACHE_LINE_BYTES) prefetchColumn(luma - CACHE_LINE_BYTES, stride, rows);
    prefetchColumn(luma, stride, rows);
    for (let plane = 1; plane < Picture.planes; plane++) {
      const chroma = sampleAt<T>(frame, plane, (right >> Picture.chromaShiftX) + OVERHANG, top >> Picture.chromaShiftY);
      prefetchColumn(chroma, planeStride(frame, plane), rows >> Picture.chromaShiftY);
    }
  }
}
