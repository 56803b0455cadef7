/** Resamples a plane one output row at a time, down first and then across. Rows are f32, and padded by 16 samples. */

/** The weighted sum of `taps` rows of samples. @inline */
function blendRows<T>(to: usize, from: usize, stride: usize, weights: usize, taps: i32, count: i32): void {
  for (let x = 0; x < count; x += 8) {
    let low = f32x4.splat(0), high = low;
    for (let tap = 0, at = from + x * sizeof<T>(); tap < taps; tap++, at += stride) {
      const samples = sizeof<T>() === 1 ? v128.load8x8_u(at) : v128.load(at);
      const weight = v128.load32_splat(weights + 4 * tap);
      low = f32x4.add(low, f32x4.mul(weight, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(samples))));
      high = f32x4.add(high, f32x4.mul(weight, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(samples))));
    }
    v128.store(to + 4 * x, low);
    v128.store(to + 4 * x, high, 16);
  }
}

export function blendRows8(to: usize, from: usize, stride: usize, weights: usize, taps: i32, count: i32): void {
  blendRows<u8>(to, from, stride, weights, taps, count);
}

export function blendRows16(to: usize, from: usize, stride: usize, weights: usize, taps: i32, count: i32): void {
  blendRows<u16>(to, from, stride, weights, taps, count);
}

/** Output x is the dot product of its `taps` weights, a multiple of 4, and the samples from `starts[x]` on. */
export function resampleRow(to: usize, from: usize, starts: usize, weights: usize, taps: i32, count: i32): void {
  for (let x = 0; x < count; x++) {
    let sums = f32x4.splat(0);
    for (let at = from + 4 * load<i32>(starts + 4 * x), end = at + 4 * taps; at < end; at += 16, weights += 16) {
      sums = f32x4.add(sums, f32x4.mul(v128.load(at), v128.load(weights)));
    }
    sums = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
    store<f32>(to + 4 * x, f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1));
  }
}

/** @inline */
function lerp(from: v128, to: v128, share: v128): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), share));
}

/**
 * Linear interpolation to twice the width, which is all that chroma needs at full size. Of the two outputs of a sample,
 * the first lies `before` of the way to its left neighbour and the second `after` of the way to its right one.
 */
export function doubleRow(to: usize, from: usize, before: f32, after: f32, count: i32): void {
  store<f32>(from - 4, load<f32>(from));
  store<f32>(from + 4 * count, load<f32>(from + 4 * count - 4));
  for (let x = 0; x < 4 * count; x += 16) {
    const centre = v128.load(from + x);
    const even = lerp(centre, v128.load(from + x - 4), f32x4.splat(before));
    const odd = lerp(centre, v128.load(from + x + 4), f32x4.splat(after));
    v128.store(to + 2 * x, v128.shuffle<f32>(even, odd, 0, 4, 1, 5));
    v128.store(to + 2 * x, v128.shuffle<f32>(even, odd, 2, 6, 3, 7), 16);
  }
}

/** Turns a row back into samples from 0 to `peak`, of two bytes if that is over 255. */
export function roundRow(to: usize, from: usize, peak: i32, count: i32): void {
  for (let x = 0; x < count; x += 4) {
    const rounded = i32x4.min_s(
      i32x4.trunc_sat_f32x4_s(f32x4.add(v128.load(from + 4 * x), f32x4.splat(0.5))),
      i32x4.splat(peak),
    );
    const words = i16x8.narrow_i32x4_u(rounded, rounded);
    if (peak > 255) v128.store64_lane(to + 2 * x, words, 0);
    else v128.store32_lane(to + x, i8x16.narrow_i16x8_u(words, words), 0);
  }
}
