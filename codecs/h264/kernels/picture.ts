/** The picture that this thread's current kernel call is about, and access to its control data. */

import {
  PICTURE_CHROMA_DEPTH,
  PICTURE_CHROMA_SHIFT_X,
  PICTURE_CHROMA_SHIFT_Y,
  PICTURE_HEIGHT,
  PICTURE_LUMA_DEPTH,
  PICTURE_PLANES,
  PICTURE_SAMPLE_BYTES,
  PICTURE_STRUCTURE,
  PICTURE_WIDTH,
  STRUCTURE_BOTTOM_FIELD,
  STRUCTURE_FRAME,
} from "../../common/kernels/descriptors.ts";
import { planeAddress, planeHeight, planeStride } from "../../common/kernels/frame.ts";
import { section } from "../../common/kernels/picture.ts";
import { word, wordAt } from "../../common/kernels/words.ts";
import { EDGES_WORDS } from "../layout/edges.ts";
import { MB_WORDS } from "../layout/macroblocks.ts";
import { BAND_MACROBLOCK_ROWS, PARAMETER_TOOLS, TOOL_MBAFF } from "../layout/parameters.ts";
import {
  SECTION_EDGES,
  SECTION_MACROBLOCKS,
  SECTION_PARAMETERS,
  SECTION_REFERENCES,
  SECTION_SLICES,
  SECTION_VECTORS,
} from "../layout/sections.ts";
import { REFERENCE_WORDS, SLICE_FIRST_REFERENCE, SLICE_LIST_LENGTHS, SLICE_WORDS } from "../layout/slices.ts";

export const MB_BYTES: usize = 4 * MB_WORDS;
export const EDGES_BYTES: usize = 4 * EDGES_WORDS;
export const REFERENCE_BYTES: usize = 4 * REFERENCE_WORDS;

export class Picture {
  static descriptor: usize = 0;
  /** In macroblocks. */
  static columns: i32 = 0;
  static rows: i32 = 0;
  static structure: i32 = 0;
  static tools: i32 = 0;
  static isMbaff: bool = false;
  static isDeep: bool = false;
  static lumaDepth: i32 = 0;
  static chromaDepth: i32 = 0;
  /** How many planes are coded like luma: 3 for 4:4:4, else 1. */
  static fullPlanes: i32 = 0;
  /** Rows in a macroblock of subsampled chroma: 8 or 16, or 0 if there is none. */
  static chromaRows: i32 = 0;

  static slices: usize = 0;
  static references: usize = 0;
  static macroblocks: usize = 0;
  static vectors: usize = 0;
  static edges: usize = 0;
}

export function enterPicture(picture: usize): void {
  const hasChroma = word(picture, PICTURE_PLANES) > 1;
  const isSubsampled = word(picture, PICTURE_CHROMA_SHIFT_X) != 0;
  Picture.descriptor = picture;
  Picture.columns = word(picture, PICTURE_WIDTH) >> 4;
  Picture.rows = word(picture, PICTURE_HEIGHT) >> 4;
  Picture.structure = word(picture, PICTURE_STRUCTURE);
  Picture.tools = word(section(picture, SECTION_PARAMETERS), PARAMETER_TOOLS);
  Picture.isMbaff = (Picture.tools & TOOL_MBAFF) != 0;
  Picture.isDeep = word(picture, PICTURE_SAMPLE_BYTES) == 2;
  Picture.lumaDepth = word(picture, PICTURE_LUMA_DEPTH);
  Picture.chromaDepth = word(picture, PICTURE_CHROMA_DEPTH);
  Picture.fullPlanes = hasChroma && !isSubsampled ? 3 : 1;
  Picture.chromaRows = hasChroma && isSubsampled ? 16 >> word(picture, PICTURE_CHROMA_SHIFT_Y) : 0;
  Picture.slices = section(picture, SECTION_SLICES);
  Picture.references = section(picture, SECTION_REFERENCES);
  Picture.macroblocks = section(picture, SECTION_MACROBLOCKS);
  Picture.vectors = section(picture, SECTION_VECTORS);
  Picture.edges = section(picture, SECTION_EDGES);
}

/** The first row of macroblocks of a band, or the number of rows for the band after the last. @inline */
export function bandTop(band: i32): i32 {
  return min(band * BAND_MACROBLOCK_ROWS, Picture.rows);
}

