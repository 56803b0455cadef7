/** Scan orders, with all that reading a token needs to know about its place. */

import { COEFFICIENT_COLUMN, TYPE_ADST_COLUMNS, TYPE_ADST_ROWS } from "../../layout/control.ts";
import { COEFFICIENT_BAND_BYTES } from "./probability_layout.ts";
import {
  BANDS_4X4,
  BANDS_8X8_UP,
  COLUMN_SCAN_16X16,
  COLUMN_SCAN_4X4,
  COLUMN_SCAN_8X8,
  DEFAULT_SCAN_16X16,
  DEFAULT_SCAN_32X32,
  DEFAULT_SCAN_4X4,
  DEFAULT_SCAN_8X8,
  ROW_SCAN_16X16,
  ROW_SCAN_4X4,
  ROW_SCAN_8X8,
} from "../tables/scans.ts";

// An entry is four 16-bit values. Positions are packed as in a coefficient word.
export const SCAN_POSITION = 0;
/** The two positions whose tokens make the context. */
export const SCAN_FIRST_NEIGHBOUR = 2;
export const SCAN_SECOND_NEIGHBOUR = 4;
/** The offset of the band's probabilities in their set. */
export const SCAN_BAND = 6;
export const SCAN_ENTRY_BYTES = 8;
/** The entry after a scan's last. */
export const SCAN_END: u64 = 0;

const LAST_BAND_START = 21;
/** Of all scans together. */
export const SCAN_BYTES = (3 * (17 + 65 + 257) + 1025) * SCAN_ENTRY_BYTES;
export const SCAN_ENTRIES = memory.data(SCAN_BYTES, 8);
/** The address of the first entry, by transform size and type. */
const SCANS = memory.data(4 * 8 * 4, 4);

/** @inline */
export function scanOf(size: i32, type: i32): usize {
  return load<usize>(SCANS + (<usize> (size << 3 | type) << 2));
}

function buildScan(entry: usize, order: usize, size: i32, type: i32): usize {
  for (let other = 0; other < 8; other++) {
    if (type == 0 || other == type) store<usize>(SCANS + (<usize> (size << 3 | other) << 2), entry);
  }
  for (let index = 0; index < 16 << 2 * size; index++, entry += SCAN_ENTRY_BYTES) {
    const raster = <i32> load<u16>(order + 2 * index);
    const row = raster >> (size + 2), column = raster & ((4 << size) - 1);
    const position = row | column << COEFFICIENT_COLUMN;
    const above = position - 1, left = position - (1 << COEFFICIENT_COLUMN);
    const usesAbove = row > 0 && (column == 0 || type != TYPE_ADST_COLUMNS);
    const usesLeft = column > 0 && (row == 0 || type != TYPE_ADST_ROWS);
    const band = load<u8>(size == 0 ? BANDS_4X4 + index : BANDS_8X8_UP + min(index, LAST_BAND_START));
    store<u16>(entry, position, SCAN_POSITION);
    store<u16>(entry, usesAbove ? above : left, SCAN_FIRST_NEIGHBOUR);
    store<u16>(entry, usesLeft ? left : above, SCAN_SECOND_NEIGHBOUR);
    store<u16>(entry, <i32> band * COEFFICIENT_BAND_BYTES, SCAN_BAND);
  }
  store<u64>(entry, SCAN_END);
  return entry + SCAN_ENTRY_BYTES;
}

function buildScansOfSize(entry: usize, size: i32, usual: usize, byRows: usize, byColumns: usize): usize {
  entry = buildScan(entry, usual, size, 0);
  entry = buildScan(entry, byRows, size, TYPE_ADST_COLUMNS);
  return buildScan(entry, byColumns, size, TYPE_ADST_ROWS);
}

export function buildScans(): void {
  let entry = buildScansOfSize(SCAN_ENTRIES, 0, DEFAULT_SCAN_4X4, ROW_SCAN_4X4, COLUMN_SCAN_4X4);
  entry = buildScansOfSize(entry, 1, DEFAULT_SCAN_8X8, ROW_SCAN_8X8, COLUMN_SCAN_8X8);
  entry = buildScansOfSize(entry, 2, DEFAULT_SCAN_16X16, ROW_SCAN_16X16, COLUMN_SCAN_16X16);
  buildScan(entry, DEFAULT_SCAN_32X32, 3, 0);
}
