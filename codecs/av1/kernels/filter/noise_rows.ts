/** Rows of the noise image (section 7.18.3.5). In a run of 32 luma rows, each block takes grain from a random place. */

import { splat16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { bitDepth, held32 } from "../geometry.ts";
import { clamp16, weighPairs } from "../lanes.ts";
import { NOISE_ROW_BYTES } from "../../layout/setup.ts";
import { nextRandom } from "./noise.ts";

/** The weights of the old and the new grain in the first samples of a block: at full resolution, then at half. */
const OVERLAP_PAIRS = memory.data<i16>([27, 17, 17, 27, 0, 32, 0, 32, 23, 22, 0, 32, 0, 32, 0, 32], 16);
/** The same where blocks do not overlap. */
const OWN_PAIRS = memory.data<i16>([0, 32, 0, 32, 0, 32, 0, 32], 16);

/** Writes, in 16 bits for each block of a run, the bytes from the start of a plane's template to its grain. */
export function drawPlaces(to: usize, seed: i32, run: i32, blocks: i32, shiftX: i32, shiftY: i32): void {
  let state = seed ^ ((run * 37 + 178) & 255) << 8 ^ ((run * 173 + 105) & 255);
  for (let i = 0; i < blocks; i++) {
    state = nextRandom(state);
    const y = shiftY ? 6 + (state >> 8 & 15) : 9 + 2 * (state >> 8 & 15),
      x = shiftX ? 6 + (state >> 12) : 9 + 2 * (state >> 12);
    store<u16>(to + 2 * i, y * NOISE_ROW_BYTES + 2 * x);
  }
}

/** @inline */
function largestGrain(): v128 {
  return splat16((1 << (bitDepth - 1)) - 1);
}

/** @inline */
function copyBlocks(to: usize, row: usize, places: usize, blocks: i32, overlaps: bool, shiftX: i32): void {
  const largest = largestGrain(), least = v128.not(largest), half = held32(16), bytes = 64 >> shiftX;
  const later = v128.load(overlaps ? OVERLAP_PAIRS + 16 * shiftX : OWN_PAIRS);
  let weights = v128.load(OWN_PAIRS), before = weights;
  for (const end = places + 2 * blocks; places < end; places += 2, to += bytes) {
    const at = row + <usize> load<u16>(places), own = v128.load(at), second = v128.load(at, 16);
    const mixed = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(zipLow16(before, own), weights), half), 5);
    before = v128.load(at + bytes);
    weights = later;
    if (!shiftX) {
      const third = v128.load(at, 32), fourth = v128.load(at, 48);
      v128.store(to, third, 32), v128.store(to, fourth, 48);
    }
    v128.store(to, v128.shuffle<u64>(clamp16(i16x8.narrow_i32x4_s(mixed, mixed), least, largest), own, 0, 3));
    v128.store(to, second, 16);
  }
}

/** Puts a row of each block side by side. `row` is the address that it would have at the template's start. */
export function makeNoiseRow(to: usize, row: usize, places: usize, blocks: i32, overlaps: bool, shiftX: i32): void {
  if (shiftX) copyBlocks(to, row, places, blocks, overlaps, 1);
  else copyBlocks(to, row, places, blocks, overlaps, 0);
}

/** Blends what the run above has for it into the first or second row of a run. */
export function blendSeam(row: usize, above: usize, bytes: usize, index: i32, shiftY: i32): void {
  const weights = v128.load32_splat(OVERLAP_PAIRS + 16 * shiftY + 4 * index),
    largest = largestGrain(),
    half = held32(16);
  for (const end = row + bytes; row < end; row += 16, above += 16) {
    v128.store(
      row,
      clamp16(weighPairs(v128.load(above), v128.load(row), weights, half, 5), v128.not(largest), largest),
    );
  }
}
