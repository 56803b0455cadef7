/** slice_segment_data() (7.3.8.1) from any coding tree unit on, paused after each band. */

import { decoderPosition, decodeTerminate, ranPastData } from "../../../common/kernels/cabac.ts";
import { restoreDecoder, saveDecoder, startDecoder } from "../../../common/kernels/cabac.ts";
import { copyBytes } from "../../../common/kernels/frame.ts";
import { reportFault, section, sectionBytes, setSectionBytes } from "../../../common/kernels/picture.ts";
import { setWord, word, wordAt } from "../../../common/kernels/words.ts";
import * as l from "../../layout/ctus.ts";
import * as n from "../../layout/sections.ts";
import { SLICE_WORDS } from "../../layout/slices.ts";
import * as s from "../../layout/syntax.ts";
import { BLOCK_BYTES, ctuAt, Picture, selectPicture } from "../current.ts";
import { TRANSFORM_BYTES, transformAt } from "../transform_fields.ts";
import { readQuadtree } from "./coding_unit.ts";
import { concealCtu } from "./conceal.ts";
import { CONTEXT_SET_BYTES, initContexts } from "./contexts.ts";
import { Cursor } from "./cursor.ts";
import { Ctu, CTU_ABOVE, CTU_ABOVE_LEFT, CTU_ABOVE_RIGHT, CTU_LEFT } from "./neighbours.ts";
import { CONTEXTS, Phase, Progress, SAVED_DECODER, WAVEFRONT_CONTEXTS } from "./progress.ts";
import { clearSao, readSao } from "./sao_syntax.ts";
import { Group, Parser, Segment, segmentValue, uses } from "./state.ts";
import { storeMotion } from "./temporal_motion.ts";

export function startPicture(progress: Progress): void {
  progress.startAt(0);
  progress.firstReadable = 0;
  progress.phase = Phase.Lost;
  progress.segment = progress.nextSegment = section(Picture.descriptor, n.SECTION_SEGMENTS);
  progress.blockCount = progress.residualSamples = progress.previousQp = 0;
  progress.nextTransform = transformAt(0);
  progress.nextCoefficient = Parser.coefficients;
}

export function selectSegment(entry: usize): void {
  Segment.entry = entry;
  Segment.type = segmentValue(s.SEGMENT_TYPE);
  Segment.flags = segmentValue(s.SEGMENT_FLAGS);
  Segment.dataEnd = section(Picture.descriptor, n.SECTION_SLICE_DATA) + segmentValue(s.SEGMENT_DATA_END);
}

export function resume(progress: Progress): void {
  selectSegment(progress.segment);
  restoreDecoder(changetype<usize>(progress) + SAVED_DECODER);
  Parser.blockCount = progress.blockCount;
  Parser.nextTransform = progress.nextTransform;
  Parser.nextCoefficient = progress.nextCoefficient;
  Parser.residualSamples = progress.residualSamples;
  Group.qp = Group.previousQp = progress.previousQp;
}

/** Accepts what has been added to the lists. `resume` takes it back to here. */
function commit(progress: Progress): void {
  progress.blockCount = Parser.blockCount;
  progress.nextTransform = Parser.nextTransform;
  progress.nextCoefficient = Parser.nextCoefficient;
  progress.residualSamples = Parser.residualSamples;
  progress.previousQp = Group.previousQp;
}

function lose(progress: Progress, fault: i32): void {
  reportFault(Picture.descriptor, fault);
  progress.phase = Phase.Lost;
}

/** Starts the segment that begins at the cursor, if there is one. Returns whether that began a slice. */
function takeSegment(progress: Progress): bool {
  const picture = Picture.descriptor;
  const entry = progress.nextSegment;
  const end = section(picture, n.SECTION_SEGMENTS) + sectionBytes(picture, n.SECTION_SEGMENTS);
  if (entry == end || word(entry, s.SEGMENT_ADDRESS) != progress.address) {
    if (progress.phase != Phase.InSegment) lose(progress, s.FAULT_MISSING_SLICE);
    return false;
  }
  if (progress.phase == Phase.InSegment) lose(progress, s.FAULT_SLICE_OVERRUN);
  progress.nextSegment = wordAt(entry, s.SEGMENT_WORDS);
  const isDependent = (word(entry, s.SEGMENT_FLAGS) & s.SEGMENT_DEPENDENT) != 0;
  if (isDependent && progress.phase == Phase.Lost) return false;
  progress.phase = Phase.InSegment;
  selectSegment(progress.segment = entry);
  startDecoder(section(picture, n.SECTION_SLICE_DATA) + segmentValue(s.SEGMENT_DATA_START), Segment.dataEnd);
  return !isDependent;
}

/** @inline */
function isInSlice(cursor: Progress, column: i32, row: i32): bool {
  return row * Picture.widthInCtus + column >= cursor.firstReadable &&
    word(ctuAt(column, row), l.CTU_SLICE) == segmentValue(s.SEGMENT_SLICE);
}

function findNeighbours(cursor: Progress): i32 {
  const column = cursor.column, row = cursor.row;
  const mayLookLeft = column > cursor.tileLeft;
  let neighbours = mayLookLeft && isInSlice(cursor, column - 1, row) ? CTU_LEFT : 0;
  if (row == cursor.tileTop) return neighbours;
  if (isInSlice(cursor, column, row - 1)) neighbours |= CTU_ABOVE;
  if (mayLookLeft && isInSlice(cursor, column - 1, row - 1)) neighbours |= CTU_ABOVE_LEFT;
  if (column + 1 < cursor.tileRight && isInSlice(cursor, column + 1, row - 1)) neighbours |= CTU_ABOVE_RIGHT;
  return neighbours;
}

