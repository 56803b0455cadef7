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
} from "../../../common/kernels/descriptors.ts";
import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import {
  COEFFICIENT_COLUMN,
  COEFFICIENT_ROW,
  FRAME_SECTION_WORDS,
  FRAME_SHARPNESS,
  KIND_COUNT,
  KIND_SIZE,
  SECTION_BLOCKS,
  SECTION_COEFFICIENTS,
  SECTION_FRAME,
  SECTION_RESIDUAL,
  SECTION_SUPERBLOCKS,
  SECTION_TRANSFORMS,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
  SUPERBLOCK_SIZE,
  SUPERBLOCK_WORDS,
  TRANSFORM_KIND,
} from "../../layout/control.ts";
import { bitDepth, BLOCK_BYTES, firstTransform, superblockColumns, TRANSFORM_BYTES, useGeometry } from "../geometry.ts";
import { checkSuperblock, coefficientsSeen, residualSeen, VALID } from "./superblock.ts";

function isValidFormat(picture: usize): bool {
  return word(picture, PICTURE_PLANES) == 3 && word(picture, PICTURE_STRUCTURE) == STRUCTURE_FRAME &&
    word(picture, PICTURE_BAND_HEIGHT) == SUPERBLOCK_SIZE && word(picture, PICTURE_CHROMA_DEPTH) == bitDepth &&
    (bitDepth == 8 || bitDepth == 10 || bitDepth == 12) && word(picture, PICTURE_REFERENCE_COUNT) <= 3 &&
    sectionBytes(picture, SECTION_FRAME) == 4 * FRAME_SECTION_WORDS &&
    <u32> word(section(picture, SECTION_FRAME), FRAME_SHARPNESS) < 8;
}

/** Whether a column of the superblocks section counts up from 0 to the number of records. */
function isValidIndex(picture: usize, superblocks: i32, field: i32, indexed: i32, recordBytes: usize): bool {
  let previous = 0;
  for (let superblock = 0; superblock <= superblocks; superblock++) {
    const first = word(section(picture, SECTION_SUPERBLOCKS), superblock * SUPERBLOCK_WORDS + field);
    if (first < previous || (superblock == 0 && first != 0)) return false;
    previous = first;
  }
  return <i64> previous * <i64> recordBytes == sectionBytes(picture, indexed);
}

function areValidCoefficients(picture: usize, superblocks: i32): bool {
  if (sectionBytes(picture, SECTION_COEFFICIENTS) != 4 * coefficientsSeen) return false;
  let at = section(picture, SECTION_COEFFICIENTS);
  const recordsEnd = firstTransform(picture, superblocks);
  for (let record = firstTransform(picture, 0); record < recordsEnd; record += TRANSFORM_BYTES) {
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
    !isValidIndex(picture, superblocks, SUPERBLOCK_FIRST_BLOCK, SECTION_BLOCKS, BLOCK_BYTES) ||
    !isValidIndex(picture, superblocks, SUPERBLOCK_FIRST_TRANSFORM, SECTION_TRANSFORMS, TRANSFORM_BYTES)
  ) return SECTION_SUPERBLOCKS;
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
