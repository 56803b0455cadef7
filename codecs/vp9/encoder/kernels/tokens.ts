/** The syntax of coefficients (VP9 specification, sections 6.4.24 to 6.4.26), and a table of what it costs. */

import {
  COEFFICIENT_CONTEXT_BYTES,
  PROB_COEFFICIENTS,
  PROBABILITY_BYTES,
} from "../../kernels/parse/probability_layout.ts";
import {
  SCAN_BAND,
  SCAN_ENTRY_BYTES,
  SCAN_FIRST_NEIGHBOUR,
  SCAN_POSITION,
  SCAN_SECOND_NEIGHBOUR,
} from "../../kernels/parse/scan.ts";
import { ENERGY_CLASSES, LARGEST_ENERGY_MAGNITUDE } from "../../kernels/parse/tokens.ts";
import { CATEGORY_6_PROBABILITIES, CATEGORY_PROBABILITIES } from "../../kernels/tables/probabilities.ts";
import { COEFFICIENT_LEVEL } from "../../layout/control.ts";
import { EVEN_ODDS } from "./bool_writer.ts";
import { lambda } from "./job.ts";
import { putFixed, putFlag, putTail, takeBits } from "./symbols.ts";

// The three probabilities of a context.
const MORE = 0;
const NOT_ZERO = 1;
export const NOT_ONE = 2;

const LAST_CATEGORY = 6;
/** Of the last category at 8 bits a sample, whose probabilities end a table made for 12. */
const LAST_CATEGORY_BITS = 14;
const LAST_CATEGORY_TABLE_BITS = 18;

// A context's costs are 16 floats: for each magnitude up to this one, then for ending the block and for going on.
const LARGEST_TABULATED = 13;
export const COST_OF_END = 56;
export const COST_OF_MORE = 60;
/** Bytes of costs for each byte of probabilities. */
const COST_SCALE = 16;
const COSTS = memory.data(PROBABILITY_BYTES * COST_SCALE, 64);

/** The energy class of each token so far, by position. */
const ENERGIES = memory.data(1 << COEFFICIENT_LEVEL);

/** The offset of the probabilities for the token at a scan entry other than the first. @inline */
export function contextAt(set: i32, entry: usize): i32 {
  const first = <i32> load<u8>(<usize> load<u16>(entry, SCAN_FIRST_NEIGHBOUR), ENERGIES);
  const second = <i32> load<u8>(<usize> load<u16>(entry, SCAN_SECOND_NEIGHBOUR), ENERGIES);
  return set + <i32> load<u16>(entry, SCAN_BAND) + ((1 + first + second) >> 1) * COEFFICIENT_CONTEXT_BYTES;
}

/** Notes a token for the contexts of later ones. @inline */
export function noteMagnitude(position: i32, magnitude: i32): void {
  store<u8>(position, load<u8>(ENERGY_CLASSES + min(magnitude, LARGEST_ENERGY_MAGNITUDE)), ENERGIES);
}

/** @inline */
export function noteZero(position: i32): void {
  store<u8>(position, 0, ENERGIES);
}

/** @inline */
export function costsOf(context: i32): usize {
  return COSTS + <usize> context * COST_SCALE;
}

/** With the sign. Past the table, a magnitude takes about two bits more each time it doubles. @inline */
export function magnitudeCost(costs: usize, magnitude: i32): f32 {
  if (magnitude <= LARGEST_TABULATED) return load<f32>(costs + 4 * magnitude);
  const doublings = clz(LARGEST_TABULATED) - clz(magnitude - 3);
  return load<f32>(costs, 4 * LARGEST_TABULATED) + lambda * 2 * <f32> doublings;
}

/** A magnitude of 5 or more: its category, then its place in that. */
function putCategory(notOne: i32, magnitude: i32): void {
  const category = min(LAST_CATEGORY, 31 - clz(magnitude - 3));
  putTail(notOne, 3, <i32> (category > 2));
  if (category > 2) putTail(notOne, 5, <i32> (category > 4));
  putTail(notOne, category > 4 ? 7 : category > 2 ? 6 : 4, ~category & 1);
  const isLast = category == LAST_CATEGORY, place = magnitude - 3 - (1 << category);
  let probability = isLast
    ? CATEGORY_6_PROBABILITIES + LAST_CATEGORY_TABLE_BITS - LAST_CATEGORY_BITS
    : CATEGORY_PROBABILITIES + (category * (category - 1) >> 1);
  for (let bit = (isLast ? LAST_CATEGORY_BITS : category) - 1; bit >= 0; bit--) {
    putFixed(load<u8>(probability++), (place >> bit) & 1);
  }
}

function putLevel(context: i32, level: i32): void {
  const magnitude = abs(level), notOne = context + NOT_ONE;
  putFlag(context + NOT_ZERO, <i32> (magnitude > 0));
  if (magnitude == 0) return;
  putFlag(notOne, <i32> (magnitude > 1));
  if (magnitude > 1) putTail(notOne, 0, <i32> (magnitude > 4));
  if (magnitude > 4) putCategory(notOne, magnitude);
  else if (magnitude > 1) {
    putTail(notOne, 1, <i32> (magnitude > 2));
    if (magnitude > 2) putTail(notOne, 2, <i32> (magnitude > 3));
  }
  putFixed(EVEN_ODDS, <i32> (level < 0));
}

/** @param words `count` coefficient words as the decoder makes them, in scan order. */
export function putTokens(words: usize, count: i32, set: i32, context: i32, entry: usize, entries: i32): void {
  const end = entry + <usize> entries * SCAN_ENTRY_BYTES;
  for (; count > 0; count--, words += 4) {
    const word = load<i32>(words), position = word & ((1 << COEFFICIENT_LEVEL) - 1);
    putFlag(context + MORE, 1);
    while (<i32> load<u16>(entry, SCAN_POSITION) != position) {
      putFlag(context + NOT_ZERO, 0);
      noteZero(load<u16>(entry, SCAN_POSITION));
      entry += SCAN_ENTRY_BYTES;
      context = contextAt(set, entry);
    }
    putLevel(context, word >> COEFFICIENT_LEVEL);
    noteMagnitude(position, abs(word >> COEFFICIENT_LEVEL));
    entry += SCAN_ENTRY_BYTES;
    if (entry == end) return;
    context = contextAt(set, entry);
  }
  putFlag(context + MORE, 0);
}

/** For the frame's probabilities and lambda. */
export function priceTokens(): void {
  for (let context = PROB_COEFFICIENTS; context < PROBABILITY_BYTES; context += COEFFICIENT_CONTEXT_BYTES) {
    const costs = costsOf(context);
    for (let magnitude = 0; magnitude <= LARGEST_TABULATED; magnitude++) {
      putLevel(context, magnitude);
      store<f32>(costs + 4 * magnitude, lambda * takeBits());
    }
    putFlag(context + MORE, 0);
    store<f32>(costs, lambda * takeBits(), COST_OF_END);
    putFlag(context + MORE, 1);
    store<f32>(costs, lambda * takeBits(), COST_OF_MORE);
  }
}
