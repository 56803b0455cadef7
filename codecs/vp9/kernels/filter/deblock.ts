/** The deblock kernel: walks the edge maps of a band's superblocks in the order that each filter asks for. */

import {
  RULES_AV1_CHROMA,
  RULES_AV1_LUMA,
  RULES_VP9,
  RULES_VP9_SHORT_MASK,
} from "../../../common/kernels/edges/edge_filter.ts";
import { filterColumnEdges, filterRowEdges } from "../../../common/kernels/edges/edge_walk.ts";
import { useEdgeFilter } from "../../../common/kernels/edges/settings.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { firstColumnOf, section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  EDGE_DIRECTION_BYTES,
  EDGE_MAP_BYTES,
  FILTER_AV1,
  FILTER_AV1_PROPOSAL,
  FILTER_CODED_SIDES,
  FILTER_ORDER,
  FILTER_SHORT_MASK,
  FILTER_VP9,
  FRAME_FILTER_LEVEL,
  FRAME_SHARPNESS,
  SECTION_FRAME,
  SUPERBLOCK_SIZE,
  SUPERBLOCK_UNITS,
} from "../../layout/control.ts";
import { bitDepth, shiftXOf, shiftYOf, superblockColumns, useGeometry } from "../geometry.ts";
import { scratch, SCRATCH_EDGE_FILTER, SCRATCH_EDGES } from "../scratch.ts";
import { findAv1Edges } from "./av1_edges.ts";
import { findVp9Edges } from "./edges.ts";

function filterVerticalEdges<T>(corner: usize, stride: usize, map: usize, lineCount: i32, rules: i32): void {
  filterColumnEdges<T>(corner, stride, map, lineCount, rules);
}

function filterHorizontalEdges<T>(corner: usize, stride: usize, map: usize, lineCount: i32, rules: i32): void {
  filterRowEdges<T>(corner, stride, map + EDGE_DIRECTION_BYTES, lineCount, rules);
}

/** VP9's rules get a copy of the filter in which the tests for AV1's fall away. Apart, it is compiled sooner. */
function filterVp9Edges<T>(corner: usize, stride: usize, map: usize, columns: i32, rows: i32): void {
  filterColumnEdges<T>(corner, stride, map, columns, RULES_VP9);
  filterRowEdges<T>(corner, stride, map + EDGE_DIRECTION_BYTES, rows, RULES_VP9);
}

/** @inline */
function isAv1(filter: i32): bool {
  return filter == FILTER_AV1 || filter == FILTER_AV1_PROPOSAL;
}

/** @inline */
function rulesOf(filter: i32, plane: i32): i32 {
  if (!isAv1(filter)) return filter == FILTER_SHORT_MASK ? RULES_VP9_SHORT_MASK : RULES_VP9;
  return filter == FILTER_AV1 && plane > 0 ? RULES_AV1_CHROMA : RULES_AV1_LUMA;
}

/** Both chroma planes have the same map, unless the rules look at a plane's own coefficients. @inline */
export function mapCount(filter: i32): i32 {
  return filter == FILTER_AV1_PROPOSAL || filter == FILTER_CODED_SIDES ? 3 : 2;
}

function findEdges(maps: usize, picture: usize, x: i32, y: i32, filter: i32): void {
  if (filter == FILTER_VP9) {
    findVp9Edges(maps, picture, x, y, 0, FILTER_VP9);
    findVp9Edges(maps + EDGE_MAP_BYTES, picture, x, y, 1, FILTER_VP9);
  } else {
    for (let plane = 0; plane < mapCount(filter); plane++) {
      const map = maps + plane * EDGE_MAP_BYTES;
      if (isAv1(filter)) findAv1Edges(map, picture, x, y, plane, filter);
      else findVp9Edges(map, picture, x, y, plane, filter);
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
function deblockBand<T>(picture: usize, frame: usize, band: i32, filter: i32, first: i32, end: i32): void {
  const lag = <i32> (isAv1(filter) || filter == FILTER_ORDER);
  for (let x = first; x < end + lag; x++) {
    if (x < superblockColumns) findEdges(mapsOf(x), picture, x, band, filter);
    for (let plane = 0; plane < 3; plane++) {
      const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), stride = planeStride(frame, plane);
      const corner = sampleAt<T>(frame, plane, x * SUPERBLOCK_SIZE >> shiftX, band * SUPERBLOCK_SIZE >> shiftY);
      const behind = corner - (lag * SUPERBLOCK_SIZE >> shiftX) * sizeof<T>();
      const map = min(plane, mapCount(filter) - 1) * EDGE_MAP_BYTES, rules = rulesOf(filter, plane);
      const columns = SUPERBLOCK_UNITS >> shiftX, rows = SUPERBLOCK_UNITS >> shiftY;
      if (rules == RULES_VP9 && !lag) {
        filterVp9Edges<T>(corner, stride, mapsOf(x) + map, columns, rows);
        continue;
      }
      if (x < superblockColumns) filterVerticalEdges<T>(corner, stride, mapsOf(x) + map, columns, rules);
      if (x >= lag) filterHorizontalEdges<T>(behind, stride, mapsOf(x - lag) + map, rows, rules);
    }
  }
}

/**
 * Reads the picture's format words and its frame, superblocks, blocks and transforms sections. Only VP9's own filter
 * may be run in parts.
 */
export function deblock(picture: usize, frame: usize, band: i32, filter: i32, part: i32, parts: i32): void {
  const header = section(picture, SECTION_FRAME);
  if (word(header, FRAME_FILTER_LEVEL) == 0) return;
  useGeometry(picture);
  useEdgeFilter(bitDepth, word(header, FRAME_SHARPNESS), scratch + SCRATCH_EDGE_FILTER);
  const first = firstColumnOf(part, parts, superblockColumns), end = firstColumnOf(part + 1, parts, superblockColumns);
  if (bitDepth == 8) deblockBand<u8>(picture, frame, band, filter, first, end);
  else deblockBand<u16>(picture, frame, band, filter, first, end);
}

/** For the GPU: writes the maps of a band's superblocks one after another, `mapCount` each. */
export function writeEdgeMaps(picture: usize, band: i32, filter: i32, maps: usize): void {
  useGeometry(picture);
  for (let x = 0; x < superblockColumns; x++) {
    findEdges(maps + x * mapCount(filter) * EDGE_MAP_BYTES, picture, x, band, filter);
  }
}
