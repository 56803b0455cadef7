/**
 * The candidate motion vectors of a block (section 7.10.2). A candidate is a pair of vectors in 64 bits, the second 0
 * unless the block is compound. The frame's own vectors already have its precision, so they are not rounded again.
 */

import { zipLow64 } from "../../../common/kernels/lanes.ts";
import { clip3, setWord, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_HEIGHT,
  BLOCK_MODE,
  BLOCK_REFERENCE,
  BLOCK_VECTORS,
  BLOCK_WIDTH,
  FLAG_INTER,
  GLOBAL_GLOBALMV,
  GLOBALMV,
  NEAREST_NEARESTMV,
  NEW_NEWMV,
  NEWMV,
} from "../../layout/control.ts";
import {
  GLOBAL_IDENTITY,
  GLOBAL_TRANSLATION,
  SETUP_USES_MOTION_FIELD,
  SETUP_VECTOR_PRECISION,
} from "../../layout/setup.ts";
import { fieldOf, packXY, unitColumns, unitRows, vectorOf, xOf, yOf } from "../geometry.ts";
import { clearBytes, roundSigned } from "../lanes.ts";
import { scratch, SCRATCH_SPARE_VECTORS, SCRATCH_STACK, SCRATCH_WEIGHTS } from "../scratch.ts";
import { clampDistance, motionFieldAt, projectedVectors, spanOf } from "./motion_field.ts";
import {
  above,
  block,
  blockAt,
  blockX,
  blockY,
  flagOf,
  GRID_STRIDE,
  hasAboveRight,
  heightLog2,
  here,
  left,
  NO_BLOCK,
  widthLog2,
} from "./neighbours.ts";
import { distanceTo, globalMotionOf, globalTypeOf, setting, tileBottom, tileLeft, tileRight, tileTop } from "./tile.ts";

const STACK_SIZE = 8;
/** REF_CAT_LEVEL. */
const NEAREST_WEIGHT = 640;
/** The modes that code a vector, as bits. */
const NEW_MODES = 1 << NEWMV | 15 << (NEAREST_NEARESTMV + 2) | 1 << NEW_NEWMV;

/** NumMvFound. */
export let candidateCount = 0;
export let newContext = 0;
export let nearContext = 0;
export let globalVectors: u64 = 0;

/** The block's references in a byte each. */
let wanted = 0;
/** The halves of a pair that a neighbour with a global mode takes from `globalVectors`. */
let warpedHalves: u64 = 0;
/** How many candidates the adjacent blocks gave, and whether that is all that has been searched. */
let nearestCount = 0;
let isPartial = false;
/** A bit for the mode of each neighbour that matched. */
let matchedModes = 0;

/** @inline */
export function candidateAt(index: i32): u64 {
  return load<u64>(scratch + 8 * index, SCRATCH_STACK);
}

/** @inline */
function setCandidate(index: i32, pair: u64): void {
  store<u64>(scratch + 8 * index, pair, SCRATCH_STACK);
}

/** @inline */
function weightAt(index: i32): i32 {
  return load<i32>(scratch + 4 * index, SCRATCH_WEIGHTS);
}

/** @inline */
function setWeight(index: i32, weight: i32): void {
  store<i32>(scratch + 4 * index, weight, SCRATCH_WEIGHTS);
}

/** @inline */
function bothVectors(first: i32, second: i32): u64 {
  return <u64> <u32> first | <u64> <u32> second << 32;
}

/** DrlCtxStack, for an index with another after it. @inline */
export function indexContext(index: i32): i32 {
  return weightAt(index) < NEAREST_WEIGHT ? 2 : <i32> (weightAt(index + 1) < NEAREST_WEIGHT);
}

/** Adds to a candidate's weight, or lists it. The search ends at a copy that is put after the last. @inline */
function tally(pair: u64, weight: i32): void {
  const count = candidateCount;
  setCandidate(count, pair);
  setWeight(count, 0);
  let index = 0;
  while (candidateAt(index) != pair) index++;
  setWeight(index, weightAt(index) + weight);
  candidateCount = min(STACK_SIZE, max(count, index + 1));
}

/** By the frame's precision, what lower_mv_precision adds to a size, and the bits that it then keeps. */
const PRECISIONS = memory.data<i16>([3, ~7, 0, 0, 0, ~1, 0, ~0]);

