/** Closes the gaps between the tiles' parts of the lists, for sections that leave the process. */

import { section, sectionBytes, setSectionBytes } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import {
  BLOCK_BYTES,
  BLOCK_EXTRAS,
  PALETTE_PRED,
  SECTION_BLOCKS,
  SECTION_COEFFICIENTS,
  SECTION_EXTRAS,
  SECTION_SETUP,
  SECTION_TRANSFORMS,
  SUPERBLOCK_END_BLOCK,
  SUPERBLOCK_END_TRANSFORM,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
  TRANSFORM_BYTES,
  TRANSFORM_DETAIL,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_PREDICTION,
} from "../../layout/control.ts";
import { SETUP_TILE_COUNT, TILE_BOTTOM, TILE_LEFT, TILE_RIGHT, TILE_TOP } from "../../layout/setup.ts";
import { superblockAt, useGeometry } from "../geometry.ts";
import {
  nextBlock,
  nextCoefficient,
  nextExtra,
  nextResidual,
  nextTransform,
  restoreLists,
  startLists,
} from "./lists.ts";
import { STATE_LISTS, tileEntry, tileState, useTile } from "./tile.ts";

/** Moves words towards the start of a section, to follow the `used` bytes there. Returns how far they moved. */
function moveDown(picture: usize, index: i32, from: usize, end: usize): usize {
  const used = sectionBytes(picture, index), gap = from - section(picture, index) - used;
  setSectionBytes(picture, index, used + <i32> (end - from));
  if (gap) { for (let at = from; at < end; at += 4) store<u32>(at - gap, load<u32>(at)); }
  return gap;
}

/** @inline */
function lower(at: usize, amount: usize): void {
  store<usize>(at, load<usize>(at) - amount);
}

/** Returns the number of residual values up to the end of the tile. */
function packTile(picture: usize, tile: i32, residualBefore: i32): i32 {
  useTile(picture, tile);
  startLists(tile);
  const blocks = nextBlock, transforms = nextTransform, extras = nextExtra;
  const coefficients = section(picture, SECTION_COEFFICIENTS), firstCoefficient = nextCoefficient;
  const residualGap = nextResidual - residualBefore;
  restoreLists(tileState + STATE_LISTS);

  const extraGap = moveDown(picture, SECTION_EXTRAS, extras, nextExtra) >> 2;
  const start = coefficients + 4 * firstCoefficient, end = coefficients + 4 * nextCoefficient;
  const coefficientGap = moveDown(picture, SECTION_COEFFICIENTS, start, end) >> 2;
  for (let at = blocks; at < nextBlock; at += BLOCK_BYTES) lower(at + BLOCK_EXTRAS, extraGap);
  for (let at = transforms; at < nextTransform; at += TRANSFORM_BYTES) {
    lower(wordAt(at, TRANSFORM_FIRST_COEFFICIENT), coefficientGap);
    lower(wordAt(at, TRANSFORM_FIRST_RESIDUAL), residualGap);
    if (<u8> word(at, TRANSFORM_PREDICTION) == PALETTE_PRED) lower(wordAt(at, TRANSFORM_DETAIL), extraGap);
  }
  const blockGap = moveDown(picture, SECTION_BLOCKS, blocks, nextBlock) / BLOCK_BYTES;
  const transformGap = moveDown(picture, SECTION_TRANSFORMS, transforms, nextTransform) / TRANSFORM_BYTES;
  const entry = tileEntry(tile);
  for (let band = word(entry, TILE_TOP); band < word(entry, TILE_BOTTOM); band++) {
    for (let x = word(entry, TILE_LEFT); x < word(entry, TILE_RIGHT); x++) {
      const superblock = superblockAt(picture, x, band);
      lower(wordAt(superblock, SUPERBLOCK_FIRST_BLOCK), blockGap);
      lower(wordAt(superblock, SUPERBLOCK_END_BLOCK), blockGap);
      lower(wordAt(superblock, SUPERBLOCK_FIRST_TRANSFORM), transformGap);
      lower(wordAt(superblock, SUPERBLOCK_END_TRANSFORM), transformGap);
    }
  }
  return nextResidual - residualGap;
}

/** Does all its work in the first band, once every tile is parsed. */
export function packLists(picture: usize, _frame: usize, band: i32): void {
  if (band > 0) return;
  useGeometry(picture);
  for (let index = SECTION_BLOCKS; index <= SECTION_COEFFICIENTS; index++) setSectionBytes(picture, index, 0);
  const tiles = word(section(picture, SECTION_SETUP), SETUP_TILE_COUNT);
  for (let tile = 0, residual = 0; tile < tiles; tile++) residual = packTile(picture, tile, residual);
}
