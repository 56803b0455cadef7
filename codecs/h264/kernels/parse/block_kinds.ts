/** What residual parsing needs to know about each kind of coefficient block, for frames and for fields. */

import { CONTEXT_BYTES } from "../../../common/kernels/cabac.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import { LAST_CONTEXTS_8X8, SIGNIFICANCE_CONTEXTS_8X8 } from "./cabac_tables.ts";
import { SCANS_4X4, SCANS_8X8, SCANS_CHROMA_DC, SCANS_LUMA_DC } from "./scan_tables.ts";

// Kinds. A plane that is coded like luma has the first four, at plane * PLANE_KINDS.
export const KIND_DC = 0;
export const KIND_AC = 1;
export const KIND_4X4 = 2;
export const KIND_8X8 = 3;
export const PLANE_KINDS = 4;
export const KIND_CHROMA_DC_420 = 12;
export const KIND_CHROMA_DC_422 = 13;
export const KIND_CHROMA_AC = 14;
const KINDS = 15;

// Words of a description.
export const BLOCK_LENGTH = 0;
/** Address of the place of each coefficient in scan order. */
export const BLOCK_SCAN = 1;
/** Byte offsets of the first context of coded_block_flag, and of the levels. */
export const BLOCK_CODED_CONTEXTS = 2;
export const BLOCK_LEVEL_CONTEXTS = 3;
/** The byte offset of the last context that the later bins of a level can have. */
export const BLOCK_LAST_LEVEL_CONTEXT = 4;
export const BLOCK_FIRST_STEP = 5;
export const DESCRIPTION_BYTES: usize = 32;

// A step leads to the next flag of a significance map.
/** Set if the coefficient before is significant. It is also the size of one in the output. */
export const STEP_KEEPS = 0x4;
/** The byte offset of the flag's entry in MAPS, which has the step after a 0 and the step after a 1. */
export const STEP_ENTRY = 0x7ff8;
/** Six bits: the place of the coefficient that the flag is about. */
export const STEP_PLACE_SHIFT = 16;
/** The flag's ctxIdx. 0 ends the map, with a significant coefficient at the place. */
export const STEP_CONTEXT_SHIFT = 22;

/**
 * ctxIdxOffset + ctxIdxBlockCatOffset (tables 9-34, 9-40) by kind: coded_block_flag, significant_coeff_flag and
 * last_significant_coeff_flag of frames, those two of fields, and coeff_abs_level_minus1.
 */
// deno-fmt-ignore
const FIRST_CONTEXTS: usize = memory.data<u16>([
  85, 105, 166, 277, 338, 227,  89, 120, 181, 292, 353, 237,  93, 134, 195, 306, 367, 247,  1012, 402, 417, 436, 451, 426,
  460, 484, 572, 776, 864, 952,  464, 499, 587, 791, 879, 962,  468, 513, 601, 805, 893, 972,  1016, 660, 690, 675, 699, 708,
  472, 528, 616, 820, 908, 982,  476, 543, 631, 835, 923, 992,  480, 557, 645, 849, 937, 1002,  1020, 718, 748, 733, 757, 766,
  97, 149, 210, 321, 382, 257,  97, 149, 210, 321, 382, 257,  101, 152, 213, 324, 385, 266,
]);

const DESCRIPTIONS: usize = memory.data(2 * KINDS * <i32> DESCRIPTION_BYTES, 16);
const MAP_BYTES = 1024;
export const MAPS: usize = memory.data(2 * KINDS * MAP_BYTES, 8);

/** The description of kind 0. The others follow it. @inline */
export function descriptionsFor(isField: bool): usize {
  return DESCRIPTIONS + <usize> isField * KINDS * DESCRIPTION_BYTES;
}

/** The step to significant_coeff_flag (`flag` 0) or last_significant_coeff_flag (1) of coefficient `i`. */
function stepTo(description: usize, map: i32, firstContexts: usize, field: i32, i: i32, flag: i32): i32 {
  const length = word(description, BLOCK_LENGTH);
  if (i == length - 1) return lastStep(description, i);
  let increment = length <= 8 ? min(i / (length >> 2), 2) : i;
  if (length == 64) increment = load<u8>((flag ? LAST_CONTEXTS_8X8 : SIGNIFICANCE_CONTEXTS_8X8 + 63 * field) + i);
  const context = <i32> load<u16>(firstContexts + 2 * flag) + increment;
  return context << STEP_CONTEXT_SHIFT | lastStep(description, i) | map + 8 * (2 * i + flag);
}

function lastStep(description: usize, i: i32): i32 {
  return <i32> load<u8>(word(description, BLOCK_SCAN) + i) << STEP_PLACE_SHIFT;
}

/**
 * @param map A byte offset in MAPS.
 * @param firstContexts Address of the first ctxIdx of each of the two flags.
 */
function buildMap(description: usize, map: i32, firstContexts: usize, field: i32): void {
  setWord(description, BLOCK_FIRST_STEP, stepTo(description, map, firstContexts, field, 0, 0));
  for (let i = 0; i < word(description, BLOCK_LENGTH) - 1; i++) {
    const next = stepTo(description, map, firstContexts, field, i + 1, 0);
    setWord(MAPS + map, 4 * i, next);
    setWord(MAPS + map, 4 * i + 1, stepTo(description, map, firstContexts, field, i, 1));
    setWord(MAPS + map, 4 * i + 2, next | STEP_KEEPS);
    setWord(MAPS + map, 4 * i + 3, lastStep(description, i));
  }
}

function describe(kind: i32, field: i32): void {
  const description = descriptionsFor(field != 0) + kind * DESCRIPTION_BYTES;
  const isChromaDc = kind == KIND_CHROMA_DC_420 || kind == KIND_CHROMA_DC_422;
  const shape = kind == KIND_CHROMA_AC ? KIND_AC : kind % PLANE_KINDS;
  let length = shape == KIND_AC ? 15 : 16;
  let scan = shape == KIND_DC ? SCANS_LUMA_DC + 16 * field : SCANS_4X4 + 16 * field + 16 - length;
  if (isChromaDc) {
    length = kind == KIND_CHROMA_DC_420 ? 4 : 8;
    scan = SCANS_CHROMA_DC + length - 4;
  } else if (shape == KIND_8X8) {
    length = 64;
    scan = SCANS_8X8 + 64 * field;
  }

  const contexts = FIRST_CONTEXTS + 12 * kind;
  setWord(description, BLOCK_LENGTH, length);
  setWord(description, BLOCK_SCAN, scan);
  setWord(description, BLOCK_CODED_CONTEXTS, <i32> load<u16>(contexts) * CONTEXT_BYTES);
  setWord(description, BLOCK_LEVEL_CONTEXTS, <i32> load<u16>(contexts, 10) * CONTEXT_BYTES);
  setWord(description, BLOCK_LAST_LEVEL_CONTEXT, (isChromaDc ? 8 : 9) * CONTEXT_BYTES);
  buildMap(description, (2 * kind + field) * MAP_BYTES, contexts + 4 * field + 2, field);
}

export function buildBlockKinds(): void {
  for (let kind = 0; kind < KINDS; kind++) {
    describe(kind, 0);
    describe(kind, 1);
  }
}
