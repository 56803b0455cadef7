/** The context variables of each syntax element, and their initialisation (9.3.2.2). */

import {
  CONTEXT_BYTES,
  decodeBin,
  decodeBypass,
  decodeBypassBits,
  initContext,
} from "../../../common/kernels/cabac.ts";
import { FAULT_OUT_OF_RANGE } from "../../layout/syntax.ts";
import { Parser } from "./state.ts";

export const SAO_MERGE_FLAG = 0;
export const SAO_TYPE_IDX = 1;
export const SPLIT_CU_FLAG = 2;
export const CU_TRANSQUANT_BYPASS_FLAG = 5;
export const CU_SKIP_FLAG = 6;
export const PRED_MODE_FLAG = 9;
export const PART_MODE = 10;
export const PREV_INTRA_LUMA_PRED_FLAG = 14;
export const INTRA_CHROMA_PRED_MODE = 15;
export const RQT_ROOT_CBF = 16;
export const MERGE_FLAG = 17;
export const MERGE_IDX = 18;
export const INTER_PRED_IDC = 19;
export const REF_IDX = 24;
export const MVP_FLAG = 26;
export const ABS_MVD_GREATER0_FLAG = 27;
export const ABS_MVD_GREATER1_FLAG = 28;
export const SPLIT_TRANSFORM_FLAG = 29;
export const CBF_LUMA = 32;
export const CBF_CHROMA = 34;
export const CU_QP_DELTA_ABS = 39;
export const CU_CHROMA_QP_OFFSET_FLAG = 41;
export const CU_CHROMA_QP_OFFSET_IDX = 42;
export const LOG2_RES_SCALE_ABS = 43;
export const RES_SCALE_SIGN_FLAG = 51;
export const TRANSFORM_SKIP_FLAG = 53;
export const EXPLICIT_RDPCM_FLAG = 55;
export const EXPLICIT_RDPCM_DIR_FLAG = 57;
export const LAST_SIG_COEFF_X_PREFIX = 59;
export const LAST_SIG_COEFF_Y_PREFIX = 77;
export const CODED_SUB_BLOCK_FLAG = 95;
export const SIG_COEFF_FLAG = 99;
export const COEFF_ABS_LEVEL_GREATER1_FLAG = 143;
export const COEFF_ABS_LEVEL_GREATER2_FLAG = 167;
const CONTEXT_COUNT = 173;

/** The four bytes of StatCoeff follow the contexts, because they are saved and restored with them. */
export const RICE_STATISTICS: usize = CONTEXT_COUNT * CONTEXT_BYTES;
export const CONTEXT_SET_BYTES: usize = RICE_STATISTICS + 8;

