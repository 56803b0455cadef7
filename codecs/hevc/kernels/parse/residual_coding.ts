/** residual_coding() (7.3.8.11): which coefficients of a transform block are not zero. */

import { CONTEXT_BYTES, decodeBinInline, decodeBypassBits } from "../../../common/kernels/cabac.ts";
import * as s from "../../layout/syntax.ts";
import * as t from "../../layout/transforms.ts";
import { Picture } from "../current.ts";
import { MODE_HORIZONTAL, MODE_VERTICAL } from "../modes.ts";
import { kindOf, log2SizeOf, modeOf, planeOf } from "../transform_fields.ts";
import * as c from "./contexts.ts";
import { contextAt, readFlag } from "./contexts.ts";
import { CHROMA_LEVEL_SET, readLevels } from "./levels.ts";
import * as scans from "./scan_tables.ts";
import { Cu, Parser, syntaxValue, uses } from "./state.ts";

// Sets of sig_coeff_flag contexts (9.3.4.2.5).
const SIGNIFICANCE_CHROMA = 27;
const SIGNIFICANCE_UNTRANSFORMED = 42;

/** The flags for residuals that are added up along a direction: coded for inter blocks, inferred for intra. */
function readRdpcm(flags: i32, isChroma: i32): i32 {
  if (Cu.isIntra) {
    const mode = uses(s.USES_IMPLICIT_RDPCM) ? modeOf(flags) : 0;
    return mode == MODE_HORIZONTAL ? t.FLAG_RDPCM_HORIZONTAL : mode == MODE_VERTICAL ? t.FLAG_RDPCM_VERTICAL : 0;
  }
  if (!uses(s.USES_EXPLICIT_RDPCM) || !readFlag(c.EXPLICIT_RDPCM_FLAG + isChroma)) return 0;
  return readFlag(c.EXPLICIT_RDPCM_DIR_FLAG + isChroma) ? t.FLAG_RDPCM_VERTICAL : t.FLAG_RDPCM_HORIZONTAL;
}

/** The flags that say how coefficients become a residual (8.6.2, 8.6.4.2). @inline */
function readKind(flags: i32, log2Size: i32, isChroma: i32): i32 {
  const scaling = uses(s.USES_SCALING_LISTS) ? t.FLAG_SCALING_LIST : 0;
  const isIntra4x4 = Cu.isIntra && log2Size == 2;
  const maySkip = log2Size <= syntaxValue(s.SYNTAX_LOG2_MAX_TRANSFORM_SKIP_SIZE);
  if (!Cu.isLossless && !(maySkip && readFlag(c.TRANSFORM_SKIP_FLAG + isChroma))) {
    return (isIntra4x4 && !isChroma ? t.KIND_DST : t.KIND_DCT) << t.FIELD_KIND_SHIFT | scaling;
  }
  const tools = readRdpcm(flags, isChroma) | (isIntra4x4 && uses(s.USES_ROTATION) ? t.FLAG_ROTATE : 0);
  if (Cu.isLossless) return t.KIND_BYPASS << t.FIELD_KIND_SHIFT | tools;
  return t.KIND_SKIP << t.FIELD_KIND_SHIFT | tools | (log2Size == 2 ? scaling : 0);
}

/** scanIdx (7.4.9.11). @inline */
function chooseScan(flags: i32, log2Size: i32, isChroma: i32): i32 {
  if (!Cu.isIntra || log2Size > 3 - (isChroma & Picture.chromaShiftX)) return scans.SCAN_DIAGONAL;
  const mode = modeOf(flags);
  const isNearHorizontal = <u32> (mode - MODE_HORIZONTAL + 4) <= 8,
    isNearVertical = <u32> (mode - MODE_VERTICAL + 4) <= 8;
  return <i32> isNearHorizontal * scans.SCAN_VERTICAL + <i32> isNearVertical * scans.SCAN_HORIZONTAL;
}

/** last_sig_coeff_x_prefix or its twin for y (9.3.4.2.3). @inline */
function readLastPrefix(element: i32, log2Size: i32, isChroma: i32): i32 {
  const contexts = contextAt(element + select<i32>(15, 3 * (log2Size - 2) + ((log2Size - 1) >> 2), isChroma));
  const shift = select<i32>(log2Size - 2, (log2Size + 1) >> 2, isChroma);
  const maximum = 2 * log2Size - 1;
  let prefix = 0;
  while (decodeBinInline(contexts + <usize> (prefix >> shift) * CONTEXT_BYTES) && ++prefix < maximum);
  return prefix;
}

/** @inline */
function readLastSuffix(prefix: i32): i32 {
  if (prefix <= 3) return prefix;
  const bins = (prefix >> 1) - 1;
  return ((2 + (prefix & 1)) << bins) + decodeBypassBits(bins);
}

/**
 * sig_coeff_flag from scan index `last` down to 1, the first one highest. The flags are too random to branch on. As a
 * function of its own, the loop has all the registers.
 */
