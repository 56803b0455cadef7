/** Chooses how a superblock is split, and codes the blocks that were chosen. */

import { word } from "../../../common/kernels/words.ts";
import {
  BLOCK_BYTES,
  cellColumns,
  cellRows,
  heightLog2Of,
  isInter,
  widthLog2Of,
  xOf,
  yOf,
} from "../../kernels/geometry.ts";
import { cellAt, cells, fillCells } from "../../kernels/parse/cells.ts";
import {
  PARTITION_HORZ,
  PARTITION_NONE,
  PARTITION_SPLIT,
  PARTITION_VERT,
  SUPERBLOCK_LOG2,
} from "../../kernels/parse/partition.ts";
import { BLOCK_PLACE } from "../../layout/control.ts";
import { CELL_BYTES } from "../../layout/setup.ts";
import { copyChoice, isSkipped, modesOf, useBlock } from "./block.ts";
import { bestEstimate, searchInter } from "./inter_search.ts";
import { searchIntra } from "./intra_search.ts";
import { isKeyFrame, lambda, records, TOO_COSTLY } from "./job.ts";
import { findVectorContexts, putBlockModes, putPartition } from "./mode_syntax.ts";
import { predictInterPlane } from "./pixels.ts";
import { codedAbove, codedLeft, codeResidual, RECONSTRUCT, RECORD, setCoded } from "./residual.ts";
import { takeBits } from "./symbols.ts";

/** A square whose cost is worth fewer bits than this has too little to gain from smaller blocks. */
const SETTLED_BITS: f32 = 30;
const SETTLED_BITS_A_SKIPPED_UNIT: f32 = 0.5;
/** Halves seldom win unless the quarters and the whole square are each within a factor of the other. */
const QUARTERS_MARGIN: f32 = 1.1;
const WHOLE_MARGIN: f32 = 1.15;

/** For each size of square and each partition of it, the choices for its one or two blocks. */
const CHOICES = memory.data((SUPERBLOCK_LOG2 + 1) * 4 * 2 * <i32> BLOCK_BYTES, 4);
const INTRA_CHOICE = memory.data(<i32> BLOCK_BYTES, 4);

/** @inline */
function choicesFor(sizeLog2: i32, partition: i32): usize {
  return CHOICES + <usize> (4 * sizeLog2 + partition) * 2 * BLOCK_BYTES;
}

/** Where the choice is kept for the block whose top left cell this is. @inline */
function recordAt(column: i32, row: i32): usize {
  return records + (cellAt(column, row) - cells) / CELL_BYTES * BLOCK_BYTES;
}

/** Puts a block in the frame, the cells and the contexts. The cells point at `choice` from then on. */
function codeBlock(choice: usize, action: i32): void {
  const modes = modesOf(choice), place = word(choice, BLOCK_PLACE);
  useBlock(xOf(place), yOf(place), widthLog2Of(modes), heightLog2Of(modes));
  if (action == RECORD) {
    if (isInter(modes)) findVectorContexts();
    putBlockModes(choice);
  }
  for (let plane = 0; isInter(modes) && plane < 3; plane++) predictInterPlane(choice, plane);
  codeResidual(choice, action);
  fillCells(choice);
}

/** @inline */
function isInPicture(column: i32, row: i32): bool {
  return column < cellColumns && row < cellRows;
}

/** Codes a square of `sizeLog2` units as its records say. */
export function codeSquare(column: i32, row: i32, sizeLog2: i32, action: i32): void {
  const record = recordAt(column, row), half = (1 << sizeLog2) >> 2;
  const partition = <i32> (heightLog2Of(modesOf(record)) < sizeLog2) * PARTITION_HORZ +
    <i32> (widthLog2Of(modesOf(record)) < sizeLog2) * PARTITION_VERT;
  if (action == RECORD) putPartition(column, row, sizeLog2, partition);
  if (partition == PARTITION_NONE || half == 0) return codeBlock(record, action);
  for (let quarter = 0; quarter < 4; quarter++) {
    const x = column + (quarter & 1) * half, y = row + (quarter >> 1) * half;
    if (!isInPicture(x, y)) continue;
    if (partition == PARTITION_SPLIT) codeSquare(x, y, sizeLog2 - 1, action);
    else if (quarter == 0 || quarter == PARTITION_SPLIT - partition) codeBlock(recordAt(x, y), action);
  }
}

function searchBlock(choice: usize, column: i32, row: i32, widthLog2: i32, heightLog2: i32, budget: f32): f32 {
  useBlock(column, row, widthLog2, heightLog2);
  if (isKeyFrame) return searchIntra(choice, budget, TOO_COSTLY);
  const inter = searchInter(choice, budget);
  if (widthLog2 != heightLog2 || isSkipped(choice)) return inter;
  const intra = searchIntra(INTRA_CHOICE, min(inter, budget), bestEstimate);
  if (intra < inter) copyChoice(choice, INTRA_CHOICE);
  return min(intra, inter);
}

function partitionCost(column: i32, row: i32, sizeLog2: i32, partition: i32): f32 {
  putPartition(column, row, sizeLog2, partition);
  return lambda * takeBits();
}

/** Whether a partition other than into four squares leaves no block hanging over the picture's last cells. */
function fits(column: i32, row: i32, sizeLog2: i32, partition: i32): bool {
  const side = 1 << (sizeLog2 - 1), columns = cellColumns - column, rows = cellRows - row;
  return (columns >= side || (partition == PARTITION_VERT && 2 * columns == side)) &&
    (rows >= side || (partition == PARTITION_HORZ && 2 * rows == side));
}

