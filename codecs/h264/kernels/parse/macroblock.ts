/** macroblock_layer() (7.3.5), and the macroblocks that have none: skipped and concealed ones. */

import { setWord, wordAt } from "../../../common/kernels/words.ts";
import {
  CHROMA_MODE_VERTICAL,
  CODED_COUNT_SHIFT,
  HAS_TOP,
  MB_BYPASS,
  MB_CHROMA_MODE_SHIFT,
  MB_CODED,
  MB_CONCEALED,
  MB_DIRECT,
  MB_FIRST_COEFFICIENT,
  MB_FIRST_RESIDUAL,
  MB_INFO,
  MB_INTRA_MODES,
  MB_QPS,
  MB_SKIPPED,
  MB_SLICE,
  MB_SMALL_BLOCKS,
  MB_TYPE_MASK,
  MODE_DC,
  MODE_VERTICAL,
  TYPE_INTRA_16X16,
  TYPE_INTRA_4X4,
  TYPE_INTRA_8X8,
  TYPE_PCM,
} from "../../layout/macroblocks.ts";
import { TOOL_LOSSLESS } from "../../layout/parameters.ts";
import {
  FAULT_INTRA_MODE,
  HEADER_CONSTRAINED_INTRA,
  HEADER_TRANSFORM_8X8,
  SLICE_TYPE_P,
  USES_DIRECT_8X8_INFERENCE,
  USES_MOTION_STORE,
} from "../../layout/syntax.ts";
import { swapOrder } from "../bit_masks.ts";
import { intraModesArePossible } from "../intra_modes.ts";
import { allBlocks, macroblockAt, Picture, referenceList } from "../picture.ts";
import { storeMotion } from "./collocated.ts";
import {
  COUNT_8X8,
  DIFFERENCES,
  DIRECT_BLOCKS,
  fillCounts,
  fillFour,
  INFO,
  MODES,
  NO_MODE,
  NO_SLICE,
  PATTERN,
  SLICE,
  UNUSED_LIST,
} from "./context.ts";
import { setDirectMotion } from "./direct.ts";
import { readChromaMode, readIntraMode, readPattern, readTransformSize } from "./elements.ts";
import { readMotion } from "./inter.ts";
import { B_DIRECT, FIRST_P_TYPE, I_NXN, I_PCM, readMacroblockType } from "./macroblock_types.ts";
import { setNoMotion, setWholeMotion } from "./motion.ts";
import { contextAt, intraNeighbours } from "./neighbours.ts";
import { readPcmSamples } from "./pcm.ts";
import { lowestQp, packQps, updateQp } from "./quantisers.ts";
import { readResidual } from "./residual.ts";
import { Current, fail, Output, Slice } from "./state.ts";
import { clearStrengths, deriveStrengths } from "./strengths.ts";
import { skipVector } from "./vector_prediction.ts";

const EACH_NIBBLE: u64 = 0x1111111111111111;
/** coded_block_pattern with everything coded, and above it a count of 1 for each plane's DC block. */
const PCM_PATTERN_AND_DC = 0x0101012f;

/** Makes (x, y) the current macroblock. @inline */
export function moveTo(x: i32, y: i32): void {
  Current.x = x;
  Current.y = y;
  Current.record = macroblockAt(x, y);
  Current.context = contextAt(x, y);
}

/** Finds the reference lists, which in an MBAFF frame change with the kind of macroblock. */
export function selectLists(): void {
  Current.list0 = referenceList(Slice.entry, 0, Current.field != 0, Current.y);
  Current.list1 = referenceList(Slice.entry, 1, Current.field != 0, Current.y);
}

/** Gives the context the values of an inter macroblock without vector differences or coefficients. @inline */
function resetContext(): void {
  const context = Current.context, zero = i32x4.splat(0);
  store<i32>(context, Slice.index, SLICE);
  store<u64>(context, 0, PATTERN);
  fillFour(context + DIFFERENCES, zero);
  fillCounts(context, zero);
  v128.store(context, i8x16.splat(<i8> (Slice.flags & HEADER_CONSTRAINED_INTRA ? NO_MODE : MODE_DC)), MODES);
}

/** Completes the record. @inline */
function finish(info: i32, qps: i32, blocks: i32, firstCoefficient: usize): void {
  const record = Current.record;
  store<i32>(Current.context, info, INFO);
  setWord(record, MB_INFO, info);
  setWord(record, MB_QPS, qps);
  setWord(record, MB_SLICE, Slice.index);
  setWord(record, MB_FIRST_COEFFICIENT, <i32> ((firstCoefficient - Output.firstCoefficient) >> 2));
  setWord(record, MB_CODED, blocks | <i32> (Output.coefficient - firstCoefficient) << (CODED_COUNT_SHIFT - 2));
  setWord(record, MB_FIRST_RESIDUAL, Output.residualBlocks);
  Output.residualBlocks += popcnt(blocks);
  if (Slice.pictureFlags & USES_MOTION_STORE) storeMotion();
}

/** @inline */
function bypassFlag(): i32 {
  return Picture.tools & TOOL_LOSSLESS && Slice.qp == lowestQp(Picture.lumaDepth) ? MB_BYPASS : 0;
}

/** @inline */
function setDirect(): i32 {
  store<u16>(Current.context, 0xffff, DIRECT_BLOCKS);
  return MB_DIRECT | setDirectMotion();
}

export function skipMacroblock(): void {
  resetContext();
  let info = MB_SKIPPED | Current.field | bypassFlag();
  if (Slice.type == SLICE_TYPE_P) setWholeMotion(0, skipVector(), UNUSED_LIST, 0);
  else info |= setDirect();
  Slice.changedQp = false;
  finish(info, Slice.qps, 0, Output.coefficient);
  deriveStrengths(info, Slice.qps);
}

