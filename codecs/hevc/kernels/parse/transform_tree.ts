/** transform_tree() and transform_unit() (7.3.8.8, 7.3.8.10). */

import * as s from "../../layout/syntax.ts";
import * as t from "../../layout/transforms.ts";
import { Picture } from "../current.ts";
import { planeAndSize } from "../transform_fields.ts";
import * as c from "./contexts.ts";
import { readFlag } from "./contexts.ts";
import { CHROMA_FOLLOWS_LUMA } from "./intra_modes.ts";
import { availableCorner, availableNeighbours } from "./intra_neighbours.ts";
import { addTransform, markEdges } from "./lists.ts";
import { planeQp, readChromaQpOffset, readQpDelta } from "./quantiser.ts";
import { readResidual } from "./residual_coding.ts";
import { Cu, Group, Parser, PART_2Nx2N, syntaxValue, uses } from "./state.ts";

// Chroma coded block flags travel as one value. The bit above each of these is for the lower block of 4:2:2.
const CODED_CB = 1;
const CODED_CR = 4;

/** The byte of `Cu.lumaModes` or `Cu.chromaModes` for a position. @inline */
function modeAt(modes: i32, x: i32, y: i32): i32 {
  const quarter = ((x >> (Cu.log2Size - 1)) & 1) | ((y >> (Cu.log2Size - 2)) & 2);
  return (modes >> (quarter << 3)) & 0xff;
}

/** @inline */
function intraFlags(mode: i32, x: i32, y: i32): i32 {
  const boundary = Cu.isLossless && uses(s.USES_IMPLICIT_RDPCM) ? t.FLAG_NO_BOUNDARY_FILTER : 0;
  return t.FLAG_INTRA | mode << t.FIELD_MODE_SHIFT | availableCorner(x, y) | boundary;
}

/** cross_comp_pred() (7.3.8.12), as a field of TRANSFORM_FLAGS. */
function readCrossScale(plane: i32): i32 {
  let log2Plus1 = 0;
  while (log2Plus1 < 4 && readFlag(c.LOG2_RES_SCALE_ABS + 4 * (plane - 1) + log2Plus1)) log2Plus1++;
  if (log2Plus1 == 0) return 0;
  const scale = 1 << (log2Plus1 - 1);
  return (readFlag(c.RES_SCALE_SIGN_FLAG + plane - 1) ? -scale : scale) << t.FIELD_CROSS_SCALE_SHIFT;
}

/** @inline */
function readLumaBlock(x: i32, y: i32, log2Size: i32, isCoded: i32): void {
  let flags = planeAndSize(0, log2Size);
  let neighbours = 0;
  if (Cu.isIntra) {
    flags |= intraFlags(modeAt(Cu.lumaModes, x, y), x, y);
    neighbours = availableNeighbours(x, y, log2Size, 0, 0);
  }
  const firstCoefficient = Parser.nextCoefficient;
  if (isCoded) flags = readResidual(flags | planeQp(0) << t.FIELD_QP_SHIFT);
  addTransform(x, y, flags, neighbours, firstCoefficient);
  markEdges(x, y, log2Size);
}

/** The blocks of both chroma planes at a luma position; `log2Size` is their own. */
function readChromaBlocks(x: i32, y: i32, log2Size: i32, coded: i32, isLumaCoded: i32): void {
  const shiftX = Picture.chromaShiftX, shiftY = Picture.chromaShiftY;
  const lowerY = y + (1 << log2Size);
  const stacked = 1 + shiftX - shiftY;
  let upperFlags = 0, upperNeighbours = 0, lowerFlags = 0, lowerNeighbours = 0;
  let predictsFromLuma = uses(s.USES_CROSS_COMPONENT) && isLumaCoded != 0;
  if (Cu.isIntra) {
    const modeByte = modeAt(Cu.chromaModes, x, y);
    const mode = modeByte & ~CHROMA_FOLLOWS_LUMA;
    if (modeByte == mode) predictsFromLuma = false;
    upperFlags = intraFlags(mode, x, y);
    upperNeighbours = availableNeighbours(x, y, log2Size, shiftX, shiftY);
    if (stacked == 2) {
      lowerFlags = intraFlags(mode, x, lowerY);
      lowerNeighbours = availableNeighbours(x, lowerY, log2Size, shiftX, shiftY);
    }
  }
  for (let plane = 1; plane <= 2; plane++, coded >>= 2) {
    const crossScale = predictsFromLuma ? readCrossScale(plane) : 0;
    for (let lower = 0; lower < stacked; lower++) {
      let flags = planeAndSize(plane, log2Size) | crossScale | (lower ? lowerFlags : upperFlags);
      const firstCoefficient = Parser.nextCoefficient;
      if ((coded >> lower) & 1) flags = readResidual(flags | planeQp(plane) << t.FIELD_QP_SHIFT);
      else if (crossScale) flags |= t.KIND_BYPASS << t.FIELD_KIND_SHIFT;
      else if (!Cu.isIntra) continue;
      const neighbours = lower ? lowerNeighbours : upperNeighbours;
      addTransform(x >> shiftX, lower ? lowerY : y >> shiftY, flags, neighbours, firstCoefficient);
    }
  }
}

