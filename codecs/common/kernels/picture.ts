/** Accessors for the picture descriptor. */

import {
  PICTURE_FAULT,
  PICTURE_PARSE_SOURCES,
  PICTURE_REFERENCES,
  PICTURE_SECTION_ADDRESSES,
  PICTURE_SECTION_BYTES,
} from "./descriptors.ts";
import { setWord, word } from "./words.ts";

/** @inline */
export function section(picture: usize, index: i32): usize {
  return <usize> word(picture, PICTURE_SECTION_ADDRESSES + index);
}

/** @inline */
export function sectionBytes(picture: usize, index: i32): i32 {
  return word(picture, PICTURE_SECTION_BYTES + index);
}

/** @inline */
export function setSectionBytes(picture: usize, index: i32, bytes: i32): void {
  setWord(picture, PICTURE_SECTION_BYTES + index, bytes);
}

/** The frame descriptor of an entry of the header's `references`. @inline */
export function referenceFrame(picture: usize, index: i32): usize {
  return <usize> word(picture, PICTURE_REFERENCES + index);
}

/** The carry buffer of an entry of `parseSources`. @inline */
export function parseSource(picture: usize, index: i32): usize {
  return <usize> word(picture, PICTURE_PARSE_SOURCES + index);
}

/** Records damage. The first fault of a picture is the one reported. */
export function reportFault(picture: usize, fault: i32): void {
  if (word(picture, PICTURE_FAULT) == 0) setWord(picture, PICTURE_FAULT, fault);
}

/** Where a part of a band of `columns` blocks starts. @inline */
export function firstColumnOf(part: i32, parts: i32, columns: i32): i32 {
  return part * columns / parts;
}

/** Whether a job has met damage. @inline */
export function hasFault(picture: usize): bool {
  return word(picture, PICTURE_FAULT) != 0;
}

/** For a picture that is about to be parsed again. @inline */
export function clearFault(picture: usize): void {
  setWord(picture, PICTURE_FAULT, 0);
}
