/**
 * Sub-sample interpolation of 8-bit samples (VP9 specification, section 8.5.2.4), in strips 16 or 8 wide.
 *
 * `dotBytes` multiplies signed bytes by taps of 0 to 127, so samples are offset by 128 and the taps are grouped into
 * two positive and two negative pairs. Sums then fit 16 bits, and packing them with saturation is the clamp.
 */

import { dotBytes, zipHigh64, zipHigh8, zipLow64, zipLow8 } from "../../../common/kernels/lanes.ts";
import { INTERPOLATION_SMOOTH } from "../../layout/control.ts";
import { scratch, SCRATCH_INTERPOLATED } from "../scratch.ts";
import { SUBPEL_FILTERS } from "../tables/modes.ts";

/** The taps of each pair, positive pairs first: for the smooth filter, and for the others. */
const SMOOTH_PAIRS = memory.data<u8>([2, 3, 4, 5, 0, 1, 6, 7]);
const OTHER_PAIRS = memory.data<u8>([1, 3, 4, 6, 0, 2, 5, 7]);
/** By filter and phase, four vectors of tap magnitudes. */
const TAPS = memory.data(4 * 16 * 64, 16);
/** By filter, four swizzles that line samples up with those. */
const SWIZZLES = memory.data(4 * 64, 16);
const OFFSETS = memory.data<u32>([0x80808080, 0x80808080, 0x80808080, 0x80808080], 16);
/** As a Q15 factor this is a rounding shift by 7. */
const ROUNDERS = memory.data<i16>([256, 256, 256, 256, 256, 256, 256, 256], 16);

export function buildByteTaps(): void {
  for (let filter = 0; filter < 4; filter++) {
    for (let byte = 0; byte < 64; byte++) {
      const tap = <i32> load<u8>(
        (filter == INTERPOLATION_SMOOTH ? SMOOTH_PAIRS : OTHER_PAIRS) + 2 * (byte >> 4) + (byte & 1),
      );
      store<u8>(SWIZZLES + 64 * filter + byte, tap + (byte >> 1 & 7));
      for (let row = 16 * filter + 1; row < 16 * filter + 16; row++) {
        store<u8>(TAPS + 64 * row + byte, abs(<i32> load<i16>(SUBPEL_FILTERS + 16 * row + 2 * tap)));
      }
    }
  }
}

/** @inline */
function weigh(a: v128, b: v128, c: v128, d: v128, t0: v128, t1: v128, t2: v128, t3: v128): v128 {
  return i16x8.sub(i16x8.add(dotBytes(a, t0), dotBytes(b, t1)), i16x8.add(dotBytes(c, t2), dotBytes(d, t3)));
}

/** Rounds and packs sums, which clamps them. @inline */
function packed(low: v128, high: v128, rounders: v128): v128 {
  return i8x16.narrow_i16x8_s(i16x8.relaxed_q15mulr_s(low, rounders), i16x8.relaxed_q15mulr_s(high, rounders));
}

/** @inline */
function pick(samples: v128, swizzle: v128): v128 {
  return i8x16.relaxed_swizzle(samples, swizzle);
}

/** Writes one row of a wide strip, or two of a narrow one, as the mean with what is there if `averages`. @inline */
function put(to: usize, stride: usize, samples: v128, isWide: bool, width: i32, averages: bool): void {
  if (isWide) {
    v128.store(to, averages ? i8x16.avgr_u(samples, v128.load(to)) : samples);
    return;
  }
  if (averages) samples = i8x16.avgr_u(samples, zipLow64(v128.load64_zero(to), v128.load64_zero(to + stride)));
  if (width == 8) {
    v128.store64_lane(to, samples, 0);
    v128.store64_lane(to + stride, zipHigh64(samples, samples), 0);
  } else {
    v128.store32_lane(to, samples, 0);
    v128.store32_lane(to + stride, samples, 2);
  }
}

