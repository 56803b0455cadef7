/** Chooses the intra modes and transform size of the current block. */

import { copyRows, planeStride } from "../../../common/kernels/frame.ts";
import { quarterOf } from "../../kernels/parse/cells.ts";
import { NO_INTERPOLATION } from "../../kernels/parse/contexts.ts";
import { DC_PRED, MODES_INTERPOLATION, MODES_MODE, MODES_SKIP } from "../../layout/control.ts";
import {
  height,
  intraModeOf,
  largestTransform,
  planeError,
  samplesIn,
  setField,
  setTransformSize,
  startChoice,
  transformSizeOf,
  width,
} from "./block.ts";
import { hadamardError, squaredError } from "./distortion.ts";
import { estimateLambda, frame, isKeyFrame, lambda, source, TOO_COSTLY } from "./job.ts";
import { INTRA_MODES, putBlockFlags, putBlockModes, putChromaMode, putLumaMode } from "./mode_syntax.ts";
import { predictIntraUnit } from "./pixels.ts";
import { codedAbove, codedLeft, codePlane, codeUnit, hasLevels, PRICE, priceChroma, setCoded } from "./residual.ts";
import { takeBits } from "./symbols.ts";

// How many modes are priced in full, and by what factor their estimates may exceed the best one.
const KEY_FRAME_TRIES = 4;
const INTER_FRAME_TRIES = 2;
const CHROMA_TRIES = 3;
const MODE_MARGIN: f32 = 1.3;
const QUARTER_MARGIN: f32 = 1.5;
/** The same against the best inter estimate, and the factor past which DC prediction alone ends the search. */
const INTER_MARGIN: f32 = 1.2;
const HOPELESS_MARGIN: f32 = 2;
/** A mode may be this far over the budget, as smaller transforms can still bring it under. */
const SMALLER_TRANSFORM_MARGIN: f32 = 1.25;
/** Brings the root of a 4x4 block's squared error to the scale of a Hadamard error. */
const ROOT_TO_HADAMARD: f32 = 6;

/** An estimated cost for each mode, as a float. */
const ESTIMATES = memory.data(4 * INTRA_MODES, 4);

/** Whether the modes chosen so far leave any level to code. */
let isCoded = false;

/** @inline */
function estimateOf(mode: i32): f32 {
  return load<f32>(ESTIMATES + 4 * mode);
}

function mostPromisingMode(): i32 {
  let best = 0;
  for (let mode = 1; mode < INTRA_MODES; mode++) best = select(mode, best, estimateOf(mode) < estimateOf(best));
  return best;
}

/** Strikes the most promising mode off the estimates and returns it, or -1 if its estimate is over `limit`. */
function takeMode(limit: f32): i32 {
  const mode = mostPromisingMode();
  if (estimateOf(mode) > limit) return -1;
  store<f32>(ESTIMATES + 4 * mode, TOO_COSTLY);
  return mode;
}

/** Sets the luma mode of a quarter and those after it. */
function setLumaMode(choice: usize, quarter: i32, mode: i32): void {
  for (; quarter < 4; quarter++) store<i32>(quarterOf(choice, quarter), mode);
  setField(choice, MODES_MODE, 4, mode);
}

function setChromaMode(choice: usize, mode: i32): void {
  for (let quarter = 0; quarter < 4; quarter++) store<i32>(quarterOf(choice, quarter), mode, 4);
}

/** Predicts one transform block, and returns its error on the scale of `hadamardError`. */
function estimateUnit(plane: i32, x: i32, y: i32, size: i32, mode: i32): f32 {
  const stride = planeStride(frame, plane), offset = (<usize> y * stride + <usize> x) * 4, side = 4 << size;
  const original = samplesIn(source, plane) + offset, predicted = samplesIn(frame, plane) + offset;
  predictIntraUnit(plane, x, y, size, mode);
  if (size > 0) return <f32> hadamardError(original, stride, predicted, stride, side, side);
  return ROOT_TO_HADAMARD * sqrt(<f32> squaredError(original, stride, predicted, stride, side, side));
}

/** Later transform blocks predict from the source here, in place of the reconstruction of earlier ones. */
function estimatePlane(plane: i32, size: i32, mode: i32): f32 {
  const shift = select(3, 2, plane), step = 1 << size, stride = planeStride(frame, plane);
  let error: f32 = 0;
  for (let y = 0; y < height >> shift; y += step) {
    for (let x = 0; x < width >> shift; x += step) {
      error += estimateUnit(plane, x, y, size, mode);
      if (x + step == width >> shift && y + step == height >> shift) break;
      const offset = (<usize> y * stride + <usize> x) * 4;
      copyRows(samplesIn(frame, plane) + offset, stride, samplesIn(source, plane) + offset, stride, 4 * step, 4 * step);
    }
  }
  return error;
}

function priceLuma(choice: usize, budget: f32): f32 {
  putBlockFlags(choice);
  putLumaMode(choice, 0);
  const modes = lambda * takeBits();
  return modes + codePlane(choice, 0, PRICE, budget - modes);
}

