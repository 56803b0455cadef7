/** The reference frames of an inter block (section 5.11.25, with the contexts of section 8.3.2). */

import { word } from "../../../common/kernels/words.ts";
import {
  ALTREF2_FRAME,
  ALTREF_FRAME,
  BLOCK_REFERENCE,
  BLOCK_SECOND_REFERENCE,
  BWDREF_FRAME,
  FLAG_INTER,
  FLAG_SKIP_MODE,
  GOLDEN_FRAME,
  LAST2_FRAME,
  LAST3_FRAME,
  LAST_FRAME,
} from "../../layout/control.ts";
import {
  SEGMENT_MOVES_GLOBALLY,
  SEGMENT_REFERENCE,
  SEGMENT_SKIPS,
  SETUP_ALLOWS_COMPOUND,
  SETUP_SKIP_MODE_REFERENCES,
} from "../../layout/setup.ts";
import { fieldOf, isCompound } from "../geometry.ts";
import {
  CDF_COMP_BWD_REF,
  CDF_COMP_MODE,
  CDF_COMP_REF,
  CDF_COMP_REF_TYPE,
  CDF_SINGLE_REF,
  CDF_UNI_COMP_REF,
} from "../tables/cdf_layout.ts";
import { above, block, flagOf, heightLog2, left, neighboursWith, NO_BLOCK, segment, widthLog2 } from "./neighbours.ts";
import { readFlag } from "./symbols.ts";
import { setting } from "./tile.ts";

// Sets of references, as masks of `counts`.
const LAST: u32 = 15 << 4 * LAST_FRAME;
const LAST2: u32 = 15 << 4 * LAST2_FRAME;
const LAST3: u32 = 15 << 4 * LAST3_FRAME;
const GOLDEN: u32 = 15 << 4 * GOLDEN_FRAME;
const BWDREF: u32 = 15 << 4 * BWDREF_FRAME;
const ALTREF2: u32 = 15 << 4 * ALTREF2_FRAME;
const ALTREF: u32 = <u32> 15 << 4 * ALTREF_FRAME;
const FORWARD: u32 = LAST | LAST2 | LAST3 | GOLDEN;
const BACKWARD: u32 = BWDREF | ALTREF2 | ALTREF;

/** In four bits for each reference, how often the two neighbours use it. */
let counts: u32 = 0;

/** @inline */
function countsOf(record: usize): u32 {
  return (1 << 4 * fieldOf(record, BLOCK_REFERENCE)) + (1 << 4 * fieldOf(record, BLOCK_SECOND_REFERENCE));
}

/** Reads whether the reference is in the second of two sets, with CDF `index` of the `size` in each context. @inline */
function readChoice(array: usize, size: i32, index: i32, first: u32, second: u32): i32 {
  const a = (counts & first) * 0x11111111 >> 28, b = (counts & second) * 0x11111111 >> 28;
  return readFlag(array, size * (<i32> (a >= b) + <i32> (a > b)) + index);
}

/** @inline */
function isBackward(record: usize): i32 {
  return <i32> (fieldOf(record, BLOCK_REFERENCE) >= BWDREF_FRAME);
}

/** @inline */
function isOneWay(record: usize): i32 {
  return <i32> (isCompound(record) &&
    isBackward(record) == <i32> (fieldOf(record, BLOCK_SECOND_REFERENCE) >= BWDREF_FRAME));
}

/** For comp_mode. @inline */
function compoundContext(): i32 {
  if (above == NO_BLOCK || left == NO_BLOCK) {
    const only = above == NO_BLOCK ? left : above;
    return only == NO_BLOCK ? 1 : isCompound(only) ? 3 : isBackward(only);
  }
  if (isCompound(above) == isCompound(left)) return isCompound(above) ? 4 : isBackward(above) ^ isBackward(left);
  const single = isCompound(above) ? left : above;
  return 2 + (isBackward(single) | (flagOf(single, FLAG_INTER) ^ 1));
}

/** For comp_ref_type. @inline */
function oneWayContext(): i32 {
  const compounds = <i32> isCompound(above) + <i32> isCompound(left), oneWay = isOneWay(above) + isOneWay(left);
  if (neighboursWith(FLAG_INTER) < 2) {
    return compounds == 0 ? 2 : above != NO_BLOCK && left != NO_BLOCK ? 1 + 2 * oneWay : 4 * oneWay;
  }
  const sameWay = <i32> (isBackward(above) == isBackward(left));
  if (compounds == 0) return 1 + 2 * sameWay;
  if (compounds == 1) return oneWay ? 3 + sameWay : 1;
  if (oneWay < 2) return 2 * oneWay;
  return 3 +
    <i32> ((fieldOf(above, BLOCK_REFERENCE) == BWDREF_FRAME) == (fieldOf(left, BLOCK_REFERENCE) == BWDREF_FRAME));
}

/** The CDFs from `index` on are for the first choice, and for the second within each half. @inline */
function readForward(array: usize, size: i32, index: i32): i32 {
  return readChoice(array, size, index, LAST | LAST2, LAST3 | GOLDEN)
    ? LAST3_FRAME + readChoice(array, size, index + 2, LAST3, GOLDEN)
    : LAST_FRAME + readChoice(array, size, index + 1, LAST, LAST2);
}

/** @inline */
function readBackward(array: usize, size: i32, first: i32, second: i32): i32 {
  if (readChoice(array, size, first, BWDREF | ALTREF2, ALTREF)) return ALTREF_FRAME;
  return BWDREF_FRAME + readChoice(array, size, second, BWDREF, ALTREF2);
}

/** @inline */
function readOneWayPair(): i32 {
  if (readChoice(CDF_UNI_COMP_REF, 3, 0, FORWARD, BACKWARD)) return BWDREF_FRAME | ALTREF_FRAME << 8;
  if (!readChoice(CDF_UNI_COMP_REF, 3, 1, LAST2, LAST3 | GOLDEN)) return LAST_FRAME | LAST2_FRAME << 8;
  return LAST_FRAME | (LAST3_FRAME + readChoice(CDF_UNI_COMP_REF, 3, 2, LAST3, GOLDEN)) << 8;
}

/** Returns the first reference, plus 256 times the second. */
export function readReferences(): i32 {
  if (flagOf(block, FLAG_SKIP_MODE)) return setting(SETUP_SKIP_MODE_REFERENCES);
  if (word(segment, SEGMENT_REFERENCE) >= 0) return word(segment, SEGMENT_REFERENCE);
  if (word(segment, SEGMENT_SKIPS) | word(segment, SEGMENT_MOVES_GLOBALLY)) return LAST_FRAME;
  counts = countsOf(above) + countsOf(left);
  if (setting(SETUP_ALLOWS_COMPOUND) && min(widthLog2, heightLog2) > 0 && readFlag(CDF_COMP_MODE, compoundContext())) {
    if (!readFlag(CDF_COMP_REF_TYPE, oneWayContext())) return readOneWayPair();
    const forward = readForward(CDF_COMP_REF, 3, 0);
    return forward | readBackward(CDF_COMP_BWD_REF, 2, 0, 1) << 8;
  }
  return readChoice(CDF_SINGLE_REF, 6, 0, FORWARD, BACKWARD)
    ? readBackward(CDF_SINGLE_REF, 6, 1, 5)
    : readForward(CDF_SINGLE_REF, 6, 2);
}
