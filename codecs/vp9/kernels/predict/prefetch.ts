/**
 * Brings reference samples into the cache before they are filtered. WebAssembly has no prefetch instruction, but a
 * loop that does nothing except read a byte of each line has many more misses in flight than a filter has.
 */

import { PICTURE_REFERENCE_COUNT } from "../../../kernels/descriptors.ts";
import { planeHeight, planeStride, planeWidth, sampleAt } from "../../../kernels/frame.ts";
import { referenceFrame } from "../../../kernels/picture.ts";
import { bitField, word } from "../../../kernels/words.ts";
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

const CACHE_LINE_BYTES = 64;
/** Superblocks whose references are fetched together, so that each row is read in a run of lines. */
const RUN = 4;
/** Luma samples of a run that must come from a reference for it to be fetched whole. */
const WORTHWHILE_SAMPLES = RUN * SUPERBLOCK_SIZE * SUPERBLOCK_SIZE / 4;

/** Takes what was read, so that no compiler drops the reads. */
export let prefetched: u32 = 0;

/** Reads the samples at (x, y) of a plane and around, as far as the plane has them. @inline */
function touch<T>(reference: usize, plane: i32, x: i32, y: i32, width: i32, height: i32): void {
  const left = max(0, x), right = min(planeWidth(reference, plane), x + width + TAPS_AFTER);
  const top = max(0, y - TAPS_BEFORE), bottom = min(planeHeight(reference, plane), y + height + TAPS_AFTER);
  if (left >= right) return;
  const stride = planeStride(reference, plane), last = <usize> (right - left - 1) * sizeof<T>();
  let row = sampleAt<T>(reference, plane, left, top), seen = prefetched;
  for (let rows = bottom - top; rows > 0; rows--, row += stride) {
    for (let at = row; at < row + last; at += CACHE_LINE_BYTES) seen |= load<u8>(at);
    seen |= load<u8>(row + last);
  }
  prefetched = seen;
}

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
      const width = RUN * SUPERBLOCK_SIZE >> shiftX, height = SUPERBLOCK_SIZE >> shiftY;
      touch<T>(reference, plane, left >> shiftX, top >> shiftY, width, height);
    }
  }
}
