/** The `validate` kernel: checks control data from outside before other kernels, or shaders, rely on it. */

import {
  PICTURE_BAND_HEIGHT,
  PICTURE_CHROMA_SHIFT_X,
  PICTURE_CHROMA_SHIFT_Y,
  PICTURE_HEIGHT,
  PICTURE_REFERENCE_COUNT,
  PICTURE_WIDTH,
  STAGE_DEBLOCK,
  STAGE_DIT,
  STAGE_PREDICT,
  STRUCTURE_BOTTOM_FIELD,
  STRUCTURE_FRAME,
} from "../../../common/kernels/descriptors.ts";
import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  MAX_MACROBLOCK_COEFFICIENTS,
  PLACE_BLOCK_SHIFT,
  PLACE_DC,
  PLACE_MASK,
  RESIDUAL_BLOCK_BYTES,
  SCALING_SET_BYTES,
} from "../../layout/coefficients.ts";
import { EDGES_FIELD, EDGES_QPS } from "../../layout/edges.ts";
import {
  CODED_COUNT_SHIFT,
  HAS_LEFT,
  HAS_MIDDLE_LEFT,
  HAS_TOP,
  HAS_TOP_LEFT,
  HAS_TOP_RIGHT,
  MB_BYPASS,
  MB_CODED,
  MB_FIELD,
  MB_FIRST_COEFFICIENT,
  MB_FIRST_RESIDUAL,
  MB_INFO,
  MB_QPS,
  MB_REFERENCES,
  MB_SHAPE_SHIFT,
  MB_SLICE,
  MB_SMALL_BLOCKS,
  MB_TYPE_MASK,
  MB_VECTORS,
  MODE_HORIZONTAL_UP,
  MODE_PLANE,
  SHAPE_QUARTERS,
  TYPE_INTER,
  TYPE_INTRA_16X16,
  TYPE_PCM,
  VECTOR_SET_WORDS,
} from "../../layout/macroblocks.ts";
import { BAND_MACROBLOCK_ROWS, PARAMETER_RESIDUAL_BLOCKS, PARAMETER_WORDS } from "../../layout/parameters.ts";
import {
  SECTION_COEFFICIENTS,
  SECTION_EDGES,
  SECTION_MACROBLOCKS,
  SECTION_PARAMETERS,
  SECTION_REFERENCES,
  SECTION_RESIDUAL,
  SECTION_SCALING,
  SECTION_SLICES,
  SECTION_VECTORS,
} from "../../layout/sections.ts";
import {
  MAX_LIST_LENGTH,
  REFERENCE_INDEX_MASK,
  REFERENCE_PICTURE,
  REFERENCE_STRUCTURE_SHIFT,
  SLICE_FIRST_REFERENCE,
  SLICE_LIST_LENGTHS,
  SLICE_LOG2_DENOMINATORS,
  SLICE_SCALING_SET,
  SLICE_WORDS,
} from "../../layout/slices.ts";
import { intraMode, intraModesArePossible } from "../intra_modes.ts";
import {
  allBlocks,
  EDGES_BYTES,
  edgesAt,
  enterPicture,
  macroblockAt,
  MB_BYTES,
  Picture,
  planeDepth,
  REFERENCE_BYTES,
  sliceAt,
} from "../picture.ts";

const MAX_DEPTH = 14;
const MAX_LOG2_DENOMINATOR = 7;

/** How many whole entries a section has. */
function entriesOf(index: i32, entryBytes: usize): u32 {
  return <u32> sectionBytes(Picture.descriptor, index) / <u32> entryBytes;
}

/** Whether `count` entries from `first` lie within `total`. */
function fits(first: i32, count: i32, total: u32): bool {
  return <u32> first <= total && <u32> count <= total - <u32> first;
}

function residualBlocks(): u32 {
  return word(section(Picture.descriptor, SECTION_PARAMETERS), PARAMETER_RESIDUAL_BLOCKS);
}

function parametersAreValid(picture: usize): bool {
  if (sectionBytes(picture, SECTION_PARAMETERS) != 4 * PARAMETER_WORDS) return false;
  if ((word(picture, PICTURE_WIDTH) | word(picture, PICTURE_HEIGHT)) & 15) return false;
  if (word(picture, PICTURE_CHROMA_SHIFT_Y) > word(picture, PICTURE_CHROMA_SHIFT_X)) return false;
  if (Picture.isMbaff && (Picture.rows & 1 || Picture.structure != STRUCTURE_FRAME)) return false;
  return word(picture, PICTURE_BAND_HEIGHT) == 16 * BAND_MACROBLOCK_ROWS &&
    max(Picture.lumaDepth, Picture.chromaDepth) <= MAX_DEPTH &&
    residualBlocks() <= <u32> (Picture.columns * Picture.rows * popcnt(allBlocks()));
}