/** @inline */
function setIntraModes(modes: u64): void {
  store<u64>(wordAt(Current.record, MB_INTRA_MODES), modes);
}

/** Reads the modes of sixteen 4x4 or four 8x8 blocks (8.3.1.1, 8.3.2.1). */
function readIntraModes(is8x8: bool): void {
  const context = Current.context;
  let modes: u64 = 0;
  for (let index = 0; index < 16; index += is8x8 ? 4 : 1) {
    const block = swapOrder(index);
    const left = <i32> load<i8>(select<usize>(context - 1, Current.left + 3, block & 3) + block, MODES);
    const top = <i32> load<i8>(select<usize>(context - 4, Current.top + 12, block & 12) + block, MODES);
    const mode = readIntraMode(select<i32>(MODE_DC, min(left, top), (left | top) < 0));
    if (is8x8) {
      store<u16>(context + block, mode * 0x101, MODES);
      store<u16>(context + block, mode * 0x101, MODES + 4);
    } else {
      store<u8>(context + block, mode, MODES);
    }
    modes |= <u64> (mode * (is8x8 ? 0x110011 : 1)) << (4 * block);
  }
  setIntraModes(modes);
}

/** Reads mb_pred() of an intra macroblock, and returns its MB_INFO. */
function readIntraPrediction(type: i32): i32 {
  let info = intraNeighbours() | Current.field;
  if (type == I_NXN) {
    const transformSize = Slice.flags & HEADER_TRANSFORM_8X8 ? readTransformSize() : 0;
    info |= transformSize ? transformSize | TYPE_INTRA_8X8 : TYPE_INTRA_4X4;
    readIntraModes(transformSize != 0);
  } else {
    info |= TYPE_INTRA_16X16;
    setIntraModes(<u64> ((type - 1) & 3) * EACH_NIBBLE);
  }
  if (Picture.chromaRows != 0) info |= readChromaMode() << MB_CHROMA_MODE_SHIFT;
  setWord(Current.record, MB_INFO, info);
  if (!intraModesArePossible(Current.record)) fail(FAULT_INTRA_MODE);
  return info;
}

function readPcmMacroblock(): void {
  const firstCoefficient = Output.coefficient, info = TYPE_PCM | MB_BYPASS | Current.field;
  readPcmSamples();
  setIntraModes(0);
  store<i32>(Current.context, PCM_PATTERN_AND_DC, PATTERN);
  fillCounts(Current.context, i8x16.splat(<i8> (Slice.isCabac ? COUNT_8X8 : 16)));
  Slice.changedQp = false;
  finish(info, Slice.qps, allBlocks(), firstCoefficient);
  deriveStrengths(info & ~MB_BYPASS | bypassFlag(), packQps(0));
}

/** Whether an inter macroblock has no block smaller than 8x8, nor could have had through direct prediction. @inline */
function allows8x8Transform(info: i32): bool {
  const hasDirect = load<u16>(Current.context, DIRECT_BLOCKS) != 0;
  return !(info & MB_SMALL_BLOCKS) && (!hasDirect || (Slice.pictureFlags & USES_DIRECT_8X8_INFERENCE) != 0);
}

/** coded_block_pattern of an Intra_16x16 type (table 7-11). @inline */
function impliedPattern(type: i32): i32 {
  const chroma = Picture.chromaRows != 0 ? ((type - 1) >> 2) % 3 : 0;
  return chroma << 4 | (type > 12 ? 15 : 0);
}

export function readMacroblock(): void {
  const type = readMacroblockType();
  const context = Current.context, firstCoefficient = Output.coefficient;
  resetContext();
  let info: i32, pattern: i32;
  if (type >= FIRST_P_TYPE) {
    info = Current.field | (type == B_DIRECT ? setDirect() : readMotion(type));
    pattern = readPattern(false);
    if (pattern & 15 && Slice.flags & HEADER_TRANSFORM_8X8 && allows8x8Transform(info)) info |= readTransformSize();
  } else {
    setNoMotion();
    v128.store(context, i8x16.splat(<i8> MODE_DC), MODES);
    if (type == I_PCM) {
      readPcmMacroblock();
      return;
    }
    info = readIntraPrediction(type);
    pattern = type == I_NXN ? readPattern(true) : impliedPattern(type);
  }
  store<u8>(context, pattern, PATTERN);
  store<i32>(context, info, INFO);

  let blocks = 0;
  if (pattern != 0 || (info & MB_TYPE_MASK) == TYPE_INTRA_16X16) {
    updateQp();
    blocks = readResidual(info, pattern);
  } else {
    Slice.changedQp = false;
  }
  info |= bypassFlag();
  // Lossless intra prediction carries a residual on into the blocks to the right or below.
  if (info & MB_BYPASS && blocks != 0) blocks = allBlocks();
  finish(info, Slice.qps, blocks, firstCoefficient);
  deriveStrengths(info, Slice.qps);
}

/** Copies the macroblock from the slice's first reference, or if it has none continues the row above. */
export function concealMacroblock(hasReference: bool): void {
  resetContext();
  let info = MB_CONCEALED;
  if (hasReference) setWholeMotion(0, 0, UNUSED_LIST, 0);
  else {
    const hasTop = Current.y > 0;
    setNoMotion();
    setIntraModes(<u64> (hasTop ? MODE_VERTICAL : MODE_DC) * EACH_NIBBLE);
    info |= TYPE_INTRA_16X16 | (hasTop ? HAS_TOP | CHROMA_MODE_VERTICAL << MB_CHROMA_MODE_SHIFT : 0);
  }
  finish(info, Slice.qps, 0, Output.coefficient);
  store<i32>(Current.context, NO_SLICE, SLICE);
  clearStrengths(Slice.qps);
}
