/** Colour conversion of rows of f32, four pixels at a time. Red, green and blue run from 0 to 1. */

import { CURVE_STEPS, GAMUT, SCENE_GAIN, TO_LINEAR, TO_SIGNAL, TONE_GAIN } from "./layout.ts";

/** @inline */
function clampUnit(values: v128): v128 {
  return f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), values));
}

/** @inline */
function weigh(a: v128, b: v128, c: v128, ofA: v128, ofB: v128, ofC: v128, offset: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(a, ofA), f32x4.mul(b, ofB)), f32x4.add(f32x4.mul(c, ofC), offset));
}

/** By one row of a matrix: three weights and an offset. @inline */
function mix(row: usize, a: v128, b: v128, c: v128): v128 {
  const ofA = v128.load32_splat(row), ofB = v128.load32_splat(row, 4), ofC = v128.load32_splat(row, 8);
  return weigh(a, b, c, ofA, ofB, ofC, v128.load32_splat(row, 12));
}

/** Writes the rows of red, green and blue `pitch` bytes apart. */
export function convertRow(rgb: usize, pitch: usize, y: usize, cb: usize, cr: usize, matrix: usize, count: i32): void {
  for (let x = 0; x < 4 * count; x += 16) {
    const a = v128.load(y + x), b = v128.load(cb + x), c = v128.load(cr + x);
    v128.store(rgb + x, clampUnit(mix(matrix, a, b, c)));
    v128.store(rgb + x + pitch, clampUnit(mix(matrix + 16, a, b, c)));
    v128.store(rgb + x + 2 * pitch, clampUnit(mix(matrix + 32, a, b, c)));
  }
}

/** Adding 1.5 * 2^23 leaves the nearest integer in the low bits. @inline */
function nearest(values: v128): v128 {
  return i32x4.sub(f32x4.add(values, f32x4.splat(12582912)), i32x4.splat(0x4b400000));
}

/** @inline */
function toIntegers(values: v128, scale: f32): v128 {
  return nearest(f32x4.mul(values, f32x4.splat(scale)));
}

/** @inline */
function lookUp(curve: usize, inputs: v128): v128 {
  const offsets = i32x4.shl(toIntegers(clampUnit(inputs), <f32> CURVE_STEPS), 2);
  let values = v128.load32_zero(curve + i32x4.extract_lane(offsets, 0));
  values = v128.load32_lane(curve + i32x4.extract_lane(offsets, 1), values, 1);
  values = v128.load32_lane(curve + i32x4.extract_lane(offsets, 2), values, 2);
  return v128.load32_lane(curve + i32x4.extract_lane(offsets, 3), values, 3);
}

/** Scales all three channels alike, which keeps the hue. layout.ts describes the tables. */
export function toneMapRow(rgb: usize, pitch: usize, tables: usize, count: i32): void {
  for (let at = rgb; at < rgb + 4 * count; at += 16) {
    const red = lookUp(tables + TO_LINEAR, v128.load(at));
    const green = lookUp(tables + TO_LINEAR, v128.load(at + pitch));
    const blue = lookUp(tables + TO_LINEAR, v128.load(at + 2 * pitch));
    const sceneGain = lookUp(tables + SCENE_GAIN, f32x4.sqrt(mix(tables + GAMUT + 48, red, green, blue)));
    const brightest = f32x4.mul(sceneGain, f32x4.pmax(red, f32x4.pmax(green, blue)));
    const gain = f32x4.mul(sceneGain, lookUp(tables + TONE_GAIN, f32x4.sqrt(brightest)));
    for (let channel = 0; channel < 3; channel++) {
      const light = clampUnit(f32x4.mul(gain, mix(tables + GAMUT + 16 * channel, red, green, blue)));
      v128.store(at + channel * pitch, lookUp(tables + TO_SIGNAL, f32x4.sqrt(light)));
    }
  }
}

