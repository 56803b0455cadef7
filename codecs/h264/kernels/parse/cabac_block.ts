/** residual_block_cabac() after coded_block_flag (7.3.5.3.3, 9.3.3.1.3). */

import { CONTEXT_BYTES, decodeBinInline, decodeBypass } from "../../../kernels/cabac.ts";
import { word } from "../../../kernels/words.ts";
import { LEVEL_SHIFT } from "../../layout/coefficients.ts";
import {
  BLOCK_LAST_CONTEXTS,
  BLOCK_LAST_LEVEL_CONTEXT,
  BLOCK_LENGTH,
  BLOCK_LEVEL_CONTEXTS,
  BLOCK_MAP_CONTEXTS,
  BLOCK_SCAN,
  BLOCK_SIGNIFICANCE_CONTEXTS,
} from "./block_kinds.ts";
import { Contexts, readSuffix } from "./cabac_contexts.ts";
import { Output } from "./state.ts";

/** The level at which the unary prefix ends and the suffix starts. */
const ESCAPE_LEVEL = 15;

/** Writes the place of each significant coefficient to `output`, and returns the address after the last. @inline */
function readSignificanceMap(description: usize, firstPlace: i32, output: usize): usize {
  const significance = Contexts.address + word(description, BLOCK_SIGNIFICANCE_CONTEXTS);
  const last = Contexts.address + word(description, BLOCK_LAST_CONTEXTS);
  let map = <usize> word(description, BLOCK_MAP_CONTEXTS);
  let scan = <usize> word(description, BLOCK_SCAN);
  const finalScan = scan + word(description, BLOCK_LENGTH) - 1;
  do {
    if (decodeBinInline(significance + load<u8>(map))) {
      if (decodeBinInline(last + load<u8>(map, 1))) break;
      store<i32>(output, firstPlace + <i32> load<u8>(scan));
      output += 4;
    }
    map += 2;
  } while (++scan < finalScan);
  store<i32>(output, firstPlace + <i32> load<u8>(scan));
  return output + 4;
}

/** Appends a block's coefficients to the output and returns their number. */
export function readCabacBlock(description: usize, firstPlace: i32): i32 {
  const first = Output.coefficient;
  const end = Output.coefficient = readSignificanceMap(description, firstPlace, first);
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
    store<i32>(coefficient, load<i32>(coefficient) | ((size ^ sign) - sign) << LEVEL_SHIFT);
  } while (coefficient > first);
  return <i32> (end - first) >> 2;
}
