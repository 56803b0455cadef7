/** Scan orders (6.5.3 to 6.5.5), and the tables that residual coding derives from them. */

import { CONTEXT_BYTES } from "../../../common/kernels/cabac.ts";

export const SCAN_DIAGONAL = 0;
export const SCAN_HORIZONTAL = 1;
export const SCAN_VERTICAL = 2;
const SCANS = 3;
/** Scans cover squares with sides of 1, 2, 4 or 8. */
const SIDES = 4;

const ORDERS: usize = memory.data(SIDES * SCANS * 64);
const INDICES: usize = memory.data(SIDES * SCANS * 64);
const STEPS: usize = memory.data(SIDES * SCANS * 16);

/** The patterns of coded sub-blocks to the right and below are 0 to 3; these two stand for other rules. */
export const PATTERN_4X4 = 4;
export const PATTERN_SINGLE_CONTEXT = 5;
const PATTERNS = 6;
const SIGNIFICANCE: usize = memory.data(SCANS * PATTERNS * 16);

/** ctxIdxMap (table 9-50). */
const CONTEXTS_4X4: usize = memory.data<u8>([0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8]);

/** For each index of a scan, y * 8 + x. @inline */
export function scanOrder(log2Side: i32, scan: i32): usize {
  return ORDERS + (<usize> (log2Side * SCANS + scan) << 6);
}

/** The inverse of `scanOrder`. @inline */
export function scanIndex(log2Side: i32, scan: i32, x: i32, y: i32): i32 {
  return load<u8>(((log2Side * SCANS + scan) << 6) + (y << 3) + x, INDICES);
}

/** For each index within a sub-block, y * size + x in a transform block of that size. @inline */
export function scanSteps(log2Size: i32, scan: i32): usize {
  return STEPS + (<usize> ((log2Size - 2) * SCANS + scan) << 4);
}

/** For each index within a sub-block, the byte offset of its sig_coeff_flag context in its set. @inline */
export function significanceContexts(scan: i32, pattern: i32): usize {
  return SIGNIFICANCE + (<usize> (scan * PATTERNS + pattern) << 4);
}

/** sigCtx before its offsets (9.3.4.2.5). */
function significanceContext(pattern: i32, x: i32, y: i32): i32 {
  if (pattern == 0) return x + y == 0 ? 2 : x + y < 3 ? 1 : 0;
  if (pattern == 1) return max(0, 2 - y);
  if (pattern == 2) return max(0, 2 - x);
  if (pattern == 3) return 2;
  return pattern == PATTERN_4X4 ? <i32> load<u8>(CONTEXTS_4X4 + y * 4 + x) : 0;
}

function buildOrder(log2Side: i32, scan: i32): void {
  const side = 1 << log2Side;
  const order = scanOrder(log2Side, scan);
  let index = 0;
  for (let line = 0; line < 2 * side; line++) {
    for (let along = 0; along < side; along++) {
      const x = scan == SCAN_VERTICAL ? line : along;
      const y = scan == SCAN_VERTICAL ? along : scan == SCAN_HORIZONTAL ? line : line - along;
      if (x >= side || y < 0 || y >= side) continue;
      store<u8>(order + index, y * 8 + x);
      store<u8>(order - ORDERS + INDICES + y * 8 + x, index++);
    }
  }
}

export function buildScanTables(): void {
  for (let scan = 0; scan < SCANS; scan++) {
    for (let log2Side = 0; log2Side < SIDES; log2Side++) buildOrder(log2Side, scan);
    for (let index = 0; index < 16; index++) {
      const place = <i32> load<u8>(scanOrder(2, scan) + index);
      const x = place & 7, y = place >> 3;
      for (let log2Size = 2; log2Size <= 5; log2Size++) {
        store<u8>(scanSteps(log2Size, scan) + index, (y << log2Size) + x);
      }
      for (let pattern = 0; pattern < PATTERNS; pattern++) {
        store<u8>(
          significanceContexts(scan, pattern) + index,
          significanceContext(pattern, x, y) * <i32> CONTEXT_BYTES,
        );
      }
    }
  }
}
