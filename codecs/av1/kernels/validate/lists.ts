/** Checks the lists of blocks, transforms and coefficients. */

import {
  PICTURE_BANDS,
  PICTURE_REFERENCE_COUNT,
  STAGE_DIT,
  STAGE_PREDICT,
} from "../../../common/kernels/descriptors.ts";
import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { bitField, isWithin, signedField, word } from "../../../common/kernels/words.ts";
import {
  BLEND_DIFFERENCE,
  BLEND_WEDGE,
  BLEND_WEIGHTED,
  BLOCK_BLEND,
  BLOCK_BLEND_DETAIL,
  BLOCK_BYTES,
  BLOCK_EXTRAS,
  BLOCK_FLAGS,
  BLOCK_HEIGHT,
  BLOCK_MODE,
  BLOCK_MOTION,
  BLOCK_NEIGHBOURS,
  BLOCK_REFERENCE,
  BLOCK_SECOND_REFERENCE,
  BLOCK_WIDTH,
  BLOCK_X,
  BLOCK_Y,
  CFL_PRED,
  COEFFICIENT_COLUMN,
  COEFFICIENT_ROW,
  FLAG_HAS_CHROMA,
  FLAG_INTER,
  FRAME_COPIES_BLOCKS,
  INTRA_BLENDS,
  INTRA_HAS_ABOVE,
  INTRA_HAS_LEFT,
  KIND_COLUMN_TYPE,
  KIND_COUNT,
  KIND_HEIGHT,
  KIND_LOSSLESS,
  KIND_PLANE,
  KIND_ROW_TYPE,
  KIND_WIDTH,
  LAST_FRAME,
  MOTION_OVERLAPPED,
  MOTION_SHARES_CHROMA,
  NEIGHBOUR_BYTES,
  NEIGHBOUR_FILTERS,
  NEIGHBOUR_IS_LEFT,
  NEIGHBOUR_LENGTH,
  NEIGHBOUR_REFERENCE,
  NEIGHBOUR_START,
  NEW_NEWMV,
  NOT_INTRA,
  PALETTE_BYTES,
  PALETTE_PRED,
  RECURSIVE_PRED,
  SECTION_BLOCKS,
  SECTION_COEFFICIENTS,
  SECTION_EXTRAS,
  SECTION_RESIDUAL,
  SECTION_SUPERBLOCKS,
  SECTION_TRANSFORMS,
  SMOOTH_PRED,
  SUPERBLOCK_END_BLOCK,
  SUPERBLOCK_END_TRANSFORM,
  SUPERBLOCK_FIRST_BLOCK,
  SUPERBLOCK_FIRST_TRANSFORM,
  SUPERBLOCK_WORDS,
  TRANSFORM_BYTES,
  TRANSFORM_DETAIL,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  TRANSFORM_PREDICTION,
  WARP_BYTES,
  WARP_SHEARS,
} from "../../layout/control.ts";
import {
  areaColumns,
  areaRows,
  areValidShears,
  chromaShiftX,
  chromaShiftY,
  extrasOf,
  fieldOf,
  frameSection,
  isCompound,
  planes,
  residualValues,
  shiftXOf,
  shiftYOf,
  superblockAt,
  superblockColumns,
  superblockLog2,
  unitColumns,
  unitRows,
  warpCount,
  xOf,
  yOf,
} from "../geometry.ts";

/** The largest side of a transform, as log2 of units, by LINE_ value. */
const LARGEST_LINES = memory.data<u8>([4, 2, 2, 3]);

/** Whether a rectangle of units lies in a superblock of a plane, on its own grid, and within the frame's buffer. */
function isInPlace(plane: i32, x: i32, y: i32, width: i32, height: i32, column: i32, band: i32): bool {
  const shiftX = shiftXOf(plane),
    shiftY = shiftYOf(plane),
    across = superblockLog2 - shiftX,
    down = superblockLog2 - shiftY;
  return width <= across && height <= down && x >> across == column && y >> down == band &&
    (x & ((1 << width) - 1)) == 0 && (y & ((1 << height) - 1)) == 0 && x < unitColumns >> shiftX &&
    y < unitRows >> shiftY &&
    x + (1 << width) <= 16 * areaColumns >> shiftX && y + (1 << height) <= 16 * areaRows >> shiftY;
}

function areInExtras(picture: usize, index: i32, bytes: i32): bool {
  return index >= 0 && 4 * <i64> index + bytes <= sectionBytes(picture, SECTION_EXTRAS);
}

function isReference(picture: usize, reference: i32): bool {
  return isWithin(reference, LAST_FRAME, word(picture, PICTURE_REFERENCE_COUNT));
}

