/** Backward adaptation of probabilities (VP9 specification, section 8.4). */

import { clip3 } from "../../../common/kernels/words.ts";
import {
  COEFFICIENT_CONTEXT_BYTES,
  COUNT_SCALE,
  PROB_COEFFICIENTS,
  PROB_MODES_END,
  PROBABILITY_BYTES,
  TALLY_LARGER,
  TALLY_ONE,
  TALLY_ZERO,
  TOKEN_ENDS,
  TOKENS_AFTER_MORE,
  TOKENS_AFTER_ZERO,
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

/** @inline */
function tokenTotal(record: usize, tally: i32): u32 {
  return load<u32>(record + tally, TOKENS_AFTER_MORE) + load<u32>(record + tally, TOKENS_AFTER_ZERO);
}

/** The same for coefficients. */
export function adaptCoefficients(context: usize, saved: usize, counts: usize, factor: u32): void {
  for (let at = PROB_COEFFICIENTS; at < PROBABILITY_BYTES; at += COEFFICIENT_CONTEXT_BYTES) {
    const record = counts + at * COUNT_SCALE, checked = record + TOKENS_AFTER_MORE;
    const ends = load<u32>(record, TOKEN_ENDS);
    const more = load<u32>(checked, TALLY_ZERO) + load<u32>(checked, TALLY_ONE) + load<u32>(checked, TALLY_LARGER);
    const zeros = tokenTotal(record, TALLY_ZERO), ones = tokenTotal(record, TALLY_ONE);
    const larger = tokenTotal(record, TALLY_LARGER);
    store<u8>(context + at, merge(load<u8>(saved + at), ends, more, COEFFICIENT_SATURATION, factor));
    store<u8>(context + at, merge(load<u8>(saved + at, 1), zeros, ones + larger, COEFFICIENT_SATURATION, factor), 1);
    store<u8>(context + at, merge(load<u8>(saved + at, 2), ones, larger, COEFFICIENT_SATURATION, factor), 2);
  }
}
