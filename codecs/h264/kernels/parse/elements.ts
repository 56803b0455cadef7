/** The other syntax elements of the macroblock layer, under either entropy coder (9.1, 9.3.2, 9.3.3.1.1). */

import { CONTEXT_BYTES, decodeBinInline, decodeBypass, decodeRunInline } from "../../../common/kernels/cabac.ts";
import { MB_CHROMA_MODE_SHIFT, MB_FIELD, MB_SKIPPED, MB_TRANSFORM_8X8 } from "../../layout/macroblocks.ts";
import { FAULT_SYNTAX, SLICE_TYPE_P } from "../../layout/syntax.ts";
import { Picture } from "../picture.ts";
import { readBit, readBits, readSe, readUe, readUeUpTo } from "./bits.ts";
import { bin, Contexts, readSuffix } from "./cabac_contexts.ts";
import { BLOCK_PATTERNS } from "./cavlc_tables.ts";
import { differenceAt, DIRECT_BLOCKS, infoOf, packVector, PATTERN, referenceOf } from "./context.ts";
import { Current, fail, Slice } from "./state.ts";

// ctxIdxOffset (table 9-34).
const P_SKIP = 11;
const B_SKIP = 24;
const MVD_X = 40;
const MVD_Y = 47;
const REFERENCE_INDEX = 54;
const QP_DELTA = 60;
const CHROMA_MODE = 64;
const PREDICTED_MODE = 68;
const REMAINING_MODE = 69;
const FIELD_DECODING = 70;
const LUMA_PATTERN = 73;
const CHROMA_PATTERN = 77;
const TRANSFORM_SIZE = 399;

/** The size of mvd at which its unary prefix ends. */
const MVD_ESCAPE = 9;
/** Even halved for a field, a difference of this size selects the last context. */
export const MAX_KEPT_DIFFERENCE = 70;

/** How many of two macroblocks have any of some bits of MB_INFO. @inline */
function countWith(bits: i32, left: usize, top: usize): i32 {
  return <i32> ((infoOf(left) & bits) != 0) + <i32> ((infoOf(top) & bits) != 0);
}

/** mb_skip_flag, or the next step of mb_skip_run. @inline */
export function readSkipped(): bool {
  if (Slice.isCabac) {
    const context = (Slice.type == SLICE_TYPE_P ? P_SKIP : B_SKIP) + 2 -
      countWith(MB_SKIPPED, Current.left, Current.top);
    return decodeBinInline(Contexts.address + context * CONTEXT_BYTES) != 0;
  }
  if (Slice.skipRun < 0) Slice.skipRun = readUe();
  return Slice.skipRun-- > 0;
}

/** mb_field_decoding_flag as MB_FIELD or 0, given the neighbouring pairs. */
export function readFieldFlag(left: usize, top: usize): i32 {
  return MB_FIELD * (Slice.isCabac ? bin(FIELD_DECODING + countWith(MB_FIELD, left, top)) : readBit());
}

/** transform_size_8x8_flag as MB_TRANSFORM_8X8 or 0. */
export function readTransformSize(): i32 {
  if (!Slice.isCabac) return MB_TRANSFORM_8X8 * readBit();
  return MB_TRANSFORM_8X8 * bin(TRANSFORM_SIZE + countWith(MB_TRANSFORM_8X8, Current.left, Current.top));
}

/** The mode of a 4x4 or 8x8 intra block (8.3.1.1). @inline */
export function readIntraMode(predicted: i32): i32 {
  if (Slice.isCabac ? bin(PREDICTED_MODE) : readBit()) return predicted;
  const mode = Slice.isCabac ? bin(REMAINING_MODE) | bin(REMAINING_MODE) << 1 | bin(REMAINING_MODE) << 2 : readBits(3);
  return mode + <i32> (mode >= predicted);
}

export function readChromaMode(): i32 {
  if (!Slice.isCabac) return readUeUpTo(3);
  if (!bin(CHROMA_MODE + countWith(3 << MB_CHROMA_MODE_SHIFT, Current.left, Current.top))) return 0;
  return bin(CHROMA_MODE + 3) ? 2 + bin(CHROMA_MODE + 3) : 1;
}

