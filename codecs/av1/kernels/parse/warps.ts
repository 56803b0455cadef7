/** The warps of a block: samples of its neighbours' motion, the fit to them, and the shears (7.10.4 and 7.11.3.6-8). */

import { copyBytes } from "../../../common/kernels/frame.ts";
import { clip3, setWord, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_HEIGHT,
  BLOCK_MOTION,
  BLOCK_REFERENCE,
  BLOCK_WIDTH,
  BLOCK_X,
  FLAG_INTERINTRA,
  MOTION_WARPS_FIRST,
  WARP_BYTES,
  WARP_SHEARS,
} from "../../layout/control.ts";
import { GLOBAL_TRANSLATION, SETUP_SCALED_REFERENCES } from "../../layout/setup.ts";
import { areValidShears, fieldOf, packXY, unitColumns, unitRows, vectorOf, xOf, yOf } from "../geometry.ts";
import { roundSigned } from "../lanes.ts";
import { scratch, SCRATCH_WARP_SAMPLES } from "../scratch.ts";
import { RECIPROCALS } from "../tables/inter.ts";
import { nextExtra, takeExtras } from "./lists.ts";
import {
  above,
  block,
  blockAt,
  blockX,
  blockY,
  flagOf,
  hasAboveRight,
  heightLog2,
  left,
  NO_BLOCK,
  setField,
  widthLog2,
} from "./neighbours.ts";
import { globalMotionOf, globalTypeOf, setting } from "./tile.ts";

const MAX_SAMPLES = 8;
const ONE = 1 << 16;

/** The records of the neighbours that count as samples are in scratch memory. */
let sampleCount = 0;
let scannedCount = 0;

/** The result of `resolveDivisor`. */
let divisorFactor: i64 = 0;
let divisorShift = 0;

/** add_sample. @inline */
function addSample(record: usize): void {
  const isAlike = load<u16>(record, BLOCK_REFERENCE) == load<u16>(block, BLOCK_REFERENCE);
  if (!isAlike || flagOf(record, FLAG_INTERINTRA) || scannedCount == MAX_SAMPLES) return;
  const theirs = vectorOf(record, 0), own = vectorOf(block, 0);
  const limit = clip3(16, 112, 4 << max(widthLog2, heightLog2));
  const isValid = abs(xOf(theirs) - xOf(own)) + abs(yOf(theirs) - yOf(own)) <= limit;
  if (isValid || scannedCount == 0) store<usize>(scratch + 4 * sampleCount, record, SCRATCH_WARP_SAMPLES);
  scannedCount++;
  sampleCount += <i32> isValid;
}

/** find_warp_samples. Returns whether there are any. */
export function findWarpSamples(): bool {
  sampleCount = scannedCount = 0;
  const width = 1 << widthLog2, height = 1 << heightLog2;
  if (above != NO_BLOCK) {
    for (let i = 0; i < min(width, unitColumns - blockX); i += 1 << fieldOf(blockAt(i, -1), BLOCK_WIDTH)) {
      addSample(blockAt(i, -1));
    }
  }
  if (left != NO_BLOCK) {
    for (let i = 0; i < min(height, unitRows - blockY); i += 1 << fieldOf(blockAt(-1, i), BLOCK_HEIGHT)) {
      addSample(blockAt(-1, i));
    }
  }
  // A corner counts unless a neighbour on a side covers it.
  if (above != NO_BLOCK && left != NO_BLOCK && blockAt(-1, -1) != above && blockAt(-1, -1) != left) {
    addSample(blockAt(-1, -1));
  }
  if (max(width, height) <= 16 && hasAboveRight() && blockAt(width, -1) != above) addSample(blockAt(width, -1));
  if (scannedCount) sampleCount = max(sampleCount, 1);
  return sampleCount > 0;
}

/** Section 7.11.3.7, for a divisor that is not 0. */
function resolveDivisor(divisor: i64): void {
  const bits = 63 - <i32> clz(abs(divisor)), rest = abs(divisor) - (<i64> 1 << bits);
  const index = bits > 8 ? roundSigned(rest, bits - 8) : rest << (8 - bits);
  const factor = <i64> load<u16>(RECIPROCALS + 2 * <usize> index);
  divisorFactor = divisor < 0 ? -factor : factor;
  divisorShift = bits + 14;
}

/** @inline */
function divided(value: i64): i64 {
  return roundSigned(value * divisorFactor, divisorShift);
}

