/**
 * Which edges of a VP9 picture the two AV1 filters work on, and how strongly: as AV1 shipped (AV1 specification,
 * sections 7.14.2 to 7.14.4) and as Lei et al. proposed. Both look at the blocks on both sides of an edge.
 */

import { bitField, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  BLOCK_PLACE,
  EDGE_DIRECTION_BYTES,
  EDGE_LENGTH,
  EDGE_LINE_BYTES,
  FILTER_AV1,
  KIND_COUNT,
  KIND_PLANE,
  KIND_SIZE,
  LENGTH_16,
  LENGTH_4,
  LENGTH_8,
  MAX_LEVEL,
  MODES_CHROMA_TRANSFORM_SIZE,
  MODES_LEVEL,
  MODES_SKIP,
  MODES_TRANSFORM_SIZE,
  SUPERBLOCK_UNITS,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  VERTICAL_EDGES,
} from "../../layout/control.ts";
import {
  BLOCK_BYTES,
  firstBlock,
  firstTransform,
  heightLog2Of,
  isInter,
  shiftXOf,
  shiftYOf,
  superblockColumns,
  TRANSFORM_BYTES,
  widthLog2Of,
  xOf,
  yOf,
} from "../geometry.ts";
import { scratch, SCRATCH_SIDES } from "../scratch.ts";
import { clearLines, paint, spanMask, unitsAcross, unitsDown } from "./edge_map.ts";

// Two maps of the units after each line, starting one line before the superblock. The first has the edge byte that
// a unit would choose by itself, the second these flags.
const STRENGTHS: usize = SCRATCH_SIDES + EDGE_LINE_BYTES;
const FLAGS: usize = STRENGTHS + (SUPERBLOCK_UNITS + 1) * EDGE_LINE_BYTES;
const ALWAYS_FILTERED = 1;
const FILTERED_IF_CODED = 2;
const CODED = 4;

// The map being made. "Across" is at right angles to its edges; positions are in units of its plane.
let isVertical = true;
let shiftAcross = 0;
let shiftAlong = 0;
let originAcross = 0;
let originAlong = 0;
let linesInside = 0;
let unitsInside = 0;

/** @inline */
function across(x: i32, y: i32): i32 {
  return select(x, y, isVertical);
}

/** @inline */
function along(x: i32, y: i32): i32 {
  return select(y, x, isVertical);
}

function paintBlocks(picture: usize, superblock: i32, plane: i32, filter: i32): void {
  const longest = filter == FILTER_AV1 && plane == 0 ? LENGTH_16 : LENGTH_8;
  const strengths = scratch + STRENGTHS, flags = scratch + FLAGS, blocksEnd = firstBlock(picture, superblock + 1);
  for (let block = firstBlock(picture, superblock); block < blocksEnd; block += BLOCK_BYTES) {
    const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE);
    const first = (2 * across(xOf(place), yOf(place)) >> shiftAcross) - originAcross;
    const predicted = 1 << across(widthLog2Of(modes), heightLog2Of(modes));
    const end = min(linesInside, first + (max(2, predicted) >> shiftAcross));
    if (end < 0) continue;
    const start = (2 * along(xOf(place), yOf(place)) >> shiftAlong) - originAlong;
    const length = max(2, 1 << along(widthLog2Of(modes), heightLog2Of(modes))) >> shiftAlong;
    const span = spanMask(start, min(unitsInside, start + length));
    const size = bitField(modes, plane ? MODES_CHROMA_TRANSFORM_SIZE : MODES_TRANSFORM_SIZE, 2);
    const strength = bitField(modes, MODES_LEVEL, 6) | min(longest, LENGTH_4 + size) << EDGE_LENGTH;
    for (let line = max(first, -1); line < end; line++) paint(strengths, line, span, strength);
    if (first < 0) continue;

    // The edge between the two halves of a 4x8 or 8x4 block is one between prediction blocks.
    let inner = ALWAYS_FILTERED;
    if (isInter(modes) && predicted > 1) {
      inner = bitField(modes, MODES_SKIP, 1) ? 0 : filter == FILTER_AV1 ? ALWAYS_FILTERED : FILTERED_IF_CODED;
    }
    paint(flags, first, span, ALWAYS_FILTERED);
    for (let line = first + (1 << size); inner && line < end; line += 1 << size) paint(flags, line, span, inner);
  }
}

