/** The references, modes and motion vectors of an inter block (VP9 specification, sections 6.4.16 to 6.4.19). */

import { bitField, word } from "../../../common/kernels/words.ts";
import {
  GOLDEN_FRAME,
  INTERPOLATION_SHARP,
  INTERPOLATION_SWITCHABLE,
  LAST_FRAME,
  MODES_INTERPOLATION,
  MODES_MODE,
  MODES_REFERENCE,
  MODES_SECOND_REFERENCE,
  NEARESTMV,
  NEARMV,
  NEWMV,
  ZEROMV,
} from "../../layout/control.ts";
import {
  FAULT_LOST_REFERENCE,
  FAULT_SKIPPED_SMALL_BLOCK,
  SETUP_INTERPOLATION,
  SETUP_LOST_REFERENCES,
  SETUP_SIGN_BIAS,
} from "../../layout/setup.ts";
import { heightLog2Of, isSplit, pair, widthLog2Of, xOf, yOf } from "../geometry.ts";
import { MV_CLASS_TREE } from "../tables/modes.ts";
import { quarterOf } from "./cells.ts";
import { COMPOUND_REFERENCE, REFERENCE_MODE_SELECT } from "./compressed_header.ts";
import {
  compModeContext,
  compRefContext,
  interpolationContext,
  singleRefContext,
  variableReference,
} from "./contexts.ts";
import { compoundFixedReference, fault, highPrecision, referenceMode, setup } from "./frame_setup.ts";
import { interModeContext, isShortVector, predictQuarterVector, predictVector, WHOLE_BLOCK } from "./mv_candidates.ts";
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
  PROB_MV_FRACTION,
  PROB_MV_HIGH_PRECISION,
  PROB_MV_INTEGER,
  PROB_MV_JOINT,
  PROB_SINGLE_REF,
} from "./probability_layout.ts";
import { count, isFlagSet, readFlag, readTree, readUnary } from "./symbols.ts";

/** The modes in the order of inter_mode's tree. */
const INTER_MODES = memory.data<u8>([<u8> ZEROMV, <u8> NEARESTMV, <u8> NEARMV, <u8> NEWMV]);
const JOINT_HAS_X = 1;
const JOINT_HAS_Y = 2;

/** Returns the two reference fields of the modes word. @inline */
export function readReferences(above: i32, left: i32): i32 {
  const fixed = compoundFixedReference;
  const isCompound = referenceMode == REFERENCE_MODE_SELECT
    ? readFlag(PROB_COMP_MODE + compModeContext(above, left, fixed)) != 0
    : referenceMode == COMPOUND_REFERENCE;
  if (isCompound) {
    const other = variableReference(fixed, readFlag(PROB_COMP_REF + compRefContext(above, left, fixed)));
    const fixedIsSecond = bitField(word(setup, SETUP_SIGN_BIAS), fixed, 1);
    return fixedIsSecond ? other | fixed << MODES_SECOND_REFERENCE : fixed | other << MODES_SECOND_REFERENCE;
  }
  if (!isFlagSet(PROB_SINGLE_REF + 2 * singleRefContext(above, left, 0))) return LAST_FRAME;
  return GOLDEN_FRAME + readFlag(PROB_SINGLE_REF + 2 * singleRefContext(above, left, 1) + 1);
}

/** @param component 0 for vertical, 1 for horizontal. */
function readComponent(component: i32, hasEighths: bool): i32 {
  const integers = PROB_MV_INTEGER + component * MV_INTEGER_BYTES;
  const isNegative = readFlag(integers + MV_SIGN);
  const magnitudeClass = readTree(MV_CLASS_TREE, integers + MV_CLASS);
  let whole = magnitudeClass == 0 ? readFlag(integers + MV_CLASS0_BIT) : 1 << magnitudeClass;
  for (let bit = 0; bit < magnitudeClass; bit++) whole |= readFlag(integers + MV_BITS + bit) << bit;
  const quarters = readUnary(PROB_MV_FRACTION + component * MV_FRACTION_BYTES + 3 * min(whole, 2), 3);
  const eighths = PROB_MV_HIGH_PRECISION + 2 * component + <i32> (magnitudeClass != 0);
  let eighth = 1;
  if (hasEighths) eighth = readFlag(eighths);
  else if (highPrecision) count(eighths, 1);
  const magnitude = (whole << 3 | quarters << 1 | eighth) + 1;
  return select(-magnitude, magnitude, isNegative);
}

