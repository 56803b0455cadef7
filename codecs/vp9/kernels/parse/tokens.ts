/** The coefficients of one transform block (VP9 specification, sections 6.4.24 to 6.4.26). */

import { COEFFICIENT_LEVEL } from "../../layout/control.ts";
import { bitDepth } from "../geometry.ts";
import { scratch, SCRATCH_TOKENS } from "../scratch.ts";
import { CATEGORY_6_PROBABILITIES, CATEGORY_PROBABILITIES, PARETO_PROBABILITIES } from "../tables/probabilities.ts";
import { decide, isOne, range, rangeOf, refilled, restOf, setDecoder, splitOf, window } from "./bool_decoder.ts";
import {
  COEFFICIENT_CONTEXT_BYTES,
  COUNT_SCALE,
  PROB_COEFFICIENTS,
  PROBABILITY_BYTES,
  TALLY_LARGER,
  TALLY_ONE,
  TALLY_ZERO,
  TOKEN_ENDS,
  TOKEN_PROBABILITIES,
  TOKENS_AFTER_MORE,
  TOKENS_AFTER_ZERO,
} from "./probability_layout.ts";
import { scanOf } from "./scan.ts";
import { placeAt, resetContexts, spreadEnergy, tokenContext } from "./token_contexts.ts";
import { counts, increment, isCounting, probabilities } from "./symbols.ts";

/** The energy class of a magnitude, by that magnitude up to 11. */
export const ENERGY_CLASSES = memory.data<u8>([0, 1, 2, 3, 3, 4, 4, 4, 4, 4, 4, 5]);
export const LARGEST_ENERGY_MAGNITUDE = 11;

/** A magnitude of 2 or more. */
function readLargeMagnitude(notOneProbability: u32): i32 {
  const tail = PARETO_PROBABILITIES + (<usize> (notOneProbability - 1) << 3);
  if (!isOne(load<u8>(tail))) return isOne(load<u8>(tail, 1)) ? 3 + decide(load<u8>(tail, 2)) : 2;
  let category = 1, node: usize = 4;
  if (isOne(load<u8>(tail, 3))) {
    const isHigh = decide(load<u8>(tail, 5));
    category = 3 + 2 * isHigh;
    node = 6 + isHigh;
  }
  category += decide(load<u8>(tail + node));
  const bits = category < 6 ? category : bitDepth + 6;
  let extra = category < 6
    ? CATEGORY_PROBABILITIES + (category * (category - 1) >> 1)
    : CATEGORY_6_PROBABILITIES + 18 - bits;
  let offset = 0;
  for (const end = extra + bits; extra < end; extra++) offset = offset << 1 | decide(load<u8>(extra));
  return 3 + (1 << category) + offset;
}

/** Copies a frame's coefficient probabilities into their context records, once its header has updated them. */
export function prepareTokenContexts(): void {
  for (let at = PROB_COEFFICIENTS; at < PROBABILITY_BYTES; at += COEFFICIENT_CONTEXT_BYTES) {
    store<u32>(counts + at * COUNT_SCALE, load<u32>(probabilities + at), TOKEN_PROBABILITIES);
  }
}

/** The decoder's state is held in locals, so the commonest decisions are spelt out. @inline */
function tokenLoop(out: usize, set: usize, context: usize, size: i32, scan: usize, tallies: bool): usize {
  const sums = scratch + SCRATCH_TOKENS, end: usize = 16 << 2 * size;
  resetContexts(sums, size);
  let bits = window, width = range, index: usize = 0;
  // more_coefs, not zero and not one, from the low byte up.
  let odds = load<u32>(context, TOKEN_PROBABILITIES);
  while (true) {
    let tally = context + TOKENS_AFTER_MORE, split = splitOf(width, odds >> 8 & 255);
    // A zero changes no context, so the next is at hand when the branch has been guessed wrong.
    let next = tokenContext(set, sums, index + 1), nextOdds = load<u32>(next, TOKEN_PROBABILITIES);
    while (bits < split) {
      if (tallies) increment(tally + TALLY_ZERO);
      bits = refilled(bits << clz(split));
      width = rangeOf(split);
      if (++index == end) {
        setDecoder(bits, width);
        store<i32>(out, <u16> placeAt(scan, index - 1));
        return out + 4;
      }
      odds = nextOdds;
      tally = next + TOKENS_AFTER_ZERO;
      split = splitOf(width, odds >> 8 & 255);
      next = tokenContext(set, sums, index + 1);
      nextOdds = load<u32>(next, TOKEN_PROBABILITIES);
    }
    let rest = restOf(width, split);
    bits = (bits - split) << clz(rest);
    width = rangeOf(rest);

    const place = placeAt(scan, index);
    let magnitude = 1, energy = 1;
    split = splitOf(width, odds >> 16 & 255);
    if (bits < split) {
      if (tallies) increment(tally + TALLY_ONE);
      bits <<= clz(split);
      width = rangeOf(split);
    } else {
      if (tallies) increment(tally + TALLY_LARGER);
      rest = restOf(width, split);
      setDecoder((bits - split) << clz(rest), rangeOf(rest));
      magnitude = readLargeMagnitude(odds >> 16 & 255);
      bits = window;
      width = range;
      energy = load<u8>(ENERGY_CLASSES + min(magnitude, LARGEST_ENERGY_MAGNITUDE));
    }
    spreadEnergy(sums, place, energy);

    // The sign is a coin toss, so nothing branches on it. No decision leaves a range of 255, so either half doubles.
    split = splitOf(width, 128);
    const negative = -<i32> (bits - split < bits);
    width = select(restOf(width, split), split, bits >= split) >> 7;
    bits = refilled(min(bits, bits - split) << 1);
    store<i32>(out, ((magnitude ^ negative) - negative) << COEFFICIENT_LEVEL | <i32> <u16> place);
    out += 4;
    if (++index == end) break;

    context = tokenContext(set, sums, index);
    odds = load<u32>(context, TOKEN_PROBABILITIES);
    split = splitOf(width, odds & 255);
    if (bits < split) {
      if (tallies) increment(context + TOKEN_ENDS);
      bits <<= clz(split);
      width = rangeOf(split);
      break;
    }
    rest = restOf(width, split);
    bits = (bits - split) << clz(rest);
    width = rangeOf(rest);
  }
  setDecoder(bits, width);
  return out;
}

function readSomeTokens(out: usize, set: usize, context: usize, size: i32, scan: usize): usize {
  return isCounting ? tokenLoop(out, set, context, size, scan, true) : tokenLoop(out, set, context, size, scan, false);
}

/**
 * Appends coefficient words at `out`, and returns their end. A block that has tokens gets at least one word.
 *
 * @param set The address of the context records for this transform size, plane and kind of prediction.
 * @inline
 */
export function readTokens(out: usize, set: usize, firstContext: i32, size: i32, type: i32): usize {
  const context = set + <usize> firstContext * COEFFICIENT_CONTEXT_BYTES * COUNT_SCALE;
  if (isOne(load<u8>(context, TOKEN_PROBABILITIES))) return readSomeTokens(out, set, context, size, scanOf(size, type));
  if (isCounting) increment(context + TOKEN_ENDS);
  return out;
}
