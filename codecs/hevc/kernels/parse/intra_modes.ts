/** The intra prediction modes of a coding unit (7.3.8.5, 8.4.2, 8.4.3). */

import { word } from "../../../common/kernels/words.ts";
import { BLOCK_VECTORS, UNIT_INTRA } from "../../layout/blocks.ts";
import { blockOf, Picture, unitAt } from "../current.ts";
import { MODE_DC, MODE_HORIZONTAL, MODE_LAST, MODE_PLANAR, MODE_VERTICAL } from "../modes.ts";
import { INTRA_CHROMA_PRED_MODE, PREV_INTRA_LUMA_PRED_FLAG } from "./contexts.ts";
import { readBypassBits, readBypassUnary, readFlag } from "./contexts.ts";
import { addBlock, setMotion } from "./lists.ts";
import { Ctu, hasLeft } from "./neighbours.ts";
import { Cu, PART_NxN } from "./state.ts";

/** Set in a byte of `Cu.chromaModes` if intra_chroma_pred_mode is 4. */
export const CHROMA_FOLLOWS_LUMA = 0x80;
const IN_ALL_QUARTERS = 0x01010101;

/** By intra_chroma_pred_mode, a byte each (table 8-2). */
const CHROMA_CHOICES = MODE_PLANAR | MODE_VERTICAL << 8 | MODE_HORIZONTAL << 16 | MODE_DC << 24;
/** Table 8-3. */
// deno-fmt-ignore
const MODES_422: usize = memory.data<u8>([
  0, 1, 2, 2, 2, 2, 3, 5, 7, 8, 10, 12, 13, 15, 17, 18, 19, 20, 21, 22, 23, 23, 24, 24, 25, 25, 26, 27, 27, 28, 28, 29,
  29, 30, 31,
]);

/** @inline */
function neighbourMode(x: i32, y: i32): i32 {
  const unit = unitAt(x, y);
  return select<i32>(word(blockOf(unit), BLOCK_VECTORS), MODE_DC, unit & UNIT_INTRA);
}

/** @inline */
function readLumaMode(x: i32, y: i32, isProbable: i32): i32 {
  const left = hasLeft(x) ? neighbourMode(x - 1, y) : MODE_DC;
  const above = y & Ctu.mask ? neighbourMode(x, y - 1) : MODE_DC;
  let first = left, second = above, third = MODE_VERTICAL;
  if (left != above) {
    third = min(left, above) != MODE_PLANAR ? MODE_PLANAR : left + above != MODE_DC ? MODE_DC : MODE_VERTICAL;
  } else if (left > MODE_DC) {
    second = 2 + ((left + 29) & 31);
    third = 2 + ((left - 1) & 31);
  } else {
    first = MODE_PLANAR;
    second = MODE_DC;
  }
  if (isProbable) return ((first | second << 8 | third << 16) >> (readBypassUnary(0, 2) << 3)) & 0xff;
  const lowest = min(first, min(second, third)), highest = max(first, max(second, third));
  let mode = readBypassBits(5);
  mode += <i32> (mode >= lowest);
  mode += <i32> (mode >= first + second + third - lowest - highest);
  return mode + <i32> (mode >= highest);
}

function readChromaMode(lumaMode: i32): i32 {
  let mode = lumaMode, flag = CHROMA_FOLLOWS_LUMA;
  if (readFlag(INTRA_CHROMA_PRED_MODE)) {
    const choice = (CHROMA_CHOICES >> (readBypassBits(2) << 3)) & 0xff;
    mode = choice == lumaMode ? MODE_LAST : choice;
    flag = 0;
  }
  return (Picture.chromaShiftX > Picture.chromaShiftY ? <i32> load<u8>(MODES_422 + mode) : mode) | flag;
}

/** Adds the coding unit's one or four blocks, and sets its modes. */
export function readIntraModes(): void {
  const isSplit = Cu.partition == PART_NxN;
  const parts = isSplit ? 4 : 1;
  const size = 1 << (Cu.log2Size - <i32> isSplit);
  let probable = 0;
  for (let part = 0; part < parts; part++) probable |= readFlag(PREV_INTRA_LUMA_PRED_FLAG) << part;
  let lumaModes = 0;
  for (let part = 0; part < parts; part++) {
    const x = Cu.x + (part & 1) * size, y = Cu.y + (part >> 1) * size;
    const mode = readLumaMode(x, y, (probable >> part) & 1);
    setMotion(addBlock(x, y, size, size, 0), mode, 0, 0);
    lumaModes |= mode << (part << 3);
  }
  Cu.lumaModes = isSplit ? lumaModes : lumaModes * IN_ALL_QUARTERS;
  if (Picture.planes == 1) return;
  if (isSplit && Picture.chromaShiftX == 0) {
    Cu.chromaModes = 0;
    for (let shift = 0; shift < 32; shift += 8) Cu.chromaModes |= readChromaMode((lumaModes >> shift) & 0xff) << shift;
  } else {
    Cu.chromaModes = readChromaMode(lumaModes & 0xff) * IN_ALL_QUARTERS;
  }
}
