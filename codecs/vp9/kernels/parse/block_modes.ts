/** Everything about a block but its coefficients (VP9 specification, sections 6.4.5 to 6.4.15). */

import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  DC_PRED,
  INTRA_FRAME,
  MODES_CHROMA_TRANSFORM_SIZE,
  MODES_HEIGHT,
  MODES_INTERPOLATION,
  MODES_LEVEL,
  MODES_MODE,
  MODES_REFERENCE,
  MODES_SEGMENT,
  MODES_SEGMENT_PREDICTED,
  MODES_SKIP,
  MODES_TRANSFORM_SIZE,
  MODES_WIDTH,
  SEGMENTS,
  ZEROMV,
} from "../../layout/control.ts";
import {
  CELL_BYTES,
  CELL_MODES,
  SEGMENTATION_KEEPS_MAP,
  SEGMENTATION_PREDICTS_MAP,
  SETUP_LEVELS,
  SETUP_SEGMENT_PREDICTION_PROBABILITIES,
  SETUP_SEGMENT_REFERENCES,
  SETUP_SEGMENT_TREE_PROBABILITIES,
  SETUP_SKIPPED_SEGMENTS,
} from "../../layout/setup.ts";
import { cellColumns, cellRows, chromaShiftX, chromaShiftY, isSplit } from "../geometry.ts";
import { INTRA_MODE_TREE, SEGMENT_TREE } from "../tables/modes.ts";
import { INTRA_FRAME_UV_MODE_PROBABILITIES, INTRA_FRAME_Y_MODE_PROBABILITIES } from "../tables/probabilities.ts";
import { readBool, readFixedTree } from "./bool_decoder.ts";
import { cellAt, cellQuarter, cells, cellSpan, cellStride, modesAbove, modesLeft, quarterOf } from "./cells.ts";
import { TX_MODE_SELECT } from "./compressed_header.ts";
import {
  isInterContext,
  NO_INTERPOLATION,
  NO_NEIGHBOUR,
  segmentContext,
  skipContext,
  txSizeContext,
} from "./contexts.ts";
import { frameIsIntra, segmentation, segmentCells, setup, txMode } from "./frame_setup.ts";
import { fillQuarters, isCodedQuarter, readInterModes, readReferences, setQuarter } from "./inter_modes.ts";
import { predictVectorsFor } from "./mv_candidates.ts";
import { PROB_IS_INTER, PROB_SKIP, PROB_TX_SIZE, PROB_UV_MODE, PROB_Y_MODE } from "./probability_layout.ts";
import { readFlag, readTree, readUnary } from "./symbols.ts";

const INTRA_MODES = 10;
const INTRA_MODE_NODES = 9;
const LARGEST_TRANSFORM = 3;

/** get_segment_id: the lowest segment that the map in force has under a block. */
function mappedSegment(column: i32, row: i32, widthLog2: i32, heightLog2: i32): i32 {
  if (!segmentCells) return 0;
  const columns = min(cellSpan(widthLog2), cellColumns - column);
  let cell = segmentCells + (cellAt(column, row) - cells);
  let segment = SEGMENTS - 1;
  for (let rows = min(cellSpan(heightLog2), cellRows - row); rows > 0; rows--, cell += cellStride) {
    for (let x = 0; x < columns; x++) {
      segment = min(segment, bitField(load<i32>(cell + x * CELL_BYTES, CELL_MODES), MODES_SEGMENT, 3));
    }
  }
  return segment;
}

/** Returns the segment fields of the modes word. */
function readSegment(column: i32, row: i32, widthLog2: i32, heightLog2: i32, context: i32): i32 {
  if (segmentation == SEGMENTATION_KEEPS_MAP) return mappedSegment(column, row, widthLog2, heightLog2) << MODES_SEGMENT;
  if (
    segmentation == SEGMENTATION_PREDICTS_MAP && !frameIsIntra &&
    readBool(load<u8>(wordAt(setup, SETUP_SEGMENT_PREDICTION_PROBABILITIES) + context))
  ) {
    return mappedSegment(column, row, widthLog2, heightLog2) << MODES_SEGMENT | 1 << MODES_SEGMENT_PREDICTED;
  }
  return readFixedTree(SEGMENT_TREE, wordAt(setup, SETUP_SEGMENT_TREE_PROBABILITIES)) << MODES_SEGMENT;
}

