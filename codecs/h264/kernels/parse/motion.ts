/** Keeps a macroblock's motion in its neighbour context, and copies it to its record. */

import { zipLow64 } from "../../../common/kernels/lanes.ts";
import { reportFault } from "../../../common/kernels/picture.ts";
import { setWord, word, wordAt } from "../../../common/kernels/words.ts";
import { MB_REFERENCES, MB_SMALL_BLOCKS, MB_VECTORS, VECTOR_SET_WORDS } from "../../layout/macroblocks.ts";
import { REFERENCE_MISSING, REFERENCE_PICTURE } from "../../layout/slices.ts";
import { FAULT_MISSING_REFERENCE, USES_SILENT_CONCEALMENT } from "../../layout/syntax.ts";
import { firstBlockOf, spreadQuadrants } from "../bit_masks.ts";
import { Picture, REFERENCE_BYTES } from "../picture.ts";
import {
  fillFour,
  LIST_VECTOR_BYTES,
  MOTION_SUMMARY,
  PICTURES,
  referenceOf,
  REFERENCES,
  UNUSED_LIST,
  vectorAt,
  VECTORS,
} from "./context.ts";
import { Current, Output, Slice } from "./state.ts";

/** What PICTURES holds for an unused list. */
const NO_PICTURE = 0xff;
const EACH_BYTE = 0x01010101;

/** Reports damage that does not end the slice. */
export function reportLoss(fault: i32): void {
  if (!(Slice.pictureFlags & USES_SILENT_CONCEALMENT)) reportFault(Picture.descriptor, fault);
}

/** The byte that identifies a reference picture. @inline */
function pictureOf(entries: usize, reference: i32): i32 {
  const picture = select<i32>(
    word(entries + max(reference, 0) * REFERENCE_BYTES, REFERENCE_PICTURE),
    NO_PICTURE,
    reference >= 0,
  );
  if (picture & REFERENCE_MISSING) reportLoss(FAULT_MISSING_REFERENCE);
  return picture & 0xff;
}

/** Returns the list's half of MOTION_SUMMARY. @inline */
function setWholeList(list: i32, entries: usize, reference: i32, vector: i32): v128 {
  const context = Current.context, vectors = i32x4.splat(vector);
  const picture = pictureOf(entries, reference);
  v128.store(context + 16 * list, i8x16.splat(<i8> reference), REFERENCES);
  v128.store(context + 16 * list, i8x16.splat(<i8> picture), PICTURES);
  fillFour(context + VECTORS + list * LIST_VECTOR_BYTES, vectors);
  setWord(Current.record, MB_REFERENCES + list, (reference & 0xff) * EACH_BYTE);
  v128.store(wordAt(Current.record, MB_VECTORS + 4 * list), vectors);
  return i32x4.replace_lane(vectors, 1, picture * 0x40004);
}

/** Gives the whole macroblock one motion. An unused list must have a zero vector. */
export function setWholeMotion(reference0: i32, vector0: i32, reference1: i32, vector1: i32): void {
  const first = setWholeList(0, Current.list0, reference0, vector0);
  v128.store(Current.context, zipLow64(first, setWholeList(1, Current.list1, reference1, vector1)), MOTION_SUMMARY);
}

export function setNoMotion(): void {
  const context = Current.context, zero = i32x4.splat(0), unused = i8x16.splat(<i8> UNUSED_LIST);
  v128.store(context, unused, REFERENCES);
  v128.store(context, unused, REFERENCES + 16);
  fillFour(context + VECTORS, zero);
  fillFour(context + VECTORS + LIST_VECTOR_BYTES, zero);
  v128.store(wordAt(Current.record, MB_VECTORS), zero);
  v128.store(wordAt(Current.record, MB_VECTORS + 4), zero);
}

/** Sets the vectors of a partition, whose place and size are in 4x4 blocks. @inline */
export function fillVectors(list: i32, block: i32, width: i32, height: i32, vector: i32): void {
  const vectors = i32x4.splat(vector);
  let row = vectorAt(Current.context, list, block);
  do {
    if (width == 4) v128.store(row, vectors);
    else if (width == 2) v128.store64_lane(row, vectors, 0);
    else store<i32>(row, vector);
    row += 16;
  } while (--height);
}

/** Sets the reference index of a partition of whole quadrants. @inline */
export function fillReferences(list: i32, block: i32, width: i32, height: i32, reference: i32): void {
  const references = (reference & 0xff) * EACH_BYTE;
  let row = Current.context + REFERENCES + 16 * list + block;
  do {
    if (width == 4) store<i32>(row, references);
    else store<u16>(row, references);
    row += 4;
  } while (--height);
}

/** Completes the context and the record of a macroblock whose partitions were filled one by one. */
export function finishSplitMotion(info: i32): void {
  const context = Current.context, record = Current.record;
  for (let list = 0; list < 2; list++) {
    const entries = list ? Current.list1 : Current.list0;
    let references = 0, pictures = 0;
    for (let quadrant = 0; quadrant < 4; quadrant++) {
      const block = firstBlockOf(quadrant);
      const reference = referenceOf(context, list, block);
      references |= (reference & 0xff) << 8 * quadrant;
      pictures |= pictureOf(entries, reference) << 8 * quadrant;
      setWord(record, MB_VECTORS + 4 * list + quadrant, load<i32>(vectorAt(context, list, block)));
    }
    setWord(record, MB_REFERENCES + list, references);
    v128.store(context + 16 * list, spreadQuadrants(pictures), PICTURES);
  }
  if (!(info & MB_SMALL_BLOCKS)) return;
  const set = wordAt(Picture.vectors, Output.vectorSets * VECTOR_SET_WORDS);
  setWord(record, MB_VECTORS, Output.vectorSets++);
  for (let at = 0; at < 4 * VECTOR_SET_WORDS; at += 16) v128.store(set + at, v128.load(context + at, VECTORS));
}
