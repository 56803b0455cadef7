/** Filters the edges that one direction of an edge map marks. `corner` is the address of the map's first sample. */

import { gatherColumns, scatterColumns } from "../columns.ts";
import { filterEdge } from "./edge_filter.ts";
import { EDGE_LINE_BYTES } from "./map_layout.ts";
import { scratch, SCRATCH_COLUMNS, sharpness } from "./settings.ts";
import { thresholdsOf, thresholdTable } from "./thresholds.ts";

/** Bytes of 8 transposed columns. */
const GROUP_BYTES = 128;

/** The edge bytes of one vector's width of a line. @inline */
function bytesAt<T>(at: usize): u32 {
  return sizeof<T>() == 1 ? load<u32>(at) : <u32> load<u16>(at);
}

/** Bit 4 × line + n is set if any of the nth four bytes of that line is. @inline */
function occupancy(lines: usize, count: i32): u64 {
  let empty: u64 = -1;
  for (let line = count - 4; line >= 0; line -= 4) {
    const at = lines + line * EDGE_LINE_BYTES;
    // Packing with signed saturation keeps what is not zero so.
    const upper = i16x8.narrow_i32x4_s(v128.load(at), v128.load(at, 16));
    const lower = i16x8.narrow_i32x4_s(v128.load(at, 32), v128.load(at, 48));
    empty = empty << 16 | i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(upper, lower), i32x4.splat(0)));
  }
  return ~empty;
}

/** @inline */
export function filterRowEdges<T>(corner: usize, stride: usize, lines: usize, lineCount: i32, rules: i32): void {
  const thresholds = thresholdTable(sharpness);
  for (let todo = occupancy(lines, lineCount); todo; todo &= todo - 1) {
    const index = <usize> ctz(todo);
    for (let half: usize = 0; half < sizeof<T>(); half++) {
      const bytes = bytesAt<T>(lines + 4 * index + 2 * half);
      const edge = corner + (index & ~3) * stride + 16 * ((index & 3) * sizeof<T>() + half);
      if (sizeof<T>() == 1 || bytes) filterEdge<T>(edge, stride, thresholdsOf<T>(thresholds, bytes), rules);
    }
  }
}

/** Works on strips one vector high. Only the groups of 8 columns that an edge touches are transposed. @inline */
export function filterColumnEdges<T>(corner: usize, stride: usize, lines: usize, lineCount: i32, rules: i32): void {
  const thresholds = thresholdTable(sharpness);
  const occupied = occupancy(lines, lineCount);
  // Group 0 is the last of the superblock before.
  const columns = scratch + SCRATCH_COLUMNS, groupWidth = 8 * sizeof<T>();
  for (let strip: usize = 0; strip < 4 * sizeof<T>(); strip++) {
    const used = occupied >> (strip / sizeof<T>()) & 0x1111111111111111;
    if (!used) continue;
    let groups = 0;
    for (let todo = used; todo; todo &= todo - 1) {
      const line = <i32> ctz(todo) >> 2;
      groups |= (3 ^ (line & 1)) << (line >> 1);
    }
    const start = corner + strip * (16 / sizeof<T>()) * stride - groupWidth;
    for (let todo = groups; todo; todo &= todo - 1) {
      gatherColumns<T>(columns + ctz(todo) * GROUP_BYTES, start + ctz(todo) * groupWidth, stride);
    }
    for (let todo = used; todo; todo &= todo - 1) {
      const column = <usize> ctz(todo);
      const bytes = bytesAt<T>(lines + 4 * column + strip * (4 / sizeof<T>()));
      if (sizeof<T>() == 1 || bytes) {
        filterEdge<T>(columns + GROUP_BYTES + 16 * column, 16, thresholdsOf<T>(thresholds, bytes), rules);
      }
    }
    for (let todo = groups; todo; todo &= todo - 1) {
      scatterColumns<T>(start + ctz(todo) * groupWidth, stride, columns + ctz(todo) * GROUP_BYTES);
    }
  }
}