function readNewVector(best: i32): i32 {
  const hasEighths = highPrecision && isShortVector(best);
  const joint = readUnary(PROB_MV_JOINT, 3);
  const y = joint & JOINT_HAS_Y ? readComponent(0, hasEighths) : 0;
  const x = joint & JOINT_HAS_X ? readComponent(1, hasEighths) : 0;
  return pair(xOf(best) + x, yOf(best) + y);
}

function readVector(block: usize, quarter: i32, list: i32, reference: i32, mode: i32): i32 {
  if (quarter != WHOLE_BLOCK && mode != NEWMV) {
    return predictQuarterVector(block, quarter, list, reference, mode == NEARMV);
  }
  const predicted = predictVector(reference, mode == NEARMV, highPrecision);
  return mode == NEWMV ? readNewVector(predicted) : predicted;
}

/** assign_mv: both vectors of a block or quarter, the first in the low word. @inline */
function readVectors(block: usize, quarter: i32, modes: i32, mode: i32): u64 {
  if (mode == ZEROMV) return 0;
  const first = <u64> <u32> readVector(block, quarter, 0, bitField(modes, MODES_REFERENCE, 2), mode);
  const second = bitField(modes, MODES_SECOND_REFERENCE, 2);
  return second ? first | <u64> readVector(block, quarter, 1, second, mode) << 32 : first;
}

/** @inline */
function readInterMode(context: i32): i32 {
  return load<u8>(INTER_MODES + readUnary(PROB_INTER_MODE + 3 * context, 3));
}

/** @inline */
export function fillQuarters(block: usize, words: u64): void {
  v128.store(quarterOf(block, 0), i64x2.splat(words));
  v128.store(quarterOf(block, 2), i64x2.splat(words));
}

/** Whether a quarter of a block under 8x8 has modes of its own. @inline */
export function isCodedQuarter(modes: i32, quarter: i32): bool {
  return (quarter & (widthLog2Of(modes) | heightLog2Of(modes) << 1)) == 0;
}

/** Sets a coded quarter, and the one that repeats it in a 4x8 or 8x4 block. @inline */
export function setQuarter(block: usize, modes: i32, quarter: i32, words: u64): void {
  store<u64>(quarterOf(block, quarter), words);
  store<u64>(quarterOf(block, quarter | widthLog2Of(modes) | heightLog2Of(modes) << 1), words);
}

/**
 * Fills in the block's vectors, once `predictVectorsFor` has chosen it. `modes` has its size and references, and is
 * returned with the mode and the interpolation filter.
 * @inline
 */
export function readInterModes(block: usize, modes: i32, above: i32, left: i32, segmentSkips: bool): i32 {
  const used = 1 << bitField(modes, MODES_REFERENCE, 2) | 1 << bitField(modes, MODES_SECOND_REFERENCE, 2);
  if (used & word(setup, SETUP_LOST_REFERENCES)) fault(FAULT_LOST_REFERENCE);
  const context = interModeContext();
  const split = isSplit(modes);
  let mode = segmentSkips || split ? ZEROMV : readInterMode(context);
  let interpolation = word(setup, SETUP_INTERPOLATION);
  if (interpolation == INTERPOLATION_SWITCHABLE) {
    interpolation = readUnary(PROB_INTERP_FILTER + 2 * interpolationContext(above, left), INTERPOLATION_SHARP);
  }
  if (split) {
    if (segmentSkips) fault(FAULT_SKIPPED_SMALL_BLOCK);
    for (let quarter = 0; quarter < 4; quarter++) {
      if (!isCodedQuarter(modes, quarter)) continue;
      mode = readInterMode(context);
      setQuarter(block, modes, quarter, readVectors(block, quarter, modes, mode));
    }
  } else {
    fillQuarters(block, readVectors(block, WHOLE_BLOCK, modes, mode));
  }
  return modes | mode << MODES_MODE | interpolation << MODES_INTERPOLATION;
}
