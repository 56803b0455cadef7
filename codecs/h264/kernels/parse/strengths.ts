/** Boundary strengths for deblocking (8.7.2.1), which parsing derives while the neighbours are at hand. */

import { STRUCTURE_FRAME } from "../../../common/kernels/descriptors.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import {
  EDGES_EXTRAS,
  EDGES_FIELD,
  EDGES_HORIZONTAL,
  EDGES_LOSSLESS,
  EDGES_QPS,
  EDGES_STRONG_TOP,
  EDGES_TRANSFORM_8X8,
  EDGES_VERTICAL,
  SECOND_LEFT_SHIFT,
  SECOND_TOP_SHIFT,
  STRENGTH_HIGH_SHIFT,
  STRENGTHS_EVEN_COLUMNS,
  STRENGTHS_EVEN_ROWS,
  STRENGTHS_LEFT,
  STRENGTHS_TOP,
} from "../../layout/edges.ts";
import { MB_BYPASS, MB_FIELD, MB_SHAPE_SHIFT, MB_TRANSFORM_8X8, MB_TYPE_MASK } from "../../layout/macroblocks.ts";
import { HEADER_DEBLOCKS, HEADER_FILTER_OFFSETS, HEADER_FILTERS_ACROSS, NEIGHBOUR_BYTES } from "../../layout/syntax.ts";
import { ALL_BLOCKS, FIRST_COLUMN, FIRST_ROW } from "../bit_masks.ts";
import { edgesAt, Picture } from "../picture.ts";
import { isInField } from "./collocated.ts";
import { CODED_BLOCKS, infoOf, isIntra, SLICE } from "./context.ts";
import { movesApartHorizontally, movesApartVertically, wholesMoveApart } from "./motion_edges.ts";
import { contextAt, ownerOf } from "./neighbours.ts";
import { Current, Slice } from "./state.ts";

const SHAPE_BITS = 3 << MB_SHAPE_SHIFT;

/** @inline */
function codedBlocks(context: usize): i32 {
  return load<u16>(context, CODED_BLOCKS);
}

/** Strength 3 for `intra` blocks, else 2 for `coded` ones, else 1 for `moving` ones. @inline */
function packStrengths(intra: i32, coded: i32, moving: i32): i32 {
  return (intra | (moving & ~coded)) | (intra | coded) << STRENGTH_HIGH_SHIFT;
}

/** @inline */
function filtersTowards(neighbour: usize, isInPicture: bool): bool {
  return isInPicture && ((Slice.flags & HEADER_FILTERS_ACROSS) != 0 || load<i32>(neighbour, SLICE) == Slice.index);
}

/** The strengths against the last row of `neighbour`, which is of the other kind and so at least 1. */
function mixedTopStrengths(neighbour: usize): i32 {
  const coded = (codedBlocks(Current.context) | codedBlocks(neighbour) >> 12) & FIRST_ROW;
  return packStrengths(isIntra(Current.context) || isIntra(neighbour) ? FIRST_ROW : 0, coded, FIRST_ROW);
}

/** The strengths against one macroblock of a left pair of the other kind, in the bits of the first row. */
function mixedLeftStrengths(second: i32): i32 {
  const neighbour = contextAt(Current.x - 1, (Current.y & ~1) + second);
  let coded = 0;
  for (let i = 0; i < 4; i++) {
    // Two blocks of a field macroblock span the height of four of a frame macroblock.
    const ownRow = Current.field ? 2 * second + (i >> 1) : i;
    const otherRow = Current.field ? i : 2 * (Current.y & 1) + (i >> 1);
    coded |= ((codedBlocks(Current.context) >> 4 * ownRow | codedBlocks(neighbour) >> (4 * otherRow + 3)) & 1) << i;
  }
  return packStrengths(isIntra(Current.context) || isIntra(neighbour) ? FIRST_ROW : 0, coded, FIRST_ROW);
}

/** Four strengths in the bits of the first row, as a byte of EDGES_EXTRAS. @inline */
function toSecondStrengths(row: i32): i32 {
  return (row | row >> (STRENGTH_HIGH_SHIFT - 4)) & 0xff;
}