/** @inline */
function readTransformUnit(x: i32, y: i32, log2Size: i32, depth: i32, chromaCoded: i32): void {
  const isLumaCoded = Cu.isIntra || (depth | chromaCoded) != 0 ? readFlag(c.CBF_LUMA + <i32> (depth == 0)) : 1;
  if (Group.awaitsQpDelta && (isLumaCoded | chromaCoded) != 0) readQpDelta();
  if (Group.awaitsChromaOffset && chromaCoded != 0 && !Cu.isLossless) readChromaQpOffset();
  if (isLumaCoded | <i32> Cu.isIntra) readLumaBlock(x, y, log2Size, isLumaCoded);
  if (Picture.planes == 1 || !(chromaCoded | <i32> Cu.isIntra | (Parser.uses & s.USES_CROSS_COMPONENT))) return;
  const chromaLog2Size = log2Size - Picture.chromaShiftX;
  if (chromaLog2Size >= 2) readChromaBlocks(x, y, chromaLog2Size, chromaCoded, isLumaCoded);
  // Four 4x4 luma blocks share subsampled chroma blocks, which follow the last of them.
  else if (x & y & 4) readChromaBlocks(x - 4, y - 4, 2, chromaCoded, 0);
}

/** @inline */
function readSplit(log2Size: i32, depth: i32): bool {
  if (log2Size > syntaxValue(s.SYNTAX_LOG2_MAX_TB_SIZE)) return true;
  if (log2Size <= syntaxValue(s.SYNTAX_LOG2_MIN_TB_SIZE)) return false;
  const isPartitioned = Cu.partition != PART_2Nx2N;
  const maxDepth = Cu.isIntra
    ? syntaxValue(s.SYNTAX_MAX_TRANSFORM_DEPTH_INTRA) + <i32> isPartitioned
    : syntaxValue(s.SYNTAX_MAX_TRANSFORM_DEPTH_INTER);
  if (depth == 0 && isPartitioned && (Cu.isIntra || maxDepth == 0)) return true;
  return depth < maxDepth && readFlag(c.SPLIT_TRANSFORM_FLAG + 5 - log2Size) != 0;
}

function readNode(x: i32, y: i32, log2Size: i32, depth: i32, parentCoded: i32): void {
  const isSplit = readSplit(log2Size, depth);
  let coded = parentCoded;
  if (log2Size - Picture.chromaShiftX >= 2) {
    const hasLower = Picture.chromaShiftX > Picture.chromaShiftY && (!isSplit || log2Size == 3);
    coded = 0;
    for (let rest = parentCoded; rest; rest &= rest - 1) {
      coded |= readFlag(c.CBF_CHROMA + depth) << ctz(rest);
      if (hasLower) coded |= readFlag(c.CBF_CHROMA + depth) << (ctz(rest) + 1);
    }
  }
  if (isSplit) {
    const half = 1 << (log2Size - 1);
    for (let quarter = 0; quarter < 4; quarter++) {
      readNode(x + (quarter & 1) * half, y + (quarter >> 1) * half, log2Size - 1, depth + 1, coded);
    }
  } else {
    readTransformUnit(x, y, log2Size, depth, coded);
  }
}

/** @inline */
export function readTransformTree(): void {
  readNode(Cu.x, Cu.y, Cu.log2Size, 0, Picture.planes == 1 ? 0 : CODED_CB | CODED_CR);
}
