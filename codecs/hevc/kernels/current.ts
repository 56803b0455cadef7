/** The picture that this thread is working on, unpacked from its descriptor, and accessors for its control data. */

import * as d from "../../common/kernels/descriptors.ts";
import { section } from "../../common/kernels/picture.ts";
import { word, wordAt } from "../../common/kernels/words.ts";
import { BLOCK_SHAPE, BLOCK_WORDS, SHAPE_QP_SHIFT, UNIT_BLOCK_SHIFT } from "../layout/blocks.ts";
import { CTU_SLICE, CTU_TILE, CTU_WORDS } from "../layout/ctus.ts";
import { PARAMETER_LOG2_CTU_SIZE, PARAMETER_TOOLS, TOOL_FILTER_ACROSS_TILES } from "../layout/parameters.ts";
import * as s from "../layout/sections.ts";
import { SLICE_FILTERS_ACROSS, SLICE_FLAGS, SLICE_WORDS } from "../layout/slices.ts";

export const BLOCK_BYTES: usize = BLOCK_WORDS * 4;

export class Picture {
  static descriptor: usize = 0;
  static width: i32 = 0;
  static height: i32 = 0;
  static planes: i32 = 0;
  static chromaShiftX: i32 = 0;
  static chromaShiftY: i32 = 0;
  static lumaDepth: i32 = 0;
  static chromaDepth: i32 = 0;
  static log2CtuSize: i32 = 0;
  static widthInCtus: i32 = 0;
  static heightInCtus: i32 = 0;
  static tools: i32 = 0;
  static ctus: usize = 0;
  static blocks: usize = 0;
  static units: usize = 0;
  /** Bytes in a row of units. */
  static unitStride: usize = 0;
}

export function selectPicture(picture: usize): void {
  const parameters = section(picture, s.SECTION_PARAMETERS);
  Picture.descriptor = picture;
  Picture.width = word(picture, d.PICTURE_WIDTH);
  Picture.height = word(picture, d.PICTURE_HEIGHT);
  Picture.planes = word(picture, d.PICTURE_PLANES);
  Picture.chromaShiftX = word(picture, d.PICTURE_CHROMA_SHIFT_X);
  Picture.chromaShiftY = word(picture, d.PICTURE_CHROMA_SHIFT_Y);
  Picture.lumaDepth = word(picture, d.PICTURE_LUMA_DEPTH);
  Picture.chromaDepth = word(picture, d.PICTURE_CHROMA_DEPTH);
  Picture.log2CtuSize = word(parameters, PARAMETER_LOG2_CTU_SIZE);
  Picture.widthInCtus = ((Picture.width - 1) >> Picture.log2CtuSize) + 1;
  Picture.heightInCtus = word(picture, d.PICTURE_BANDS);
  Picture.tools = word(parameters, PARAMETER_TOOLS);
  Picture.ctus = section(picture, s.SECTION_CTUS);
  Picture.blocks = section(picture, s.SECTION_BLOCKS);
  Picture.units = section(picture, s.SECTION_UNITS);
  Picture.unitStride = Picture.width;
}

/** @inline */
export function hasWideSamples(): bool {
  return word(Picture.descriptor, d.PICTURE_SAMPLE_BYTES) == 2;
}

/** @inline */
export function depthOf(plane: i32): i32 {
  return plane == 0 ? Picture.lumaDepth : Picture.chromaDepth;
}

/** @inline */
export function shiftXOf(plane: i32): i32 {
  return plane == 0 ? 0 : Picture.chromaShiftX;
}

/** @inline */
export function shiftYOf(plane: i32): i32 {
  return plane == 0 ? 0 : Picture.chromaShiftY;
}

/** @inline */
export function ctuAt(column: i32, row: i32): usize {
  return wordAt(Picture.ctus, (row * Picture.widthInCtus + column) * CTU_WORDS);
}

/** @inline */
export function sliceAt(index: i32): usize {
  return wordAt(section(Picture.descriptor, s.SECTION_SLICES), index * SLICE_WORDS);
}

/** The address of the unit that holds a luma position. @inline */
export function unitAddress(x: i32, y: i32): usize {
  return Picture.units + <usize> (y >> 2) * Picture.unitStride + <usize> (x & ~3);
}

/** @inline */
export function unitAt(x: i32, y: i32): i32 {
  return load<i32>(unitAddress(x, y));
}

/** @inline */
export function blockAt(index: i32): usize {
  return Picture.blocks + <usize> index * BLOCK_BYTES;
}

/** @inline */
export function blockOf(unit: i32): usize {
  return blockAt(unit >>> UNIT_BLOCK_SHIFT);
}

/** @inline */
export function blockQp(block: usize): i32 {
  return load<i8>(block, BLOCK_SHAPE * 4 + SHAPE_QP_SHIFT / 8);
}

/** Whether the loop filters may look from one coding tree unit into another (8.7.2.3, 8.7.3.2). */
export function filtersAcross(ctu: usize, neighbour: usize): bool {
  if (word(ctu, CTU_TILE) != word(neighbour, CTU_TILE) && !(Picture.tools & TOOL_FILTER_ACROSS_TILES)) return false;
  const slice = word(ctu, CTU_SLICE), otherSlice = word(neighbour, CTU_SLICE);
  return slice == otherSlice || (word(sliceAt(max(slice, otherSlice)), SLICE_FLAGS) & SLICE_FILTERS_ACROSS) != 0;
}
