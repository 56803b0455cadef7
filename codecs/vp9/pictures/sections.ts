/** Turns a frame header into the sections that the kernels read. */

import { bytesOf, viewOf } from "../../../runtime/bytes.ts";
import { type CodedPicture, RESIDUAL_SECTION, type SectionSpec, WORK_LISTS_SECTION } from "../../common/codec.ts";
import { bytesPerSample, frameLayout, type PictureFormat } from "../../common/format.ts";
import type { FrameHeader, SegmentFeatures, Size } from "../headers/frame_header.ts";
import * as l from "../layout/control.ts";
import * as s from "../layout/setup.ts";
import { superblockGrid } from "../records.ts";
import { AC_STEPS, DC_STEPS } from "./quantiser_tables.ts";

const MAX_QUANTISER_INDEX = 255;
const TILE_SIZE_BYTES = 4;
const UNIT_SAMPLES = 16;

/** In the order of the SECTION_ indices. */
export const SECTIONS: readonly SectionSpec[] = [
  { name: "frame", lastReader: "deblock" },
  { name: "superblocks", lastReader: "deblock" },
  { name: "blocks", lastReader: "deblock" },
  { name: "transforms", lastReader: "deblock" },
  { name: "coefficients", lastReader: "dit" },
  { name: RESIDUAL_SECTION, writer: "dit", lastReader: "predict" },
  { name: "setup", lastReader: "parse" },
  { name: "data", lastReader: "parse" },
  { name: "state", lastReader: "parse" },
  { name: "tile work", lastReader: "parse" },
  { name: WORK_LISTS_SECTION, lastReader: "parse" },
];

/** What parsing takes from earlier frames. Sources are indices of `parseSources`, or NO_SOURCE. */
export interface History {
  probabilitySource: number;
  motionSource: number;
  segmentSource: number;
  followsKeyFrame: boolean;
  /** Bit n is set if reference n is lost. */
  lostReferences: number;
}

export function superblockCount(size: Size): number {
  const { columns, rows } = superblockGrid(size);
  return columns * rows;
}

/** Samples of all planes of all superblocks. */
export function sampleCapacity(format: PictureFormat): number {
  return frameLayout(format).bytes / bytesPerSample(format);
}

export function carryBytes(size: Size): number {
  return s.CARRY_CELLS + superblockCount(size) * l.SUPERBLOCK_CELLS ** 2 * s.CELL_BYTES;
}

/** @param data The frame after its uncompressed header. */
export function codedSections(
  header: FrameHeader,
  format: PictureFormat,
  history: History,
  data: Uint8Array,
): CodedPicture["sections"] {
  const superblocks = superblockCount(format);
  const samples = sampleCapacity(format);
  return {
    frame: frameSection(header, format.lumaDepth),
    superblocks: 4 * l.SUPERBLOCK_WORDS * (superblocks + 1),
    blocks: 4 * l.BLOCK_WORDS * superblocks * l.SUPERBLOCK_CELLS ** 2,
    transforms: 4 * l.TRANSFORM_WORDS * samples / UNIT_SAMPLES,
    coefficients: 4 * samples,
    setup: setupSection(header, history, data),
    data,
    state: s.STATE_BYTES,
  };
}

function clamp(value: number, max: number): number {
  return Math.max(0, Math.min(max, value));
}

function featuresOf(header: FrameHeader, segment: number): SegmentFeatures {
  return header.segmentation ? header.segments[segment] : {};
}

function withFeature(header: FrameHeader, base: number, feature: number | undefined, max: number): number {
  return feature === undefined ? base : clamp(header.segmentValuesAreAbsolute ? feature : base + feature, max);
}

function frameSection(header: FrameHeader, bitDepth: number): Uint8Array {
  const words = new Int32Array(l.FRAME_SECTION_WORDS);
  words[l.FRAME_FILTER_LEVEL] = header.filterLevel;
  words[l.FRAME_SHARPNESS] = header.sharpness;
  const { base, lumaDc, chromaDc, chromaAc } = header.quantiser;
  const depth = (bitDepth - 8) / 2;
  const steps = (dc: number, ac: number): number =>
    DC_STEPS[depth][clamp(dc, MAX_QUANTISER_INDEX)] | AC_STEPS[depth][clamp(ac, MAX_QUANTISER_INDEX)] << 16;
  for (let segment = 0; segment < l.SEGMENTS; segment++) {
    const index = withFeature(header, base, featuresOf(header, segment).quantiser, MAX_QUANTISER_INDEX);
    words[l.FRAME_QUANTISER_INDICES + segment] = index;
    words[l.FRAME_STEPS + 2 * segment] = steps(index + lumaDc, index);
    words[l.FRAME_STEPS + 2 * segment + 1] = steps(index + chromaDc, index + chromaAc);
  }
  return bytesOf(words);
}