/** @inline */
function clamped(low: i32, high: i32, value: i64): i32 {
  return <i32> max<i64>(low, min<i64>(high, value));
}

/** @inline */
function reduced(shear: i64): i32 {
  return <i32> roundSigned(clamped(-32768, 32767, shear), 6) << 6;
}

/** Completes the warp whose matrix is at the end of the extras, and lists it if it is valid (section 7.11.3.6). */
function listWarp(list: i32): void {
  const warp = nextExtra;
  if (word(warp, 2) <= 0) return;
  resolveDivisor(word(warp, 2));
  const alpha = reduced(word(warp, 2) - ONE), beta = reduced(word(warp, 3));
  const gamma = reduced(divided(<i64> word(warp, 4) << 16));
  const delta = reduced(<i64> word(warp, 5) - divided(<i64> word(warp, 3) * word(warp, 4)) - ONE);
  if (!areValidShears(alpha, beta, gamma, delta)) return;
  store<i32>(warp, packXY(alpha, beta), WARP_SHEARS);
  store<i32>(warp, packXY(gamma, delta), WARP_SHEARS + 4);
  takeExtras(WARP_BYTES);
  setField(BLOCK_MOTION, fieldOf(block, BLOCK_MOTION) | MOTION_WARPS_FIRST << list);
}

export function listGlobalWarps(): void {
  for (let list = 0; list < 2; list++) {
    const reference = fieldOf(block, BLOCK_REFERENCE + list);
    if (globalTypeOf(reference) <= GLOBAL_TRANSLATION || setting(SETUP_SCALED_REFERENCES) >> reference & 1) continue;
    copyBytes(nextExtra, globalMotionOf(reference), WARP_SHEARS);
    listWarp(list);
  }
}

/** ls_product. @inline */
function product(a: i32, b: i32): i64 {
  return (a * b >> 2) + a + b;
}

/** The middle sample of a block along x (0) or y (1). @inline */
function middleAlong(record: usize, axis: i32): i32 {
  return 4 * <i32> load<u16>(record + 2 * axis, BLOCK_X) + (2 << fieldOf(record, BLOCK_WIDTH + axis)) - 1;
}

/** @inline */
function coefficient(centre: i32, value: i64): i32 {
  return clamped(centre - 8191, centre + 8191, divided(value));
}

/** Fits a warp to the samples by least squares (section 7.11.3.8). */
export function listLocalWarp(): void {
  const x = middleAlong(block, 0), y = middleAlong(block, 1), own = vectorOf(block, 0);
  let xx: i64 = 0, xy: i64 = 0, yy: i64 = 0, xToX: i64 = 0, yToX: i64 = 0, xToY: i64 = 0, yToY: i64 = 0;
  for (let i = 0; i < sampleCount; i++) {
    const record = load<usize>(scratch + 4 * i, SCRATCH_WARP_SAMPLES);
    const moveX = xOf(vectorOf(record, 0)) - xOf(own), moveY = yOf(vectorOf(record, 0)) - yOf(own);
    if (max(abs(moveX), abs(moveY)) >= 256) continue;
    const fromX = 8 * (middleAlong(record, 0) - x), fromY = 8 * (middleAlong(record, 1) - y);
    xx += product(fromX, fromX) + 8;
    xy += product(fromX, fromY) + 4;
    yy += product(fromY, fromY) + 8;
    xToX += product(fromX, fromX + moveX) + 8;
    yToX += product(fromY, fromX + moveX) + 4;
    xToY += product(fromX, fromY + moveY) + 4;
    yToY += product(fromY, fromY + moveY) + 8;
  }
  if (xx * yy == xy * xy) return;
  resolveDivisor(xx * yy - xy * xy);
  divisorFactor <<= max(0, 16 - divisorShift);
  divisorShift = max(0, divisorShift - 16);
  const warp = nextExtra, limit = 1 << 23;
  setWord(warp, 2, coefficient(ONE, yy * xToX - xy * yToX));
  setWord(warp, 3, coefficient(0, xx * yToX - xy * xToX));
  setWord(warp, 4, coefficient(0, yy * xToY - xy * yToY));
  setWord(warp, 5, coefficient(ONE, xx * yToY - xy * xToY));
  setWord(warp, 0, clip3(-limit, limit - 1, (xOf(own) << 13) - x * (word(warp, 2) - ONE) - y * word(warp, 3)));
  setWord(warp, 1, clip3(-limit, limit - 1, (yOf(own) << 13) - x * word(warp, 4) - y * (word(warp, 5) - ONE)));
  listWarp(0);
}
