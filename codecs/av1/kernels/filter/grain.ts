/** The grain kernel (section 7.18.3.5). It scales rows of noise by the samples, and adds them. */

import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import {
  copyBytes,
  copyRows,
  planeAddress,
  planeHeight,
  planeStride,
  planeWidth,
  sampleAt,
} from "../../../common/kernels/frame.ts";
import {
  factorPair,
  inTurn,
  loadSamples8,
  maximaFor,
  packSamples,
  splat16,
  storeSamples8,
} from "../../../common/kernels/lanes.ts";
import { section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  GRAIN_OVERLAPS,
  GRAIN_PLANE_FILTER,
  GRAIN_PLANE_HIGHEST,
  GRAIN_PLANE_IS_ON,
  GRAIN_PLANE_LOWEST,
  GRAIN_PLANE_LUMA_WEIGHT,
  GRAIN_PLANE_OFFSET,
  GRAIN_PLANE_OWN_WEIGHT,
  GRAIN_SEED,
  SECTION_GRAIN,
} from "../../layout/control.ts";
import { MAKE_NOISE, NOISE_ROW_BYTES } from "../../layout/setup.ts";
import {
  bitDepth,
  chromaShiftX,
  chromaShiftY,
  firstAreaRow,
  planes,
  shiftXOf,
  shiftYOf,
  shownWidth,
  unitRows,
  useGeometry,
} from "../geometry.ts";
import { clamp16, timesQ15, weighPairs } from "../lanes.ts";
import { lumaSums } from "../predict/intra_colour.ts";
import { scratch, SCRATCH_FILTERS } from "../scratch.ts";
import { grainPlaneOf, makeNoise, noiseOf, scalingOf } from "./noise.ts";
import { blendSeam, drawPlaces, makeNoiseRow } from "./noise_rows.ts";
import { rowBytesOf } from "./stripes.ts";

// Scratch memory, with room for the widest picture.
/** The places of the blocks of this run, and of the one above. */
const PLACES: usize = SCRATCH_FILTERS;
const PLACES_ABOVE: usize = PLACES + 1088;
const ROW_BYTES: usize = 33920;
/** Rows of noise: of the plane, of Cr if it goes with Cb, and of the run above. */
const NOISE: usize = PLACES_ABOVE + 1088;
const NOISE_OF_CR: usize = NOISE + ROW_BYTES;
const NOISE_ABOVE: usize = NOISE_OF_CR + ROW_BYTES;
/** A row of luma of an odd width, with its last sample repeated. */
const EVEN_LUMA: usize = NOISE_ABOVE + ROW_BYTES;

// What a plane's scaling is looked up by.
const BY_SAMPLE = 0;
const BY_MIXTURE = 1;
/** Cb and Cr both go by luma alone, so one look-up serves the two. */
const BOTH_BY_LUMA = 2;

/** Loads four words from the addresses in the lanes of a vector. @inline */
function gather(addresses: v128): v128 {
  const two = v128.load32_lane(i32x4.extract_lane(addresses, 1), v128.load32_zero(i32x4.extract_lane(addresses, 0)), 1);
  return v128.load32_lane(
    i32x4.extract_lane(addresses, 3),
    v128.load32_lane(i32x4.extract_lane(addresses, 2), two, 2),
    3,
  );
}

/** @inline */
function putNoisy<T>(to: usize, samples: v128, noise: v128, scaling: v128, lowest: v128, highest: v128): void {
  const noisy = clamp16(i16x8.add(samples, timesQ15(noise, scaling)), lowest, highest);
  storeSamples8<T>(to, sizeof<T>() == 1 ? i8x16.narrow_i16x8_u(noisy, noisy) : noisy);
}

/** @inline */
function limitOf(settings: usize, index: i32): v128 {
  return i16x8.min_s(maximaFor(bitDepth), splat16(word(settings, index) << (bitDepth - 8)));
}

/** @param luma The row of luma that goes with a row of chroma. @inline */
function addToRow<T>(picture: usize, frame: usize, source: usize, plane: i32, y: i32, luma: usize, lookUp: i32): void {
  const settings = grainPlaneOf(picture, plane), maxima = maximaFor(bitDepth);
  const table = i32x4.splat(<i32> scalingOf(picture, plane)), evenMaxima = i32x4.splat((1 << bitDepth) - 1);
  const lowest = limitOf(settings, GRAIN_PLANE_LOWEST), highest = limitOf(settings, GRAIN_PLANE_HIGHEST);
  const weights = factorPair(word(settings, GRAIN_PLANE_LUMA_WEIGHT), word(settings, GRAIN_PLANE_OWN_WEIGHT));
  const offsets = i32x4.splat(word(settings, GRAIN_PLANE_OFFSET) << (bitDepth - 2));
  const toCr = planeAddress(frame, 2) - planeAddress(frame, 1), lumaStep = 8 * sizeof<T>() << chromaShiftX;
  let to = sampleAt<T>(frame, plane, 0, y), from = sampleAt<T>(source, plane, 0, y), noise = scratch + NOISE;
  const end = to + rowBytesOf(frame, plane);
  do {
    const samples = loadSamples8<T>(from);
    let indices = samples;
    if (lookUp != BY_SAMPLE) {
      indices = chromaShiftX ? i16x8.avgr_u(lumaSums<T>(luma), i32x4.splat(0)) : loadSamples8<T>(luma);
      if (lookUp == BY_MIXTURE) indices = packSamples<u16>(weighPairs(indices, samples, weights, offsets, 6), maxima);
      luma += lumaStep;
    }
    // Samples from outside may be out of range.
    const even = gather(i32x4.add(table, i32x4.shl(v128.and(indices, evenMaxima), 2)));
    const odd = gather(i32x4.add(table, i32x4.shr_u(v128.andnot(v128.and(indices, maxima), evenMaxima), 14)));
    if (lookUp == BOTH_BY_LUMA) {
      const scaling = inTurn(i32x4.shr_u(even, 16), odd);
      putNoisy<T>(to + toCr, loadSamples8<T>(from + toCr), v128.load(noise, ROW_BYTES), scaling, lowest, highest);
    }
    putNoisy<T>(to, samples, v128.load(noise), inTurn(even, i32x4.shl(odd, 16)), lowest, highest);
    from += 8 * sizeof<T>(), noise += 16;
  } while ((to += 8 * sizeof<T>()) < end);
}

