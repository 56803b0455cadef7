/**
 * Intra prediction of 4x4 and 8x8 blocks (8.3.1.2, 8.3.2.2). Samples are of type T.
 *
 * The neighbours are put in one line, up the left column, through the corner and along the top. Every mode but DC
 * then only picks from three versions of a window of that line: as it is, averaged in pairs, and smoothed.
 */

import { storeSamples4, storeSamples8, zipHigh8, zipLow8 } from "../../../common/kernels/lanes.ts";
import {
  HAS_LEFT,
  HAS_TOP,
  HAS_TOP_LEFT,
  HAS_TOP_RIGHT,
  MODE_DC,
  MODE_DIAGONAL_DOWN_LEFT,
  MODE_DIAGONAL_DOWN_RIGHT,
  MODE_HORIZONTAL,
  MODE_HORIZONTAL_DOWN,
  MODE_VERTICAL,
  MODE_VERTICAL_LEFT,
  MODE_VERTICAL_RIGHT,
} from "../../layout/macroblocks.ts";
import { pickBytes } from "../bit_masks.ts";
import { INTRA_EDGE, scratch } from "../scratch.ts";
import { floorAverage } from "../vectors.ts";

const MODES = 9;
/** In the line, the corner is sample 0, the left column runs from -1 down, and the top row from 1 up. */
const CORNER: usize = 64;
const FILTERED_CORNER: usize = 192;

// A source is a place in the line, times 4, plus which version of it.
const PLAIN = 0;
/** The mean of the sample and the next. */
const PAIR = 1;
const SMOOTH = 2;

/** For each size and mode: 64 picks from the plain or paired window, then 64 from the smooth one. */
const PICKS: usize = memory.data(2 * MODES * 128, 16);
const WINDOW_STARTS: usize = memory.data(2 * MODES);
const NOT_PICKED = 0x80;

/** @inline */
function source(place: i32, version: i32): i32 {
  return 4 * place + version;
}

/** The standard's equations for each mode. The line repeats its samples at both ends. */
function sourceOf(mode: i32, size: i32, x: i32, y: i32): i32 {
  if (mode == MODE_VERTICAL) return source(1 + x, PLAIN);
  if (mode == MODE_HORIZONTAL) return source(-1 - y, PLAIN);
  if (mode == MODE_DIAGONAL_DOWN_LEFT) return source(2 + x + y, SMOOTH);
  if (mode == MODE_DIAGONAL_DOWN_RIGHT) return source(x - y, SMOOTH);
  if (mode == MODE_VERTICAL_LEFT) return y & 1 ? source(2 + x + (y >> 1), SMOOTH) : source(1 + x + (y >> 1), PAIR);
  if (mode == MODE_VERTICAL_RIGHT) {
    return 2 * x < y ? source(2 * x - y + 1, SMOOTH) : source(x - (y >> 1), y & 1 ? SMOOTH : PAIR);
  }
  if (mode == MODE_HORIZONTAL_DOWN) {
    if (2 * y < x) return source(x - 2 * y - 1, SMOOTH);
    return x & 1 ? source((x >> 1) - y, SMOOTH) : source((x >> 1) - y - 1, PAIR);
  }
  const place = -2 - y - (x >> 1);
  return place < -size ? source(-size - 1, PAIR) : source(place, x & 1 ? SMOOTH : PAIR);
}

export function buildIntraTables(): void {
  for (let table = 0; table < 2 * MODES; table++) {
    const size = table < MODES ? 4 : 8, mode = table % MODES;
    let start = size;
    for (let i = 0; i < size * size; i++) start = min(start, sourceOf(mode, size, i % size, i / size) >> 2);
    store<i8>(WINDOW_STARTS + table, start);
    for (let i = 0; i < size * size; i++) {
      const picked = sourceOf(mode, size, i % size, i / size), lane = (picked >> 2) - start;
      store<u8>(PICKS + 128 * table + i, (picked & 3) == SMOOTH ? NOT_PICKED : lane);
      store<u8>(PICKS + 128 * table + i, (picked & 3) == SMOOTH ? lane : NOT_PICKED, 64);
    }
  }
}