/** @inline */
function startsSubstream(cursor: Cursor): bool {
  return uses(s.USES_WAVEFRONTS) ? cursor.startsTileRow : cursor.startsTile;
}

/** coding_tree_unit() (7.3.8.2), with the handling of contexts around it (9.3.1). */
function readCtu(progress: Progress, ctu: usize, startsSlice: bool): void {
  const wavefrontContexts = changetype<usize>(progress) + WAVEFRONT_CONTEXTS;
  Ctu.neighbours = findNeighbours(progress);
  if (startsSlice || startsSubstream(progress)) {
    Group.qp = Group.previousQp = segmentValue(s.SEGMENT_QP);
    if (Ctu.neighbours & CTU_ABOVE_RIGHT) copyBytes(Parser.contexts, wavefrontContexts, CONTEXT_SET_BYTES);
    else initContexts(segmentValue(s.SEGMENT_INIT_TYPE), Group.qp);
  }
  Group.awaitsQpDelta = Group.awaitsChromaOffset = false;
  Group.cbOffset = Group.crOffset = Parser.fault = 0;
  readSao(ctu);
  readQuadtree(progress.column << Picture.log2CtuSize, progress.row << Picture.log2CtuSize, Picture.log2CtuSize);
  if (uses(s.USES_WAVEFRONTS) && progress.column == progress.tileLeft + 1) {
    copyBytes(wavefrontContexts, Parser.contexts, CONTEXT_SET_BYTES);
  }
  if (decodeTerminate()) progress.phase = Phase.BetweenSegments; // end_of_slice_segment_flag
  if (ranPastData()) Parser.fault = s.FAULT_DATA_CUT_SHORT;
  if (Parser.fault) lose(progress, Parser.fault);
}

/** Fills the entry of the coding tree unit at the cursor, by parsing or else by concealing. */
function fillCtu(progress: Progress): void {
  const ctu = ctuAt(progress.column, progress.row);
  const x = progress.column << Picture.log2CtuSize, y = progress.row << Picture.log2CtuSize;
  const startsSlice = takeSegment(progress);
  if (progress.phase == Phase.InSegment) readCtu(progress, ctu, startsSlice);
  const isConcealed = progress.phase == Phase.Lost;
  if (isConcealed) {
    resume(progress);
    clearSao(ctu);
    concealCtu(x, y);
  }
  const lastSlice = sectionBytes(Picture.descriptor, n.SECTION_SLICES) / (SLICE_WORDS * 4) - 1;
  setWord(ctu, l.CTU_SLICE, isConcealed ? lastSlice : segmentValue(s.SEGMENT_SLICE));
  setWord(ctu, l.CTU_TILE, progress.tile);
  setWord(ctu, l.CTU_FIRST_BLOCK, progress.blockCount);
  setWord(ctu, l.CTU_BLOCK_COUNT, Parser.blockCount - progress.blockCount);
  setWord(ctu, l.CTU_FIRST_TRANSFORM, <i32> ((progress.nextTransform - transformAt(0)) / TRANSFORM_BYTES));
  setWord(ctu, l.CTU_TRANSFORM_COUNT, <i32> ((Parser.nextTransform - progress.nextTransform) / TRANSFORM_BYTES));
  if (uses(s.USES_MOTION_STORE)) storeMotion(x, y, isConcealed);
  commit(progress);
}

/** Fills a unit, and moves on to the next and into its substream. */
export function takeCtu(progress: Progress): void {
  fillCtu(progress);
  progress.advance();
  if (progress.phase != Phase.InSegment || !startsSubstream(progress)) return;
  if (!progress.isAtEnd && decodeTerminate()) { // end_of_subset_one_bit
    startDecoder(progress.substream = decoderPosition(), Segment.dataEnd);
  } else lose(progress, s.FAULT_SLICE_OVERRUN);
}

/** Returns the state of a picture's parser, of which each stretch has its own. */
export function enterParser(picture: usize, index: i32): Progress {
  selectPicture(picture);
  const state = section(picture, n.SECTION_PARSER_STATE) + index * s.PARSER_STATE_BYTES;
  Parser.syntax = section(picture, n.SECTION_SYNTAX);
  Parser.uses = word(Parser.syntax, s.SYNTAX_FLAGS);
  Parser.contexts = state + CONTEXTS;
  Parser.coefficients = section(picture, n.SECTION_COEFFICIENTS);
  Ctu.mask = (1 << Picture.log2CtuSize) - 1;
  return changetype<Progress>(state);
}

export function parse(picture: usize, _frame: usize, band: i32): void {
  const progress = enterParser(picture, 0);
  if (band == 0) startPicture(progress);
  resume(progress);
  while (progress.completeRows <= band) takeCtu(progress);
  saveDecoder(changetype<usize>(progress) + SAVED_DECODER);
  if (!progress.isAtEnd) return;
  if (progress.phase == Phase.InSegment) lose(progress, s.FAULT_SLICE_OVERRUN);
  setSectionBytes(picture, n.SECTION_BLOCKS, Parser.blockCount * <i32> BLOCK_BYTES);
  setSectionBytes(picture, n.SECTION_TRANSFORMS, <i32> (Parser.nextTransform - transformAt(0)));
  setSectionBytes(picture, n.SECTION_COEFFICIENTS, <i32> (Parser.nextCoefficient - Parser.coefficients));
}