/** With `isFinal` into the picture; else offset and without gaps, for `filterColumns`. @inline */
function filterRows(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  rows: i32,
  phase: i32,
  isWide: bool,
  isFinal: bool,
  averages: bool,
): void {
  const taps = TAPS + (<usize> phase << 6), swizzles = SWIZZLES + (<usize> (phase >> 4) << 6);
  const t0 = v128.load(taps), t1 = v128.load(taps, 16), t2 = v128.load(taps, 32), t3 = v128.load(taps, 48);
  const s0 = v128.load(swizzles), s1 = v128.load(swizzles, 16);
  const s2 = v128.load(swizzles, 32), s3 = v128.load(swizzles, 48);
  const offsets = v128.load(OFFSETS), rounders = v128.load(ROUNDERS);
  from -= 3;
  const end = from + <usize> rows * fromStride;
  do {
    const a = v128.xor(v128.load(from), offsets);
    const low = weigh(pick(a, s0), pick(a, s1), pick(a, s2), pick(a, s3), t0, t1, t2, t3);
    const b = v128.xor(isWide ? v128.load(from, 8) : v128.load(from + fromStride), offsets);
    const high = weigh(pick(b, s0), pick(b, s1), pick(b, s2), pick(b, s3), t0, t1, t2, t3);
    const samples = packed(low, high, rounders);
    if (isFinal) put(to, toStride, v128.xor(samples, offsets), isWide, width, averages);
    else v128.store(to, samples);
    from += isWide ? fromStride : 2 * fromStride;
    to += !isFinal ? 16 : isWide ? toStride : 2 * toStride;
  } while (from < end);
}

/** What `filterRows` would write at phase 0. @inline */
function offsetRows(to: usize, from: usize, fromStride: usize, rows: i32, isWide: bool): void {
  const offsets = v128.load(OFFSETS);
  for (; rows > 0; rows -= isWide ? 1 : 2, from += isWide ? fromStride : 2 * fromStride, to += 16) {
    const samples = isWide ? v128.load(from) : zipLow64(v128.load64_zero(from), v128.load64_zero(from + fromStride));
    v128.store(to, v128.xor(samples, offsets));
  }
}

/** @inline */
function zip(a: v128, b: v128, isHigh: bool): v128 {
  return isHigh ? zipHigh8(a, b) : zipLow8(a, b);
}

/** Eight outputs from the low or the high halves of eight successive rows. @inline */
// deno-fmt-ignore
function weighRows(
  r0: v128, r1: v128, r2: v128, r3: v128, r4: v128, r5: v128, r6: v128, r7: v128,
  t0: v128, t1: v128, t2: v128, t3: v128, isSmooth: bool, isHigh: bool,
): v128 {
  return isSmooth
    ? weigh(zip(r2, r3, isHigh), zip(r4, r5, isHigh), zip(r0, r1, isHigh), zip(r6, r7, isHigh), t0, t1, t2, t3)
    : weigh(zip(r1, r3, isHigh), zip(r4, r6, isHigh), zip(r0, r2, isHigh), zip(r5, r7, isHigh), t0, t1, t2, t3);
}

/** Packs sums, and takes the offset out. @inline */
function samplesOf(low: v128, high: v128): v128 {
  return v128.xor(packed(low, high, v128.load(ROUNDERS)), v128.load(OFFSETS));
}

/** Sixteen outputs from eight successive vectors. @inline */
// deno-fmt-ignore
function weighedRow(
  r0: v128, r1: v128, r2: v128, r3: v128, r4: v128, r5: v128, r6: v128, r7: v128,
  t0: v128, t1: v128, t2: v128, t3: v128, isSmooth: bool,
): v128 {
  const low = weighRows(r0, r1, r2, r3, r4, r5, r6, r7, t0, t1, t2, t3, isSmooth, false);
  return samplesOf(low, weighRows(r0, r1, r2, r3, r4, r5, r6, r7, t0, t1, t2, t3, isSmooth, true));
}

