/** The restore kernel (section 7.17), which works in place. */

import { planeAddress, planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { loadSamples8, splat16 } from "../../../common/kernels/lanes.ts";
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
import { sampleOf } from "../lanes.ts";
import { fillEdge } from "../predict/intra_edges.ts";
import { scratch } from "../scratch.ts";
import { PIECE_ROWS, PIECE_STRIDE, PIECE_WIDTH, PIECE_WINDOW } from "./piece.ts";
import { filterSelfGuided } from "./self_guided.ts";
import { borderOffset, firstStripe, rowBytesOf, stripeTop } from "./stripes.ts";
import { filterWiener } from "./wiener.ts";

/** Rows above and below. One more follows, as the self-guided filter works on pairs of rows. */
const MARGIN = 3;

/** get_source_sample, for each row. */
function findRows(borders: usize, frame: usize, plane: i32, stripe: i32, rows: i32): void {
  const first = stripeTop(stripe, plane), end = stripeTop(stripe + 1, plane), bytes = rowBytesOf(frame, plane);
  const border = borders + borderOffset(frame, plane, stripe);
  for (let i = 0; i <= rows + 2 * MARGIN; i++) {
    const y = clip3(0, shownHeight(frame, plane) - 1, first - MARGIN + i);
    let row = planeAddress(frame, plane) + y * planeStride(frame, plane);
    if (y < first) row = border + max(0, y - first + 2) * bytes;
    else if (y >= end) row = border + (min(1, y - end) + 2 + BORDER_ROWS) * bytes;
    setWord(scratch + PIECE_ROWS, i, <i32> row);
  }
}

/**
 * @param shown Columns from `x` to the picture's edge.
 * @param kept The width of the piece before if that was filtered, so that its last samples are only in the window.
 */
function fillWindow<T>(x: i32, width: i32, shown: i32, rows: i32, kept: i32): void {
  for (let i = 0, to = scratch + PIECE_WINDOW; i <= rows + 2 * MARGIN; i++, to += PIECE_STRIDE) {
    const from = <usize> word(scratch + PIECE_ROWS, i) + x * sizeof<T>();
    if (kept) v128.store(to, v128.load(to + 2 * kept));
    else v128.store(to, x ? loadSamples8<T>(from - 8 * sizeof<T>()) : splat16(sampleOf<T>(from)));
    for (let column = 0; column <= width; column += 8) {
      v128.store(to + 2 * column, loadSamples8<T>(from + column * sizeof<T>()), 16);
    }
    if (shown < width + 16) fillEdge(to + 16, shown, shown + 16, sampleOf<T>(from + (shown - 1) * sizeof<T>()));
  }
}

function restoreStripe<T>(picture: usize, frame: usize, borders: usize, plane: i32, stripe: i32): void {
  const sizeLog2 = word(frameSection, FRAME_UNIT_SIZES + plane), top = stripeTop(stripe, plane);
  const rows = min(shownHeight(frame, plane), stripeTop(stripe + 1, plane)) - top;
  if (sizeLog2 == 0 || rows <= 0) return;
  const columns = restorationColumns(plane), step = min(PIECE_WIDTH, 1 << sizeLog2), stride = planeStride(frame, plane);
  const unitRow = min(restorationRows(picture, plane) - 1, 64 * stripe >> shiftYOf(plane) >> sizeLog2);
  const units = section(picture, SECTION_RESTORATION) + restorationOffset(picture, plane) +
    UNIT_BYTES * unitRow * columns;
  const piece = scratch + PIECE_WINDOW + MARGIN * PIECE_STRIDE + 16;
  findRows(borders, frame, plane, stripe, rows);
  for (let x = 0, kept = 0; x < shownWidth(frame, plane); x += step) {
    const unit = units + UNIT_BYTES * min(columns - 1, x >> sizeLog2), type = fieldOf(unit, UNIT_TYPE);
    if (type != RESTORE_NONE) {
      const shown = shownWidth(frame, plane) - x,
        width = min(step, (shown + 7) & ~7),
        to = sampleAt<T>(frame, plane, x, top);
      fillWindow<T>(x, width, shown, rows, kept);
      if (type == RESTORE_WIENER) filterWiener<T>(to, stride, piece, width, rows, unit + UNIT_WEIGHTS);
      else filterSelfGuided<T>(to, stride, piece, width, rows, unit);
    }
    kept = type == RESTORE_NONE ? 0 : step;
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
