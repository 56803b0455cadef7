/** Finds the neighbours of a macroblock (6.4.9 to 6.4.12). */

import {
  HAS_LEFT,
  HAS_LOWER_LEFT,
  HAS_MIDDLE_LEFT,
  HAS_TOP,
  HAS_TOP_LEFT,
  HAS_TOP_RIGHT,
  HAS_UPPER_LEFT,
  MB_FIELD,
} from "../../layout/macroblocks.ts";
import { HEADER_CONSTRAINED_INTRA, NEIGHBOUR_BYTES, NEIGHBOUR_ROWS } from "../../layout/syntax.ts";
import { Picture } from "../picture.ts";
import { CONVERTED_NEIGHBOURS, scratch } from "../scratch.ts";
import {
  COUNTS,
  differenceAt,
  DIRECT_BLOCKS,
  INFO,
  infoOf,
  isIntra,
  MODES,
  NO_SLICE,
  packVector,
  PATTERN,
  referenceOf,
  REFERENCES,
  SLICE,
  UNAVAILABLE,
  vectorAt,
  vectorOf,
} from "./context.ts";
import { Current, Slice } from "./state.ts";

/** The contexts of the last rows of macroblocks: two rows, or two rows of pairs. */
let ring: usize = 0;
let ringRowBytes: usize = 0;
let ringRowMask = 0;

export function useRing(address: usize): void {
  ring = address;
  ringRowBytes = <usize> (Picture.columns + 2) * NEIGHBOUR_BYTES;
  ringRowMask = Picture.isMbaff ? NEIGHBOUR_ROWS - 1 : 1;
}

/** Makes the row above the picture, and the columns beside it, unavailable. */
export function clearRing(): void {
  const end = ring + ringRowBytes * (ringRowMask + 1);
  for (let context = ring; context < end; context += NEIGHBOUR_BYTES) store<i32>(context, NO_SLICE, SLICE);
}

/** @inline */
export function contextAt(x: i32, y: i32): usize {
  return ring + <usize> (y & ringRowMask) * ringRowBytes + <usize> (x + 1) * NEIGHBOUR_BYTES;
}

/** @inline */
export function ifAvailable(context: usize): usize {
  return select<usize>(context, UNAVAILABLE, load<i32>(context, SLICE) == Slice.index);
}

/** @inline */
export function findNeighbours(): void {
  if (Picture.isMbaff) {
    findPairNeighbours();
  } else {
    const above = contextAt(Current.x, Current.y - 1);
    Current.left = ifAvailable(Current.context - NEIGHBOUR_BYTES);
    Current.top = ifAvailable(above);
    Current.topRight = ifAvailable(above + NEIGHBOUR_BYTES);
    Current.topLeft = ifAvailable(above - NEIGHBOUR_BYTES);
  }
}

// Table 6-4 comes down to this: a neighbour is whichever macroblock owns the sample at that row of the frame.

/** Set by `ownerOf`: the row of the sample in its macroblock. */
let ownerRow = 0;

/** The macroblock in column `x` that has the sample beside `row` of the current one, which is `height` rows high. */
export function ownerOf(x: i32, row: i32, height: i32): usize {
  const bottom = Current.y & 1;
  const frameRow = Current.field ? 2 * row + bottom : height * bottom + row;
  const pair = Current.y - bottom - (frameRow < 0 ? 2 : 0);
  const pairRow = frameRow & (2 * height - 1);
  const isField = (infoOf(contextAt(x, pair)) & MB_FIELD) != 0;
  ownerRow = isField ? pairRow >> 1 : pairRow & (height - 1);
  return contextAt(x, pair + (isField ? pairRow & 1 : <i32> (pairRow >= height)));
}

/** @inline */
function isOtherKind(context: usize): bool {
  return (infoOf(context) & MB_FIELD) != Current.field;
}

/** Copies a block's motion, in the units of the current macroblock (8.4.1.3.2, 9.3.3.1.1.6, 9.3.3.1.1.7). */
function convertMotion(to: usize, toBlock: i32, from: usize, fromBlock: i32): void {
  const toField = Current.field != 0 && isOtherKind(from), toFrame = Current.field == 0 && isOtherKind(from);
  for (let list = 0; list < 2; list++) {
    const reference = referenceOf(from, list, fromBlock);
    const vector = vectorOf(from, list, fromBlock), y = vector >> 16;
    const difference = differenceAt(from, list, fromBlock);
    const converted = reference < 0 ? reference : reference << <i32> toField >> <i32> toFrame;
    store<i8>(to + 16 * list + toBlock, converted, REFERENCES);
    store<i32>(vectorAt(to, list, toBlock), packVector(vector, toField ? y / 2 : y << <i32> toFrame));
    store<u8>(differenceAt(to, list, toBlock), load<u8>(difference));
    store<u8>(differenceAt(to, list, toBlock), <i32> load<u8>(difference, 1) << <i32> toFrame >> <i32> toField, 1);
  }
}

/** Copies the words from INFO to DIRECT_BLOCKS. @inline */
function copyHead(to: usize, from: usize): void {
  v128.store(to, v128.load(from, INFO), INFO);
}

