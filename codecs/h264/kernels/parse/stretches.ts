/** Parses runs of slices side by side. Where one meets damage, the picture is parsed again in one go. */

import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import { clearFault, hasFault, section, sectionBytes } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { SECTION_STRETCHES } from "../../layout/sections.ts";
import { HEADER_FIRST_MACROBLOCK } from "../../layout/syntax.ts";
import { Picture } from "../picture.ts";
import * as parser from "./parse.ts";
import { sliceHeader } from "./slice_data.ts";

/** @inline */
function stretchCount(picture: usize): i32 {
  return sectionBytes(picture, SECTION_STRETCHES) >> 2;
}

/** @inline */
function firstSlice(picture: usize, stretch: i32): i32 {
  return word(section(picture, SECTION_STRETCHES), stretch);
}

function firstAddress(picture: usize, stretch: i32): i32 {
  if (stretch == stretchCount(picture)) return parser.bandStart(word(picture, PICTURE_BANDS));
  return word(sliceHeader(firstSlice(picture, stretch)), HEADER_FIRST_MACROBLOCK);
}

export function parseStretch(picture: usize, _frame: usize, band: i32, stretch: i32): void {
  const state = parser.enterParser(picture, stretch);
  const first = firstAddress(picture, stretch), end = firstAddress(picture, stretch + 1);
  if (first < parser.bandStart(band)) parser.resume(state);
  else {
    parser.startAtSlice(firstSlice(picture, stretch));
    parser.seekLists(first << <i32> Picture.isMbaff);
  }
  parser.parseAddresses(max(first, parser.bandStart(band)), min(end, parser.bandStart(band + 1)));
  if (end <= parser.bandStart(band + 1)) parser.expectEndOfSlice();
  parser.suspend(state);
}

/**
 * Follows all stretches, and has its work in the first band. Boundary strengths look into the slice before, so each
 * stretch goes on for a row into the next, and writes that row again with its neighbours at hand.
 */
export function joinStretches(picture: usize, frame: usize, band: i32): void {
  if (band > 0) return;
  if (hasFault(picture)) {
    clearFault(picture);
    for (let next = 0; next < word(picture, PICTURE_BANDS); next++) parser.parse(picture, frame, next);
    return;
  }
  for (let stretch = 1; stretch < stretchCount(picture); stretch++) {
    parser.resume(parser.enterParser(picture, stretch - 1));
    const first = firstAddress(picture, stretch);
    parser.seekLists(first << <i32> Picture.isMbaff);
    parser.parseAddresses(first, first + Picture.columns);
  }
}
