/** Checks the blocks and transform blocks of superblocks, which are taken in order. */

import { PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODES,
  BLOCK_PLACE,
  HAS_ABOVE,
  HAS_ABOVE_RIGHT,
  HAS_LEFT,
  KIND_COUNT,
  KIND_MODE,
  KIND_NEIGHBOURS,
  KIND_PLANE,
  KIND_SIZE,
  KIND_TYPE,
  MODES_CHROMA_TRANSFORM_SIZE,
  MODES_REFERENCE,
  MODES_SECOND_REFERENCE,
  MODES_TRANSFORM_SIZE,
  NOT_INTRA,
  SECTION_BLOCKS,
  SECTION_TRANSFORMS,
  SUPERBLOCK_CELLS,
  SUPERBLOCK_UNITS,
  TM_PRED,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  TYPE_LOSSLESS,
} from "../../layout/control.ts";
import { unitsAcross, unitsDown } from "../filter/edge_map.ts";
import {
  BLOCK_BYTES,
  firstBlock,
  firstTransform,
  heightLog2Of,
  shiftXOf,
  shiftYOf,
  superblockColumns,
  TRANSFORM_BYTES,
  widthLog2Of,
  xOf,
  yOf,
} from "../geometry.ts";
import { sizeFields } from "../parse/block_modes.ts";
import { cellSpan } from "../parse/cells.ts";
import { residualValues } from "../predict/reconstruct.ts";
import {
  BLOCK_COVER,
  clearCovers,
  CODED_COVER,
  cover,
  INTER_COVER,
  INTRA_COVER,
  isCovered,
  isPredicted,
} from "./cover.ts";

export const VALID = -1;

export let coefficientsSeen = 0;
export let residualSeen = 0;

function isValidBlock(picture: usize, block: usize, x: i32, y: i32): bool {
  const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE);
  const widthLog2 = widthLog2Of(modes), heightLog2 = heightLog2Of(modes);
  const size = bitField(modes, MODES_TRANSFORM_SIZE, 2);
  if (max(widthLog2, heightLog2) > 4 || abs(widthLog2 - heightLog2) > 1 || size > min(widthLog2, heightLog2)) {
    return false;
  }
  if (bitField(modes ^ sizeFields(widthLog2, heightLog2, size), MODES_CHROMA_TRANSFORM_SIZE, 2)) return false;
  const first = bitField(modes, MODES_REFERENCE, 2), second = bitField(modes, MODES_SECOND_REFERENCE, 2);
  if (max(first, second) > word(picture, PICTURE_REFERENCE_COUNT) || (second && !first)) return false;
  const left = 2 * (xOf(place) - x * SUPERBLOCK_CELLS), top = 2 * (yOf(place) - y * SUPERBLOCK_CELLS);
  const width = 2 * cellSpan(widthLog2), height = 2 * cellSpan(heightLog2);
  if (<u32> left >= <u32> unitsAcross(x, 0) || <u32> top >= <u32> unitsDown(y, 0)) return false;
  if (left & (width - 1) || top & (height - 1) || !cover(BLOCK_COVER, 0, left, top, width, height)) return false;
  for (let plane = 0; first && plane < 3; plane++) {
    const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
    cover(INTER_COVER, plane, left >> shiftX, top >> shiftY, width >> shiftX, height >> shiftY);
  }
  return true;
}

function isValidTransform(record: usize, x: i32, y: i32): bool {
  const kind = word(record, TRANSFORM_KIND), place = word(record, TRANSFORM_PLACE);
  const plane = bitField(kind, KIND_PLANE, 2), size = bitField(kind, KIND_SIZE, 2), units = 1 << size;
  const mode = bitField(kind, KIND_MODE, 4), type = bitField(kind, KIND_TYPE, 3);
  const has = bitField(kind, KIND_NEIGHBOURS, 3);
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), count = kind >>> KIND_COUNT;
  const left = (xOf(place) >> 2) - (x * SUPERBLOCK_UNITS >> shiftX);
  const top = (yOf(place) >> 2) - (y * SUPERBLOCK_UNITS >> shiftY);
  if (plane > 2 || (mode > TM_PRED && mode != NOT_INTRA) || count > 16 * units * units) return false;
  if (type > TYPE_LOSSLESS || (type == TYPE_LOSSLESS && size > 0) || (type != 0 && size == 3)) return false;
  if (<u32> left >= <u32> unitsAcross(x, shiftX) || <u32> top >= <u32> unitsDown(y, shiftY)) return false;
  if ((xOf(place) | yOf(place)) & (4 * units - 1)) return false;
  if ((has & HAS_LEFT && xOf(place) == 0) || (has & HAS_ABOVE && yOf(place) == 0)) return false;
  if (has & HAS_ABOVE_RIGHT && left + units >= SUPERBLOCK_UNITS >> shiftX) return false;
  if (mode != NOT_INTRA) {
    const corner = <i32> ((has & (HAS_LEFT | HAS_ABOVE)) == (HAS_LEFT | HAS_ABOVE));
    const beyond = <i32> (size == 0 && (has & HAS_ABOVE_RIGHT) != 0);
    if (has & HAS_LEFT && !isPredicted(plane, x, y, left - 1, top, 1, units)) return false;
    if (has & HAS_ABOVE && !isPredicted(plane, x, y, left - corner, top - 1, corner + units + beyond, 1)) return false;
  }
  if (word(record, TRANSFORM_FIRST_COEFFICIENT) != coefficientsSeen) return false;
  if (word(record, TRANSFORM_FIRST_RESIDUAL) != residualSeen) return false;
  coefficientsSeen += count;
  residualSeen += residualValues(kind);
  if (mode != NOT_INTRA) cover(INTRA_COVER, plane, left, top, units, units);
  return cover(CODED_COVER, plane, left, top, units, units);
}

/** Returns the faulty section, or VALID. */
export function checkSuperblock(picture: usize, superblock: i32): i32 {
  const x = superblock % superblockColumns, y = superblock / superblockColumns;
  if (superblock == 0) coefficientsSeen = residualSeen = 0;
  clearCovers();
  const blocksEnd = firstBlock(picture, superblock + 1), transformsEnd = firstTransform(picture, superblock + 1);
  for (let block = firstBlock(picture, superblock); block < blocksEnd; block += BLOCK_BYTES) {
    if (!isValidBlock(picture, block, x, y)) return SECTION_BLOCKS;
  }
  if (!isCovered(BLOCK_COVER, 0, 0, x, y)) return SECTION_BLOCKS;
  for (let record = firstTransform(picture, superblock); record < transformsEnd; record += TRANSFORM_BYTES) {
    if (!isValidTransform(record, x, y)) return SECTION_TRANSFORMS;
  }
  // A sample that nothing predicts would show whatever the frame's memory held before.
  for (let plane = 0; plane < 3; plane++) {
    if (!isCovered(INTER_COVER, INTRA_COVER, plane, x, y)) return SECTION_TRANSFORMS;
  }
  return VALID;
}
