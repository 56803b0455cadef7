/** Bit maps of the units of one superblock that its records have covered so far. */

import { SUPERBLOCK_UNITS } from "../../layout/control.ts";
import { unitsAcross, unitsDown } from "../filter/edge_map.ts";
import { shiftXOf, shiftYOf } from "../geometry.ts";
import { scratch, SCRATCH_LINE } from "../scratch.ts";

/** For each of the superblock's 16 rows of units, the bits of those that a block covers; then the same by plane. */
export const BLOCK_COVER: usize = SCRATCH_LINE;
export const INTER_COVER: usize = BLOCK_COVER + 2 * SUPERBLOCK_UNITS;
export const INTRA_COVER: usize = INTER_COVER + 3 * 2 * SUPERBLOCK_UNITS;
export const CODED_COVER: usize = INTRA_COVER + 3 * 2 * SUPERBLOCK_UNITS;
const COVER_END: usize = CODED_COVER + 3 * 2 * SUPERBLOCK_UNITS;

export function clearCovers(): void {
  for (let at = BLOCK_COVER; at < COVER_END; at += 16) v128.store(scratch + at, i32x4.splat(0));
}

/** Marks an aligned rectangle of units. Returns false if any was marked already. */
export function cover(map: usize, plane: i32, left: i32, top: i32, width: i32, height: i32): bool {
  const bits = ((1 << width) - 1) << left;
  for (let y = top; y < top + height; y++) {
    const at = scratch + map + 2 * (plane * SUPERBLOCK_UNITS + y);
    if (load<u16>(at) & bits) return false;
    store<u16>(at, load<u16>(at) | bits);
  }
  return true;
}

/** Whether each unit of a plane that is in the picture is marked in exactly one of two maps. */
export function isCovered(first: usize, second: usize, plane: i32, x: i32, y: i32): bool {
  const bits = (1 << unitsAcross(x, shiftXOf(plane))) - 1;
  for (let row = 0; row < unitsDown(y, shiftYOf(plane)); row++) {
    const at = scratch + 2 * (plane * SUPERBLOCK_UNITS + row);
    if (((load<u16>(at + first) ^ (second ? load<u16>(at + second) : 0)) & bits) != bits) return false;
  }
  return true;
}

/** Whether the units of a rectangle are predicted, as far as they are in both the superblock at (x, y) and the picture. */
export function isPredicted(plane: i32, x: i32, y: i32, left: i32, top: i32, width: i32, height: i32): bool {
  const right = min(left + width, unitsAcross(x, shiftXOf(plane))), bits = (1 << right) - (1 << max(0, left));
  for (let row = max(0, top); row < min(top + height, unitsDown(y, shiftYOf(plane))); row++) {
    const at = scratch + 2 * (plane * SUPERBLOCK_UNITS + row);
    if (bits & ~(<i32> load<u16>(at + INTER_COVER) | <i32> load<u16>(at + INTRA_COVER))) return false;
  }
  return true;
}