function areValidExtras(picture: usize, record: usize): bool {
  const motion = fieldOf(record, BLOCK_MOTION),
    count = fieldOf(record, BLOCK_NEIGHBOURS),
    first = extrasOf(picture, record);
  const width = fieldOf(record, BLOCK_WIDTH), height = fieldOf(record, BLOCK_HEIGHT), warps = warpCount(record);
  if (!areInExtras(picture, load<i32>(record, BLOCK_EXTRAS), NEIGHBOUR_BYTES * count + WARP_BYTES * warps)) {
    return false;
  }
  if (motion == MOTION_SHARES_CHROMA) {
    if (count + 1 != 1 << (chromaShiftX & <i32> (width == 0)) << (chromaShiftY & <i32> (height == 0))) return false;
  } else if (motion == MOTION_OVERLAPPED ? min(width, height) == 0 : motion > MOTION_OVERLAPPED || count > 0) {
    return false;
  }
  for (let at = first; at < first + NEIGHBOUR_BYTES * count; at += NEIGHBOUR_BYTES) {
    const length = fieldOf(at, NEIGHBOUR_LENGTH),
      side = fieldOf(at, NEIGHBOUR_FILTERS) & NEIGHBOUR_IS_LEFT ? height : width;
    if (!isReference(picture, fieldOf(at, NEIGHBOUR_REFERENCE))) return false;
    if (motion == MOTION_SHARES_CHROMA) continue;
    if (!isWithin(length, 2, 16) || popcnt(length) != 1 || fieldOf(at, NEIGHBOUR_START) + length > 1 << side) {
      return false;
    }
  }
  for (let at = first + WARP_SHEARS; at < first + WARP_BYTES * warps; at += WARP_BYTES) {
    if (!areValidShears(load<i16>(at), load<i16>(at, 2), load<i16>(at, 4), load<i16>(at, 6))) return false;
  }
  return true;
}

function isValidBlock(picture: usize, record: usize, column: i32, band: i32): bool {
  const width = fieldOf(record, BLOCK_WIDTH),
    height = fieldOf(record, BLOCK_HEIGHT),
    flags = fieldOf(record, BLOCK_FLAGS);
  if (!isInPlace(0, load<u16>(record, BLOCK_X), load<u16>(record, BLOCK_Y), width, height, column, band)) return false;
  if (fieldOf(record, BLOCK_MODE) > NEW_NEWMV || (flags & FLAG_HAS_CHROMA && planes == 1)) return false;
  if (!fieldOf(record, BLOCK_REFERENCE)) {
    if (isCompound(record) || load<u32>(record, BLOCK_MOTION)) return false;
    return !(flags & FLAG_INTER) || word(frameSection, FRAME_COPIES_BLOCKS) != 0;
  }
  if (!isReference(picture, fieldOf(record, BLOCK_REFERENCE)) || !areValidExtras(picture, record)) return false;
  if (!isCompound(record)) return true;
  const blend = fieldOf(record, BLOCK_BLEND), detail = fieldOf(record, BLOCK_BLEND_DETAIL);
  if (!isReference(picture, fieldOf(record, BLOCK_SECOND_REFERENCE)) || min(width, height) == 0) return false;
  if (blend == BLEND_WEDGE) return detail < 32 && max(width, height) <= 3;
  return blend == BLEND_WEIGHTED ? detail <= 16 : blend == BLEND_DIFFERENCE && detail <= 1;
}

function isValidPrediction(picture: usize, record: usize, plane: i32, width: i32, height: i32): bool {
  const prediction = word(record, TRANSFORM_PREDICTION), detail = word(record, TRANSFORM_DETAIL);
  const mode = prediction & 255, parameter = signedField(prediction, 8, 8), flags = prediction >> 16;
  const place = word(record, TRANSFORM_PLACE);
  if (mode >= NOT_INTRA) return prediction == NOT_INTRA;
  if ((flags & INTRA_HAS_LEFT && xOf(place) == 0) || (flags & INTRA_HAS_ABOVE && yOf(place) == 0)) return false;
  if (flags & INTRA_BLENDS) {
    const fits = max(width + shiftXOf(plane), height + shiftYOf(plane)) <= 3;
    return fits && isWithin(detail, 0, 16) && parameter == 0 && mode <= SMOOTH_PRED;
  }
  if (mode == PALETTE_PRED) {
    return areInExtras(picture, detail, (plane == 1 ? 2 : 1) * PALETTE_BYTES + (16 << (width + height)));
  }
  if (mode == RECURSIVE_PRED) return isWithin(parameter, 0, 4);
  if (mode != CFL_PRED) return abs(parameter) <= 3;
  return plane > 0 && abs(parameter) <= 16 && isWithin(detail & 255, 1, 4 << width) &&
    isWithin(detail >> 8, 1, 4 << height);
}

