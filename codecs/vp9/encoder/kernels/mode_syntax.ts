/** The syntax of partitions and of a block's modes (VP9 specification, sections 6.4.3 to 6.4.19). */

import { bitField } from "../../../common/kernels/words.ts";
import { cellColumns, cellRows, isInter, isSplit, xOf, yOf } from "../../kernels/geometry.ts";
import { cellAt, cellQuarter, cellStride, modesAbove, modesLeft } from "../../kernels/parse/cells.ts";
import {
  compModeContext,
  compRefContext,
  interpolationContext,
  isInterContext,
  partitionContext,
  singleRefContext,
  skipContext,
  txSizeContext,
} from "../../kernels/parse/contexts.ts";
import { interModeContext, isShortVector, predictVector } from "../../kernels/parse/mv_candidates.ts";
import { PARTITION_HORZ, PARTITION_SPLIT, PARTITION_VERT } from "../../kernels/parse/partition.ts";
import {
  MV_BITS,
  MV_CLASS,
  MV_CLASS0_BIT,
  MV_FRACTION_BYTES,
  MV_INTEGER_BYTES,
  MV_SIGN,
  PROB_COMP_MODE,
  PROB_COMP_REF,
  PROB_INTER_MODE,
  PROB_INTERP_FILTER,
  PROB_IS_INTER,
  PROB_MV_FRACTION,
  PROB_MV_HIGH_PRECISION,
  PROB_MV_INTEGER,
  PROB_MV_JOINT,
  PROB_PARTITION,
  PROB_SINGLE_REF,
  PROB_SKIP,
  PROB_TX_SIZE,
  PROB_UV_MODE,
  PROB_Y_MODE,
} from "../../kernels/parse/probability_layout.ts";
import { INTRA_MODE_TREE, MV_CLASS_TREE } from "../../kernels/tables/modes.ts";
import {
  INTRA_FRAME_PARTITION_PROBABILITIES,
  INTRA_FRAME_UV_MODE_PROBABILITIES,
  INTRA_FRAME_Y_MODE_PROBABILITIES,
} from "../../kernels/tables/probabilities.ts";
import {
  ALTREF_FRAME,
  DC_PRED,
  GOLDEN_FRAME,
  INTERPOLATION_SHARP,
  LAST_FRAME,
  MODES_INTERPOLATION,
  MODES_MODE,
  NEARESTMV,
  NEARMV,
  NEWMV,
  ZEROMV,
} from "../../layout/control.ts";
import { CELL_BYTES } from "../../layout/setup.ts";
import {
  above,
  column,
  intraModeOf,
  isSkipped,
  largestTransform,
  left,
  modesOf,
  referenceOf,
  row,
  transformSizeOf,
  vectorOf,
} from "./block.ts";
import { highPrecision, isKeyFrame, signBias, usableReferences } from "./job.ts";
import { buildPaths, putFixed, putFixedTree, putFlag, putTree, putUnary } from "./symbols.ts";

export const INTRA_MODES = 10;
const INTRA_MODE_NODES = 9;
const MV_CLASSES = 11;
const INTRA_MODE_PATHS = memory.data(4 * INTRA_MODES, 4);
const MV_CLASS_PATHS = memory.data(4 * MV_CLASSES, 4);

/** NearestMv of the block, by reference. */
const NEAREST_VECTORS = memory.data(4 * 4, 4);
let modeContext = 0;

export function buildModePaths(): void {
  buildPaths(INTRA_MODE_PATHS, INTRA_MODE_TREE);
  buildPaths(MV_CLASS_PATHS, MV_CLASS_TREE);
}

/** Must come before the block's inter modes are put. */
export function findVectorContexts(): void {
  modeContext = interModeContext();
  for (let reference = LAST_FRAME; reference <= ALTREF_FRAME; reference++) {
    if (!bitField(usableReferences, reference, 1)) continue;
    store<i32>(NEAREST_VECTORS + 4 * reference, predictVector(reference, false, highPrecision));
  }
}

/** @inline */
export function nearestVector(reference: i32): i32 {
  return load<i32>(NEAREST_VECTORS + 4 * reference);
}

/** Whether a new vector into a reference may be odd. @inline */
export function hasEighths(reference: i32): bool {
  return highPrecision && isShortVector(nearestVector(reference));
}

function putPartitionNode(context: i32, node: i32, bit: i32): void {
  if (isKeyFrame) putFixed(load<u8>(INTRA_FRAME_PARTITION_PROBABILITIES + 3 * context + node), bit);
  else putFlag(PROB_PARTITION + 3 * context + node, bit);
}

export function putPartition(column: i32, row: i32, sizeLog2: i32, partition: i32): void {
  const half = (1 << sizeLog2) >> 2, cell = cellAt(column, row);
  const hasRows = row + half < cellRows, hasColumns = column + half < cellColumns;
  const context = partitionContext(modesAbove(cell, row), modesLeft(cell, column), sizeLog2);
  if (hasRows && hasColumns) {
    for (let node = 0; node <= min(partition, PARTITION_VERT); node++) {
      putPartitionNode(context, node, <i32> (node < partition));
    }
  } else if (hasRows || hasColumns) {
    putPartitionNode(context, hasColumns ? PARTITION_HORZ : PARTITION_VERT, <i32> (partition == PARTITION_SPLIT));
  }
}

