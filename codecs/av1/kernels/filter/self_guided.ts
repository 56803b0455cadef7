/**
 * The self-guided filter (sections 7.17.2 and 7.17.3), in strips of four 32-bit lanes. Where the standard has A, this
 * has 256 - A, the pull towards the box's mean, so that a pass gives what it adds to the sample.
 */

import { maximaFor } from "../../../common/kernels/lanes.ts";
import { UNIT_GUIDED_SET, UNIT_WEIGHTS } from "../../layout/control.ts";
import { bitDepth, fieldOf } from "../geometry.ts";
import { clearBytes, putSamples, roundShift32 } from "../lanes.ts";
import { scratch } from "../scratch.ts";
import { guidedStrength } from "../tables/restoration.ts";
import { PIECE_STRIDE, PIECE_WIDTH, SCRATCH_GUIDED } from "./piece.ts";

// Scratch memory: rows of pulls and then of B, from row and column -1; and what the passes add to each sample.
const B_OFFSET = 288;
const BOX_STRIDE = 2 * B_OFFSET;
const BOXES: usize = SCRATCH_GUIDED;
const CHANGES: usize = BOXES + 67 * BOX_STRIDE;
const CHANGE_STRIDE = 4 * PIECE_WIDTH;

/** @inline */
function termAt(at: usize, squares: bool): v128 {
  const values = v128.load16x4_u(at);
  return squares ? i32x4.dot_i16x8_s(values, values) : values;
}

/** The sums of the samples, or of their squares, within a radius across. @inline */
function sumAcross(at: usize, radius: i32, squares: bool): v128 {
  const three = i32x4.add(i32x4.add(termAt(at - 2, squares), termAt(at, squares)), termAt(at + 2, squares));
  return radius == 1 ? three : i32x4.add(three, i32x4.add(termAt(at - 4, squares), termAt(at + 4, squares)));
}

/** Stores the pull and B of four boxes of `count` samples. @inline */
function putBoxes<T>(to: usize, sum: v128, squares: v128, count: i32, factor: v128): void {
  const extra = sizeof<T>() == 1 ? 0 : bitDepth - 8, d = roundShift32(sum, extra);
  const spread = i32x4.sub(i32x4.mul(roundShift32(squares, 2 * extra), i32x4.splat(count)), i32x4.dot_i16x8_s(d, d));
  const z = i32x4.shr_u(i32x4.add(i32x4.mul(i32x4.max_s(spread, i32x4.splat(0)), factor), i32x4.splat(1 << 19)), 20);
  // Division of such small integers is exact enough in floating point to be rounded down.
  const numerator = f32x4.convert_i32x4_s(i32x4.add(i32x4.sub(z, i32x4.shr_u(z, 1)), i32x4.splat(256)));
  const quotient = i32x4.relaxed_trunc_f32x4_s(
    f32x4.div(numerator, f32x4.convert_i32x4_s(i32x4.add(z, i32x4.splat(1)))),
  );
  const pull = v128.and(i32x4.min_s(quotient, i32x4.splat(255)), i32x4.lt_s(z, i32x4.splat(255)));
  const scaled = i32x4.mul(i32x4.mul(pull, i32x4.splat((4096 + (count >> 1)) / count)), sum);
  v128.store(to, pull);
  v128.store(to, i32x4.shr_u(i32x4.add(scaled, i32x4.splat(2048)), 12), B_OFFSET);
}

/** Finds the boxes around a piece: in every row with a radius of 1, and in the odd ones with 2. @inline */
function findBoxes<T>(piece: usize, width: i32, rows: i32, radius: i32, strength: i32): void {
  const count = radius == 1 ? 9 : 25, divisor = count * count * strength;
  const factor = i32x4.splat(((1 << 20) + (divisor >> 1)) / divisor);
  for (let x = -1; x <= width; x += 4) {
    let at = piece + 2 * x - (radius + 1) * PIECE_STRIDE, to = scratch + BOXES + 4 * (x + 1);
    // The rows that the next box shares with the last: one and one, or two and one.
    let older = sumAcross(at, radius, false), olderSquares = sumAcross(at, radius, true);
    if (radius == 2) {
      at += PIECE_STRIDE;
      older = i32x4.add(older, sumAcross(at, radius, false));
      olderSquares = i32x4.add(olderSquares, sumAcross(at, radius, true));
    }
    let old = sumAcross(at += PIECE_STRIDE, radius, false), oldSquares = sumAcross(at, radius, true);
    for (let y = -1; y <= rows; y += radius, to += radius * BOX_STRIDE) {
      let fresh = sumAcross(at += PIECE_STRIDE, radius, false), freshSquares = sumAcross(at, radius, true);
      let sum = i32x4.add(i32x4.add(older, old), fresh),
        squares = i32x4.add(i32x4.add(olderSquares, oldSquares), freshSquares);
      if (radius == 2) {
        old = i32x4.add(old, fresh), oldSquares = i32x4.add(oldSquares, freshSquares);
        fresh = sumAcross(at += PIECE_STRIDE, radius, false), freshSquares = sumAcross(at, radius, true);
        sum = i32x4.add(sum, fresh), squares = i32x4.add(squares, freshSquares);
      }
      putBoxes<T>(to, sum, squares, count, factor);
      older = old, olderSquares = oldSquares;
      old = fresh, oldSquares = freshSquares;
    }
  }
}

