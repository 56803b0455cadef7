/** Splits a superblock into blocks (VP9 specification, sections 6.4.3 and 6.4.4), and writes their records. */

import { setWord, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  BLOCK_PLACE,
  DC_PRED,
  LAST_FRAME,
  MODES_MODE,
  MODES_REFERENCE,
  MODES_SKIP,
  ZEROMV,
} from "../../layout/control.ts";
import { SETUP_LOSSLESS } from "../../layout/setup.ts";
import { BLOCK_BYTES, cellColumns, cellRows, isSplit, pair } from "../geometry.ts";
import { INTRA_FRAME_PARTITION_PROBABILITIES } from "../tables/probabilities.ts";
import { readBlockModes, sizeFields } from "./block_modes.ts";
import { nextTransform, readResidual } from "./block_residual.ts";
import { readBool } from "./bool_decoder.ts";
import { cellAt, fillCells, modesAbove, modesLeft } from "./cells.ts";
import { partitionContext } from "./contexts.ts";
import { frameIsIntra, setup } from "./frame_setup.ts";
import { fillQuarters } from "./inter_modes.ts";
import { PROB_PARTITION } from "./probability_layout.ts";
import { count, probabilities, readUnary } from "./symbols.ts";

export const PARTITION_NONE = 0;
export const PARTITION_HORZ = 1;
export const PARTITION_VERT = 2;
export const PARTITION_SPLIT = 3;
/** Log2 of a superblock's side in units. */
export const SUPERBLOCK_LOG2 = 4;

export let nextBlock: usize = 0;

export function seekBlocks(block: usize): void {
  nextBlock = block;
}

/** Completes the record at `nextBlock`, whose quarters are filled in. */
function finishBlock(modes: i32, column: i32, row: i32): void {
  const block = nextBlock, transformsBefore = nextTransform;
  readResidual(block, modes, column, row);
  // An inter block without tokens counts as skipped, for deblocking and for later contexts.
  if (nextTransform == transformsBefore && !isSplit(modes)) modes |= 1 << MODES_SKIP;
  setWord(block, BLOCK_PLACE, pair(column, row));
  setWord(block, BLOCK_MODES, modes);
  fillCells(block);
  nextBlock = block + BLOCK_BYTES;
}

function readBlock(column: i32, row: i32, widthLog2: i32, heightLog2: i32): void {
  finishBlock(readBlockModes(nextBlock, column, row, widthLog2, heightLog2), column, row);
}

/** For intra frames and blocks that hang over the picture's edge, where some partitions are ruled out. */
function readUnusualPartition(context: i32, hasRows: bool, hasColumns: bool): i32 {
  const offset = PROB_PARTITION + 3 * context;
  const nodes = frameIsIntra ? INTRA_FRAME_PARTITION_PROBABILITIES + 3 * context : probabilities + offset;
  let partition = PARTITION_NONE;
  if (hasRows && hasColumns) {
    while (partition < PARTITION_SPLIT && readBool(load<u8>(nodes + partition))) partition++;
  } else if (hasColumns) partition = readBool(load<u8>(nodes, PARTITION_HORZ)) ? PARTITION_SPLIT : PARTITION_HORZ;
  else if (hasRows) partition = readBool(load<u8>(nodes, PARTITION_VERT)) ? PARTITION_SPLIT : PARTITION_VERT;
  else partition = PARTITION_SPLIT;
  for (let node = 0; node <= min(partition, PARTITION_VERT); node++) count(offset + node, <i32> (node < partition));
  return partition;
}

/** Reads a square of `sizeLog2` units whose top left cell is in the picture. */
export function readPartition(column: i32, row: i32, sizeLog2: i32): void {
  const half = (1 << sizeLog2) >> 2, halfLog2 = sizeLog2 - 1;
  const hasRows = row + half < cellRows, hasColumns = column + half < cellColumns;
  const cell = cellAt(column, row);
  const context = partitionContext(modesAbove(cell, row), modesLeft(cell, column), sizeLog2);
  const partition = hasRows && hasColumns && !frameIsIntra
    ? readUnary(PROB_PARTITION + 3 * context, PARTITION_SPLIT)
    : readUnusualPartition(context, hasRows, hasColumns);
  if (partition == PARTITION_SPLIT && half > 0) {
    readPartition(column, row, halfLog2);
    if (hasColumns) readPartition(column + half, row, halfLog2);
    if (hasRows) readPartition(column, row + half, halfLog2);
    if (hasRows && hasColumns) readPartition(column + half, row + half, halfLog2);
    return;
  }
  readBlock(column, row, sizeLog2 - (partition >> 1), sizeLog2 - (partition & 1));
  if (half == 0) return;
  if (partition == PARTITION_HORZ && hasRows) readBlock(column, row + half, sizeLog2, halfLog2);
  if (partition == PARTITION_VERT && hasColumns) readBlock(column + half, row, halfLog2, sizeLog2);
}

/** Stands in for a lost superblock: the same place of the last frame, or in an intra frame the mean of its border. */
export function concealSuperblock(column: i32, row: i32): void {
  const prediction = frameIsIntra ? DC_PRED << MODES_MODE : LAST_FRAME << MODES_REFERENCE | ZEROMV << MODES_MODE;
  // A lossless frame has no transform but 4x4.
  const sizes = sizeFields(SUPERBLOCK_LOG2, SUPERBLOCK_LOG2, word(setup, SETUP_LOSSLESS) ? 0 : 3);
  fillQuarters(nextBlock, 0);
  finishBlock(prediction | 1 << MODES_SKIP | sizes, column, row);
}