/** lower_mv_precision, on 16-bit lanes. @inline */
function lowered(vectors: v128): v128 {
  const entry = PRECISIONS + 4 * setting(SETUP_VECTOR_PRECISION), kept = v128.load16_splat(entry, 2);
  const isNegative = v128.andnot(i16x8.shr_u(vectors, 15), kept);
  return v128.and(i16x8.add(i16x8.add(vectors, v128.load16_splat(entry)), isNegative), kept);
}

/** @inline */
function atFramePrecision(vector: i32): i32 {
  return i32x4.extract_lane(lowered(i32x4.splat(vector)), 0);
}

/** Section 7.10.2.1. */
function globalVectorOf(reference: i32): i32 {
  const matrix = globalMotionOf(reference);
  if (globalTypeOf(reference) == GLOBAL_TRANSLATION) {
    return atFramePrecision(packXY(word(matrix, 1) >> 13, word(matrix, 0) >> 13));
  }
  const x = 4 * blockX + (2 << widthLog2) - 1, y = 4 * blockY + (2 << heightLog2) - 1;
  const across = (word(matrix, 2) - 65536) * x + word(matrix, 3) * y + word(matrix, 0);
  const down = word(matrix, 4) * x + (word(matrix, 5) - 65536) * y + word(matrix, 1);
  const coarse = <i32> (setting(SETUP_VECTOR_PRECISION) < 3), shift = 13 + coarse;
  return atFramePrecision(packXY(<i32> roundSigned(across, shift) << coarse, <i32> roundSigned(down, shift) << coarse));
}

/** @inline */
function addMatch(record: usize, pair: u64, weight: i32): void {
  const mode = fieldOf(record, BLOCK_MODE);
  matchedModes |= 1 << mode;
  if (warpedHalves && (mode == GLOBALMV || mode == GLOBAL_GLOBALMV)) {
    const isLarge = fieldOf(record, BLOCK_WIDTH) && fieldOf(record, BLOCK_HEIGHT);
    if (isLarge) pair = (pair & ~warpedHalves) | (globalVectors & warpedHalves);
  }
  tally(pair, weight);
}

/** add_ref_mv_candidate. @inline */
function consider(record: usize, weight: i32): void {
  const references = <i32> load<u16>(record, BLOCK_REFERENCE);
  if (references == wanted) {
    if (flagOf(record, FLAG_INTER)) addMatch(record, load<u64>(record, BLOCK_VECTORS), weight);
  } else if ((references & 255) == wanted || references >> 8 == wanted) {
    // A block's two references always differ. The load must be unsigned: the optimiser ignores a cast after it.
    addMatch(record, load<u32>(record + 4 * <i32> (references >> 8 == wanted), BLOCK_VECTORS), weight);
  }
}

/**
 * The scan row and scan col processes, from an address in the grid. Returns a bit for the mode of each match.
 *
 * @param sizeField The neighbours' size along the line.
 * @param least Log2 of the shortest step.
 */
function scanLine(at: usize, step: usize, units: i32, sizeField: i32, least: i32): i32 {
  const own = fieldOf(block, sizeField), end = at + step * min(min(1 << own, 16), units);
  if (own >= 4) least = 2;
  matchedModes = 0;
  do {
    const record = load<usize>(at), length = max(least, min(own, fieldOf(record, sizeField)));
    consider(record, 2 << length);
    at += step << length;
  } while (at < end);
  return matchedModes;
}

/** @inline */
function scanRow(back: i32): i32 {
  const isFar = <i32> (back > 1), deltaY = (isFar & blockY) - back;
  if (blockY + deltaY < tileTop) return 0;
  return scanLine(here + deltaY * GRID_STRIDE + 4 * (isFar & ~blockX), 4, unitColumns - blockX, BLOCK_WIDTH, isFar);
}

/** @inline */
function scanColumn(back: i32): i32 {
  const isFar = <i32> (back > 1), deltaX = (isFar & blockX) - back;
  if (blockX + deltaX < tileLeft) return 0;
  const at = here + (isFar & ~blockY) * GRID_STRIDE + 4 * deltaX;
  return scanLine(at, GRID_STRIDE, unitRows - blockY, BLOCK_HEIGHT, isFar);
}

function scanPoint(record: usize): i32 {
  matchedModes = 0;
  consider(record, 4);
  return matchedModes;
}

/** The candidate that projected motion gives. @inline */
function temporalCandidate(motion: i32, distances: v128): u64 {
  return i64x2.extract_lane(lowered(projectedVectors(motion, distances)), 0);
}

