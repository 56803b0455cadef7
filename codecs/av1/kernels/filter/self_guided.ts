/**
 * The self-guided filter (sections 7.17.2 and 7.17.3), in strips of four 32-bit lanes. Where the standard has A, this
 * has 256 - A, the pull towards the box's mean, so that a pass gives what it adds to the sample.
 */

import { loadSamples8, maximaFor } from "../../../common/kernels/lanes.ts";
import { UNIT_GUIDED_SET, UNIT_WEIGHTS } from "../../layout/control.ts";
import { bitDepth, fieldOf, held16, held32 } from "../geometry.ts";
import { clearBytes, plusDot, putSamples } from "../lanes.ts";
import { scratch } from "../scratch.ts";
import { guidedStrength } from "../tables/restoration.ts";
import { PIECE_MARGIN, PIECE_STRIDE, PIECE_WIDTH, SCRATCH_GUIDED } from "./piece.ts";

// Scratch memory: rows of pulls and then of B, from row and column -1; and what the passes add to each sample.
const B_OFFSET = 288;
const BOX_STRIDE = 2 * B_OFFSET;
const BOXES: usize = SCRATCH_GUIDED;
const CHANGES: usize = BOXES + 67 * BOX_STRIDE;
const CHANGE_STRIDE = 4 * PIECE_WIDTH;

/** Swizzles for four samples: with the next from the first and from the third, then alone from the third and fifth. */
// deno-fmt-ignore
const PAIRINGS = memory.data<u8>([
  0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 6, 7, 8, 9,
  4, 5, 6, 7, 6, 7, 8, 9, 8, 9, 10, 11, 10, 11, 12, 13,
  4, 5, 128, 128, 6, 7, 128, 128, 8, 9, 128, 128, 10, 11, 128, 128,
  8, 9, 128, 128, 10, 11, 128, 128, 12, 13, 128, 128, 14, 15, 128, 128,
], 16);

/** Copies the rows at the listed addresses, from `offset` bytes into each. */
export function copyGuidedWindow<T>(window: usize, rowList: usize, offset: usize, width: i32, rows: i32): void {
  for (const last = rowList + 4 * rows; rowList < last; rowList += 4, window += PIECE_STRIDE) {
    const from = load<usize>(rowList) + offset;
    for (let x = 0; x <= width; x += 8) v128.store(window + 2 * x, loadSamples8<T>(from + x * sizeof<T>()));
  }
}

/** @inline */
function paired(samples: v128, index: i32): v128 {
  return i8x16.relaxed_swizzle(samples, v128.load(PAIRINGS + 16 * index));
}

/** The sums of 3 or 5 samples from each of the first four, still in two halves. @inline */
function sumAcross(samples: v128, radius: i32): v128 {
  const sums = i16x8.add(paired(samples, 0), paired(samples, 1 + radius));
  return radius == 1 ? sums : i16x8.add(sums, paired(samples, 1));
}

/** @inline */
function squaresAcross(samples: v128, radius: i32): v128 {
  const first = paired(samples, 0), last = paired(samples, 1 + radius);
  const squares = plusDot(i32x4.dot_i16x8_s(first, first), last, last);
  return radius == 1 ? squares : plusDot(squares, paired(samples, 1), paired(samples, 1));
}

