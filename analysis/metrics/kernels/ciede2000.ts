/**
 * The CIEDE2000 colour difference (Sharma, Wu and Dalal, "The CIEDE2000 color-difference formula"). Hues are kept as
 * unit vectors, which needs no trigonometry.
 */

import { add, all, atLeast, div, exp2, firstLanes, linear, log2, mul, square, sub, times, total } from "./floats.ts";

// The weights of lightness and hue for video (Yang, Ming and Yu, "Color image quality assessment based on CIEDE2000").
const LIGHTNESS_WEIGHT: f32 = 0.65;
const HUE_WEIGHT: f32 = 4;
const TINY: f32 = 1e-12;
const DEGREE: f32 = 0.017453293;

/** sRGB's transfer function. @inline */
function toLinear(value: v128): v128 {
  const curved = exp2(times(log2(linear(0.055 / 1.055, atLeast(value, 0), 1 / 1.055)), 2.4));
  return v128.bitselect(curved, times(value, 1 / 12.92), f32x4.gt(value, all(0.04045)));
}

/** CIELAB's f of a mix of the primaries, which is relative to white. @inline */
function response(r: v128, g: v128, b: v128, red: f32, green: f32, blue: f32): v128 {
  const value = add(add(times(r, red), times(g, green)), times(b, blue));
  const root = exp2(times(log2(atLeast(value, 0.008)), 1.0 / 3));
  return v128.bitselect(root, linear(4.0 / 29, value, 841.0 / 108), f32x4.gt(value, all(216.0 / 24389)));
}

/** @inline */
function loadChroma(row: usize, x: i32, shiftX: i32): v128 {
  const samples = v128.load(row + 4 * (x >> shiftX));
  return linear(-128.0 / 224, shiftX ? v128.shuffle<u32>(samples, samples, 0, 0, 1, 1) : samples, 1.0 / 224);
}

/** Writes L, a and b as three vectors for every four samples of a row. */
function toLab(to: usize, luma: usize, cb: usize, cr: usize, width: i32, shiftX: i32): void {
  for (let x = 0; x < width; x += 4, to += 48) {
    const y = linear(-16.0 / 219, v128.load(luma + 4 * x), 1.0 / 219);
    const u = loadChroma(cb, x, shiftX), v = loadChroma(cr, x, shiftX);
    // The test conditions' scale is defined with BT.709's analogue YUV, whatever the clip's own matrix and range.
    const r = toLinear(add(y, times(v, 1.28033))), b = toLinear(add(y, times(u, 2.12798)));
    const g = toLinear(sub(y, add(times(u, 0.21482), times(v, 0.38059))));
    const fx = response(r, g, b, 0.4124564 / 0.95047, 0.3575761 / 0.95047, 0.1804375 / 0.95047);
    const fy = response(r, g, b, 0.2126729, 0.7151522, 0.072175);
    const fz = response(r, g, b, 0.0193339 / 1.08883, 0.119192 / 1.08883, 0.9503041 / 1.08883);
    v128.store(to, linear(-16, fy, 116));
    v128.store(to, times(sub(fx, fy), 500), 16);
    v128.store(to, times(sub(fy, fz), 200), 32);
  }
}

/** @inline */
function length(x: v128, y: v128): v128 {
  return f32x4.sqrt(atLeast(add(square(x), square(y)), TINY));
}

/** √(C⁷ / (C⁷ + 25⁷)) @inline */
function saturation(chroma: v128): v128 {
  const ratio = times(atLeast(chroma, 0.01), 1.0 / 25), seventh = mul(square(mul(square(ratio), ratio)), ratio);
  return f32x4.sqrt(div(seventh, add(seventh, all(1))));
}

/** weight × cos(angle + phase), from the angle's cosine and sine and the phase's. @inline */
function wave(cos: v128, sin: v128, weight: f32, phaseCos: f32, phaseSin: f32): v128 {
  return sub(times(cos, weight * phaseCos), times(sin, weight * phaseSin));
}

