/** The levels and signs of the significant coefficients of one 4x4 sub-block (7.3.8.11). */

import { alignBypass, CONTEXT_BYTES, decodeBinInline, decodeBypassBits } from "../../../common/kernels/cabac.ts";
import { PEEK_BINS, peekBypass, takeBypass } from "../../../common/kernels/cabac.ts";
import { FAULT_OUT_OF_RANGE, USES_BYPASS_ALIGNMENT } from "../../layout/syntax.ts";
import { COEFFICIENT_LEVEL_SHIFT } from "../../layout/transforms.ts";
import { COEFF_ABS_LEVEL_GREATER1_FLAG, COEFF_ABS_LEVEL_GREATER2_FLAG, contextAt } from "./contexts.ts";
import { Parser, uses } from "./state.ts";

/** The first context set of chroma; those of luma start at 0. */
export const CHROMA_LEVEL_SET = 4;
const MAX_GREATER1_FLAGS = 8;
/** Levels have 16 bits. */
const MAX_SUFFIX_BINS = 15;

/** coeff_abs_level_remaining (9.3.3.11). @inline */
function readRemainingLevel(rice: i32): i32 {
  const peeked = peekBypass();
  const prefix = <i32> clz(~(peeked << (32 - PEEK_BINS)));
  if (prefix <= 3) return (prefix << rice) + (takeBypass(peeked, prefix + 1 + rice) & ((1 << rice) - 1));
  const suffixBins = prefix - 3 + rice;
  if (suffixBins > MAX_SUFFIX_BINS) {
    Parser.fault = FAULT_OUT_OF_RANGE;
    return 0;
  }
  takeBypass(peeked, prefix + 1);
  return (1 << suffixBins) + (2 << rice) + decodeBypassBits(suffixBins);
}

/** Moves StatCoeff toward the first remaining level of a sub-block (9.3.3.11). @inline */
function adaptRiceStatistic(statistic: usize, remaining: i32): void {
  const value = <i32> load<u8>(statistic);
  if (remaining >= 3 << (value >> 2)) store<u8>(statistic, value + 1);
  else if (2 * remaining < 1 << (value >> 2) && value > 0) store<u8>(statistic, value - 1);
}

/**
 * Writes a word for each significant coefficient. Returns whether any greater1 flag was 1,
 * which moves the next sub-block to the next context set.
 *
 * @param significant A bit for each of them, at its index in the scan.
 * @param steps Address of the position of each index, counted from `origin`.
 * @param statistic Address of the StatCoeff in use, or 0 without persistent Rice adaptation.
 * @inline
 */
export function readLevels(
  coefficients: usize,
  significant: i32,
  origin: i32,
  steps: usize,
  contextSet: i32,
  hidesSign: bool,
  statistic: usize,
): bool {
  // Bit n of these masks belongs to coefficient n.
  let aboveOne = 0, aboveTwo = 0;
  const count = popcnt(significant), flagged = min(count, MAX_GREATER1_FLAGS);
  const greater1Contexts = contextAt(COEFF_ABS_LEVEL_GREATER1_FLAG + 4 * contextSet);
  let n = 0;
  while (!decodeBinInline(greater1Contexts + <usize> min(n + 1, 3) * CONTEXT_BYTES) && ++n < flagged);
  if (n < flagged) {
    const firstAboveOne = aboveOne = 1 << n;
    while (++n < flagged) aboveOne |= decodeBinInline(greater1Contexts) << n;
    aboveTwo = firstAboveOne & -decodeBinInline(contextAt(COEFF_ABS_LEVEL_GREATER2_FLAG + contextSet));
  }
  const escapes = (aboveOne & (aboveOne - 1)) | aboveTwo | ((1 << count) - (1 << flagged));
  if (uses(USES_BYPASS_ALIGNMENT) && escapes) alignBypass();
  const signCount = count - <i32> hidesSign;
  let signs = decodeBypassBits(signCount) << (32 - signCount);

  let rice = statistic ? <i32> load<u8>(statistic) >> 2 : 0;
  let unadapted = statistic;
  let sum = 0;
  let bit = 1, value: i32, position: i32;
  do {
    let level = 1 + <i32> ((aboveOne & bit) != 0) + <i32> ((aboveTwo & bit) != 0);
    if (escapes & bit) {
      const remaining = readRemainingLevel(rice);
      level += remaining;
      rice = min(rice + <i32> (level > 3 << rice), statistic ? MAX_SUFFIX_BINS : 4);
      if (unadapted) adaptRiceStatistic(unadapted, remaining);
      unadapted = 0;
    }
    sum += level;
    const sign = signs >> 31;
    const index = 31 - clz(significant);
    value = (level ^ sign) - sign;
    position = origin + <i32> load<u8>(steps + index);
    store<i32>(coefficients, value << COEFFICIENT_LEVEL_SHIFT | position);
    significant ^= 1 << index;
    signs <<= 1;
    bit <<= 1;
    coefficients += 4;
  } while (significant);
  const hiddenSign = -(sum & <i32> hidesSign);
  store<i32>(coefficients - 4, ((value ^ hiddenSign) - hiddenSign) << COEFFICIENT_LEVEL_SHIFT | position);
  return aboveOne != 0;
}
