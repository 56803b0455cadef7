/** Checks control data that came from outside. The rules are those under "Validity" in docs/records-vp9.md. */

import {
  PICTURE_BAND_HEIGHT,
  PICTURE_BANDS,
  PICTURE_CHROMA_DEPTH,
  PICTURE_PLANES,
  PICTURE_REFERENCE_COUNT,
  PICTURE_STRUCTURE,
  STAGE_DEBLOCK,
  STAGE_DIT,
  STAGE_PREDICT,
  STRUCTURE_FRAME,
} from "../../kernels/descriptors.ts";
import { section, sectionBytes } from "../../kernels/picture.ts";
import { bitField, word } from "../../kernels/words.ts";
import { sizeFields } from "./parse/block_modes.ts";
import { cellSpan } from "./parse/cells.ts";
import { unitsAcross, unitsDown } from "./filter/edge_map.ts";
import {
  bitDepth,
  BLOCK_BYTES,
  firstBlock,
  firstTransform,
  heightLog2Of,
  shiftXOf,
  shiftYOf,
  superblockColumns,
  TRANSFORM_BYTES,
  useGeometry,
  widthLog2Of,
  xOf,
  yOf,
} from "./geometry.ts";
import {
  BLOCK_MODES,
  BLOCK_PLACE,
  COEFFICIENT_COLUMN,
  COEFFICIENT_ROW,
  FRAME_SECTION_WORDS,
  FRAME_SHARPNESS,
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
  SECTION_COEFFICIENTS,
  SECTION_FRAME,
  SECTION_RESIDUAL,
  SECTION_SUPERBLOCKS,
  SECTION_TRANSFORMS,
  SUPERBLOCK_CELLS,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
  SUPERBLOCK_SIZE,
  SUPERBLOCK_UNITS,
  SUPERBLOCK_WORDS,
  TM_PRED,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  TYPE_LOSSLESS,
} from "../layout/control.ts";
import { residualValues } from "./predict/reconstruct.ts";
import { scratch, SCRATCH_LINE } from "./scratch.ts";

const VALID = -1;

/** For each of the superblock's 16 rows of units, the bits of those that a block covers; then the same by plane. */
const BLOCK_COVER: usize = SCRATCH_LINE;
const INTER_COVER: usize = BLOCK_COVER + 2 * SUPERBLOCK_UNITS;
const INTRA_COVER: usize = INTER_COVER + 3 * 2 * SUPERBLOCK_UNITS;
const CODED_COVER: usize = INTRA_COVER + 3 * 2 * SUPERBLOCK_UNITS;
const COVER_END: usize = CODED_COVER + 3 * 2 * SUPERBLOCK_UNITS;

let coefficientsSeen = 0;
let residualSeen = 0;

/** Marks an aligned rectangle of units. Returns false if any was marked already. */
function cover(map: usize, plane: i32, left: i32, top: i32, width: i32, height: i32): bool {
  const bits = ((1 << width) - 1) << left;
  for (let y = top; y < top + height; y++) {
    const at = scratch + map + 2 * (plane * SUPERBLOCK_UNITS + y);
    if (load<u16>(at) & bits) return false;
    store<u16>(at, load<u16>(at) | bits);
  }
  return true;
}

/** Whether each unit of a plane that is in the picture is marked in exactly one of two maps. */
function isCovered(first: usize, second: usize, plane: i32, x: i32, y: i32): bool {
  const bits = (1 << unitsAcross(x, shiftXOf(plane))) - 1;
  for (let row = 0; row < unitsDown(y, shiftYOf(plane)); row++) {
    const at = scratch + 2 * (plane * SUPERBLOCK_UNITS + row);
    if (((load<u16>(at + first) ^ (second ? load<u16>(at + second) : 0)) & bits) != bits) return false;
  }
  return true;
}

function isValidFormat(picture: usize): bool {
  return word(picture, PICTURE_PLANES) == 3 && word(picture, PICTURE_STRUCTURE) == STRUCTURE_FRAME &&
    word(picture, PICTURE_BAND_HEIGHT) == SUPERBLOCK_SIZE && word(picture, PICTURE_CHROMA_DEPTH) == bitDepth &&
    (bitDepth == 8 || bitDepth == 10 || bitDepth == 12) && word(picture, PICTURE_REFERENCE_COUNT) <= 3 &&
    sectionBytes(picture, SECTION_FRAME) == 4 * FRAME_SECTION_WORDS &&
    <u32> word(section(picture, SECTION_FRAME), FRAME_SHARPNESS) < 8;
}

/** Whether a column of the superblocks section counts up from 0 to the number of records. */
function isValidIndex(picture: usize, superblocks: i32, field: i32, bytes: i32, recordBytes: i32): bool {
  let previous = 0;
  for (let superblock = 0; superblock <= superblocks; superblock++) {
    const first = word(section(picture, SECTION_SUPERBLOCKS), superblock * SUPERBLOCK_WORDS + field);
    if (first < previous || (superblock == 0 && first != 0)) return false;
    previous = first;
  }
  return <i64> previous * recordBytes == bytes;
}

