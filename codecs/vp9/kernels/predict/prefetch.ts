/** Fetches what a run of superblocks will read and write. It goes along rows, which the processor then follows. */

import { PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { isWorthFetching, prefetchArea, WORTHWHILE_SHARE } from "../../../common/kernels/prefetch.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  LAST_FRAME,
  MODES_REFERENCE,
  MODES_SECOND_REFERENCE,
  SUPERBLOCK_SIZE,
} from "../../layout/control.ts";
import { BLOCK_BYTES, firstBlock, heightLog2Of, superblockColumns, widthLog2Of, xOf, yOf } from "../geometry.ts";
import { quarterOf } from "../parse/cells.ts";
import { isScaled } from "./scaled.ts";

/** Luma samples that the filter reaches beyond a block, in subsampled chroma too. */
const MARGIN = 6;

/** For the superblocks of row `y` from column `first` up to `stop`. They are taken to move like their largest block. */
export function prefetchRun<T>(picture: usize, frame: usize, y: i32, first: i32, stop: i32): void {
  if (!isWorthFetching(frame)) return;
  const start = firstBlock(picture, y * superblockColumns + first),
    end = firstBlock(picture, y * superblockColumns + stop);
  const left = first * SUPERBLOCK_SIZE, top = y * SUPERBLOCK_SIZE, width = (stop - first) * SUPERBLOCK_SIZE;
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
    if (samples * WORTHWHILE_SHARE < width * SUPERBLOCK_SIZE || isScaled(picture, reference)) continue;
    const movedTop = top + (yOf(vector) >> 3) - MARGIN;
    prefetchArea<T>(
      picture,
      reference,
      left + (xOf(vector) >> 3),
      movedTop,
      width + MARGIN,
      SUPERBLOCK_SIZE + 2 * MARGIN,
    );
  }
  prefetchArea<T>(picture, frame, left, top, width, SUPERBLOCK_SIZE);
}