/** @inline */
function sampleOutside(deltaX: i32, deltaY: i32, distances: v128): void {
  const x = blockX + deltaX, y = blockY + deltaY;
  if (((x ^ blockX) | (y ^ blockY)) >> 4 || x >= tileRight || y >= tileBottom) return;
  const motion = load<i32>(motionFieldAt(x >> 1, y >> 1));
  if (motion) tally(temporalCandidate(motion, distances), 2);
}

/** Frames to one of the block's references, or 0 if it has none there. @inline */
function distancesOf(reference: i32): v128 {
  return i32x4.splat(select(clampDistance(spanOf(distanceTo(reference))), 0, reference));
}

/** Section 7.10.2.5. Runs of equal motion are projected once. */
function scanMotionField(): void {
  const width = 1 << widthLog2, height = 1 << heightLog2;
  const columns = min(min(width, 16), tileRight - blockX), rows = min(min(height, 16), tileBottom - blockY);
  const stepX = width >= 16 ? 4 : 2, stepY = height >= 16 ? 4 : 2;
  const distances = zipLow64(distancesOf(wanted & 255), distancesOf(wanted >> 8));
  let run = 0, pair: u64 = 0, weight = 0;
  for (let y = 0; y < rows; y += stepY) {
    const row = motionFieldAt(blockX >> 1, (blockY + y) >> 1);
    for (let x = 0; x < columns; x += stepX) {
      const motion = load<i32>(row + 2 * x);
      if (motion == 0) continue;
      if (motion != run) {
        if (weight) tally(pair, weight);
        run = motion;
        pair = temporalCandidate(motion, distances);
        weight = 0;
      }
      weight += 2;
    }
  }
  if (weight) tally(pair, weight);
  if (min(width, height) < 2 || max(width, height) >= 16) return;
  sampleOutside(-2, height, distances);
  sampleOutside(width, height, distances);
  sampleOutside(width, height - 2, distances);
}

/** ZeroMvContext, of a block with one reference. @inline */
export function globalContext(): i32 {
  if (!setting(SETUP_USES_MOTION_FIELD)) return 0;
  const motion = load<i32>(motionFieldAt(blockX >> 1, blockY >> 1));
  const offset = i16x8.sub_sat_s(lowered(projectedVectors(motion, distancesOf(wanted))), i64x2.splat(globalVectors));
  return <i32> (motion == 0) | <i32> (i32x4.extract_lane(i16x8.shr_u(i16x8.abs(offset), 4), 0) != 0);
}

/** A stable sort by falling weight. @inline */
function sortCandidates(start: i32, end: i32): void {
  for (let i = start + 1; i < end; i++) {
    const pair = candidateAt(i), weight = weightAt(i);
    let to = i;
    for (; to > start && weightAt(to - 1) < weight; to--) {
      setCandidate(to, candidateAt(to - 1));
      setWeight(to, weightAt(to - 1));
    }
    setCandidate(to, pair);
    setWeight(to, weight);
  }
}

/** A neighbour's vector, turned round if its reference lies on the other side of the frame. @inline */
function vectorTowards(record: usize, list: i32, reference: i32): i32 {
  const vector = vectorOf(record, list), theirs = distanceTo(fieldOf(record, BLOCK_REFERENCE + list));
  return (theirs ^ distanceTo(reference)) < 0 ? packXY(-xOf(vector), -yOf(vector)) : vector;
}

/** For a list, RefIdMvs or RefDiffMvs: a count and two vectors. @inline */
function spareVectors(list: i32, differs: i32): usize {
  return scratch + SCRATCH_SPARE_VECTORS + 16 * (2 * list + differs);
}

/** add_extra_mv_candidate. @inline */
function considerLoosely(record: usize): void {
  for (let theirs = 0; theirs < 2 && fieldOf(record, BLOCK_REFERENCE + theirs); theirs++) {
    if (wanted < 256) {
      const pair = <u64> <u32> vectorTowards(record, theirs, wanted), count = candidateCount;
      tally(pair, 0);
      if (candidateCount > count) setWeight(count, 2);
      continue;
    }
    for (let list = 0; list < 2; list++) {
      const reference = fieldOf(block, BLOCK_REFERENCE + list);
      const isSame = fieldOf(record, BLOCK_REFERENCE + theirs) == reference && word(spareVectors(list, 0), 0) < 2;
      const spare = spareVectors(list, <i32> !isSame), count = word(spare, 0);
      if (count == 2) continue;
      setWord(spare, 1 + count, vectorTowards(record, theirs, reference));
      setWord(spare, 0, count + 1);
    }
  }
}

