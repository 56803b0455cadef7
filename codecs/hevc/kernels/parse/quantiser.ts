/** Quantisation parameters (8.6.1), and the syntax that changes them within a slice. */

import { clip3 } from "../../../common/kernels/words.ts";
import * as s from "../../layout/syntax.ts";
import { chromaQp } from "../chroma_qp.ts";
import { blockOf, blockQp, Picture, unitAt } from "../current.ts";
import * as c from "./contexts.ts";
import { readBypass, readExpGolomb, readFlag } from "./contexts.ts";
import { updateBlockQps } from "./lists.ts";
import { Ctu } from "./neighbours.ts";
import { Group, Parser, segmentValue, syntaxValue } from "./state.ts";

const QP_DELTA_PREFIX_BINS = 5;

/** QpBdOffset. @inline */
function depthOffset(depth: i32): i32 {
  return 6 * (depth - 8);
}

export function startQuantisationGroup(x: i32, y: i32): void {
  const left = x & Ctu.mask ? blockQp(blockOf(unitAt(x - 1, y))) : Group.previousQp;
  const above = y & Ctu.mask ? blockQp(blockOf(unitAt(x, y - 1))) : Group.previousQp;
  Group.qp = (left + above + 1) >> 1;
  Group.awaitsQpDelta = true;
}

export function readQpDelta(): void {
  Group.awaitsQpDelta = false;
  let delta = 0;
  while (delta < QP_DELTA_PREFIX_BINS && readFlag(c.CU_QP_DELTA_ABS + min(delta, 1))) delta++;
  if (delta == 0) return;
  if (delta == QP_DELTA_PREFIX_BINS) delta += readExpGolomb(0);
  if (readBypass()) delta = -delta;
  const offset = depthOffset(Picture.lumaDepth);
  if (delta < -26 - offset / 2 || delta > 25 + offset / 2) {
    Parser.fault = s.FAULT_OUT_OF_RANGE;
    return;
  }
  Group.qp = (Group.qp + delta + 52 + 2 * offset) % (52 + offset) - offset;
  updateBlockQps();
}

export function readChromaQpOffset(): void {
  Group.awaitsChromaOffset = false;
  Group.cbOffset = Group.crOffset = 0;
  if (!readFlag(c.CU_CHROMA_QP_OFFSET_FLAG)) return;
  let index = 0;
  while (index < syntaxValue(s.SYNTAX_CHROMA_QP_OFFSET_COUNT) - 1 && readFlag(c.CU_CHROMA_QP_OFFSET_IDX)) index++;
  Group.cbOffset = syntaxValue(s.SYNTAX_CHROMA_QP_OFFSETS + 2 * index);
  Group.crOffset = syntaxValue(s.SYNTAX_CHROMA_QP_OFFSETS + 2 * index + 1);
}

/** qP for a plane of the current coding unit. @inline */
export function planeQp(plane: i32): i32 {
  if (plane == 0) return Group.qp + depthOffset(Picture.lumaDepth);
  const offset = segmentValue(s.SEGMENT_CHROMA_QP_OFFSETS + plane - 1) + (plane == 1 ? Group.cbOffset : Group.crOffset);
  return chromaQp(clip3(-depthOffset(Picture.chromaDepth), 57, Group.qp + offset)) + depthOffset(Picture.chromaDepth);
}