/** (a + 2b + c + 2) >> 2 around each sample from `at` on. @inline */
function smoothAt<T>(at: usize): v128 {
  return v128.avgr<T>(floorAverage<T>(v128.load(at - sizeof<T>()), v128.load(at + sizeof<T>())), v128.load(at));
}

/** @inline */
function sampleOf<T>(corner: usize, place: i32): i32 {
  return <i32> load<T>(corner + place * sizeof<T>());
}

/** @inline */
function setSample<T>(corner: usize, place: i32, value: i32): void {
  store<T>(corner + place * sizeof<T>(), <T> value);
}

/** Gathers the line. Parts that are not available are left as they were: no possible mode uses them. @inline */
function gatherLine<T>(corner: usize, block: usize, stride: usize, size: i32, neighbours: i32): void {
  const above = block - stride, top = corner + sizeof<T>();
  if (neighbours & HAS_TOP) {
    const last = above + (size - 1) * sizeof<T>();
    const right = neighbours & HAS_TOP_RIGHT ? v128.load(last + sizeof<T>()) : v128.load_splat<T>(last);
    v128.store(top, v128.load(above));
    v128.store(top + size * sizeof<T>(), right);
    setSample<T>(corner, 2 * size + 1, <i32> load<T>(neighbours & HAS_TOP_RIGHT ? last + size * sizeof<T>() : last));
  }
  if (neighbours & HAS_LEFT) {
    let sample = 0;
    for (let y = 0, left = block - sizeof<T>(); y < size; y++, left += stride) {
      setSample<T>(corner, -1 - y, sample = <i32> load<T>(left));
    }
    setSample<T>(corner, -1 - size, sample);
  }
  setSample<T>(corner, 0, neighbours & HAS_TOP_LEFT ? <i32> load<T>(above - sizeof<T>()) : 0);
}

/** The filtering of an 8x8 block's neighbours (8.3.2.2.1). @inline */
function filterLine<T>(to: usize, corner: usize, neighbours: i32): void {
  for (let at: usize = 0; at < 32 * sizeof<T>(); at += 16) {
    v128.store(to + at - 8 * sizeof<T>(), smoothAt<T>(corner + at - 8 * sizeof<T>()));
  }
  setSample<T>(to, -9, (sampleOf<T>(corner, -7) + 3 * sampleOf<T>(corner, -8) + 2) >> 2);
  setSample<T>(to, 17, (sampleOf<T>(corner, 15) + 3 * sampleOf<T>(corner, 16) + 2) >> 2);
  if (neighbours & HAS_TOP_LEFT) return;
  setSample<T>(to, 0, 0);
  setSample<T>(to, 1, (3 * sampleOf<T>(corner, 1) + sampleOf<T>(corner, 2) + 2) >> 2);
  setSample<T>(to, -1, (3 * sampleOf<T>(corner, -1) + sampleOf<T>(corner, -2) + 2) >> 2);
}

/** The mean that DC modes predict, from sums over `1 << log2Size` samples on each side that there is. @inline */
export function meanOf(topSum: i32, leftSum: i32, hasTop: bool, hasLeft: bool, log2Size: i32, depth: i32): i32 {
  if (!hasTop && !hasLeft) return 1 << (depth - 1);
  const shift = log2Size + (<i32> hasTop & <i32> hasLeft);
  return (select<i32>(topSum, 0, hasTop) + select<i32>(leftSum, 0, hasLeft) + (1 << shift >> 1)) >> shift;
}

/** @inline */
function predictDc<T>(block: usize, stride: usize, corner: usize, size: i32, neighbours: i32, depth: i32): void {
  let top = 0, left = 0;
  for (let i = 1; i <= size; i++) {
    top += sampleOf<T>(corner, i);
    left += sampleOf<T>(corner, -i);
  }
  const mean = meanOf(top, left, (neighbours & HAS_TOP) != 0, (neighbours & HAS_LEFT) != 0, ctz(size), depth);
  const samples = v128.splat<T>(<T> mean);
  for (let y = 0; y < size; y++, block += stride) {
    if (size == 4) storeSamples4<T>(block, samples);
    else storeSamples8<T>(block, samples);
  }
}

