/**
 * The ends of the lists that parsing writes. Each tile has a part of each section with room for the worst case, so
 * that tiles can be parsed at the same time. `packLists` closes the gaps.
 */

import { section } from "../../../common/kernels/picture.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_BYTES,
  KIND_COUNT,
  KIND_HEIGHT,
  KIND_PLANE,
  KIND_WIDTH,
  SECTION_BLOCKS,
  SECTION_EXTRAS,
  SECTION_TRANSFORMS,
  TRANSFORM_BYTES,
  TRANSFORM_DETAIL,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  TRANSFORM_PREDICTION,
} from "../../layout/control.ts";
import {
  EXTRA_BYTES_PER_LUMA_UNIT,
  TILE_BOTTOM,
  TILE_LEFT,
  TILE_TOP,
  TRANSFORMS_PER_UNIT,
} from "../../layout/setup.ts";
import { chromaShiftX, chromaShiftY, planes, residualValues, superblockColumns, superblockLog2 } from "../geometry.ts";
import { currentPicture, tileEntry } from "./tile.ts";

/** Addresses. */
export let nextBlock: usize = 0;
export let nextTransform: usize = 0;
export let nextExtra: usize = 0;
/** Indices. */
export let nextCoefficient = 0;
export let nextResidual = 0;

export function saveLists(to: usize): void {
  store<usize>(to, nextBlock);
  store<usize>(to, nextTransform, 4);
  store<usize>(to, nextExtra, 8);
  store<i32>(to, nextCoefficient, 12);
  store<i32>(to, nextResidual, 16);
}

export function restoreLists(from: usize): void {
  nextBlock = load<usize>(from);
  nextTransform = load<usize>(from, 4);
  nextExtra = load<usize>(from, 8);
  nextCoefficient = load<i32>(from, 12);
  nextResidual = load<i32>(from, 16);
}

/** Goes to the start of a tile's parts. */
export function startLists(tile: i32): void {
  const entry = tileEntry(tile), top = word(entry, TILE_TOP);
  const superblocks = top * superblockColumns + word(entry, TILE_LEFT) * (word(entry, TILE_BOTTOM) - top);
  const luma = superblocks << 2 * superblockLog2, units = luma + (planes - 1) * (luma >> (chromaShiftX + chromaShiftY));
  nextBlock = section(currentPicture, SECTION_BLOCKS) + BLOCK_BYTES * luma;
  nextTransform = section(currentPicture, SECTION_TRANSFORMS) + TRANSFORM_BYTES * TRANSFORMS_PER_UNIT * units;
  nextExtra = section(currentPicture, SECTION_EXTRAS) + EXTRA_BYTES_PER_LUMA_UNIT * luma;
  nextCoefficient = nextResidual = 16 * units;
}

/** @inline */
export function takeBlock(): usize {
  const record = nextBlock;
  nextBlock += BLOCK_BYTES;
  return record;
}

/** @inline */
export function takeExtras(bytes: i32): usize {
  const first = nextExtra;
  nextExtra += bytes;
  return first;
}

/** @inline */
export function extraIndexOf(address: usize): i32 {
  return <i32> ((address - section(currentPicture, SECTION_EXTRAS)) >> 2);
}

/** Lists a transform block at a place in units. Its coefficients are already written. @inline */
export function listTransform(x: i32, y: i32, kind: i32, prediction: i32, detail: i32): void {
  const record = nextTransform;
  store<i32>(record, (x | y << 16) << 2, 4 * TRANSFORM_PLACE);
  store<i32>(record, kind, 4 * TRANSFORM_KIND);
  store<i32>(record, prediction, 4 * TRANSFORM_PREDICTION);
  store<i32>(record, detail, 4 * TRANSFORM_DETAIL);
  store<i32>(record, nextCoefficient, 4 * TRANSFORM_FIRST_COEFFICIENT);
  store<i32>(record, nextResidual, 4 * TRANSFORM_FIRST_RESIDUAL);
  nextTransform = record + TRANSFORM_BYTES;
  nextCoefficient += kind >>> KIND_COUNT;
  nextResidual += residualValues(kind);
}

/** Writes where the lists are now into two words of a superblock's entry. */
export function markLists(superblock: usize, blockWord: i32, transformWord: i32): void {
  const transforms = nextTransform - section(currentPicture, SECTION_TRANSFORMS);
  setWord(superblock, blockWord, <i32> ((nextBlock - section(currentPicture, SECTION_BLOCKS)) / BLOCK_BYTES));
  setWord(superblock, transformWord, <i32> (transforms / TRANSFORM_BYTES));
}

/** The fields of TRANSFORM_KIND that every record has. @inline */
export function shapeKind(plane: i32, width: i32, height: i32): i32 {
  return plane << KIND_PLANE | width << KIND_WIDTH | height << KIND_HEIGHT;
}
