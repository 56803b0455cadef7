/** What merging and vector prediction share: reference list entries, vector scaling and neighbouring blocks. */

import { clip3 } from "../../../common/kernels/words.ts";
import { BLOCK_REFERENCES, BLOCK_VECTORS, REFERENCES_INDEX_SHIFT, UNIT_INTRA } from "../../layout/blocks.ts";
import { MAX_LIST_ENTRIES } from "../../layout/slices.ts";
import { ENTRY_DISTANCE_SHIFT, ENTRY_PICTURE_MASK, SEGMENT_LISTS } from "../../layout/syntax.ts";
import { blockOf, unitAt } from "../current.ts";
import { segmentValue } from "./state.ts";

/** The parts of BLOCK_REFERENCES that belong to list 0. Those of list 1 are a byte higher. */
export const LIST_0_REFERENCE = 0xff | 0xff << REFERENCES_INDEX_SHIFT;
/** A derivation that may fail returns a vector in the low half of a non-negative i64, or this. */
export const NO_VECTOR: i64 = -1;

/** @inline */
export function found(vector: i32): i64 {
  return <i64> vector & 0xffffffff;
}

/** @inline */
export function listEntry(list: i32, index: i32): i32 {
  return segmentValue(SEGMENT_LISTS + list * MAX_LIST_ENTRIES + index);
}

/** One list's part of BLOCK_REFERENCES. @inline */
export function referenceBits(list: i32, index: i32): i32 {
  return ((listEntry(list, index) & ENTRY_PICTURE_MASK) | index << REFERENCES_INDEX_SHIFT) << (list << 3);
}

/** The picture that a block uses in a list, as in ENTRY_PICTURE_MASK, or 0. @inline */
export function blockPicture(block: usize, list: i32): i32 {
  return load<u8>(block + list, BLOCK_REFERENCES * 4);
}

/** The list entry that a block of the current slice uses, or 0. @inline */
export function blockEntry(block: usize, list: i32): i32 {
  const entry = listEntry(list, load<u8>(block + list, BLOCK_REFERENCES * 4 + REFERENCES_INDEX_SHIFT / 8));
  return select<i32>(entry, 0, blockPicture(block, list));
}

/** @inline */
export function blockVector(block: usize, list: i32): i32 {
  return load<i32>(block + (list << 2), BLOCK_VECTORS * 4);
}

/** The block at an available position, or 0 if it is intra. @inline */
export function interBlockAt(x: i32, y: i32): usize {
  const unit = unitAt(x, y);
  return select<usize>(0, blockOf(unit), unit & UNIT_INTRA);
}

/** @inline */
function scaleComponent(component: i32, factor: i32): i32 {
  const product = component * factor;
  return clip3(-0x8000, 0x7fff, (product + 127 + <i32> (product < 0)) >> 8);
}

/** Stretches a vector that points to one list entry so that it points to another (8-179 to 8-183). */
export function scaleVector(vector: i32, fromEntry: i32, toEntry: i32): i32 {
  const from = fromEntry >> ENTRY_DISTANCE_SHIFT, to = toEntry >> ENTRY_DISTANCE_SHIFT;
  if (from == to || from == 0) return vector;
  const td = clip3(-128, 127, from), tb = clip3(-128, 127, to);
  const factor = clip3(-4096, 4095, (tb * ((16384 + (abs(td) >> 1)) / td) + 32) >> 6);
  return (scaleComponent(<i16> vector, factor) & 0xffff) | scaleComponent(vector >> 16, factor) << 16;
}
