/** Which edges VP9's own filter works on, and how strongly (VP9 specification, sections 8.8.2 and 8.8.3). */

import { bitField, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  BLOCK_PLACE,
  EDGE_DIRECTION_BYTES,
  EDGE_LENGTH,
  LENGTH_16,
  LENGTH_4,
  LENGTH_8,
  MODES_CHROMA_TRANSFORM_SIZE,
  MODES_LEVEL,
  MODES_SKIP,
  MODES_TRANSFORM_SIZE,
  SUPERBLOCK_CELLS,
  SUPERBLOCK_UNITS,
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

/** @param linesInside Lines of the superblock that are in the picture. @inline */
function edgeByte(level: i32, size: i32, line: i32, linesInside: i32): i32 {
  // 4x4 transforms get the longer filter every 32 samples, and the longest does not fit in half a cell of chroma.
  const small = select(LENGTH_4, LENGTH_8, line & 7);
  const large = select(LENGTH_16, LENGTH_8, <i32> (size > 1) & <i32> (line + 1 < linesInside));
  return level | select(large, small, size) << EDGE_LENGTH;
}

/** Writes the edge map of luma, or of both chroma planes, for the superblock at (x, y). @inline */
export function findVp9Edges(map: usize, picture: usize, x: i32, y: i32, plane: i32): void {
  const vertical = map, horizontal = map + EDGE_DIRECTION_BYTES;
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  const across = unitsAcross(x, shiftX), down = unitsDown(y, shiftY);
  clearLines(map, 2 * SUPERBLOCK_UNITS);
  const end = firstBlock(picture, y * superblockColumns + x + 1);
  for (let block = firstBlock(picture, y * superblockColumns + x); block < end; block += BLOCK_BYTES) {
    const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE), level = bitField(modes, MODES_LEVEL, 6);
    // Each 8x8 of subsampled chroma follows the first block in it.
    if (level == 0 || (xOf(place) & shiftX) | (yOf(place) & shiftY)) continue;
    const left = 2 * (xOf(place) & (SUPERBLOCK_CELLS - 1)) >> shiftX;
    const top = 2 * (yOf(place) & (SUPERBLOCK_CELLS - 1)) >> shiftY;
    const right = min(across, left + max(2, 1 << widthLog2Of(modes) >> shiftX));
    const bottom = min(down, top + max(2, 1 << heightLog2Of(modes) >> shiftY));
    const size = bitField(modes, plane ? MODES_CHROMA_TRANSFORM_SIZE : MODES_TRANSFORM_SIZE, 2);
    const step = select(SUPERBLOCK_UNITS, 1 << size, bitField(modes, MODES_SKIP, 1) & <i32> isInter(modes));
    const rows = spanMask(top, bottom);
    for (let line = left; line < right; line += step) paint(vertical, line, rows, edgeByte(level, size, line, across));
    for (let line = top; line < bottom; line += step) {
      // Inside an 8x8 that the picture's right edge cuts in half, the horizontal edge is not filtered.
      paint(horizontal, line, spanMask(left, right & ~(line & 1)), edgeByte(level, size, line, down));
    }
  }
  if (x == 0) clearLines(vertical, 1);
  if (y == 0) clearLines(horizontal, 1);
}
