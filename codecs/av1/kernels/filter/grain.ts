/** The grain kernel (section 7.18.3.5). It works in runs of 32 luma rows, whose blocks take grain from random places. */

import { copyRows, planeHeight, planeStride, planeWidth, sampleAt } from "../../../common/kernels/frame.ts";
import {
  loadSamples8,
  maximaFor,
  packSamples,
  splat16,
  storeSamples8,
  zipLow16,
} from "../../../common/kernels/lanes.ts";
import { section } from "../../../common/kernels/picture.ts";
import { clip3, word } from "../../../common/kernels/words.ts";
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
  fieldOf,
  firstAreaRow,
  planes,
  shiftXOf,
  shiftYOf,
  shownWidth,
  unitRows,
  useGeometry,
} from "../geometry.ts";
import { clamp16, pairOf, roundShift32, sampleOf, timesQ15, weighPairs } from "../lanes.ts";
import { lumaSums } from "../predict/intra_colour.ts";
import { scratch, SCRATCH_FILTERS } from "../scratch.ts";
import { grainPlaneOf, makeNoise, nextRandom, noiseOf } from "./noise.ts";

// Scratch memory, with room for the widest picture.
/** A byte of offsets for each block of this run, and of the one above. */
const OFFSETS: usize = SCRATCH_FILTERS;
const OFFSETS_ABOVE: usize = OFFSETS + 1024;
/** Rows of 16-bit values: noise, that of the run above, and what chroma looks its scaling up by. */
const NOISE_ROW: usize = OFFSETS_ABOVE + 1024;
const NOISE_ROW_ABOVE: usize = NOISE_ROW + 34816;
const INDICES: usize = NOISE_ROW_ABOVE + 34816;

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

/** Writes a row of noiseStripe. */
function makeNoiseRow(to: usize, noise: usize, offsets: usize, plane: i32, row: i32, width: i32, overlaps: bool): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), bytes: usize = 64 >> shiftX;
  const first = noise + (row + (shiftY ? 6 : 9)) * NOISE_ROW_BYTES + (shiftX ? 12 : 18);
  const weights = v128.load(OVERLAP_PAIRS + 16 * shiftX), rowStep = 2 * NOISE_ROW_BYTES >> shiftY;
  for (let before: usize = 0, end = to + 2 * width; to < end; to += bytes, offsets++) {
    const offset = fieldOf(offsets, 0), from = first + (offset & 15) * rowStep + (offset >> 4) * (4 >> shiftX);
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    if (!shiftX) v128.store(to, v128.load(from, 32), 32), v128.store(to, v128.load(from, 48), 48);
    if (before) {
      const mixed = roundShift32(i32x4.dot_i16x8_s(zipLow16(v128.load(before), v128.load(from)), weights), 5);
      v128.store64_lane(to, clampGrain(i16x8.narrow_i32x4_s(mixed, mixed)), 0);
    }
    if (overlaps) before = from + bytes;
  }
}

/** Writes `merged` for a row of chroma. */
function findIndices<T>(own: usize, luma: usize, settings: usize, width: i32, lumaWidth: i32): void {
  const to = scratch + INDICES, maxima = maximaFor(bitDepth);
  const weights = pairOf(word(settings, GRAIN_PLANE_LUMA_WEIGHT), word(settings, GRAIN_PLANE_OWN_WEIGHT));
  const offset = word(settings, GRAIN_PLANE_OFFSET) << (bitDepth - 2), step = 8 * sizeof<T>() << chromaShiftX;
  for (let x = 0, at = luma; x < width; x += 8, at += step) {
    const mean = chromaShiftX ? i16x8.avgr_u(lumaSums<T>(at), i32x4.splat(0)) : loadSamples8<T>(at);
    const merged = weighPairs(mean, loadSamples8<T>(own + x * sizeof<T>()), weights, i32x4.splat(offset), 6);
    v128.store(to + 2 * x, packSamples<u16>(merged, maxima));
  }
  if (!(chromaShiftX & lumaWidth)) return;
  // The last column of an odd width has one luma sample.
  const last = lumaWidth >> 1,
    single = sampleOf<T>(luma + 2 * last * sizeof<T>()) * word(settings, GRAIN_PLANE_LUMA_WEIGHT);
  const sum = single + sampleOf<T>(own + last * sizeof<T>()) * word(settings, GRAIN_PLANE_OWN_WEIGHT) + offset;
  store<u16>(to + 2 * last, clip3(0, (1 << bitDepth) - 1, sum >> 6));
}

