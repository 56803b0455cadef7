/** The compressed header (VP9 specification, section 6.3): frame-wide modes, and updates to the probabilities. */

import { readBit, readBool, readLiteral } from "./bool_decoder.ts";
import { INTERPOLATION_SWITCHABLE } from "../../layout/control.ts";
import {
  COEFFICIENT_BAND_BYTES,
  COEFFICIENT_CONTEXT_BYTES,
  COEFFICIENT_SET_BYTES,
  PROB_COEFFICIENTS,
  PROB_COMP_MODE,
  PROB_COMP_REF,
  PROB_INTER_MODE,
  PROB_INTERP_FILTER,
  PROB_IS_INTER,
  PROB_MODES_END,
  PROB_MV_HIGH_PRECISION,
  PROB_MV_JOINT,
  PROB_SINGLE_REF,
  PROB_SKIP,
  PROB_TX_SIZE,
  PROB_UV_MODE,
  PROB_Y_MODE,
} from "./probability_layout.ts";
import { INVERSE_MAP } from "../tables/probabilities.ts";

/** tx_mode values below this are the size of all transforms that fit. */
export const TX_MODE_SELECT = 4;
export const SINGLE_REFERENCE = 0;
export const COMPOUND_REFERENCE = 1;
export const REFERENCE_MODE_SELECT = 2;
export const UPDATE_PROBABILITY = 252;
const ALL_BIASED = 0b1110;

/** decode_term_subexp. */
function readDelta(): i32 {
  if (!readBit()) return readLiteral(4);
  if (!readBit()) return readLiteral(4) + 16;
  if (!readBit()) return readLiteral(5) + 32;
  const value = readLiteral(7);
  return value < 65 ? value + 64 : (value << 1) - 1 + readBit();
}

/** inv_recenter_nonneg. */
function recentre(value: i32, centre: i32): i32 {
  if (value > 2 * centre) return value;
  return value & 1 ? centre - ((value + 1) >> 1) : centre + (value >> 1);
}

/** inv_remap_prob: a probability after a coded update. */
export function updatedProbability(probability: i32, delta: i32): i32 {
  const value = <i32> load<u8>(INVERSE_MAP + delta);
  return probability <= 128 ? 1 + recentre(value, probability - 1) : 255 - recentre(value, 255 - probability);
}

/** diff_update_prob for a range of a context. */
function readUpdates(context: usize, from: i32, to: i32): void {
  for (let at = context + from; at < context + to; at++) {
    if (readBool(UPDATE_PROBABILITY)) store<u8>(at, updatedProbability(load<u8>(at), readDelta()));
  }
}

function readCoefficientUpdates(context: usize, size: i32): void {
  for (let set = 4 * size; set < 4 * size + 4; set++) {
    for (let band = 0; band < 6; band++) {
      let at = PROB_COEFFICIENTS + set * COEFFICIENT_SET_BYTES + band * COEFFICIENT_BAND_BYTES;
      for (let left = band == 0 ? 3 : 6; left > 0; left--, at += COEFFICIENT_CONTEXT_BYTES) {
        readUpdates(context, at, at + 3);
      }
    }
  }
}

/** Reads the part that all frames have. Returns tx_mode. */
export function readCommonUpdates(context: usize, lossless: bool): i32 {
  let txMode = lossless ? 0 : readLiteral(2);
  if (txMode == 3) txMode += readBit();
  if (txMode == TX_MODE_SELECT) readUpdates(context, PROB_TX_SIZE, PROB_SKIP);
  for (let size = 0; size <= min(txMode, 3); size++) {
    if (readBit()) readCoefficientUpdates(context, size);
  }
  readUpdates(context, PROB_SKIP, PROB_INTER_MODE);
  return txMode;
}

/** Reads the rest, for an inter frame. Returns reference_mode. */
export function readInterUpdates(context: usize, interpolation: i32, signBias: i32, highPrecision: bool): i32 {
  readUpdates(context, PROB_INTER_MODE, PROB_INTERP_FILTER);
  if (interpolation == INTERPOLATION_SWITCHABLE) readUpdates(context, PROB_INTERP_FILTER, PROB_IS_INTER);
  readUpdates(context, PROB_IS_INTER, PROB_COMP_MODE);
  let referenceMode = SINGLE_REFERENCE;
  if (signBias != 0 && signBias != ALL_BIASED && readBit()) referenceMode = COMPOUND_REFERENCE + readBit();
  if (referenceMode == REFERENCE_MODE_SELECT) readUpdates(context, PROB_COMP_MODE, PROB_SINGLE_REF);
  if (referenceMode != COMPOUND_REFERENCE) readUpdates(context, PROB_SINGLE_REF, PROB_COMP_REF);
  if (referenceMode != SINGLE_REFERENCE) readUpdates(context, PROB_COMP_REF, PROB_Y_MODE);
  readUpdates(context, PROB_Y_MODE, PROB_UV_MODE);
  const end = highPrecision ? PROB_MODES_END : PROB_MV_HIGH_PRECISION;
  for (let at = PROB_MV_JOINT; at < end; at++) {
    if (readBool(UPDATE_PROBABILITY)) store<u8>(context + at, readLiteral(7) << 1 | 1);
  }
  return referenceMode;
}
