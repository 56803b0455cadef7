/**
 * The cdef kernel (section 7.15). It goes through a stripe in lines of 8x8 blocks. A line's results are held back until
 * the next has been filtered, so the frame always has the samples that the filter needs.
 */

import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { planeAddress, planeHeight, planeStride } from "../../../common/kernels/frame.ts";
import {
  loadSamples8,
  splat16,
  zipHigh16,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow8,
} from "../../../common/kernels/lanes.ts";
import { section } from "../../../common/kernels/picture.ts";
import { clip3, setWord, word, wordAt } from "../../../common/kernels/words.ts";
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
  shiftYOf,
  unitColumns,
  unitRows,
  useGeometry,
} from "../geometry.ts";
import { choose, spanMask } from "../lanes.ts";
import { scratch, SCRATCH_FILTERS } from "../scratch.ts";
import { findDirection } from "./cdef_direction.ts";
import { filterWindow, UNAVAILABLE, WINDOW_ROW_BYTES } from "./cdef_filter.ts";
import { borderOffset, firstStripe, rowBytesOf, stripeTop } from "./stripes.ts";

/** Cdef_Uv_Dir for 4:2:2. */
const HALF_WIDTH_DIRECTIONS = memory.data<u8>([7, 0, 2, 4, 5, 6, 6, 6]);

// Scratch memory.
const WINDOW: usize = SCRATCH_FILTERS;
/** For each plane, the addresses of the line's rows from 2 above it to 2 below. */
const ROWS: usize = WINDOW + 512;
const RESULTS: usize = ROWS + 256;
/** Room for the results of a line of the widest picture. */
const LINE_BYTES: usize = 1 << 20;

// A result is the address of its first sample, that of the Cr sample or 0, the stride, the rows, and then the samples.
const RESULT_SAMPLES = 16;
const RESULT_BYTES = RESULT_SAMPLES + 128;

// The sides of a block that are the picture's.
const AT_LEFT = 1;
const AT_RIGHT = 2;
const AT_TOP = 4;
const AT_BOTTOM = 8;

let nextResult: usize = 0;

