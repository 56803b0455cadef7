/** Motion vectors kept in the carry buffer, and their use by later pictures (8.5.3.2.8). */

import { PICTURE_CARRY } from "../../../common/kernels/descriptors.ts";
import { parseSource } from "../../../common/kernels/picture.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import { BLOCK_VECTORS } from "../../layout/blocks.ts";
import * as s from "../../layout/syntax.ts";
import { blockOf, Picture, unitAt } from "../current.ts";
import { blockEntry, found, listEntry, NO_VECTOR, scaleVector } from "./motion.ts";
import { Ctu } from "./neighbours.ts";
import { Segment, segmentValue } from "./state.ts";

const STORED_VECTORS = 0;
const STORED_ENTRIES = 2;

/** @inline */
function storedAt(carry: usize, x: i32, y: i32): usize {
  return carry + <usize> ((y >> 4) * ((Picture.width + 15) >> 4) + (x >> 4)) * s.STORED_MOTION_BYTES;
}

/** Keeps the motion of the coding tree unit at (left, top). A concealed one counts as intra. */
export function storeMotion(left: i32, top: i32, isConcealed: bool): void {
  const carry = <usize> word(Picture.descriptor, PICTURE_CARRY);
  const right = min(Picture.width, left + Ctu.mask), bottom = min(Picture.height, top + Ctu.mask);
  for (let y = top; y < bottom; y += 16) {
    for (let x = left, stored = storedAt(carry, x, y); x < right; x += 16, stored += s.STORED_MOTION_BYTES) {
      const block = blockOf(unitAt(x, y));
      store<i64>(stored, load<i64>(block, BLOCK_VECTORS * 4), STORED_VECTORS * 4);
      setWord(stored, STORED_ENTRIES, isConcealed ? 0 : blockEntry(block, 0));
      setWord(stored, STORED_ENTRIES + 1, isConcealed ? 0 : blockEntry(block, 1));
    }
  }
}

/** 8.5.3.2.9 @inline */
function collocatedVector(stored: usize, list: i32, target: i32): i64 {
  let source = Segment.flags & s.SEGMENT_NO_BACKWARD_PREDICTION
    ? list
    : <i32> ((Segment.flags & s.SEGMENT_COLLOCATED_FROM_L0) != 0);
  source ^= <i32> (word(stored, STORED_ENTRIES + source) == 0);
  const entry = word(stored, STORED_ENTRIES + source);
  if (entry == 0 || (entry ^ target) & s.ENTRY_LONG_TERM) return NO_VECTOR;
  const vector = word(stored, STORED_VECTORS + source);
  return found(target & s.ENTRY_LONG_TERM ? vector : scaleVector(vector, entry, target));
}

/** The temporal candidate of a prediction block for one entry of a list. */
export function temporalVector(x: i32, y: i32, width: i32, height: i32, list: i32, index: i32): i64 {
  const source = segmentValue(s.SEGMENT_COLLOCATED);
  if (source < 0) return NO_VECTOR;
  const carry = parseSource(Picture.descriptor, source);
  const target = listEntry(list, index);
  const right = x + width, bottom = y + height;
  if (bottom & Ctu.mask && bottom < Picture.height && right < Picture.width) {
    const vector = collocatedVector(storedAt(carry, right, bottom), list, target);
    if (vector != NO_VECTOR) return vector;
  }
  return collocatedVector(storedAt(carry, x + (width >> 1), y + (height >> 1)), list, target);
}