function addNoiseRow<T>(picture: usize, frame: usize, source: usize, plane: i32, y: i32, lookUp: i32): void {
  if (lookUp == BY_SAMPLE) {
    addToRow<T>(picture, frame, source, 0, y, 0, BY_SAMPLE);
    return;
  }
  const luma = lumaRow<T>(source, y << chromaShiftY);
  if (lookUp == BY_MIXTURE) addToRow<T>(picture, frame, source, plane, y, luma, BY_MIXTURE);
  else addToRow<T>(picture, frame, source, 1, y, luma, BOTH_BY_LUMA);
}

/** A row of luma in which the last chroma sample too has two samples to average. */
function lumaRow<T>(source: usize, y: i32): usize {
  const row = sampleAt<T>(source, 0, 0, y), width = shownWidth(source, 0), copy = scratch + EVEN_LUMA;
  if (!(width & chromaShiftX)) return row;
  copyBytes(copy, row, rowBytesOf(source, 0));
  store<T>(copy + width * sizeof<T>(), load<T>(row + (width - 1) * sizeof<T>()));
  return copy;
}

/** Whether Cb and Cr have grain in the same range, and look up its scaling by luma alone. */
function goBothByLuma(picture: usize): bool {
  const cb = grainPlaneOf(picture, 1), cr = grainPlaneOf(picture, 2);
  for (let i = 0; i < GRAIN_PLANE_FILTER; i++) if (word(cb, i) != word(cr, i)) return false;
  return word(cb, GRAIN_PLANE_IS_ON) != 0 && word(cb, GRAIN_PLANE_LUMA_WEIGHT) == 64 &&
    !(word(cb, GRAIN_PLANE_OWN_WEIGHT) | word(cb, GRAIN_PLANE_OFFSET));
}

function findNoiseRow(to: usize, picture: usize, plane: i32, run: i32, row: i32, blocks: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  const overlaps = word(section(picture, SECTION_GRAIN), GRAIN_OVERLAPS) != 0,
    first = noiseOf(picture, plane) + row * NOISE_ROW_BYTES;
  makeNoiseRow(to, first, scratch + PLACES, blocks, overlaps, shiftX);
  if (!overlaps || run == 0 || row >= 2 >> shiftY) return;
  makeNoiseRow(
    scratch + NOISE_ABOVE,
    first + (32 >> shiftY) * NOISE_ROW_BYTES,
    scratch + PLACES_ABOVE,
    blocks,
    true,
    shiftX,
  );
  blendSeam(to, scratch + NOISE_ABOVE, 64 * blocks >> shiftX, row, shiftY);
}

function addToRun(picture: usize, frame: usize, source: usize, plane: i32, run: i32, lookUp: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), top = 32 * run >> shiftY;
  const rows = min(32 >> shiftY, planeHeight(frame, plane) - top), stride = planeStride(frame, plane);
  if (!word(grainPlaneOf(picture, plane), GRAIN_PLANE_IS_ON)) {
    const to = sampleAt<u8>(frame, plane, 0, top), from = sampleAt<u8>(source, plane, 0, top);
    copyRows(to, stride, from, stride, rowBytesOf(frame, plane), rows);
    return;
  }
  const seed = word(section(picture, SECTION_GRAIN), GRAIN_SEED) & 0xffff, blocks = (planeWidth(frame, 0) + 31) >> 5;
  drawPlaces(scratch + PLACES, seed, run, blocks, shiftX, shiftY);
  drawPlaces(scratch + PLACES_ABOVE, seed, run - 1, blocks, shiftX, shiftY);
  for (let row = 0; row < rows; row++) {
    findNoiseRow(scratch + NOISE, picture, plane, run, row, blocks);
    if (lookUp == BOTH_BY_LUMA) findNoiseRow(scratch + NOISE_OF_CR, picture, 2, run, row, blocks);
    if (bitDepth == 8) addNoiseRow<u8>(picture, frame, source, plane, top + row, lookUp);
    else addNoiseRow<u16>(picture, frame, source, plane, top + row, lookUp);
  }
}

/** The loop filters have yet to finish the last run of a band, so that goes with the next. */
function firstRun(picture: usize, band: i32): i32 {
  return band < word(picture, PICTURE_BANDS) ? max(0, 2 * firstAreaRow(band) - 1) : (unitRows + 7) >> 3;
}

export function grain(picture: usize, frame: usize, band: i32, job: i32, _part: i32, _parts: i32, source: usize): void {
  useGeometry(picture);
  if (job == MAKE_NOISE) {
    makeNoise(picture);
    return;
  }
  for (let run = firstRun(picture, band); run < firstRun(picture, band + 1); run++) {
    addToRun(picture, frame, source, 0, run, BY_SAMPLE);
    if (planes > 1 && goBothByLuma(picture)) addToRun(picture, frame, source, 1, run, BOTH_BY_LUMA);
    else for (let plane = 1; plane < planes; plane++) addToRun(picture, frame, source, plane, run, BY_MIXTURE);
  }
}
