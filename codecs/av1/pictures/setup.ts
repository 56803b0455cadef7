/** The setup section, which tells the parse kernel what the headers say. */

import { times } from "../headers/fields.ts";
import type { FrameHeader } from "../headers/frame_header.ts";
import { losslessSegments, segmentQuantiser } from "../headers/quantisation.ts";
import { tileCount, widestOf } from "../headers/tiles.ts";
import { LAST_FRAME } from "../layout/control.ts";
import * as s from "../layout/setup.ts";
import { distanceOf, type History, savesMotion } from "./history.ts";

export function tileStateBytes({ tiling, sequence }: FrameHeader): number {
  return s.TILE_FIXED_BYTES + s.TILE_BYTES_PER_UNIT * widestOf(tiling.columns) * sequence.superblockSize / 4;
}

function writeTools(words: Int32Array, frame: FrameHeader): void {
  const { sequence, blockDeltas, deblocking } = frame;
  words[s.SETUP_IS_INTRA] = Number(frame.isIntra);
  words[s.SETUP_ADAPTS] = Number(frame.adapts);
  words[s.SETUP_BASE_QUANTISER] = frame.quantiser.base;
  words[s.SETUP_QUANTISER_DELTA_SHIFT] = blockDeltas.quantiserShift;
  words[s.SETUP_LEVEL_DELTA_SHIFT] = blockDeltas.levelShift;
  words[s.SETUP_HAS_DELTA_FOR_EACH_LEVEL] = Number(blockDeltas.hasOneForEachLevel);
  words[s.SETUP_CDEF_BITS] = frame.cdef?.indexBits ?? -1;
  words[s.SETUP_SELECTS_TRANSFORM_SIZE] = Number(frame.selectsTransformSize);
  words[s.SETUP_REDUCES_TRANSFORM_SET] = Number(frame.reducesTransformSet);
  words[s.SETUP_ALLOWS_PALETTES] = Number(frame.allowsPalettes);
  words[s.SETUP_ALLOWS_RECURSIVE_INTRA] = Number(sequence.hasRecursiveIntra);
  words[s.SETUP_ALLOWS_COMPOUND] = Number(frame.allowsCompound);
  words[s.SETUP_ALLOWS_INTERINTRA] = Number(sequence.hasInterintra);
  words[s.SETUP_ALLOWS_MASKS] = Number(sequence.hasMasks);
  words[s.SETUP_ALLOWS_DISTANCE_WEIGHTS] = Number(sequence.hasDistanceWeights);
  words[s.SETUP_SWITCHES_MOTION_MODE] = Number(frame.switchesMotionMode);
  words[s.SETUP_ALLOWS_LOCAL_WARP] = Number(frame.allowsLocalWarp);
  words[s.SETUP_INTERPOLATION] = frame.interpolation;
  words[s.SETUP_HAS_DUAL_FILTERS] = Number(sequence.hasDualFilters);
  words[s.SETUP_VECTOR_PRECISION] = frame.vectorPrecision;
  words[s.SETUP_SKIP_MODE_REFERENCES] = frame.skipMode ? frame.skipMode[0] | frame.skipMode[1] << 8 : 0;
  words[s.SETUP_UPSCALING] = frame.upscaling;
  words.set(deblocking.levels, s.SETUP_LEVELS);
  if (deblocking.usesDeltas) words.set(deblocking.deltas, s.SETUP_REFERENCE_LEVEL_DELTAS);
  words.set(frame.restoration.types, s.SETUP_RESTORATION_TYPES);
}

function writeReferences(words: Int32Array, frame: FrameHeader, history: History): void {
  words[s.SETUP_CDF_SOURCE] = history.cdfSource;
  words[s.SETUP_SEGMENT_SOURCE] = history.segmentSource;
  words[s.SETUP_SAVES_MOTION] = Number(savesMotion(frame));
  words[s.SETUP_USES_MOTION_FIELD] = Number(frame.usesMotionField);
  words[s.SETUP_LOST_REFERENCES] = history.lost;
  words[s.SETUP_SCALED_REFERENCES] = history.scaled;
  words[s.SETUP_PROJECTION_COUNT] = history.projections.length;
  words.set(history.projections.flat(), s.SETUP_PROJECTIONS);
  words[s.SETUP_HALF_PERIOD] = 1 << frame.sequence.orderHintBits >> 1;
  frame.globalMotion.forEach(({ matrix, type }, index) => {
    const reference = LAST_FRAME + index;
    words[s.SETUP_DISTANCES + reference] = -distanceOf(frame, reference);
    words.set([...matrix, type], s.SETUP_GLOBAL_MOTION + reference * s.GLOBAL_WORDS);
  });
}

function writeSegments(words: Int32Array, { quantiser, segmentation }: FrameHeader): void {
  words[s.SETUP_HAS_SEGMENTS] = Number(segmentation !== undefined);
  words[s.SETUP_UPDATES_SEGMENTS] = Number(segmentation?.updatesMap ?? false);
  words[s.SETUP_PREDICTS_SEGMENTS] = Number(segmentation?.predictsMap ?? false);
  losslessSegments(quantiser, segmentation).forEach((isLossless, segment) => {
    const entry = s.SETUP_SEGMENTS + segment * s.SEGMENT_WORDS;
    words[entry + s.SEGMENT_REFERENCE] = -1;
    words[entry + s.SEGMENT_IS_LOSSLESS] = Number(isLossless);
    words[entry + s.SEGMENT_CODES_TRANSFORM_TYPES] = Number(segmentQuantiser(quantiser, segmentation, segment) > 0);
    segmentation?.features[segment]?.forEach((value, feature) => {
      if (value === undefined) return;
      words[entry + feature] = feature > s.SEGMENT_REFERENCE ? 1 : value;
      words[s.SETUP_LAST_SEGMENT] = segment;
      if (feature >= s.SEGMENT_REFERENCE) words[s.SETUP_SEGMENT_BEFORE_SKIP] = 1;
    });
  });
}

function writeTiles(words: Int32Array, frame: FrameHeader, tiles: (Uint8Array | undefined)[]): void {
  const { columns, rows, contextTile } = frame.tiling;
  words[s.SETUP_CONTEXT_TILE] = frame.savesAdaptation ? contextTile : -1;
  words[s.SETUP_TILE_BYTES] = tileStateBytes(frame);
  words[s.SETUP_TILE_COUNT] = tileCount(frame.tiling);
  let start = 0;
  const entries = times(tileCount(frame.tiling), (tile) => {
    const x = tile % (columns.length - 1), y = Math.floor(tile / (columns.length - 1));
    const entry = [columns[x], columns[x + 1], rows[y], rows[y + 1], start, start += tiles[tile]?.length ?? 0];
    start += s.TILE_PADDING;
    return entry;
  });
  words.set(entries.flat(), s.SETUP_TILES);
}

export function setupWords(frame: FrameHeader, history: History, tiles: (Uint8Array | undefined)[]): Int32Array {
  const words = new Int32Array(s.SETUP_TILES + tileCount(frame.tiling) * s.TILE_WORDS);
  writeTools(words, frame);
  writeReferences(words, frame, history);
  writeSegments(words, frame);
  writeTiles(words, frame, tiles);
  return words;
}