/** Takes four rows a turn, so that they share their loads and most of their interleaved pairs. @inline */
function filterColumns(
  to: usize,
  toStride: usize,
  strip: usize,
  width: i32,
  rows: i32,
  phase: i32,
  isWide: bool,
  isSmooth: bool,
  averages: bool,
): void {
  const taps = TAPS + (<usize> phase << 6), step: usize = isWide ? 16 : 8;
  const t0 = v128.load(taps), t1 = v128.load(taps, 16), t2 = v128.load(taps, 32), t3 = v128.load(taps, 48);
  const end = strip + <usize> rows * step;
  do {
    const r0 = v128.load(strip), r1 = v128.load(strip + step), r2 = v128.load(strip + 2 * step);
    const r3 = v128.load(strip + 3 * step), r4 = v128.load(strip + 4 * step), r5 = v128.load(strip + 5 * step);
    const r6 = v128.load(strip + 6 * step), r7 = v128.load(strip + 7 * step);
    if (isWide) {
      put(to, 0, weighedRow(r0, r1, r2, r3, r4, r5, r6, r7, t0, t1, t2, t3, isSmooth), true, 16, averages);
      const r8 = v128.load(strip + 8 * step);
      put(to += toStride, 0, weighedRow(r1, r2, r3, r4, r5, r6, r7, r8, t0, t1, t2, t3, isSmooth), true, 16, averages);
      const r9 = v128.load(strip + 9 * step);
      put(to += toStride, 0, weighedRow(r2, r3, r4, r5, r6, r7, r8, r9, t0, t1, t2, t3, isSmooth), true, 16, averages);
      const r10 = v128.load(strip + 10 * step);
      put(to += toStride, 0, weighedRow(r3, r4, r5, r6, r7, r8, r9, r10, t0, t1, t2, t3, isSmooth), true, 16, averages);
      to += toStride;
    } else {
      // Each vector holds a row and the next, so its two halves make two rows of output.
      put(to, toStride, weighedRow(r0, r1, r2, r3, r4, r5, r6, r7, t0, t1, t2, t3, isSmooth), false, width, averages);
      const r8 = v128.load(strip + 8 * step), r9 = v128.load(strip + 9 * step);
      to += 2 * toStride;
      put(to, toStride, weighedRow(r2, r3, r4, r5, r6, r7, r8, r9, t0, t1, t2, t3, isSmooth), false, width, averages);
      to += 2 * toStride;
    }
    strip += 4 * step;
  } while (strip < end);
}

/** @inline */
function filterStrip(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
  isWide: bool,
  averages: bool,
): void {
  if (!(phaseY & 15)) {
    filterRows(to, toStride, from, fromStride, width, height, phaseX, isWide, true, averages);
    return;
  }
  const strip = scratch + SCRATCH_INTERPOLATED, top = from - 3 * fromStride;
  if (phaseX & 15) filterRows(strip, 0, top, fromStride, width, height + 7, phaseX, isWide, false, false);
  else offsetRows(strip, top, fromStride, height + 7, isWide);
  if (phaseY >> 4 == INTERPOLATION_SMOOTH) {
    filterColumns(to, toStride, strip, width, height, phaseY, isWide, true, averages);
  } else filterColumns(to, toStride, strip, width, height, phaseY, isWide, false, averages);
}

/** As `interpolate`, for phases that are not both whole. It may read one row more than the filter needs. */
export function interpolateBytes(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
  averages: bool,
): void {
  if (width < 16) {
    filterStrip(to, toStride, from, fromStride, width, height, phaseX, phaseY, false, averages);
    return;
  }
  for (let x = 0; x < width; x += 16) {
    filterStrip(to + x, toStride, from + x, fromStride, 16, height, phaseX, phaseY, true, averages);
  }
}
