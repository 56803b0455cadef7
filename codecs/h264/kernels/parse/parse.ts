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

function startPicture(): void {
  nextSlice = 0;
  inSlice = false;
  Output.coefficient = Output.firstCoefficient;
  Output.residualBlocks = Output.vectorSets = 0;
  clearRing();
}

function suspend(state: usize): void {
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

function resume(state: usize): void {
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

function finishPicture(picture: usize): void {
  if (inSlice) reportLoss(FAULT_SLICE_TOO_LONG);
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

/** Parses one row of macroblocks, or of pairs. */
function parseRow(y: i32): void {
  const rowStart = (y >> <i32> Picture.isMbaff) * Picture.columns;
  let sliceStart = nextSliceStart();
  for (let x = 0; x < Picture.columns; x++) {
    if (rowStart + x == sliceStart) {
      if (inSlice) reportLoss(FAULT_SLICE_TOO_LONG);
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

export function parse(picture: usize, _frame: usize, band: i32): void {
  enterPicture(picture);
  const state = section(picture, SECTION_PARSER_STATE);
  Contexts.address = state + STATE_CONTEXTS;
  Output.firstCoefficient = section(picture, SECTION_COEFFICIENTS);
  Slice.pictureFlags = pictureWord(SYNTAX_FLAGS);
  useRing(state + STATE_FIXED_BYTES);
  if (band == 0) startPicture();
  else resume(state);
  const end = bandTop(band + 1);
  for (let y = bandTop(band); y < end; y += 1 + <i32> Picture.isMbaff) parseRow(y);
  if (end == Picture.rows) finishPicture(picture);
  else suspend(state);
}
