/** Motion vector prediction (VP9 specification, sections 6.4.20 to 6.4.22). Vectors are packed by `pair`. */

import { bitField, clip3 } from "../../../common/kernels/words.ts";
import { MODES_MODE, MODES_REFERENCE } from "../../layout/control.ts";
import { CELL_MODES, CELL_VECTORS } from "../../layout/setup.ts";
import { cellColumns, cellRows, pair, xOf, yOf } from "../geometry.ts";
import { CANDIDATE_OFFSETS, INTER_MODE_CONTEXTS, MODE_WEIGHTS } from "../tables/modes.ts";
import { cellAt, cellQuarter, cells, cellSpan, quarterOf, tileEnd, tileStart } from "./cells.ts";

/** In place of a quarter's index. */
export const WHOLE_BLOCK = -1;
const NEIGHBOURS = 8;
/** Eighths of a sample in a cell, and how far outside the picture a candidate may point. */
const CELL_EIGHTHS = 64;
const MV_BORDER = 128;
/** Vectors this long or longer are never coded to an eighth of a sample. */
const HIGH_PRECISION_LIMIT = 64;

let previousCells: usize = 0;
let signBias = 0;
// The block whose vectors are predicted.
let column = 0;
let row = 0;
let widthLog2 = 0;
let heightLog2 = 0;
let offsets: usize = 0;

/** @param previous The previous frame's grid of cells, or 0 if its vectors are not used. */
export function useMotionHistory(previous: usize, referenceSignBias: i32): void {
  previousCells = previous;
  signBias = referenceSignBias;
}

/** Chooses the block that the functions below are about. @inline */
export function predictVectorsFor(cellColumn: i32, cellRow: i32, unitsWideLog2: i32, unitsHighLog2: i32): void {
  column = cellColumn;
  row = cellRow;
  widthLog2 = unitsWideLog2;
  heightLog2 = unitsHighLog2;
  // 2w + h numbers the block sizes as the standard does.
  offsets = CANDIDATE_OFFSETS + (2 * unitsWideLog2 + unitsHighLog2) * 2 * NEIGHBOURS;
}

/** The cell of a neighbour, or 0 if it is outside the tile. @inline */
function neighbour(index: i32): usize {
  const y = row + load<i8>(offsets + 2 * index), x = column + load<i8>(offsets + 2 * index, 1);
  return <u32> y < <u32> cellRows && <u32> (x - tileStart) < <u32> (tileEnd - tileStart) ? cellAt(x, y) : 0;
}

/** @inline */
function modeWeight(cell: usize): i32 {
  return cell ? <i32> load<u8>(MODE_WEIGHTS + bitField(load<i32>(cell, CELL_MODES), MODES_MODE, 4)) : 0;
}

/** @inline */
export function interModeContext(): i32 {
  return load<u8>(INTER_MODE_CONTEXTS + modeWeight(neighbour(0)) + modeWeight(neighbour(1)));
}

/** The neighbours, then the same place in the previous frame. @inline */
function candidateCell(index: i32): usize {
  if (index < NEIGHBOURS) return neighbour(index);
  return previousCells ? previousCells + (cellAt(column, row) - cells) : 0;
}

/** The quarter of a neighbour that touches a quarter of this block. @inline */
function touchingQuarter(index: i32, quarter: i32): i32 {
  const isAbove = load<i8>(offsets + 2 * index, 1) == 0;
  return quarter | (isAbove ? 2 : 1);
}

/** The first candidate, or with `wantsSecond` the first that differs from it; zero if there is none. */
function search(reference: i32, quarter: i32, wantsSecond: bool): i32 {
  let hasFirst = false, first = 0;
  for (let index = 0; index <= NEIGHBOURS; index++) {
    const cell = candidateCell(index);
    if (!cell) continue;
    const modes = load<i32>(cell, CELL_MODES);
    const list = <i32> (bitField(modes, MODES_REFERENCE, 2) != reference);
    if (bitField(modes, MODES_REFERENCE + 2 * list, 2) != reference) continue;
    const vectors = quarter >= 0 && index < 2
      ? cellQuarter(cell, touchingQuarter(index, quarter))
      : cell + CELL_VECTORS;
    const vector = load<i32>(vectors + 4 * list);
    if (!wantsSecond || (hasFirst && vector != first)) return vector;
    hasFirst = true;
    first = vector;
  }
  // Then vectors into other references, reversed where those lie on the other side in time.
  for (let index = 0; index <= NEIGHBOURS; index++) {
    const cell = candidateCell(index);
    if (!cell) continue;
    for (let list = 0; list < 2; list++) {
      const other = bitField(load<i32>(cell, CELL_MODES), MODES_REFERENCE + 2 * list, 2);
      if (other == 0) break;
      let vector = load<i32>(cell + 4 * list, CELL_VECTORS);
      if (other == reference || (list == 1 && vector == load<i32>(cell, CELL_VECTORS))) continue;
      if ((signBias >> other ^ signBias >> reference) & 1) vector = pair(-xOf(vector), -yOf(vector));
      if (!wantsSecond || (hasFirst && vector != first)) return vector;
      hasFirst = true;
      first = vector;
    }
  }
  return 0;
}

/** RefListMv[0] or RefListMv[1] of find_mv_refs. */
function candidate(reference: i32, quarter: i32, wantsSecond: bool): i32 {
  const vector = search(reference, quarter, wantsSecond);
  const right = (cellColumns - cellSpan(widthLog2) - column) * CELL_EIGHTHS;
  const bottom = (cellRows - cellSpan(heightLog2) - row) * CELL_EIGHTHS;
  return pair(
    clip3(-column * CELL_EIGHTHS - MV_BORDER, right + MV_BORDER, xOf(vector)),
    clip3(-row * CELL_EIGHTHS - MV_BORDER, bottom + MV_BORDER, yOf(vector)),
  );
}

/** use_mv_hp. @inline */
export function isShortVector(vector: i32): bool {
  return (abs(xOf(vector)) | abs(yOf(vector))) < HIGH_PRECISION_LIMIT;
}

/** @inline */
function evenTowardsZero(component: i32): i32 {
  return (component + (component >>> 31)) & ~1;
}

/** NearestMv of the block, which NEWMV is also coded against, or NearMv. */
export function predictVector(reference: i32, isNear: bool, highPrecision: bool): i32 {
  const vector = candidate(reference, WHOLE_BLOCK, isNear);
  if (highPrecision && isShortVector(vector)) return vector;
  return pair(evenTowardsZero(xOf(vector)), evenTowardsZero(yOf(vector)));
}

/** NearestMv or NearMv for a quarter of a block under 8x8, whose record has the earlier quarters. */
export function predictQuarterVector(block: usize, quarter: i32, list: i32, reference: i32, isNear: bool): i32 {
  if (quarter == 0) return candidate(reference, 0, isNear);
  const nearest = load<i32>(quarterOf(block, quarter == 3 ? 2 : 0) + 4 * list);
  if (!isNear) return nearest;
  for (let earlier = 1; quarter == 3 && earlier >= 0; earlier--) {
    const vector = load<i32>(quarterOf(block, earlier) + 4 * list);
    if (vector != nearest) return vector;
  }
  for (let index = 0; index < 2; index++) {
    const vector = candidate(reference, quarter, index == 1);
    if (vector != nearest) return vector;
  }
  return 0;
}