/** Only edges inside a block ask what is coded, so the superblock's own transform blocks are enough. */
function paintCodedTransforms(picture: usize, superblock: i32, plane: i32): void {
  const end = firstTransform(picture, superblock + 1);
  for (let record = firstTransform(picture, superblock); record < end; record += TRANSFORM_BYTES) {
    const kind = word(record, TRANSFORM_KIND), place = word(record, TRANSFORM_PLACE);
    if (kind >>> KIND_COUNT == 0 || bitField(kind, KIND_PLANE, 2) != plane) continue;
    const units = 1 << bitField(kind, KIND_SIZE, 2);
    const first = (across(xOf(place), yOf(place)) >> 2) - originAcross;
    const start = (along(xOf(place), yOf(place)) >> 2) - originAlong;
    const span = spanMask(start, start + units);
    paint(scratch + FLAGS, first, span, CODED);
    paint(scratch + FLAGS, first + units - 1, span, CODED);
  }
}

/** @inline */
function hasFlag(flags: v128, flag: i32): v128 {
  return i8x16.eq(v128.and(flags, i8x16.splat(<i8> flag)), i8x16.splat(<i8> flag));
}

function joinSides(lines: usize, filter: i32): void {
  const levelBits = i8x16.splat(<i8> MAX_LEVEL), zero = i8x16.splat(0);
  for (let offset: usize = 0; offset < <usize> EDGE_DIRECTION_BYTES; offset += EDGE_LINE_BYTES) {
    const at = scratch + offset;
    const after = v128.load(at, STRENGTHS), before = v128.load(at, STRENGTHS - EDGE_LINE_BYTES);
    const flags = v128.load(at, FLAGS);
    const isCoded = hasFlag(v128.or(flags, v128.load(at, FLAGS - EDGE_LINE_BYTES)), CODED);
    const isWanted = v128.or(hasFlag(flags, ALWAYS_FILTERED), v128.and(hasFlag(flags, FILTERED_IF_CODED), isCoded));
    const length = i8x16.min_u(v128.andnot(after, levelBits), v128.andnot(before, levelBits));
    let level = v128.and(after, levelBits);
    if (filter == FILTER_AV1) level = v128.or(level, v128.and(i8x16.eq(level, zero), v128.and(before, levelBits)));
    const isOff = v128.or(i8x16.eq(level, zero), i8x16.eq(length, zero));
    v128.store(lines + offset, v128.andnot(v128.and(v128.or(level, length), isWanted), isOff));
  }
}

/** Writes the edge map of one plane of the superblock at (x, y). */
export function findAv1Edges(map: usize, picture: usize, x: i32, y: i32, plane: i32, filter: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), superblock = y * superblockColumns + x;
  for (let direction = 0; direction < 2; direction++) {
    isVertical = direction == VERTICAL_EDGES;
    shiftAcross = across(shiftX, shiftY);
    shiftAlong = along(shiftX, shiftY);
    originAcross = across(x, y) * SUPERBLOCK_UNITS >> shiftAcross;
    originAlong = along(x, y) * SUPERBLOCK_UNITS >> shiftAlong;
    linesInside = across(unitsAcross(x, shiftX), unitsDown(y, shiftY));
    unitsInside = along(unitsAcross(x, shiftX), unitsDown(y, shiftY));
    clearLines(scratch + SCRATCH_SIDES, 2 * (SUPERBLOCK_UNITS + 1));
    // At the picture's edge nothing is painted before the first line, which leaves its length 0.
    if (across(x, y) > 0) paintBlocks(picture, superblock - across(1, superblockColumns), plane, filter);
    paintBlocks(picture, superblock, plane, filter);
    if (filter != FILTER_AV1) paintCodedTransforms(picture, superblock, plane);
    joinSides(map + direction * EDGE_DIRECTION_BYTES, filter);
  }
}
