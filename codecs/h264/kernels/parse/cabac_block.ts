/** residual_block_cabac() after coded_block_flag (7.3.5.3.3, 9.3.3.1.3). */

import { CONTEXT_BYTES, decodeBinInline, decodeBypass, decodeChoice } from "../../../common/kernels/cabac.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import { LEVEL_SHIFT } from "../../layout/coefficients.ts";
import {
  BLOCK_FIRST_STEP,
  BLOCK_LAST_LEVEL_CONTEXT,
  BLOCK_LEVEL_CONTEXTS,
  MAPS,
  STEP_CONTEXT_SHIFT,
  STEP_ENTRY,
  STEP_KEEPS,
  STEP_PLACE_SHIFT,
} from "./block_kinds.ts";
import { Contexts, readSuffix } from "./cabac_contexts.ts";
import { Output } from "./state.ts";

/** The level at which the unary prefix ends and the suffix starts. */
const ESCAPE_LEVEL = 15;

/**
 * Writes a step with the place of each significant coefficient to `output`, and returns the address after the last. The flags
 * are close to random, so a table takes the place of branches on them.
 * @inline
 */
function readSignificanceMap(description: usize, output: usize): usize {
  const contexts = Contexts.address;
  let step = <u32> word(description, BLOCK_FIRST_STEP);
  do {
    store<u32>(output, step);
    step = decodeChoice(contexts + (step >> STEP_CONTEXT_SHIFT) * CONTEXT_BYTES, load<u64>(step & STEP_ENTRY, MAPS));
    output += step & STEP_KEEPS;
  } while (step >= 1 << STEP_CONTEXT_SHIFT);
  store<u32>(output, step);
  return output + 4;
}

/** Appends a block's coefficients to the output and returns their number. */
export function readCabacBlock(description: usize, firstPlace: i32): i32 {
  const first = Output.coefficient;
  const end = Output.coefficient = readSignificanceMap(description, first);
  const contexts = Contexts.address + word(description, BLOCK_LEVEL_CONTEXTS);
  // The first bin's context counts levels of 1 until a larger one comes. That of the other bins counts those.
  let firstBin = contexts + CONTEXT_BYTES, laterBins = contexts + 5 * CONTEXT_BYTES;
  let lastFirstBin = contexts + 4 * CONTEXT_BYTES;
  let coefficient = end;
  do {
    let size = 1;
    if (decodeBinInline(firstBin)) {
      do size++; while (size < ESCAPE_LEVEL && decodeBinInline(laterBins));
      if (size == ESCAPE_LEVEL) size += readSuffix(0);
      lastFirstBin = contexts;
      laterBins = min(laterBins + CONTEXT_BYTES, contexts + word(description, BLOCK_LAST_LEVEL_CONTEXT));
    }
    firstBin = min(firstBin + CONTEXT_BYTES, lastFirstBin);
    const sign = -decodeBypass();
    coefficient -= 4;
    const place = firstPlace + bitField(load<i32>(coefficient), STEP_PLACE_SHIFT, 6);
    store<i32>(coefficient, place | ((size ^ sign) - sign) << LEVEL_SHIFT);
  } while (coefficient > first);
  return <i32> (end - first) >> 2;
}
