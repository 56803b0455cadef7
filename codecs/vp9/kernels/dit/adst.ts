/** The inverse ADST and Walsh-Hadamard transforms (VP9 specification, sections 8.7.1.6 to 8.7.1.10). */

import { firstPart, input, minus, output, plus, rounded, secondPart, setOutput, turn, weightsOf } from "./butterfly.ts";
import { pair } from "../geometry.ts";

const SINPI_1_9 = 5283;
const SINPI_2_9 = 9929;
const SINPI_3_9 = 13377;
const SINPI_4_9 = 15212;
/** The working values of the larger transforms lie behind their outputs. */
const WORK_OFFSET: usize = 256;

/** @inline */
function weightedSum<T>(inputs: usize, w0: i32, w1: i32, w2: i32, w3: i32): v128 {
  const x0 = input(inputs, 0), x1 = input(inputs, 1), x2 = input(inputs, 2), x3 = input(inputs, 3);
  const front = i32x4.splat(pair(w0, w1)), back = i32x4.splat(pair(w2, w3));
  const first = i32x4.add(firstPart<T>(x0, x1, front), firstPart<T>(x2, x3, back));
  // A 4x4 block fills only the low half of 16-bit lanes.
  if (sizeof<T>() == 1) return rounded<T>(first, first);
  return rounded<T>(first, i32x4.add(secondPart<T>(x0, x1, front), secondPart<T>(x2, x3, back)));
}

export function inverseAdst4<T>(outputs: usize, inputs: usize): void {
  const y0 = weightedSum<T>(inputs, SINPI_1_9, SINPI_3_9, SINPI_4_9, SINPI_2_9);
  const y1 = weightedSum<T>(inputs, SINPI_2_9, SINPI_3_9, -SINPI_1_9, -SINPI_4_9);
  const y2 = weightedSum<T>(inputs, SINPI_3_9, 0, -SINPI_3_9, SINPI_3_9);
  const y3 = weightedSum<T>(inputs, SINPI_4_9, -SINPI_3_9, SINPI_2_9, -SINPI_1_9);
  setOutput(outputs, 0, y0);
  setOutput(outputs, 1, y1);
  setOutput(outputs, 2, y2);
  setOutput(outputs, 3, y3);
}

/** Puts the sum of two unrounded rotations at `low`, and their difference at `high`. @inline */
function crossHalf<T>(
  work: usize,
  low: i32,
  a: v128,
  b: v128,
  angle: i32,
  high: i32,
  c: v128,
  d: v128,
  other: i32,
): void {
  const front = weightsOf(angle), back = weightsOf(other);
  const f1 = firstPart<T>(a, b, front), f2 = secondPart<T>(a, b, front);
  const b1 = firstPart<T>(c, d, back), b2 = secondPart<T>(c, d, back);
  setOutput(work, low, rounded<T>(i32x4.add(f1, b1), i32x4.add(f2, b2)));
  setOutput(work, high, rounded<T>(i32x4.sub(f1, b1), i32x4.sub(f2, b2)));
}

/** The standard's SB on two pairs, followed by SH between them. @inline */
function cross<T>(work: usize, low: i32, a: v128, b: v128, angle: i32, high: i32, c: v128, d: v128, other: i32): void {
  crossHalf<T>(work, low, a, b, angle, high, c, d, other);
  crossHalf<T>(work, low + 1, a, b, angle - 32, high + 1, c, d, other - 32);
}

/** The first stage, which also reorders the inputs. @inline */
function crossInputs<T>(work: usize, inputs: usize, size: i32): void {
  for (let low = 0; low < size / 2; low += 2) {
    const high = low + size / 2, angle = (2 * low + 1) * 16 / size;
    const a = input(inputs, size - 1 - low), b = input(inputs, low);
    cross<T>(work, low, a, b, angle, high, input(inputs, size - 1 - high), input(inputs, high), angle + 16);
  }
}

/** @inline */
function crossInPlace<T>(work: usize, low: i32, high: i32, angle: i32): void {
  const a = output(work, low), b = output(work, low + 1);
  cross<T>(work, low, a, b, angle, high, output(work, high), output(work, high + 1), angle + 32);
}

