/** The slice's CABAC contexts, and the binarisations that several syntax elements share. */

import {
  CONTEXT_BYTES,
  decodeBin,
  decodeBypass,
  decodeBypassBits,
  initContext,
} from "../../../common/kernels/cabac.ts";
import { FAULT_SYNTAX } from "../../layout/syntax.ts";
import { CONTEXT_COUNT, CONTEXT_SLOPES } from "./cabac_tables.ts";
import { fail } from "./state.ts";

/** The contexts from here on serve only 4:4:4. */
const COMMON_CONTEXT_COUNT = 460;
export const INTRA_CONTEXT_SET = 3;
/** Levels of 14-bit video need no longer suffix. */
const MAX_SUFFIX_BITS = 21;

export class Contexts {
  static address: usize = 0;
}

export function initContexts(set: i32, qp: i32, is444: bool): void {
  const slopes = CONTEXT_SLOPES + 2 * set * CONTEXT_COUNT;
  for (let i = 0, count = is444 ? CONTEXT_COUNT : COMMON_CONTEXT_COUNT; i < count; i++) {
    initContext(Contexts.address + i * CONTEXT_BYTES, load<i8>(slopes + 2 * i), load<i8>(slopes + 2 * i, 1), qp);
  }
}

/** Decodes a bin with the context ctxIdx. @inline */
export function bin(index: i32): i32 {
  return decodeBin(Contexts.address + index * CONTEXT_BYTES);
}

/** The k-th order Exp-Golomb suffix of UEGk (9.3.2.3). */
export function readSuffix(order: i32): i32 {
  let bits = order;
  while (decodeBypass()) {
    if (++bits > MAX_SUFFIX_BITS) return fail(FAULT_SYNTAX);
  }
  return (1 << bits) - (1 << order) + decodeBypassBits(bits);
}