/** coded_block_pattern. */
export function readPattern(isIntra: bool): i32 {
  const hasChroma = Picture.chromaRows != 0;
  if (!Slice.isCabac) {
    const codes = hasChroma ? 48 : 16;
    return load<u8>(BLOCK_PATTERNS + (hasChroma ? 0 : 96) + (isIntra ? 0 : codes) + readUeUpTo(codes - 1));
  }
  const left = <i32> load<u8>(Current.left, PATTERN), top = <i32> load<u8>(Current.top, PATTERN);
  // The context is 3 less the coded quadrants on the left (1) and above (2).
  const first = bin(LUMA_PATTERN + 3 - (left >> 1 & 1) - (top >> 1 & 2));
  const second = bin(LUMA_PATTERN + 3 - first - (top >> 2 & 2));
  const third = bin(LUMA_PATTERN + 3 - (left >> 3 & 1) - 2 * first);
  const luma = first | second << 1 | third << 2 | bin(LUMA_PATTERN + 3 - third - 2 * second) << 3;
  if (!hasChroma || !bin(CHROMA_PATTERN + <i32> (left >= 16) + 2 * <i32> (top >= 16))) return luma;
  return luma | 16 << bin(CHROMA_PATTERN + 4 + (left >> 5) + 2 * (top >> 5));
}

/** mb_qp_delta. @param range How many values QPY has. */
export function readQpDelta(range: i32): i32 {
  let code = 0;
  if (!Slice.isCabac) code = readUe();
  else if (bin(QP_DELTA + <i32> Slice.changedQp)) {
    code = bin(QP_DELTA + 2) ? 2 + decodeRunInline(Contexts.address + (QP_DELTA + 3) * CONTEXT_BYTES, range) : 1;
  }
  if (code > range) return fail(FAULT_SYNTAX);
  return select<i32>((code + 1) >> 1, -(code >> 1), code & 1);
}

/** @inline */
function hasLaterReference(context: usize, list: i32, block: i32): i32 {
  return <i32> (referenceOf(context, list, block) > 0) & ~(<i32> load<u16>(context, DIRECT_BLOCKS) >> block);
}

/** The macroblock that has the block left of one, and that block. @inline */
function leftOwner(block: i32): usize {
  return select<usize>(Current.context, Current.left, block & 3);
}

/** @inline */
function leftBlock(block: i32): i32 {
  return (block & 12) | ((block - 1) & 3);
}

/** @inline */
function topOwner(block: i32): usize {
  return select<usize>(Current.context, Current.top, block & 12);
}

/** @inline */
function topBlock(block: i32): i32 {
  return (block - 4) & 15;
}

/** ref_idx of the partition that starts at `block`, from a list of more than one entry. */
export function readReferenceIndex(list: i32, block: i32, length: i32): i32 {
  if (!Slice.isCabac) return length == 2 ? readBit() ^ 1 : readUeUpTo(length - 1);
  const increment = hasLaterReference(leftOwner(block), list, leftBlock(block)) +
    2 * hasLaterReference(topOwner(block), list, topBlock(block));
  if (!bin(REFERENCE_INDEX + increment)) return 0;
  for (let index = 1; index < length; index++) {
    if (!bin(REFERENCE_INDEX + min(index + 3, 5))) return index;
  }
  return fail(FAULT_SYNTAX);
}

/** @param nearby The sum of the neighbours' sizes. */
function decodeDifference(firstContext: i32, nearby: i32): i32 {
  const contexts = Contexts.address + firstContext * CONTEXT_BYTES;
  if (!decodeBinInline(contexts + (<usize> (nearby > 2) + <usize> (nearby > 32)) * CONTEXT_BYTES)) return 0;
  let size = 1;
  while (size < 4 && decodeBinInline(contexts + (size + 2) * CONTEXT_BYTES)) size++;
  if (size == 4) size += decodeRunInline(contexts + 6 * CONTEXT_BYTES, MVD_ESCAPE - 4);
  if (size == MVD_ESCAPE) size += readSuffix(3);
  const sign = -decodeBypass();
  return (size ^ sign) - sign;
}

/** Both components of mvd for the partition that starts at `block`, as a packed vector. */
export function readVectorDifference(list: i32, block: i32): i32 {
  if (!Slice.isCabac) return packVector(readSe(), readSe());
  const left = differenceAt(leftOwner(block), list, leftBlock(block));
  const top = differenceAt(topOwner(block), list, topBlock(block));
  const x = decodeDifference(MVD_X, <i32> load<u8>(left) + <i32> load<u8>(top));
  return packVector(x, decodeDifference(MVD_Y, <i32> load<u8>(left, 1) + <i32> load<u8>(top, 1)));
}
