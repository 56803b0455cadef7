/**
 * Motion that a frame saves for later ones, and its projection onto the current frame (sections 7.9 and 7.19).
 * The motion of an 8x8 is one word: x and y in 13 bits each, then the frames that they span in 5; 0 for none.
 */

import { parseSource } from "../../../common/kernels/picture.ts";
import { clip3, setWord } from "../../../common/kernels/words.ts";
import { BLOCK_REFERENCE } from "../../layout/control.ts";
import { SETUP_HALF_PERIOD, SETUP_PROJECTION_COUNT, SETUP_PROJECTIONS } from "../../layout/setup.ts";
import { fieldOf, held32, superblockLog2, unitColumns, unitRows, vectorOf, xOf, yOf } from "../geometry.ts";
import { choose, clamp16, clearBytes, spanMask } from "../lanes.ts";
import { scratch, SCRATCH_DISCARDED, SCRATCH_MOTION_FIELD } from "../scratch.ts";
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
const RECIPROCAL_DISTANCES = memory.data(4 * (MAX_DISTANCE + 1), 4);

export function buildReciprocalDistances(): void {
  for (let i = 1; i <= MAX_DISTANCE; i++) setWord(RECIPROCAL_DISTANCES, i, 16384 / i);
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

/** What moves x and y of a word of motion to its top. */
const COMPONENT_FACTORS = memory.data<i32>([1 << 19, 1 << 6, 1 << 19, 1 << 6], 16);
const HALVES = memory.data<i32>([8192, 8192, 8192, 8192], 16);
const LARGEST_PROJECTED = memory.data<i16>([16383, 16383, 16383, 16383, 0, 0, 0, 0], 16);
const LANES = memory.data<i32>([0, 1, 2, 3], 16);

/** @inline */
export function clampDistance(distance: i32): i32 {
  return clip3(-MAX_DISTANCE, MAX_DISTANCE, distance);
}

/**
 * get_mv_projection, twice: the vectors that span some frames at the same speed, in the low 16-bit lanes.
 *
 * @param distances Each twice, in 32-bit lanes, and clamped.
 * @inline
 */
export function projectedVectors(motion: i32, distances: v128): v128 {
  const components = i32x4.shr_s(i32x4.mul(i32x4.splat(motion), v128.load(COMPONENT_FACTORS)), 19);
  const speeds = i32x4.dot_i16x8_s(components, v128.load32_splat(RECIPROCAL_DISTANCES + 4 * (motion >> 26)));
  const products = i32x4.mul(speeds, distances), rounder = i32x4.add(i32x4.shr_s(products, 31), v128.load(HALVES));
  const vectors = i32x4.shr_s(i32x4.add(products, rounder), 14), largest = v128.load(LARGEST_PROJECTED);
  return clamp16(i16x8.narrow_i32x4_s(vectors, vectors), i16x8.neg(largest), largest);
}

/** The projected motion of an 8x8 of the tile's band. @inline */
export function motionFieldAt(x8: i32, y8: i32): usize {
  return scratch + SCRATCH_MOTION_FIELD + (y8 & 15) * FIELD_STRIDE + 4 * (x8 - (tileLeft >> 1));
}

/** By how many 8x8s a component moves, from its products with the projection's factors. @inline */
function offsetsOf(products: v128, half: v128): v128 {
  const signs = i32x4.shr_s(products, 31);
  return i32x4.sub(v128.xor(i32x4.shr_u(i32x4.add(i32x4.abs(products), half), 20), signs), signs);
}

/** Takes four 8x8s at a time. Motion stays within its row of areas, and within one area to either side of its own. */
function projectRow(carry: usize, y8: i32, distance: i32): void {
  const first = tileLeft >> 1, end = tileRight >> 1, stop = min(unitColumns >> 1, end + 8);
  const row = savedMotionAt(carry, 0, y8),
    own = motionFieldAt(0, y8),
    spare = i32x4.splat(<i32> (scratch + SCRATCH_DISCARDED));
  const top = i32x4.splat(-(y8 & 7)), bottom = i32x4.splat(min(y8 | 7, (unitRows >> 1) - 1) - y8);
  const distances = i32x4.splat(clampDistance(distance)), half = v128.load(HALVES), zero = i32x4.splat(0);
  const whole = f32x4.convert_i32x4_s(held32(16384)), rowBytes = held32(FIELD_STRIDE);
  for (let x8 = max(0, first - 8); x8 < stop; x8 += 4) {
    const motion = v128.and(v128.load(row + 4 * x8), spanMask(0, min(16, 4 * (stop - x8))));
    if (!v128.any_true(motion)) continue;
    // Div_Mult. Division of such small integers is exact enough to be rounded down. A lane without motion divides by 1.
    const isEmpty = i32x4.eq(motion, zero), spans = f32x4.convert_i32x4_s(i32x4.sub(i32x4.shr_s(motion, 26), isEmpty));
    const factors = i32x4.dot_i16x8_s(i32x4.relaxed_trunc_f32x4_s(f32x4.div(whole, spans)), distances);
    const across = offsetsOf(i32x4.mul(i32x4.shr_s(i32x4.shl(motion, 19), 19), factors), half);
    const down = offsetsOf(i32x4.mul(i32x4.shr_s(i32x4.shl(motion, 6), 19), factors), half);
    if (!v128.any_true(v128.or(across, down))) {
      if (x8 >= first && x8 < end) v128.store(own + 4 * x8, choose(v128.load(own + 4 * x8), motion, isEmpty));
      continue;
    }
    const x = i32x4.add(i32x4.add(i32x4.splat(x8), v128.load(LANES)), across);
    const left = i32x4.splat(max(first, (x8 & ~7) - 8)), right = i32x4.splat(min(end, (x8 & ~7) + 16) - 1);
    const isOut = v128.or(
      v128.or(i32x4.gt_s(left, x), i32x4.gt_s(x, right)),
      v128.or(i32x4.gt_s(top, down), i32x4.gt_s(down, bottom)),
    );
    const places = i32x4.add(i32x4.add(i32x4.splat(<i32> own), i32x4.shl(x, 2)), i32x4.dot_i16x8_s(down, rowBytes));
    const to = choose(spare, places, v128.or(isOut, isEmpty));
    v128.store32_lane(i32x4.extract_lane(to, 0), motion, 0), v128.store32_lane(i32x4.extract_lane(to, 1), motion, 1);
    v128.store32_lane(i32x4.extract_lane(to, 2), motion, 2), v128.store32_lane(i32x4.extract_lane(to, 3), motion, 3);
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
