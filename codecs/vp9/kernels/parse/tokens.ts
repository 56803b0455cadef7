/** The coefficients of one transform block (VP9 specification, sections 6.4.24 to 6.4.26). */

import { aligned, decide, range, refilled, setDecoder, shiftOf, splitOf, window } from "./bool_decoder.ts";
import { bitDepth } from "../geometry.ts";
import { COEFFICIENT_LEVEL } from "../../layout/control.ts";
import { COEFFICIENT_CONTEXT_BYTES } from "./probability_layout.ts";
import { SCAN_BAND, SCAN_ENTRY_BYTES, SCAN_FIRST_NEIGHBOUR, SCAN_POSITION, SCAN_SECOND_NEIGHBOUR } from "./scan.ts";
import { scratch, SCRATCH_TOKENS } from "../scratch.ts";
import { counts, increment, probabilities } from "./symbols.ts";
import { CATEGORY_6_PROBABILITIES, CATEGORY_PROBABILITIES, PARETO_PROBABILITIES } from "../tables/probabilities.ts";

// The three probabilities of a context.
const MORE = 0;
const NOT_ZERO = 1;
const NOT_ONE = 2;

/** The energy class of a magnitude, by that magnitude up to 11. */
export const ENERGY_CLASSES = memory.data<u8>([0, 1, 2, 3, 3, 4, 4, 4, 4, 4, 4, 5]);
export const LARGEST_ENERGY_MAGNITUDE = 11;

/** A magnitude of 2 or more. @inline */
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

/** The probabilities for the token at a scan entry. @inline */
function contextAt(set: usize, entry: usize, tokens: usize): usize {
  const first = <usize> load<u8>(tokens + load<u16>(entry, SCAN_FIRST_NEIGHBOUR), SCRATCH_TOKENS);
  const second = <usize> load<u8>(tokens + load<u16>(entry, SCAN_SECOND_NEIGHBOUR), SCRATCH_TOKENS);
  return set + load<u16>(entry, SCAN_BAND) + ((1 + first + second) >> 1) * COEFFICIENT_CONTEXT_BYTES;
}

/** `base` is such that the counts of the probability at an address lie at `base` plus 8 times it. @inline */
function countAt(base: usize, context: usize, node: i32, bit: i32): void {
  increment(base + (context << 3) + (8 * node + 4 * bit));
}

/**
 * Appends coefficient words at `out`, and returns their end. A block that has tokens gets at least one word.
 * The decoder's state is held in locals, so the three commonest decisions are spelt out.
 *
 * @param set The address of the probabilities for this transform size, plane and kind of prediction.
 */
export function readTokens(out: usize, set: usize, firstContext: i32, entry: usize, entries: i32): usize {
  const lastEntry = entry + <usize> (entries - 1) * SCAN_ENTRY_BYTES;
  const countBase = counts - (probabilities << 3);
  const tokens = scratch;
  let context = set + <usize> firstContext * COEFFICIENT_CONTEXT_BYTES;
  let bits = window, width = range;
  while (true) {
    bits = refilled(bits);
    let split = splitOf(width, load<u8>(context, MORE));
    if (bits < aligned(split)) {
      countAt(countBase, context, MORE, 0);
      setDecoder(bits << shiftOf(split), split << shiftOf(split));
      return out;
    }
    countAt(countBase, context, MORE, 1);
    width -= split;
    bits = (bits - aligned(split)) << shiftOf(width);
    width <<= shiftOf(width);

    split = splitOf(width, load<u8>(context, NOT_ZERO));
    while (bits < aligned(split)) {
      countAt(countBase, context, NOT_ZERO, 0);
      bits = refilled(bits << shiftOf(split));
      width = split << shiftOf(split);
      if (entry == lastEntry) {
        setDecoder(bits, width);
        store<i32>(out, load<u16>(entry, SCAN_POSITION));
        return out + 4;
      }
      store<u8>(tokens + load<u16>(entry, SCAN_POSITION), 0, SCRATCH_TOKENS);
      entry += SCAN_ENTRY_BYTES;
      context = contextAt(set, entry, tokens);
      split = splitOf(width, load<u8>(context, NOT_ZERO));
    }
    width -= split;
    bits = (bits - aligned(split)) << shiftOf(width);
    width <<= shiftOf(width);

    const position = <i32> load<u16>(entry, SCAN_POSITION);
    let magnitude = 1;
    split = splitOf(width, load<u8>(context, NOT_ONE));
    if (bits < aligned(split)) {
      countAt(countBase, context, NOT_ONE, 0);
      bits <<= shiftOf(split);
      width = split << shiftOf(split);
      store<u8>(tokens + position, 1, SCRATCH_TOKENS);
    } else {
      countAt(countBase, context, NOT_ONE, 1);
      width -= split;
      setDecoder((bits - aligned(split)) << shiftOf(width), width << shiftOf(width));
      magnitude = readLargeMagnitude(load<u8>(context, NOT_ONE));
      bits = window;
      width = range;
      store<u8>(tokens + position, load<u8>(ENERGY_CLASSES + min(magnitude, LARGEST_ENERGY_MAGNITUDE)), SCRATCH_TOKENS);
    }

    // The sign is a coin toss, so nothing branches on it.
    split = (width + 1) >> 1;
    const negative = -<i32> (bits >= aligned(split));
    width = split - (width & negative & 1);
    bits = (bits - aligned(split & negative)) << shiftOf(width);
    width <<= shiftOf(width);
    store<i32>(out, ((magnitude ^ negative) - negative) << COEFFICIENT_LEVEL | position);
    out += 4;
    if (entry == lastEntry) break;
    entry += SCAN_ENTRY_BYTES;
    context = contextAt(set, entry, tokens);
  }
  setDecoder(bits, width);
  return out;
}
