/** coding_quadtree() and coding_unit() (7.3.8.4, 7.3.8.5). */

import { decodeTerminate } from "../../../common/kernels/cabac.ts";
import { BLOCK_CODING_SIZE_MASK, BLOCK_SKIPPED, UNIT_INTRA, UNIT_UNFILTERED } from "../../layout/blocks.ts";
import * as s from "../../layout/syntax.ts";
import { blockOf, Picture, unitAt } from "../current.ts";
import * as c from "./contexts.ts";
import { readBypass, readFlag } from "./contexts.ts";
import { readIntraModes } from "./intra_modes.ts";
import { blockFlags, edgeGrids } from "./lists.ts";
import { hasAbove, hasLeft } from "./neighbours.ts";
import { readPcm } from "./pcm.ts";
import { readMergedBlock, readPredictionUnit } from "./prediction_unit.ts";
import { startQuantisationGroup } from "./quantiser.ts";
import { PART_2Nx2N, PART_2NxN, PART_2NxnU, PART_nLx2N, PART_Nx2N, PART_NxN } from "./state.ts";
import { Cu, Group, Parser, Segment, syntaxValue, uses } from "./state.ts";
import { readTransformTree } from "./transform_tree.ts";

/** By PartMode: the width and height of the first partition, in quarters of the coding block. */
const FIRST_PARTITIONS: usize = memory.data<u8>([4, 4, 4, 2, 2, 4, 2, 2, 4, 1, 4, 3, 1, 4, 3, 4]);
/** The block flags of a missing neighbour: as large as can be, and not skipped. */
const NO_NEIGHBOUR = BLOCK_CODING_SIZE_MASK;

/** part_mode (table 9-43). @inline */
function readInterPartition(log2Size: i32): i32 {
  if (readFlag(c.PART_MODE)) return PART_2Nx2N;
  const isStacked = readFlag(c.PART_MODE + 1);
  if (log2Size == syntaxValue(s.SYNTAX_LOG2_MIN_CB_SIZE)) {
    return isStacked ? PART_2NxN : log2Size == 3 || readFlag(c.PART_MODE + 2) ? PART_Nx2N : PART_NxN;
  }
  if (!uses(s.USES_AMP) || readFlag(c.PART_MODE + 3)) return isStacked ? PART_2NxN : PART_Nx2N;
  return (isStacked ? PART_2NxnU : PART_nLx2N) + readBypass();
}

/** Returns rqt_root_cbf. */
function readInterUnit(x: i32, y: i32, log2Size: i32): bool {
  const partition = Cu.partition = readInterPartition(log2Size);
  const size = 1 << log2Size;
  const width = <i32> load<u8>(FIRST_PARTITIONS + 2 * partition) << (log2Size - 2);
  const height = <i32> load<u8>(FIRST_PARTITIONS + 2 * partition, 1) << (log2Size - 2);
  const isMerged = readPredictionUnit(x, y, width, height);
  if (width < size) readPredictionUnit(x + width, y, size - width, height);
  if (height < size) readPredictionUnit(x, y + height, width, size - height);
  if (partition == PART_NxN) readPredictionUnit(x + width, y + height, width, height);
  return (isMerged && partition == PART_2Nx2N) || readFlag(c.RQT_ROOT_CBF) != 0;
}

/** Returns whether a transform tree follows. */
function readIntraUnit(log2Size: i32): bool {
  const isSplit = log2Size == syntaxValue(s.SYNTAX_LOG2_MIN_CB_SIZE) && !readFlag(c.PART_MODE);
  if (isSplit) Cu.partition = PART_NxN;
  // No transform block is larger than a partition, so most need not mark their edges again.
  Cu.unitFlags |= UNIT_INTRA | edgeGrids(log2Size - <i32> isSplit);
  const mayBePcm = !isSplit && log2Size <= syntaxValue(s.SYNTAX_LOG2_MAX_PCM_SIZE) &&
    log2Size >= syntaxValue(s.SYNTAX_LOG2_MIN_PCM_SIZE);
  if (mayBePcm && decodeTerminate()) {
    if (uses(s.USES_UNFILTERED_PCM)) Cu.unitFlags |= UNIT_UNFILTERED;
    readPcm();
    return false;
  }
  readIntraModes();
  return true;
}

/** @inline */
function readCodingUnit(x: i32, y: i32, log2Size: i32, skippedNeighbours: i32): void {
  Cu.x = x;
  Cu.y = y;
  Cu.log2Size = log2Size;
  Cu.firstBlock = Parser.blockCount;
  Cu.partition = PART_2Nx2N;
  Cu.isLossless = uses(s.USES_BYPASS) && readFlag(c.CU_TRANSQUANT_BYPASS_FLAG) != 0;
  Cu.unitFlags = Cu.isLossless ? UNIT_UNFILTERED : 0;
  const isInterSlice = Segment.type != s.SLICE_TYPE_I;
  if (isInterSlice && readFlag(c.CU_SKIP_FLAG + skippedNeighbours)) {
    readMergedBlock(x, y, 1 << log2Size, 1 << log2Size, BLOCK_SKIPPED);
  } else {
    Cu.isIntra = !isInterSlice || readFlag(c.PRED_MODE_FLAG) != 0;
    if (Cu.isIntra ? readIntraUnit(log2Size) : readInterUnit(x, y, log2Size)) readTransformTree();
  }
  Group.previousQp = Group.qp;
}

/** @inline */
function isSmaller(neighbourFlags: i32, log2Size: i32): i32 {
  return <i32> ((neighbourFlags & BLOCK_CODING_SIZE_MASK) + 3 < log2Size);
}

export function readQuadtree(x: i32, y: i32, log2Size: i32): void {
  const left = hasLeft(x) ? blockFlags(blockOf(unitAt(x - 1, y))) : NO_NEIGHBOUR;
  const above = hasAbove(y) ? blockFlags(blockOf(unitAt(x, y - 1))) : NO_NEIGHBOUR;
  const size = 1 << log2Size;
  let isSplit = log2Size > syntaxValue(s.SYNTAX_LOG2_MIN_CB_SIZE);
  if (isSplit && x + size <= Picture.width && y + size <= Picture.height) {
    isSplit = readFlag(c.SPLIT_CU_FLAG + isSmaller(left, log2Size) + isSmaller(above, log2Size)) != 0;
  }
  if (uses(s.USES_QP_DELTA) && log2Size >= syntaxValue(s.SYNTAX_LOG2_QP_DELTA_SIZE)) startQuantisationGroup(x, y);
  if (Segment.flags & s.SEGMENT_CU_CHROMA_QP_OFFSETS && log2Size >= syntaxValue(s.SYNTAX_LOG2_CHROMA_QP_OFFSET_SIZE)) {
    Group.awaitsChromaOffset = true;
  }
  if (!isSplit) {
    readCodingUnit(x, y, log2Size, <i32> ((left & BLOCK_SKIPPED) != 0) + <i32> ((above & BLOCK_SKIPPED) != 0));
    return;
  }
  const right = x + (size >> 1), below = y + (size >> 1);
  readQuadtree(x, y, log2Size - 1);
  if (right < Picture.width) readQuadtree(right, y, log2Size - 1);
  if (below < Picture.height) {
    readQuadtree(x, below, log2Size - 1);
    if (right < Picture.width) readQuadtree(right, below, log2Size - 1);
  }
}