/** Prices the most promising modes with the largest transform, then smaller transforms while they are better. */
function searchLuma(choice: usize, budget: f32, estimateToBeat: f32): f32 {
  for (let mode = 0; mode < INTRA_MODES; mode++) {
    setLumaMode(choice, 0, mode);
    putLumaMode(choice, 0);
    const estimate = estimateLambda * takeBits() + estimatePlane(0, largestTransform, mode);
    store<f32>(ESTIMATES + 4 * mode, estimate);
    if (mode == DC_PRED && estimate > HOPELESS_MARGIN * estimateToBeat) return TOO_COSTLY;
  }
  const limit = min(MODE_MARGIN * estimateOf(mostPromisingMode()), INTER_MARGIN * estimateToBeat);
  let best = TOO_COSTLY, bestMode = -1;
  for (
    let tries = isKeyFrame ? KEY_FRAME_TRIES : INTER_FRAME_TRIES, mode = 0;
    tries > 0 && (mode = takeMode(limit)) >= 0;
    tries--
  ) {
    setLumaMode(choice, 0, mode);
    const cost = priceLuma(choice, min(best, SMALLER_TRANSFORM_MARGIN * budget));
    if (cost >= best) continue;
    best = cost;
    bestMode = mode;
    isCoded = hasLevels;
  }
  if (bestMode < 0) return TOO_COSTLY;
  setLumaMode(choice, 0, bestMode);
  for (let size = largestTransform - 1; size >= 0; size--) {
    setTransformSize(choice, size);
    const cost = priceLuma(choice, best);
    if (cost >= best) {
      setTransformSize(choice, size + 1);
      break;
    }
    best = cost;
    isCoded = hasLevels;
  }
  return best;
}

/** Chooses a mode for each 4x4 quarter of a cell. */
function searchQuarters(choice: usize, budget: f32): f32 {
  const aboveBefore = codedAbove, leftBefore = codedLeft;
  putBlockFlags(choice);
  let total = lambda * takeBits();
  isCoded = false;
  for (let quarter = 0; quarter < 4 && total < budget; quarter++) {
    const x = quarter & 1, y = quarter >> 1, aboveSoFar = codedAbove, leftSoFar = codedLeft;
    for (let mode = 0; mode < INTRA_MODES; mode++) {
      setLumaMode(choice, quarter, mode);
      putLumaMode(choice, quarter);
      store<f32>(ESTIMATES + 4 * mode, estimateLambda * takeBits() + estimateUnit(0, x, y, 0, mode));
    }
    const limit = QUARTER_MARGIN * estimateOf(mostPromisingMode());
    let best = TOO_COSTLY, bestMode = DC_PRED;
    for (let tries = KEY_FRAME_TRIES, mode = 0; tries > 0 && (mode = takeMode(limit)) >= 0; tries--) {
      setLumaMode(choice, quarter, mode);
      putLumaMode(choice, quarter);
      const cost = lambda * takeBits() + codeUnit(choice, 0, x, y, PRICE);
      setCoded(aboveSoFar, leftSoFar);
      bestMode = select(mode, bestMode, cost < best);
      best = min(best, cost);
    }
    setLumaMode(choice, quarter, bestMode);
    codeUnit(choice, 0, x, y, PRICE);
    isCoded = isCoded || hasLevels;
    total += best;
  }
  setCoded(aboveBefore, leftBefore);
  return total;
}

function searchChroma(choice: usize, budget: f32): f32 {
  const size = transformSizeOf(choice, 1), lumaMode = intraModeOf(choice, 3, 0);
  for (let mode = 0; mode < INTRA_MODES; mode++) {
    let estimate = TOO_COSTLY;
    if (isKeyFrame || mode == DC_PRED || mode == lumaMode) {
      setChromaMode(choice, mode);
      putChromaMode(choice);
      estimate = estimateLambda * takeBits() + estimatePlane(1, size, mode) + estimatePlane(2, size, mode);
    }
    store<f32>(ESTIMATES + 4 * mode, estimate);
  }
  const limit = MODE_MARGIN * estimateOf(mostPromisingMode()), lumaIsCoded = isCoded;
  let best = TOO_COSTLY, bestMode = DC_PRED;
  for (let tries = CHROMA_TRIES, mode = 0; tries > 0 && (mode = takeMode(limit)) >= 0; tries--) {
    setChromaMode(choice, mode);
    putChromaMode(choice);
    const modeCost = lambda * takeBits(), cost = modeCost + priceChroma(choice, min(best, budget) - modeCost);
    if (cost >= best) continue;
    best = cost;
    bestMode = mode;
    isCoded = lumaIsCoded || hasLevels;
  }
  setChromaMode(choice, bestMode);
  return best;
}

/** The cost of a block without levels, whose ends of block need not be coded. */
function priceAsSkipped(choice: usize): f32 {
  setField(choice, MODES_SKIP, 1, 1);
  putBlockModes(choice);
  let cost = lambda * takeBits();
  for (let plane = 0; plane < 3; plane++) {
    codePlane(choice, plane, PRICE, TOO_COSTLY);
    cost += planeError(plane);
  }
  return cost;
}

/**
 * Fills in a choice and returns its cost, or TOO_COSTLY if it cannot beat `budget`.
 *
 * @param estimateToBeat The estimate of the best inter prediction, by which hopeless blocks are given up early.
 */
export function searchIntra(choice: usize, budget: f32, estimateToBeat: f32): f32 {
  startChoice(choice, NO_INTERPOLATION << MODES_INTERPOLATION);
  const luma = largestTransform == 0 ? searchQuarters(choice, budget) : searchLuma(choice, budget, estimateToBeat);
  if (luma >= budget) return TOO_COSTLY;
  const chroma = searchChroma(choice, budget - luma);
  if (chroma >= TOO_COSTLY) return TOO_COSTLY;
  return isCoded ? luma + chroma : priceAsSkipped(choice);
}
