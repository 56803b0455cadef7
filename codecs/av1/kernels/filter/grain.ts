/** The grain kernel (section 7.18.3.5). It works in runs of 32 luma rows, whose blocks take grain from random places. */

import { copyBytes, copyRows, planeHeight, planeStride, planeWidth, sampleAt } from "../../../common/kernels/frame.ts";
import {
  factorPair,
  loadSamples8,
  maximaFor,
  packSamples,
  splat16,
  storeSamples8,
  zipLow16,
  zipLow64,
} from "../../../common/kernels/lanes.ts";
import { section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  GRAIN_OVERLAPS,
  GRAIN_PLANE_HIGHEST,
  GRAIN_PLANE_IS_ON,
  GRAIN_PLANE_LOWEST,
  GRAIN_PLANE_LUMA_WEIGHT,
  GRAIN_PLANE_OFFSET,
  GRAIN_PLANE_OWN_WEIGHT,
  GRAIN_SEED,
  SECTION_GRAIN,
} from "../../layout/control.ts";
import { MAKE_NOISE, NOISE_ROW_BYTES, NOISE_SCALING } from "../../layout/setup.ts";
import {
  bitDepth,
  chromaShiftX,
  chromaShiftY,
  fieldOf,
  firstAreaRow,
  planes,
  shiftYOf,
  shownWidth,
  unitRows,
  useGeometry,
} from "../geometry.ts";
import { clamp16, roundShift32, timesQ15, weighPairs } from "../lanes.ts";
import { lumaSums } from "../predict/intra_colour.ts";
import { scratch, SCRATCH_FILTERS } from "../scratch.ts";
import { grainPlaneOf, makeNoise, nextRandom, noiseOf } from "./noise.ts";
import { rowBytesOf } from "./stripes.ts";

// Scratch memory, with room for the widest picture.
/** A byte of offsets for each block of this run, and of the one above. */
const OFFSETS: usize = SCRATCH_FILTERS;
const OFFSETS_ABOVE: usize = OFFSETS + 1024;
/** A row of luma of an odd width, with its last sample repeated. */
const EVEN_LUMA: usize = OFFSETS_ABOVE + 1024;

/** The weights of the old and the new grain in the first samples of a block: at full resolution, then at half. */
const OVERLAP_PAIRS = memory.data<i16>([27, 17, 17, 27, 0, 32, 0, 32, 23, 22, 0, 32, 0, 32, 0, 32], 16);

function drawOffsets(to: usize, seed: i32, run: i32, blocks: i32): void {
  let state = seed ^ ((run * 37 + 178) & 255) << 8 ^ ((run * 173 + 105) & 255);
  for (let i = 0; i < blocks; i++) store<u8>(to + i, (state = nextRandom(state)) >> 8);
}

/** @inline */
function clampGrain(lanes: v128): v128 {
  const largest = splat16((1 << (bitDepth - 1)) - 1);
  return clamp16(lanes, v128.not(largest), largest);
}

/** Bytes from the start of a plane's template to the grain of a block. @inline */
function grainOffset(offsets: usize, block: i32, shiftX: i32, shiftY: i32): usize {
  const random = fieldOf(offsets, block);
  return ((random & 15) * 2 * NOISE_ROW_BYTES >> shiftY) + ((random >> 4) * 4 >> shiftX);
}

/** The first eight values of a block's row, blended with what follows the row of the block before. @inline */
function overlapped(own: v128, before: usize, shiftX: i32): v128 {
  const pairs = zipLow16(v128.load(before + (64 >> shiftX)), own);
  const mixed = roundShift32(i32x4.dot_i16x8_s(pairs, v128.load(OVERLAP_PAIRS + 16 * shiftX)), 5);
  return v128.shuffle<u64>(clampGrain(i16x8.narrow_i32x4_s(mixed, mixed)), own, 0, 3);
}