/** Three neighbours in a row of boxes, added up. @inline */
function threeAt(at: usize): v128 {
  return i32x4.add(i32x4.add(v128.load(at), v128.load(at, 4)), v128.load(at, 8));
}

/** The same with weights of 5, 6 and 5, or of 3, 4 and 3. @inline */
function weighedAt(at: usize, radius: i32): v128 {
  const three = threeAt(at), more = i32x4.add(i32x4.shl(three, radius), three);
  return i32x4.add(more, v128.load(at, 4));
}

/** Adds to the changes of four samples what a pass makes of its weighted pulls and Bs. @inline */
function addChange(to: usize, sample: usize, pull: v128, b: v128, shift: i32, weight: v128): void {
  const change = roundShift32(i32x4.sub(b, i32x4.dot_i16x8_s(pull, v128.load16x4_u(sample))), shift);
  v128.store(to, i32x4.add(v128.load(to), i32x4.mul(change, weight)));
}

/** @inline */
function addPass<T>(piece: usize, width: i32, rows: i32, radius: i32, strength: i32, weight: i32): void {
  findBoxes<T>(piece, width, rows, radius, strength);
  const weights = i32x4.splat(weight), step = radius * BOX_STRIDE;
  for (let x = 0; x < width; x += 4) {
    let at = scratch + BOXES + 4 * x, to = scratch + CHANGES + 4 * x, sample = piece + 2 * x;
    let pull = weighedAt(at, radius), b = weighedAt(at + B_OFFSET, radius);
    for (let y = 0; y < rows; y += radius, to += radius * CHANGE_STRIDE, sample += radius * PIECE_STRIDE) {
      at += step;
      const nextPull = weighedAt(at, radius), nextB = weighedAt(at + B_OFFSET, radius);
      if (radius == 2) {
        addChange(to, sample, i32x4.add(pull, nextPull), i32x4.add(b, nextB), 9, weights);
        addChange(to + CHANGE_STRIDE, sample + PIECE_STRIDE, nextPull, nextB, 8, weights);
      } else {
        pull = i32x4.add(i32x4.add(pull, i32x4.shl(threeAt(at), 2)), weighedAt(at + step, 1));
        b = i32x4.add(i32x4.add(b, i32x4.shl(threeAt(at + B_OFFSET), 2)), weighedAt(at + step + B_OFFSET, 1));
        addChange(to, sample, pull, b, 9, weights);
      }
      pull = nextPull, b = nextB;
    }
  }
}

export function filterSelfGuided<T>(to: usize, stride: usize, piece: usize, width: i32, rows: i32, unit: usize): void {
  const set = fieldOf(unit, UNIT_GUIDED_SET), first = <i32> load<i8>(unit, UNIT_WEIGHTS), evenRows = (rows + 1) & ~1;
  const second = 128 - first - <i32> load<i8>(unit, UNIT_WEIGHTS + 1), maxima = maximaFor(bitDepth);
  clearBytes(scratch + CHANGES, evenRows * CHANGE_STRIDE);
  if (guidedStrength(set, 0)) addPass<T>(piece, width, evenRows, 2, guidedStrength(set, 0), first);
  if (guidedStrength(set, 1)) addPass<T>(piece, width, rows, 1, guidedStrength(set, 1), second);
  for (let y = 0; y < rows; y++, to += stride, piece += PIECE_STRIDE) {
    for (let x = 0, at = scratch + CHANGES + y * CHANGE_STRIDE; x < width; x += 8, at += 32) {
      const change = i16x8.narrow_i32x4_s(roundShift32(v128.load(at), 11), roundShift32(v128.load(at, 16), 11));
      putSamples<T>(to + x * sizeof<T>(), i16x8.add_sat_s(v128.load(piece + 2 * x), change), maxima, false);
    }
  }
}
