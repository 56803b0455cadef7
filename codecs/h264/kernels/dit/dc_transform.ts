/** The DC coefficients that have a transform of their own (8.5.10, 8.5.11). Coefficients are of type C. */

import { PLACE_BLOCK_SHIFT } from "../../layout/coefficients.ts";
import { quadrantOf } from "../bit_masks.ts";

/** Makes a value the DC coefficient of a 4x4 block of a plane. @inline */
function setDc<C>(plane: usize, block: i32, value: i32): void {
  const place = quadrantOf(block) << PLACE_BLOCK_SHIFT | (block & 1) << 5 | (block & 4);
  store<C>(plane + place * sizeof<C>(), <C> value);
}

/** @inline */
function level<C>(levels: usize, index: i32): i32 {
  return <i32> load<C>(levels + index * sizeof<C>());
}

/** Output `index` of the 4-point Hadamard transform. @inline */
function hadamard(index: i32, a: i32, b: i32, c: i32, d: i32): i32 {
  return index == 0 ? a + b + c + d : index == 1 ? a + b - c - d : index == 2 ? a - b - c + d : a - b + c - d;
}

/** Transforms one column of values that are already transformed across, and scales it. @inline */
function finishColumn<C>(plane: usize, x: i32, scale: i32, a: i32, b: i32, c: i32, d: i32): void {
  setDc<C>(plane, x, (hadamard(0, a, b, c, d) * scale + 32) >> 6);
  setDc<C>(plane, x + 4, (hadamard(1, a, b, c, d) * scale + 32) >> 6);
  setDc<C>(plane, x + 8, (hadamard(2, a, b, c, d) * scale + 32) >> 6);
  setDc<C>(plane, x + 12, (hadamard(3, a, b, c, d) * scale + 32) >> 6);
}

/** @inline */
function across4<C>(levels: usize, x: i32, y: i32): i32 {
  const row = levels + 4 * y * sizeof<C>();
  return hadamard(x, level<C>(row, 0), level<C>(row, 1), level<C>(row, 2), level<C>(row, 3));
}

/** @inline */
function across2<C>(levels: usize, x: i32, y: i32): i32 {
  return level<C>(levels, 2 * y) + (1 - 2 * x) * level<C>(levels, 2 * y + 1);
}

/** @param scale LevelScale(QP % 6, 0, 0) << QP / 6, here and below. */
export function transformLumaDc<C>(plane: usize, levels: usize, scale: i32): void {
  for (let x = 0; x < 4; x++) {
    const a = across4<C>(levels, x, 0), b = across4<C>(levels, x, 1);
    finishColumn<C>(plane, x, scale, a, b, across4<C>(levels, x, 2), across4<C>(levels, x, 3));
  }
}

export function transform422Dc<C>(plane: usize, levels: usize, scale: i32): void {
  for (let x = 0; x < 2; x++) {
    const a = across2<C>(levels, x, 0), b = across2<C>(levels, x, 1);
    finishColumn<C>(plane, x, scale, a, b, across2<C>(levels, x, 2), across2<C>(levels, x, 3));
  }
}

/** @inline */
export function transform420Dc<C>(plane: usize, levels: usize, scale: i32): void {
  const a = across2<C>(levels, 0, 0),
    b = across2<C>(levels, 1, 0),
    c = across2<C>(levels, 0, 1),
    d = across2<C>(levels, 1, 1);
  setDc<C>(plane, 0, (a + c) * scale >> 5);
  setDc<C>(plane, 1, (b + d) * scale >> 5);
  setDc<C>(plane, 4, (a - c) * scale >> 5);
  setDc<C>(plane, 5, (b - d) * scale >> 5);
}

/** For a lossless macroblock, whose matrix has `columns` by `rows` levels. */
export function spreadDc<C>(plane: usize, levels: usize, columns: i32, rows: i32): void {
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) setDc<C>(plane, 4 * y + x, level<C>(levels, y * columns + x));
  }
}