/** Loads four 16-bit values from the addresses in the lanes of a vector. @inline */
function gatherFour(addresses: v128): v128 {
  const low = <u64> i64x2.extract_lane(addresses, 0), high = <u64> i64x2.extract_lane(addresses, 1);
  const two = v128.load16_lane(<usize> (low >> 32), v128.load32_zero(<usize> low), 1);
  return v128.load16_lane(<usize> (high >> 32), v128.load16_lane(<usize> high, two, 2), 3);
}

/** Looks up the scaling of eight values. Samples from outside may be out of range. @inline */
function scalingOf(table: v128, indices: v128, maxima: v128): v128 {
  const offsets = i16x8.shl(v128.and(indices, maxima), 1);
  const low = gatherFour(i32x4.add(table, i32x4.extend_low_i16x8_u(offsets)));
  return zipLow64(low, gatherFour(i32x4.add(table, i32x4.extend_high_i16x8_u(offsets))));
}

/**
 * Adds grain to a row of a run.
 *
 * @param luma The row of luma that goes with a row of chroma.
 * @param isSeam The run above overlaps it.
 * @inline
 */
function addToRow<T>(
  picture: usize,
  to: usize,
  from: usize,
  luma: usize,
  plane: i32,
  row: i32,
  width: i32,
  isSeam: bool,
  isChroma: bool,
): void {
  const shiftX = isChroma ? chromaShiftX : 0,
    shiftY = isChroma ? chromaShiftY : 0,
    settings = grainPlaneOf(picture, plane);
  const overlaps = word(section(picture, SECTION_GRAIN), GRAIN_OVERLAPS),
    table = i32x4.splat(<i32> noiseOf(picture, plane) + NOISE_SCALING);
  const first = noiseOf(picture, plane) + (row + (shiftY ? 6 : 9)) * NOISE_ROW_BYTES + (shiftX ? 12 : 18);
  const firstAbove = first + (32 >> shiftY) * NOISE_ROW_BYTES, maxima = maximaFor(bitDepth);
  const lowest = splat16(word(settings, GRAIN_PLANE_LOWEST) << (bitDepth - 8));
  const highest = i16x8.min_s(maxima, splat16(word(settings, GRAIN_PLANE_HIGHEST) << (bitDepth - 8)));
  const lumaWeight = word(settings, GRAIN_PLANE_LUMA_WEIGHT), ownWeight = word(settings, GRAIN_PLANE_OWN_WEIGHT);
  const offset = word(settings, GRAIN_PLANE_OFFSET) << (bitDepth - 2), mixes = (lumaWeight - 64) | ownWeight | offset;
  const weights = factorPair(lumaWeight, ownWeight), offsets = i32x4.splat(offset), end = to + width * sizeof<T>();
  let before: usize = 0, beforeAbove: usize = 0;
  for (let block = 0; to < end; block++) {
    const at = first + grainOffset(scratch + OFFSETS, block, shiftX, shiftY);
    const above = isSeam ? firstAbove + grainOffset(scratch + OFFSETS_ABOVE, block, shiftX, shiftY) : 0;
    let x = 0, noise = v128.load(at);
    if (before) noise = overlapped(noise, before, shiftX);
    do {
      if (isSeam) {
        const old = x == 0 && block > 0 ? overlapped(v128.load(above), beforeAbove, shiftX) : v128.load(above + x);
        noise = clampGrain(
          weighPairs(old, noise, v128.load32_splat(OVERLAP_PAIRS + 16 * shiftY + 4 * row), i32x4.splat(16), 5),
        );
      }
      const samples = loadSamples8<T>(from);
      let indices = samples;
      if (isChroma) {
        indices = shiftX ? i16x8.avgr_u(lumaSums<T>(luma), i32x4.splat(0)) : loadSamples8<T>(luma);
        if (mixes) indices = packSamples<u16>(weighPairs(indices, samples, weights, offsets, 6), maxima);
        luma += 8 * sizeof<T>() << shiftX;
      }
      const noisy = clamp16(i16x8.add(samples, timesQ15(noise, scalingOf(table, indices, maxima))), lowest, highest);
      storeSamples8<T>(to, sizeof<T>() == 1 ? i8x16.narrow_i16x8_u(noisy, noisy) : noisy);
      to += 8 * sizeof<T>(), from += 8 * sizeof<T>();
      noise = v128.load(at + (x += 16));
    } while (x < 64 >> shiftX);
    if (overlaps) before = at;
    beforeAbove = above;
  }
}

