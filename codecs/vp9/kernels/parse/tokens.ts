/** The coefficients of one transform block (VP9 specification, sections 6.4.24 to 6.4.26). */

import { COEFFICIENT_LEVEL } from "../../layout/control.ts";
import { bitDepth } from "../geometry.ts";
import { scratch, SCRATCH_TOKENS } from "../scratch.ts";
import { CATEGORY_6_PROBABILITIES, CATEGORY_PROBABILITIES, PARETO_PROBABILITIES } from "../tables/probabilities.ts";
import { aligned, decide, range, refilled, setDecoder, shiftOf, splitOf, window } from "./bool_decoder.ts";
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
import {
  SCAN_BAND,
  SCAN_END,
  SCAN_ENTRY_BYTES,
  SCAN_FIRST_NEIGHBOUR,
  SCAN_POSITION,
  SCAN_SECOND_NEIGHBOUR,
} from "./scan.ts";
import { counts, increment, isCounting, probabilities } from "./symbols.ts";

/** The energy class of a magnitude, by that magnitude up to 11. */
export const ENERGY_CLASSES = memory.data<u8>([0, 1, 2, 3, 3, 4, 4, 4, 4, 4, 4, 5]);
export const LARGEST_ENERGY_MAGNITUDE = 11;

/** A magnitude of 2 or more. */
function readLargeMagnitude(notOneProbability: u32): i32 {
  const tail = PARETO_PROBABILITIES + (<usize> (notOneProbability - 1) << 3);
  if (!decide(load<u8>(tail))) return decide(load<u8>(tail, 1)) ? 3 + decide(load<u8>(tail, 2)) : 2;
  let category = 1, node: usize = 4;
  if (decide(load<u8>(tail, 3))) {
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

/** The record of the context of the token at a scan entry, which is loaded as one word. @inline */
function contextAt(set: usize, entry: u64, tokens: usize): usize {
  const first = <usize> load<u8>(tokens + scanField(entry, SCAN_FIRST_NEIGHBOUR));
  const second = <usize> load<u8>(tokens + scanField(entry, SCAN_SECOND_NEIGHBOUR));
  return set + (scanField(entry, SCAN_BAND) + ((1 + first + second) >> 1) * COEFFICIENT_CONTEXT_BYTES) * COUNT_SCALE;
}

/** @inline */
function scanField(entry: u64, byteOffset: i32): usize {
  return <usize> <u16> (entry >> 8 * byteOffset);
}

/** The decoder's state is held in locals, so the three commonest decisions are spelt out. @inline */
function tokenLoop(out: usize, set: usize, firstContext: i32, scan: usize, tallies: bool): usize {
  const tokens = scratch + SCRATCH_TOKENS;
  let context = set + <usize> firstContext * COEFFICIENT_CONTEXT_BYTES * COUNT_SCALE;
  let bits = window, width = range, position: usize = 0;
  while (true) {
    bits = refilled(bits);
    // more_coefs, not zero and not one, from the low byte up.
    let odds = load<u32>(context, TOKEN_PROBABILITIES);
    let split = splitOf(width, odds & 255);
    if (bits < aligned(split)) {
      if (tallies) increment(context + TOKEN_ENDS);
      setDecoder(bits << shiftOf(split), split << shiftOf(split));
      return out;
    }
    width -= split;
    bits = (bits - aligned(split)) << shiftOf(width);
    width <<= shiftOf(width);

    let tally = context + TOKENS_AFTER_MORE;
    split = splitOf(width, odds >> 8 & 255);
    while (bits < aligned(split)) {
      if (tallies) increment(tally + TALLY_ZERO);
      bits = refilled(bits << shiftOf(split));
      width = split << shiftOf(split);
      const entry = load<u64>(scan += SCAN_ENTRY_BYTES);
      if (entry == SCAN_END) {
        setDecoder(bits, width);
        store<i32>(out, position);
        return out + 4;
      }
      store<u8>(tokens + position, 0);
      position = scanField(entry, SCAN_POSITION);
      context = contextAt(set, entry, tokens);
      odds = load<u32>(context, TOKEN_PROBABILITIES);
      tally = context + TOKENS_AFTER_ZERO;
      split = splitOf(width, odds >> 8 & 255);
    }
    width -= split;
    bits = (bits - aligned(split)) << shiftOf(width);
    width <<= shiftOf(width);

    let magnitude = 1;
    split = splitOf(width, odds >> 16 & 255);
    if (bits < aligned(split)) {
      if (tallies) increment(tally + TALLY_ONE);
      bits <<= shiftOf(split);
      width = split << shiftOf(split);
      store<u8>(tokens + position, 1);
    } else {
      if (tallies) increment(tally + TALLY_LARGER);
      width -= split;
      setDecoder((bits - aligned(split)) << shiftOf(width), width << shiftOf(width));
      magnitude = readLargeMagnitude(odds >> 16 & 255);
      bits = window;
      width = range;
      store<u8>(tokens + position, load<u8>(ENERGY_CLASSES + min(magnitude, LARGEST_ENERGY_MAGNITUDE)));
    }

    // The sign is a coin toss, so nothing branches on it.
    split = (width + 1) >> 1;
    const negative = -<i32> (bits >= aligned(split));
    width = split - (width & negative & 1);
    bits = (bits - aligned(split & negative)) << shiftOf(width);
    width <<= shiftOf(width);
    store<i32>(out, ((magnitude ^ negative) - negative) << COEFFICIENT_LEVEL | <i32> position);
    out += 4;
    const entry = load<u64>(scan += SCAN_ENTRY_BYTES);
    if (entry == SCAN_END) break;
    position = scanField(entry, SCAN_POSITION);
    context = contextAt(set, entry, tokens);
  }
  setDecoder(bits, width);
  return out;
}

/**
 * Appends coefficient words at `out`, and returns their end. A block that has tokens gets at least one word.
 *
 * @param set The address of the context records for this transform size, plane and kind of prediction.
 * @param scan The address of the scan's first entry.
 */
export function readTokens(out: usize, set: usize, firstContext: i32, scan: usize): usize {
  return isCounting ? tokenLoop(out, set, firstContext, scan, true) : tokenLoop(out, set, firstContext, scan, false);
}
