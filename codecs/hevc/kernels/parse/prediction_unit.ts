/** prediction_unit() and mvd_coding() (7.3.8.6, 7.3.8.9). */

import { setWord } from "../../../common/kernels/words.ts";
import { BLOCK_MERGED, BLOCK_REFERENCES, BLOCK_VECTORS } from "../../layout/blocks.ts";
import * as s from "../../layout/syntax.ts";
import { Picture } from "../current.ts";
import * as c from "./contexts.ts";
import { readBypass, readBypassUnary, readExpGolomb, readFlag } from "./contexts.ts";
import { addBlock } from "./lists.ts";
import { mergeMotion } from "./merge.ts";
import { referenceBits } from "./motion.ts";
import { Cu, Segment, segmentValue } from "./state.ts";
import { predictVector } from "./vector_prediction.ts";

// inter_pred_idc, as a bit for each list.
const LIST_0 = 1;
const BOTH_LISTS = 3;

/** @inline */
function readLists(width: i32, height: i32): i32 {
  if (Segment.type != s.SLICE_TYPE_B) return LIST_0;
  if (width + height != 12 && readFlag(c.INTER_PRED_IDC + Picture.log2CtuSize - Cu.log2Size)) return BOTH_LISTS;
  return LIST_0 << readFlag(c.INTER_PRED_IDC + 4);
}

/** @inline */
function readReferenceIndex(list: i32): i32 {
  const last = segmentValue(s.SEGMENT_LIST_LENGTHS + list) - 1;
  let index = 0;
  while (index < min(last, 2) && readFlag(c.REF_IDX + index)) index++;
  return index == 2 ? readBypassUnary(index, last) : index;
}

/** @inline */
function readDifferenceComponent(isAboveZero: i32, isAboveOne: i32): i32 {
  if (!isAboveZero) return 0;
  const magnitude = isAboveOne ? 2 + readExpGolomb(1) : 1;
  const sign = -readBypass();
  return (magnitude ^ sign) - sign;
}

/** @inline */
function readDifference(): i32 {
  const hasX = readFlag(c.ABS_MVD_GREATER0_FLAG), hasY = readFlag(c.ABS_MVD_GREATER0_FLAG);
  const isLargeX = hasX ? readFlag(c.ABS_MVD_GREATER1_FLAG) : 0;
  const isLargeY = hasY ? readFlag(c.ABS_MVD_GREATER1_FLAG) : 0;
  const x = readDifferenceComponent(hasX, isLargeX);
  return (x & 0xffff) | readDifferenceComponent(hasY, isLargeY) << 16;
}

/** Each component wraps at 16 bits (8-192 to 8-195). @inline */
function addVectors(a: i32, b: i32): i32 {
  return ((a + b) & 0xffff) | ((a & ~0xffff) + (b & ~0xffff));
}

export function readMergedBlock(x: i32, y: i32, width: i32, height: i32, flags: i32): void {
  const last = segmentValue(s.SEGMENT_MAX_MERGE_CANDIDATES) - 1;
  const index = last > 0 && readFlag(c.MERGE_IDX) ? readBypassUnary(1, last) : 0;
  mergeMotion(addBlock(x, y, width, height, flags | BLOCK_MERGED), x, y, width, height, index);
}

/** Adds an inter block of a coding unit that is not skipped. Returns merge_flag. */
export function readPredictionUnit(x: i32, y: i32, width: i32, height: i32): bool {
  if (readFlag(c.MERGE_FLAG)) {
    readMergedBlock(x, y, width, height, 0);
    return true;
  }
  const block = addBlock(x, y, width, height, 0);
  const lists = readLists(width, height);
  let references = 0;
  for (let list = 0; list < 2; list++) {
    let vector = 0;
    if ((lists >> list) & 1) {
      const index = readReferenceIndex(list);
      const isInferred = list == 1 && lists == BOTH_LISTS && (Segment.flags & s.SEGMENT_MVD_L1_ZERO) != 0;
      const difference = isInferred ? 0 : readDifference();
      vector = addVectors(predictVector(x, y, width, height, list, index, readFlag(c.MVP_FLAG)), difference);
      references |= referenceBits(list, index);
    }
    setWord(block, BLOCK_VECTORS + list, vector);
  }
  setWord(block, BLOCK_REFERENCES, references);
  return false;
}
