/** The predictor of a coded motion vector (8.5.3.2.6, 8.5.3.2.7). */

import { ENTRY_LONG_TERM, ENTRY_PICTURE_MASK } from "../../layout/syntax.ts";
import {
  blockEntry,
  blockPicture,
  blockVector,
  found,
  interBlockAt,
  listEntry,
  NO_VECTOR,
  scaleVector,
} from "./motion.ts";
import { hasAbove, hasAboveLeft, hasAboveRight, hasBelowLeft, hasLeft } from "./neighbours.ts";
import { temporalVector } from "./temporal_motion.ts";

/** A vector of a neighbour, which may be missing, that points to the target's picture. @inline */
function directVector(block: usize, list: i32, target: i32): i64 {
  if (!block) return NO_VECTOR;
  const picture = target & ENTRY_PICTURE_MASK;
  if (blockPicture(block, list) == picture) return found(blockVector(block, list));
  return blockPicture(block, list ^ 1) == picture ? found(blockVector(block, list ^ 1)) : NO_VECTOR;
}

/** Any vector of a neighbour, which may be missing, scaled to the target. */
function scaledVector(block: usize, list: i32, target: i32): i64 {
  for (let i = 0; block && i < 2; i++) {
    const entry = blockEntry(block, list ^ i);
    if (entry == 0 || (entry ^ target) & ENTRY_LONG_TERM) continue;
    const vector = blockVector(block, list ^ i);
    return found(target & ENTRY_LONG_TERM ? vector : scaleVector(vector, entry, target));
  }
  return NO_VECTOR;
}

/** mvpListLX[choice] for an entry of a list. */
export function predictVector(x: i32, y: i32, width: i32, height: i32, list: i32, index: i32, choice: i32): i32 {
  const target = listEntry(list, index);
  const a0: usize = hasBelowLeft(x, y, height) ? interBlockAt(x - 1, y + height) : 0;
  const a1: usize = hasLeft(x) ? interBlockAt(x - 1, y + height - 1) : 0;
  let first = directVector(a0, list, target);
  if (first == NO_VECTOR) first = directVector(a1, list, target);
  if (first == NO_VECTOR) first = scaledVector(a0, list, target);
  if (first == NO_VECTOR) first = scaledVector(a1, list, target);
  if (first != NO_VECTOR && choice == 0) return <i32> first;

  const b0: usize = hasAboveRight(x, y, width) ? interBlockAt(x + width, y - 1) : 0;
  const b1: usize = hasAbove(y) ? interBlockAt(x + width - 1, y - 1) : 0;
  const b2: usize = hasAboveLeft(x, y) ? interBlockAt(x - 1, y - 1) : 0;
  let second = directVector(b0, list, target);
  if (second == NO_VECTOR) second = directVector(b1, list, target);
  if (second == NO_VECTOR) second = directVector(b2, list, target);
  if (!(a0 | a1)) { // isScaledFlagLX is 0
    first = second;
    second = scaledVector(b0, list, target);
    if (second == NO_VECTOR) second = scaledVector(b1, list, target);
    if (second == NO_VECTOR) second = scaledVector(b2, list, target);
  }

  if (first != NO_VECTOR && choice-- == 0) return <i32> first;
  if (second != NO_VECTOR && second != first && choice-- == 0) return <i32> second;
  const temporal = choice == 0 ? temporalVector(x, y, width, height, list, index) : NO_VECTOR;
  return temporal == NO_VECTOR ? 0 : <i32> temporal;
}
