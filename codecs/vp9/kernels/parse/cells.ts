/** The grid of cells, through which a block finds the blocks around it and those of the previous frame. */

import { word } from "../../../common/kernels/words.ts";
import { BLOCK_MODES, BLOCK_PLACE, BLOCK_QUARTERS, SUPERBLOCK_CELLS } from "../../layout/control.ts";
import { CELL_BLOCK, CELL_BYTES, CELL_MODES } from "../../layout/setup.ts";
import { heightLog2Of, superblockColumns, widthLog2Of, xOf, yOf } from "../geometry.ts";
import { NO_NEIGHBOUR } from "./contexts.ts";

export let cells: usize = 0;
/** Bytes from one row of cells to the next. */
export let cellStride: usize = 0;
/** The cell columns of the current tile. */
export let tileStart = 0;
export let tileEnd = 0;

export function useCells(grid: usize): void {
  cells = grid;
  cellStride = superblockColumns * SUPERBLOCK_CELLS * CELL_BYTES;
}

export function useTile(start: i32, end: i32): void {
  tileStart = start;
  tileEnd = end;
}

/** @inline */
export function cellAt(column: i32, row: i32): usize {
  return cells + <usize> row * cellStride + <usize> column * CELL_BYTES;
}

/** @inline */
export function modesAbove(cell: usize, row: i32): i32 {
  return row > 0 ? load<i32>(cell - cellStride, CELL_MODES) : NO_NEIGHBOUR;
}

/** @inline */
export function modesLeft(cell: usize, column: i32): i32 {
  return column > tileStart ? load<i32>(cell - CELL_BYTES, CELL_MODES) : NO_NEIGHBOUR;
}

/** The address of the two words of a quarter of a block. @inline */
export function quarterOf(block: usize, quarter: i32): usize {
  return block + 4 * BLOCK_QUARTERS + (<usize> quarter << 3);
}

/** The same for the block that covers a cell. @inline */
export function cellQuarter(cell: usize, quarter: i32): usize {
  return quarterOf(load<usize>(cell, CELL_BLOCK), quarter);
}

/** How many cells a block side of `sizeLog2` units covers. @inline */
export function cellSpan(sizeLog2: i32): i32 {
  return ((1 << sizeLog2) + 1) >> 1;
}

/** Enters a finished block record in all the cells that it covers. */
export function fillCells(block: usize): void {
  const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE);
  const vectors = v128.load64_zero(quarterOf(block, 3));
  const record = i64x2.replace_lane(vectors, 1, <u64> block << 32 | <u32> modes);
  const columns = cellSpan(widthLog2Of(modes)), stride = cellStride;
  let cell = cellAt(xOf(place), yOf(place));
  for (let rows = cellSpan(heightLog2Of(modes)); rows > 0; rows--, cell += stride) {
    v128.store(cell, record);
    if (columns < 2) continue;
    v128.store(cell, record, CELL_BYTES);
    if (columns < 4) continue;
    v128.store(cell, record, 2 * CELL_BYTES);
    v128.store(cell, record, 3 * CELL_BYTES);
    if (columns < 8) continue;
    v128.store(cell, record, 4 * CELL_BYTES);
    v128.store(cell, record, 5 * CELL_BYTES);
    v128.store(cell, record, 6 * CELL_BYTES);
    v128.store(cell, record, 7 * CELL_BYTES);
  }
}