/** The standard's H between two pairs. @inline */
function addPairs<T>(work: usize, low: i32, high: i32): void {
  const a = output(work, low), b = output(work, low + 1), c = output(work, high), d = output(work, high + 1);
  setOutput(work, low, plus<T>(a, c));
  setOutput(work, low + 1, plus<T>(b, d));
  setOutput(work, high, minus<T>(a, c));
  setOutput(work, high + 1, minus<T>(b, d));
}

/** @inline */
function negated<T>(value: v128): v128 {
  return minus<T>(i32x4.splat(0), value);
}

/** @inline */
function turnPair<T>(work: usize, first: i32, angle: i32): v128 {
  return turn<T>(output(work, first), output(work, first + 1), angle);
}

export function inverseAdst8<T>(outputs: usize, inputs: usize): void {
  const work = outputs + WORK_OFFSET;
  crossInputs<T>(work, inputs, 8);
  addPairs<T>(work, 0, 2);
  crossInPlace<T>(work, 4, 6, 8);
  setOutput(outputs, 0, output(work, 0));
  setOutput(outputs, 1, negated<T>(output(work, 4)));
  setOutput(outputs, 2, turnPair<T>(work, 6, 16));
  setOutput(outputs, 3, negated<T>(turnPair<T>(work, 2, 16)));
  setOutput(outputs, 4, turnPair<T>(work, 2, -16));
  setOutput(outputs, 5, negated<T>(turnPair<T>(work, 6, -16)));
  setOutput(outputs, 6, output(work, 5));
  setOutput(outputs, 7, negated<T>(output(work, 1)));
}

export function inverseAdst16<T>(outputs: usize, inputs: usize): void {
  const work = outputs + WORK_OFFSET;
  crossInputs<T>(work, inputs, 16);
  addPairs<T>(work, 0, 4);
  addPairs<T>(work, 2, 6);
  crossInPlace<T>(work, 8, 12, 4);
  crossInPlace<T>(work, 10, 14, 20);
  addPairs<T>(work, 0, 2);
  crossInPlace<T>(work, 4, 6, 8);
  addPairs<T>(work, 8, 10);
  crossInPlace<T>(work, 12, 14, 8);
  setOutput(outputs, 0, output(work, 0));
  setOutput(outputs, 1, negated<T>(output(work, 8)));
  setOutput(outputs, 2, output(work, 12));
  setOutput(outputs, 3, negated<T>(output(work, 4)));
  setOutput(outputs, 4, turnPair<T>(work, 6, 16));
  setOutput(outputs, 5, turnPair<T>(work, 14, 80));
  setOutput(outputs, 6, turnPair<T>(work, 10, 16));
  setOutput(outputs, 7, turnPair<T>(work, 2, 80));
  setOutput(outputs, 8, turnPair<T>(work, 2, -16));
  setOutput(outputs, 9, turnPair<T>(work, 10, 48));
  setOutput(outputs, 10, turnPair<T>(work, 14, -16));
  setOutput(outputs, 11, turnPair<T>(work, 6, 48));
  setOutput(outputs, 12, output(work, 5));
  setOutput(outputs, 13, negated<T>(output(work, 13)));
  setOutput(outputs, 14, output(work, 9));
  setOutput(outputs, 15, negated<T>(output(work, 1)));
}

export function inverseWalshHadamard<T>(outputs: usize, inputs: usize): void {
  const sum = plus<T>(input(inputs, 0), input(inputs, 1)), difference = minus<T>(input(inputs, 2), input(inputs, 3));
  const spread = minus<T>(sum, difference);
  const half = sizeof<T>() == 1 ? i16x8.shr_s(spread, 1) : i32x4.shr_s(spread, 1);
  const second = minus<T>(half, input(inputs, 3)), third = minus<T>(half, input(inputs, 1));
  setOutput(outputs, 0, minus<T>(sum, second));
  setOutput(outputs, 1, second);
  setOutput(outputs, 2, third);
  setOutput(outputs, 3, plus<T>(difference, third));
}