function isValidTransform(picture: usize, record: usize, column: i32, band: i32): bool {
  const kind = word(record, TRANSFORM_KIND),
    place = word(record, TRANSFORM_PLACE),
    plane = bitField(kind, KIND_PLANE, 2);
  const width = bitField(kind, KIND_WIDTH, 3), height = bitField(kind, KIND_HEIGHT, 3);
  if (plane >= planes || place & 0x30003 || max(width, height) > 4) return false;
  if (!isInPlace(plane, xOf(place) >> 2, yOf(place) >> 2, width, height, column, band)) return false;
  if (width > fieldOf(LARGEST_LINES, bitField(kind, KIND_ROW_TYPE, 2))) return false;
  if (height > fieldOf(LARGEST_LINES, bitField(kind, KIND_COLUMN_TYPE, 2))) return false;
  if (bitField(kind, KIND_LOSSLESS, 1) ? width + height > 0 : kind >>> KIND_COUNT && abs(width - height) > 2) {
    return false;
  }
  return isValidPrediction(picture, record, plane, width, height);
}

/** Whether each superblock's records are valid, and together fill the lists. Returns the faulty section, or 0. */
function faultyRecords(picture: usize): i32 {
  const bands = word(picture, PICTURE_BANDS), blocks = sectionBytes(picture, SECTION_BLOCKS) / BLOCK_BYTES;
  const transforms = sectionBytes(picture, SECTION_TRANSFORMS) / TRANSFORM_BYTES;
  if (sectionBytes(picture, SECTION_SUPERBLOCKS) != 4 * SUPERBLOCK_WORDS * bands * superblockColumns) {
    return SECTION_SUPERBLOCKS;
  }
  let blocksLeft = blocks, transformsLeft = transforms;
  for (let i = 0; i < bands * superblockColumns; i++) {
    const column = i % superblockColumns, band = i / superblockColumns, entry = superblockAt(picture, column, band);
    const firstBlock = word(entry, SUPERBLOCK_FIRST_BLOCK), endBlock = word(entry, SUPERBLOCK_END_BLOCK);
    const first = word(entry, SUPERBLOCK_FIRST_TRANSFORM), end = word(entry, SUPERBLOCK_END_TRANSFORM);
    if (
      firstBlock < 0 || first < 0 || !isWithin(endBlock, firstBlock + 1, blocks) || !isWithin(end, first, transforms)
    ) {
      return SECTION_SUPERBLOCKS;
    }
    // A record has one place, so no two superblocks can share it.
    blocksLeft -= endBlock - firstBlock;
    transformsLeft -= end - first;
    for (let j = firstBlock; j < endBlock; j++) {
      if (!isValidBlock(picture, section(picture, SECTION_BLOCKS) + BLOCK_BYTES * j, column, band)) {
        return SECTION_BLOCKS;
      }
    }
    for (let j = first; j < end; j++) {
      const record = section(picture, SECTION_TRANSFORMS) + TRANSFORM_BYTES * j;
      if (!isValidTransform(picture, record, column, band)) return SECTION_TRANSFORMS;
    }
  }
  const last = superblockAt(picture, superblockColumns - 1, bands - 1);
  const isWhole = blocks * BLOCK_BYTES == sectionBytes(picture, SECTION_BLOCKS) &&
    word(last, SUPERBLOCK_END_TRANSFORM) * TRANSFORM_BYTES == sectionBytes(picture, SECTION_TRANSFORMS);
  return isWhole && blocksLeft == 0 && transformsLeft == 0 ? 0 : SECTION_SUPERBLOCKS;
}

function areValidCoefficients(picture: usize, first: i32, kind: i32): bool {
  const end = first + (kind >>> KIND_COUNT);
  if (end > sectionBytes(picture, SECTION_COEFFICIENTS) >> 2) return false;
  let used = 0;
  for (let i = first; i < end; i++) used |= word(section(picture, SECTION_COEFFICIENTS), i);
  return bitField(used, COEFFICIENT_COLUMN, 5) < 4 << bitField(kind, KIND_WIDTH, 3) &&
    bitField(used, COEFFICIENT_ROW, 5) < 4 << bitField(kind, KIND_HEIGHT, 3);
}

/** Returns the index of the faulty section, or 0. */
export function faultyList(picture: usize, stage: i32): i32 {
  const faulty = faultyRecords(picture);
  if (faulty) return faulty;
  const first = section(picture, SECTION_TRANSFORMS), luma = 4096 * areaColumns * areaRows;
  const room = luma + (planes - 1) * (luma >> (chromaShiftX + chromaShiftY));
  let coefficients = 0, values = 0;
  for (let at = first; at < first + sectionBytes(picture, SECTION_TRANSFORMS); at += TRANSFORM_BYTES) {
    const kind = word(at, TRANSFORM_KIND);
    if (word(at, TRANSFORM_FIRST_COEFFICIENT) != coefficients || word(at, TRANSFORM_FIRST_RESIDUAL) != values) {
      return SECTION_TRANSFORMS;
    }
    if (stage == STAGE_DIT && !areValidCoefficients(picture, coefficients, kind)) return SECTION_COEFFICIENTS;
    coefficients += kind >>> KIND_COUNT;
    values += residualValues(kind);
    if (values > room) return SECTION_TRANSFORMS;
  }
  return stage == STAGE_PREDICT && sectionBytes(picture, SECTION_RESIDUAL) != 2 * values ? SECTION_RESIDUAL : 0;
}