/** The cell of the second block of a partition in two, or of a block outside the picture if there is only one. */
function secondColumn(column: i32, sizeLog2: i32, partition: i32): i32 {
  if (sizeLog2 == 1 || partition == PARTITION_NONE) return cellColumns;
  return partition == PARTITION_VERT ? column + (1 << (sizeLog2 - 2)) : column;
}

function secondRow(row: i32, sizeLog2: i32, partition: i32): i32 {
  return partition == PARTITION_HORZ ? row + (1 << (sizeLog2 - 2)) : row;
}

/** Whether the frame, cells and contexts still hold what the records say, after a split was searched. */
let isDisturbed = false;

/** Searches the one or two blocks of a partition. It leaves the records and the contexts as they were. */
function searchBlocks(column: i32, row: i32, sizeLog2: i32, partition: i32, budget: f32): f32 {
  if (!fits(column, row, sizeLog2, partition)) return TOO_COSTLY;
  const choices = choicesFor(sizeLog2, partition), aboveBefore = codedAbove, leftBefore = codedLeft;
  const widthLog2 = sizeLog2 - (partition >> 1), heightLog2 = sizeLog2 - (partition & 1);
  const x = secondColumn(column, sizeLog2, partition), y = secondRow(row, sizeLog2, partition);
  isDisturbed = true;
  let cost = partitionCost(column, row, sizeLog2, partition);
  cost += searchBlock(choices, column, row, widthLog2, heightLog2, budget - cost);
  if (!isInPicture(x, y)) return cost;
  if (cost >= budget) return TOO_COSTLY;
  codeBlock(choices, RECONSTRUCT);
  cost += searchBlock(choices + BLOCK_BYTES, x, y, widthLog2, heightLog2, budget - cost);
  setCoded(aboveBefore, leftBefore);
  return cost;
}

function keepBlocks(column: i32, row: i32, sizeLog2: i32, partition: i32): void {
  const x = secondColumn(column, sizeLog2, partition), y = secondRow(row, sizeLog2, partition);
  copyChoice(recordAt(column, row), choicesFor(sizeLog2, partition));
  if (isInPicture(x, y)) copyChoice(recordAt(x, y), choicesFor(sizeLog2, partition) + BLOCK_BYTES);
}

function searchQuarters(column: i32, row: i32, sizeLog2: i32, budget: f32): f32 {
  const half = 1 << (sizeLog2 - 2);
  let cost = partitionCost(column, row, sizeLog2, PARTITION_SPLIT);
  for (let quarter = 0; quarter < 4; quarter++) {
    const x = column + (quarter & 1) * half, y = row + (quarter >> 1) * half;
    if (isInPicture(x, y)) cost += searchSquare(x, y, sizeLog2 - 1, budget - cost);
    if (cost >= budget) return TOO_COSTLY;
  }
  isDisturbed = false;
  return cost;
}

/**
 * Chooses the blocks of a square, writes their records and reconstructs them. Returns their cost; if that would be
 * over `budget`, it returns TOO_COSTLY and leaves the square undefined.
 */
export function searchSquare(column: i32, row: i32, sizeLog2: i32, budget: f32): f32 {
  const aboveBefore = codedAbove, leftBefore = codedLeft;
  const whole = searchBlocks(column, row, sizeLog2, PARTITION_NONE, budget);
  let best = whole, partition = PARTITION_NONE;
  const spareUnits = isSkipped(choicesFor(sizeLog2, PARTITION_NONE)) ? 1 << 2 * sizeLog2 : 0;
  const isSettled = whole < lambda * (SETTLED_BITS + SETTLED_BITS_A_SKIPPED_UNIT * <f32> spareUnits);
  if (!isSettled && sizeLog2 == 1 && isKeyFrame) {
    const split = searchBlocks(column, row, sizeLog2, PARTITION_SPLIT, min(best, budget));
    if (split < best) partition = PARTITION_SPLIT;
    best = min(best, split);
  } else if (!isSettled && sizeLog2 > 1) {
    const split = searchQuarters(
      column,
      row,
      sizeLog2,
      whole < TOO_COSTLY ? QUARTERS_MARGIN * min(best, budget) : budget,
    );
    if (split < best) partition = PARTITION_SPLIT;
    best = min(best, split);
    const triesHalves = whole >= TOO_COSTLY || (split < TOO_COSTLY && whole < WHOLE_MARGIN * split);
    const aboveAfter = codedAbove, leftAfter = codedLeft;
    for (let halves = PARTITION_HORZ; triesHalves && halves <= PARTITION_VERT; halves++) {
      setCoded(aboveBefore, leftBefore);
      const cost = searchBlocks(column, row, sizeLog2, halves, min(best, budget));
      if (cost < best) partition = halves;
      best = min(best, cost);
    }
    setCoded(aboveAfter, leftAfter);
  }
  if (best >= budget) return TOO_COSTLY;
  if (partition != PARTITION_SPLIT || sizeLog2 == 1) keepBlocks(column, row, sizeLog2, partition);
  else if (!isDisturbed) return best;
  setCoded(aboveBefore, leftBefore);
  codeSquare(column, row, sizeLog2, RECONSTRUCT);
  return best;
}
