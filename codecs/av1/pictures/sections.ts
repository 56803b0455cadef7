/** Turns a frame header into the sections that the kernels read. */

import { bytesOf } from "../../../runtime/bytes.ts";
import {
  type CodedPicture,
  type PictureHeader,
  RESIDUAL_SECTION,
  type SectionSpec,
  WORK_LISTS_SECTION,
} from "../../common/codec.ts";
import { alignUp, CHROMA_SHIFTS, planeCount, planeSize } from "../../common/format.ts";
import { EDGE_LINE_BYTES } from "../../common/kernels/edges/map_layout.ts";
import { times } from "../headers/fields.ts";
import type { FrameHeader } from "../headers/frame_header.ts";
import { tileCount } from "../headers/tiles.ts";
import * as l from "../layout/control.ts";
import * as s from "../layout/setup.ts";
import { restorationGrid } from "../records.ts";
import type { History } from "./history.ts";
import { setupWords, tileStateBytes } from "./setup.ts";

const UNIT_SAMPLES = 16;
const PADDING = new Uint8Array(s.TILE_PADDING);

/** In the order of the SECTION_ indices. */
export const SECTIONS: readonly SectionSpec[] = [
  { name: "frame", lastReader: "grain" },
  { name: "superblocks", lastReader: "predict" },
  { name: "blocks", lastReader: "predict" },
  { name: "transforms", lastReader: "predict" },
  { name: "extras", lastReader: "predict" },
  { name: "coefficients", lastReader: "dit" },
  { name: RESIDUAL_SECTION, writer: "dit", lastReader: "predict" },
  { name: "edges", lastReader: "deblock" },
  { name: "cdef", lastReader: "cdef" },
  { name: "restoration", lastReader: "restore" },
  { name: "borders", writer: "cdef", lastReader: "restore" },
  { name: "grain", lastReader: "grain" },
  { name: "setup", lastReader: "parse" },
  { name: "data", lastReader: "parse" },
  { name: "tiles", lastReader: "parse" },
  // Scratch memory of the CPU's kernels. What only `parse` reads enters no record, even with `keepSections`.
  { name: "ownBorders", writer: "restore", lastReader: "parse" },
  { name: "noise", writer: "grain", lastReader: "parse" },
  { name: WORK_LISTS_SECTION, lastReader: "parse" },
];

/** Luma samples of all superblocks. */
function lumaCapacity({ format, bandHeight }: PictureHeader): number {
  return alignUp(format.width, bandHeight) * alignUp(format.height, bandHeight);
}

/** Samples of all planes of all superblocks. */
export function sampleCapacity(header: PictureHeader): number {
  const { chroma } = header.format, [shiftX, shiftY] = CHROMA_SHIFTS[chroma];
  return lumaCapacity(header) * (1 + (planeCount(chroma) - 1) / 2 ** (shiftX + shiftY));
}

export function carryBytes(header: PictureHeader): number {
  return s.CARRY_MOTION + 2 * lumaCapacity(header) / UNIT_SAMPLES;
}

function frameWords(frame: FrameHeader): Int32Array {
  const { quantiser, deblocking, cdef } = frame;
  const words = new Int32Array(l.FRAME_SECTION_WORDS);
  words[l.FRAME_FILTERS_INTRA_EDGES] = Number(frame.sequence.filtersIntraEdges);
  words[l.FRAME_COPIES_BLOCKS] = Number(frame.copiesBlocks);
  words.set(quantiser.deltas, l.FRAME_QUANTISER_DELTAS);
  words.set(quantiser.matrixLevels, l.FRAME_MATRIX_LEVELS);
  words[l.FRAME_DEBLOCKS] = Number(deblocking.levels.some(Boolean));
  words[l.FRAME_SHARPNESS] = deblocking.sharpness;
  const strengths = cdef?.strengths.flat() ?? [];
  if (strengths.some(Boolean)) words[l.FRAME_CDEF_DAMPING] = cdef!.damping;
  bytesOf(words).set(strengths, 4 * l.FRAME_CDEF_STRENGTHS);
  words.set(frame.restoration.unitSizes, l.FRAME_UNIT_SIZES);
  words[l.FRAME_UPSCALED_WIDTH] = frame.upscaledWidth;
  return words;
}

export function codedSections(
  frame: FrameHeader,
  header: PictureHeader,
  history: History,
  tiles: (Uint8Array | undefined)[],
): CodedPicture["sections"] {
  const { format } = header, words = frameWords(frame);
  const luma = lumaCapacity(header), samples = sampleCapacity(header);
  const areas = Math.ceil(format.width / 64) * Math.ceil(format.height / 64);
  const overPlanes = (count: (plane: number) => number): number =>
    times(planeCount(format.chroma), count).reduce((a, b) => a + b);
  const edgeLines = overPlanes((plane) => planeSize(format.chroma, plane, 16, 16).reduce((a, b) => a + b, 2));
  const units = overPlanes((plane) => restorationGrid(format, words, plane).reduce((a, b) => a * b));
  return {
    frame: bytesOf(words),
    superblocks: 4 * l.SUPERBLOCK_WORDS * luma / header.bandHeight ** 2,
    blocks: l.BLOCK_BYTES * luma / UNIT_SAMPLES,
    transforms: l.TRANSFORM_BYTES * s.TRANSFORMS_PER_UNIT * samples / UNIT_SAMPLES,
    extras: s.EXTRA_BYTES_PER_LUMA_UNIT * luma / UNIT_SAMPLES,
    coefficients: 4 * samples,
    edges: words[l.FRAME_DEBLOCKS] * areas * edgeLines * EDGE_LINE_BYTES,
    cdef: areas * l.CDEF_BYTES,
    restoration: units * l.UNIT_BYTES,
    grain: frame.grain ? bytesOf(frame.grain) : 0,
    setup: bytesOf(setupWords(frame, history, tiles)),
    data: times(tileCount(frame.tiling), (tile) => tiles[tile] ? [tiles[tile], PADDING] : [PADDING]).flat(),
    tiles: tileCount(frame.tiling) * tileStateBytes(frame),
  };
}
