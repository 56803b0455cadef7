/**
 * The cdef kernel (section 7.15). It goes through a stripe in lines of 8x8 blocks. A line is filtered in place once the
 * next has been copied to its windows.
 */

import { planeAddress, planeHeight, planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { section } from "../../../common/kernels/picture.ts";
import { clip3, setWord, word } from "../../../common/kernels/words.ts";
import {
  BORDER_ROWS,
  CDEF_CODED,
  CDEF_INDEX,
  FRAME_CDEF_DAMPING,
  FRAME_CDEF_STRENGTHS,
  SECTION_BORDERS,
} from "../../layout/control.ts";
import {
  areaColumns,
  bitDepth,
  cdefOfArea,
  chromaShiftX,
  chromaShiftY,
  fieldOf,
  frameSection,
  planes,
  shiftXOf,
  shiftYOf,
  unitColumns,
  unitRows,
  useGeometry,
} from "../geometry.ts";
import { scratch, SCRATCH_FILTERS } from "../scratch.ts";
import { findDirection } from "./cdef_direction.ts";
import { ENTRY_BYTES, ENTRY_COLUMN, ENTRY_DIRECTION, ENTRY_SLOT, filterBlocks } from "./cdef_filter.ts";
import {
  AT_BOTTOM,
  AT_LEFT,
  AT_RIGHT,
  AT_TOP,
  fillWindow,
  MOST_BLOCKS,
  ROW_LIST_BYTES,
  WINDOW_BYTES,
} from "./cdef_window.ts";
import { borderOffset, firstStripe, rowBytesOf, stripeTop } from "./stripes.ts";

/** Cdef_Uv_Dir for 4:2:2, and for the other formats. */
const HALF_WIDTH_DIRECTIONS = memory.data<u8>([7, 0, 2, 4, 5, 6, 6, 6]);
const SAME_DIRECTIONS = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7]);

// Scratch memory, with room for the widest picture. Even and odd lines have their own lists and windows.
/** For each plane, the addresses of the line's rows from 2 above it to 2 below. */
const ROWS: usize = SCRATCH_FILTERS;
const PIECES: usize = ROWS + 3 * ROW_LIST_BYTES;
/** For luma and for chroma: the address of the list's end, and from ENTRY_BYTES on the blocks to filter. */
const LISTS: usize = PIECES + MOST_BLOCKS + 64;
const LIST_BYTES: usize = MOST_BLOCKS * ENTRY_BYTES + 64;
const WINDOWS: usize = LISTS + 4 * LIST_BYTES;

/** @inline */
function rowsOf(plane: i32): usize {
  return scratch + ROWS + ROW_LIST_BYTES * plane;
}

/** @inline */
function listOf(line: i32, plane: i32): usize {
  return scratch + LISTS + LIST_BYTES * (2 * (line & 1) + <i32> (plane > 0));
}

/** @inline */
function windowOf(line: i32, plane: i32): usize {
  return scratch + WINDOWS + WINDOW_BYTES * (3 * (line & 1) + plane);
}

/** Lists the rows around a line. Those of another stripe come from the borders. */
function findRows(picture: usize, frame: usize, stripe: i32, line: i32): void {
  for (let plane = 0; plane < planes; plane++) {
    const top = 8 * line >> shiftYOf(plane), count = 8 >> shiftYOf(plane), bytes = rowBytesOf(frame, plane);
    const first = stripeTop(stripe, plane), end = stripeTop(stripe + 1, plane);
    const border = section(picture, SECTION_BORDERS) + borderOffset(frame, plane, stripe);
    for (let i = 0; i < count + 4; i++) {
      const y = clip3(0, planeHeight(frame, plane) - 1, top - 2 + i);
      let row = planeAddress(frame, plane) + y * planeStride(frame, plane);
      if (y < first) row = border + (y - first + 2) * bytes;
      else if (y >= end) row = border + (y - end + 2 + BORDER_ROWS) * bytes;
      setWord(rowsOf(plane), i, <i32> row);
    }
  }
}

/** Returns the list's new end: the same if there is nothing to filter. @inline */
function listBlock(end: usize, column: i32, sides: i32, direction: i32, primary: i32, secondary: i32): usize {
  store<u16>(end, column, ENTRY_COLUMN);
  store<u32>(end, direction | primary << 8 | secondary << 16 | sides << 24, ENTRY_DIRECTION);
  return end + select(ENTRY_BYTES, 0, primary | secondary);
}

