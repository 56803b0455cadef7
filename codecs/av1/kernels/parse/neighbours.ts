/** The block that is being parsed, and the way to those around it. */

import { copyBytes } from "../../../common/kernels/frame.ts";
import { clip3, wordAt } from "../../../common/kernels/words.ts";
import {
  BLOCK_EXTRAS,
  BLOCK_FLAGS,
  BLOCK_SEGMENT,
  BLOCK_WIDTH,
  BLOCK_X,
  FLAG_HAS_CHROMA,
} from "../../layout/control.ts";
import { SEGMENT_WORDS, SETUP_SEGMENTS, TILE_FIXED_BYTES } from "../../layout/setup.ts";
import { chromaShiftX, chromaShiftY, fieldOf, planes, shiftXOf, shiftYOf, superblockLog2 } from "../geometry.ts";
import { spanMask } from "../lanes.ts";
import { scratch, SCRATCH_DECODED, SCRATCH_GRID } from "../scratch.ts";
import { extraIndexOf, nextExtra, takeBlock } from "./lists.ts";
import { setup, tileBottom, tileLeft, tileRight, tileState, tileTop } from "./tile.ts";

/** Bytes from one row of the grid to the next. A tile is at most 1024 units wide. */
export const GRID_STRIDE = 4160;
/** Of the rows above a band, only these are read: -1, -3 and -5. */
const KEPT_ROWS = 3;

/** Stands for a neighbour outside the tile: a large intra block with DC_PRED. */
export const NO_BLOCK = memory.data<u32>([0, 0x0505, 0, 0, 0, 0, 0, 0], 16);

/** The block's record, which holds its modes as they are read. */
export let block: usize = 0;
/** MiCol and MiRow. */
export let blockX = 0;
export let blockY = 0;
/** Log2 of its size in units. */
export let widthLog2 = 0;
export let heightLog2 = 0;
export let above: usize = 0;
export let left: usize = 0;
/** The entry of its segment in the setup section. */
export let segment: usize = 0;
/** Its first unit in the grid, which holds the address of the record at each unit. */
export let here: usize = 0;

/** The index of each block size in the standard's tables, by 8 × log2 of its width + log2 of its height. */
// deno-fmt-ignore
const SIZE_INDICES = memory.data<u8>([
  0, 1, 16, 0, 0, 0, 0, 0, 2, 3, 4, 18, 0, 0, 0, 0, 17, 5, 6, 7, 20, 0, 0, 0,
  0, 19, 8, 9, 10, 0, 0, 0, 0, 0, 21, 11, 12, 13, 0, 0, 0, 0, 0, 0, 14, 15,
]);

/** MiSize. @inline */
export function sizeIndex(): i32 {
  return <i32> load<u8>(SIZE_INDICES + 8 * widthLog2 + heightLog2);
}

/** Size_Group. @inline */
export function sizeGroup(): i32 {
  return min(3, min(widthLog2, heightLog2));
}

/** @inline */
export function withinSuperblock(units: i32): i32 {
  return units & ((1 << superblockLog2) - 1);
}

/** @inline */
function gridAt(x: i32, bandRow: i32): usize {
  return scratch + SCRATCH_GRID + (bandRow + 2 * KEPT_ROWS) * GRID_STRIDE + 4 * (x - tileLeft);
}

/** The record above a unit, or NO_BLOCK. @inline */
export function blockAbove(x: i32, y: i32): usize {
  return select(load<usize>(gridAt(x, withinSuperblock(y) - 1)), NO_BLOCK, y > tileTop);
}

/** @inline */
export function blockLeftOf(x: i32, y: i32): usize {
  return select(load<usize>(gridAt(x - 1, withinSuperblock(y))), NO_BLOCK, x > tileLeft);
}

/** The record at an offset from the block's first unit, which must be decoded and in the tile. @inline */
export function blockAt(deltaX: i32, deltaY: i32): usize {
  return load<usize>(here + deltaY * GRID_STRIDE + 4 * deltaX);
}

/** @inline */
export function setField(offset: i32, value: i32): void {
  store<u8>(block + offset, value);
}

/** @inline */
export function addFlags(flags: i32): void {
  setField(BLOCK_FLAGS, fieldOf(block, BLOCK_FLAGS) | flags);
}

/** 0 or 1. @inline */
export function flagOf(record: usize, flag: i32): i32 {
  return <i32> ((fieldOf(record, BLOCK_FLAGS) & flag) != 0);
}