/** @inline */
export function planeDepth(plane: i32): i32 {
  return select<i32>(Picture.lumaDepth, Picture.chromaDepth, plane == 0);
}

/** The bits of MB_CODED for every 8x8 block that a macroblock has. */
export function allBlocks(): i32 {
  if (Picture.fullPlanes == 3) return 0xfff;
  return Picture.chromaRows == 0 ? 0xf : Picture.chromaRows == 8 ? 0x11f : 0x55f;
}

/** @inline */
export function macroblockAt(x: i32, y: i32): usize {
  return Picture.macroblocks + <usize> (y * Picture.columns + x) * MB_BYTES;
}

/** @inline */
export function edgesAt(x: i32, y: i32): usize {
  return Picture.edges + <usize> (y * Picture.columns + x) * EDGES_BYTES;
}

/** @inline */
export function sliceAt(index: i32): usize {
  return wordAt(Picture.slices, index * SLICE_WORDS);
}

/** The first entry of a reference list, for a macroblock in row `y`. @inline */
export function referenceList(slice: usize, list: i32, isFieldMacroblock: bool, y: i32): usize {
  const length0 = word(slice, SLICE_LIST_LENGTHS);
  let index = list * length0;
  if (isFieldMacroblock) index = 2 * index + (length0 + word(slice, SLICE_LIST_LENGTHS + 1)) * (1 + 2 * (y & 1));
  return Picture.references + <usize> (word(slice, SLICE_FIRST_REFERENCE) + index) * REFERENCE_BYTES;
}

/** The frame that the kernel writes. Reference frames have the same strides and distances between planes. */
export class Frame {
  static luma: usize = 0;
  static cb: usize = 0;
  /** Bytes from Cb to Cr. */
  static toCr: usize = 0;
  static lumaStride: usize = 0;
  static chromaStride: usize = 0;
  static height: i32 = 0;
}

export function enterFrame(frame: usize): void {
  Frame.luma = planeAddress(frame, 0);
  Frame.cb = planeAddress(frame, 1);
  Frame.toCr = planeAddress(frame, 2) - Frame.cb;
  Frame.lumaStride = planeStride(frame, 0);
  Frame.chromaStride = planeStride(frame, 1);
  Frame.height = planeHeight(frame, 0);
}

/** Where a macroblock's samples lie. Its rows are every other row of the frame if it belongs to a field. */
export class Samples {
  static luma: usize = 0;
  static cb: usize = 0;
  static cr: usize = 0;
  static lumaStride: usize = 0;
  static chromaStride: usize = 0;
}

/** @inline */
export function planeSamples(plane: i32): usize {
  return plane == 0 ? Samples.luma : plane == 1 ? Samples.cb : Samples.cr;
}

/** The first sample of an 8x8 block. @param block A bit number of MB_CODED. @inline */
export function samplesOfBlock<T>(block: i32): usize {
  const plane = select<usize>(Samples.luma, select<usize>(Samples.cb, Samples.cr, block < 8), block < 4);
  const stride = select<usize>(Samples.lumaStride, Samples.chromaStride, block < 4);
  return plane + 4 * (block & 2) * stride + 8 * (block & 1) * sizeof<T>();
}

/** Points `Samples` at a macroblock. Samples are of type T. @inline */
export function locateSamples<T>(x: i32, y: i32, isFieldMacroblock: bool): void {
  const isField = <i32> isFieldMacroblock | <i32> (Picture.structure != STRUCTURE_FRAME);
  const parity = select<i32>(y & 1, <i32> (Picture.structure == STRUCTURE_BOTTOM_FIELD), isFieldMacroblock);
  const row = (y >> <i32> isFieldMacroblock) << isField;
  const lumaStride = Frame.lumaStride, chromaStride = Frame.chromaStride;
  const isSubsampled = Picture.chromaRows != 0;
  const chroma = <usize> (row * select<i32>(Picture.chromaRows, 16, isSubsampled) + parity) * chromaStride +
    <usize> (x << select<i32>(3, 4, isSubsampled)) * sizeof<T>();
  Samples.luma = Frame.luma + <usize> (row * 16 + parity) * lumaStride + <usize> x * 16 * sizeof<T>();
  Samples.cb = Frame.cb + chroma;
  Samples.cr = Frame.cb + Frame.toCr + chroma;
  Samples.lumaStride = lumaStride << isField;
  Samples.chromaStride = chromaStride << isField;
}