function addToLuma<T>(picture: usize, to: usize, from: usize, row: i32, width: i32, isSeam: bool): void {
  if (isSeam) addToRow<T>(picture, to, from, 0, 0, row, width, true, false);
  else addToRow<T>(picture, to, from, 0, 0, row, width, false, false);
}

function addToChroma<T>(
  picture: usize,
  to: usize,
  from: usize,
  luma: usize,
  plane: i32,
  row: i32,
  width: i32,
  isSeam: bool,
): void {
  if (isSeam) addToRow<T>(picture, to, from, luma, plane, row, width, true, true);
  else addToRow<T>(picture, to, from, luma, plane, row, width, false, true);
}

/** A row of luma in which the last chroma sample too has two samples to average. */
function lumaRow<T>(source: usize, y: i32): usize {
  const row = sampleAt<T>(source, 0, 0, y), width = shownWidth(source, 0), copy = scratch + EVEN_LUMA;
  if (!(width & chromaShiftX)) return row;
  copyBytes(copy, row, rowBytesOf(source, 0));
  store<T>(copy + width * sizeof<T>(), load<T>(row + (width - 1) * sizeof<T>()));
  return copy;
}

function addToRun<T>(picture: usize, frame: usize, source: usize, plane: i32, run: i32): void {
  const shiftY = shiftYOf(plane), top = 32 * run >> shiftY, width = planeWidth(frame, plane);
  const rows = min(32 >> shiftY, planeHeight(frame, plane) - top), stride = planeStride(frame, plane);
  let to = sampleAt<T>(frame, plane, 0, top), from = sampleAt<T>(source, plane, 0, top);
  if (!word(grainPlaneOf(picture, plane), GRAIN_PLANE_IS_ON)) {
    copyRows(to, stride, from, stride, width * sizeof<T>(), rows);
    return;
  }
  const seamRows = run > 0 && word(section(picture, SECTION_GRAIN), GRAIN_OVERLAPS) ? 2 >> shiftY : 0;
  for (let row = 0; row < rows; row++, to += stride, from += stride) {
    if (plane == 0) addToLuma<T>(picture, to, from, row, width, row < seamRows);
    else {addToChroma<T>(
        picture,
        to,
        from,
        lumaRow<T>(source, (top + row) << shiftY),
        plane,
        row,
        width,
        row < seamRows,
      );}
  }
}

export function grain(picture: usize, frame: usize, band: i32, job: i32, _part: i32, _parts: i32, source: usize): void {
  useGeometry(picture);
  if (job == MAKE_NOISE) {
    makeNoise(picture);
    return;
  }
  const seed = word(section(picture, SECTION_GRAIN), GRAIN_SEED) & 0xffff, blocks = (planeWidth(frame, 0) + 31) >> 5;
  for (let run = 2 * firstAreaRow(band); run < min((unitRows + 7) >> 3, 2 * firstAreaRow(band + 1)); run++) {
    drawOffsets(scratch + OFFSETS, seed, run, blocks);
    drawOffsets(scratch + OFFSETS_ABOVE, seed, run - 1, blocks);
    for (let plane = 0; plane < planes; plane++) {
      if (bitDepth == 8) addToRun<u8>(picture, frame, source, plane, run);
      else addToRun<u16>(picture, frame, source, plane, run);
    }
  }
}
