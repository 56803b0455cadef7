/** Fetches what a run of superblocks will read. It goes along rows, which the processor then follows. */

import { PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { prefetchRectangle } from "../../../common/kernels/prefetch.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  LAST_FRAME,
  MODES_REFERENCE,
  MODES_SECOND_REFERENCE,
  SUPERBLOCK_SIZE,
} from "../../layout/control.ts";
import {
  BLOCK_BYTES,
  firstBlock,
  heightLog2Of,
  shiftXOf,
  shiftYOf,
  superblockColumns,
  widthLog2Of,
  xOf,
  yOf,
} from "../geometry.ts";
import { quarterOf } from "../parse/cells.ts";
import { isScaled } from "./scaled.ts";
import { TAPS_AFTER, TAPS_BEFORE } from "./window.ts";

/** Superblocks whose references are fetched together, so that each row is read in a run of lines. */
const RUN = 8;
/** Luma samples of a run that must come from a reference for it to be fetched whole. */
const WORTHWHILE_SAMPLES = RUN * SUPERBLOCK_SIZE * SUPERBLOCK_SIZE / 4;

/** To be called before the superblock at (x, y) is predicted. A run is taken to move like its largest block. */
export function prefetchReferences<T>(picture: usize, x: i32, y: i32): void {
  if (x % RUN) return;
  const start = firstBlock(picture, y * superblockColumns + x);
  const end = firstBlock(picture, y * superblockColumns + min(superblockColumns, x + RUN));
  for (let index = LAST_FRAME; index <= word(picture, PICTURE_REFERENCE_COUNT); index++) {
    let samples = 0, largest = 0, vector = 0;
    for (let block = start; block < end; block += BLOCK_BYTES) {
      const modes = word(block, BLOCK_MODES), isSecond = <i32> (bitField(modes, MODES_SECOND_REFERENCE, 2) == index);
      const isUsed = <i32> (bitField(modes, MODES_REFERENCE, 2) == index) | isSecond;
      const area = isUsed * 16 << widthLog2Of(modes) + heightLog2Of(modes);
      samples += area;
      vector = select(load<i32>(quarterOf(block, 0) + 4 * isSecond), vector, area > largest);
      largest = max(largest, area);
    }
    const reference = referenceFrame(picture, index - LAST_FRAME);
    if (samples < WORTHWHILE_SAMPLES || isScaled(picture, reference)) continue;
    const left = x * SUPERBLOCK_SIZE + (xOf(vector) >> 3), top = y * SUPERBLOCK_SIZE + (yOf(vector) >> 3);
    for (let plane = 0; plane < 3; plane++) {
      const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
      const width = (RUN * SUPERBLOCK_SIZE >> shiftX) + TAPS_AFTER;
      const height = TAPS_BEFORE + (SUPERBLOCK_SIZE >> shiftY) + TAPS_AFTER;
      prefetchRectangle<T>(reference, plane, left >> shiftX, (top >> shiftY) - TAPS_BEFORE, width, height);
    }
  }
}
