/** Fetches what prediction is about to read and write: whole runs of coding tree units, or else single blocks. */

import { CACHE_LINE_BYTES, PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { isWorthFetching, prefetchArea, prefetchColumn, WORTHWHILE_SHARE } from "../../../common/kernels/prefetch.ts";
import { bitField, setWord, word } from "../../../common/kernels/words.ts";
import * as b from "../../layout/blocks.ts";
import { CTU_BLOCK_COUNT, CTU_FIRST_BLOCK } from "../../layout/ctus.ts";
import { BLOCK_BYTES, blockAt, ctuAt, Picture } from "../current.ts";
import { REFERENCE_USES, Scratch } from "../scratch.ts";

/** Narrower blocks mostly share their lines with a neighbour. */
const MIN_WIDTH = 16;
/** Luma rows that the filters read above and below a block, rounded up. */
const MARGIN = 4;
/** Samples past a block's right edge that a filter's last vector holds. */
const OVERHANG = 12;
/** For each reference: how many 4x4 units use it, and the sum of their vertical offsets. */
const USE_BYTES = 8;

/** A bit for each value of BLOCK_REFERENCES' bytes whose blocks need no fetching. */
let fetched: u64 = 0;

/** @inline */
function useOf(picture: i32): usize {
  return Scratch.base + REFERENCE_USES + USE_BYTES * picture;
}

/** @inline */
function countUses(ctu: usize): void {
  let block = blockAt(word(ctu, CTU_FIRST_BLOCK));
  for (let left = word(ctu, CTU_BLOCK_COUNT); left > 0; left--, block += BLOCK_BYTES) {
    const shape = word(block, b.BLOCK_SHAPE);
    const units = bitField(shape, 0, 8) * bitField(shape, b.SHAPE_HEIGHT_SHIFT, 8) >> 4;
    for (let list = 0; list < 2; list++) {
      const use = useOf(bitField(word(block, b.BLOCK_REFERENCES), 8 * list, 8));
      setWord(use, 0, word(use, 0) + units);
      setWord(use, 1, word(use, 1) + units * (word(block, b.BLOCK_VECTORS + list) >> 18));
    }
  }
}

/** For the units of a band from column `first` up to `end`. Each reference is fetched at its mean vertical offset. */
export function prefetchRun<T>(frame: usize, band: i32, first: i32, end: i32): void {
  fetched = isWorthFetching(frame) ? 0 : -1;
  if (fetched) return;
  const descriptor = Picture.descriptor, pictures = word(descriptor, PICTURE_REFERENCE_COUNT);
  const size = 1 << Picture.log2CtuSize, left = first * size, top = band * size, width = (end - first) * size;
  for (let picture = 1; picture <= pictures; picture++) store<u64>(useOf(picture), 0);
  for (let column = first; column < end && pictures > 0; column++) countUses(ctuAt(column, band));
  for (let picture = 1; picture <= pictures; picture++) {
    const units = word(useOf(picture), 0);
    if (16 * units * WORTHWHILE_SHARE < width * size) continue;
    fetched |= <u64> 1 << picture;
    const y = top + word(useOf(picture), 1) / units - MARGIN;
    prefetchArea<T>(descriptor, referenceFrame(descriptor, picture - 1), left, y, width + OVERHANG, size + 2 * MARGIN);
  }
  prefetchArea<T>(descriptor, frame, left, top, width, size);
}

/** For a block whose references `prefetchRun` left out. Its neighbour to the left has read all but the last lines. */
export function prefetchReferences<T>(block: usize): void {
  const position = word(block, b.BLOCK_POSITION), shape = word(block, b.BLOCK_SHAPE);
  const width = bitField(shape, 0, 8), rows = bitField(shape, b.SHAPE_HEIGHT_SHIFT, 8) + 2 * MARGIN;
  if (width < MIN_WIDTH) return;
  for (let list = 0; list < 2; list++) {
    const picture = bitField(word(block, b.BLOCK_REFERENCES), 8 * list, 8);
    const vector = word(block, b.BLOCK_VECTORS + list);
    const right = (position & 0xffff) + (<i32> <i16> vector >> 2) + width;
    const top = (position >>> 16) + (vector >> 18) - MARGIN;
    if (!picture || fetched >> picture & 1) continue;
    if (right < width || right > Picture.width || top < 0 || top + rows > Picture.height) continue;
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
