/** A neighbour context: what later macroblocks need to know of one. Arrays have an entry for each 4x4 block. */

import { MB_DIRECT, MB_SKIPPED, MB_TYPE_MASK, TYPE_INTER } from "../../layout/macroblocks.ts";
import { NEIGHBOUR_BYTES } from "../../layout/syntax.ts";

// Byte offsets.
/** The same as MB_INFO. */
export const INFO: usize = 0;
/** Index of the slice, or NO_SLICE. */
export const SLICE: usize = 4;
/** A byte: coded_block_pattern. */
export const PATTERN: usize = 8;
/** A byte a plane, like COUNTS, for the DC block. */
export const DC_COUNTS: usize = 9;
/** 16 bits: the luma blocks whose transform has coefficients. */
export const CODED_BLOCKS: usize = 12;
/** 16 bits: the blocks that use direct prediction. */
export const DIRECT_BLOCKS: usize = 14;
/** If all blocks move alike, 16-bit lanes: list 0's vector, its picture * 4 twice, and the same for list 1. */
export const MOTION_SUMMARY: usize = 16;
/** Bytes for both lists: the reference index, or UNUSED_LIST or NO_NEIGHBOUR. */
export const REFERENCES: usize = 32;
/** Words for both lists. An unused list has zeros. */
export const VECTORS: usize = 64;
/** Bytes for both lists, equal for equal reference pictures in any slice. */
export const PICTURES: usize = 192;
/** Pairs of bytes for both lists: the size of mvd's components, capped. */
export const DIFFERENCES: usize = 224;
/** Bytes for three planes: how many coefficients a block has, and the COUNT_ bits. */
export const COUNTS: usize = 288;
/** Bytes: Intra4x4PredMode as a neighbour sees it, or NO_MODE. */
export const MODES: usize = 336;

export const LIST_VECTOR_BYTES: usize = 64;

export const NO_SLICE = -1;
export const UNUSED_LIST = -1;
export const NO_NEIGHBOUR = -2;
export const NO_MODE = -1;

export const COUNT_MASK = 0x1f;
/** Under CABAC: the block is part of a coded 8x8 block, or of a PCM macroblock. */
export const COUNT_8X8 = 0x20;
export const COUNT_UNAVAILABLE = 0x40;

/** Stands for a macroblock outside the slice. Its values make most rules for that case fall out by themselves. */
export const UNAVAILABLE: usize = memory.data(NEIGHBOUR_BYTES, 16);

export function buildUnavailableContext(): void {
  store<i32>(UNAVAILABLE, MB_SKIPPED | MB_DIRECT, INFO);
  store<i32>(UNAVAILABLE, NO_SLICE, SLICE);
  store<u8>(UNAVAILABLE, 0x0f, PATTERN);
  memory.fill(UNAVAILABLE + DC_COUNTS, <u8> COUNT_UNAVAILABLE, 3);
  memory.fill(UNAVAILABLE + REFERENCES, <u8> NO_NEIGHBOUR, 32);
  memory.fill(UNAVAILABLE + COUNTS, <u8> COUNT_UNAVAILABLE, 48);
  memory.fill(UNAVAILABLE + MODES, <u8> NO_MODE, 16);
}

/** @inline */
export function infoOf(context: usize): i32 {
  return load<i32>(context, INFO);
}

/** @inline */
export function isIntra(context: usize): bool {
  return (infoOf(context) & MB_TYPE_MASK) != TYPE_INTER;
}

/** @inline */
export function referenceOf(context: usize, list: i32, block: i32): i32 {
  return load<i8>(context + (list << 4) + block, REFERENCES);
}

/** @inline */
export function vectorAt(context: usize, list: i32, block: i32): usize {
  return context + VECTORS + ((list << 4) + block << 2);
}

/** @inline */
export function vectorOf(context: usize, list: i32, block: i32): i32 {
  return load<i32>(context + ((list << 4) + block << 2), VECTORS);
}

/** @inline */
export function differenceAt(context: usize, list: i32, block: i32): usize {
  return context + DIFFERENCES + ((list << 4) + block << 1);
}

/** @inline */
export function packVector(x: i32, y: i32): i32 {
  return (x & 0xffff) | y << 16;
}

/** Writes 64 bytes. @inline */
export function fillFour(to: usize, value: v128): void {
  v128.store(to, value);
  v128.store(to, value, 16);
  v128.store(to, value, 32);
  v128.store(to, value, 48);
}

/** @inline */
export function fillCounts(context: usize, counts: v128): void {
  v128.store(context, counts, COUNTS);
  v128.store(context, counts, COUNTS + 16);
  v128.store(context, counts, COUNTS + 32);
}
