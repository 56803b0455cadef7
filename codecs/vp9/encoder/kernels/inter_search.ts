/**
 * Chooses the inter prediction of the current block. Candidates are ranked by an estimate from their luma prediction,
 * and the best few are priced in full.
 */

import { bitField, setWord, word } from "../../../common/kernels/words.ts";
import { BLOCK_BYTES, xOf, yOf } from "../../kernels/geometry.ts";
import { fillQuarters } from "../../kernels/parse/inter_modes.ts";
import { predictVector } from "../../kernels/parse/mv_candidates.ts";
import { SUPERBLOCK_LOG2 } from "../../kernels/parse/partition.ts";
import {
  ALTREF_FRAME,
  INTERPOLATION_REGULAR,
  INTERPOLATION_SHARP,
  LAST_FRAME,
  MODES_INTERPOLATION,
  MODES_MODE,
  MODES_SECOND_REFERENCE,
  MODES_SKIP,
  NEARESTMV,
  NEARMV,
  NEWMV,
  ZEROMV,
} from "../../layout/control.ts";
import {
  copyChoice,
  heightLog2,
  largestTransform,
  lumaEstimate,
  planeError,
  referenceOf,
  setField,
  setTransformSize,
  startChoice,
  vectorOf,
  widthLog2,
} from "./block.ts";
import { acStep, estimateLambda, highPrecision, lambda, signBias, TOO_COSTLY, usableReferences } from "./job.ts";
import { findVectorContexts, hasEighths, nearestVector, putBlockModes, putInterModes } from "./mode_syntax.ts";
import { addStart, searchFractions, searchWholeSamples, startMotionSearch } from "./motion_search.ts";
import { predictInterPlane } from "./pixels.ts";
import { codePlane, hasLevels, PRICE, priceChroma } from "./residual.ts";
import { takeBits } from "./symbols.ts";

/** How many candidates are priced, and by what factor their estimates may exceed the best one. */
const PRICED_CANDIDATES = 2;
const CANDIDATE_MARGIN: f32 = 1.15;
/** Under this step nearly every coefficient is coded, which makes pricing slow and the best estimate good enough. */
const DENSE_STEP = 36;
/** Blocks of this many units search all references, and widely. Smaller ones only those within the margin. */
const LARGE_BLOCK_LOG2 = 3;
const REFERENCE_MARGIN: f32 = 1.3;
/** An estimate worth fewer bits than this leaves nothing for new vectors to gain. */
const MIN_SEARCH_BITS: f32 = 20;
const MIN_JOINT_SEARCH_BITS: f32 = 60;
/** A residual may cost this much more than the best, as smaller transforms can still bring it under. */
const SMALLER_TRANSFORM_MARGIN: f32 = 1.15;
const ANY_REFERENCE = 0;

/** A candidate is a choice and then its estimate, a float. */
const CANDIDATE_BYTES = BLOCK_BYTES + 4;
const MAX_CANDIDATES = 32;
const CANDIDATES = memory.data(<i32> CANDIDATE_BYTES * MAX_CANDIDATES, 4);
const TRIAL = memory.data(<i32> BLOCK_BYTES, 4);
/** By reference: NearMv. */
const NEAR_VECTORS = memory.data(4 * 4, 4);
/** By size of square and reference: the best vector of the square searched last, which its parts start from. */
const SQUARE_VECTORS = memory.data((SUPERBLOCK_LOG2 + 2) * 4 * 4, 4);

let candidatesEnd: usize = 0;
/** The lowest estimate of the block's candidates. */
export let bestEstimate: f32 = 0;

/** @inline */
function estimateOf(candidate: usize): f32 {
  return load<f32>(candidate + BLOCK_BYTES);
}

/** @inline */
function isUsable(reference: i32): bool {
  return bitField(usableReferences, reference, 1) != 0;
}

/** Predicts luma and returns the estimate, unless the modes alone cost more than the best candidate in all. */
function estimate(choice: usize): f32 {
  putInterModes(choice);
  const modes = estimateLambda * takeBits();
  if (modes >= bestEstimate) return TOO_COSTLY;
  predictInterPlane(choice, 0);
  return modes + lumaEstimate();
}

