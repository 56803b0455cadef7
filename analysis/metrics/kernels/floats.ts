/** Arithmetic on four floats at once. The perceptual metrics work on planes of floats, with no gaps between rows. */

import { loadSamples4 } from "../../../codecs/common/kernels/lanes.ts";

/** @inline */
export function all(value: f32): v128 {
  return f32x4.splat(value);
}

/** @inline */
export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

/** @inline */
export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

/** @inline */
export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** @inline */
export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** @inline */
export function square(a: v128): v128 {
  return f32x4.mul(a, a);
}

/** @inline */
export function times(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** offset + a × factor @inline */
export function linear(offset: f32, a: v128, factor: f32): v128 {
  return f32x4.add(f32x4.splat(offset), times(a, factor));
}

/** @inline */
export function atLeast(a: v128, floor: f32): v128 {
  return f32x4.pmax(f32x4.splat(floor), a);
}

/** @inline */
export function total(a: v128): f32 {
  const halves = f32x4.add(a, v128.shuffle<u64>(a, a, 1, 0));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** Clears the lanes from `count` on, which lie past the end of a row. @inline */
export function firstLanes(a: v128, count: i32): v128 {
  return v128.and(a, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count)));
}

/** Of a positive number, by the series of artanh around the nearest power of 2. @inline */
export function log2(a: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(a, all(<f32> Math.SQRT1_2)), 23), rest = i32x4.sub(a, i32x4.shl(exponent, 23));
  const t = div(sub(rest, all(1)), add(rest, all(1))), t2 = square(t);
  const series = add(all(1), mul(t2, add(all(1.0 / 3), mul(t2, linear(1.0 / 5, t2, 1.0 / 7)))));
  return add(f32x4.convert_i32x4_s(exponent), mul(times(t, <f32> (2 * Math.LOG2E)), series));
}

/** For powers from -126 to 127, by Taylor's series around the nearest whole one. @inline */
export function exp2(a: v128): v128 {
  // Adding this leaves the rounded value in the low bits.
  const rounder = all(12582912), rounded = add(a, rounder), x = times(sub(a, sub(rounded, rounder)), <f32> Math.LN2);
  const x2 = square(x), high = add(linear(1.0 / 24, x, 1.0 / 120), times(x2, 1.0 / 720));
  const series = add(add(all(1), x), mul(x2, add(linear(1.0 / 2, x, 1.0 / 6), mul(x2, high))));
  return i32x4.add(series, i32x4.shl(rounded, 23));
}

/** Converts whole vectors of samples, to the scale of 8 bits. */
export function toFloats(to: usize, from: usize, count: i32, depth: i32): void {
  const scale = <f32> 256 / <f32> (1 << depth);
  for (let i = 0; i < count; i += 4) {
    const samples = depth > 8 ? loadSamples4<u16>(from + 2 * i) : loadSamples4<u8>(from + i);
    v128.store(to + 4 * i, times(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(samples)), scale));
  }
}
