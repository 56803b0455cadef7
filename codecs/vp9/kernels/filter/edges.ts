/**
 * Which edges VP9's own filter works on, and how strongly (VP9 specification, sections 8.8.2 and 8.8.3). A `filter`
 * other than FILTER_VP9 changes one of the rules as the AV1 proposal does.
 */

import { bitField, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  BLOCK_PLACE,
  EDGE_DIRECTION_BYTES,
  EDGE_LENGTH,
  FILTER_CODED_SIDES,
  FILTER_NO_16,
  FILTER_NO_BORDER_8,
  FILTER_SMALLER_SIDE,
  HORIZONTAL_EDGES,
  LENGTH_16,
  LENGTH_4,
  LENGTH_8,
  MODES_CHROMA_TRANSFORM_SIZE,
  MODES_LEVEL,
  MODES_SKIP,
  MODES_TRANSFORM_SIZE,
  SUPERBLOCK_CELLS,
  SUPERBLOCK_UNITS,
  VERTICAL_EDGES,
} from "../../layout/control.ts";
import {
  BLOCK_BYTES,
  firstBlock,
  heightLog2Of,
  isInter,
  shiftXOf,
  shiftYOf,
  superblockColumns,
  widthLog2Of,
  xOf,
  yOf,
} from "../geometry.ts";
import { clearLines, paint, spanMask, unitsAcross, unitsDown } from "./edge_map.ts";
import { codedSides, limitLength, markCodedSides } from "./single_changes.ts";

/** @param linesInside Lines of the superblock that are in the picture. @inline */
function edgeByte(level: i32, size: i32, line: i32, linesInside: i32, filter: i32): i32 {
  // 4x4 transforms get the longer filter every 32 samples, and the longest does not fit in half a cell of chroma.
  const small = filter == FILTER_NO_BORDER_8 ? LENGTH_4 : select(LENGTH_4, LENGTH_8, line & 7);
  const fits16 = filter == FILTER_NO_16 ? 0 : <i32> (size > 1) & <i32> (line + 1 < linesInside);
  return level | select(select(LENGTH_16, LENGTH_8, fits16), small, size) << EDGE_LENGTH;
}

/** Each 8x8 of subsampled chroma follows the first block in it. @inline */
function isHidden(place: i32, shiftX: i32, shiftY: i32): bool {
  return ((xOf(place) & shiftX) | (yOf(place) & shiftY)) != 0;
}

/** The first unit of a block in its superblock. @inline */
function startOf(cell: i32, shift: i32): i32 {
  return 2 * (cell & (SUPERBLOCK_CELLS - 1)) >> shift;
}

/** In units. @inline */
function extentOf(log2Units: i32, shift: i32): i32 {
  return max(2, 1 << log2Units >> shift);
}

/** @inline */
function transformSizeOf(modes: i32, plane: i32): i32 {
  return bitField(modes, plane ? MODES_CHROMA_TRANSFORM_SIZE : MODES_TRANSFORM_SIZE, 2);
}

/** Holds the edge after each block of a superblock to the length that the block's own transforms would get. */
function limitByBlocks(map: usize, picture: usize, superblock: i32, plane: i32, direction: i32, offset: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), isVertical = direction == VERTICAL_EDGES;
  const end = firstBlock(picture, superblock + 1);
  for (let block = firstBlock(picture, superblock); block < end; block += BLOCK_BYTES) {
    const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE);
    const left = startOf(xOf(place), shiftX), right = left + extentOf(widthLog2Of(modes), shiftX);
    const top = startOf(yOf(place), shiftY), bottom = top + extentOf(heightLog2Of(modes), shiftY);
    const line = select(right, bottom, isVertical) - offset;
    if (<u32> line >= <u32> SUPERBLOCK_UNITS || isHidden(place, shiftX, shiftY)) continue;
    const longest = edgeByte(0, transformSizeOf(modes, plane), line, SUPERBLOCK_UNITS, FILTER_SMALLER_SIDE);
    const span = isVertical ? spanMask(top, bottom) : spanMask(left, right);
    limitLength(map + direction * EDGE_DIRECTION_BYTES, line, span, longest);
  }
}

function limitBySmallerSide(map: usize, picture: usize, x: i32, y: i32, plane: i32): void {
  const superblock = y * superblockColumns + x;
  limitByBlocks(map, picture, superblock, plane, VERTICAL_EDGES, 0);
  limitByBlocks(map, picture, superblock, plane, HORIZONTAL_EDGES, 0);
  if (x > 0) limitByBlocks(map, picture, superblock - 1, plane, VERTICAL_EDGES, SUPERBLOCK_UNITS >> shiftXOf(plane));
  if (y == 0) return;
  const above = superblock - superblockColumns;
  limitByBlocks(map, picture, above, plane, HORIZONTAL_EDGES, SUPERBLOCK_UNITS >> shiftYOf(plane));
}

/** Writes the edge map of one plane of the superblock at (x, y). @inline */
export function findVp9Edges(map: usize, picture: usize, x: i32, y: i32, plane: i32, filter: i32): void {
  const vertical = map, horizontal = map + EDGE_DIRECTION_BYTES;
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), superblock = y * superblockColumns + x;
  const across = unitsAcross(x, shiftX), down = unitsDown(y, shiftY);
  clearLines(map, 2 * SUPERBLOCK_UNITS);
  if (filter == FILTER_CODED_SIDES) markCodedSides(picture, superblock, plane, shiftX, shiftY);
  const end = firstBlock(picture, superblock + 1);
  for (let block = firstBlock(picture, superblock); block < end; block += BLOCK_BYTES) {
    const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE), level = bitField(modes, MODES_LEVEL, 6);
    if (level == 0 || isHidden(place, shiftX, shiftY)) continue;
    const left = startOf(xOf(place), shiftX), top = startOf(yOf(place), shiftY);
    const right = min(across, left + extentOf(widthLog2Of(modes), shiftX));
    const bottom = min(down, top + extentOf(heightLog2Of(modes), shiftY));
    const size = transformSizeOf(modes, plane);
    const isBare = filter == FILTER_CODED_SIDES ? 0 : bitField(modes, MODES_SKIP, 1) & <i32> isInter(modes);
    const step = select(SUPERBLOCK_UNITS, 1 << size, isBare);
    // In a block only one unit across, the inner line is an edge between predictions, and needs no coefficients.
    const asksCoded = filter == FILTER_CODED_SIDES && isInter(modes);
    const rows = spanMask(top, bottom);
    for (let line = left; line < right; line += step) {
      let span = rows;
      if (asksCoded && line > left && widthLog2Of(modes) > shiftX) {
        span = v128.and(span, codedSides(VERTICAL_EDGES, line));
      }
      paint(vertical, line, span, edgeByte(level, size, line, across, filter));
    }
    for (let line = top; line < bottom; line += step) {
      // Inside an 8x8 that the picture's right edge cuts in half, the horizontal edge is not filtered.
      let span = spanMask(left, right & ~(line & 1));
      if (asksCoded && line > top && heightLog2Of(modes) > shiftY) {
        span = v128.and(span, codedSides(HORIZONTAL_EDGES, line));
      }
      paint(horizontal, line, span, edgeByte(level, size, line, down, filter));
    }
  }
  if (filter == FILTER_SMALLER_SIDE) limitBySmallerSide(map, picture, x, y, plane);
  if (x == 0) clearLines(vertical, 1);
  if (y == 0) clearLines(horizontal, 1);
}
