/** mb_type and sub_mb_type: reading them (9.3.2.5), and what they mean (tables 7-11 to 7-18). */

import { decodeTerminate } from "../../../common/kernels/cabac.ts";
import { MB_DIRECT, MB_TYPE_MASK, TYPE_INTRA_16X16 } from "../../layout/macroblocks.ts";
import { SLICE_TYPE_I, SLICE_TYPE_P } from "../../layout/syntax.ts";
import { readUeUpTo } from "./bits.ts";
import { bin } from "./cabac_contexts.ts";
import { infoOf } from "./context.ts";
import { Current, Slice } from "./state.ts";

// One numbering for all slice types: those of I slices, then P's own, then B's own.
export const I_NXN = 0;
export const I_PCM = 25;
export const FIRST_P_TYPE = 26;
export const P_8X8_REFERENCE_0 = 30;
export const B_DIRECT = 31;
const P_TYPES = 5;
const B_TYPES = 23;

// A layout is a SHAPE_ value, and above it two bits for each of two partitions: the lists that it uses.
export const LAYOUT_LISTS_SHIFT = 2;
/** A sub-macroblock type that uses no list is direct. */
export const DIRECT_LAYOUT = 0;

// deno-fmt-ignore
const MACROBLOCK_LAYOUTS: usize = memory.data<u8>([
  0b00_01_00, 0b01_01_01, 0b01_01_10, 0b00_00_11, 0b00_00_11,
  0b00_00_00, 0b00_01_00, 0b00_10_00, 0b00_11_00,
  0b01_01_01, 0b01_01_10, 0b10_10_01, 0b10_10_10, 0b10_01_01, 0b10_01_10, 0b01_10_01, 0b01_10_10, 0b11_01_01, 0b11_01_10,
  0b11_10_01, 0b11_10_10, 0b01_11_01, 0b01_11_10, 0b10_11_01, 0b10_11_10, 0b11_11_01, 0b11_11_10, 0b00_00_11,
]);
const P_SUB_LISTS = 0b01_00;
// deno-fmt-ignore
const B_SUB_LAYOUTS: usize = memory.data<u8>([
  0b00_00, 0b01_00, 0b10_00, 0b11_00, 0b01_01, 0b01_10, 0b10_01, 0b10_10, 0b11_01, 0b11_10, 0b01_11, 0b10_11, 0b11_11,
]);

// ctxIdxOffset (table 9-34).
const I_TYPE = 3;
const P_TYPE = 14;
const P_TYPE_SUFFIX = 17;
const P_SUB_TYPE = 21;
const B_TYPE = 27;
const B_TYPE_SUFFIX = 32;
const B_SUB_TYPE = 36;

/** @inline */
export function layoutOf(interType: i32): i32 {
  return load<u8>(MACROBLOCK_LAYOUTS + interType - FIRST_P_TYPE);
}

/**
 * @param first Context of the first bin.
 * @param rest Context of the bin after the terminating one.
 * @param step 1 if each later bin has a context of its own, 0 if they go in pairs.
 */
function decodeIntraType(first: i32, rest: i32, step: i32): i32 {
  if (!bin(first)) return I_NXN;
  if (decodeTerminate()) return I_PCM;
  let type = 1 + 12 * bin(rest);
  if (bin(rest + 1)) type += 4 + 4 * bin(rest + 1 + step);
  type += 2 * bin(rest + 2 + step);
  return type + bin(rest + 2 + 2 * step);
}

/** @inline */
function isWholeIntra(context: usize): i32 {
  return <i32> ((infoOf(context) & MB_TYPE_MASK) >= TYPE_INTRA_16X16);
}

/** @inline */
function decodePType(): i32 {
  if (bin(P_TYPE)) return decodeIntraType(P_TYPE_SUFFIX, P_TYPE_SUFFIX + 1, 0);
  return FIRST_P_TYPE + (bin(P_TYPE + 1) ? 2 - bin(P_TYPE + 3) : 3 * bin(P_TYPE + 2));
}

/** @inline */
function decodeBType(): i32 {
  const increment = <i32> !(infoOf(Current.left) & MB_DIRECT) + <i32> !(infoOf(Current.top) & MB_DIRECT);
  if (!bin(B_TYPE + increment)) return B_DIRECT;
  if (!bin(B_TYPE + 3)) return B_DIRECT + 1 + bin(B_TYPE + 5);
  let code = bin(B_TYPE + 4);
  for (let i = 0; i < 3; i++) code = 2 * code + bin(B_TYPE + 5);
  if (code < 8) return B_DIRECT + 3 + code;
  if (code < 13) return B_DIRECT + 12 + 2 * (code - 8) + bin(B_TYPE + 5);
  if (code == 13) return decodeIntraType(B_TYPE_SUFFIX, B_TYPE_SUFFIX + 1, 0);
  return B_DIRECT + (code == 14 ? 11 : 22);
}

export function readMacroblockType(): i32 {
  const isP = Slice.type == SLICE_TYPE_P;
  if (Slice.isCabac) {
    if (Slice.type != SLICE_TYPE_I) return isP ? decodePType() : decodeBType();
    return decodeIntraType(I_TYPE + isWholeIntra(Current.left) + isWholeIntra(Current.top), I_TYPE + 3, 1);
  }
  const interTypes = isP ? P_TYPES : Slice.type == SLICE_TYPE_I ? 0 : B_TYPES;
  const type = readUeUpTo(interTypes + I_PCM);
  return type >= interTypes ? type - interTypes : type + (isP ? FIRST_P_TYPE : B_DIRECT);
}

function decodeBSubType(): i32 {
  if (!bin(B_SUB_TYPE)) return 0;
  if (!bin(B_SUB_TYPE + 1)) return 1 + bin(B_SUB_TYPE + 3);
  let type = 3;
  if (bin(B_SUB_TYPE + 2)) {
    if (bin(B_SUB_TYPE + 3)) return 11 + bin(B_SUB_TYPE + 3);
    type = 7;
  }
  type += 2 * bin(B_SUB_TYPE + 3);
  return type + bin(B_SUB_TYPE + 3);
}

/** Reads sub_mb_type and returns its layout. */
export function readSubLayout(): i32 {
  if (Slice.type != SLICE_TYPE_P) return load<u8>(B_SUB_LAYOUTS + (Slice.isCabac ? decodeBSubType() : readUeUpTo(12)));
  if (!Slice.isCabac) return P_SUB_LISTS | readUeUpTo(3);
  return P_SUB_LISTS | (bin(P_SUB_TYPE) ? 0 : bin(P_SUB_TYPE + 1) ? 3 - bin(P_SUB_TYPE + 2) : 1);
}
