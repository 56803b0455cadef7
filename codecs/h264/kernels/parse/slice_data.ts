/** slice_data() (7.3.4): skipping, pairs and the end of a slice. */

import { decodeTerminate, ranPastData } from "../../../common/kernels/cabac.ts";
import { parseSource, section } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import { MB_FIELD, MB_SKIPPED } from "../../layout/macroblocks.ts";
import { SECTION_SLICE_DATA, SECTION_SYNTAX } from "../../layout/sections.ts";
import {
  FAULT_CUT_SHORT,
  HEADER_CABAC,
  HEADER_CABAC_INIT_IDC,
  HEADER_COLLOCATED,
  HEADER_FIRST_BIT,
  HEADER_FLAGS,
  HEADER_QP,
  HEADER_STOP_BIT,
  HEADER_TYPE,
  HEADER_UNIT_START,
  HEADER_WORDS,
  SLICE_TYPE_I,
  SYNTAX_WORDS,
} from "../../layout/syntax.ts";
import { Picture, sliceAt } from "../picture.ts";
import { Bits, ranPastBits } from "./bits.ts";
import { initContexts, INTRA_CONTEXT_SET } from "./cabac_contexts.ts";
import { INFO, infoOf, SLICE, UNAVAILABLE } from "./context.ts";
import { readFieldFlag, readSkipped } from "./elements.ts";
import { moveTo, readMacroblock, selectLists, skipMacroblock } from "./macroblock.ts";
import { contextAt, findNeighbours, findSkipNeighbours, ifAvailable } from "./neighbours.ts";
import { startArithmeticDecoder } from "./pcm.ts";
import { setQp } from "./quantisers.ts";
import { Current, Slice } from "./state.ts";

/** @inline */
export function sliceHeader(index: i32): usize {
  return wordAt(section(Picture.descriptor, SECTION_SYNTAX), SYNTAX_WORDS + index * HEADER_WORDS);
}

/** Loads what stays the same throughout a slice. */
export function enterSlice(index: i32): void {
  const header = sliceHeader(index);
  const collocated = word(header, HEADER_COLLOCATED);
  Slice.index = index;
  Slice.header = header;
  Slice.entry = sliceAt(index);
  Slice.type = word(header, HEADER_TYPE);
  Slice.flags = word(header, HEADER_FLAGS);
  Slice.isCabac = (Slice.flags & HEADER_CABAC) != 0;
  Slice.collocated = collocated < 0 ? 0 : parseSource(Picture.descriptor, collocated);
  Slice.fault = 0;
  Bits.data = section(Picture.descriptor, SECTION_SLICE_DATA) + word(header, HEADER_UNIT_START);
  Bits.end = word(header, HEADER_STOP_BIT);
  Current.field = 0;
  selectLists();
  setQp(word(header, HEADER_QP));
}

export function startSlice(index: i32): void {
  enterSlice(index);
  Slice.changedQp = false;
  Slice.skipRun = -1;
  Bits.position = word(Slice.header, HEADER_FIRST_BIT);
  if (!Slice.isCabac) return;
  const set = Slice.type == SLICE_TYPE_I ? INTRA_CONTEXT_SET : word(Slice.header, HEADER_CABAC_INIT_IDC);
  initContexts(set, Slice.qp, Picture.fullPlanes == 3);
  startArithmeticDecoder();
}

/** @inline */
function isSkipped(): bool {
  return Slice.type != SLICE_TYPE_I && readSkipped();
}

/** Lets the bottom macroblock see the top one before that is parsed. @inline */
function announceTop(x: i32, y: i32): void {
  store<i32>(contextAt(x, y), Current.field | MB_SKIPPED, INFO);
  store<i32>(contextAt(x, y), Slice.index, SLICE);
}

function isSkippedInPair(x: i32, y: i32): bool {
  moveTo(x, y);
  findSkipNeighbours();
  return isSkipped();
}

function readInPair(x: i32, y: i32, skipped: bool): void {
  moveTo(x, y);
  selectLists();
  findNeighbours();
  if (skipped) skipMacroblock();
  else readMacroblock();
}

function readPair(x: i32, y: i32): void {
  const left = ifAvailable(contextAt(x - 1, y)), top = ifAvailable(contextAt(x, y - 2));
  // The flag is inferred until it is read, and for good if both macroblocks are skipped (7.4.4).
  Current.field = infoOf(left != UNAVAILABLE ? left : top) & MB_FIELD;
  const skipsTop = isSkippedInPair(x, y);
  announceTop(x, y);
  const skipsBoth = skipsTop && isSkippedInPair(x, y + 1);
  if (!skipsBoth) Current.field = readFieldFlag(left, top);
  readInPair(x, y, skipsTop);
  readInPair(x, y + 1, skipsTop ? skipsBoth : isSkippedInPair(x, y + 1));
}

/** Reads a macroblock or pair and returns whether the slice goes on. Damage sets `Slice.fault`. @inline */
export function readUnit(x: i32, y: i32): bool {
  if (Picture.isMbaff) readPair(x, y);
  else {
    moveTo(x, y);
    findNeighbours();
    if (isSkipped()) skipMacroblock();
    else readMacroblock();
  }
  if (Slice.isCabac ? ranPastData() : ranPastBits()) Slice.fault = FAULT_CUT_SHORT;
  return Slice.isCabac ? !decodeTerminate() : Slice.skipRun > 0 || Bits.position < Bits.end;
}