/** Opaque if there is no row. @inline */
function opacity(alpha: usize, x: i32, scale: f32): v128 {
  return alpha === 0 ? f32x4.splat(1) : clampUnit(f32x4.mul(v128.load(alpha + x), f32x4.splat(scale)));
}

/** Interleaves 3 or 4 channels. `alphaScale` takes the row `alpha` to the range from 0 to 1. */
export function packRow8(
  to: usize,
  rgb: usize,
  pitch: usize,
  alpha: usize,
  alphaScale: f32,
  channels: i32,
  count: i32,
): void {
  for (let x = 0; x < 4 * count; x += 16, to += 4 * channels) {
    const red = toIntegers(v128.load(rgb + x), 255);
    const green = i32x4.shl(toIntegers(v128.load(rgb + x + pitch), 255), 8);
    const pixels = v128.or(v128.or(red, green), i32x4.shl(toIntegers(v128.load(rgb + x + 2 * pitch), 255), 16));
    if (channels === 4) v128.store(to, v128.or(pixels, i32x4.shl(toIntegers(opacity(alpha, x, alphaScale), 255), 24)));
    else v128.store(to, i8x16.shuffle(pixels, pixels, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
  }
}

export function packRow16(
  to: usize,
  rgb: usize,
  pitch: usize,
  alpha: usize,
  alphaScale: f32,
  channels: i32,
  count: i32,
): void {
  const step = 2 * channels;
  for (let x = 0; x < 4 * count; x += 16, to += 4 * step) {
    const red = toIntegers(v128.load(rgb + x), 65535), green = toIntegers(v128.load(rgb + x + pitch), 65535);
    const blue = toIntegers(v128.load(rgb + x + 2 * pitch), 65535);
    const first = v128.or(red, i32x4.shl(green, 16));
    const second = v128.or(blue, i32x4.shl(toIntegers(opacity(alpha, x, alphaScale), 65535), 16));
    const low = v128.shuffle<u32>(first, second, 0, 4, 1, 5), high = v128.shuffle<u32>(first, second, 2, 6, 3, 7);
    // With three channels, each pixel overwrites the fourth of the one before.
    v128.store64_lane(to, low, 0);
    v128.store64_lane(to + step, low, 1);
    v128.store64_lane(to + 2 * step, high, 0);
    v128.store64_lane(to + 3 * step, high, 1);
  }
}

/** @inline */
function byteWeight(matrix: usize, index: i32): v128 {
  return f32x4.splat(255 * load<f32>(matrix + 4 * index));
}

/** `convertRow` and `packRow8` in one pass, for opaque pictures that are not tone-mapped. Narrowing does the clipping. */
export function convertRow8(to: usize, y: usize, cb: usize, cr: usize, matrix: usize, channels: i32, count: i32): void {
  const r0 = byteWeight(matrix, 0), r1 = byteWeight(matrix, 1), r2 = byteWeight(matrix, 2), r3 = byteWeight(matrix, 3);
  const g0 = byteWeight(matrix, 4), g1 = byteWeight(matrix, 5), g2 = byteWeight(matrix, 6), g3 = byteWeight(matrix, 7);
  const b0 = byteWeight(matrix, 8),
    b1 = byteWeight(matrix, 9),
    b2 = byteWeight(matrix, 10),
    b3 = byteWeight(matrix, 11);
  const order = channels === 4
    ? i8x16(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15)
    : i8x16(0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, 0, 0, 0, 0);
  for (let x = 0; x < 4 * count; x += 16, to += 4 * channels) {
    const a = v128.load(y + x), b = v128.load(cb + x), c = v128.load(cr + x);
    const red = nearest(weigh(a, b, c, r0, r1, r2, r3)), green = nearest(weigh(a, b, c, g0, g1, g2, g3));
    const blueAlpha = i16x8.narrow_i32x4_s(nearest(weigh(a, b, c, b0, b1, b2, b3)), i32x4.splat(255));
    v128.store(to, i8x16.swizzle(i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(red, green), blueAlpha), order));
  }
}
