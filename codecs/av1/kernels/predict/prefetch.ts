/** Fetches what a run of superblocks will read. It goes along rows, which the processor then follows. */

import { PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { prefetchArea } from "../../../common/kernels/prefetch.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  ALTREF_FRAME,
  BLOCK_BYTES,
  BLOCK_HEIGHT,
  BLOCK_REFERENCE,
  BLOCK_WIDTH,
  LAST_FRAME,
  SUPERBLOCK_END_BLOCK,
  SUPERBLOCK_FIRST_BLOCK,
} from "../../layout/control.ts";
import { bitDepth, blockOf, fieldOf, superblockAt, superblockLog2, vectorOf, xOf, yOf } from "../geometry.ts";
import { clearBytes } from "../lanes.ts";
import { scratch, SCRATCH_USES } from "../scratch.ts";
import { isScaled } from "./reference.ts";

/** The width of a run at 8 bits. Long rows stream in faster, as long as they fit the second-level cache. */
export const PREFETCH_UNITS = 512;

/** Luma samples around a block that the common filters read, also in chroma of half the size. */
const MARGIN = 6;

// For each reference: the units that use it, and the size and the vector of the largest block among them.
const USE_UNITS = 0;
const USE_LARGEST = 4;
const USE_VECTOR = 8;
const USE_BYTES = 16;

/** A run is taken to move like its largest block. References that little of it uses are left out. */
export function prefetchReferences(picture: usize, band: i32, first: i32, end: i32): void {
  const uses = scratch + SCRATCH_USES;
  clearBytes(uses, 8 * USE_BYTES);
  for (let x = first; x < end; x++) {
    const superblock = superblockAt(picture, x, band), stop = blockOf(picture, superblock, SUPERBLOCK_END_BLOCK);
    for (let at = blockOf(picture, superblock, SUPERBLOCK_FIRST_BLOCK); at < stop; at += BLOCK_BYTES) {
      const units = 1 << (fieldOf(at, BLOCK_WIDTH) + fieldOf(at, BLOCK_HEIGHT));
      for (let list = 0; list < 2; list++) {
        const use = uses + USE_BYTES * (fieldOf(at, BLOCK_REFERENCE + list) & 7), largest = load<i32>(use, USE_LARGEST);
        store<i32>(use, load<i32>(use, USE_UNITS) + units, USE_UNITS);
        store<i32>(use, select(vectorOf(at, list), load<i32>(use, USE_VECTOR), units > largest), USE_VECTOR);
        store<i32>(use, max(largest, units), USE_LARGEST);
      }
    }
  }
  const side = 4 << superblockLog2, worthwhile = (end - first) << 2 * superblockLog2 >> 2;
  for (let index = LAST_FRAME; index <= min(ALTREF_FRAME, word(picture, PICTURE_REFERENCE_COUNT)); index++) {
    const use = uses + USE_BYTES * index, reference = referenceFrame(picture, index - LAST_FRAME);
    if (load<i32>(use, USE_UNITS) < worthwhile || isScaled(picture, reference)) continue;
    const vector = load<i32>(use, USE_VECTOR),
      x = first * side + (xOf(vector) >> 3),
      y = band * side + (yOf(vector) >> 3) - MARGIN;
    const width = (end - first) * side + MARGIN, height = side + 2 * MARGIN;
    if (bitDepth == 8) prefetchArea<u8>(picture, reference, x, y, width, height);
    else prefetchArea<u16>(picture, reference, x, y, width, height);
  }
}