function referencesAreValid(picture: usize): bool {
  for (let index: u32 = 0; index < entriesOf(SECTION_REFERENCES, REFERENCE_BYTES); index++) {
    const entry = Picture.references + index * REFERENCE_BYTES, named = word(entry, REFERENCE_PICTURE);
    if ((named & REFERENCE_INDEX_MASK) >= word(picture, PICTURE_REFERENCE_COUNT)) return false;
    if (bitField(named, REFERENCE_STRUCTURE_SHIFT, 2) > STRUCTURE_BOTTOM_FIELD) return false;
  }
  return true;
}

function slicesAreValid(stage: i32): bool {
  for (let index: u32 = 0; index < entriesOf(SECTION_SLICES, 4 * SLICE_WORDS); index++) {
    const slice = sliceAt(index);
    let entries = 0;
    for (let i = 0; i < 2; i++) {
      if (<u32> word(slice, SLICE_LOG2_DENOMINATORS + i) > <u32> MAX_LOG2_DENOMINATOR) return false;
      if (<u32> word(slice, SLICE_LIST_LENGTHS + i) > <u32> MAX_LIST_LENGTH) return false;
      entries += word(slice, SLICE_LIST_LENGTHS + i) * (Picture.isMbaff ? 5 : 1);
    }
    if (!fits(word(slice, SLICE_FIRST_REFERENCE), entries, entriesOf(SECTION_REFERENCES, REFERENCE_BYTES))) {
      return false;
    }
    const sets = entriesOf(SECTION_SCALING, SCALING_SET_BYTES);
    // A picture that is made up has no coefficients, and so no matrices.
    if (stage == STAGE_DIT && residualBlocks() != 0 && <u32> word(slice, SLICE_SCALING_SET) >= sets) return false;
  }
  return true;
}

function motionIsValid(macroblock: usize, info: i32): bool {
  const slice = sliceAt(word(macroblock, MB_SLICE)), isField = <i32> ((info & MB_FIELD) != 0);
  const length0 = word(slice, SLICE_LIST_LENGTHS) << isField, length1 = word(slice, SLICE_LIST_LENGTHS + 1) << isField;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const reference0 = <i32> load<i8>(wordAt(macroblock, MB_REFERENCES) + quadrant);
    const reference1 = <i32> load<i8>(wordAt(macroblock, MB_REFERENCES + 1) + quadrant);
    if (reference0 >= length0 || reference1 >= length1 || (reference0 & reference1) < 0) return false;
  }
  return !(info & MB_SMALL_BLOCKS) || (bitField(info, MB_SHAPE_SHIFT, 2) == SHAPE_QUARTERS &&
    <u32> word(macroblock, MB_VECTORS) < entriesOf(SECTION_VECTORS, 4 * VECTOR_SET_WORDS));
}

function intraIsValid(macroblock: usize, info: i32, x: i32, y: i32): bool {
  const isBottomFrame = Picture.isMbaff && (y & 1) != 0 && !(info & MB_FIELD);
  let absent = x == 0 ? HAS_LEFT | HAS_MIDDLE_LEFT | HAS_TOP_LEFT : 0;
  if (x == Picture.columns - 1 || isBottomFrame) absent |= HAS_TOP_RIGHT;
  if (y <= <i32> ((info & MB_FIELD) != 0)) absent |= HAS_TOP | HAS_TOP_LEFT | HAS_TOP_RIGHT;
  if (info & absent) return false;
  const highest = (info & MB_TYPE_MASK) == TYPE_INTRA_16X16 ? MODE_PLANE : MODE_HORIZONTAL_UP;
  for (let block = 0; block < 16; block++) {
    if (intraMode(macroblock, block) > highest) return false;
  }
  return (info & MB_TYPE_MASK) == TYPE_PCM || intraModesArePossible(macroblock);
}

/** Whether an MB_FIELD or EDGES_FIELD bit is one that the picture allows, given that of the macroblock above. */
function fieldBitIsValid(bit: i32, bitAbove: i32, y: i32): bool {
  return Picture.isMbaff ? !(y & 1) || bit == bitAbove : bit == 0;
}

