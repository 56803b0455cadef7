/**
 * Follows which cells of 4x4 luma samples prediction will have written in a coding tree unit. Frames are not cleared,
 * so a cell that is read too early, or never written, would show what the memory held before.
 * Positions are luma samples from the unit's corner, and a row of cells is a word with a bit for each.
 */

import { Picture } from "../current.ts";
import { COVERAGE, Scratch } from "../scratch.ts";

const MAX_ROWS = 16;
/** A layer after those of the planes: the cells that have a prediction block, inter or intra. */
const BLOCKS = 3;

/** @inline */
function rowAt(layer: i32, y: i32): usize {
  return Scratch.base + COVERAGE + 4 * (layer * MAX_ROWS + (y >> 2));
}

/** The cells of a row from `x` up to `end`, which may be 128. @inline */
function cells(x: i32, end: i32): i32 {
  return <i32> ((<i64> 1 << ((end + 3) >> 2)) - (<i64> 1 << (x >> 2)));
}

export function clearCoverage(): void {
  for (let at = rowAt(0, 0); at < rowAt(BLOCKS + 1, 0); at += 16) v128.store(at, i32x4.splat(0));
}

/** @inline */
export function cover(layer: i32, x: i32, y: i32, width: i32, height: i32): void {
  const added = cells(x, x + width);
  for (let at = rowAt(layer, y); at < rowAt(layer, y + height); at += 4) store<i32>(at, load<i32>(at) | added);
}

/** Samples above or left of the unit count as written. */
export function isCovered(layer: i32, x: i32, y: i32, width: i32, height: i32): bool {
  const wanted = cells(max(0, x), x + width);
  for (let row = max(0, y); row < y + height; row += 4) {
    if (wanted & ~load<i32>(rowAt(layer, row))) return false;
  }
  return true;
}

/** False unless the block continues each of its rows: an inter block may spill over what lies to its right. */
export function placeBlock(x: i32, y: i32, width: i32, height: i32, isInter: bool): bool {
  for (let row = y; row < y + height; row += 4) {
    if (load<i32>(rowAt(BLOCKS, row)) != cells(0, x)) return false;
  }
  cover(BLOCKS, x, y, width, height);
  for (let plane = 0; isInter && plane < Picture.planes; plane++) cover(plane, x, y, width, height);
  return true;
}

export function areBlocksComplete(width: i32, height: i32): bool {
  return isCovered(BLOCKS, 0, 0, width, height);
}
