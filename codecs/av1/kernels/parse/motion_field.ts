/**
 * Motion that a frame saves for later ones, and its projection onto the current frame (sections 7.9 and 7.19).
 * The motion of an 8x8 is one word: x and y in 13 bits each, then the frames that they span in 5; 0 for none.
 */

import { parseSource } from "../../../common/kernels/picture.ts";
import { clip3, setWord, signedField, word } from "../../../common/kernels/words.ts";
import { BLOCK_REFERENCE } from "../../layout/control.ts";
import { SETUP_HALF_PERIOD, SETUP_PROJECTION_COUNT, SETUP_PROJECTIONS } from "../../layout/setup.ts";
import { fieldOf, packXY, superblockLog2, unitColumns, unitRows, vectorOf, xOf, yOf } from "../geometry.ts";
import { clearBytes } from "../lanes.ts";
import { scratch, SCRATCH_MOTION_FIELD } from "../scratch.ts";
import { block, blockX, blockY, fillWords, heightLog2, widthLog2 } from "./neighbours.ts";
import {
  carryColumns,
  currentPicture,
  distanceTo,
  ownCarry,
  savedMotionAt,
  setting,
  tileLeft,
  tileRight,
} from "./tile.ts";

const MAX_DISTANCE = 31;
const LARGEST_SAVED = 4095;
const FIELD_STRIDE = 2112;

/** Div_Mult. */
const RECIPROCAL_DISTANCES = memory.data(2 * (MAX_DISTANCE + 1), 2);

export function buildReciprocalDistances(): void {
  for (let i = 1; i <= MAX_DISTANCE; i++) store<u16>(RECIPROCAL_DISTANCES + 2 * i, 16384 / i);
}

/** get_relative_dist from the frame to a reference. @inline */
export function spanOf(distance: i32): i32 {
  return select(-distance, distance, distance == setting(SETUP_HALF_PERIOD));
}

/** @inline */
function savedForm(list: i32, otherwise: i32): i32 {
  const distance = distanceTo(fieldOf(block, BLOCK_REFERENCE + list));
  const x = xOf(vectorOf(block, list)), y = yOf(vectorOf(block, list));
  const motion = select(
    (x & 0x1fff) | (y & 0x1fff) << 13 | distance << 26,
    0,
    <u32> spanOf(distance) <= <u32> MAX_DISTANCE,
  );
  return select(motion, otherwise, <i32> (distance > 0) & <i32> (max(abs(x), abs(y)) <= LARGEST_SAVED));
}

/** Each 8x8 keeps the motion of its last block, which comes last here too. */
export function saveMotion(): void {
  const at = savedMotionAt(ownCarry(), blockX >> 1, blockY >> 1), motion = savedForm(1, savedForm(0, 0));
  fillWords(at, 2 * carryColumns(), max(0, widthLog2 - 1), ((1 << heightLog2) + 1) >> 1, motion);
}

/** @inline */
function scaled(component: i32, factor: i32): i32 {
  const product = component * factor;
  return clip3(-16383, 16383, (product + 8192 + (product >> 31)) >> 14);
}

/** get_mv_projection: the vector that spans `distance` frames at the same speed. @inline */
export function projectedVector(motion: i32, distance: i32): i32 {
  const factor = clip3(-MAX_DISTANCE, MAX_DISTANCE, distance) *
    <i32> load<u16>(RECIPROCAL_DISTANCES + 2 * (motion >> 26));
  return packXY(scaled(signedField(motion, 0, 13), factor), scaled(signedField(motion, 13, 13), factor));
}

/** The projected motion of an 8x8 of the tile's band. @inline */
export function motionFieldAt(x8: i32, y8: i32): usize {
  return scratch + SCRATCH_MOTION_FIELD + (y8 & 15) * FIELD_STRIDE + 4 * (x8 - (tileLeft >> 1));
}

/** Motion stays within its row of areas, and within one area to either side of its own. */
function projectRow(carry: usize, y8: i32, distance: i32): void {
  const first = tileLeft >> 1, end = tileRight >> 1, stop = min(unitColumns >> 1, end + 8);
  const row = savedMotionAt(carry, 0, y8);
  for (let x8 = max(0, first - 8); x8 < stop;) {
    const motion = word(row, x8), start = x8;
    do x8++; while (x8 < stop && word(row, x8) == motion);
    if (motion == 0) continue;
    const vector = projectedVector(motion, distance), across = xOf(vector) / 64, y = y8 + yOf(vector) / 64;
    if ((y ^ y8) >> 3 || y >= unitRows >> 1) continue;
    const to = motionFieldAt(0, y), runEnd = min(x8, end - across);
    for (let x = max(start, first - across); x < runEnd; x++) {
      if (<u32> ((x & 7) + across + 8) < 24) setWord(to, x + across, motion);
    }
  }
}

/** Projects the references' motion onto the tile's band that starts at unit row `top`. */
export function projectMotionField(top: i32): void {
  const first = top >> 1, end = min(unitRows, top + (1 << superblockLog2)) >> 1;
  for (let y8 = first; y8 < end; y8++) {
    clearBytes(motionFieldAt(tileLeft >> 1, y8), 2 * (tileRight - tileLeft + 7 & ~7));
  }
  for (let i = 0; i < setting(SETUP_PROJECTION_COUNT); i++) {
    const carry = parseSource(currentPicture, setting(SETUP_PROJECTIONS + 2 * i));
    const distance = distanceTo(setting(SETUP_PROJECTIONS + 2 * i + 1));
    // Rounding is symmetric, so the standard's two uses of dstSign cancel.
    for (let y8 = first; y8 < end; y8++) projectRow(carry, y8, -distance);
  }
}