/**
 * Makes up a left neighbour of the current kind from a pair of the other kind. Its column 3 has what lies beside
 * each row of blocks, and its column 2 what lies diagonally above and to the left of the next row.
 */
function convertLeft(to: usize): usize {
  const x = Current.x - 1;
  copyHead(to, ownerOf(x, 0, 16));
  let pattern = <i32> load<u8>(to, PATTERN) & ~15, direct = 0;
  for (let row = 0; row < 4; row++) {
    const owner = ownerOf(x, 4 * row, 16), block = ownerRow | 3, place = 4 * row + 3;
    convertMotion(to, place, owner, block);
    store<u8>(to + place, load<u8>(owner + block, MODES), MODES);
    for (let plane = 0; plane < Picture.fullPlanes; plane++) {
      store<u8>(to + 16 * plane + place, load<u8>(owner + 16 * plane + block, COUNTS), COUNTS);
    }
    direct |= (<i32> load<u16>(owner, DIRECT_BLOCKS) >> block & 1) << place;
    if (!(row & 1)) pattern |= (<i32> load<u8>(owner, PATTERN) >> (block < 8 ? 1 : 3) & 1) << (row + 1);
    if (row == 3) break;
    const diagonal = ownerOf(x, 4 * row + 3, 16);
    convertMotion(to, place - 1, diagonal, ownerRow | 3);
  }
  for (let row = 0; row < Picture.chromaRows; row += 4) {
    const owner = ownerOf(x, row, Picture.chromaRows), block = (ownerRow & ~3) + 1;
    store<u8>(to + row + 1, load<u8>(owner + block, COUNTS + 16), COUNTS + 16);
    store<u8>(to + row + 1, load<u8>(owner + block, COUNTS + 32), COUNTS + 32);
  }
  store<u8>(to, pattern, PATTERN);
  store<u16>(to, direct, DIRECT_BLOCKS);
  return to;
}

function convertTop(to: usize, from: usize): usize {
  copyHead(to, from);
  for (let at = COUNTS; at <= MODES; at += 16) v128.store(to + at, v128.load(from + at));
  for (let block = 12; block < 16; block++) convertMotion(to, block, from, block);
  return to;
}

/** The neighbour beside the row above, of which only the block at `column` of the last row is read. */
function convertCorner(to: usize, x: i32, column: i32): usize {
  const owner = ifAvailable(ownerOf(x, -1, 16));
  if (owner == UNAVAILABLE || (ownerRow >= 12 && !isOtherKind(owner))) return owner;
  copyHead(to, owner);
  convertMotion(to, 12 + column, owner, (ownerRow & ~3) + column);
  return to;
}

/** Finds A and B only as far as mb_skip_flag needs them. */
export function findSkipNeighbours(): void {
  Current.left = ifAvailable(ownerOf(Current.x - 1, 0, 16));
  Current.top = ifAvailable(ownerOf(Current.x, -1, 16));
}

function findPairNeighbours(): void {
  const converted = scratch(CONVERTED_NEIGHBOURS);
  findSkipNeighbours();
  if (Current.left != UNAVAILABLE && isOtherKind(Current.left)) Current.left = convertLeft(converted);
  if (Current.top != UNAVAILABLE && isOtherKind(Current.top)) {
    Current.top = convertTop(converted + NEIGHBOUR_BYTES, Current.top);
  }
  const isBottomFrame = Current.field == 0 && (Current.y & 1) != 0;
  Current.topRight = isBottomFrame ? UNAVAILABLE : convertCorner(converted + 2 * NEIGHBOUR_BYTES, Current.x + 1, 0);
  Current.topLeft = convertCorner(converted + 3 * NEIGHBOUR_BYTES, Current.x - 1, 3);
}

/** Whether `Current.left` was made up from a pair of the other kind. @inline */
export function hasConvertedLeft(): bool {
  return Current.left == scratch(CONVERTED_NEIGHBOURS);
}

/** @inline */
function servesIntra(context: usize): bool {
  return context != UNAVAILABLE && (!(Slice.flags & HEADER_CONSTRAINED_INTRA) || isIntra(context));
}

/** @inline */
function leftServesIntra(row: i32): bool {
  return servesIntra(ownerOf(Current.x - 1, row, 16));
}

/** The HAS_ bits of MB_INFO. */
export function intraNeighbours(): i32 {
  const above = (servesIntra(Current.top) ? HAS_TOP : 0) | (servesIntra(Current.topRight) ? HAS_TOP_RIGHT : 0) |
    (servesIntra(Current.topLeft) ? HAS_TOP_LEFT : 0);
  if (!hasConvertedLeft()) return above | (servesIntra(Current.left) ? HAS_LEFT | HAS_MIDDLE_LEFT : 0);
  return above | (leftServesIntra(0) && leftServesIntra(1) ? HAS_UPPER_LEFT : 0) |
    (leftServesIntra(8) && leftServesIntra(9) ? HAS_LOWER_LEFT : 0) | (leftServesIntra(7) ? HAS_MIDDLE_LEFT : 0);
}