/** combinedMvs. */
function combinedVector(index: i32, list: i32): i32 {
  for (let differs = 0; differs < 2; differs++) {
    const spare = spareVectors(list, differs);
    if (index < word(spare, 0)) return word(spare, 1 + index);
    index -= word(spare, 0);
  }
  return <i32> (globalVectors >> 32 * list);
}

/** Section 7.10.2.12. */
function searchFurther(): void {
  const units = min(min(16, 1 << min(widthLog2, heightLog2)), min(unitColumns - blockX, unitRows - blockY));
  clearBytes(scratch + SCRATCH_SPARE_VECTORS, 64);
  for (let side = 0; side < 2; side++) {
    if ((side ? left : above) == NO_BLOCK) continue;
    for (let i = 0; i < units && candidateCount < 2;) {
      const record = side ? blockAt(-1, i) : blockAt(i, -1);
      considerLoosely(record);
      i += 1 << fieldOf(record, BLOCK_WIDTH + side);
    }
  }
  if (wanted < 256) {
    for (let i = candidateCount; i < 2; i++) setCandidate(i, globalVectors);
    return;
  }
  for (let i = 0; candidateCount < 2; i++) {
    const pair = bothVectors(combinedVector(i, 0), combinedVector(i, 1));
    if (i == 0 && candidateCount == 1 && pair == candidateAt(0)) continue;
    setCandidate(candidateCount, pair);
    setWeight(candidateCount++, 2);
  }
}

/** A vector of the stack. Those that were found are clamped to near the picture (section 7.10.2.14). @inline */
export function predictedVector(index: i32, list: i32): i32 {
  const vector = load<i32>(scratch + 8 * index + 4 * list, SCRATCH_STACK);
  const x = clip3(-32 * (blockX + (1 << widthLog2)) - 128, 32 * (unitColumns - blockX) + 128, xOf(vector));
  const y = clip3(-32 * (blockY + (1 << heightLog2)) - 128, 32 * (unitRows - blockY) + 128, yOf(vector));
  return select(packXY(x, y), vector, index < candidateCount);
}

/** Searches the motion field and the blocks further out. Returns 1 if any above matched, plus 2 if any to the left did. */
function searchOutside(): i32 {
  for (let i = 0; i < nearestCount; i++) setWeight(i, weightAt(i) + NEAREST_WEIGHT);
  if (setting(SETUP_USES_MOTION_FIELD)) scanMotionField();
  let up = above != NO_BLOCK && left != NO_BLOCK ? scanPoint(blockAt(-1, -1)) : 0;
  up |= scanRow(3);
  let side = scanColumn(3);
  if (heightLog2 > 0) up |= scanRow(5);
  if (widthLog2 > 0) side |= scanColumn(5);
  return <i32> (up != 0) | <i32> (side != 0) << 1;
}

/** The part of find_mv_stack that the contexts of the mode need, for the references in the block's record. */
export function findCandidates(): void {
  wanted = <i32> load<u16>(block, BLOCK_REFERENCE);
  candidateCount = 0;
  globalVectors = warpedHalves = 0;
  for (let list = 0; list < 2; list++) {
    const reference = fieldOf(block, BLOCK_REFERENCE + list), type = globalTypeOf(reference);
    if (type == GLOBAL_IDENTITY) continue;
    globalVectors |= <u64> <u32> globalVectorOf(reference) << 32 * list;
    if (type > GLOBAL_TRANSLATION) warpedHalves |= <u64> 0xffffffff << 32 * list;
  }

  let up = scanRow(1);
  const side = scanColumn(1);
  if (max(widthLog2, heightLog2) <= 4 && hasAboveRight()) up |= scanPoint(blockAt(1 << widthLog2, -1));
  const close = <i32> (up != 0) + <i32> (side != 0), hasNew = <i32> (((up | side) & NEW_MODES) != 0);
  nearestCount = candidateCount;
  isPartial = close == 2;
  const total = isPartial ? 2 : popcnt(searchOutside() | <i32> (up != 0) | <i32> (side != 0) << 1);
  newContext = select(2 * close + 1 - hasNew, min(total, 1), close);
  nearContext = select(5, 2 * close + total, close == 2);
}

/** The rest of it. If only the first candidate is wanted, one that the adjacent blocks agree on ends the search. */
export function rankCandidates(wantsFirstOnly: bool): void {
  if (wantsFirstOnly && nearestCount == 1) return;
  if (isPartial) searchOutside();
  sortCandidates(0, nearestCount);
  sortCandidates(nearestCount, candidateCount);
  if (candidateCount < 2 - <i32> wantsFirstOnly) searchFurther();
}
