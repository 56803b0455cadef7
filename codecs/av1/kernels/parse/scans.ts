/** The scan orders (section 9.2), with all that reading a coefficient needs to know of each position. */

import { setWord, word } from "../../../common/kernels/words.ts";
import { COEFFICIENT_COLUMN, COEFFICIENT_ROW } from "../../layout/control.ts";

export const CLASS_2D = 0;
/** Only the columns are transformed, or only the rows. */
export const CLASS_VERTICAL = 1;
export const CLASS_HORIZONTAL = 2;

// An entry, in bytes.
/** 16 bits: its offset in the sums of neighbouring levels. */
export const SCAN_SUM = 0;
/** The context of coeff_base is half of the first plus the neighbours' levels, or of the second if that is less. */
export const SCAN_LOWEST = 2;
export const SCAN_HIGHEST = 3;
/** 16 bits: as in the coefficients section. */
export const SCAN_POSITION = 4;
/** The offset of the first CDF of coeff_br that it can have. */
export const SCAN_RANGE_CDF = 6;
export const SCAN_BYTES = 8;

/**
 * Bytes from one row of sums to the next. A row is a diagonal of the block, or for a one-dimensional class a line
 * that is transformed. Those have rows of their own, since the margins around each kind are never cleared.
 */
export const SUM_STRIDE = 80;
const FIRST_DIAGONAL = 3;
const FIRST_LINE = FIRST_DIAGONAL + 64;

const ENTRIES = memory.data(SCAN_BYTES * 9216, 16);
/** The address of each scan, by class, width and height. */
const SCANS = memory.data(4 * 3 * 25, 4);

/** @inline */
export function scanOf(scanClass: i32, width: i32, height: i32): usize {
  return <usize> word(SCANS, 25 * scanClass + 5 * width + height);
}

function describe(entry: usize, scanClass: i32, shape: i32, x: i32, y: i32): void {
  const along = scanClass == CLASS_VERTICAL ? y : x, across = x + y - along, isFirst = x + y == 0;
  let base = 26 + 5 * min(along, 2), isLow = along == 0;
  if (scanClass == CLASS_2D) {
    // Coeff_Base_Ctx_Offset.
    base = isFirst ? 0 : shape < 0 && y < 2 ? 11 : shape > 0 && x < 2 ? 16 : x + y < 2 ? 1 : x + y < 4 ? 6 : 21;
    isLow = x < 2 && y < 2;
  }
  const row = scanClass == CLASS_2D ? FIRST_DIAGONAL + x + y : FIRST_LINE + across;
  store<u16>(entry, row * SUM_STRIDE + 2 * along, SCAN_SUM);
  store<u8>(entry, 2 * base + 1, SCAN_LOWEST);
  store<u8>(entry, base ? 2 * (base + 4) : 0, SCAN_HIGHEST);
  store<u16>(entry, y << COEFFICIENT_ROW | x << COEFFICIENT_COLUMN, SCAN_POSITION);
  store<u8>(entry, 8 * (isFirst ? 0 : isLow ? 7 : 14), SCAN_RANGE_CDF);
}

/** Returns the end of the scan. */
function buildScan(entry: usize, scanClass: i32, width: i32, height: i32): usize {
  const columns = min(32, 4 << width), rows = min(32, 4 << height);
  if (scanClass != CLASS_2D) {
    for (let i = 0; i < columns * rows; i++, entry += SCAN_BYTES) {
      if (scanClass == CLASS_VERTICAL) describe(entry, scanClass, 0, i % columns, i / columns);
      else describe(entry, scanClass, 0, i / rows, i % rows);
    }
    return entry;
  }
  // Squares zigzag. Tall blocks go down every diagonal, and wide ones up.
  for (let diagonal = 0; diagonal < columns + rows - 1; diagonal++) {
    const top = max(0, diagonal - columns + 1), bottom = min(diagonal, rows - 1);
    const goesDown = columns == rows ? (diagonal & 1) != 0 : columns < rows;
    for (let i = top; i <= bottom; i++, entry += SCAN_BYTES) {
      const y = goesDown ? i : top + bottom - i;
      describe(entry, scanClass, width - height, diagonal - y, y);
    }
  }
  return entry;
}

export function buildScans(): void {
  let entry = ENTRIES;
  for (let i = 0; i < 3 * 25; i++) {
    const scanClass = i / 25, width = i / 5 % 5, height = i % 5;
    if (abs(width - height) > 2 || (scanClass != CLASS_2D && max(width, height) > 2)) continue;
    setWord(SCANS, i, <i32> entry);
    entry = buildScan(entry, scanClass, width, height);
  }
}
