/**
 * Lists an H.264 picture's blocks for `inspect`. A field macroblock of an MBAFF frame is listed where a frame
 * macroblock would lie, the top field's above the bottom field's; only its residual is spread over its true rows.
 */

import { entriesOf, wordsOf } from "../../runtime/bytes.ts";
import type { Area, Block, BlockReader, BlockSource, MotionVector, TransformBlock } from "../common/blocks.ts";
import { STRUCTURE_FRAME, STRUCTURE_TOP_FIELD } from "../common/kernels/descriptors.ts";
import { pictureHeight } from "../common/picture_words.ts";
import * as c from "./layout/coefficients.ts";
import * as m from "./layout/macroblocks.ts";
import * as s from "./layout/slices.ts";

const BLOCK_MODES = [
  ...["vertical", "horizontal", "dc", "diagonal-down-left", "diagonal-down-right"],
  ...["vertical-right", "horizontal-down", "vertical-left", "horizontal-up"],
];
const WHOLE_MODES = ["vertical", "horizontal", "dc", "plane"];

interface Macroblock extends Area {
  words: Int32Array;
  info: number;
}

function bitField(word: number, shift: number, bits: number): number {
  return (word >>> shift) & ((1 << bits) - 1);
}

function signedByte(word: number, index: number): number {
  return word << (24 - 8 * index) >> 24;
}

function macroblocksOf({ header, sections }: BlockSource): Macroblock[] | undefined {
  const columns = header.format.width / 16;
  return sections.macroblocks && entriesOf(sections.macroblocks, m.MB_WORDS).map((words, index) => {
    const [x, y] = [16 * (index % columns), 16 * Math.floor(index / columns)];
    return { x, y, width: 16, height: 16, words, info: words[m.MB_INFO] };
  });
}

/** The parts of an area that a SHAPE_ value splits, in raster order. */
function split({ x, y, width, height }: Area, shape: number): Area[] {
  const [columns, rows] = [shape & m.SHAPE_TWO_COLUMNS ? [0, 1] : [0], shape & m.SHAPE_TWO_ROWS ? [0, 1] : [0]];
  [width, height] = [width / columns.length, height / rows.length];
  return rows.flatMap((row) =>
    columns.map((column) => ({ x: x + column * width, y: y + row * height, width, height }))
  );
}

function quarters(area: Area): Area[] {
  return split(area, m.SHAPE_QUARTERS);
}

/** The quadrant, and the 4x4 block, of its macroblock at which an area starts. */
function quadrantAt({ x, y }: Area): number {
  return (x >> 3 & 1) + 2 * (y >> 3 & 1);
}

function blockAt({ x, y }: Area): number {
  return (x >> 2 & 3) + (y & 12);
}

/** REFERENCE_PICTURE of an entry of one of the macroblock's lists. */
function listEntry({ sections }: BlockSource, { words, info, y }: Macroblock, list: number, index: number): number {
  const slice = wordsOf(sections.slices!).subarray(words[m.MB_SLICE] * s.SLICE_WORDS);
  const [length0, length1] = slice.subarray(s.SLICE_LIST_LENGTHS);
  const first = info & m.MB_FIELD ? 2 * list * length0 + (length0 + length1) * (y & 16 ? 3 : 1) : list * length0;
  const entry = slice[s.SLICE_FIRST_REFERENCE] + first + index;
  return wordsOf(sections.references!)[entry * s.REFERENCE_WORDS + s.REFERENCE_PICTURE];
}

function motionOf(picture: BlockSource, macroblock: Macroblock, area: Area): MotionVector[] {
  const { words, info } = macroblock;
  return ([0, 1] as const).flatMap((list): MotionVector[] => {
    const index = signedByte(words[m.MB_REFERENCES + list], quadrantAt(area));
    if (index < 0) return [];
    const vector = info & m.MB_SMALL_BLOCKS
      ? wordsOf(picture.sections.vectors!)[words[m.MB_VECTORS] * m.VECTOR_SET_WORDS + 16 * list + blockAt(area)]
      : words[m.MB_VECTORS + 4 * list + quadrantAt(area)];
    const entry = listEntry(picture, macroblock, list, index);
    const motion = { list, x: vector << 16 >> 16, y: vector >> 16, reference: entry & s.REFERENCE_INDEX_MASK };
    const structure = bitField(entry, s.REFERENCE_STRUCTURE_SHIFT, 2);
    if (structure === STRUCTURE_FRAME) return [motion];
    return [{ ...motion, field: structure === STRUCTURE_TOP_FIELD ? "top" : "bottom" }];
  });
}

function interBlocks(picture: BlockSource, macroblock: Macroblock): Block[] {
  const { info } = macroblock;
  const mode = info & m.MB_SKIPPED ? "skip" : "inter";
  const detail = info & m.MB_DIRECT ? "direct" : undefined;
  return split(macroblock, bitField(info, m.MB_SHAPE_SHIFT, 2))
    .flatMap((part) => split(part, bitField(info, m.MB_QUADRANT_SHAPES_SHIFT + 2 * quadrantAt(part), 2)))
    .map((area) => ({ ...area, mode, detail, motion: motionOf(picture, macroblock, area) }));
}