/** The address of the scaling of the `lane`th index of type I. Samples from outside may be out of range. @inline */
function scalingAt<I>(table: usize, indices: usize, lane: i32): usize {
  const index = sampleOf<I>(indices + lane * sizeof<I>());
  return table + 2 * (sizeof<I>() == 1 ? index : index & 4095);
}

function addNoise<T, I>(to: usize, from: usize, indices: usize, table: usize, settings: usize, width: i32): void {
  const lowest = splat16(word(settings, GRAIN_PLANE_LOWEST) << (bitDepth - 8)), maxima = maximaFor(bitDepth);
  const highest = i16x8.min_s(maxima, splat16(word(settings, GRAIN_PLANE_HIGHEST) << (bitDepth - 8)));
  let noise = scratch + NOISE_ROW;
  for (
    const end = noise + 2 * width;
    noise < end;
    noise += 16, indices += 8 * sizeof<I>(), from += 8 * sizeof<T>(), to += 8 * sizeof<T>()
  ) {
    let factors = v128.load32_zero(scalingAt<I>(table, indices, 0));
    factors = v128.load16_lane(scalingAt<I>(table, indices, 1), factors, 1);
    factors = v128.load16_lane(scalingAt<I>(table, indices, 2), factors, 2);
    factors = v128.load16_lane(scalingAt<I>(table, indices, 3), factors, 3);
    factors = v128.load16_lane(scalingAt<I>(table, indices, 4), factors, 4);
    factors = v128.load16_lane(scalingAt<I>(table, indices, 5), factors, 5);
    factors = v128.load16_lane(scalingAt<I>(table, indices, 6), factors, 6);
    factors = v128.load16_lane(scalingAt<I>(table, indices, 7), factors, 7);
    const noisy = clamp16(i16x8.add(loadSamples8<T>(from), timesQ15(v128.load(noise), factors)), lowest, highest);
    storeSamples8<T>(to, sizeof<T>() == 1 ? i8x16.narrow_i16x8_u(noisy, noisy) : noisy);
  }
}

function addGrainToRun<T>(picture: usize, frame: usize, source: usize, plane: i32, run: i32): void {
  const shiftY = shiftYOf(plane), height = 32 >> shiftY, top = run * height, width = planeWidth(frame, plane);
  const rows = min(height, planeHeight(frame, plane) - top), stride = planeStride(frame, plane);
  const settings = grainPlaneOf(picture, plane), noise = noiseOf(picture, plane), table = noise + NOISE_SCALING;
  let to = sampleAt<T>(frame, plane, 0, top), from = sampleAt<T>(source, plane, 0, top);
  if (!word(settings, GRAIN_PLANE_IS_ON)) {
    copyRows(to, stride, from, stride, width * sizeof<T>(), rows);
    return;
  }
  const overlaps = word(section(picture, SECTION_GRAIN), GRAIN_OVERLAPS) != 0, own = scratch + NOISE_ROW;
  for (let row = 0; row < rows; row++, to += stride, from += stride) {
    makeNoiseRow(own, noise, scratch + OFFSETS, plane, row, width, overlaps);
    if (overlaps && run > 0 && row < 2 >> shiftY) {
      const old = scratch + NOISE_ROW_ABOVE, weights = v128.load32_splat(OVERLAP_PAIRS + 16 * shiftY + 4 * row);
      makeNoiseRow(old, noise, scratch + OFFSETS_ABOVE, plane, height + row, width, true);
      for (let x = 0; x < 2 * width; x += 16) {
        v128.store(
          own + x,
          clampGrain(weighPairs(v128.load(old + x), v128.load(own + x), weights, i32x4.splat(16), 5)),
        );
      }
    }
    if (plane == 0) addNoise<T, T>(to, from, from, table, settings, width);
    else {
      findIndices<T>(from, sampleAt<T>(source, 0, 0, (top + row) << shiftY), settings, width, shownWidth(source, 0));
      addNoise<T, u16>(to, from, scratch + INDICES, table, settings, width);
    }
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
      if (bitDepth == 8) addGrainToRun<u8>(picture, frame, source, plane, run);
      else addGrainToRun<u16>(picture, frame, source, plane, run);
    }
  }
}
