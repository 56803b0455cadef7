/** The `parse` kernel: walks a band in decoding order, from slice to slice, and conceals what none covers. */

import { CONTEXT_BYTES, restoreDecoder, saveDecoder } from "../../../common/kernels/cabac.ts";
import { section, setSectionBytes } from "../../../common/kernels/picture.ts";
import { setWord, word, wordAt } from "../../../common/kernels/words.ts";
import { VECTOR_SET_WORDS } from "../../layout/macroblocks.ts";
import { PARAMETER_RESIDUAL_BLOCKS } from "../../layout/parameters.ts";
import {
  SECTION_COEFFICIENTS,
  SECTION_PARAMETERS,
  SECTION_PARSER_STATE,
  SECTION_SYNTAX,
  SECTION_VECTORS,
} from "../../layout/sections.ts";
import {
  FAULT_MISSING_SLICE,
  FAULT_SLICE_TOO_LONG,
  HEADER_FIRST_MACROBLOCK,
  NEIGHBOUR_BYTES,
  NEIGHBOUR_ROWS,
  STATE_FIXED_BYTES,
  SYNTAX_CONCEALING_SLICE,
  SYNTAX_FLAGS,
  SYNTAX_SLICE_COUNT,
} from "../../layout/syntax.ts";
import { bandTop, enterPicture, Picture } from "../picture.ts";
import { Bits } from "./bits.ts";
import { Contexts } from "./cabac_contexts.ts";
import { CONTEXT_COUNT } from "./cabac_tables.ts";
import { concealMacroblock, moveTo } from "./macroblock.ts";
import { reportLoss } from "./motion.ts";
import { clearRing, useRing } from "./neighbours.ts";
import { setQp } from "./quantisers.ts";
import { enterSlice, readUnit, sliceHeader, startSlice } from "./slice_data.ts";
import { Output, Slice } from "./state.ts";

// Words of the `parser state` section, which carries parsing from one band to the next.
const STATE_NEXT_SLICE = 0;
const STATE_IN_SLICE = 1;
const STATE_QP = 2;
const STATE_CHANGED_QP = 3;
const STATE_SKIP_RUN = 4;
const STATE_BIT_POSITION = 5;
const STATE_COEFFICIENT = 6;
const STATE_RESIDUAL_BLOCKS = 7;
const STATE_VECTOR_SETS = 8;
const STATE_DECODER = 10;
/** A byte offset. */
const STATE_CONTEXTS: usize = STATE_FIXED_BYTES - CONTEXT_COUNT * CONTEXT_BYTES;

let nextSlice = 0;
/** Whether slice `nextSlice` - 1 has more macroblocks. */
let inSlice = false;

/** @inline */
function pictureWord(index: i32): i32 {
  return word(section(Picture.descriptor, SECTION_SYNTAX), index);
}

/** Puts the lists where they would be if each of the macroblocks before were the worst case. */
export function seekLists(macroblocks: i32): void {
  const samples = 256 * Picture.fullPlanes + 16 * Picture.chromaRows;
  Output.coefficient = Output.firstCoefficient + (<usize> (macroblocks * samples) << 2);
  Output.vectorSets = macroblocks;
  Output.residualBlocks = 0;
}

export function startAtSlice(slice: i32): void {
  nextSlice = slice;
  inSlice = false;
  clearRing();
}

export function suspend(state: usize): void {
  setWord(state, STATE_NEXT_SLICE, nextSlice);
  setWord(state, STATE_IN_SLICE, <i32> inSlice);
  setWord(state, STATE_QP, Slice.qp);
  setWord(state, STATE_CHANGED_QP, <i32> Slice.changedQp);
  setWord(state, STATE_SKIP_RUN, Slice.skipRun);
  setWord(state, STATE_BIT_POSITION, Bits.position);
  setWord(state, STATE_COEFFICIENT, Output.coefficient);
  setWord(state, STATE_RESIDUAL_BLOCKS, Output.residualBlocks);
  setWord(state, STATE_VECTOR_SETS, Output.vectorSets);
  saveDecoder(wordAt(state, STATE_DECODER));
}