/** How many of the two neighbours have a flag. @inline */
export function neighboursWith(flag: i32): i32 {
  return flagOf(above, flag) + flagOf(left, flag);
}

/** @inline */
export function useSegment(id: i32): void {
  setField(BLOCK_SEGMENT, id);
  segment = wordAt(setup, SETUP_SEGMENTS + id * SEGMENT_WORDS);
}

/** Starts an empty record. @inline */
export function startBlock(x: i32, y: i32, width: i32, height: i32): void {
  const record = takeBlock();
  block = record;
  blockX = x;
  blockY = y;
  widthLog2 = width;
  heightLog2 = height;
  here = gridAt(x, withinSuperblock(y));
  above = blockAbove(x, y);
  left = blockLeftOf(x, y);
  // Of two blocks that share a unit of chroma, the second has it.
  const lacksChroma = (<i32> (width == 0) & chromaShiftX & ~x) | (<i32> (height == 0) & chromaShiftY & ~y);
  v128.store(record, i32x4.splat(0));
  v128.store(record, i32x4.splat(0), 16);
  store<i32>(record, x | y << 16, BLOCK_X);
  store<u16>(record, width | height << 8, BLOCK_WIDTH);
  store<u8>(record, select(0, FLAG_HAS_CHROMA, lacksChroma | <i32> (planes == 1)), BLOCK_FLAGS);
  store<i32>(record, extraIndexOf(nextExtra), BLOCK_EXTRAS);
  useSegment(0);
}

/** Sets `1 << columnsLog2` words in each of some rows. @inline */
export function fillWords(at: usize, stride: usize, columnsLog2: i32, rows: i32, value: i32): void {
  const lanes = i32x4.splat(value), end = at + rows * stride;
  if (columnsLog2 == 0) {
    do store<i32>(at, value); while ((at += stride) < end);
  } else if (columnsLog2 == 1) {
    do v128.store64_lane(at, lanes, 0); while ((at += stride) < end);
  } else if (columnsLog2 == 2) {
    do v128.store(at, lanes); while ((at += stride) < end);
  } else {
    do {
      for (let x = 0; x < 4 << columnsLog2; x += 32) {
        v128.store(at + x, lanes);
        v128.store(at + x, lanes, 16);
      }
    } while ((at += stride) < end);
  }
}

/** @inline */
export function enterInGrid(): void {
  fillWords(here, GRID_STRIDE, widthLog2, 1 << heightLog2, <i32> block);
}

/** Copies the rows that the next band reads from the grid to the tile's state, or back to above the grid. */
export function moveKeptRows(isSaving: bool): void {
  const bytes = 4 * (tileRight - tileLeft);
  for (let i = 0; i < KEPT_ROWS; i++) {
    const kept = tileState + TILE_FIXED_BYTES + i * bytes;
    if (isSaving) copyBytes(kept, gridAt(tileLeft, (1 << superblockLog2) - 1 - 2 * i), bytes);
    else copyBytes(gridAt(tileLeft, -1 - 2 * i), kept, bytes);
  }
}

/**
 * BlockDecoded, for luma or for chroma. What is decoded of a column of the superblock is always its top, so a signed
 * byte for each says how many units that is: -1 if not even the unit above the superblock.
 * @inline
 */
export function decodedHeights(plane: i32): usize {
  return scratch + SCRATCH_DECODED + select(80, 16, plane);
}

/** clear_block_decoded_flags. */
export function clearDecoded(x: i32, y: i32): void {
  for (let plane = 0; plane < 2; plane++) {
    const heights = decodedHeights(plane), columns = (tileRight - x) >> shiftXOf(plane);
    for (let i = 0; i < 48; i += 16) v128.store(heights + i, v128.not(spanMask(0, clip3(0, 16, columns - i))));
    store<i8>(heights - 1, min(tileBottom - y, 1 << superblockLog2) >> shiftYOf(plane));
  }
}

/** Whether the unit above and right of the block is in the tile and decoded. @inline */
export function hasAboveRight(): bool {
  const width = 1 << widthLog2, decoded = <i32> load<i8>(decodedHeights(0) + withinSuperblock(blockX) + width);
  return above != NO_BLOCK && blockX + width < tileRight && decoded >= withinSuperblock(blockY);
}

/** The size of the block in a plane, as log2 of units. @inline */
export function planeWidthLog2(plane: i32): i32 {
  return max(0, widthLog2 - shiftXOf(plane));
}

/** @inline */
export function planeHeightLog2(plane: i32): i32 {
  return max(0, heightLog2 - shiftYOf(plane));
}
