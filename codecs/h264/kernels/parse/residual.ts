/** residual() (7.3.5.3): which blocks a macroblock has, and what their neighbours predict of them. */

import { CONTEXT_BYTES, decodeBinInline } from "../../../common/kernels/cabac.ts";
import { STRUCTURE_FRAME } from "../../../common/kernels/descriptors.ts";
import { word } from "../../../common/kernels/words.ts";
import { PLACE_BLOCK_SHIFT, PLACE_DC, PLACE_PLANE_SHIFT } from "../../layout/coefficients.ts";
import { MB_TRANSFORM_8X8, MB_TYPE_MASK, TYPE_INTER, TYPE_INTRA_16X16 } from "../../layout/macroblocks.ts";
import { USES_OLD_X264_CONTEXTS } from "../../layout/syntax.ts";
import { firstBlockOf, QUADRANT } from "../bit_masks.ts";
import { Picture } from "../picture.ts";
import {
  BLOCK_CODED_CONTEXTS,
  BLOCK_LENGTH,
  BLOCK_SCAN,
  DESCRIPTION_BYTES,
  descriptionsFor,
  KIND_4X4,
  KIND_8X8,
  KIND_AC,
  KIND_CHROMA_AC,
  KIND_CHROMA_DC_420,
  KIND_CHROMA_DC_422,
  KIND_DC,
  PLANE_KINDS,
} from "./block_kinds.ts";
import { readCabacBlock } from "./cabac_block.ts";
import { Contexts } from "./cabac_contexts.ts";
import { readCavlcBlock } from "./cavlc_block.ts";
import { CODED_BLOCKS, COUNT_8X8, COUNT_MASK, COUNT_UNAVAILABLE, COUNTS, DC_COUNTS, infoOf } from "./context.ts";
import { Current, Slice } from "./state.ts";

/** The bits of a neighbour's count that make condTermFlagN of coded_block_flag 1 (9.3.3.1.1.9). */
let codedBits = 0;

/** nC (9.2.1). @inline */
function expectedCount(left: i32, top: i32): i32 {
  const sum = left + top;
  return select<i32>((sum + 1) >> 1, sum, sum < COUNT_UNAVAILABLE) & COUNT_MASK;
}

/** @inline */
function readCodedFlag(description: usize, left: i32, top: i32): bool {
  const increment = <usize> (left != 0) + 2 * <usize> (top != 0);
  return decodeBinInline(Contexts.address + word(description, BLOCK_CODED_CONTEXTS) + increment * CONTEXT_BYTES) != 0;
}

/** The counts of the column left of a quadrant, as the address of its first row. @inline */
function countsLeftOf(plane: i32, block: i32, lastColumn: i32): usize {
  return select<usize>(Current.context - 1, Current.left + lastColumn, block & 3) + COUNTS + 16 * plane + block;
}

/** The counts of the row above a quadrant. @inline */
function countsAbove(plane: i32, block: i32, lastRow: i32): usize {
  return select<usize>(Current.context - 4, Current.top + 4 * lastRow, block & 12) + COUNTS + 16 * plane + block;
}

/**
 * Reads the four blocks of a quadrant, or under CAVLC the four parts of an 8x8 block. Returns those that have
 * coefficients, as bits from that of its first block.
 */
function readFourBlocks(description: usize, plane: i32, quadrant: i32, isSubsampled: bool): i32 {
  const block = firstBlockOf(quadrant);
  const counts = Current.context + COUNTS + 16 * plane + block;
  const left = countsLeftOf(plane, block, isSubsampled ? 1 : 3);
  const above = countsAbove(plane, block, isSubsampled ? (Picture.chromaRows >> 2) - 1 : 3);
  const firstPlace = plane << PLACE_PLANE_SHIFT | quadrant << PLACE_BLOCK_SHIFT;
  let coded = 0;
  for (let i = 0; i < 4; i++) {
    const x = i & 1, y = i >> 1, at = 4 * y + x;
    const countLeft = <i32> load<u8>(select<usize>(counts, left, x) + 4 * y);
    const countAbove = <i32> load<u8>(select<usize>(counts, above, y) + x);
    const place = firstPlace + 32 * x + 4 * y;
    let count: i32;
    if (Slice.isCabac) {
      if (!readCodedFlag(description, countLeft & codedBits, countAbove & codedBits)) continue;
      count = readCabacBlock(description, place);
    } else {
      const expected = expectedCount(countLeft, countAbove);
      const length = word(description, BLOCK_LENGTH), scan = <usize> word(description, BLOCK_SCAN);
      count = length == 64
        ? readCavlcBlock(expected, 16, scan + i, 2, firstPlace)
        : readCavlcBlock(expected, length, scan, 0, place);
    }
    store<u8>(counts + at, count);
    coded |= <i32> (count != 0) << at;
  }
  return coded;
}

/** condTermFlagN of an 8x8 block, whose neighbours count only if they are 8x8 blocks too. */
function neighbourOf8x8(count: i32, macroblock: usize): i32 {
  const isOldX264 = (Slice.pictureFlags & USES_OLD_X264_CONTEXTS) != 0;
  if (isOldX264 && !(infoOf(macroblock) & MB_TRANSFORM_8X8)) count = COUNT_UNAVAILABLE;
  return count & codedBits & ~COUNT_MASK;
}

