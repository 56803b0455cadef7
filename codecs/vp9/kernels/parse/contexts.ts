/**
 * The contexts of block-level symbols (VP9 specification, section 9.3.1). Each is a function of the BLOCK_MODES words
 * of the blocks above and to the left, for which NO_NEIGHBOUR stands outside the tile.
 */

import { bitField } from "../../../common/kernels/words.ts";
import {
  ALTREF_FRAME,
  GOLDEN_FRAME,
  LAST_FRAME,
  MODES_HEIGHT,
  MODES_INTERPOLATION,
  MODES_REFERENCE,
  MODES_SECOND_REFERENCE,
  MODES_SEGMENT_PREDICTED,
  MODES_SKIP,
  MODES_TRANSFORM_SIZE,
  MODES_WIDTH,
} from "../../layout/control.ts";
import { heightLog2Of, isInter, widthLog2Of } from "../geometry.ts";

/** What MODES_INTERPOLATION must be in an intra block. */
export const NO_INTERPOLATION = 3;
/** Intra with a second reference, which no block is. */
const ABSENT = 1 << MODES_SECOND_REFERENCE;
export const NO_NEIGHBOUR = ABSENT | NO_INTERPOLATION << MODES_INTERPOLATION | 4 << MODES_WIDTH | 4 << MODES_HEIGHT;
const REFERENCE_BITS = 15;

// The contexts that depend only on the neighbours' references are looked up, by the four reference bits of each.
const TABLE_BYTES = 256;
const IS_INTER_CONTEXTS = memory.data(TABLE_BYTES);
const SINGLE_REF_CONTEXTS = memory.data(2 * TABLE_BYTES);
/** These two have a table for each fixed reference. */
const COMP_MODE_CONTEXTS = memory.data(4 * TABLE_BYTES);
const COMP_REF_CONTEXTS = memory.data(4 * TABLE_BYTES);

/** @inline */
function lookUp(table: usize, above: i32, left: i32): i32 {
  return load<u8>(table + ((above & REFERENCE_BITS) << 4 | (left & REFERENCE_BITS)));
}

/** For a square block `sizeLog2` units wide. @inline */
export function partitionContext(above: i32, left: i32, sizeLog2: i32): i32 {
  return 4 * (sizeLog2 - 1) + 2 * <i32> (heightLog2Of(left) < sizeLog2) + <i32> (widthLog2Of(above) < sizeLog2);
}

/** @inline */
export function skipContext(above: i32, left: i32): i32 {
  return bitField(above, MODES_SKIP, 1) + bitField(left, MODES_SKIP, 1);
}

/** @inline */
export function segmentContext(above: i32, left: i32): i32 {
  return bitField(above, MODES_SEGMENT_PREDICTED, 1) + bitField(left, MODES_SEGMENT_PREDICTED, 1);
}

/** @inline */
function codedTransformSize(modes: i32, largest: i32): i32 {
  return select(
    largest,
    bitField(modes, MODES_TRANSFORM_SIZE, 2),
    bitField(modes, MODES_SKIP, 1) | <i32> (modes == NO_NEIGHBOUR),
  );
}

/** @inline */
export function txSizeContext(above: i32, left: i32, largest: i32): i32 {
  const first = select(left, above, above == NO_NEIGHBOUR), second = select(above, left, left == NO_NEIGHBOUR);
  return <i32> (codedTransformSize(first, largest) + codedTransformSize(second, largest) > largest);
}

/** @inline */
export function interpolationContext(above: i32, left: i32): i32 {
  const a = bitField(above, MODES_INTERPOLATION, 2), b = bitField(left, MODES_INTERPOLATION, 2);
  return select(min(a, b), NO_INTERPOLATION, <i32> (a == b) | <i32> (max(a, b) == NO_INTERPOLATION));
}

/** @inline */
export function isInterContext(above: i32, left: i32): i32 {
  return lookUp(IS_INTER_CONTEXTS, above, left);
}

/** For single_ref_p1 (`bit` 0) or single_ref_p2 (`bit` 1). @inline */
export function singleRefContext(above: i32, left: i32, bit: i32): i32 {
  return lookUp(SINGLE_REF_CONTEXTS + bit * TABLE_BYTES, above, left);
}

/** @inline */
export function compModeContext(above: i32, left: i32, fixed: i32): i32 {
  return lookUp(COMP_MODE_CONTEXTS + fixed * TABLE_BYTES, above, left);
}

/** @inline */
export function compRefContext(above: i32, left: i32, fixed: i32): i32 {
  return lookUp(COMP_REF_CONTEXTS + fixed * TABLE_BYTES, above, left);
}

/** CompFixedRef: the reference that all compound blocks use, because its sign bias differs from the other two. */
export function fixedReference(signBias: i32): i32 {
  const last = bitField(signBias, LAST_FRAME, 1);
  if (last == bitField(signBias, GOLDEN_FRAME, 1)) return ALTREF_FRAME;
  return last == bitField(signBias, ALTREF_FRAME, 1) ? GOLDEN_FRAME : LAST_FRAME;
}