/** The cheapest mode that can have a vector, as a set with a bit for each. */
function modesFor(reference: i32, vector: i32): i32 {
  const isCodable = hasEighths(reference) || ((xOf(vector) | yOf(vector)) & 1) == 0;
  return <i32> (vector == nearestVector(reference)) << NEARESTMV |
    <i32> (vector == word(NEAR_VECTORS, reference)) << NEARMV |
    <i32> (vector == 0) << ZEROMV | <i32> isCodable << NEWMV;
}

/** Adds a candidate with the cheapest mode that gives its vectors, if it is new. `second` is 0 unless compound. */
function consider(reference: i32, vector: i32, second: i32, secondVector: i32): void {
  for (let other = CANDIDATES; other < candidatesEnd; other += CANDIDATE_BYTES) {
    if (vectorOf(other, 0) != vector || vectorOf(other, 1) != secondVector) continue;
    if (referenceOf(other, 0) == reference && referenceOf(other, 1) == second) return;
  }
  let modes = modesFor(reference, vector) & (second ? modesFor(second, secondVector) : -1);
  if (modes == 0) return;
  if (modes != 1 << NEWMV) modes &= ~(1 << NEWMV);
  const candidate = candidatesEnd;
  candidatesEnd += CANDIDATE_BYTES;
  startChoice(candidate, reference | second << MODES_SECOND_REFERENCE | ctz(modes) << MODES_MODE);
  fillQuarters(candidate, <u64> <u32> vector | <u64> secondVector << 32);
  if (popcnt(modes) > 1) {
    let cheapest = 0, fewestBits = TOO_COSTLY;
    for (; modes; modes &= modes - 1) {
      setField(candidate, MODES_MODE, 4, ctz(modes));
      putInterModes(candidate);
      const bits = takeBits();
      cheapest = select(ctz(modes), cheapest, bits < fewestBits);
      fewestBits = min(bits, fewestBits);
    }
    setField(candidate, MODES_MODE, 4, cheapest);
  }
  const cost = estimate(candidate);
  store<f32>(candidate + BLOCK_BYTES, cost);
  bestEstimate = min(bestEstimate, cost);
}

/** The candidate with the lowest estimate: of all, or of those with one reference alone. */
function bestCandidate(reference: i32): usize {
  let best: usize = 0;
  for (let candidate = CANDIDATES; candidate < candidatesEnd; candidate += CANDIDATE_BYTES) {
    if (reference != ANY_REFERENCE && (referenceOf(candidate, 0) != reference || referenceOf(candidate, 1))) continue;
    if (!best || estimateOf(candidate) < estimateOf(best)) best = candidate;
  }
  return best;
}

/** The vector of the smallest square that holds the block and is larger. */
function parentVector(reference: i32): i32 {
  return word(SQUARE_VECTORS, 4 * (min(widthLog2, heightLog2) + 1) + reference);
}

function searchNewVector(reference: i32): void {
  const known = vectorOf(bestCandidate(reference), 0);
  startMotionSearch(reference);
  addStart(known);
  addStart(nearestVector(reference));
  addStart(word(NEAR_VECTORS, reference));
  addStart(parentVector(reference));
  const whole = searchWholeSamples(widthLog2 == heightLog2 && widthLog2 >= LARGE_BLOCK_LOG2);
  const confirmsKnown = max(abs(xOf(whole) - xOf(known)), abs(yOf(whole) - yOf(known))) <= 4;
  consider(reference, searchFractions(reference, confirmsKnown ? known : whole, confirmsKnown ? 2 : 4, 0, 0), 0, 0);
}

function gatherSingle(): void {
  for (let reference = LAST_FRAME; reference <= ALTREF_FRAME; reference++) {
    if (!isUsable(reference)) continue;
    setWord(NEAR_VECTORS, reference, predictVector(reference, true, highPrecision));
    consider(reference, nearestVector(reference), 0, 0);
    consider(reference, word(NEAR_VECTORS, reference), 0, 0);
    consider(reference, 0, 0, 0);
    consider(reference, parentVector(reference), 0, 0);
  }
  const isLarge = min(widthLog2, heightLog2) >= LARGE_BLOCK_LOG2;
  for (let reference = LAST_FRAME; reference <= ALTREF_FRAME; reference++) {
    if (!isUsable(reference)) continue;
    const known = estimateOf(bestCandidate(reference));
    const isPromising = isLarge || known < REFERENCE_MARGIN * bestEstimate;
    if (isPromising && bestEstimate > MIN_SEARCH_BITS * estimateLambda) searchNewVector(reference);
    if (widthLog2 == heightLog2) {
      setWord(SQUARE_VECTORS, 4 * widthLog2 + reference, vectorOf(bestCandidate(reference), 0));
    }
  }
}

