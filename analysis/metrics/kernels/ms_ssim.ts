/** One scale of MS-SSIM (Wang, Simoncelli and Bovik, "Multi-scale structural similarity for image quality assessment"). */

import { add, all, atLeast, div, firstLanes, linear, mul, square, sub, times, total } from "./floats.ts";

const WINDOW = 11;
/** A Gaussian of standard deviation 1.5. */
// deno-fmt-ignore
const WINDOW_WEIGHTS = memory.data<f32>([
  0.00102838, 0.00759876, 0.03600077, 0.10936069, 0.21300554, 0.26601172,
  0.21300554, 0.10936069, 0.03600077, 0.00759876, 0.00102838,
]);
/** The low-pass filter of the 9/7 wavelet. */
// deno-fmt-ignore
const LOW_PASS = memory.data<f32>([
  0.026749, -0.016864, -0.078223, 0.266864, 0.602948, 0.266864, -0.078223, -0.016864, 0.026749,
]);
const LOW_PASS_REACH = 4;
/** (0.01 × 255)² and (0.03 × 255)². */
const C1: f32 = 6.5025;
const C2: f32 = 58.5225;
/** Taken off every sample, so that variances keep their precision. */
const GREY: f32 = 128;

/** @inline */
function windowed(line: usize): v128 {
  let sum = all(0);
  for (let tap = 0; tap < 4 * WINDOW; tap += 4) {
    sum = add(sum, mul(v128.load(line + tap), v128.load32_splat(WINDOW_WEIGHTS + tap)));
  }
  return sum;
}

/** Writes five lines: the weighted means down each column of a, b, a², b² and ab. */
function columnMoments(lines: usize, lineBytes: usize, a: usize, b: usize, stride: usize): void {
  for (let x: usize = 0; x < stride; x += 16) {
    let sumA = all(0), sumB = sumA, sumAA = sumA, sumBB = sumA, sumAB = sumA;
    for (let tap = 0, at = x; tap < 4 * WINDOW; tap += 4, at += stride) {
      const weight = v128.load32_splat(WINDOW_WEIGHTS + tap);
      const p = sub(v128.load(a + at), all(GREY)), q = sub(v128.load(b + at), all(GREY));
      const weightedP = mul(p, weight), weightedQ = mul(q, weight);
      sumA = add(sumA, weightedP);
      sumB = add(sumB, weightedQ);
      sumAA = add(sumAA, mul(weightedP, p));
      sumBB = add(sumBB, mul(weightedQ, q));
      sumAB = add(sumAB, mul(weightedP, q));
    }
    v128.store(lines + x, sumA);
    v128.store(lines + x + lineBytes, sumB);
    v128.store(lines + x + 2 * lineBytes, sumAA);
    v128.store(lines + x + 3 * lineBytes, sumBB);
    v128.store(lines + x + 4 * lineBytes, sumAB);
  }
}

/**
 * Writes three f64 to `sums`: luminance, contrast and structure, each summed over the windows inside the planes.
 *
 * @param lines Room for five lines of `width + 4` floats.
 */
export function similaritySums(sums: usize, a: usize, b: usize, width: i32, height: i32, lines: usize): void {
  const stride = <usize> width * 4, lineBytes = stride + 16, columns = width - WINDOW + 1;
  let luminance: f64 = 0, contrast: f64 = 0, structure: f64 = 0;
  for (let y = 0; y + WINDOW <= height; y++) {
    columnMoments(lines, lineBytes, a + y * stride, b + y * stride, stride);
    for (let x = 0; x < columns; x += 4) {
      const at = lines + 4 * x, meanA = windowed(at), meanB = windowed(at + lineBytes);
      const varianceA = atLeast(sub(windowed(at + 2 * lineBytes), square(meanA)), 0);
      const varianceB = atLeast(sub(windowed(at + 3 * lineBytes), square(meanB)), 0);
      const covariance = sub(windowed(at + 4 * lineBytes), mul(meanA, meanB));
      const spreads = f32x4.sqrt(mul(varianceA, varianceB));
      const p = add(meanA, all(GREY)), q = add(meanB, all(GREY));
      const l = div(linear(C1, mul(p, q), 2), add(all(C1), add(square(p), square(q))));
      const c = div(linear(C2, spreads, 2), add(all(C2), add(varianceA, varianceB)));
      const s = div(add(covariance, all(C2 / 2)), add(spreads, all(C2 / 2)));
      luminance += total(firstLanes(l, columns - x));
      contrast += total(firstLanes(c, columns - x));
      structure += total(firstLanes(s, columns - x));
    }
  }
  store<f64>(sums, luminance);
  store<f64>(sums, contrast, 8);
  store<f64>(sums, structure, 16);
}

/** @inline */
function mirrored(position: i32, size: i32): i32 {
  return position < 0 ? -1 - position : min(position, 2 * size - 1 - position);
}

/** Filters a plane and keeps its even rows and columns. @param line Room for `width + 20` floats. */
export function halve(to: usize, from: usize, width: i32, height: i32, line: usize): void {
  const middle = line + 4 * LOW_PASS_REACH, halfWidth = (width + 1) >> 1;
  for (let y = 0; y < height; y += 2, to += 4 * halfWidth) {
    for (let x = 0; x < width; x += 4) {
      let sum = all(0);
      for (let tap = 0; tap <= 2 * LOW_PASS_REACH; tap++) {
        const at = from + 4 * (mirrored(y + tap - LOW_PASS_REACH, height) * width + x);
        sum = add(sum, times(v128.load(at), load<f32>(LOW_PASS + 4 * tap)));
      }
      v128.store(middle + 4 * x, sum);
    }
    for (let i = 0; i < LOW_PASS_REACH; i++) {
      store<f32>(middle - 4 * (i + 1), load<f32>(middle + 4 * i));
      store<f32>(middle + 4 * (width + i), load<f32>(middle + 4 * (width - 1 - i)));
    }
    for (let x = 0; x < halfWidth; x += 4) {
      let sum = all(0);
      for (let tap = 0, at = line + 8 * x; tap <= 2 * LOW_PASS_REACH; tap++, at += 4) {
        const even = v128.shuffle<u32>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6);
        sum = add(sum, times(even, load<f32>(LOW_PASS + 4 * tap)));
      }
      v128.store(to + 4 * x, sum);
    }
  }
}
