/** A frame's grain templates and scaling tables (sections 7.18.3.3 and 7.18.3.4), in the noise section. */

import { section } from "../../../common/kernels/picture.ts";
import { clip3, word, wordAt } from "../../../common/kernels/words.ts";
import {
  GRAIN_FILTER_SHIFT,
  GRAIN_NOISE_SHIFT,
  GRAIN_PLANE_FILTER,
  GRAIN_PLANE_IS_ON,
  GRAIN_PLANE_SCALING,
  GRAIN_PLANE_WORDS,
  GRAIN_PLANES,
  GRAIN_SCALING_SHIFT,
  GRAIN_SEED,
  SECTION_GRAIN,
  SECTION_NOISE,
} from "../../layout/control.ts";
import { NOISE_PLANE_BYTES, NOISE_ROW_BYTES, NOISE_TABLE_BYTES } from "../../layout/setup.ts";
import { bitDepth, fieldOf, planes, shiftXOf, shiftYOf } from "../geometry.ts";
import { round2, spanMask, sumLanes32 } from "../lanes.ts";
import { GAUSSIAN_SEQUENCE } from "../tables/gaussian.ts";

/** The template's margin, which the autoregressive filter reads but does not change. */
const MARGIN = 3;

/** The next state of RandomRegister, whose top bits are the random number. @inline */
export function nextRandom(state: i32): i32 {
  return state >> 1 | ((state ^ state >> 1 ^ state >> 3 ^ state >> 12) & 1) << 15;
}

/** @inline */
export function grainPlaneOf(picture: usize, plane: i32): usize {
  return wordAt(section(picture, SECTION_GRAIN), GRAIN_PLANES + plane * GRAIN_PLANE_WORDS);
}

/** @inline */
export function noiseOf(picture: usize, plane: i32): usize {
  return section(picture, SECTION_NOISE) + plane * NOISE_PLANE_BYTES;
}

/** Where the 16 bits of a plane's scaling are for the sample value 0. @inline */
export function scalingOf(picture: usize, plane: i32): usize {
  return noiseOf(picture, 3) + (plane ? NOISE_TABLE_BYTES + 2 * (plane - 1) : 0);
}

/** @inline */
function grainAt(at: usize): i32 {
  return <i32> load<i16>(at);
}

/** The taps for one of the three rows above. @inline */
function rowTaps(filter: usize, row: i32): v128 {
  return v128.and(v128.load8x8_s(filter + 7 * row), spanMask(0, 14));
}

function makeTemplate(picture: usize, plane: i32): void {
  const grain = section(picture, SECTION_GRAIN), first = noiseOf(picture, plane);
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), columns = shiftX ? 44 : 82, rows = shiftY ? 38 : 73;
  const noiseShift = 12 - bitDepth + word(grain, GRAIN_NOISE_SHIFT), shift = word(grain, GRAIN_FILTER_SHIFT);
  let state = (word(grain, GRAIN_SEED) & 0xffff) ^ (plane == 0 ? 0 : plane == 1 ? 0xb524 : 0x49d8);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      state = nextRandom(state);
      store<i16>(
        first + y * NOISE_ROW_BYTES + 2 * x,
        round2(grainAt(GAUSSIAN_SEQUENCE + 2 * (state >> 5)), noiseShift),
      );
    }
  }

  const filter = wordAt(grainPlaneOf(picture, plane), GRAIN_PLANE_FILTER), largest = (1 << (bitDepth - 1)) - 1;
  const t0 = rowTaps(filter, 0), t1 = rowTaps(filter, 1), t2 = rowTaps(filter, 2);
  const lumaTap = plane && word(grainPlaneOf(picture, 0), GRAIN_PLANE_IS_ON) ? <i32> load<i8>(filter, 24) : 0;
  for (let y = MARGIN; y < rows; y++) {
    let luma = noiseOf(picture, 0) + (((y - MARGIN) << shiftY) + MARGIN) * NOISE_ROW_BYTES + 2 * MARGIN;
    for (let x = MARGIN; x < columns - MARGIN; x++, luma += 2 << shiftX) {
      const at = first + y * NOISE_ROW_BYTES + 2 * x, corner = at - MARGIN * (NOISE_ROW_BYTES + 2);
      const upper = i32x4.add(
        i32x4.dot_i16x8_s(v128.load(corner), t0),
        i32x4.dot_i16x8_s(v128.load(corner, NOISE_ROW_BYTES), t1),
      );
      let sum = sumLanes32(i32x4.add(upper, i32x4.dot_i16x8_s(v128.load(corner, 2 * NOISE_ROW_BYTES), t2)));
      if (lumaTap) {
        const below = luma + shiftY * NOISE_ROW_BYTES, right = 2 * shiftX;
        sum += lumaTap * round2(grainAt(luma) + grainAt(luma + right) + grainAt(below) + grainAt(below + right), 2);
      }
      sum += grainAt(at - 6) * load<i8>(filter, 21) + grainAt(at - 4) * load<i8>(filter, 22) +
        grainAt(at - 2) * load<i8>(filter, 23);
      store<i16>(at, clip3(~largest, largest, grainAt(at) + round2(sum, shift)));
    }
  }
}

/** scale_lut of each sample value, as a Q15 factor that includes ScalingShift. */
function makeScaling(picture: usize, plane: i32): void {
  const points = wordAt(grainPlaneOf(picture, plane), GRAIN_PLANE_SCALING),
    to = scalingOf(picture, plane);
  const extra = bitDepth - 8, shift = 15 - word(section(picture, SECTION_GRAIN), GRAIN_SCALING_SHIFT);
  for (let value = 0; value < 1 << bitDepth; value++) {
    const index = value >> extra, start = fieldOf(points, index), rise = fieldOf(points, min(255, index + 1)) - start;
    store<i16>(to + 4 * value, (start + round2(rise * (value - (index << extra)), extra)) << shift);
  }
}

export function makeNoise(picture: usize): void {
  for (let plane = 0; plane < planes; plane++) {
    if (!word(grainPlaneOf(picture, plane), GRAIN_PLANE_IS_ON)) continue;
    makeTemplate(picture, plane);
    makeScaling(picture, plane);
  }
}
