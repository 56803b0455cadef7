/** Which samples around a transform block intra prediction may use (8.4.4.2.2). */

import { UNIT_INTRA } from "../../layout/blocks.ts";
import { USES_CONSTRAINED_INTRA } from "../../layout/syntax.ts";
import { FLAG_CORNER_AVAILABLE, NEIGHBOURS_LEFT_SHIFT } from "../../layout/transforms.ts";
import { Picture, unitAt } from "../current.ts";
import { hasAbove, hasAboveLeft, hasAboveRight, hasBelowLeft, hasLeft } from "./neighbours.ts";
import { uses } from "./state.ts";

/** Clears the bits of a line whose samples are inter predicted. */
function keepIntra(groups: i32, x: i32, y: i32, stepX: i32, stepY: i32): i32 {
  for (let rest = groups; rest; rest &= rest - 1) {
    const group = ctz(rest);
    if (!(unitAt(x + group * stepX, y + group * stepY) & UNIT_INTRA)) groups ^= 1 << group;
  }
  return groups;
}

/** TRANSFORM_NEIGHBOURS for a block at a luma position, in a plane with the given subsampling. @inline */
export function availableNeighbours(x: i32, y: i32, log2Size: i32, shiftX: i32, shiftY: i32): i32 {
  const width = 1 << (log2Size + shiftX), height = 1 << (log2Size + shiftY);
  const groups = 1 << (log2Size - 2);
  const beside = (1 << groups) - 1;
  let above = hasAbove(y) ? beside : 0;
  let left = hasLeft(x) ? beside : 0;
  if (hasAboveRight(x, y, width)) {
    above |= ((1 << min(groups, (Picture.width - x - width) >> (2 + shiftX))) - 1) << groups;
  }
  if (hasBelowLeft(x, y, height)) {
    left |= ((1 << min(groups, (Picture.height - y - height) >> (2 + shiftY))) - 1) << groups;
  }
  if (uses(USES_CONSTRAINED_INTRA)) {
    above = keepIntra(above, x, y - 1, 4 << shiftX, 0);
    left = keepIntra(left, x - 1, y, 0, 4 << shiftY);
  }
  return above | left << NEIGHBOURS_LEFT_SHIFT;
}

/** FLAG_CORNER_AVAILABLE or 0. @inline */
export function availableCorner(x: i32, y: i32): i32 {
  if (!hasAboveLeft(x, y)) return 0;
  return uses(USES_CONSTRAINED_INTRA) && !(unitAt(x - 1, y - 1) & UNIT_INTRA) ? 0 : FLAG_CORNER_AVAILABLE;
}