/** Stores sixteen bytes of predicted samples as rows, and returns the row after them. @inline */
function storeRows<T>(row: usize, stride: usize, size: i32, samples: v128): usize {
  const rowBytes = size * <i32> sizeof<T>();
  if (rowBytes == 16) {
    v128.store(row, samples);
  } else if (rowBytes == 8) {
    v128.store64_lane(row, samples, 0);
    v128.store64_lane(row + stride, samples, 1);
  } else {
    v128.store32_lane(row, samples, 0);
    v128.store32_lane(row + stride, samples, 1);
    v128.store32_lane(row + 2 * stride, samples, 2);
    v128.store32_lane(row + 3 * stride, samples, 3);
  }
  return row + stride * (16 / rowBytes);
}

/** @inline */
function pick(paired: v128, smooth: v128, picks: usize): v128 {
  return v128.or(pickBytes(paired, v128.load(picks)), pickBytes(smooth, v128.load(picks, 64)));
}

/** The low or the high bytes of sixteen deep samples. @inline */
function bytesOf(first: v128, second: v128, isHigh: bool): v128 {
  const mask = i16x8.splat(0xff);
  if (isHigh) return i8x16.narrow_i16x8_u(i16x8.shr_u(first, 8), i16x8.shr_u(second, 8));
  return i8x16.narrow_i16x8_u(v128.and(first, mask), v128.and(second, mask));
}

/** @inline */
function predictAs<T>(block: usize, stride: usize, size: i32, mode: i32, neighbours: i32, depth: i32): void {
  let corner = scratch(INTRA_EDGE) + CORNER;
  gatherLine<T>(corner, block, stride, size, neighbours);
  if (size == 8) {
    filterLine<T>(corner = scratch(INTRA_EDGE) + FILTERED_CORNER, scratch(INTRA_EDGE) + CORNER, neighbours);
  }
  if (mode == MODE_DC) {
    predictDc<T>(block, stride, corner, size, neighbours, depth);
    return;
  }
  const table = (size == 4 ? 0 : MODES) + mode;
  const window = corner + <i32> load<i8>(WINDOW_STARTS + table) * sizeof<T>();
  // The plain version is the mean of each sample with itself.
  const next = window + <usize> (mode > MODE_DC) * sizeof<T>();
  const paired = v128.avgr<T>(v128.load(window), v128.load(next)), smooth = smoothAt<T>(window);
  const firstPicks = PICKS + 128 * table, endPicks = firstPicks + size * size;
  if (sizeof<T>() == 1) {
    for (let picks = firstPicks; picks < endPicks; picks += 16) {
      block = storeRows<T>(block, stride, size, pick(paired, smooth, picks));
    }
  } else {
    const paired2 = v128.avgr<T>(v128.load(window, 16), v128.load(next, 16)), smooth2 = smoothAt<T>(window + 16);
    const pairedLow = bytesOf(paired, paired2, false), pairedHigh = bytesOf(paired, paired2, true);
    const smoothLow = bytesOf(smooth, smooth2, false), smoothHigh = bytesOf(smooth, smooth2, true);
    for (let picks = firstPicks; picks < endPicks; picks += 16) {
      const low = pick(pairedLow, smoothLow, picks), high = pick(pairedHigh, smoothHigh, picks);
      block = storeRows<T>(storeRows<T>(block, stride, size, zipLow8(low, high)), stride, size, zipHigh8(low, high));
    }
  }
}

/** @param neighbours The block's own HAS_ bits. */
export function predict4x4<T>(block: usize, stride: usize, mode: i32, neighbours: i32, depth: i32): void {
  predictAs<T>(block, stride, 4, mode, neighbours, depth);
}

export function predict8x8<T>(block: usize, stride: usize, mode: i32, neighbours: i32, depth: i32): void {
  predictAs<T>(block, stride, 8, mode, neighbours, depth);
}
