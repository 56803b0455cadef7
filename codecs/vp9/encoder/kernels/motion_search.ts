/** Finds the vector with which a reference best predicts the current block's luma. Vectors are packed by `pair`. */

import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { clip3 } from "../../../common/kernels/words.ts";
import { cellColumns, cellRows, pair, xOf, yOf } from "../../kernels/geometry.ts";
import { INTERPOLATION_REGULAR, LAST_FRAME } from "../../layout/control.ts";
import { column, height, row, samplesIn, width } from "./block.ts";
import { absoluteError, hadamardError } from "./distortion.ts";
import { estimateLambda, frame, picture, source } from "./job.ts";
import { hasEighths, nearestVector } from "./mode_syntax.ts";
import { predictFrom } from "./pixels.ts";

/** In whole samples. Any two vectors are then close enough to be coded against each other. */
const MAX_VECTOR = 1000;
/** How far a block may be moved out of the picture, in whole samples. */
const MAX_OVERHANG = 12;
/** The usual ratio of the two errors. */
const ABSOLUTE_TO_HADAMARD: f32 = 0.6;
const MAX_WALK_STEPS = 16;
const WIDE_SEARCH_RADIUS = 128;
/** Eight (x, y) around a point, the four nearest first. */
const RING = memory.data<i8>([0, -1, -1, 0, 1, 0, 0, 1, -1, -1, 1, -1, -1, 1, 1, 1]);

let reference = 0;
let referenceSamples: usize = 0;
let predicted = 0;
/** The cost of a bit in the measure of error that is in use. */
let bitCost: f32 = 0;
let best = 0;
let bestCost: f32 = 0;

/** Roughly, as a component's class and its offset bits both grow with its logarithm. @inline */
function vectorCost(vector: i32): f32 {
  const x = abs(xOf(vector) - xOf(predicted)), y = abs(yOf(vector) - yOf(predicted));
  const halfBits = 3 * (64 - clz(x) - clz(y)) + 4 * (<i32> (x > 0) + <i32> (y > 0));
  return bitCost * 0.5 * <f32> halfBits;
}

/** The nearest whole-sample vector in the range that is searched. */
function wholeVector(x: i32, y: i32): i32 {
  const right = 8 * (cellColumns - column) - width, below = 8 * (cellRows - row) - height;
  return pair(
    8 * clip3(-min(MAX_VECTOR, 8 * column + MAX_OVERHANG), min(MAX_VECTOR, right + MAX_OVERHANG), x),
    8 * clip3(-min(MAX_VECTOR, 8 * row + MAX_OVERHANG), min(MAX_VECTOR, below + MAX_OVERHANG), y),
  );
}

function tryWhole(vector: i32): void {
  if (vector == best) return;
  const stride = planeStride(frame, 0), x = xOf(vector) >> 3, y = yOf(vector) >> 3;
  let samples = referenceSamples + <usize> y * stride + x;
  const left = 8 * column + x, top = 8 * row + y;
  if ((left | top | (8 * cellColumns - width - left) | (8 * cellRows - height - top)) < 0) {
    predictFrom(reference, 0, vector, INTERPOLATION_REGULAR, false);
    samples = samplesIn(frame, 0);
  }
  // Every other row tells enough about a large block.
  const skip = <i32> (height > 16);
  const error = absoluteError(samplesIn(source, 0), stride << skip, samples, stride << skip, width, height >> skip) <<
    skip;
  const cost = <f32> error + vectorCost(vector);
  best = select(vector, best, cost < bestCost);
  bestCost = min(cost, bestCost);
}

function tryRing(centre: i32, radius: i32, points: i32): void {
  for (let point = 0; point < points; point++) {
    const x = radius * load<i8>(RING + 2 * point), y = radius * load<i8>(RING + 2 * point, 1);
    tryWhole(wholeVector((xOf(centre) >> 3) + x, (yOf(centre) >> 3) + y));
  }
}

/** Goes downhill in steps of `radius`. */
function walk(radius: i32): void {
  for (let steps = 0; steps < MAX_WALK_STEPS; steps++) {
    const centre = best;
    tryRing(centre, radius, 4);
    if (best == centre) return;
  }
}

/** Starts a search, to which `addStart` then gives vectors. */
export function startMotionSearch(referenceToSearch: i32): void {
  reference = referenceToSearch;
  referenceSamples = sampleAt<u8>(referenceFrame(picture, reference - LAST_FRAME), 0, 8 * column, 8 * row);
  predicted = nearestVector(reference);
  bitCost = ABSOLUTE_TO_HADAMARD * estimateLambda;
  best = -1;
  bestCost = Infinity;
}

export function addStart(vector: i32): void {
  tryWhole(wholeVector((xOf(vector) + 4) >> 3, (yOf(vector) + 4) >> 3));
}

/** Returns the best whole-sample vector near the starts, or with `isWide` also far from them. */
export function searchWholeSamples(isWide: bool): i32 {
  const centre = best;
  for (let radius = 2; radius <= (isWide ? WIDE_SEARCH_RADIUS : 2); radius *= 2) tryRing(centre, radius, 8);
  if (best != centre) walk(2);
  walk(1);
  return best;
}

/** @param partner In a compound block, the other reference, whose prediction is averaged in; else 0. */
function fractionCost(vector: i32, partner: i32, partnerVector: i32): f32 {
  const stride = planeStride(frame, 0);
  predictFrom(reference, 0, vector, INTERPOLATION_REGULAR, false);
  if (partner) predictFrom(partner, 0, partnerVector, INTERPOLATION_REGULAR, true);
  return <f32> hadamardError(samplesIn(source, 0), stride, samplesIn(frame, 0), stride, width, height) +
    vectorCost(vector);
}

/** Refines a vector in steps that halve from `step` eighths of a sample: four neighbours, then the likeliest corner. */
export function searchFractions(referenceToSearch: i32, start: i32, step: i32, partner: i32, partnerVector: i32): i32 {
  reference = referenceToSearch;
  predicted = nearestVector(reference);
  bitCost = estimateLambda;
  const finest = hasEighths(reference) ? 1 : 2, limit = 8 * MAX_VECTOR;
  let vector = pair(clip3(-limit, limit, xOf(start)) & -finest, clip3(-limit, limit, yOf(start)) & -finest);
  let cost = fractionCost(vector, partner, partnerVector);
  for (; step >= finest; step >>= 1) {
    const x = xOf(vector), y = yOf(vector);
    const west = fractionCost(pair(x - step, y), partner, partnerVector);
    const east = fractionCost(pair(x + step, y), partner, partnerVector);
    const north = fractionCost(pair(x, y - step), partner, partnerVector);
    const south = fractionCost(pair(x, y + step), partner, partnerVector);
    const across = min(west, east), down = min(north, south);
    if (min(across, down) >= cost) continue;
    const betterX = select(x - step, x + step, west < east), betterY = select(y - step, y + step, north < south);
    vector = across < down ? pair(betterX, y) : pair(x, betterY);
    cost = min(across, down);
    const corner = fractionCost(pair(betterX, betterY), partner, partnerVector);
    vector = select(pair(betterX, betterY), vector, corner < cost);
    cost = min(corner, cost);
  }
  return vector;
}