function isValidBlock(picture: usize, block: usize, x: i32, y: i32): bool {
  const modes = word(block, BLOCK_MODES), place = word(block, BLOCK_PLACE);
  const widthLog2 = widthLog2Of(modes),
    heightLog2 = heightLog2Of(modes),
    size = bitField(modes, MODES_TRANSFORM_SIZE, 2);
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
  const mode = bitField(kind, KIND_MODE, 4),
    type = bitField(kind, KIND_TYPE, 3),
    has = bitField(kind, KIND_NEIGHBOURS, 3);
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane), count = kind >>> KIND_COUNT;
  const left = (xOf(place) >> 2) - (x * SUPERBLOCK_UNITS >> shiftX),
    top = (yOf(place) >> 2) - (y * SUPERBLOCK_UNITS >> shiftY);
  if (plane > 2 || (mode > TM_PRED && mode != NOT_INTRA) || count > 16 * units * units) return false;
  if (type > TYPE_LOSSLESS || (type == TYPE_LOSSLESS && size > 0) || (type != 0 && size == 3)) return false;
  if (<u32> left >= <u32> unitsAcross(x, shiftX) || <u32> top >= <u32> unitsDown(y, shiftY)) return false;
  if ((xOf(place) | yOf(place)) & (4 * units - 1)) return false;
  if ((has & HAS_LEFT && xOf(place) == 0) || (has & HAS_ABOVE && yOf(place) == 0)) return false;
  if (has & HAS_ABOVE_RIGHT && left + units >= SUPERBLOCK_UNITS >> shiftX) return false;
  if (word(record, TRANSFORM_FIRST_COEFFICIENT) != coefficientsSeen) return false;
  if (word(record, TRANSFORM_FIRST_RESIDUAL) != residualSeen) return false;
  coefficientsSeen += count;
  residualSeen += residualValues(kind);
  if (mode != NOT_INTRA) cover(INTRA_COVER, plane, left, top, units, units);
  return cover(CODED_COVER, plane, left, top, units, units);
}

/** Returns the faulty section, or VALID. */
function checkSuperblock(picture: usize, superblock: i32): i32 {
  const x = superblock % superblockColumns, y = superblock / superblockColumns;
  for (let at = BLOCK_COVER; at < COVER_END; at += 16) v128.store(scratch + at, i32x4.splat(0));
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

function areValidCoefficients(picture: usize, superblocks: i32): bool {
  if (sectionBytes(picture, SECTION_COEFFICIENTS) != 4 * coefficientsSeen) return false;
  let at = section(picture, SECTION_COEFFICIENTS);
  for (
    let record = firstTransform(picture, 0);
    record < firstTransform(picture, superblocks);
    record += TRANSFORM_BYTES
  ) {
    const kind = word(record, TRANSFORM_KIND);
    let used = 0;
    for (const end = at + 4 * (kind >>> KIND_COUNT); at < end; at += 4) used |= load<i32>(at);
    const largest = bitField(used, COEFFICIENT_ROW, 5) | bitField(used, COEFFICIENT_COLUMN, 5);
    if (largest >= 4 << bitField(kind, KIND_SIZE, 2)) return false;
  }
  return true;
}

function faultySection(picture: usize, stage: i32): i32 {
  if (!isValidFormat(picture)) return SECTION_FRAME;
  const superblocks = superblockColumns * word(picture, PICTURE_BANDS);
  if (sectionBytes(picture, SECTION_SUPERBLOCKS) != 4 * SUPERBLOCK_WORDS * (superblocks + 1)) {
    return SECTION_SUPERBLOCKS;
  }
  if (
    !isValidIndex(
      picture,
      superblocks,
      SUPERBLOCK_FIRST_BLOCK,
      sectionBytes(picture, SECTION_BLOCKS),
      <i32> BLOCK_BYTES,
    )
  ) return SECTION_SUPERBLOCKS;
  if (
    !isValidIndex(
      picture,
      superblocks,
      SUPERBLOCK_FIRST_TRANSFORM,
      sectionBytes(picture, SECTION_TRANSFORMS),
      <i32> TRANSFORM_BYTES,
    )
  ) return SECTION_SUPERBLOCKS;
  coefficientsSeen = residualSeen = 0;
  for (let superblock = 0; superblock < superblocks; superblock++) {
    const faulty = checkSuperblock(picture, superblock);
    if (faulty != VALID) return faulty;
  }
  if (stage == STAGE_DIT && !areValidCoefficients(picture, superblocks)) return SECTION_COEFFICIENTS;
  if (stage == STAGE_PREDICT && sectionBytes(picture, SECTION_RESIDUAL) != 2 * residualSeen) return SECTION_RESIDUAL;
  return VALID;
}

export function validate(picture: usize, stage: i32): i32 {
  if (stage > STAGE_DEBLOCK) return 0;
  useGeometry(picture);
  return 1 + faultySection(picture, stage);
}