/** CompVarRef[index]. @inline */
export function variableReference(fixed: i32, index: i32): i32 {
  return LAST_FRAME + index + <i32> (LAST_FRAME + index >= fixed);
}

function first(modes: i32): i32 {
  return bitField(modes, MODES_REFERENCE, 2);
}

function second(modes: i32): i32 {
  return bitField(modes, MODES_SECOND_REFERENCE, 2);
}

function isCompound(modes: i32): bool {
  return isInter(modes) && second(modes) != 0;
}

function uses(modes: i32, reference: i32): i32 {
  return <i32> (first(modes) == reference || second(modes) == reference);
}

// Each rule below is symmetric, so it takes the neighbours in order of rank: absent, intra, single, compound.

function rank(modes: i32): i32 {
  return modes == ABSENT ? 0 : 1 + <i32> isInter(modes) + <i32> isCompound(modes);
}

function isInterRule(low: i32, high: i32): i32 {
  if (low == ABSENT) return rank(high) == 1 ? 2 : 0;
  return isInter(low) ? 0 : isInter(high) ? 1 : 3;
}

function compModeRule(low: i32, high: i32, fixed: i32): i32 {
  if (high == ABSENT) return 1;
  if (low == ABSENT) return isCompound(high) ? 3 : uses(high, fixed);
  if (!isCompound(high)) return uses(low, fixed) ^ uses(high, fixed);
  return isCompound(low) ? 4 : 2 + (uses(low, fixed) | <i32> !isInter(low));
}

function compRefRule(low: i32, high: i32, fixed: i32): i32 {
  if (!isInter(high)) return 2;
  const wanted = variableReference(fixed, 1);
  const lowChoice = isCompound(low) && first(low) == fixed ? second(low) : first(low);
  const highChoice = isCompound(high) && first(high) == fixed ? second(high) : first(high);
  if (low == ABSENT) return highChoice == wanted ? 0 : isCompound(high) ? 4 : 3;
  if (!isInter(low)) return highChoice == wanted ? 1 : 3;
  if (lowChoice == wanted && highChoice == wanted) return 0;
  if (isCompound(low)) return lowChoice == highChoice ? 4 : 2;
  if (isCompound(high)) return highChoice == wanted ? 1 : lowChoice == wanted ? 2 : 4;
  if (lowChoice == highChoice) return 3;
  return lowChoice != wanted && highChoice != wanted ? 4 : 1;
}

function lastOrNotRule(low: i32, high: i32): i32 {
  if (!isInter(high)) return 2;
  const highUses = uses(high, LAST_FRAME), lowUses = uses(low, LAST_FRAME);
  if (!isInter(low)) return isCompound(high) ? 1 + highUses : 4 * highUses;
  if (isCompound(low)) return 1 + (lowUses | highUses);
  return isCompound(high) ? 3 * lowUses + highUses : 2 * lowUses + 2 * highUses;
}

function goldenOrAltrefRule(low: i32, high: i32): i32 {
  if (!isInter(high)) return 2;
  const highUses = uses(high, GOLDEN_FRAME), lowUses = uses(low, GOLDEN_FRAME);
  if (!isInter(low)) {
    if (isCompound(high)) return low == ABSENT ? 3 * highUses : 1 + 2 * highUses;
    return first(high) != LAST_FRAME ? 4 * highUses : low == ABSENT ? 2 : 3;
  }
  if (isCompound(low)) return low == high ? 3 * highUses : 2;
  if (isCompound(high)) return lowUses ? 3 + highUses : first(low) == ALTREF_FRAME ? highUses : 1 + 2 * highUses;
  if (first(low) == LAST_FRAME && first(high) == LAST_FRAME) return 3;
  if (first(low) == LAST_FRAME || first(high) == LAST_FRAME) return 4 * (lowUses | highUses);
  return 2 * lowUses + 2 * highUses;
}

export function buildContextTables(): void {
  for (let index = 0; index < TABLE_BYTES; index++) {
    const above = index >> 4, left = index & REFERENCE_BITS;
    const low = rank(above) <= rank(left) ? above : left, high = above + left - low;
    store<u8>(IS_INTER_CONTEXTS + index, isInterRule(low, high));
    store<u8>(SINGLE_REF_CONTEXTS + index, lastOrNotRule(low, high));
    store<u8>(SINGLE_REF_CONTEXTS + TABLE_BYTES + index, goldenOrAltrefRule(low, high));
    for (let fixed = LAST_FRAME; fixed <= ALTREF_FRAME; fixed++) {
      store<u8>(COMP_MODE_CONTEXTS + fixed * TABLE_BYTES + index, compModeRule(low, high, fixed));
      store<u8>(COMP_REF_CONTEXTS + fixed * TABLE_BYTES + index, compRefRule(low, high, fixed));
    }
  }
}