/** Returns QUADRANT if the block has coefficients. */
function read8x8Block(description: usize, plane: i32, quadrant: i32): i32 {
  if (!Slice.isCabac) return readFourBlocks(description, plane, quadrant, false) != 0 ? QUADRANT : 0;
  const block = firstBlockOf(quadrant);
  if (Picture.fullPlanes == 3) {
    const left = neighbourOf8x8(load<u8>(countsLeftOf(plane, block, 3)), quadrant & 1 ? Current.context : Current.left);
    const top = neighbourOf8x8(load<u8>(countsAbove(plane, block, 3)), quadrant & 2 ? Current.context : Current.top);
    if (!readCodedFlag(description, left, top)) return 0;
  }
  readCabacBlock(description, plane << PLACE_PLANE_SHIFT | quadrant << PLACE_BLOCK_SHIFT);
  const counts = Current.context + COUNTS + 16 * plane + block;
  store<u16>(counts, (COUNT_8X8 | 1) * 0x101);
  store<u16>(counts, (COUNT_8X8 | 1) * 0x101, 4);
  return QUADRANT;
}

/** Returns whether the block has coefficients. */
function readDcBlock(description: usize, plane: i32): bool {
  const firstPlace = PLACE_DC + 16 * plane;
  if (Slice.isCabac) {
    const left = load<u8>(Current.left + plane, DC_COUNTS), top = load<u8>(Current.top + plane, DC_COUNTS);
    if (!readCodedFlag(description, left & codedBits, top & codedBits)) return false;
    store<u8>(Current.context + plane, readCabacBlock(description, firstPlace), DC_COUNTS);
    return true;
  }
  const length = word(description, BLOCK_LENGTH);
  const expected = length < 16
    ? -(length >> 2)
    : expectedCount(load<u8>(countsLeftOf(plane, 0, 3)), load<u8>(countsAbove(plane, 0, 3)));
  return readCavlcBlock(expected, length, word(description, BLOCK_SCAN), 0, firstPlace) != 0;
}

/** residual_luma(). Returns the quadrants that have a residual. */
function readFullPlane(descriptions: usize, plane: i32, info: i32, pattern: i32): i32 {
  const hasDc = (info & MB_TYPE_MASK) == TYPE_INTRA_16X16;
  let quadrants = hasDc && readDcBlock(descriptions + KIND_DC * DESCRIPTION_BYTES, plane) ? 15 : 0;
  let codedBlocks = 0;
  for (let left = pattern & 15; left != 0; left &= left - 1) {
    const quadrant = ctz(left);
    const coded = info & MB_TRANSFORM_8X8
      ? read8x8Block(descriptions + KIND_8X8 * DESCRIPTION_BYTES, plane, quadrant)
      : readFourBlocks(descriptions + (hasDc ? KIND_AC : KIND_4X4) * DESCRIPTION_BYTES, plane, quadrant, false);
    quadrants |= <i32> (coded != 0) << quadrant;
    codedBlocks |= coded << firstBlockOf(quadrant);
  }
  if (plane == 0) store<u16>(Current.context, codedBlocks, CODED_BLOCKS);
  return quadrants;
}

/** Returns the blocks that have a residual, as bits of MB_CODED. */
function readSubsampledChroma(descriptions: usize, hasAc: bool): i32 {
  const is422 = Picture.chromaRows == 16;
  const dc = descriptions + (is422 ? KIND_CHROMA_DC_422 : KIND_CHROMA_DC_420) * DESCRIPTION_BYTES;
  let blocks = 0;
  for (let plane = 1; plane < 3; plane++) {
    if (readDcBlock(dc, plane)) blocks |= (is422 ? 5 : 1) << 4 * plane;
  }
  if (!hasAc) return blocks;
  for (let plane = 1; plane < 3; plane++) {
    for (let quadrant = 0; quadrant < Picture.chromaRows >> 2; quadrant += 2) {
      const coded = readFourBlocks(descriptions + KIND_CHROMA_AC * DESCRIPTION_BYTES, plane, quadrant, true);
      blocks |= <i32> (coded != 0) << (4 * plane + quadrant);
    }
  }
  return blocks;
}

/** Returns the 8x8 blocks that have a residual, as bits of MB_CODED. */
export function readResidual(info: i32, pattern: i32): i32 {
  const descriptions = descriptionsFor(Current.field != 0 || Picture.structure != STRUCTURE_FRAME);
  codedBits = COUNT_MASK | COUNT_8X8 | ((info & MB_TYPE_MASK) != TYPE_INTER ? COUNT_UNAVAILABLE : 0);
  let blocks = 0;
  for (let plane = 0; plane < Picture.fullPlanes; plane++) {
    blocks |= readFullPlane(descriptions + plane * PLANE_KINDS * DESCRIPTION_BYTES, plane, info, pattern) << 4 * plane;
  }
  return pattern < 16 ? blocks : blocks | readSubsampledChroma(descriptions, pattern >= 32);
}