/** Finds the boxes around a piece: in every row with a radius of 1, and in the odd ones with 2. @inline */
function findBoxes<T>(piece: usize, width: i32, rows: i32, radius: i32, strength: i32): void {
  const count = radius == 1 ? 9 : 25, divisor = count * count * strength, extra = sizeof<T>() == 1 ? 0 : bitDepth - 8;
  const factor = i32x4.splat(((1 << 20) + (divisor >> 1)) / divisor), counts = held32(count);
  const reciprocal = held32((4096 + (count >> 1)) / count), rounder = held32(1 << 19), largest = held32(255);
  const whole = f32x4.convert_i32x4_s(held32(256)), half = f32x4.div(f32x4.convert_i32x4_s(held32(128)), whole);
  const halfSum = held32(1 << extra >> 1),
    halfSquares = held32(1 << 2 * extra >> 1),
    halfB = held32(2048),
    ones = held16(1);
  for (let x = -1; x <= width; x += 4) {
    let at = piece + 2 * (x - radius) - (radius + 1) * PIECE_STRIDE,
      to = scratch + BOXES + 4 * (x + 1),
      row = v128.load(at);
    // The rows that the next box shares with the last: one and one, or two and one.
    let older = sumAcross(row, radius), olderSquares = squaresAcross(row, radius);
    if (radius == 2) {
      row = v128.load(at += PIECE_STRIDE);
      older = i16x8.add(older, sumAcross(row, radius)),
        olderSquares = i32x4.add(olderSquares, squaresAcross(row, radius));
    }
    row = v128.load(at += PIECE_STRIDE);
    let old = sumAcross(row, radius), oldSquares = squaresAcross(row, radius);
    for (let y = -1; y <= rows; y += radius, to += radius * BOX_STRIDE) {
      row = v128.load(at += PIECE_STRIDE);
      let fresh = sumAcross(row, radius), freshSquares = squaresAcross(row, radius);
      if (radius == 2) {
        old = i16x8.add(old, fresh), oldSquares = i32x4.add(oldSquares, freshSquares);
        row = v128.load(at += PIECE_STRIDE);
        fresh = sumAcross(row, radius), freshSquares = squaresAcross(row, radius);
      }
      const shared = i16x8.add(older, old), squares = i32x4.add(i32x4.add(olderSquares, oldSquares), freshSquares);
      // Half of a large box of deep samples may be over 15 bits.
      const sum = sizeof<T>() == 2 && radius == 2
        ? i32x4.extadd_pairwise_i16x8_u(i16x8.add(shared, fresh))
        : i32x4.dot_i16x8_s(i16x8.add(shared, fresh), ones);
      older = old, olderSquares = oldSquares;
      old = fresh, oldSquares = freshSquares;

      const d = sizeof<T>() == 1 ? sum : i32x4.shr_u(i32x4.add(sum, halfSum), extra);
      const a = sizeof<T>() == 1 ? squares : i32x4.shr_u(i32x4.add(squares, halfSquares), 2 * extra);
      let spread = i32x4.sub(i32x4.mul(a, counts), i32x4.dot_i16x8_s(d, d));
      if (sizeof<T>() == 2) spread = i32x4.max_s(spread, i32x4.splat(0));
      // The pull is 256 / (z + 1), rounded. Division of such small integers is exact enough in floating point.
      const z = i32x4.shr_u(i32x4.add(i32x4.mul(spread, factor), rounder), 20),
        divisors = i32x4.sub(z, i32x4.splat(-1));
      const quotient = i32x4.relaxed_trunc_f32x4_s(f32x4.add(f32x4.div(whole, f32x4.convert_i32x4_s(divisors)), half));
      const pull = v128.andnot(i32x4.min_s(quotient, largest), i32x4.gt_s(divisors, largest));
      v128.store(to, pull);
      v128.store(to, i32x4.shr_u(i32x4.add(i32x4.mul(i32x4.dot_i16x8_s(pull, reciprocal), sum), halfB), 12), B_OFFSET);
    }
  }
}

/** Three neighbours in a row of boxes, added up. @inline */
function threeAt(at: usize): v128 {
  return i32x4.add(i32x4.add(v128.load(at), v128.load(at, 4)), v128.load(at, 8));
}

/** Weighs three such boxes by 5, 6 and 5, or by 3, 4 and 3. @inline */
function weighed(three: v128, at: usize, radius: i32): v128 {
  return i32x4.add(i32x4.add(i32x4.shl(three, radius), three), v128.load(at, 4));
}

/** Adds to the changes of four samples what a pass makes of its weighted pulls and Bs. @inline */
function addChange(to: usize, sample: usize, pull: v128, b: v128, half: v128, shift: i32, weight: v128): void {
  const change = i32x4.shr_s(i32x4.sub(i32x4.add(b, half), i32x4.dot_i16x8_s(pull, v128.load16x4_u(sample))), shift);
  v128.store(to, i32x4.add(v128.load(to), i32x4.mul(change, weight)));
}

