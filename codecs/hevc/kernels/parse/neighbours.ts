/** Whether a neighbouring position is already decoded, in the same slice and in the same tile (6.4.1). */

import { Picture } from "../current.ts";

export const CTU_LEFT = 1;
export const CTU_ABOVE = 2;
export const CTU_ABOVE_LEFT = 4;
export const CTU_ABOVE_RIGHT = 8;

export class Ctu {
  /** The CTU_ bits of the neighbouring coding tree units that are available. */
  static neighbours: i32 = 0;
  /** Keeps the part of a coordinate that lies inside a coding tree unit. */
  static mask: i32 = 0;
}

/** @inline */
export function hasLeft(x: i32): bool {
  return ((x & Ctu.mask) | (Ctu.neighbours & CTU_LEFT)) != 0;
}

/** @inline */
export function hasAbove(y: i32): bool {
  return ((y & Ctu.mask) | (Ctu.neighbours & CTU_ABOVE)) != 0;
}

/** @inline */
export function hasAboveLeft(x: i32, y: i32): bool {
  if (x & Ctu.mask) return hasAbove(y);
  return (Ctu.neighbours & (y & Ctu.mask ? CTU_LEFT : CTU_ABOVE_LEFT)) != 0;
}

// In z-order, the highest bit in which two positions differ decides which comes first, and y wins a tie.

/** For the position above the one at (x + width, y). @inline */
export function hasAboveRight(x: i32, y: i32, width: i32): bool {
  const right = x + width;
  if (right >= Picture.width) return false;
  if ((y & Ctu.mask) == 0) return (Ctu.neighbours & (right & Ctu.mask ? CTU_ABOVE : CTU_ABOVE_RIGHT)) != 0;
  return clz(y ^ (y - 1)) <= clz(x ^ right);
}

/** For the position left of the one at (x, y + height). @inline */
export function hasBelowLeft(x: i32, y: i32, height: i32): bool {
  const below = y + height;
  if (below >= Picture.height || (below & Ctu.mask) == 0) return false;
  if ((x & Ctu.mask) == 0) return (Ctu.neighbours & CTU_LEFT) != 0;
  return clz(x ^ (x - 1)) < clz(y ^ below);
}