/** T, of the mean hue h: 1 - 0.17 cos(h - 30°) + 0.24 cos 2h + 0.32 cos(3h + 6°) - 0.2 cos(4h - 63°). @inline */
function hueDependence(cos: v128, sin: v128): v128 {
  const cos2 = sub(square(cos), square(sin)), sin2 = times(mul(cos, sin), 2);
  const cos3 = sub(mul(cos2, cos), mul(sin2, sin)), sin3 = add(mul(sin2, cos), mul(cos2, sin));
  const cos4 = sub(square(cos2), square(sin2)), sin4 = times(mul(cos2, sin2), 2);
  const low = add(wave(cos, sin, -0.17, 0.8660254, -0.5), linear(1, cos2, 0.24));
  return add(low, add(wave(cos3, sin3, 0.32, 0.9945219, 0.1045285), wave(cos4, sin4, -0.2, 0.4539905, -0.8910065)));
}

/** sin 2Δθ, where Δθ = 30° exp(-((h - 275°) / 25°)²). @inline */
function blueRotation(cos: v128, sin: v128): v128 {
  // The squared angle to 275° comes from the squared chord. Where that series is poor, the result is nil anyway.
  const chord = sub(all(2), wave(cos, sin, 2, 0.0871557, 0.9961947));
  const angle = mul(chord, add(all(1), mul(chord, linear(1.0 / 12, chord, 1.0 / 90))));
  const power = times(angle, -<f32> Math.LOG2E / (25 * DEGREE * 25 * DEGREE));
  const twice = times(exp2(atLeast(power, -16)), 60 * DEGREE);
  return mul(twice, add(all(1), mul(square(twice), linear(-1.0 / 6, square(twice), 1.0 / 120))));
}

/** ΔE of four pairs of colours, as `toLab` wrote them. @inline */
function difference(first: usize, second: usize): v128 {
  const b1 = v128.load(first, 32), b2 = v128.load(second, 32);
  let a1 = v128.load(first, 16), a2 = v128.load(second, 16);
  const stretch = linear(1.5, saturation(times(add(length(a1, b1), length(a2, b2)), 0.5)), -0.5);
  a1 = mul(a1, stretch);
  a2 = mul(a2, stretch);
  const c1 = length(a1, b1), c2 = length(a2, b2), chroma = times(add(c1, c2), 0.5);
  const cos1 = div(a1, c1), sin1 = div(b1, c1), cos2 = div(a2, c2), sin2 = div(b2, c2);
  const between = length(add(cos1, cos2), add(sin1, sin2));
  const cos = div(add(cos1, cos2), between), sin = div(add(sin1, sin2), between);
  // The chord from one hue to the other is at right angles to the mean hue, and 2 sin(Δh / 2) long.
  const chord = sub(mul(sub(sin2, sin1), cos), mul(sub(cos2, cos1), sin));

  const fromMiddle = square(linear(-50, add(v128.load(first), v128.load(second)), 0.5));
  const lightnessScale = linear(1, div(fromMiddle, f32x4.sqrt(add(fromMiddle, all(20)))), 0.015);
  const hueScale = linear(1, mul(chroma, hueDependence(cos, sin)), 0.015);
  const l = div(sub(v128.load(second), v128.load(first)), times(lightnessScale, LIGHTNESS_WEIGHT));
  const c = div(sub(c2, c1), linear(1, chroma, 0.045));
  const h = div(mul(f32x4.sqrt(mul(c1, c2)), chord), times(hueScale, HUE_WEIGHT));
  const rotation = mul(times(saturation(chroma), -2), blueRotation(cos, sin));
  return f32x4.sqrt(atLeast(add(add(square(l), square(c)), mul(h, add(h, mul(rotation, c)))), 0));
}

/**
 * The sum of ΔE over two frames. Each has its luma at `a` or `b`, and its chroma planes `cb` and `cr` bytes after that.
 *
 * @param lines Room for six lines of `width + 4` floats.
 */
export function colourDifferenceSum(
  a: usize,
  b: usize,
  cb: usize,
  cr: usize,
  width: i32,
  height: i32,
  shiftX: i32,
  shiftY: i32,
  lines: usize,
): f64 {
  const second = lines + 12 * (width + 4);
  let sum: f64 = 0;
  for (let y = 0; y < height; y++) {
    const luma = 4 * y * width, chroma = 4 * (y >> shiftY) * ((width + shiftX) >> shiftX);
    toLab(lines, a + luma, a + cb + chroma, a + cr + chroma, width, shiftX);
    toLab(second, b + luma, b + cb + chroma, b + cr + chroma, width, shiftX);
    for (let x = 0; x < width; x += 4) sum += total(firstLanes(difference(lines + 12 * x, second + 12 * x), width - x));
  }
  return sum;
}