export function resume(state: usize): void {
  nextSlice = word(state, STATE_NEXT_SLICE);
  inSlice = word(state, STATE_IN_SLICE) != 0;
  Output.coefficient = word(state, STATE_COEFFICIENT);
  Output.residualBlocks = word(state, STATE_RESIDUAL_BLOCKS);
  Output.vectorSets = word(state, STATE_VECTOR_SETS);
  if (!inSlice) return;
  enterSlice(nextSlice - 1);
  setQp(word(state, STATE_QP));
  Slice.changedQp = word(state, STATE_CHANGED_QP) != 0;
  Slice.skipRun = word(state, STATE_SKIP_RUN);
  Bits.position = word(state, STATE_BIT_POSITION);
  restoreDecoder(wordAt(state, STATE_DECODER));
}

export function expectEndOfSlice(): void {
  if (inSlice) reportLoss(FAULT_SLICE_TOO_LONG);
}

function finishPicture(picture: usize): void {
  expectEndOfSlice();
  setSectionBytes(picture, SECTION_COEFFICIENTS, Output.coefficient - Output.firstCoefficient);
  setSectionBytes(picture, SECTION_VECTORS, 4 * VECTOR_SET_WORDS * Output.vectorSets);
  setWord(section(picture, SECTION_PARAMETERS), PARAMETER_RESIDUAL_BLOCKS, Output.residualBlocks);
}

/** The address at which the next slice starts, or -1. */
function nextSliceStart(): i32 {
  return nextSlice < pictureWord(SYNTAX_SLICE_COUNT) ? word(sliceHeader(nextSlice), HEADER_FIRST_MACROBLOCK) : -1;
}

function concealUnit(x: i32, y: i32, fault: i32): void {
  const slice = pictureWord(SYNTAX_CONCEALING_SLICE);
  reportLoss(fault);
  inSlice = false;
  enterSlice(max(slice, 0));
  for (let row = y; row <= y + <i32> Picture.isMbaff; row++) {
    moveTo(x, row);
    concealMacroblock(slice >= 0);
  }
}

/** Parses a run of macroblocks, or of pairs, in one row. */
function parseRow(y: i32, left: i32, right: i32): void {
  const rowStart = (y >> <i32> Picture.isMbaff) * Picture.columns;
  let sliceStart = nextSliceStart();
  for (let x = left; x < right; x++) {
    if (rowStart + x == sliceStart) {
      expectEndOfSlice();
      startSlice(nextSlice++);
      inSlice = true;
      sliceStart = nextSliceStart();
    }
    if (!inSlice) {
      concealUnit(x, y, FAULT_MISSING_SLICE);
      continue;
    }
    const coefficient = Output.coefficient, residualBlocks = Output.residualBlocks, vectorSets = Output.vectorSets;
    inSlice = readUnit(x, y);
    if (Slice.fault == 0) continue;
    Output.coefficient = coefficient;
    Output.residualBlocks = residualBlocks;
    Output.vectorSets = vectorSets;
    concealUnit(x, y, Slice.fault);
  }
}

/** The address, in macroblocks or in pairs, of the first of a band. @inline */
export function bandStart(band: i32): i32 {
  return (bandTop(band) >> <i32> Picture.isMbaff) * Picture.columns;
}

export function parseAddresses(first: i32, end: i32): void {
  const columns = Picture.columns;
  for (let row = first / columns; row * columns < end; row++) {
    parseRow(row << <i32> Picture.isMbaff, max(0, first - row * columns), min(columns, end - row * columns));
  }
}

/** Returns the state of a picture's parser, of which each stretch has its own. */
export function enterParser(picture: usize, index: i32): usize {
  enterPicture(picture);
  const bytes = STATE_FIXED_BYTES + NEIGHBOUR_ROWS * (Picture.columns + 2) * NEIGHBOUR_BYTES;
  const state = section(picture, SECTION_PARSER_STATE) + index * bytes;
  Contexts.address = state + STATE_CONTEXTS;
  Output.firstCoefficient = section(picture, SECTION_COEFFICIENTS);
  Slice.pictureFlags = pictureWord(SYNTAX_FLAGS);
  useRing(state + STATE_FIXED_BYTES);
  return state;
}

export function parse(picture: usize, _frame: usize, band: i32): void {
  const state = enterParser(picture, 0);
  if (band > 0) resume(state);
  else {
    startAtSlice(0);
    seekLists(0);
  }
  parseAddresses(bandStart(band), bandStart(band + 1));
  if (bandTop(band + 1) == Picture.rows) finishPicture(picture);
  else suspend(state);
}