export function putLumaMode(choice: usize, quarter: i32): void {
  const mode = intraModeOf(choice, quarter, 0);
  if (!isKeyFrame) {
    return putTree(INTRA_MODE_TREE, INTRA_MODE_PATHS, PROB_Y_MODE + largestTransform * INTRA_MODE_NODES, mode);
  }
  const cell = cellAt(column, row);
  let aboveMode = DC_PRED, leftMode = DC_PRED;
  if (quarter & 2) aboveMode = intraModeOf(choice, quarter - 2, 0);
  else if (row > 0) aboveMode = load<i32>(cellQuarter(cell - cellStride, quarter + 2));
  if (quarter & 1) leftMode = intraModeOf(choice, quarter - 1, 0);
  else if (column > 0) leftMode = load<i32>(cellQuarter(cell - CELL_BYTES, quarter + 1));
  const probabilities = INTRA_FRAME_Y_MODE_PROBABILITIES + (aboveMode * INTRA_MODES + leftMode) * INTRA_MODE_NODES;
  putFixedTree(INTRA_MODE_TREE, INTRA_MODE_PATHS, probabilities, mode);
}

export function putChromaMode(choice: usize): void {
  const context = intraModeOf(choice, 3, 0) * INTRA_MODE_NODES, mode = intraModeOf(choice, 0, 1);
  if (isKeyFrame) putFixedTree(INTRA_MODE_TREE, INTRA_MODE_PATHS, INTRA_FRAME_UV_MODE_PROBABILITIES + context, mode);
  else putTree(INTRA_MODE_TREE, INTRA_MODE_PATHS, PROB_UV_MODE + context, mode);
}

/** @param component 0 for vertical, 1 for horizontal. */
function putComponent(component: i32, difference: i32, withEighths: bool): void {
  const integers = PROB_MV_INTEGER + component * MV_INTEGER_BYTES;
  const code = abs(difference) - 1, whole = code >> 3, magnitudeClass = 31 - clz(whole | 1);
  putFlag(integers + MV_SIGN, <i32> (difference < 0));
  putTree(MV_CLASS_TREE, MV_CLASS_PATHS, integers + MV_CLASS, magnitudeClass);
  if (magnitudeClass == 0) putFlag(integers + MV_CLASS0_BIT, whole);
  for (let bit = 0; bit < magnitudeClass; bit++) putFlag(integers + MV_BITS + bit, (whole >> bit) & 1);
  putUnary(PROB_MV_FRACTION + component * MV_FRACTION_BYTES + 3 * min(whole, 2), (code >> 1) & 3, 3);
  if (withEighths) putFlag(PROB_MV_HIGH_PRECISION + 2 * component + <i32> (magnitudeClass != 0), code & 1);
}

export function putNewVector(reference: i32, vector: i32): void {
  const x = xOf(vector) - xOf(nearestVector(reference)), y = yOf(vector) - yOf(nearestVector(reference));
  putUnary(PROB_MV_JOINT, 2 * <i32> (y != 0) + <i32> (x != 0), 3);
  if (y) putComponent(0, y, hasEighths(reference));
  if (x) putComponent(1, x, hasEighths(reference));
}

/** Only the alternate reference is ever later in time, so it is the second of every compound block. */
export function putInterModes(choice: usize): void {
  const reference = referenceOf(choice, 0), second = referenceOf(choice, 1);
  const mode = bitField(modesOf(choice), MODES_MODE, 4);
  if (signBias) putFlag(PROB_COMP_MODE + compModeContext(above, left, ALTREF_FRAME), <i32> (second != 0));
  if (second) putFlag(PROB_COMP_REF + compRefContext(above, left, ALTREF_FRAME), reference - LAST_FRAME);
  else {
    putFlag(PROB_SINGLE_REF + 2 * singleRefContext(above, left, 0), <i32> (reference != LAST_FRAME));
    if (reference != LAST_FRAME) {
      putFlag(PROB_SINGLE_REF + 2 * singleRefContext(above, left, 1) + 1, reference - GOLDEN_FRAME);
    }
  }
  putUnary(PROB_INTER_MODE + 3 * modeContext, mode == ZEROMV ? 0 : mode == NEARESTMV ? 1 : mode == NEARMV ? 2 : 3, 3);
  const interpolation = bitField(modesOf(choice), MODES_INTERPOLATION, 2);
  putUnary(PROB_INTERP_FILTER + 2 * interpolationContext(above, left), interpolation, INTERPOLATION_SHARP);
  if (mode != NEWMV) return;
  putNewVector(reference, vectorOf(choice, 0));
  if (second) putNewVector(second, vectorOf(choice, 1));
}

/** What comes before the prediction modes: skip, is_inter and tx_size. */
export function putBlockFlags(choice: usize): void {
  const inter = isInter(modesOf(choice)), largest = largestTransform;
  putFlag(PROB_SKIP + skipContext(above, left), <i32> isSkipped(choice));
  if (!isKeyFrame) putFlag(PROB_IS_INTER + isInterContext(above, left), <i32> inter);
  if (largest == 0 || (inter && isSkipped(choice))) return;
  putUnary(
    PROB_TX_SIZE + largest * (largest - 1 + txSizeContext(above, left, largest)),
    transformSizeOf(choice, 0),
    largest,
  );
}

export function putBlockModes(choice: usize): void {
  putBlockFlags(choice);
  if (isInter(modesOf(choice))) return putInterModes(choice);
  for (let quarter = 0; quarter < (isSplit(modesOf(choice)) ? 4 : 1); quarter++) putLumaMode(choice, quarter);
  putChromaMode(choice);
}