/** initValue (tables 9-5 to 9-37) for each initType, in the order above. 154 fills the places that are not used. */
// deno-fmt-ignore
const INIT_VALUES: usize = memory.data<u8>([
  153, 200, 139, 141, 157, 154, 154, 154, 154, 154, 184, 154, 154, 154, 184, 63,
  154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154,
  153, 138, 138, 111, 141, 94, 138, 182, 154, 154,
  154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 139, 139, 139, 139, 139, 139,
  110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79, 108, 123, 63,
  110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79, 108, 123, 63,
  91, 171, 134, 141,
  111, 111, 125, 110, 110, 94, 124, 108, 124, 107, 125, 141, 179, 153, 125, 107, 125, 141, 179, 153, 125, 107,
  125, 141, 179, 153, 125, 140, 139, 182, 182, 152, 136, 152, 136, 153, 136, 139, 111, 136, 139, 111, 141, 111,
  140, 92, 137, 138, 140, 152, 138, 139, 153, 74, 149, 92, 139, 107, 122, 152, 140, 179, 166, 182, 140, 227, 122, 197,
  138, 153, 136, 167, 152, 152,

  153, 185, 107, 139, 126, 154, 197, 185, 201, 149, 154, 139, 154, 154, 154, 152,
  79, 110, 122, 95, 79, 63, 31, 31, 153, 153, 168, 140, 198,
  124, 138, 94, 153, 111, 149, 107, 167, 154, 154,
  154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 139, 139, 139, 139, 139, 139,
  125, 110, 94, 110, 95, 79, 125, 111, 110, 78, 110, 111, 111, 95, 94, 108, 123, 108,
  125, 110, 94, 110, 95, 79, 125, 111, 110, 78, 110, 111, 111, 95, 94, 108, 123, 108,
  121, 140, 61, 154,
  155, 154, 139, 153, 139, 123, 123, 63, 153, 166, 183, 140, 136, 153, 154, 166, 183, 140, 136, 153, 154, 166,
  183, 140, 136, 153, 154, 170, 153, 123, 123, 107, 121, 107, 121, 167, 151, 183, 140, 151, 183, 140, 140, 140,
  154, 196, 196, 167, 154, 152, 167, 182, 182, 134, 149, 136, 153, 121, 136, 137, 169, 194, 166, 167, 154, 167, 137, 182,
  107, 167, 91, 122, 107, 167,

  153, 160, 107, 139, 126, 154, 197, 185, 201, 134, 154, 139, 154, 154, 183, 152,
  79, 154, 137, 95, 79, 63, 31, 31, 153, 153, 168, 169, 198,
  224, 167, 122, 153, 111, 149, 92, 167, 154, 154,
  154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 139, 139, 139, 139, 139, 139,
  125, 110, 124, 110, 95, 94, 125, 111, 111, 79, 125, 126, 111, 111, 79, 108, 123, 93,
  125, 110, 124, 110, 95, 94, 125, 111, 111, 79, 125, 126, 111, 111, 79, 108, 123, 93,
  121, 140, 61, 154,
  170, 154, 139, 153, 139, 123, 123, 63, 124, 166, 183, 140, 136, 153, 154, 166, 183, 140, 136, 153, 154, 166,
  183, 140, 136, 153, 154, 170, 153, 138, 138, 122, 121, 122, 121, 167, 151, 183, 140, 151, 183, 140, 140, 140,
  154, 196, 167, 167, 154, 152, 167, 182, 182, 134, 149, 136, 153, 121, 136, 122, 169, 208, 166, 167, 154, 152, 167, 182,
  107, 167, 91, 107, 107, 167,
]);

/** No value in a valid stream needs a longer Exp-Golomb suffix. */
const MAX_SUFFIX_BINS = 16;

/** @inline */
export function contextAt(index: i32): usize {
  return Parser.contexts + <usize> index * CONTEXT_BYTES;
}

export function initContexts(initType: i32, sliceQp: i32): void {
  for (let index = 0; index < CONTEXT_COUNT; index++) {
    const value = <i32> load<u8>(INIT_VALUES + initType * CONTEXT_COUNT + index);
    initContext(contextAt(index), (value >> 4) * 5 - 45, ((value & 15) << 3) - 16, sliceQp);
  }
  store<u32>(Parser.contexts, 0, RICE_STATISTICS);
}

/** @inline */
export function readFlag(context: i32): i32 {
  return decodeBin(contextAt(context));
}

export function readBypass(): i32 {
  return decodeBypass();
}

export function readBypassBits(count: i32): i32 {
  return decodeBypassBits(count);
}

/** Counts on from `value` while bypass bins are 1, up to `maximum`. */
export function readBypassUnary(value: i32, maximum: i32): i32 {
  while (value < maximum && decodeBypass()) value++;
  return value;
}

/** A k-th order Exp-Golomb code in bypass bins (9.3.3.5). */
export function readExpGolomb(order: i32): i32 {
  const suffixBins = readBypassUnary(order, MAX_SUFFIX_BINS);
  if (suffixBins == MAX_SUFFIX_BINS) Parser.fault = FAULT_OUT_OF_RANGE;
  return (1 << suffixBins) - (1 << order) + decodeBypassBits(suffixBins);
}