function macroblockIsValid(x: i32, y: i32): bool {
  const macroblock = macroblockAt(x, y), info = word(macroblock, MB_INFO), type = info & MB_TYPE_MASK;
  const blocks = word(macroblock, MB_CODED) & 0xffff;
  if (type > TYPE_PCM || <u32> word(macroblock, MB_SLICE) >= entriesOf(SECTION_SLICES, 4 * SLICE_WORDS)) return false;
  if (!fieldBitIsValid(info & MB_FIELD, word(macroblockAt(x, y & ~1), MB_INFO) & MB_FIELD, y)) return false;
  if (blocks & ~allBlocks() || (info & MB_BYPASS && blocks != 0 && blocks != allBlocks())) return false;
  for (let plane = 0; plane < 3; plane++) {
    const qp = <i32> load<i8>(wordAt(macroblock, MB_QPS) + plane);
    if (qp < -6 * (planeDepth(plane) - 8) || qp > 51) return false;
  }
  return type == TYPE_INTER ? motionIsValid(macroblock, info) : intraIsValid(macroblock, info, x, y);
}

function coefficientsAreValid(macroblock: usize): bool {
  const coded = word(macroblock, MB_CODED), count = coded >>> CODED_COUNT_SHIFT;
  const first = word(macroblock, MB_FIRST_COEFFICIENT);
  if (count > MAX_MACROBLOCK_COEFFICIENTS || !fits(first, count, entriesOf(SECTION_COEFFICIENTS, 4))) return false;
  for (let i = 0; i < count; i++) {
    const place = word(section(Picture.descriptor, SECTION_COEFFICIENTS), first + i) & PLACE_MASK;
    if (place < PLACE_DC ? !(coded >> (place >> PLACE_BLOCK_SHIFT) & 1) : place >= PLACE_DC + 48) return false;
  }
  return true;
}

/** Returns the first section at fault, or -1. The residual blocks must follow each other in decoding order. */
function checkMacroblocks(stage: i32): i32 {
  if (<usize> sectionBytes(Picture.descriptor, SECTION_MACROBLOCKS) != Picture.columns * Picture.rows * MB_BYTES) {
    return SECTION_MACROBLOCKS;
  }
  const pairRows = 1 + <i32> Picture.isMbaff;
  let blocks: u32 = 0;
  for (let top = 0; top < Picture.rows; top += pairRows) {
    for (let x = 0; x < Picture.columns; x++) {
      for (let y = top; y < top + pairRows; y++) {
        const macroblock = macroblockAt(x, y);
        if (!macroblockIsValid(x, y) || word(macroblock, MB_FIRST_RESIDUAL) != blocks) return SECTION_MACROBLOCKS;
        if (stage == STAGE_DIT && !coefficientsAreValid(macroblock)) return SECTION_COEFFICIENTS;
        blocks += popcnt(word(macroblock, MB_CODED) & 0xffff);
      }
    }
  }
  return blocks == residualBlocks() ? -1 : SECTION_MACROBLOCKS;
}

/** Deblocking keeps within the picture by itself, as long as pairs agree on what they are. */
function edgesAreValid(): bool {
  if (<usize> sectionBytes(Picture.descriptor, SECTION_EDGES) != Picture.columns * Picture.rows * EDGES_BYTES) {
    return false;
  }
  for (let y = 0; y < Picture.rows; y++) {
    for (let x = 0; x < Picture.columns; x++) {
      const above = word(edgesAt(x, y & ~1), EDGES_QPS) & EDGES_FIELD;
      if (!fieldBitIsValid(word(edgesAt(x, y), EDGES_QPS) & EDGES_FIELD, above, y)) return false;
    }
  }
  return true;
}

export function validate(picture: usize, stage: i32): i32 {
  enterPicture(picture);
  if (!parametersAreValid(picture)) return 1 + SECTION_PARAMETERS;
  if (!referencesAreValid(picture)) return 1 + SECTION_REFERENCES;
  if (!slicesAreValid(stage)) return 1 + SECTION_SLICES;
  const faulty = checkMacroblocks(stage);
  if (faulty >= 0) return 1 + faulty;
  if (stage == STAGE_PREDICT && entriesOf(SECTION_RESIDUAL, RESIDUAL_BLOCK_BYTES) != residualBlocks()) {
    return 1 + SECTION_RESIDUAL;
  }
  return stage <= STAGE_DEBLOCK && !edgesAreValid() ? 1 + SECTION_EDGES : 0;
}
