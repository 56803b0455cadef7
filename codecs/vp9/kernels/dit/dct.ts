/**
 * The inverse DCT (VP9 specification, section 8.7.1.3). Each size is the next smaller one on its even inputs, joined
 * with a network of rotations on its odd inputs. `step` is the distance between the inputs that a size uses, and only
 * the first `live` inputs of the whole transform can be other than zero. Both are constants once inlined.
 */

import { input, minus, output, plus, scale, setOutput, turn } from "./butterfly.ts";

/** `turn` of two inputs, leaving out those that are known to be zero. @inline */
function turnInputs<T>(inputs: usize, live: i32, first: i32, second: i32, angle: i32): v128 {
  if (first < live && second < live) return turn<T>(input(inputs, first), input(inputs, second), angle);
  if (first < live) return scale<T>(input(inputs, first), angle);
  return second < live ? scale<T>(input(inputs, second), angle - 32) : i32x4.splat(0);
}

/** The two outputs of the first rotation of odd input `index`, in a transform of `size` points. @inline */
function lower<T>(inputs: usize, step: i32, live: i32, size: i32, index: i32): v128 {
  return turnInputs<T>(inputs, live, index * step, (size - index) * step, index * 32 / size - 32);
}

/** @inline */
function upper<T>(inputs: usize, step: i32, live: i32, size: i32, index: i32): v128 {
  return turnInputs<T>(inputs, live, index * step, (size - index) * step, index * 32 / size);
}

/** Joins output `index` of the even half with a value of the odd half. @inline */
function join<T>(outputs: usize, size: i32, index: i32, odd: v128): void {
  const even = output(outputs, index);
  setOutput(outputs, index, plus<T>(even, odd));
  setOutput(outputs, size - 1 - index, minus<T>(even, odd));
}

/** Joins the two outputs of a last rotation by 45 degrees. @inline */
function joinTurned<T>(outputs: usize, size: i32, index: i32, a: v128, b: v128): void {
  join<T>(outputs, size, index, turn<T>(a, b, 16));
  join<T>(outputs, size, size / 2 - 1 - index, turn<T>(a, b, -16));
}

/** @inline */
function dct4<T>(outputs: usize, inputs: usize, step: i32, live: i32): void {
  setOutput(outputs, 0, turnInputs<T>(inputs, live, 0, 2 * step, 16));
  setOutput(outputs, 1, turnInputs<T>(inputs, live, 0, 2 * step, -16));
  join<T>(outputs, 4, 0, upper<T>(inputs, step, live, 4, 1));
  join<T>(outputs, 4, 1, lower<T>(inputs, step, live, 4, 1));
}

/** @inline */
function dct8<T>(outputs: usize, inputs: usize, step: i32, live: i32): void {
  dct4<T>(outputs, inputs, 2 * step, live);
  const a4 = lower<T>(inputs, step, live, 8, 1), a7 = upper<T>(inputs, step, live, 8, 1);
  const a5 = lower<T>(inputs, step, live, 8, 5), a6 = upper<T>(inputs, step, live, 8, 5);
  join<T>(outputs, 8, 0, plus<T>(a7, a6));
  join<T>(outputs, 8, 3, plus<T>(a4, a5));
  joinTurned<T>(outputs, 8, 1, minus<T>(a7, a6), minus<T>(a4, a5));
}

/** @inline */
function dct16<T>(outputs: usize, inputs: usize, step: i32, live: i32): void {
  dct8<T>(outputs, inputs, 2 * step, live);
  const a8 = lower<T>(inputs, step, live, 16, 1), a15 = upper<T>(inputs, step, live, 16, 1);
  const a9 = lower<T>(inputs, step, live, 16, 9), a14 = upper<T>(inputs, step, live, 16, 9);
  const b8 = plus<T>(a8, a9), b9 = minus<T>(a8, a9), b14 = minus<T>(a15, a14), b15 = plus<T>(a15, a14);
  const c9 = turn<T>(b14, b9, -24), c14 = turn<T>(b14, b9, 8);
  const a10 = lower<T>(inputs, step, live, 16, 5), a13 = upper<T>(inputs, step, live, 16, 5);
  const a11 = lower<T>(inputs, step, live, 16, 13), a12 = upper<T>(inputs, step, live, 16, 13);
  const b10 = minus<T>(a11, a10), b11 = plus<T>(a11, a10), b12 = plus<T>(a12, a13), b13 = minus<T>(a12, a13);
  const c10 = turn<T>(b13, b10, 72), c13 = turn<T>(b13, b10, -24);
  join<T>(outputs, 16, 0, plus<T>(b15, b12));
  join<T>(outputs, 16, 7, plus<T>(b8, b11));
  joinTurned<T>(outputs, 16, 3, minus<T>(b15, b12), minus<T>(b8, b11));
  join<T>(outputs, 16, 1, plus<T>(c14, c13));
  join<T>(outputs, 16, 6, plus<T>(c9, c10));
  joinTurned<T>(outputs, 16, 2, minus<T>(c14, c13), minus<T>(c9, c10));
}

