/**
 * The motion that a reference frame keeps in its carry buffer for direct prediction (8.4.1.2.1). Fields are stored
 * like MBAFF pairs: the macroblocks of the top field in even rows, those of the bottom field in odd rows.
 */

import { PICTURE_CARRY, STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME } from "../../../common/kernels/descriptors.ts";
import { bitField, setWord, word } from "../../../common/kernels/words.ts";
import { MB_SHAPE_SHIFT, SHAPE_WHOLE } from "../../layout/macroblocks.ts";
import { REFERENCE_FRAME_ID, REFERENCE_PICTURE, REFERENCE_STRUCTURE_SHIFT } from "../../layout/slices.ts";
import {
  CORNER_MOTION_BYTES,
  FULL_MOTION_BYTES,
  HEADER_COLLOCATED_FIELDS,
  HEADER_COLLOCATED_PARITY,
  USES_CORNER_MOTION,
  USES_DIRECT_8X8_INFERENCE,
} from "../../layout/syntax.ts";
import { firstBlockOf, quadrantOf } from "../bit_masks.ts";
import { Picture, REFERENCE_BYTES } from "../picture.ts";
import { infoOf, referenceOf, vectorOf } from "./context.ts";
import { Current, Slice } from "./state.ts";

// A stored macroblock starts with a word for each quadrant: the referenced frame's id above these bits.
export const STORED_INTRA = 0x1;
/** refIdxCol is 0. */
export const STORED_FIRST_REFERENCE = 0x2;
/** The macroblock belongs to a field. */
export const STORED_FIELD = 0x4;
/** Two bits, a STRUCTURE_ value: what part of the frame is referenced. */
export const STORED_STRUCTURE_SHIFT = 3;
export const STORED_ID_SHIFT = 5;
/** Then come the vectors: of each quadrant's outer corner, or of every block. */
export const STORED_VECTORS = 4;

/** @inline */
export function isInField(): bool {
  return Current.field != 0 || Picture.structure != STRUCTURE_FRAME;
}

/** The current macroblock's row in a carry buffer. @inline */
function storedRow(): i32 {
  const structure = Picture.structure;
  return structure == STRUCTURE_FRAME ? Current.y : 2 * Current.y + <i32> (structure == STRUCTURE_BOTTOM_FIELD);
}

/** @inline */
export function storedAt(carry: usize, row: i32): usize {
  const bytes = Slice.pictureFlags & USES_CORNER_MOTION ? CORNER_MOTION_BYTES : FULL_MOTION_BYTES;
  return carry + <usize> ((row * Picture.columns + Current.x) * bytes);
}

/** @inline */
function cornerOf(quadrant: i32): i32 {
  return (quadrant & 1) * 3 + (quadrant & 2) * 6;
}

/** @inline */
function describeReference(list: i32, block: i32): i32 {
  const reference = referenceOf(Current.context, list, block);
  const entry = select<usize>(Current.list1, Current.list0, list) + max(reference, 0) * REFERENCE_BYTES;
  const description = word(entry, REFERENCE_FRAME_ID) << STORED_ID_SHIFT |
    bitField(word(entry, REFERENCE_PICTURE), REFERENCE_STRUCTURE_SHIFT, 2) << STORED_STRUCTURE_SHIFT |
    <i32> (reference == 0) * STORED_FIRST_REFERENCE;
  return select<i32>(STORED_INTRA, description, reference < 0) | <i32> isInField() * STORED_FIELD;
}

export function storeMotion(): void {
  const context = Current.context;
  const stored = storedAt(word(Picture.descriptor, PICTURE_CARRY), storedRow());
  const hasCorners = (Slice.pictureFlags & USES_CORNER_MOTION) != 0;
  if (bitField(infoOf(context), MB_SHAPE_SHIFT, 2) == SHAPE_WHOLE) {
    const list = <i32> (referenceOf(context, 0, 0) < 0);
    const vectors = i32x4.splat(vectorOf(context, list, 0));
    v128.store(stored, i32x4.splat(describeReference(list, 0)));
    for (let row = hasCorners ? 1 : 4; row > 0; row--) v128.store(stored + 16 * row, vectors);
    return;
  }
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const block = firstBlockOf(quadrant);
    const list = <i32> (referenceOf(context, 0, block) < 0);
    setWord(stored, quadrant, describeReference(list, block));
    if (hasCorners) {
      setWord(stored, STORED_VECTORS + quadrant, vectorOf(context, list, cornerOf(quadrant)));
    } else {
      for (let i = 0; i < 4; i++) {
        const inner = block + (i & 1) + 2 * (i & 2);
        setWord(stored, STORED_VECTORS + inner, vectorOf(context, list, inner));
      }
    }
  }
}

/** What `findCollocated` found: the stored word of the reference, and mvCol. */
export class Collocated {
  static reference: i32 = 0;
  static vector: i32 = 0;
}

/** Finds the motion that is collocated with a block of the current macroblock. */
export function findCollocated(block: i32): void {
  const carry = Slice.collocated;
  if (carry == 0) {
    Collocated.reference = STORED_INTRA;
    Collocated.vector = 0;
    return;
  }
  const quadrant = quadrantOf(block), half = quadrant >> 1;
  if (Slice.pictureFlags & USES_DIRECT_8X8_INFERENCE) block = cornerOf(quadrant);
  let row = storedRow();
  const pair = row & ~1;
  const parity = word(Slice.header, HEADER_COLLOCATED_PARITY);
  // Of two field pictures only one may be parsed yet, so their rows cannot be asked.
  const isField = (Slice.flags & HEADER_COLLOCATED_FIELDS) != 0 || (word(storedAt(carry, row), 0) & STORED_FIELD) != 0;
  if (isField && !isInField()) {
    block = (block & 3) + 8 * (row & 1) + 4 * half;
    row = pair + parity;
  } else if (!isField && isInField()) {
    block = (block & 3) + 8 * half;
    row = pair + half;
  } else if (Picture.structure != STRUCTURE_FRAME) {
    row = pair + parity;
  }
  const stored = storedAt(carry, row);
  Collocated.reference = word(stored, quadrantOf(block));
  Collocated.vector = word(stored, STORED_VECTORS + (Slice.pictureFlags & USES_CORNER_MOTION ? quadrant : block));
}
