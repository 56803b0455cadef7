/** Writes the compressed header (VP9 specification, section 6.3), updating each probability where that saves bits. */

import { copyBytes } from "../../../common/kernels/frame.ts";
import { TX_MODE_SELECT, UPDATE_PROBABILITY, updatedProbability } from "../../kernels/parse/compressed_header.ts";
import {
  COEFFICIENT_BAND_BYTES,
  COEFFICIENT_CONTEXT_BYTES,
  COEFFICIENT_SET_BYTES,
  PROB_COEFFICIENTS,
  PROB_COMP_MODE,
  PROB_COMP_REF,
  PROB_INTER_MODE,
  PROB_MODES_END,
  PROB_MV_HIGH_PRECISION,
  PROB_MV_JOINT,
  PROB_SINGLE_REF,
  PROB_SKIP,
  PROB_TX_SIZE,
  PROB_UV_MODE,
  PROB_Y_MODE,
  PROBABILITY_BYTES,
} from "../../kernels/parse/probability_layout.ts";
import { writeBool, writeLiteral } from "./bool_writer.ts";
import { highPrecision, isKeyFrame, savedProbabilities, signBias } from "./job.ts";
import { ADAPTIVE, bitsOf, TAIL_NODES, tailProbability, timesRecorded } from "./symbols.ts";
import { NOT_ONE } from "./tokens.ts";

const DELTAS = 254;
const NO_UPDATE = -1;
const MV_UPDATE_BITS = 7;
/** Fewer decisions than this never pay for an update. */
const MIN_DECISIONS = 4;

/** The probabilities after the updates. */
export const FRAME_PROBABILITIES = memory.data(PROBABILITY_BYTES, 16);
/** The delta chosen for each probability, as 16 bits. */
const CHOSEN_DELTAS = memory.data(2 * PROBABILITY_BYTES, 2);

/** @inline */
function decisionBits(kind: i32, offset: i32, probability: i32): f32 {
  return <f32> timesRecorded(kind, offset, 0) * bitsOf(probability, 0) +
    <f32> timesRecorded(kind, offset, 1) * bitsOf(probability, 1);
}

/** What the frame's decisions at an offset take with a probability. */
function recordedBits(offset: i32, probability: i32): f32 {
  let bits = decisionBits(ADAPTIVE, offset, probability);
  if (offset < PROB_COEFFICIENTS || offset % COEFFICIENT_CONTEXT_BYTES != NOT_ONE) return bits;
  for (let node = 0; node < TAIL_NODES; node++) bits += decisionBits(node, offset, tailProbability(probability, node));
  return bits;
}

/** The inverse of decode_term_subexp. */
function writeDelta(delta: i32): void {
  if (delta < 16) writeLiteral(delta, 5);
  else if (delta < 32) writeLiteral(0b10 << 4 | (delta - 16), 6);
  else if (delta < 64) writeLiteral(0b110 << 5 | (delta - 32), 8);
  else if (delta < 129) writeLiteral(0b111 << 7 | (delta - 64), 10);
  else writeLiteral(0b111 << 8 | (delta + 1), 11);
}

/** @inline */
function deltaBits(delta: i32): i32 {
  return delta < 16 ? 5 : delta < 32 ? 6 : delta < 64 ? 8 : delta < 129 ? 10 : 11;
}

/** Vector probabilities are replaced by an odd number, and the others changed by a delta. @inline */
function isReplaced(offset: i32): bool {
  return offset >= PROB_MV_JOINT && offset < PROB_MODES_END;
}

/** @inline */
function probabilityAfter(offset: i32, delta: i32): i32 {
  return isReplaced(offset) ? delta << 1 | 1 : updatedProbability(load<u8>(savedProbabilities + offset), delta);
}