/** The last two stages for values `index`, 7 - `index`, 8 + `index` and 15 - `index` of the odd half. @inline */
function finish32<T>(outputs: usize, index: i32, first: v128, second: v128, third: v128, fourth: v128): void {
  join<T>(outputs, 32, index, plus<T>(fourth, third));
  join<T>(outputs, 32, 15 - index, plus<T>(first, second));
  joinTurned<T>(outputs, 32, 7 - index, minus<T>(fourth, third), minus<T>(first, second));
}

/** @inline */
function dct32<T>(outputs: usize, inputs: usize, live: i32): void {
  dct16<T>(outputs, inputs, 2, live);
  const a16 = lower<T>(inputs, 1, live, 32, 1), a31 = upper<T>(inputs, 1, live, 32, 1);
  const a17 = lower<T>(inputs, 1, live, 32, 17), a30 = upper<T>(inputs, 1, live, 32, 17);
  const b16 = plus<T>(a16, a17), b17 = minus<T>(a16, a17), b30 = minus<T>(a31, a30), b31 = plus<T>(a31, a30);
  const c17 = turn<T>(b30, b17, -28), c30 = turn<T>(b30, b17, 4);
  const a18 = lower<T>(inputs, 1, live, 32, 9), a29 = upper<T>(inputs, 1, live, 32, 9);
  const a19 = lower<T>(inputs, 1, live, 32, 25), a28 = upper<T>(inputs, 1, live, 32, 25);
  const b18 = minus<T>(a19, a18), b19 = plus<T>(a19, a18), b28 = plus<T>(a28, a29), b29 = minus<T>(a28, a29);
  const c18 = turn<T>(b29, b18, 68), c29 = turn<T>(b29, b18, -28);
  const d16 = plus<T>(b16, b19), d19 = minus<T>(b16, b19), d28 = minus<T>(b31, b28), d31 = plus<T>(b31, b28);
  const e19 = turn<T>(d28, d19, -24), e28 = turn<T>(d28, d19, 8);
  const d17 = plus<T>(c17, c18), d18 = minus<T>(c17, c18), d29 = minus<T>(c30, c29), d30 = plus<T>(c30, c29);
  const e18 = turn<T>(d29, d18, -24), e29 = turn<T>(d29, d18, 8);

  const a20 = lower<T>(inputs, 1, live, 32, 5), a27 = upper<T>(inputs, 1, live, 32, 5);
  const a21 = lower<T>(inputs, 1, live, 32, 21), a26 = upper<T>(inputs, 1, live, 32, 21);
  const b20 = plus<T>(a20, a21), b21 = minus<T>(a20, a21), b26 = minus<T>(a27, a26), b27 = plus<T>(a27, a26);
  const c21 = turn<T>(b26, b21, -12), c26 = turn<T>(b26, b21, 20);
  const a22 = lower<T>(inputs, 1, live, 32, 13), a25 = upper<T>(inputs, 1, live, 32, 13);
  const a23 = lower<T>(inputs, 1, live, 32, 29), a24 = upper<T>(inputs, 1, live, 32, 29);
  const b22 = minus<T>(a23, a22), b23 = plus<T>(a23, a22), b24 = plus<T>(a24, a25), b25 = minus<T>(a24, a25);
  const c22 = turn<T>(b25, b22, 84), c25 = turn<T>(b25, b22, -12);
  const d20 = minus<T>(b23, b20), d27 = minus<T>(b24, b27), d21 = minus<T>(c22, c21), d26 = minus<T>(c25, c26);

  finish32<T>(outputs, 0, d16, plus<T>(b23, b20), plus<T>(b24, b27), d31);
  finish32<T>(outputs, 1, d17, plus<T>(c22, c21), plus<T>(c25, c26), d30);
  finish32<T>(outputs, 2, e18, turn<T>(d26, d21, 72), turn<T>(d26, d21, -24), e29);
  finish32<T>(outputs, 3, e19, turn<T>(d27, d20, 72), turn<T>(d27, d20, -24), e28);
}

export function inverseDct4<T>(outputs: usize, inputs: usize): void {
  dct4<T>(outputs, inputs, 1, 4);
}

export function inverseDct8<T>(outputs: usize, inputs: usize): void {
  dct8<T>(outputs, inputs, 1, 8);
}

/** `live` is 8 or 16. */
export function inverseDct16<T>(outputs: usize, inputs: usize, live: i32): void {
  if (live == 8) dct16<T>(outputs, inputs, 1, 8);
  else dct16<T>(outputs, inputs, 1, 16);
}

/** `live` is 8, 16 or 32. */
export function inverseDct32<T>(outputs: usize, inputs: usize, live: i32): void {
  if (live == 8) dct32<T>(outputs, inputs, 8);
  else if (live == 16) dct32<T>(outputs, inputs, 16);
  else dct32<T>(outputs, inputs, 32);
}