/** default_intra_mode, whose probabilities depend on the modes next to the quarter. */
function readIntraFrameMode(block: usize, cell: usize, quarter: i32, above: i32, left: i32): i32 {
  let aboveMode = DC_PRED, leftMode = DC_PRED;
  if (quarter & 2) aboveMode = load<i32>(quarterOf(block, quarter - 2));
  else if (above != NO_NEIGHBOUR) aboveMode = load<i32>(cellQuarter(cell - cellStride, quarter + 2));
  if (quarter & 1) leftMode = load<i32>(quarterOf(block, quarter - 1));
  else if (left != NO_NEIGHBOUR) leftMode = load<i32>(cellQuarter(cell - CELL_BYTES, quarter + 1));
  const context = aboveMode * INTRA_MODES + leftMode;
  return readFixedTree(INTRA_MODE_TREE, INTRA_FRAME_Y_MODE_PROBABILITIES + context * INTRA_MODE_NODES);
}

/** Fills in the quarters of an intra block, and returns the last luma mode. */
function readIntraModes(block: usize, cell: usize, modes: i32, sizeGroup: i32, above: i32, left: i32): i32 {
  const split = isSplit(modes), quarters = split ? 4 : 1;
  let mode = DC_PRED;
  for (let quarter = 0; quarter < quarters; quarter++) {
    if (!isCodedQuarter(modes, quarter)) continue;
    mode = frameIsIntra
      ? readIntraFrameMode(block, cell, quarter, above, left)
      : readTree(INTRA_MODE_TREE, PROB_Y_MODE + sizeGroup * INTRA_MODE_NODES);
    if (split) setQuarter(block, modes, quarter, mode);
    else fillQuarters(block, mode);
  }
  const chromaMode = frameIsIntra
    ? readFixedTree(INTRA_MODE_TREE, INTRA_FRAME_UV_MODE_PROBABILITIES + mode * INTRA_MODE_NODES)
    : readTree(INTRA_MODE_TREE, PROB_UV_MODE + mode * INTRA_MODE_NODES);
  for (let quarter = 0; quarter < 4; quarter++) store<i32>(quarterOf(block, quarter), chromaMode, 4);
  return mode;
}

/** The size fields of the modes word, for a block and its luma transform. @inline */
export function sizeFields(widthLog2: i32, heightLog2: i32, transformSize: i32): i32 {
  const chromaSize = max(0, min(transformSize, min(widthLog2 - chromaShiftX, heightLog2 - chromaShiftY)));
  return widthLog2 << MODES_WIDTH | heightLog2 << MODES_HEIGHT | transformSize << MODES_TRANSFORM_SIZE |
    chromaSize << MODES_CHROMA_TRANSFORM_SIZE;
}

/** Fills in the quarters of a block record, and returns its modes word. */
export function readBlockModes(block: usize, column: i32, row: i32, widthLog2: i32, heightLog2: i32): i32 {
  const cell = cellAt(column, row);
  const above = modesAbove(cell, row), left = modesLeft(cell, column);
  let modes = segmentation ? readSegment(column, row, widthLog2, heightLog2, segmentContext(above, left)) : 0;
  const segment = bitField(modes, MODES_SEGMENT, 3);
  const segmentSkips = bitField(word(setup, SETUP_SKIPPED_SEGMENTS), segment, 1) != 0;
  const segmentReference = word(setup, SETUP_SEGMENT_REFERENCES + segment);

  const skip = segmentSkips ? 1 : readFlag(PROB_SKIP + skipContext(above, left));
  let inter = 0;
  if (!frameIsIntra) {
    inter = segmentReference < 0
      ? readFlag(PROB_IS_INTER + isInterContext(above, left))
      : <i32> (segmentReference != INTRA_FRAME);
  }
  const largest = min(min(widthLog2, heightLog2), LARGEST_TRANSFORM);
  const transformSize = txMode == TX_MODE_SELECT && largest > 0 && !(skip & inter)
    ? readUnary(PROB_TX_SIZE + largest * (largest - 1 + txSizeContext(above, left, largest)), largest)
    : min(largest, txMode);
  modes |= skip << MODES_SKIP | sizeFields(widthLog2, heightLog2, transformSize);

  if (inter) {
    modes |= segmentReference < 0 ? readReferences(above, left) : segmentReference;
    predictVectorsFor(column, row, widthLog2, heightLog2);
    modes = readInterModes(block, modes, above, left, segmentSkips);
  } else {
    modes |= readIntraModes(block, cell, modes, largest, above, left) << MODES_MODE |
      NO_INTERPOLATION << MODES_INTERPOLATION;
  }
  const levelIndex = 8 * segment + 2 * bitField(modes, MODES_REFERENCE, 2) +
    <i32> (bitField(modes, MODES_MODE, 4) != ZEROMV);
  return modes | <i32> load<u8>(wordAt(setup, SETUP_LEVELS) + levelIndex) << MODES_LEVEL;
}