function gatherCompound(): void {
  const later = vectorOf(bestCandidate(ALTREF_FRAME), 0);
  for (let reference = LAST_FRAME; reference < ALTREF_FRAME; reference++) {
    if (!isUsable(reference)) continue;
    consider(reference, nearestVector(reference), ALTREF_FRAME, nearestVector(ALTREF_FRAME));
    consider(reference, word(NEAR_VECTORS, reference), ALTREF_FRAME, word(NEAR_VECTORS, ALTREF_FRAME));
    consider(reference, 0, ALTREF_FRAME, 0);
    consider(reference, vectorOf(bestCandidate(reference), 0), ALTREF_FRAME, later);
  }
  const best = bestCandidate(ANY_REFERENCE), reference = referenceOf(best, 0);
  if (!referenceOf(best, 1) || bestEstimate < MIN_JOINT_SEARCH_BITS * estimateLambda) return;
  // Vectors that are best alone are seldom best together.
  const first = searchFractions(reference, vectorOf(best, 0), 2, ALTREF_FRAME, vectorOf(best, 1));
  consider(reference, first, ALTREF_FRAME, searchFractions(ALTREF_FRAME, vectorOf(best, 1), 2, reference, first));
}

function chooseInterpolation(candidate: usize): void {
  copyChoice(TRIAL, candidate);
  let best = estimateOf(candidate);
  for (let filter = INTERPOLATION_REGULAR + 1; filter <= INTERPOLATION_SHARP; filter++) {
    setField(TRIAL, MODES_INTERPOLATION, 2, filter);
    const cost = estimate(TRIAL);
    if (cost < best) setField(candidate, MODES_INTERPOLATION, 2, filter);
    best = min(best, cost);
  }
}

function priceModes(choice: usize): f32 {
  putBlockModes(choice);
  return lambda * takeBits();
}

/** The cost with a residual, of a block whose prediction is in the frame; TOO_COSTLY if that has no level. */
function priceCoded(choice: usize, budget: f32): f32 {
  let cost = priceModes(choice);
  cost += codePlane(choice, 0, PRICE, budget - cost);
  const lumaHasLevels = hasLevels;
  if (cost >= budget) return TOO_COSTLY;
  cost += priceChroma(choice, budget - cost);
  return lumaHasLevels || hasLevels ? cost : TOO_COSTLY;
}

/** Decides whether the candidate is skipped, and its transform size. Returns its cost. */
function price(candidate: usize, budget: f32): f32 {
  let error: f32 = 0;
  for (let plane = 0; plane < 3; plane++) {
    predictInterPlane(candidate, plane);
    error += planeError(plane);
  }
  copyChoice(TRIAL, candidate);
  setField(candidate, MODES_SKIP, 1, 1);
  let best = error + priceModes(candidate), previous = TOO_COSTLY;
  for (let size = largestTransform; size >= 0; size--) {
    setTransformSize(TRIAL, size);
    const cost = priceCoded(TRIAL, min(previous, SMALLER_TRANSFORM_MARGIN * min(best, budget)));
    if (cost >= previous) break;
    if (cost < best) copyChoice(candidate, TRIAL);
    best = min(best, cost);
    previous = cost;
  }
  return best;
}

/** Fills in a choice and returns its cost. Past `budget`, the search is less thorough. */
export function searchInter(choice: usize, budget: f32): f32 {
  findVectorContexts();
  candidatesEnd = CANDIDATES;
  bestEstimate = TOO_COSTLY;
  gatherSingle();
  if (signBias) gatherCompound();
  let best = TOO_COSTLY;
  for (let tries = acStep < DENSE_STEP ? 1 : PRICED_CANDIDATES; tries > 0; tries--) {
    const candidate = bestCandidate(ANY_REFERENCE);
    if (estimateOf(candidate) > CANDIDATE_MARGIN * bestEstimate) break;
    chooseInterpolation(candidate);
    const cost = price(candidate, min(best, budget));
    if (cost < best) copyChoice(choice, candidate);
    best = min(best, cost);
    store<f32>(candidate + BLOCK_BYTES, TOO_COSTLY);
  }
  return best;
}
