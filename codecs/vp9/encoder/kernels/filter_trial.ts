/** What the search for a frame's filter level needs besides the decoder's own `deblock`. */

import { FRAME_CROP_HEIGHT, FRAME_CROP_WIDTH } from "../../../common/kernels/descriptors.ts";
import { planeAddress, planeStride } from "../../../common/kernels/frame.ts";
import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import { BLOCK_BYTES } from "../../kernels/geometry.ts";
import { FRAME_FILTER_LEVEL, MODES_LEVEL, SECTION_BLOCKS, SECTION_FRAME } from "../../layout/control.ts";
import { setField } from "./block.ts";
import { squaredError } from "./distortion.ts";

/** Gives a parsed picture another level. All its blocks have the frame's, as the encoder sets no deltas. */
export function setFilterLevel(picture: usize, level: i32): void {
  setWord(section(picture, SECTION_FRAME), FRAME_FILTER_LEVEL, level);
  const end = section(picture, SECTION_BLOCKS) + sectionBytes(picture, SECTION_BLOCKS);
  for (let block = section(picture, SECTION_BLOCKS); block < end; block += BLOCK_BYTES) {
    setField(block, MODES_LEVEL, 6, level);
  }
}

/** The squared error of all visible samples of two frames of one format. */
export function frameError(a: usize, b: usize): f64 {
  let total: f64 = 0;
  for (let plane = 0; plane < 3; plane++) {
    const shift = <i32> (plane > 0), stride = planeStride(a, plane);
    const width = (word(a, FRAME_CROP_WIDTH) + shift) >> shift, height = (word(a, FRAME_CROP_HEIGHT) + shift) >> shift;
    for (let offset: usize = 0; offset < <usize> height * stride; offset += stride) {
      total += squaredError(planeAddress(a, plane) + offset, stride, planeAddress(b, plane) + offset, stride, width, 1);
    }
  }
  return total;
}

/** How many visible luma samples differ. */
export function countChanges(a: usize, b: usize): i32 {
  const width = word(a, FRAME_CROP_WIDTH), stride = planeStride(a, 0);
  let count = 0;
  for (let offset: usize = 0; offset < <usize> word(a, FRAME_CROP_HEIGHT) * stride; offset += stride) {
    for (let x = 0; x < width; x += 16) {
      const differ = i8x16.ne(v128.load(planeAddress(a, 0) + offset + x), v128.load(planeAddress(b, 0) + offset + x));
      count += popcnt(i8x16.bitmask(differ) & ((1 << min(16, width - x)) - 1));
    }
  }
  return count;
}
