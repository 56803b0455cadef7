/**
 * The error of PSNR-HVS-M (Ponomarenko et al., "On between-coefficient contrast masking of DCT basis functions"), with
 * the overlapping blocks of AOM's test conditions. A block is 16 vectors: the two halves of each row.
 */

import { add, all, atLeast, div, mul, square, sub, times, total } from "./floats.ts";

const STEP = 7;
const BLOCK_BYTES = 256;
/** Turns a contrast sensitivity into the root of a masking weight. */
const MASKING_SCALE: f32 = 0.38857462;
const COLUMNS = memory.data(BLOCK_BYTES, 16);
const BLOCK_A = memory.data(BLOCK_BYTES, 16);
const BLOCK_B = memory.data(BLOCK_BYTES, 16);

let roundingStep: f32 = 1;

/** @inline */
function rounded(values: v128, step: f32): v128 {
  return times(f32x4.nearest(times(values, 1 / step)), step);
}

/** Multiplies the DCT's basis by a block, and transposes the result. Twice makes the two-dimensional transform. */
function transformColumns(to: usize, from: usize, stride: usize, basis: usize): void {
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const frequencies = basis + 16 * (quadrant & 1);
    let first = all(0), second = first, third = first, fourth = first;
    for (let row = 0, at = from + 16 * (quadrant >> 1); row < 8; row++, at += stride) {
      const weights = v128.load(frequencies + 32 * row);
      first = add(first, mul(weights, v128.load32_splat(at)));
      second = add(second, mul(weights, v128.load32_splat(at, 4)));
      third = add(third, mul(weights, v128.load32_splat(at, 8)));
      fourth = add(fourth, mul(weights, v128.load32_splat(at, 12)));
    }
    const corner = to + 128 * (quadrant >> 1) + 16 * (quadrant & 1);
    v128.store(corner, rounded(first, roundingStep));
    v128.store(corner, rounded(second, roundingStep), 32);
    v128.store(corner, rounded(third, roundingStep), 64);
    v128.store(corner, rounded(fourth, roundingStep), 96);
  }
}

/** The variance inside a block's quarters against that of the whole: low at an edge, which masks little. */
function texture(samples: usize, stride: usize): f32 {
  const origin = v128.load32_splat(samples);
  let within: f32 = 0, sum: f32 = 0, squares: f32 = 0;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    let values = all(0), powers = values;
    for (let row = 0; row < 4; row++) {
      const value = sub(v128.load(samples + (4 * (quadrant >> 1) + row) * stride + 16 * (quadrant & 1)), origin);
      values = add(values, value);
      powers = add(powers, square(value));
    }
    within += total(powers) - total(values) * total(values) / 16;
    sum += total(values);
    squares += total(powers);
  }
  const whole = squares - sum * sum / 64;
  return whole > 0 ? max<f32>(0, within) * (16.0 / 15) / (whole * (64.0 / 63)) : 0;
}

/** The masking weights of a vector of coefficients. @inline */
function maskingAt(sensitivities: usize): v128 {
  return square(times(v128.load(sensitivities), MASKING_SCALE));
}

/** Clears the DC coefficient, which neither masks nor is masked. @inline */
function withoutDc(values: v128, at: i32): v128 {
  return at == 0 ? f32x4.replace_lane(values, 0, 0) : values;
}

/** Transforms a block, and returns how much error it hides. */
function analyse(block: usize, samples: usize, stride: usize, basis: usize, sensitivities: usize): f32 {
  transformColumns(COLUMNS, samples, stride, basis);
  transformColumns(block, COLUMNS, 32, basis);
  let energy = all(0);
  for (let at = 0; at < BLOCK_BYTES; at += 16) {
    energy = add(energy, withoutDc(mul(square(v128.load(block + at)), maskingAt(sensitivities + at)), at));
  }
  return sqrt(total(energy) * texture(samples, stride)) / 32;
}

/**
 * The sum of the squared visible errors of all coefficients of all blocks.
 *
 * @param basis The orthonormal DCT: for each of 8 samples, its weight in the 8 frequencies.
 * @param sensitivities Of the eye to each of the 64 frequencies.
 * @param step What each pass of the transform is rounded to.
 */
export function maskedErrorSum(
  a: usize,
  b: usize,
  width: i32,
  height: i32,
  basis: usize,
  sensitivities: usize,
  step: f32,
): f64 {
  roundingStep = step;
  const stride = <usize> width * 4;
  let sum: f64 = 0;
  for (let y = 0; y + 8 <= height; y += STEP) {
    for (let x = 0; x + 8 <= width; x += STEP) {
      const corner = y * stride + 4 * x;
      const hiddenByA = analyse(BLOCK_A, a + corner, stride, basis, sensitivities);
      const hidden = all(max(hiddenByA, analyse(BLOCK_B, b + corner, stride, basis, sensitivities)));
      let errors = all(0);
      for (let at = 0; at < BLOCK_BYTES; at += 16) {
        const error = f32x4.abs(sub(v128.load(BLOCK_A + at), v128.load(BLOCK_B + at)));
        const visible = atLeast(sub(error, withoutDc(div(hidden, maskingAt(sensitivities + at)), at)), 0);
        errors = add(errors, square(mul(visible, v128.load(sensitivities + at))));
      }
      sum += total(errors);
    }
  }
  return sum;
}
