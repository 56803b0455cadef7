/** The shape of the picture that the calling thread works on, and the way to its records. */

import {
  FRAME_CROP_HEIGHT,
  FRAME_CROP_WIDTH,
  PICTURE_BAND_HEIGHT,
  PICTURE_CHROMA_SHIFT_X,
  PICTURE_CHROMA_SHIFT_Y,
  PICTURE_CROP_HEIGHT,
  PICTURE_HEIGHT,
  PICTURE_LUMA_DEPTH,
  PICTURE_PLANES,
  PICTURE_WIDTH,
} from "../../common/kernels/descriptors.ts";
import { EDGE_LINE_BYTES } from "../../common/kernels/edges/map_layout.ts";
import { splat16 } from "../../common/kernels/lanes.ts";
import { section } from "../../common/kernels/picture.ts";
import { bitField, word, wordAt } from "../../common/kernels/words.ts";
import {
  BLOCK_BYTES,
  BLOCK_EXTRAS,
  BLOCK_MOTION,
  BLOCK_SECOND_REFERENCE,
  BLOCK_VECTORS,
  CDEF_BYTES,
  FRAME_UNIT_SIZES,
  FRAME_UPSCALED_WIDTH,
  KIND_COUNT,
  KIND_HEIGHT,
  KIND_WIDTH,
  MOTION_WARPS_FIRST,
  MOTION_WARPS_SECOND,
  SECTION_BLOCKS,
  SECTION_CDEF,
  SECTION_EDGES,
  SECTION_EXTRAS,
  SECTION_FRAME,
  SECTION_SUPERBLOCKS,
  SECTION_TRANSFORMS,
  SUPERBLOCK_WORDS,
  TRANSFORM_BYTES,
  UNIT_BYTES,
} from "../layout/control.ts";
import { round2 } from "./lanes.ts";

/** MiCols and MiRows. */
export let unitColumns = 0;
export let unitRows = 0;
export let areaColumns = 0;
export let areaRows = 0;
/** Log2 of a superblock's side in units. */
export let superblockLog2 = 0;
export let superblockColumns = 0;
export let planes = 0;
export let chromaShiftX = 0;
export let chromaShiftY = 0;
export let bitDepth = 8;
export let frameSection: usize = 0;

/** Every kernel starts with this. */
export function useGeometry(picture: usize): void {
  unitColumns = word(picture, PICTURE_WIDTH) >> 2;
  unitRows = word(picture, PICTURE_HEIGHT) >> 2;
  areaColumns = (unitColumns + 15) >> 4;
  areaRows = (unitRows + 15) >> 4;
  superblockLog2 = word(picture, PICTURE_BAND_HEIGHT) == 128 ? 5 : 4;
  superblockColumns = (unitColumns + (1 << superblockLog2) - 1) >> superblockLog2;
  planes = word(picture, PICTURE_PLANES);
  chromaShiftX = word(picture, PICTURE_CHROMA_SHIFT_X);
  chromaShiftY = word(picture, PICTURE_CHROMA_SHIFT_Y);
  bitDepth = word(picture, PICTURE_LUMA_DEPTH);
  frameSection = section(picture, SECTION_FRAME);
}

/** @inline */
export function shiftXOf(plane: i32): i32 {
  return select(chromaShiftX, 0, plane);
}

/** @inline */
export function shiftYOf(plane: i32): i32 {
  return select(chromaShiftY, 0, plane);
}

/** The size of a plane's shown part. @inline */
export function shownWidth(frame: usize, plane: i32): i32 {
  return (word(frame, FRAME_CROP_WIDTH) + shiftXOf(plane)) >> shiftXOf(plane);
}

/** @inline */
export function shownHeight(frame: usize, plane: i32): i32 {
  return (word(frame, FRAME_CROP_HEIGHT) + shiftYOf(plane)) >> shiftYOf(plane);
}

/** The first row of areas in a band. @inline */
export function firstAreaRow(band: i32): i32 {
  return min(areaRows, band << (superblockLog2 - 4));
}

/** The two halves of a place or a motion vector. @inline */
export function xOf(packed: i32): i32 {
  return <i16> packed;
}

/** @inline */
export function yOf(packed: i32): i32 {
  return packed >> 16;
}

/** @inline */
export function packXY(x: i32, y: i32): i32 {
  return (x & 0xffff) | y << 16;
}