/** Section 7.15.1, up to the filtering. Returns whether the line has anything to filter. */
function listBlocks<T>(picture: usize, frame: usize, line: i32): bool {
  const columns = unitColumns >> 1, ends = (line == 0 ? AT_TOP : 0) | (line + 1 == unitRows >> 1 ? AT_BOTTOM : 0);
  const samples = sampleAt<T>(frame, 0, 0, 8 * line), stride = planeStride(frame, 0), shift = bitDepth - 8;
  const turns = chromaShiftX > chromaShiftY ? HALF_WIDTH_DIRECTIONS : SAME_DIRECTIONS;
  let luma = listOf(line, 0) + ENTRY_BYTES, chroma = listOf(line, 1) + ENTRY_BYTES;
  for (let x = 0; x < areaColumns; x++) {
    const area = cdefOfArea(picture, x, line >> 3), index = load<i32>(area, CDEF_INDEX);
    const strengths = (word(frameSection, FRAME_CDEF_STRENGTHS + (index & 7)) & (planes > 1 ? -1 : 0xffff)) << shift;
    if (index < 0 || strengths == 0) continue;
    const lumaPrimary = strengths & 255, chromaPrimary = strengths >> 16 & 255;
    let todo = fieldOf(area, CDEF_CODED + (line & 7)) & ((1 << min(8, columns - 8 * x)) - 1);
    for (; todo; todo &= todo - 1) {
      const column = 8 * x + ctz(todo),
        sides = ends | AT_LEFT * <i32> (column == 0) | AT_RIGHT * <i32> (column + 1 == columns);
      const found = lumaPrimary | chromaPrimary ? findDirection<T>(samples + 8 * column * sizeof<T>(), stride) : 0;
      const variance = found >> 3, turned = fieldOf(turns, found & 7);
      const primary = select((lumaPrimary * (4 + min(12, 31 - clz(variance >> 6 | 1))) + 8) >> 4, 0, variance);
      luma = listBlock(luma, column, sides, select(found & 7, 0, lumaPrimary), primary, strengths >> 8 & 255);
      chroma = listBlock(chroma, column, sides, select(turned, 0, chromaPrimary), chromaPrimary, strengths >>> 24);
    }
  }
  store<usize>(listOf(line, 0), luma);
  store<usize>(listOf(line, 1), chroma);
  return luma > listOf(line, 0) + ENTRY_BYTES || chroma > listOf(line, 1) + ENTRY_BYTES;
}

/** Lists the pieces that the blocks of a list lie in, and gives each block its slot. Returns the pieces' end. */
function listPieces(list: usize): usize {
  const pieces = scratch + PIECES;
  let count = 0, last = -1;
  for (let entry = list + ENTRY_BYTES, end = load<usize>(list); entry < end; entry += ENTRY_BYTES) {
    const column = <i32> load<u16>(entry, ENTRY_COLUMN), piece = column >> 1;
    count -= <i32> (piece == last);
    store<u32>(pieces + 2 * count, piece | (piece + 1) << 16);
    store<u16>(entry, 2 * (count + 1) + (column & 1), ENTRY_SLOT);
    count += 1 + (column & 1);
    last = (column + 1) >> 1;
  }
  return pieces + 2 * count;
}

/** Cb and Cr share a window if they are half as wide. @inline */
function windowCount(): i32 {
  return min(planes, 3 - chromaShiftX);
}

function fillWindows<T>(line: i32): void {
  for (let plane = 0; plane < windowCount(); plane++) {
    const pieces = scratch + PIECES, end = listPieces(listOf(line, plane)), rows = 8 >> shiftYOf(plane);
    if (end > pieces) fillWindow<T>(windowOf(line, plane), rowsOf(plane), rows, pieces, end, shiftXOf(plane) != 0);
  }
}

function filterLine<T>(frame: usize, line: i32): void {
  for (let plane = 0; plane < windowCount(); plane++) {
    const rows = 8 >> shiftYOf(plane), list = listOf(line, plane), to = sampleAt<T>(frame, plane, 0, rows * line);
    const toCr = shiftXOf(plane) ? planeAddress(frame, 2) - planeAddress(frame, 1) : 0;
    const damping = word(frameSection, FRAME_CDEF_DAMPING) + bitDepth - 8 - <i32> (plane > 0);
    filterBlocks<T>(
      to,
      planeStride(frame, plane),
      toCr,
      windowOf(line, plane),
      rows,
      list + ENTRY_BYTES,
      load<usize>(list),
      damping,
    );
  }
}

function filterStripe<T>(picture: usize, frame: usize, stripe: i32): void {
  const end = stripeTop(stripe + 1, 0) >> 3;
  for (let line = stripeTop(stripe, 0) >> 3, isDue = false; line <= end; line++) {
    const hasBlocks = line < end && listBlocks<T>(picture, frame, line);
    if (hasBlocks) {
      findRows(picture, frame, stripe, line);
      fillWindows<T>(line);
    }
    if (isDue) filterLine<T>(frame, line - 1);
    isDue = hasBlocks;
  }
}

export function cdef(picture: usize, frame: usize, band: i32): void {
  useGeometry(picture);
  for (let stripe = firstStripe(picture, band); stripe < firstStripe(picture, band + 1); stripe++) {
    if (bitDepth == 8) filterStripe<u8>(picture, frame, stripe);
    else filterStripe<u16>(picture, frame, stripe);
  }
}
