/** The deblock kernel (section 7.14): completes each area's edge maps, and hands them to the common filter. */

import { PICTURE_CROP_HEIGHT, PICTURE_CROP_WIDTH } from "../../../common/kernels/descriptors.ts";
import { RULES_AV1_CHROMA, RULES_AV1_LUMA } from "../../../common/kernels/edges/edge_filter.ts";
import { filterColumnEdges, filterRowEdges } from "../../../common/kernels/edges/edge_walk.ts";
import {
  EDGE_DIRECTION_BYTES,
  EDGE_LINE_BYTES,
  EDGE_MAP_BYTES,
  MAX_LEVEL,
} from "../../../common/kernels/edges/map_layout.ts";
import { useEdgeFilter } from "../../../common/kernels/edges/settings.ts";
import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { word } from "../../../common/kernels/words.ts";
import { FRAME_SHARPNESS } from "../../layout/control.ts";
import {
  areaColumns,
  bitDepth,
  edgeLinesBytes,
  edgePlaneOffset,
  edgesOfArea,
  firstAreaRow,
  frameSection,
  planes,
  shiftXOf,
  shiftYOf,
  useGeometry,
} from "../geometry.ts";
import { choose, spanMask } from "../lanes.ts";
import { scratch, SCRATCH_FILTERS } from "../scratch.ts";

/** The maps of the last two areas, which take turns, follow the common filter's own memory. */
const MAPS: usize = SCRATCH_FILTERS + 4096;

/**
 * Copies one direction's lines without the edges that are not filtered. The first takes what it lacks from the area
 * before, whose lines are `before`, or 0 at the picture's edge.
 *
 * @param count The lines that the plane has in an area, of which `shown` are in the picture.
 * @param length Units along them that are in the picture.
 * @inline
 */
function completeLines(to: usize, lines: usize, before: usize, count: i32, shown: i32, length: i32): void {
  const zero = i32x4.splat(0), levels = bytesOf(MAX_LEVEL), inside = spanMask(0, min(length, 16));
  let bytes = zero;
  if (before) {
    const own = v128.load(lines, EDGE_LINE_BYTES), other = v128.load(before), ownLevel = v128.and(own, levels);
    const shorter = i8x16.min_u(v128.andnot(own, levels), v128.andnot(other, levels));
    const level = choose(v128.and(other, levels), ownLevel, i8x16.eq(ownLevel, zero));
    bytes = v128.andnot(v128.or(shorter, level), i8x16.eq(shorter, zero));
  }
  for (let line = 0; line < count; line++) {
    const isOff = i8x16.eq(v128.and(bytes, levels), zero);
    v128.store(to + EDGE_LINE_BYTES * line, line < shown ? v128.and(v128.andnot(bytes, isOff), inside) : zero);
    bytes = v128.load(lines + EDGE_LINE_BYTES * line, 2 * EDGE_LINE_BYTES);
  }
}

/** Writes the edge map of one plane of an area. */
function completeMap(map: usize, picture: usize, x: i32, y: i32, plane: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), areaBytes = edgePlaneOffset(planes);
  const columns = min(16, ((word(picture, PICTURE_CROP_WIDTH) + 3) >> 2) - 16 * x) + shiftX >> shiftX;
  const rows = min(16, ((word(picture, PICTURE_CROP_HEIGHT) + 3) >> 2) - 16 * y) + shiftY >> shiftY;
  const vertical = edgesOfArea(picture, x, y) + edgePlaneOffset(plane), horizontal = vertical + edgeLinesBytes(shiftX);
  completeLines(map, vertical, x ? vertical - areaBytes : 0, 16 >> shiftX, columns, rows);
  const over = y ? horizontal - areaColumns * areaBytes : 0;
  completeLines(map + EDGE_DIRECTION_BYTES, horizontal, over, 16 >> shiftY, rows, columns);
}

/** @inline */
function mapOf(x: i32): usize {
  return scratch + MAPS + (x & 1) * EDGE_MAP_BYTES;
}

/** All vertical edges come first, which is the same as keeping the horizontal ones an area behind. @inline */
function deblockPlane<T>(picture: usize, frame: usize, y: i32, plane: i32, rules: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), stride = planeStride(frame, plane);
  const step = (64 >> shiftX) * sizeof<T>();
  for (let x = 0, corner = sampleAt<T>(frame, plane, 0, 64 * y >> shiftY); x <= areaColumns; x++, corner += step) {
    if (x < areaColumns) {
      completeMap(mapOf(x), picture, x, y, plane);
      filterColumnEdges<T>(corner, stride, mapOf(x), 16 >> shiftX, rules);
    }
    if (x > 0) filterRowEdges<T>(corner - step, stride, mapOf(x - 1) + EDGE_DIRECTION_BYTES, 16 >> shiftY, rules);
  }
}

function deblockLuma<T>(picture: usize, frame: usize, y: i32): void {
  deblockPlane<T>(picture, frame, y, 0, RULES_AV1_LUMA);
}

function deblockChroma<T>(picture: usize, frame: usize, y: i32, plane: i32): void {
  deblockPlane<T>(picture, frame, y, plane, RULES_AV1_CHROMA);
}

function deblockAreas<T>(picture: usize, frame: usize, y: i32): void {
  deblockLuma<T>(picture, frame, y);
  for (let plane = 1; plane < planes; plane++) deblockChroma<T>(picture, frame, y, plane);
}

export function deblock(picture: usize, frame: usize, band: i32): void {
  useGeometry(picture);
  useEdgeFilter(bitDepth, word(frameSection, FRAME_SHARPNESS), scratch + SCRATCH_FILTERS);
  for (let y = firstAreaRow(band); y < firstAreaRow(band + 1); y++) {
    if (bitDepth == 8) deblockAreas<u8>(picture, frame, y);
    else deblockAreas<u16>(picture, frame, y);
  }
}