/** Returns the bits saved against leaving the probability as it is. */
function chooseUpdate(offset: i32): f32 {
  store<i16>(CHOSEN_DELTAS + 2 * offset, NO_UPDATE);
  const zeros = timesRecorded(ADAPTIVE, offset, 0), total = zeros + timesRecorded(ADAPTIVE, offset, 1);
  if (total < MIN_DECISIONS) return 0;
  const flagBits = bitsOf(UPDATE_PROBABILITY, 1) - bitsOf(UPDATE_PROBABILITY, 0);
  const budget = recordedBits(offset, load<u8>(savedProbabilities + offset)) - flagBits;
  const ideal = max(1, min(255, <i32> (256.0 * zeros / total + 0.5)));
  if (budget - recordedBits(offset, ideal) < <f32> deltaBits(0)) return 0;
  let best: f32 = 0;
  for (let delta = 0; delta < (isReplaced(offset) ? 1 << MV_UPDATE_BITS : DELTAS); delta++) {
    const price = isReplaced(offset) ? MV_UPDATE_BITS : deltaBits(delta);
    const saving = budget - <f32> price - recordedBits(offset, probabilityAfter(offset, delta));
    if (saving <= best) continue;
    best = saving;
    store<i16>(CHOSEN_DELTAS + 2 * offset, delta);
  }
  return best;
}

function writeUpdate(offset: i32): void {
  const delta = <i32> load<i16>(CHOSEN_DELTAS + 2 * offset);
  writeBool(UPDATE_PROBABILITY, <i32> (delta != NO_UPDATE));
  if (delta == NO_UPDATE) return;
  if (isReplaced(offset)) writeLiteral(delta, MV_UPDATE_BITS);
  else writeDelta(delta);
  store<u8>(FRAME_PROBABILITIES + offset, probabilityAfter(offset, delta));
}

function writeUpdates(from: i32, to: i32): void {
  for (let offset = from; offset < to; offset++) {
    chooseUpdate(offset);
    writeUpdate(offset);
  }
}

/** Whether an offset among the coefficient probabilities is not padding. The first band has three contexts. */
function isCoefficientProbability(offset: i32): bool {
  const inSet = (offset - PROB_COEFFICIENTS) % COEFFICIENT_SET_BYTES;
  const isUnusedContext = inSet >= 3 * COEFFICIENT_CONTEXT_BYTES && inSet < COEFFICIENT_BAND_BYTES;
  return !isUnusedContext && inSet % COEFFICIENT_CONTEXT_BYTES <= NOT_ONE;
}

function writeCoefficientUpdates(size: i32): void {
  const from = PROB_COEFFICIENTS + 4 * size * COEFFICIENT_SET_BYTES, to = from + 4 * COEFFICIENT_SET_BYTES;
  let saving: f32 = 0;
  for (let offset = from; offset < to; offset++) {
    if (isCoefficientProbability(offset)) saving += chooseUpdate(offset) - bitsOf(UPDATE_PROBABILITY, 0);
  }
  writeLiteral(<i32> (saving > 0), 1);
  for (let offset = from; saving > 0 && offset < to; offset++) {
    if (isCoefficientProbability(offset)) writeUpdate(offset);
  }
}

export function writeCompressedHeader(): void {
  copyBytes(FRAME_PROBABILITIES, savedProbabilities, PROBABILITY_BYTES);
  writeLiteral(3, 2);
  writeLiteral(TX_MODE_SELECT - 3, 1);
  writeUpdates(PROB_TX_SIZE, PROB_SKIP);
  for (let size = 0; size < 4; size++) writeCoefficientUpdates(size);
  writeUpdates(PROB_SKIP, PROB_INTER_MODE);
  if (isKeyFrame) return;
  writeUpdates(PROB_INTER_MODE, PROB_COMP_MODE);
  if (signBias) {
    writeLiteral(0b11, 2); // non_single_reference and reference_select: each block chooses
    writeUpdates(PROB_COMP_MODE, PROB_SINGLE_REF);
  }
  writeUpdates(PROB_SINGLE_REF, signBias ? PROB_Y_MODE : PROB_COMP_REF);
  writeUpdates(PROB_Y_MODE, PROB_UV_MODE);
  writeUpdates(PROB_MV_JOINT, highPrecision ? PROB_MODES_END : PROB_MV_HIGH_PRECISION);
}
