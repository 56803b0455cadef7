/** Chooses the levels of a transform block, and where it ends, by their cost. */

import { SCAN_ENTRY_BYTES, SCAN_POSITION, scanOf } from "../../kernels/parse/scan.ts";
import { COEFFICIENT_COLUMN, COEFFICIENT_LEVEL } from "../../layout/control.ts";
import { acStep, dcStep, lambda } from "./job.ts";
import { contextAt, COST_OF_END, COST_OF_MORE, costsOf, magnitudeCost, noteMagnitude, noteZero } from "./tokens.ts";

const MAX_COEFFICIENTS = 1024;
const TYPES = 4;
/** In steps. A smaller coefficient is not worth making the block longer for. */
const LAST_LEVEL_THRESHOLD: f32 = 0.62;
/** What rounding up adds to later tokens, through their contexts: from 0 to 1, and from any other level. */
const FIRST_LEVEL_BITS: f32 = 0.8;
const HIGHER_LEVEL_BITS: f32 = 0.2;

/** By size and type: 1 + the scan index of each coefficient, row by row, as 16 bits. */
const SCAN_RANKS = memory.data(4 * TYPES * 2 * MAX_COEFFICIENTS, 16);

/** The chosen levels, as the decoder's coefficient words. */
export const LEVELS = memory.data(4 * MAX_COEFFICIENTS, 16);
export let levelCount = 0;

/** @inline */
function ranksOf(size: i32, type: i32): usize {
  return SCAN_RANKS + <usize> (size * TYPES + type) * 2 * MAX_COEFFICIENTS;
}

/** The byte offset of a scan position in a block of 16-bit values. @inline */
function offsetOf(position: i32, size: i32): i32 {
  return (position & ((1 << COEFFICIENT_COLUMN) - 1)) << (size + 3) | (position >> COEFFICIENT_COLUMN) << 1;
}

export function buildScanRanks(): void {
  for (let size = 0; size < 4; size++) {
    for (let type = 0; type < TYPES; type++) {
      for (let index = 0; index < 16 << 2 * size; index++) {
        const position = load<u16>(scanOf(size, type) + index * SCAN_ENTRY_BYTES, SCAN_POSITION);
        store<u16>(ranksOf(size, type) + offsetOf(position, size), index + 1);
      }
    }
  }
}

/** How many coefficients there are in scan order up to the last that exceeds `threshold`. */
function significantLength(coefficients: usize, size: i32, type: i32, threshold: i32): i32 {
  const ranks = ranksOf(size, type), thresholds = i16x8.splat(<i16> threshold);
  let last = i16x8.splat(0);
  for (let at: usize = 0; at < <usize> 32 << 2 * size; at += 16) {
    const exceeds = i16x8.gt_s(i16x8.abs(v128.load(coefficients + at)), thresholds);
    last = i16x8.max_s(last, v128.and(exceeds, v128.load(ranks + at)));
  }
  last = i16x8.max_s(last, v128.shuffle<u32>(last, last, 2, 3, 0, 1));
  last = i16x8.max_s(last, i64x2.shr_u(last, 32));
  return max(<i32> i16x8.extract_lane_u(last, 0), <i32> i16x8.extract_lane_u(last, 1));
}

/** For a block that is not worth transforming. Returns its cost as `quantise` does. @inline */
export function quantiseToNothing(context: i32): f32 {
  levelCount = 0;
  return load<f32>(costsOf(context), COST_OF_END);
}

/**
 * Fills in `LEVELS` in one pass in scan order: each coefficient takes the cheaper of the two levels around it, and the
 * block ends where the cost so far was lowest. Returns the cost of the tokens less the squared error that they remove.
 */
export function quantise(coefficients: usize, size: i32, type: i32, set: i32, context: i32): f32 {
  // A 32x32 transform has half the gain of the others, and its levels count half a step.
  const gain: f32 = size == 3 ? 0.5 : 1, errorScale: f32 = 1 / (64 * gain * gain);
  const ac = gain * <f32> acStep, acInverse: f32 = 1 / ac, acHalf = <i32> (ac * 0.5);
  let step = gain * <f32> dcStep, inverse: f32 = 1 / step, half = <i32> (step * 0.5);
  let length = significantLength(coefficients, size, type, <i32> (ac * LAST_LEVEL_THRESHOLD));
  if (length == 0) length = <i32> (abs(<i32> load<i16>(coefficients)) > half);
  let best = quantiseToNothing(context);
  if (length == 0) return best;

  let entry = scanOf(size, type), out = LEVELS, bestEnd = LEVELS;
  const last = entry + <usize> (length - 1) * SCAN_ENTRY_BYTES, isFull = length == 16 << 2 * size;
  const firstLevelToll = lambda * FIRST_LEVEL_BITS, higherLevelToll = lambda * HIGHER_LEVEL_BITS;
  let costs = costsOf(context), total = load<f32>(costs, COST_OF_MORE);
  while (true) {
    const position = <i32> load<u16>(entry, SCAN_POSITION);
    const coefficient = <i32> load<i16>(coefficients + offsetOf(position, size));
    const distance = abs(coefficient);
    let level = 0, cost = load<f32>(costs);
    if (distance > half) {
      const magnitude = <f32> distance, upper = max(1, <i32> (magnitude * inverse + 0.5));
      const high = <f32> upper * step, low = high - step;
      const highCost: f32 = magnitudeCost(costs, upper) + errorScale * high * (high - 2 * magnitude);
      const lowCost: f32 = magnitudeCost(costs, upper - 1) + errorScale * low * (low - 2 * magnitude);
      const toll = select<f32>(firstLevelToll, higherLevelToll, upper == 1);
      // The last one is weighed against ending the block sooner, below.
      const roundsUp = <i32> (highCost + toll < lowCost) | (<i32> (entry == last) & <i32> (upper == 1));
      level = upper - 1 + roundsUp;
      cost = select<f32>(highCost, lowCost, roundsUp);
    }
    total += cost;
    const isLast = entry == last;
    entry += SCAN_ENTRY_BYTES;
    if (level == 0) {
      if (isLast) break;
      noteZero(position);
      costs = costsOf(contextAt(set, entry));
    } else {
      noteMagnitude(position, level);
      store<i32>(out, select(-level, level, coefficient < 0) << COEFFICIENT_LEVEL | position);
      out += 4;
      let ended = total;
      if (!(isLast && isFull)) {
        costs = costsOf(contextAt(set, entry));
        ended += load<f32>(costs, COST_OF_END);
      }
      bestEnd = select(out, bestEnd, ended < best);
      best = select<f32>(ended, best, ended < best);
      if (isLast) break;
      total += load<f32>(costs, COST_OF_MORE);
    }
    step = ac;
    inverse = acInverse;
    half = acHalf;
  }
  levelCount = <i32> (bestEnd - LEVELS) >> 2;
  return best;
}
