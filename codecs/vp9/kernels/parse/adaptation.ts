/** Backward adaptation of probabilities (VP9 specification, section 8.4). */

import { clip3 } from "../../../kernels/words.ts";
import {
  COEFFICIENT_CONTEXT_BYTES,
  PROB_COEFFICIENTS,
  PROB_MODES_END,
  PROBABILITY_BYTES,
} from "./probability_layout.ts";

const MODE_SATURATION: u32 = 20;
const MODE_UPDATE_FACTOR: u32 = 128;
const COEFFICIENT_SATURATION: u32 = 24;

/** merge_prob. @inline */
function merge(saved: u32, zeros: u32, ones: u32, saturation: u32, updateFactor: u32): u32 {
  const total = zeros + ones;
  if (total == 0) return saved;
  const seen = clip3(1, 255, <i32> (((<u64> zeros << 8) + (total >> 1)) / total));
  const factor = updateFactor * min(total, saturation) / saturation;
  return (saved * (256 - factor) + seen * factor + 128) >> 8;
}

/** @inline */
function countOf(counts: usize, offset: i32, bit: i32): u32 {
  return load<u32>(counts + (<usize> (2 * offset + bit) << 2));
}

/** Sets all but the coefficient probabilities of `context` from those it was loaded from, `saved`, and the counts. */
export function adaptModes(context: usize, saved: usize, counts: usize): void {
  for (let at = 0; at < PROB_MODES_END; at++) {
    const zeros = countOf(counts, at, 0), ones = countOf(counts, at, 1);
    store<u8>(context + at, merge(load<u8>(saved + at), zeros, ones, MODE_SATURATION, MODE_UPDATE_FACTOR));
  }
}

/** The same for coefficients. Tokens that are not zero need no count of their own: each is ONE or larger. */
export function adaptCoefficients(context: usize, saved: usize, counts: usize, updateFactor: u32): void {
  for (let first = PROB_COEFFICIENTS; first < PROBABILITY_BYTES; first += COEFFICIENT_CONTEXT_BYTES) {
    for (let at = first; at < first + 3; at++) {
      const ones = at == first + 1 ? countOf(counts, at + 1, 0) + countOf(counts, at + 1, 1) : countOf(counts, at, 1);
      store<u8>(
        context + at,
        merge(load<u8>(saved + at), countOf(counts, at, 0), ones, COEFFICIENT_SATURATION, updateFactor),
      );
    }
  }
}