/** A byte of a block's record. @inline */
export function fieldOf(record: usize, offset: i32): i32 {
  return <i32> load<u8>(record + offset);
}

/** @inline */
export function vectorOf(record: usize, list: i32): i32 {
  return load<i32>(record + 4 * list, BLOCK_VECTORS);
}

/** @inline */
export function superblockAt(picture: usize, column: i32, band: i32): usize {
  return section(picture, SECTION_SUPERBLOCKS) + 4 * SUPERBLOCK_WORDS * (band * superblockColumns + column);
}

/** The record that a word of a superblock's entry names. @inline */
export function blockOf(picture: usize, superblock: usize, index: i32): usize {
  return section(picture, SECTION_BLOCKS) + BLOCK_BYTES * word(superblock, index);
}

/** @inline */
export function transformOf(picture: usize, superblock: usize, index: i32): usize {
  return section(picture, SECTION_TRANSFORMS) + TRANSFORM_BYTES * word(superblock, index);
}

/** How many values a transform block has in the residual section. @inline */
export function residualValues(kind: i32): i32 {
  return select(16 << (bitField(kind, KIND_WIDTH, 3) + bitField(kind, KIND_HEIGHT, 3)), 0, kind >>> KIND_COUNT);
}

/** The size of the edge lines of one plane and direction of an area, given the subsampling across them. @inline */
export function edgeLinesBytes(shift: i32): i32 {
  return EDGE_LINE_BYTES * (1 + (16 >> shift));
}

/** Where a plane's vertical edge lines start within an area's. The horizontal ones follow. @inline */
export function edgePlaneOffset(plane: i32): i32 {
  const chroma = edgeLinesBytes(chromaShiftX) + edgeLinesBytes(chromaShiftY);
  return select(2 * edgeLinesBytes(0) + (plane - 1) * chroma, 0, plane);
}

/** @inline */
export function edgesOfArea(picture: usize, x: i32, y: i32): usize {
  return section(picture, SECTION_EDGES) + (y * areaColumns + x) * edgePlaneOffset(planes);
}

/** @inline */
export function cdefOfArea(picture: usize, x: i32, y: i32): usize {
  return section(picture, SECTION_CDEF) + (y * areaColumns + x) * CDEF_BYTES;
}

/** count_units_in_frame, or 0 if the plane is not restored. */
function countUnits(plane: i32, lumaSize: i32, shift: i32): i32 {
  const sizeLog2 = word(frameSection, FRAME_UNIT_SIZES + plane);
  return sizeLog2 ? max(1, round2((lumaSize + shift) >> shift, sizeLog2)) : 0;
}

export function restorationColumns(plane: i32): i32 {
  return countUnits(plane, word(frameSection, FRAME_UPSCALED_WIDTH), shiftXOf(plane));
}

export function restorationRows(picture: usize, plane: i32): i32 {
  return countUnits(plane, word(picture, PICTURE_CROP_HEIGHT), shiftYOf(plane));
}

/** Where a plane's units start in the restoration section. */
export function restorationOffset(picture: usize, plane: i32): i32 {
  let units = 0;
  for (let before = 0; before < plane; before++) units += restorationColumns(before) * restorationRows(picture, before);
  return UNIT_BYTES * units;
}

/** @inline */
export function isCompound(record: usize): bool {
  return fieldOf(record, BLOCK_SECOND_REFERENCE) != 0;
}

/** @inline */
export function extrasOf(picture: usize, record: usize): usize {
  return wordAt(section(picture, SECTION_EXTRAS), load<i32>(record, BLOCK_EXTRAS));
}

/** @inline */
export function warpCount(record: usize): i32 {
  return popcnt(fieldOf(record, BLOCK_MOTION) & (MOTION_WARPS_FIRST | MOTION_WARPS_SECOND));
}

/** Whether the filter positions that the shears lead to are all in the table. @inline */
export function areValidShears(alpha: i32, beta: i32, gamma: i32, delta: i32): bool {
  return 4 * abs(alpha) + 7 * abs(beta) < 65536 && 4 * abs(gamma) + 4 * abs(delta) < 65536;
}

/** A constant for a loop, in 16-bit lanes. One that the compiler can see through is built anew in every turn. @inline */
export function held16(value: i32): v128 {
  return splat16(value + (bitDepth >> 8));
}

/** The same in 32-bit lanes. @inline */
export function held32(value: i32): v128 {
  return i32x4.splat(value + (bitDepth >> 8));
}
