/** The shape of the picture that the calling thread works on, and the way to its records. */

import {
  PICTURE_CHROMA_SHIFT_X,
  PICTURE_CHROMA_SHIFT_Y,
  PICTURE_HEIGHT,
  PICTURE_LUMA_DEPTH,
  PICTURE_WIDTH,
} from "../../common/kernels/descriptors.ts";
import { section } from "../../common/kernels/picture.ts";
import { bitField, word } from "../../common/kernels/words.ts";
import {
  BLOCK_WORDS,
  MODES_HEIGHT,
  MODES_REFERENCE,
  MODES_WIDTH,
  SECTION_BLOCKS,
  SECTION_SUPERBLOCKS,
  SECTION_TRANSFORMS,
  SUPERBLOCK_CELLS,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
  SUPERBLOCK_WORDS,
  TRANSFORM_WORDS,
} from "../layout/control.ts";

export const BLOCK_BYTES: usize = 4 * BLOCK_WORDS;
export const TRANSFORM_BYTES: usize = 4 * TRANSFORM_WORDS;

export let cellColumns = 0;
export let cellRows = 0;
export let superblockColumns = 0;
export let chromaShiftX = 0;
export let chromaShiftY = 0;
export let bitDepth = 8;

/** Every kernel starts with this. */
export function useGeometry(picture: usize): void {
  cellColumns = word(picture, PICTURE_WIDTH) >> 3;
  cellRows = word(picture, PICTURE_HEIGHT) >> 3;
  superblockColumns = (cellColumns + SUPERBLOCK_CELLS - 1) / SUPERBLOCK_CELLS;
  chromaShiftX = word(picture, PICTURE_CHROMA_SHIFT_X);
  chromaShiftY = word(picture, PICTURE_CHROMA_SHIFT_Y);
  bitDepth = word(picture, PICTURE_LUMA_DEPTH);
}

/** @inline */
export function shiftXOf(plane: i32): i32 {
  return select(chromaShiftX, 0, plane);
}

/** @inline */
export function shiftYOf(plane: i32): i32 {
  return select(chromaShiftY, 0, plane);
}

/** The address of a superblock's first block, which is also the end of the blocks before it. @inline */
export function firstBlock(picture: usize, superblock: i32): usize {
  const index = word(section(picture, SECTION_SUPERBLOCKS), superblock * SUPERBLOCK_WORDS + SUPERBLOCK_FIRST_BLOCK);
  return section(picture, SECTION_BLOCKS) + <usize> index * BLOCK_BYTES;
}

/** The same for transform blocks. @inline */
export function firstTransform(picture: usize, superblock: i32): usize {
  const index = word(section(picture, SECTION_SUPERBLOCKS), superblock * SUPERBLOCK_WORDS + SUPERBLOCK_FIRST_TRANSFORM);
  return section(picture, SECTION_TRANSFORMS) + <usize> index * TRANSFORM_BYTES;
}

/** Log2 of a block's width in units. @inline */
export function widthLog2Of(modes: i32): i32 {
  return bitField(modes, MODES_WIDTH, 3);
}

/** @inline */
export function heightLog2Of(modes: i32): i32 {
  return bitField(modes, MODES_HEIGHT, 3);
}

/** Whether a block is under 8x8, so that its quarters may differ. @inline */
export function isSplit(modes: i32): bool {
  return min(widthLog2Of(modes), heightLog2Of(modes)) == 0;
}

/** @inline */
export function isInter(modes: i32): bool {
  return bitField(modes, MODES_REFERENCE, 2) != 0;
}

/** Packs a motion vector or a place. @inline */
export function pair(x: i32, y: i32): i32 {
  return (x & 0xffff) | (y << 16);
}

/** @inline */
export function xOf(pair: i32): i32 {
  return <i32> <i16> pair;
}

/** @inline */
export function yOf(pair: i32): i32 {
  return pair >> 16;
}