/** @inline */
function rowsOf(plane: i32): usize {
  return scratch + ROWS + 64 * plane;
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

/** The samples of a row from 2 before a block, as signed bytes. With `isPair`, of Cb and Cr in turn. @inline */
function signedRow(entry: usize, offset: usize, isPair: bool, sign: v128): v128 {
  const first = v128.load(load<usize>(entry) + offset);
  return v128.xor(isPair ? zipLow8(first, v128.load(load<usize>(entry, 64) + offset)) : first, sign);
}

/** Copies a block and two samples around it into the window, each row with the one half a block below it. @inline */
function fillByteWindow(plane: i32, x: i32, rows: i32, isPair: bool): void {
  const half = rows >> 1, first = rowsOf(plane), start = scratch + WINDOW, sign = bytesOf(0x80);
  for (let chain = 0; chain < half; chain++) {
    let upper = signedRow(first + 4 * chain, x - 2, isPair, sign);
    for (let y = chain; y < half + 4; y += half) {
      const lower = signedRow(first + 4 * (y + half), x - 2, isPair, sign), to = start + y * WINDOW_ROW_BYTES;
      v128.store(to, isPair ? zipLow16(upper, lower) : zipLow8(upper, lower));
      v128.store(to, isPair ? zipHigh16(upper, lower) : zipHigh8(upper, lower), 16);
      upper = lower;
    }
  }
}

/** The same in 16-bit lanes, a row at a time. @inline */
function fillWordWindow<T>(plane: i32, x: i32, rows: i32, isPair: bool): void {
  const offset = (x - 2) * sizeof<T>();
  let to = scratch + WINDOW;
  for (let at = rowsOf(plane), end = at + 4 * (rows + 4); at < end; at += 4, to += WINDOW_ROW_BYTES) {
    const from = load<usize>(at) + offset, first = loadSamples8<T>(from);
    const second = loadSamples8<T>(isPair ? load<usize>(at, 64) + offset : from + 8 * sizeof<T>());
    v128.store(to, isPair ? zipLow16(first, second) : first);
    v128.store(to, isPair ? zipHigh16(first, second) : second, 16);
  }
}

/** Marks what is outside the picture, in a window of 16-bit lanes with `margin` lanes to each side. */
function markOutside(sides: i32, rows: i32, margin: i32): void {
  const unavailable = splat16(UNAVAILABLE);
  for (let y = 0, at = scratch + WINDOW; y < rows + 4; y++, at += WINDOW_ROW_BYTES) {
    const isOut = y < 2 ? sides & AT_TOP : y >= rows + 2 ? sides & AT_BOTTOM : 0;
    const before = spanMask(0, isOut ? 16 : sides & AT_LEFT ? 2 * margin : 0);
    const after = spanMask(isOut ? 0 : sides & AT_RIGHT ? 2 * margin : 16, 16);
    v128.store(at, choose(unavailable, v128.load(at), before));
    v128.store(at, choose(unavailable, v128.load(at, 16), after), 16);
  }
}

/** Filters a block of a plane, or of both chroma planes if they are half as wide, into the next result. @inline */
function filterBlock<T>(
  frame: usize,
  plane: i32,
  x: i32,
  sides: i32,
  direction: i32,
  primary: i32,
  secondary: i32,
  isPair: bool,
): void {
  const rows = 8 >> shiftYOf(plane), spacing = isPair ? 4 : 2, result = nextResult, to = result + RESULT_SAMPLES;
  const damping = word(frameSection, FRAME_CDEF_DAMPING) + bitDepth - 8 - <i32> (plane > 0);
  const first = scratch + WINDOW + 2 * WINDOW_ROW_BYTES + 2 * spacing;
  store<usize>(result, load<usize>(rowsOf(plane), 8) + x * sizeof<T>());
  store<usize>(result, isPair ? load<usize>(rowsOf(2), 8) + x * sizeof<T>() : 0, 4);
  store<usize>(result, planeStride(frame, plane), 8);
  store<i32>(result, rows, 12);
  nextResult = result + RESULT_BYTES;
  if (sizeof<T>() == 1 && !sides) {
    fillByteWindow(plane, x, rows, isPair);
    filterWindow<u8>(to, first, rows >> 1, spacing, direction, primary, secondary, damping);
    return;
  }
  fillWordWindow<T>(plane, x, rows, isPair);
  if (sides) markOutside(sides, rows, spacing);
  filterWindow<u16>(to, first, rows, spacing, direction, primary, secondary, damping);
  for (let at = to; sizeof<T>() == 1 && at < to + 8 * rows; at += 16) {
    const bytes = i8x16.narrow_i16x8_u(v128.load(at), v128.load(at + 8 * rows)), lower = zipHigh64(bytes, bytes);
    v128.store(at, isPair ? zipLow16(bytes, lower) : zipLow8(bytes, lower));
  }
}

/** Section 7.15.1, for the 8x8 in a column of the line. @inline */
function filterPlanes<T>(frame: usize, column: i32, sides: i32, strengths: usize): void {
  const shift = bitDepth - 8,
    lumaPrimary = fieldOf(strengths, 0) << shift,
    chromaPrimary = fieldOf(strengths, 2) << shift;
  let found = 0;
  if (lumaPrimary | chromaPrimary) {
    found = findDirection<T>(load<usize>(rowsOf(0), 8) + 8 * column * sizeof<T>(), planeStride(frame, 0));
  }
  const variance = found >> 3, secondary = fieldOf(strengths, 1) << shift;
  const primary = select((lumaPrimary * (4 + min(12, 31 - clz(variance >> 6 | 1))) + 8) >> 4, 0, variance);
  if (primary | secondary) {
    filterBlock<T>(frame, 0, 8 * column, sides, select(found & 7, 0, lumaPrimary), primary, secondary, false);
  }

  const chromaSecondary = fieldOf(strengths, 3) << shift;
  if (!(chromaPrimary | chromaSecondary) || planes == 1) return;
  const turned = chromaShiftX > chromaShiftY ? fieldOf(HALF_WIDTH_DIRECTIONS, found & 7) : found & 7;
  const direction = select(turned, 0, chromaPrimary);
  if (chromaShiftX) filterBlock<T>(frame, 1, 4 * column, sides, direction, chromaPrimary, chromaSecondary, true);
  else {
    for (let plane = 1; plane < 3; plane++) {
      filterBlock<T>(frame, plane, 8 * column, sides, direction, chromaPrimary, chromaSecondary, false);
    }
  }
}

function filterLine<T>(picture: usize, frame: usize, line: i32): void {
  const columns = unitColumns >> 1, ends = (line == 0 ? AT_TOP : 0) | (line + 1 == unitRows >> 1 ? AT_BOTTOM : 0);
  for (let x = 0; x < areaColumns; x++) {
    const area = cdefOfArea(picture, x, line >> 3), index = load<i32>(area, CDEF_INDEX);
    const strengths = wordAt(frameSection, FRAME_CDEF_STRENGTHS + (index & 7));
    if (index < 0 || load<u32>(strengths) == 0) continue;
    for (let todo = fieldOf(area, CDEF_CODED + (line & 7)); todo; todo &= todo - 1) {
      const column = 8 * x + ctz(todo);
      if (column >= columns) break;
      filterPlanes<T>(
        frame,
        column,
        ends | AT_LEFT * <i32> (column == 0) | AT_RIGHT * <i32> (column + 1 == columns),
        strengths,
      );
    }
  }
}

function writeResults<T>(result: usize, end: usize): void {
  for (; result < end; result += RESULT_BYTES) {
    let to = load<usize>(result);
    const apart = load<usize>(result, 4) - to, isPair = load<usize>(result, 4) != 0, stride = load<usize>(result, 8);
    const rows = load<i32>(result, 12), below = (rows >> 1) * stride, first = result + RESULT_SAMPLES;
    for (let at = first; at < first + 8 * sizeof<T>() * rows; at += 16, to += stride) {
      const lanes = v128.load(at);
      if (sizeof<T>() == 2) {
        if (!isPair) v128.store(to, lanes);
        else {
          const sorted = v128.shuffle<u16>(lanes, lanes, 0, 2, 4, 6, 1, 3, 5, 7);
          v128.store64_lane(to, sorted, 0), v128.store64_lane(to + apart, sorted, 1);
        }
      } else if (!isPair) {
        const sorted = i8x16.shuffle(lanes, lanes, 0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15);
        v128.store64_lane(to, sorted, 0), v128.store64_lane(to + below, sorted, 1);
      } else {
        const sorted = i8x16.shuffle(lanes, lanes, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
        v128.store32_lane(to, sorted, 0), v128.store32_lane(to + apart, sorted, 1);
        v128.store32_lane(to + below, sorted, 2), v128.store32_lane(to + apart + below, sorted, 3);
      }
    }
  }
}

function filterStripe<T>(picture: usize, frame: usize, stripe: i32): void {
  let held: usize = 0, heldEnd: usize = 0;
  for (let line = stripeTop(stripe, 0) >> 3; line < stripeTop(stripe + 1, 0) >> 3; line++) {
    const results = scratch + RESULTS + (line & 1) * LINE_BYTES;
    nextResult = results;
    findRows(picture, frame, stripe, line);
    filterLine<T>(picture, frame, line);
    writeResults<T>(held, heldEnd);
    held = results;
    heldEnd = nextResult;
  }
  writeResults<T>(held, heldEnd);
}

export function cdef(picture: usize, frame: usize, band: i32): void {
  useGeometry(picture);
  for (let stripe = firstStripe(picture, band); stripe < firstStripe(picture, band + 1); stripe++) {
    if (bitDepth == 8) filterStripe<u8>(picture, frame, stripe);
    else filterStripe<u16>(picture, frame, stripe);
  }
}