function readSignificance(contexts: usize, offsets: usize, last: i32): i32 {
  let flags = 0, at = offsets + last;
  do flags = 2 * flags + decodeBinInline(contexts + load<u8>(at)); while (--at > offsets);
  return flags;
}

/**
 * Appends a block's coefficients to the list. Takes the block's TRANSFORM_FLAGS so far and returns them completed.
 */
export function readResidual(flags: i32): i32 {
  const log2Size = log2SizeOf(flags);
  const isChroma = <i32> (planeOf(flags) != 0);
  flags |= readKind(flags, log2Size, isChroma);
  const isUntransformed = kindOf(flags) >= t.KIND_SKIP;
  const mayHideSign = uses(s.USES_SIGN_HIDING) && !Cu.isLossless &&
    !(flags & (t.FLAG_RDPCM_HORIZONTAL | t.FLAG_RDPCM_VERTICAL));
  const statistic: usize = uses(s.USES_PERSISTENT_RICE)
    ? Parser.contexts + c.RICE_STATISTICS + 2 * isChroma + <i32> isUntransformed
    : 0;
  const scan = chooseScan(flags, log2Size, isChroma);

  const prefixX = readLastPrefix(c.LAST_SIG_COEFF_X_PREFIX, log2Size, isChroma);
  const prefixY = readLastPrefix(c.LAST_SIG_COEFF_Y_PREFIX, log2Size, isChroma);
  const codedX = readLastSuffix(prefixX), codedY = readLastSuffix(prefixY);
  const lastX = select<i32>(codedY, codedX, scan == scans.SCAN_VERTICAL);
  const lastY = codedX + codedY - lastX;

  // The contexts of sig_coeff_flag: for the block's first coefficient, and for the rest of its first sub-block.
  let dcSet = isChroma * SIGNIFICANCE_CHROMA;
  let firstSet = dcSet;
  let fixedPattern = scans.PATTERN_4X4;
  if (isUntransformed && uses(s.USES_TRANSFORM_SKIP_CONTEXT)) {
    dcSet = firstSet = SIGNIFICANCE_UNTRANSFORMED + isChroma;
    fixedPattern = scans.PATTERN_SINGLE_CONTEXT;
  } else if (log2Size > 2) {
    if (isChroma) firstSet += log2Size == 3 ? 9 : 12;
    else firstSet = log2Size > 3 ? 21 : scan == scans.SCAN_DIAGONAL ? 9 : 15;
    fixedPattern = 0;
  }
  const laterSet = firstSet + (isChroma | fixedPattern ? 0 : 3);

  const order = scans.scanOrder(log2Size - 2, scan);
  const steps = scans.scanSteps(log2Size, scan);
  const lastSubBlock = scans.scanIndex(log2Size - 2, scan, lastX >> 2, lastY >> 2);
  /** A bit for each coded sub-block, at y * 8 + x. */
  let codedSubBlocks: u64 = 0;
  let hadLargeLevel = false;
  let next = Parser.nextCoefficient;
  for (let subBlock = lastSubBlock; subBlock >= 0; subBlock--) {
    const place = <i32> load<u8>(order + subBlock);
    const around = <i32> (codedSubBlocks >> place);
    const pattern = ((around >> 1) & 1) | ((around >> 7) & 2);
    const origin = ((place >> 3 << log2Size) + (place & 7)) << 2;
    let index = 15;
    /** A bit for each significant coefficient, at its index in the scan. */
    let significant = 0;
    if (subBlock == lastSubBlock) {
      index = scans.scanIndex(2, scan, lastX & 3, lastY & 3);
      significant = 1 << index--;
    } else if (subBlock > 0) {
      if (!decodeBinInline(contextAt(c.CODED_SUB_BLOCK_FLAG + 2 * isChroma + <i32> (pattern != 0)))) continue;
    }
    codedSubBlocks |= <u64> 1 << place;

    if (index >= 0) {
      const contexts = contextAt(c.SIG_COEFF_FLAG + (subBlock > 0 ? laterSet : firstSet));
      const offsets = scans.significanceContexts(scan, fixedPattern ? fixedPattern : pattern);
      if (index > 0) significant |= readSignificance(contexts, offsets, index) << 1;
      const context = subBlock > 0 ? contexts + load<u8>(offsets) : contextAt(c.SIG_COEFF_FLAG + dcSet);
      significant |= subBlock > 0 && !significant ? 1 : decodeBinInline(context);
      if (!significant) continue;
    }
    const contextSet = (isChroma ? CHROMA_LEVEL_SET : subBlock > 0 ? 2 : 0) + <i32> hadLargeLevel;
    const hidesSign = <bool> (<i32> mayHideSign & <i32> (31 - clz(significant) - ctz(significant) > 3));
    hadLargeLevel = readLevels(next, significant, origin, steps, contextSet, hidesSign, statistic);
    next += popcnt(significant) << 2;
  }
  Parser.nextCoefficient = next;
  return flags;
}
