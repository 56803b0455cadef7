/** The restore kernel (section 7.17), which works in place. */

import { copyClamped, planeAddress, planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { section } from "../../../common/kernels/picture.ts";
import { clip3, setWord, word } from "../../../common/kernels/words.ts";
import {
  BORDER_ROWS,
  FRAME_UNIT_SIZES,
  RESTORE_NONE,
  RESTORE_WIENER,
  SECTION_RESTORATION,
  UNIT_BYTES,
  UNIT_TYPE,
  UNIT_WEIGHTS,
} from "../../layout/control.ts";
import {
  bitDepth,
  fieldOf,
  frameSection,
  planes,
  restorationColumns,
  restorationOffset,
  restorationRows,
  shiftYOf,
  shownHeight,
  shownWidth,
  useGeometry,
} from "../geometry.ts";
import { scratch } from "../scratch.ts";
import {
  PADDED_ROWS,
  PADDED_SAMPLES,
  PIECE_BYTES,
  PIECE_MARGIN,
  PIECE_ROWS,
  PIECE_STRIDE,
  PIECE_WIDTH,
  PIECE_WINDOWS,
} from "./piece.ts";
import { copyGuidedWindow, filterSelfGuided } from "./self_guided.ts";
import { borderOffset, firstStripe, rowBytesOf, stripeTop } from "./stripes.ts";
import { wienerAcross, wienerDown } from "./wiener.ts";

/** get_source_sample, for each row. */
function findRows(borders: usize, frame: usize, plane: i32, stripe: i32, rows: i32): void {
  const first = stripeTop(stripe, plane), end = stripeTop(stripe + 1, plane), bytes = rowBytesOf(frame, plane);
  const border = borders + borderOffset(frame, plane, stripe);
  for (let i = 0; i <= rows + 2 * PIECE_MARGIN; i++) {
    const y = clip3(0, shownHeight(frame, plane) - 1, first - PIECE_MARGIN + i);
    let row = planeAddress(frame, plane) + y * planeStride(frame, plane);
    if (y < first) row = border + max(0, y - first + 2) * bytes;
    else if (y >= end) row = border + (min(1, y - end) + 2 + BORDER_ROWS) * bytes;
    setWord(scratch + PIECE_ROWS, i, <i32> row);
  }
}

/** Copies the rows of a piece at a side of the picture, with the outermost samples repeated. */
function padRows<T>(x: i32, width: i32, shown: i32, rows: i32): void {
  for (let i = 0, to = scratch + PADDED_SAMPLES; i < rows; i++, to += PIECE_STRIDE) {
    const row = <usize> word(scratch + PIECE_ROWS, i);
    copyClamped<T>(to, 0, row, 0, shown, 1, x - PIECE_MARGIN, 0, width + 2 * PIECE_MARGIN, 1);
    setWord(scratch + PADDED_ROWS, i, <i32> (to + PIECE_MARGIN * sizeof<T>()));
  }
}

/** Makes the window of a piece, which is all that its filter reads. */
function readPiece<T>(window: usize, unit: usize, x: i32, width: i32, shown: i32, height: i32): void {
  const rows = height + 2 * PIECE_MARGIN + 1, isAtSide = x == 0 || x + width + PIECE_MARGIN > shown;
  if (isAtSide) padRows<T>(x, width, shown, rows);
  const rowList = scratch + (isAtSide ? PADDED_ROWS : PIECE_ROWS),
    offset = ((isAtSide ? 0 : x) - PIECE_MARGIN) * sizeof<T>();
  if (fieldOf(unit, UNIT_TYPE) == RESTORE_WIENER) {
    wienerAcross<T>(window, rowList, offset, width, rows, unit + UNIT_WEIGHTS + 3);
  } else copyGuidedWindow<T>(window, rowList, offset, width, rows);
}

/** A piece is written once the next has been read. */
function restoreStripe<T>(picture: usize, frame: usize, borders: usize, plane: i32, stripe: i32): void {
  const sizeLog2 = word(frameSection, FRAME_UNIT_SIZES + plane), top = stripeTop(stripe, plane);
  const rows = min(shownHeight(frame, plane), stripeTop(stripe + 1, plane)) - top, shown = shownWidth(frame, plane);
  if (sizeLog2 == 0 || rows <= 0) return;
  const columns = restorationColumns(plane), step = min(PIECE_WIDTH, 1 << sizeLog2), stride = planeStride(frame, plane);
  const unitRow = min(restorationRows(picture, plane) - 1, 64 * stripe >> shiftYOf(plane) >> sizeLog2);
  const units = section(picture, SECTION_RESTORATION) + restorationOffset(picture, plane) +
    UNIT_BYTES * unitRow * columns;
  findRows(borders, frame, plane, stripe, rows);
  let window = scratch + PIECE_WINDOWS, dueWindow = window + PIECE_BYTES, dueUnit: usize = 0, dueWidth = 0;
  for (let x = 0; x < shown + step; x += step) {
    const unit = units + UNIT_BYTES * min(columns - 1, x >> sizeLog2);
    const width = x < shown && fieldOf(unit, UNIT_TYPE) != RESTORE_NONE ? min(step, (shown - x + 7) & ~7) : 0;
    if (width) readPiece<T>(window, unit, x, width, shown, rows);
    if (dueWidth) {
      const to = sampleAt<T>(frame, plane, x - step, top);
      if (fieldOf(dueUnit, UNIT_TYPE) == RESTORE_WIENER) {
        wienerDown<T>(to, stride, dueWindow, dueWidth, rows, dueUnit + UNIT_WEIGHTS);
      } else filterSelfGuided<T>(to, stride, dueWindow, dueWidth, rows, dueUnit);
    }
    const free = dueWindow;
    dueWindow = window, dueUnit = unit, dueWidth = width;
    window = free;
  }
}

/** @param borders The index of the section that has them. */
export function restore(picture: usize, frame: usize, band: i32, borders: i32): void {
  useGeometry(picture);
  for (let stripe = firstStripe(picture, band); stripe < firstStripe(picture, band + 1); stripe++) {
    for (let plane = 0; plane < planes; plane++) {
      if (bitDepth == 8) restoreStripe<u8>(picture, frame, section(picture, borders), plane, stripe);
      else restoreStripe<u16>(picture, frame, section(picture, borders), plane, stripe);
    }
  }
}
