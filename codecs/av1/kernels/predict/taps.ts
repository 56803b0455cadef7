/** The interpolation filters, laid out for vectors. A phase is 16 times the filter plus the sixteenth. Taps are halved. */

import { factorPair, splat16 } from "../../../common/kernels/lanes.ts";
import { INTERPOLATION_SHARP } from "../../layout/control.ts";
import { SUBPEL_FILTERS } from "../tables/inter.ts";

const PHASES = 6 * 16;

/**
 * For 8-bit samples. `dotBytes` multiplies signed bytes by taps of 0 to 127, so the taps are grouped into two pairs
 * that are positive, one that is negative, and maybe one of either sign.
 */
const BYTE_TAPS = memory.data(PHASES * 144, 64);
/** Four swizzles that line samples up with the pairs. */
export const TAPS_SWIZZLES = 0;
export const TAPS_SIZES = 64;
/** The sign of the last pair in 16-bit lanes, or 0 if there is none. */
export const TAPS_SIGN = 128;

/** For 16-bit values: three pairs of neighbouring taps from the second, and 64 bytes on four from the first. */
const WORD_TAPS = memory.data(PHASES * 128, 64);

/** Only the sharp filter has eight taps. @inline */
export function isLong(phase: i32): bool {
  return phase >> 4 == INTERPOLATION_SHARP;
}

/** Whether `byteTapsOf` has a last pair, as the sharp filter and two phases of the smooth one do. @inline */
export function hasFourPairs(phase: i32): bool {
  return load<u16>(byteTapsOf(phase), TAPS_SIGN) != 0;
}

/** @inline */
export function byteTapsOf(phase: i32): usize {
  return BYTE_TAPS + 144 * phase;
}

/** @inline */
export function wordTapsOf(phase: i32, long: bool): usize {
  return WORD_TAPS + 128 * phase + (long ? 64 : 0);
}

function tapAt(phase: i32, index: i32): i32 {
  return <i32> load<i16>(SUBPEL_FILTERS + 16 * phase + 2 * index) >> 1;
}

function buildByteTaps(phase: i32): void {
  const taps = byteTapsOf(phase);
  let positives = 0, negatives = 0;

  for (let index = 0; index < 8; index++) {
    const tap = tapAt(phase, index);
    if (tap == 0) continue;
    const slot = tap < 0 ? 4 + negatives++ : positives < 4 ? positives++ : 6;
    const first = taps + 16 * (slot >> 1) + (slot & 1);
    if (slot == 6) v128.store(taps, splat16(tap < 0 ? -1 : 1), TAPS_SIGN);

    for (let lane = 0; lane < 8; lane++) {
      store<u8>(first + 2 * lane, index + lane, TAPS_SWIZZLES);
      store<u8>(first + 2 * lane, abs(tap), TAPS_SIZES);
    }
  }
}

export function buildTaps(): void {
  for (let phase = 0; phase < PHASES; phase++) {
    buildByteTaps(phase);
    for (let i = 0; i < 7; i++) {
      v128.store(wordTapsOf(phase, !(i & 1)) + 16 * (i >> 1), factorPair(tapAt(phase, i), tapAt(phase, i + 1)));
    }
  }
}
