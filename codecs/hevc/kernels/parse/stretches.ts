/**
 * Parses tiles, rows of a wavefront and slices side by side. That relies on entry points, which parsing in one go does
 * not, and cannot conceal. So each stretch must end just where the next starts, or else the picture is parsed again.
 */

import { saveDecoder, startDecoder } from "../../../common/kernels/cabac.ts";
import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import { copyBytes } from "../../../common/kernels/frame.ts";
import { clearFault, firstColumnOf, hasFault, reportFault, section } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import * as n from "../../layout/sections.ts";
import * as s from "../../layout/syntax.ts";
import { Picture } from "../current.ts";
import { transformAt } from "../transform_fields.ts";
import { CONTEXT_SET_BYTES } from "./contexts.ts";
import { Phase, Progress, SAVED_DECODER, WAVEFRONT_CONTEXTS } from "./progress.ts";
import { enterParser, parse, resume, selectSegment, startPicture, takeCtu } from "./slice_data.ts";
import { Segment } from "./state.ts";

/** The smallest block has 16 samples. */
const LOG2_BLOCK_AREA = 4;

/** @inline */
function segmentOf(stretch: usize): usize {
  return wordAt(section(Picture.descriptor, n.SECTION_SEGMENTS), word(stretch, s.STRETCH_SEGMENT) * s.SEGMENT_WORDS);
}

/** @inline */
function dataOf(stretch: usize): usize {
  return section(Picture.descriptor, n.SECTION_SLICE_DATA) + word(stretch, s.STRETCH_DATA_START);
}

/** Its lists start where they would if every unit before it were the worst case. */
function startStretch(progress: Progress, stretch: usize): void {
  const state = changetype<usize>(progress), rank = word(stretch, s.STRETCH_FIRST_RANK);
  const luma = rank << 2 * Picture.log2CtuSize;
  const samples = luma + (Picture.planes - 1) * (luma >> Picture.chromaShiftX + Picture.chromaShiftY);
  startPicture(progress);
  progress.unitsLeft = word(stretch, s.STRETCH_END_RANK) - rank;
  if (rank == 0) return;
  progress.startAt(word(stretch, s.STRETCH_ADDRESS));
  progress.blockCount = luma >> LOG2_BLOCK_AREA;
  progress.nextTransform = transformAt(samples >> LOG2_BLOCK_AREA);
  progress.nextCoefficient += <usize> samples << 2;
  progress.segment = progress.nextSegment = segmentOf(stretch);
  progress.phase = Phase.BetweenSegments;
  if (word(stretch, s.STRETCH_IS_ROW)) {
    copyBytes(state + WAVEFRONT_CONTEXTS, state - s.PARSER_STATE_BYTES + WAVEFRONT_CONTEXTS, CONTEXT_SET_BYTES);
  } else progress.firstReadable = progress.address;
  if (word(stretch, s.STRETCH_DATA_START) == s.STARTS_SEGMENT) return;
  progress.phase = Phase.InSegment;
  progress.nextSegment = wordAt(progress.segment, s.SEGMENT_WORDS);
  selectSegment(progress.segment);
  startDecoder(dataOf(stretch), Segment.dataEnd);
  saveDecoder(state + SAVED_DECODER);
}

/** Whether parsing in one go would arrive at the next stretch as `startStretch` assumes. */
function meetsNext(progress: Progress, next: usize): bool {
  if (progress.isAtEnd) return progress.phase == Phase.BetweenSegments;
  if (word(next, s.STRETCH_DATA_START) == s.STARTS_SEGMENT) {
    return progress.phase == Phase.BetweenSegments && progress.nextSegment == segmentOf(next);
  }
  return progress.phase == Phase.InSegment && progress.segment == segmentOf(next) && progress.substream == dataOf(next);
}

export function parseStretch(picture: usize, _frame: usize, band: i32, index: i32, part: i32, parts: i32): void {
  // After a fault, what the row above should have written may be missing.
  if (hasFault(picture)) return;
  const progress = enterParser(picture, index);
  const stretch = wordAt(section(picture, n.SECTION_STRETCHES), index * s.STRETCH_WORDS);
  if (band == word(stretch, s.STRETCH_FIRST_ROW) && part == 0) startStretch(progress, stretch);
  resume(progress);
  const end = firstColumnOf(part + 1, parts, Picture.widthInCtus);
  for (; progress.unitsLeft > 0 && progress.row == band && progress.column < end; progress.unitsLeft--) {
    takeCtu(progress);
  }
  saveDecoder(changetype<usize>(progress) + SAVED_DECODER);
  if (progress.unitsLeft == 0 && !meetsNext(progress, wordAt(stretch, s.STRETCH_WORDS))) {
    reportFault(picture, s.FAULT_SLICE_OVERRUN);
  }
}

/** Follows all stretches, and has its work, if any, in the first band. */
export function parseAgainIfFaulty(picture: usize, frame: usize, band: i32): void {
  if (band > 0 || !hasFault(picture)) return;
  clearFault(picture);
  for (let next = 0; next < word(picture, PICTURE_BANDS); next++) parse(picture, frame, next);
}
