/** The deblock kernel: walks the edge maps of a band's superblocks in the order that each filter asks for. */

import { gatherColumns, scatterColumns } from "../../../common/kernels/columns.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  EDGE_DIRECTION_BYTES,
  EDGE_LINE_BYTES,
  EDGE_MAP_BYTES,
  FILTER_AV1,
  FILTER_AV1_PROPOSAL,
  FILTER_VP9,
  FRAME_FILTER_LEVEL,
  FRAME_SHARPNESS,
  SECTION_FRAME,
  SUPERBLOCK_SIZE,
  SUPERBLOCK_UNITS,
} from "../../layout/control.ts";
import { bitDepth, shiftXOf, shiftYOf, superblockColumns, useGeometry } from "../geometry.ts";
import { scratch, SCRATCH_COLUMNS, SCRATCH_EDGES } from "../scratch.ts";
import { findAv1Edges } from "./av1_edges.ts";
import { filterEdge, RULES_AV1_CHROMA, RULES_AV1_LUMA, RULES_VP9 } from "./edge_filter.ts";
import { findVp9Edges } from "./edges.ts";
import { thresholdsOf, thresholdTable } from "./thresholds.ts";

/** Bytes of 8 transposed columns. */
const GROUP_BYTES = 128;

let thresholds: usize = 0;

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
function filterRowEdges<T>(corner: usize, stride: usize, lines: usize, lineCount: i32, rules: i32): void {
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
function filterColumnEdges<T>(corner: usize, stride: usize, lines: usize, lineCount: i32, rules: i32): void {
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

/** VP9's rules get a copy of the filter of their own, in which the tests for AV1's fall away. */
function filterVerticalEdges<T>(corner: usize, stride: usize, map: usize, lineCount: i32, rules: i32): void {
  if (rules == RULES_VP9) filterColumnEdges<T>(corner, stride, map, lineCount, RULES_VP9);
  else filterColumnEdges<T>(corner, stride, map, lineCount, rules);
}

function filterHorizontalEdges<T>(corner: usize, stride: usize, map: usize, lineCount: i32, rules: i32): void {
  const lines = map + EDGE_DIRECTION_BYTES;
  if (rules == RULES_VP9) filterRowEdges<T>(corner, stride, lines, lineCount, RULES_VP9);
  else filterRowEdges<T>(corner, stride, lines, lineCount, rules);
}

/** @inline */
function rulesOf(filter: i32, plane: i32): i32 {
  if (filter == FILTER_VP9) return RULES_VP9;
  return filter == FILTER_AV1 && plane > 0 ? RULES_AV1_CHROMA : RULES_AV1_LUMA;
}

/** Only the proposal looks at a plane's own coefficients; otherwise both chroma planes have the same map. @inline */
function mapCount(filter: i32): i32 {
  return filter == FILTER_AV1_PROPOSAL ? 3 : 2;
}

function findEdges(maps: usize, picture: usize, x: i32, y: i32, filter: i32): void {
  if (filter == FILTER_VP9) {
    findVp9Edges(maps, picture, x, y, 0);
    findVp9Edges(maps + EDGE_MAP_BYTES, picture, x, y, 1);
  } else {
    for (let plane = 0; plane < mapCount(filter); plane++) {
      findAv1Edges(maps + plane * EDGE_MAP_BYTES, picture, x, y, plane, filter);
    }
  }
}

/** The maps of the last two superblocks take turns in scratch memory. @inline */
function mapsOf(x: i32): usize {
  return scratch + SCRATCH_EDGES + (x & 1) * 3 * EDGE_MAP_BYTES;
}

/**
 * VP9 finishes each superblock before the next. The AV1 filters take all vertical edges first, which comes to the
 * same as keeping the horizontal ones a superblock behind.
 */
function deblockBand<T>(picture: usize, frame: usize, band: i32, filter: i32): void {
  const lag = <i32> (filter != FILTER_VP9);
  for (let x = 0; x < superblockColumns + lag; x++) {
    if (x < superblockColumns) findEdges(mapsOf(x), picture, x, band, filter);
    for (let plane = 0; plane < 3; plane++) {
      const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), stride = planeStride(frame, plane);
      const corner = sampleAt<T>(frame, plane, x * SUPERBLOCK_SIZE >> shiftX, band * SUPERBLOCK_SIZE >> shiftY);
      const behind = corner - (lag * SUPERBLOCK_SIZE >> shiftX) * sizeof<T>();
      const map = min(plane, mapCount(filter) - 1) * EDGE_MAP_BYTES, rules = rulesOf(filter, plane);
      const columns = SUPERBLOCK_UNITS >> shiftX, rows = SUPERBLOCK_UNITS >> shiftY;
      if (x < superblockColumns) filterVerticalEdges<T>(corner, stride, mapsOf(x) + map, columns, rules);
      if (x >= lag) filterHorizontalEdges<T>(behind, stride, mapsOf(x - lag) + map, rows, rules);
    }
  }
}

/** Reads the picture's format words and its frame, superblocks, blocks and transforms sections. */
export function deblock(picture: usize, frame: usize, band: i32, filter: i32): void {
  const header = section(picture, SECTION_FRAME);
  if (word(header, FRAME_FILTER_LEVEL) == 0) return;
  useGeometry(picture);
  thresholds = thresholdTable(word(header, FRAME_SHARPNESS));
  if (bitDepth == 8) deblockBand<u8>(picture, frame, band, filter);
  else deblockBand<u16>(picture, frame, band, filter);
}

/** For the GPU: writes the maps of a band's superblocks one after another, three each for the proposal, else two. */
export function writeEdgeMaps(picture: usize, band: i32, filter: i32, maps: usize): void {
  useGeometry(picture);
  for (let x = 0; x < superblockColumns; x++) {
    findEdges(maps + x * mapCount(filter) * EDGE_MAP_BYTES, picture, x, band, filter);
  }
}
