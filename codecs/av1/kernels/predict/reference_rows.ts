/** How far down its references a band reads, which lets pictures overlap in time. */

import { PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  BLOCK_BYTES,
  BLOCK_HEIGHT,
  BLOCK_MOTION,
  BLOCK_NEIGHBOURS,
  BLOCK_REFERENCE,
  BLOCK_WIDTH,
  BLOCK_X,
  BLOCK_Y,
  NEIGHBOUR_BYTES,
  NEIGHBOUR_VECTOR,
  SUPERBLOCK_END_BLOCK,
  SUPERBLOCK_FIRST_BLOCK,
  WARP_BYTES,
} from "../../layout/control.ts";
import {
  blockOf,
  extrasOf,
  fieldOf,
  isCompound,
  superblockAt,
  superblockColumns,
  useGeometry,
  vectorOf,
  warpCount,
  yOf,
} from "../geometry.ts";
import { isScaled } from "./reference.ts";

/** Luma rows below a block that its filters read in any plane. */
const ROWS_AFTER = 12;

/** The lowest row to which a warp takes a corner of the block. */
function warpedBottom(warp: usize, record: usize, top: i32, bottom: i32): i32 {
  const left = 4 * <i64> load<u16>(record, BLOCK_X), right = left + (4 << fieldOf(record, BLOCK_WIDTH));
  const across = <i64> word(warp, 4), down = <i64> word(warp, 5);
  const lowest = max(across * left, across * right) + max(down * top, down * bottom) + word(warp, 1);
  return <i32> max<i64>(0, min<i64>(1 << 20, lowest >> 16)) + ROWS_AFTER;
}

export function referenceRows(picture: usize, band: i32): i32 {
  useGeometry(picture);
  for (let i = 0; i < word(picture, PICTURE_REFERENCE_COUNT); i++) {
    if (isScaled(picture, referenceFrame(picture, i))) return i32.MAX_VALUE;
  }
  let rows = 0;
  for (let x = 0; x < superblockColumns; x++) {
    const superblock = superblockAt(picture, x, band), end = blockOf(picture, superblock, SUPERBLOCK_END_BLOCK);
    for (let at = blockOf(picture, superblock, SUPERBLOCK_FIRST_BLOCK); at < end; at += BLOCK_BYTES) {
      if (!fieldOf(at, BLOCK_REFERENCE)) continue;
      const top = 4 * <i32> load<u16>(at, BLOCK_Y), bottom = top + (4 << fieldOf(at, BLOCK_HEIGHT));
      let down = max(yOf(vectorOf(at, 0)), yOf(vectorOf(at, <i32> isCompound(at))));
      if (fieldOf(at, BLOCK_MOTION)) {
        const extras = extrasOf(picture, at);
        for (let i = 0; i < fieldOf(at, BLOCK_NEIGHBOURS); i++) {
          down = max(down, yOf(load<i32>(extras + NEIGHBOUR_BYTES * i, NEIGHBOUR_VECTOR)));
        }
        for (let i = 0; i < warpCount(at); i++) {
          rows = max(rows, warpedBottom(extras + WARP_BYTES * i, at, top, bottom));
        }
      }
      rows = max(rows, max(0, bottom + (down >> 3)) + ROWS_AFTER);
    }
  }
  return rows;
}
