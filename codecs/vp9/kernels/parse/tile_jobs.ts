/**
 * Parses tile columns side by side. Later stages take superblocks in raster order, so each column appends to lists
 * of its own in the `tile work` section, and `gatherTiles` copies each band's share to where `parse` would put it.
 */

import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import { copyBytes } from "../../../common/kernels/frame.ts";
import { reportFault, section, sectionBytes } from "../../../common/kernels/picture.ts";
import { setWord, word, wordAt } from "../../../common/kernels/words.ts";
import * as l from "../../layout/control.ts";
import { SETUP_TILE_COLUMNS_LOG2, TILE_WORK_BYTES } from "../../layout/setup.ts";
import { BLOCK_BYTES, shiftXOf, shiftYOf, superblockColumns, TRANSFORM_BYTES } from "../geometry.ts";
import { coefficientCount, nextTransform, seekTransforms } from "./block_residual.ts";
import { noteFaultsAt, setup } from "./frame_setup.ts";
import { adapt, enterFrame, Lists, readTileColumn, startFrame, tileOffset } from "./parse.ts";
import { nextBlock, seekBlocks } from "./partition.ts";
import { COUNT_BYTES } from "./probability_layout.ts";
import { counts, isCounting, probabilities, useContext } from "./symbols.ts";
import { prepareTokenContexts } from "./tokens.ts";

const UNIT_SAMPLES = 16;

/** The start of a column's TILE_WORK_BYTES. Its symbol counts follow, and then its first fault in each band. */
@unmanaged
export class Column {
  nextBlock: usize;
  nextTransform: usize;
  coefficientCount: i32;
  /** Indices of the first entries that have not been gathered. */
  blocksGathered: i32;
  transformsGathered: i32;
}

const COUNTS: usize = 64;
const FAULTS: usize = COUNTS + COUNT_BYTES;

/** @inline */
function columnCount(): i32 {
  return 1 << word(setup, SETUP_TILE_COLUMNS_LOG2);
}

/** @inline */
function workOf(picture: usize, column: i32): usize {
  return section(picture, l.SECTION_TILE_WORK) + column * TILE_WORK_BYTES;
}

/** @inline */
function firstSuperblock(column: i32): i32 {
  return tileOffset(column, superblockColumns, word(setup, SETUP_TILE_COLUMNS_LOG2));
}

/** After the columns' work lie a table and two lists, each as large as the frame's. */
function useOwnLists(picture: usize): void {
  Lists.blocks = workOf(picture, columnCount());
  Lists.transforms = Lists.blocks + sectionBytes(picture, l.SECTION_BLOCKS);
  Lists.table = Lists.transforms + sectionBytes(picture, l.SECTION_TRANSFORMS);
}

/** Its lists start where they would if every column before it were the worst case. */
function startColumn(picture: usize, index: i32): void {
  const work = workOf(picture, index), column = changetype<Column>(work);
  for (let at = work; at < work + TILE_WORK_BYTES; at += 16) v128.store(at, i32x4.splat(0));
  prepareTokenContexts();
  const before = firstSuperblock(index) * word(picture, PICTURE_BANDS);
  const luma = before * l.SUPERBLOCK_SIZE * l.SUPERBLOCK_SIZE;
  column.coefficientCount = luma + 2 * (luma >> shiftXOf(1) + shiftYOf(1));
  column.blocksGathered = before * l.SUPERBLOCK_CELLS * l.SUPERBLOCK_CELLS;
  column.transformsGathered = column.coefficientCount / UNIT_SAMPLES;
  column.nextBlock = Lists.blocks + column.blocksGathered * BLOCK_BYTES;
  column.nextTransform = Lists.transforms + column.transformsGathered * TRANSFORM_BYTES;
}

/** @param index Of the tile column, or -1 for the compressed header, which all columns follow. */
export function parseTiles(picture: usize, _frame: usize, band: i32, index: i32): void {
  enterFrame(picture);
  if (index < 0) {
    startFrame(picture, section(picture, l.SECTION_STATE));
    return;
  }
  const work = workOf(picture, index), column = changetype<Column>(work);
  useOwnLists(picture);
  useContext(probabilities, work + COUNTS, isCounting);
  noteFaultsAt(wordAt(work + FAULTS, band));
  if (band == 0) startColumn(picture, index);
  seekBlocks(column.nextBlock);
  seekTransforms(column.nextTransform, column.coefficientCount, 0);
  readTileColumn(picture, band, index);
  column.nextBlock = nextBlock;
  column.nextTransform = nextTransform;
  column.coefficientCount = coefficientCount;
}

/**
 * Moves one list's entries for superblocks `first` up to `end`, which start at index `from` of `own`.
 * @param field The list's word in the table of superblocks.
 */
function gatherList(
  table: usize,
  field: i32,
  list: usize,
  own: usize,
  size: usize,
  from: i32,
  first: i32,
  end: i32,
): i32 {
  const to = word(table, first * l.SUPERBLOCK_WORDS + field),
    past = word(Lists.table, end * l.SUPERBLOCK_WORDS + field);
  copyBytes(list + to * size, own + from * size, (past - from) * size);
  for (
    let at = (first + 1) * l.SUPERBLOCK_WORDS + field;
    at <= end * l.SUPERBLOCK_WORDS + field;
    at += l.SUPERBLOCK_WORDS
  ) {
    setWord(table, at, word(Lists.table, at) + to - from);
  }
  return past;
}

function addCounts(from: usize): void {
  for (let at = 0; at < COUNT_BYTES; at += 16) {
    v128.store(counts + at, i32x4.add(v128.load(counts + at), v128.load(from + at)));
  }
}

export function gatherTiles(picture: usize, _frame: usize, band: i32): void {
  enterFrame(picture);
  const table = Lists.table, blocks = Lists.blocks, transforms = Lists.transforms;
  const isLast = band + 1 == word(picture, PICTURE_BANDS), rowStart = band * superblockColumns;
  useOwnLists(picture);
  for (let index = 0; index < columnCount(); index++) {
    const work = workOf(picture, index), column = changetype<Column>(work);
    const first = rowStart + firstSuperblock(index), end = rowStart + firstSuperblock(index + 1);
    column.blocksGathered = gatherList(
      table,
      l.SUPERBLOCK_FIRST_BLOCK,
      blocks,
      Lists.blocks,
      BLOCK_BYTES,
      column.blocksGathered,
      first,
      end,
    );
    column.transformsGathered = gatherList(
      table,
      l.SUPERBLOCK_FIRST_TRANSFORM,
      transforms,
      Lists.transforms,
      TRANSFORM_BYTES,
      column.transformsGathered,
      first,
      end,
    );
    reportFault(picture, word(work + FAULTS, band));
    if (isLast && isCounting) addCounts(work + COUNTS);
  }
  if (isLast) adapt(picture);
}