function intraBlocks(macroblock: Macroblock): Block[] {
  const { words, info } = macroblock, type = info & m.MB_TYPE_MASK;
  const [whole] = split(macroblock, m.SHAPE_WHOLE);
  if (type === m.TYPE_PCM) return [{ ...whole, mode: "pcm", motion: [] }];
  let areas = [whole];
  if (type !== m.TYPE_INTRA_16X16) areas = areas.flatMap(quarters);
  if (type === m.TYPE_INTRA_4X4) areas = areas.flatMap(quarters);
  const names = type === m.TYPE_INTRA_16X16 ? WHOLE_MODES : BLOCK_MODES;
  return areas.map((area) => {
    const block = blockAt(area), mode = bitField(words[m.MB_INTRA_MODES + (block >> 3)], 4 * (block & 7), 4);
    return { ...area, mode: "intra", detail: names[mode], motion: [] };
  });
}

function blocks(picture: BlockSource): Block[] | undefined {
  return macroblocksOf(picture)?.flatMap((macroblock) => {
    const { words, info } = macroblock, qp = signedByte(words[m.MB_QPS], 0);
    const parts = (info & m.MB_TYPE_MASK) === m.TYPE_INTER ? interBlocks(picture, macroblock) : intraBlocks(macroblock);
    return parts.map((block) => ({ ...block, qp, ...(info & m.MB_CONCEALED ? { detail: "concealed" } : {}) }));
  });
}

/** The luma quadrants that have a residual, in the order of their blocks in the `residual` section. */
function codedQuadrants(macroblock: Macroblock): Area[] {
  if ((macroblock.info & m.MB_TYPE_MASK) === m.TYPE_PCM) return [];
  return quarters(macroblock).filter((_, quadrant) => macroblock.words[m.MB_CODED] >> quadrant & 1);
}

function residualOf(residual: Uint8Array, { words }: Macroblock, codedIndex: number): Int16Array {
  const start = (words[m.MB_FIRST_RESIDUAL] + codedIndex) * c.RESIDUAL_BLOCK_BYTES;
  const bytes = residual.subarray(start, start + c.RESIDUAL_BLOCK_BYTES);
  return new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
}

/** The 4x4 luma blocks that have coefficients, as bits at quadrant * 4 + quarter. */
function blocksWithCoefficients({ words }: Macroblock, coefficients: Int32Array): number {
  const first = words[m.MB_FIRST_COEFFICIENT];
  let coded = 0;
  for (const coefficient of coefficients.subarray(first, first + (words[m.MB_CODED] >>> m.CODED_COUNT_SHIFT))) {
    const place = coefficient & c.PLACE_MASK, [x, y] = [place >> 3 & 7, place & 7];
    // A luma DC coefficient of Intra_16x16 reaches every block.
    if (place >= c.PLACE_DC && place < c.PLACE_DC + 16) return 0xffff;
    if (place >> c.PLACE_PLANE_SHIFT === 0) coded |= 1 << 4 * (place >> c.PLACE_BLOCK_SHIFT) + (x >> 2) + 2 * (y >> 2);
  }
  return coded;
}

/** Without the coefficients, all four 4x4 blocks of a quadrant that has a residual count as having one. */
function transforms(picture: BlockSource): TransformBlock[] | undefined {
  const coefficients = picture.sections.coefficients && wordsOf(picture.sections.coefficients);
  return macroblocksOf(picture)?.flatMap((macroblock) => {
    const quadrants = codedQuadrants(macroblock);
    if (macroblock.info & m.MB_TRANSFORM_8X8) return quadrants.map((area) => ({ ...area, hasResidual: true }));
    const coded = coefficients?.length ? blocksWithCoefficients(macroblock, coefficients) : 0xffff;
    return quadrants.flatMap((quadrant) =>
      quarters(quadrant).map((area, i) => ({ ...area, hasResidual: !!(coded >> 4 * quadrantAt(quadrant) + i & 1) }))
    );
  });
}

function lumaResidual(picture: BlockSource): Int32Array | undefined {
  const { header, sections: { residual } } = picture;
  const macroblocks = macroblocksOf(picture);
  if (!residual || !macroblocks) return undefined;
  const plane = new Int32Array(header.format.width * pictureHeight(header));
  for (const macroblock of macroblocks) {
    codedQuadrants(macroblock).forEach(({ x, y }, index) => {
      const samples = residualOf(residual, macroblock, index);
      for (let row = 0; row < 8; row++) {
        const line = macroblock.info & m.MB_FIELD ? (y & ~31) + 2 * ((y & 15) + row) + (y >> 4 & 1) : y + row;
        plane.set(samples.subarray(8 * row, 8 * row + 8), line * header.format.width + x);
      }
    });
  }
  return plane;
}

export const blockReader: BlockReader = { vectorUnit: 4, maxQp: 51, blocks, transforms, lumaResidual };