/** Replaces the strengths of the edges that an MBAFF macroblock shares with pairs of the other kind. */
function mixStrengths(edges: usize, left: usize, top: usize): void {
  let extras = word(edges, EDGES_EXTRAS);
  if (left != 0 && (infoOf(left) & MB_FIELD) != Current.field) {
    const row = mixedLeftStrengths(0);
    const column = (row | row << 3 & 0x100010 | row << 6 & 0x1000100 | row << 9 & 0x10001000) & STRENGTHS_LEFT;
    setWord(edges, EDGES_VERTICAL, word(edges, EDGES_VERTICAL) & ~STRENGTHS_LEFT | column);
    extras |= toSecondStrengths(mixedLeftStrengths(1)) << SECOND_LEFT_SHIFT;
  }
  if (top != 0 && (infoOf(top) & MB_FIELD) != Current.field) {
    const first = Current.field ? top : contextAt(Current.x, Current.y - 2);
    setWord(edges, EDGES_HORIZONTAL, word(edges, EDGES_HORIZONTAL) & ~STRENGTHS_TOP | mixedTopStrengths(first));
    if (!Current.field) extras |= toSecondStrengths(mixedTopStrengths(top)) << SECOND_TOP_SHIFT;
  }
  setWord(edges, EDGES_EXTRAS, extras);
}

export function clearStrengths(qps: i32): void {
  const edges = edgesAt(Current.x, Current.y);
  v128.store(edges, i32x4.splat(0));
  setWord(edges, EDGES_QPS, qps | (Current.field ? EDGES_FIELD : 0));
}

/** @inline */
function deriveAs(info: i32, qps: i32, isMbaff: bool): void {
  qps |= select<i32>(EDGES_LOSSLESS, 0, info & MB_BYPASS);
  if (!(Slice.flags & HEADER_DEBLOCKS)) {
    clearStrengths(qps);
    return;
  }
  const context = Current.context, left = context - NEIGHBOUR_BYTES;
  const top = isMbaff ? ownerOf(Current.x, -1, 16) : contextAt(Current.x, Current.y - 1);
  const filtersLeft = filtersTowards(left, Current.x > 0);
  const filtersTop = filtersTowards(top, Current.y > <i32> (isMbaff && Current.field != 0));

  let vertical = -1, horizontal = -1;
  if (!(info & MB_TYPE_MASK)) {
    const isField = isMbaff ? isInField() : Picture.structure != STRUCTURE_FRAME, coded = codedBlocks(context);
    const leftInfo = infoOf(left), topInfo = infoOf(top);
    const movingLeft = (info | leftInfo) & SHAPE_BITS
      ? movesApartHorizontally(context, left, isField)
      : wholesMoveApart(context, left, isField) * FIRST_COLUMN;
    const movingUp = (info | topInfo) & SHAPE_BITS
      ? movesApartVertically(context, top, isField)
      : wholesMoveApart(context, top, isField) * FIRST_ROW;
    const codedLeft = coded | (coded << 1 & (ALL_BLOCKS ^ FIRST_COLUMN)) | (codedBlocks(left) >> 3 & FIRST_COLUMN);
    const codedUp = coded | (coded << 4 & ALL_BLOCKS) | codedBlocks(top) >> 12;
    vertical = packStrengths(select<i32>(FIRST_COLUMN, 0, leftInfo & MB_TYPE_MASK), codedLeft, movingLeft);
    horizontal = packStrengths(select<i32>(FIRST_ROW, 0, topInfo & MB_TYPE_MASK), codedUp, movingUp);
  }
  const has8x8 = info & MB_TRANSFORM_8X8;
  vertical &= select<i32>(STRENGTHS_EVEN_COLUMNS, -1, has8x8) & select<i32>(-1, ~STRENGTHS_LEFT, filtersLeft);
  horizontal &= select<i32>(STRENGTHS_EVEN_ROWS, -1, has8x8 & -<i32> (Picture.chromaRows != 16)) &
    select<i32>(-1, ~STRENGTHS_TOP, filtersTop);
  if (info & MB_BYPASS) {
    vertical &= STRENGTHS_LEFT;
    horizontal &= STRENGTHS_TOP;
  }

  const edges = edgesAt(Current.x, Current.y);
  const isStrongTop = Picture.structure == STRUCTURE_FRAME && filtersTop &&
    !(isMbaff && (info | infoOf(top)) & MB_FIELD);
  qps |= select<i32>(EDGES_TRANSFORM_8X8, 0, has8x8) | select<i32>(EDGES_STRONG_TOP, 0, isStrongTop);
  if (isMbaff) qps |= select<i32>(EDGES_FIELD, 0, info & MB_FIELD);
  setWord(edges, EDGES_VERTICAL, vertical);
  setWord(edges, EDGES_HORIZONTAL, horizontal);
  setWord(edges, EDGES_QPS, qps);
  setWord(edges, EDGES_EXTRAS, word(Slice.header, HEADER_FILTER_OFFSETS));
  if (isMbaff) mixStrengths(edges, filtersLeft ? left : 0, filtersTop ? top : 0);
}

function deriveInPair(info: i32, qps: i32): void {
  deriveAs(info, qps, true);
}

/** Writes the current macroblock's entry in the `edges` section. */
export function deriveStrengths(info: i32, qps: i32): void {
  if (Picture.isMbaff) deriveInPair(info, qps);
  else deriveAs(info, qps, false);
}