function addLargeBoxes<T>(piece: usize, width: i32, rows: i32, strength: i32, weight: i32): void {
  findBoxes<T>(piece, width, rows, 2, strength);
  const weights = i32x4.splat(weight), evenHalf = held32(256), oddHalf = held32(128);
  for (let x = 0; x < width; x += 4) {
    let at = scratch + BOXES + 4 * x, to = scratch + CHANGES + 4 * x, sample = piece + 2 * x;
    let pull = weighed(threeAt(at), at, 2), b = weighed(threeAt(at + B_OFFSET), at + B_OFFSET, 2);
    for (let y = 0; y < rows; y += 2, to += 2 * CHANGE_STRIDE, sample += 2 * PIECE_STRIDE) {
      at += 2 * BOX_STRIDE;
      const nextPull = weighed(threeAt(at), at, 2), nextB = weighed(threeAt(at + B_OFFSET), at + B_OFFSET, 2);
      addChange(to, sample, i32x4.add(pull, nextPull), i32x4.add(b, nextB), evenHalf, 9, weights);
      addChange(to + CHANGE_STRIDE, sample + PIECE_STRIDE, nextPull, nextB, oddHalf, 8, weights);
      pull = nextPull, b = nextB;
    }
  }
}

function addSmallBoxes<T>(piece: usize, width: i32, rows: i32, strength: i32, weight: i32): void {
  findBoxes<T>(piece, width, rows, 1, strength);
  const weights = i32x4.splat(weight), half = held32(256);
  for (let x = 0; x < width; x += 4) {
    let at = scratch + BOXES + 4 * x, to = scratch + CHANGES + 4 * x, sample = piece + 2 * x;
    // What the last row of boxes gives the row of samples below it, and what the last two give its own.
    let pullAbove = half, bAbove = half, pull = half, b = half;
    for (let y = -2; y < rows; y++, at += BOX_STRIDE) {
      const threePulls = threeAt(at), threeBs = threeAt(at + B_OFFSET);
      const nextPull = weighed(threePulls, at, 1), nextB = weighed(threeBs, at + B_OFFSET, 1);
      if (y >= 0) {
        addChange(to, sample, i32x4.add(pull, nextPull), i32x4.add(b, nextB), half, 9, weights);
        to += CHANGE_STRIDE, sample += PIECE_STRIDE;
      }
      pull = i32x4.add(pullAbove, i32x4.shl(threePulls, 2)), b = i32x4.add(bAbove, i32x4.shl(threeBs, 2));
      pullAbove = nextPull, bAbove = nextB;
    }
  }
}

export function filterSelfGuided<T>(to: usize, stride: usize, window: usize, width: i32, rows: i32, unit: usize): void {
  let piece = window + PIECE_MARGIN * (PIECE_STRIDE + 2);
  const set = fieldOf(unit, UNIT_GUIDED_SET), first = <i32> load<i8>(unit, UNIT_WEIGHTS), evenRows = (rows + 1) & ~1;
  const second = 128 - first - <i32> load<i8>(unit, UNIT_WEIGHTS + 1), maxima = maximaFor(bitDepth);
  clearBytes(scratch + CHANGES, evenRows * CHANGE_STRIDE);
  if (guidedStrength(set, 0)) addLargeBoxes<T>(piece, width, evenRows, guidedStrength(set, 0), first);
  if (guidedStrength(set, 1)) addSmallBoxes<T>(piece, width, rows, guidedStrength(set, 1), second);
  const half = held32(1024);
  for (let y = 0; y < rows; y++, to += stride, piece += PIECE_STRIDE) {
    for (let x = 0, at = scratch + CHANGES + y * CHANGE_STRIDE; x < width; x += 8, at += 32) {
      const change = i16x8.narrow_i32x4_s(
        i32x4.shr_s(i32x4.add(v128.load(at), half), 11),
        i32x4.shr_s(i32x4.add(v128.load(at, 16), half), 11),
      );
      putSamples<T>(to + x * sizeof<T>(), i16x8.add_sat_s(v128.load(piece + 2 * x), change), maxima, false);
    }
  }
}
