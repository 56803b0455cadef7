/** Merge mode (8.5.3.2.2 to 8.5.3.2.5). The list of candidates is built only as far as the chosen one. */

import { word } from "../../../common/kernels/words.ts";
import { BLOCK_REFERENCES, BLOCK_VECTORS } from "../../layout/blocks.ts";
import * as s from "../../layout/syntax.ts";
import { BLOCK_BYTES } from "../current.ts";
import { CANDIDATES, Scratch } from "../scratch.ts";
import { setMotion } from "./lists.ts";
import { blockPicture, blockVector, interBlockAt, LIST_0_REFERENCE, NO_VECTOR, referenceBits } from "./motion.ts";
import { hasAbove, hasAboveLeft, hasAboveRight, hasBelowLeft, hasLeft } from "./neighbours.ts";
import { Cu, PART_NxN, Segment, segmentValue, syntaxValue } from "./state.ts";
import { temporalVector } from "./temporal_motion.ts";

/** l0CandIdx and l1CandIdx for each combIdx (table 8-7). */
const COMBINATIONS: usize = memory.data<u8>([0, 1, 1, 0, 0, 2, 2, 0, 1, 2, 2, 1, 0, 3, 3, 0, 1, 3, 3, 1, 2, 3, 3, 2]);

/** Candidates have the layout of blocks. @inline */
function candidateAt(index: i32): usize {
  return Scratch.base + CANDIDATES + <usize> index * BLOCK_BYTES;
}

/** @inline */
function copyMotion(to: usize, from: usize): void {
  store<i64>(to, load<i64>(from, BLOCK_VECTORS * 4), BLOCK_VECTORS * 4);
  store<i32>(to, word(from, BLOCK_REFERENCES), BLOCK_REFERENCES * 4);
}

/** Whether a block has other motion than one that may be missing. @inline */
function differs(block: usize, other: usize): bool {
  return !other || load<i64>(block, BLOCK_VECTORS * 4) != load<i64>(other, BLOCK_VECTORS * 4) ||
    word(block, BLOCK_REFERENCES) != word(other, BLOCK_REFERENCES);
}

/** The inter block at a neighbouring position, unless that is in the same merge region as (x, y). @inline */
function neighbour(x: i32, y: i32, neighbourX: i32, neighbourY: i32): usize {
  const isApart = ((x ^ neighbourX) | (y ^ neighbourY)) >> syntaxValue(s.SYNTAX_LOG2_PARALLEL_MERGE_LEVEL);
  return isApart ? interBlockAt(neighbourX, neighbourY) : 0;
}

/** 8.5.3.2.3. Returns how many candidates it added, stopping after the one at `wanted`. @inline */
function addSpatialCandidates(x: i32, y: i32, width: i32, height: i32, wanted: i32): i32 {
  // The second of two partitions does not merge with the first.
  const isHalf = Cu.partition != PART_NxN;
  const right = x + width, bottom = y + height;
  let count = 0;
  const left: usize = hasLeft(x) && !(isHalf && x != Cu.x) ? neighbour(x, y, x - 1, bottom - 1) : 0;
  if (left) copyMotion(candidateAt(count++), left);
  if (count > wanted) return count;
  const above: usize = hasAbove(y) && !(isHalf && y != Cu.y) ? neighbour(x, y, right - 1, y - 1) : 0;
  if (above && differs(above, left)) copyMotion(candidateAt(count++), above);
  if (count > wanted) return count;
  const aboveRight: usize = hasAboveRight(x, y, width) ? neighbour(x, y, right, y - 1) : 0;
  if (aboveRight && differs(aboveRight, above)) copyMotion(candidateAt(count++), aboveRight);
  if (count > wanted) return count;
  const belowLeft: usize = hasBelowLeft(x, y, height) ? neighbour(x, y, x - 1, bottom) : 0;
  if (belowLeft && differs(belowLeft, left)) copyMotion(candidateAt(count++), belowLeft);
  if (count > wanted || count == 4) return count;
  const corner: usize = hasAboveLeft(x, y) ? neighbour(x, y, x - 1, y - 1) : 0;
  if (corner && differs(corner, left) && differs(corner, above)) copyMotion(candidateAt(count++), corner);
  return count;
}

function addTemporalCandidate(x: i32, y: i32, width: i32, height: i32, count: i32): i32 {
  const vector0 = temporalVector(x, y, width, height, 0, 0);
  const vector1 = Segment.type == s.SLICE_TYPE_B ? temporalVector(x, y, width, height, 1, 0) : NO_VECTOR;
  const has0 = vector0 != NO_VECTOR, has1 = vector1 != NO_VECTOR;
  const references = (has0 ? referenceBits(0, 0) : 0) | (has1 ? referenceBits(1, 0) : 0);
  setMotion(candidateAt(count), has0 ? <i32> vector0 : 0, has1 ? <i32> vector1 : 0, references);
  return count + <i32> (references != 0);
}

/** 8.5.3.2.4 */
function addCombinedCandidates(originals: i32, wanted: i32): i32 {
  let count = originals;
  for (let combination = 0; combination < originals * (originals - 1) && count <= wanted; combination++) {
    const first = candidateAt(load<u8>(COMBINATIONS + 2 * combination));
    const second = candidateAt(load<u8>(COMBINATIONS + 2 * combination, 1));
    const picture0 = blockPicture(first, 0), picture1 = blockPicture(second, 1);
    const vector0 = blockVector(first, 0), vector1 = blockVector(second, 1);
    if (!picture0 || !picture1 || (picture0 == picture1 && vector0 == vector1)) continue;
    const references = (word(first, BLOCK_REFERENCES) & LIST_0_REFERENCE) |
      (word(second, BLOCK_REFERENCES) & ~LIST_0_REFERENCE);
    setMotion(candidateAt(count++), vector0, vector1, references);
  }
  return count;
}

/** 8.5.3.2.5 */
function setZeroCandidate(candidate: usize, zeroIndex: i32): void {
  const isB = Segment.type == s.SLICE_TYPE_B;
  const length = min(segmentValue(s.SEGMENT_LIST_LENGTHS), segmentValue(s.SEGMENT_LIST_LENGTHS + <i32> isB));
  const index = zeroIndex < length ? zeroIndex : 0;
  setMotion(candidate, 0, 0, referenceBits(0, index) | (isB ? referenceBits(1, index) : 0));
}

/** Gives a block the motion of its merge candidate at `wanted`. */
export function mergeMotion(block: usize, x: i32, y: i32, width: i32, height: i32, wanted: i32): void {
  const isSmallest = width + height == 12;
  if (Cu.log2Size == 3 && syntaxValue(s.SYNTAX_LOG2_PARALLEL_MERGE_LEVEL) > 2) { // singleMCLFlag
    x = Cu.x;
    y = Cu.y;
    width = height = 8;
  }
  let count = addSpatialCandidates(x, y, width, height, wanted);
  if (count <= wanted) {
    count = addTemporalCandidate(x, y, width, height, count);
    if (Segment.type == s.SLICE_TYPE_B) count = addCombinedCandidates(count, wanted);
    if (count <= wanted) setZeroCandidate(candidateAt(wanted), wanted - count);
  }
  copyMotion(block, candidateAt(wanted));
  if (isSmallest && blockPicture(block, 0)) {
    setMotion(block, blockVector(block, 0), 0, word(block, BLOCK_REFERENCES) & LIST_0_REFERENCE);
  }
}