function setupSection(header: FrameHeader, history: History, data: Uint8Array): Uint8Array {
  const tiles = locateTiles(header, data);
  const words = new Int32Array(s.SETUP_TILES + tiles.length);
  const bytes = bytesOf(words);
  const map = header.segmentation?.map;
  words[s.SETUP_IS_INTRA] = Number(header.isIntra);
  words[s.SETUP_LOSSLESS] = Number(Object.values(header.quantiser).every((value) => value === 0));
  words[s.SETUP_HIGH_PRECISION] = Number(header.highPrecision);
  words[s.SETUP_INTERPOLATION] = header.interpolation;
  words[s.SETUP_SIGN_BIAS] = header.signBias;
  words[s.SETUP_LOST_REFERENCES] = history.lostReferences;
  // Section 8.4.3. Adapted probabilities that are not saved would never be used.
  if (header.adapts && header.refreshesContext) {
    words[s.SETUP_ADAPTATION] = history.followsKeyFrame && !header.isIntra ? 128 : 112;
  }
  words[s.SETUP_COMPRESSED_BYTES] = Math.min(header.compressedBytes, data.length);
  words[s.SETUP_PROBABILITY_SOURCE] = history.probabilitySource;
  words[s.SETUP_MOTION_SOURCE] = history.motionSource;
  words[s.SETUP_SEGMENT_SOURCE] = history.segmentSource;
  if (map) {
    words[s.SETUP_SEGMENTATION] = map.predictionProbabilities ? s.SEGMENTATION_PREDICTS_MAP : s.SEGMENTATION_CODES_MAP;
  } else words[s.SETUP_SEGMENTATION] = header.segmentation ? s.SEGMENTATION_KEEPS_MAP : s.SEGMENTATION_OFF;
  words[s.SETUP_TILE_COLUMNS_LOG2] = header.tileColumnsLog2;
  words[s.SETUP_TILE_ROWS_LOG2] = header.tileRowsLog2;
  bytes.set(map?.treeProbabilities ?? [], 4 * s.SETUP_SEGMENT_TREE_PROBABILITIES);
  bytes.set(map?.predictionProbabilities ?? [], 4 * s.SETUP_SEGMENT_PREDICTION_PROBABILITIES);
  for (let segment = 0; segment < (header.segmentation ? l.SEGMENTS : 1); segment++) {
    const features = featuresOf(header, segment);
    words[s.SETUP_SEGMENT_REFERENCES + segment] = features.reference ?? -1;
    if (features.skip) words[s.SETUP_SKIPPED_SEGMENTS] |= 1 << segment;
    const levels = filterLevels(header, features);
    bytes.set(levels, 4 * s.SETUP_LEVELS + segment * levels.length);
  }
  words.set(tiles, s.SETUP_TILES);
  return bytes;
}

/** A segment's deblocking levels by reference and mode (section 8.8.1). */
function filterLevels(header: FrameHeader, features: SegmentFeatures): number[] {
  const level = withFeature(header, header.filterLevel, features.filterLevel, l.MAX_LEVEL);
  // The frame's level scales the deltas, not the segment's: libvpx and FFmpeg agree on that.
  const scale = header.usesFilterDeltas ? 1 << (header.filterLevel >> 5) : 0;
  const levels: number[] = [];
  header.referenceDeltas.forEach((delta, reference) => {
    for (const modeDelta of header.modeDeltas) {
      levels.push(clamp(level + scale * (reference === l.INTRA_FRAME ? delta : delta + modeDelta), l.MAX_LEVEL));
    }
  });
  return levels;
}

/** The start and end of each tile, cut to the data that is there. */
function locateTiles(header: FrameHeader, data: Uint8Array): number[] {
  const bounds: number[] = [];
  let end = header.compressedBytes;
  for (let left = 1 << (header.tileColumnsLog2 + header.tileRowsLog2); left > 0; left--) {
    const start = Math.min(data.length, left > 1 ? end + TILE_SIZE_BYTES : end);
    end = left > 1 && start < data.length ? Math.min(data.length, start + viewOf(data).getUint32(end)) : data.length;
    bounds.push(start, end);
  }
  return bounds;
}
