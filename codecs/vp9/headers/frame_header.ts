/** The uncompressed header (VP9 specification, section 6.2). */

import { damaged } from "../../../runtime/errors.ts";
import type { BitReader } from "../../common/bit_reader.ts";
import type { ChromaFormat } from "../../common/format.ts";
import { checkPictureSize } from "../../common/limits.ts";
import * as l from "../layout/control.ts";

const FRAME_MARKER = 2;
const SYNC_CODE = 0x498342;
const COLOUR_SPACE_BT_601 = 1;
export const COLOUR_SPACE_RGB = 7;
export const ALL_SLOTS = 0xff;
const INTERPOLATIONS = [
  l.INTERPOLATION_SMOOTH,
  l.INTERPOLATION_REGULAR,
  l.INTERPOLATION_SHARP,
  l.INTERPOLATION_BILINEAR,
];
/** By subsampling_x and subsampling_y. */
const CHROMA_FORMATS: readonly (readonly ChromaFormat[])[] = [["444", "440"], ["422", "420"]];
const MAX_TILE_SUPERBLOCKS = 64;
const MIN_TILE_SUPERBLOCKS = 4;
const MAX_PROBABILITY = 255;

export interface Colour {
  bitDepth: number;
  chroma: ChromaFormat;
  space: number;
  fullRange: boolean;
}

export interface Size {
  width: number;
  height: number;
}

/** What a segment overrides. */
export interface SegmentFeatures {
  quantiser?: number;
  filterLevel?: number;
  reference?: number;
  skip?: boolean;
}

/** Header fields that hold until a later header changes them. */
export interface LastingFields {
  referenceDeltas: readonly number[];
  modeDeltas: readonly number[];
  segmentValuesAreAbsolute: boolean;
  segments: readonly SegmentFeatures[];
}

/** What setup_past_independence leaves. */
const INITIAL_FIELDS: LastingFields = {
  referenceDeltas: [1, 0, -1, -1],
  modeDeltas: [0, 0],
  segmentValuesAreAbsolute: false,
  segments: Array(l.SEGMENTS).fill({}),
};

/** The header up to the frame size, which says whether the frame can be decoded at all. */
export interface FrameStart {
  profile: number;
  isKey: boolean;
  /** A key frame or an intra-only frame. */
  isIntra: boolean;
  isShown: boolean;
  errorResilient: boolean;
  resetContext: number;
  /** Only intra frames have it. */
  colour?: Colour;
  refreshedSlots: number;
  /** The slots of the last, golden and altref frames; none for an intra frame. */
  referenceSlots: number[];
  /** Bit n is ref_frame_sign_bias[n]. */
  signBias: number;
}

export interface FrameHeader extends FrameStart, Size, LastingFields {
  highPrecision: boolean;
  interpolation: number;
  refreshesContext: boolean;
  adapts: boolean;
  contextIndex: number;
  filterLevel: number;
  sharpness: number;
  usesFilterDeltas: boolean;
  quantiser: { base: number; lumaDc: number; chromaDc: number; chromaAc: number };
  segmentation?: { map?: { treeProbabilities: number[]; predictionProbabilities?: number[] } };
  tileColumnsLog2: number;
  tileRowsLog2: number;
  compressedBytes: number;
}

/** Returns the slot to show if the frame is only show_existing_frame. */
export function readFrameStart(reader: BitReader): FrameStart | number {
  if (reader.bits(2) !== FRAME_MARKER) throw damaged("a frame does not start with VP9's frame marker");
  const profile = reader.bits(1) + 2 * reader.bits(1);
  if (profile === 3) reader.inRange("reserved_zero", reader.bits(1), 0, 0);
  if (reader.flag()) return reader.bits(3);
  const isKey = !reader.flag();
  const isShown = reader.flag();
  const errorResilient = reader.flag();
  const isIntra = isKey || (!isShown && reader.flag());
  const resetContext = isKey || errorResilient ? 0 : reader.bits(2);
  let colour: Colour | undefined;
  if (isIntra) {
    if (reader.bits(24) !== SYNC_CODE) throw damaged("an intra frame has a wrong sync code");
    colour = isKey || profile > 0
      ? readColour(reader, profile)
      : { bitDepth: 8, chroma: "420", space: COLOUR_SPACE_BT_601, fullRange: false };
  }
  const refreshedSlots = isKey ? ALL_SLOTS : reader.bits(8);
  const referenceSlots: number[] = [];
  let signBias = 0;
  for (let reference = l.LAST_FRAME; !isIntra && reference <= l.ALTREF_FRAME; reference++) {
    referenceSlots.push(reader.bits(3));
    signBias |= reader.bits(1) << reference;
  }
  return {
    profile,
    isKey,
    isIntra,
    isShown,
    errorResilient,
    resetContext,
    colour,
    refreshedSlots,
    referenceSlots,
    signBias,
  };
}

/** Reads the rest of the header. `references` has the sizes of the frames in `start.referenceSlots`. */
export function readFrameHeader(
  reader: BitReader,
  start: FrameStart,
  references: readonly (Size | undefined)[],
  previous: LastingFields = INITIAL_FIELDS,
): FrameHeader {
  const { width, height } = readSize(reader, references);
  const highPrecision = !start.isIntra && reader.flag();
  const interpolation = start.isIntra || reader.flag() ? l.INTERPOLATION_SWITCHABLE : INTERPOLATIONS[reader.bits(2)];
  const refreshesContext = !start.errorResilient && reader.flag();
  const adapts = !start.errorResilient && !reader.flag();
  const contextIndex = reader.bits(2);
  const lasting = start.isIntra || start.errorResilient ? INITIAL_FIELDS : previous;
  return {
    ...start,
    width,
    height,
    highPrecision,
    interpolation,
    refreshesContext,
    adapts,
    contextIndex,
    ...readLoopFilter(reader, lasting),
    quantiser: readQuantiser(reader),
    ...readSegmentation(reader, lasting),
    tileColumnsLog2: readTileColumnsLog2(reader, width),
    tileRowsLog2: reader.flag() ? 1 + reader.bits(1) : 0,
    compressedBytes: reader.inRange("header_size_in_bytes", reader.bits(16), 1, 0xffff),
  };
}

function readColour(reader: BitReader, profile: number): Colour {
  const bitDepth = profile < 2 ? 8 : reader.flag() ? 12 : 10;
  const space = reader.bits(3);
  const isRgb = space === COLOUR_SPACE_RGB;
  const fullRange = isRgb || reader.flag();
  if (profile % 2 === 0) {
    if (isRgb) throw damaged(`a frame of profile ${profile} claims to be RGB`);
    return { bitDepth, chroma: "420", space, fullRange };
  }
  const chroma = isRgb ? "444" : CHROMA_FORMATS[reader.bits(1)][reader.bits(1)];
  reader.inRange("reserved_zero", reader.bits(1), 0, 0);
  return { bitDepth, chroma, space, fullRange };
}

function readSize(reader: BitReader, references: readonly (Size | undefined)[]): Size {
  const sameAs = references.findIndex(() => reader.flag());
  const size = sameAs < 0 ? { width: reader.bits(16) + 1, height: reader.bits(16) + 1 } : references[sameAs];
  if (!size) throw damaged("a frame takes its size from a lost frame");
  checkPictureSize(size.width, size.height);
  // The render size is a hint to the player, which reference decoders do not apply.
  if (reader.flag()) reader.skip(32);
  return size;
}

function readSigned(reader: BitReader, bits: number): number {
  const magnitude = reader.bits(bits);
  return reader.flag() ? 0 - magnitude : magnitude;
}

function readLoopFilter(
  reader: BitReader,
  { referenceDeltas, modeDeltas }: LastingFields,
): Pick<FrameHeader, "filterLevel" | "sharpness" | "usesFilterDeltas" | "referenceDeltas" | "modeDeltas"> {
  const filterLevel = reader.bits(6);
  const sharpness = reader.bits(3);
  const usesFilterDeltas = reader.flag();
  if (usesFilterDeltas && reader.flag()) {
    const update = (delta: number): number => reader.flag() ? readSigned(reader, 6) : delta;
    referenceDeltas = referenceDeltas.map(update);
    modeDeltas = modeDeltas.map(update);
  }
  return { filterLevel, sharpness, usesFilterDeltas, referenceDeltas, modeDeltas };
}

function readQuantiser(reader: BitReader): FrameHeader["quantiser"] {
  const delta = (): number => reader.flag() ? readSigned(reader, 4) : 0;
  return { base: reader.bits(8), lumaDc: delta(), chromaDc: delta(), chromaAc: delta() };
}

function readSegmentation(
  reader: BitReader,
  { segmentValuesAreAbsolute, segments }: LastingFields,
): Pick<FrameHeader, "segmentation" | "segmentValuesAreAbsolute" | "segments"> {
  if (!reader.flag()) return { segmentValuesAreAbsolute, segments };
  const probabilities = (length: number): number[] =>
    Array.from({ length }, () => reader.flag() ? reader.bits(8) : MAX_PROBABILITY);
  const map = reader.flag()
    ? { treeProbabilities: probabilities(7), predictionProbabilities: reader.flag() ? probabilities(3) : undefined }
    : undefined;
  if (reader.flag()) {
    segmentValuesAreAbsolute = reader.flag();
    segments = segments.map(() => ({
      quantiser: reader.flag() ? readSigned(reader, 8) : undefined,
      filterLevel: reader.flag() ? readSigned(reader, 6) : undefined,
      reference: reader.flag() ? reader.bits(2) : undefined,
      skip: reader.flag(),
    }));
  }
  return { segmentation: { map }, segmentValuesAreAbsolute, segments };
}

function readTileColumnsLog2(reader: BitReader, width: number): number {
  const superblocks = Math.ceil(width / l.SUPERBLOCK_SIZE);
  let log2 = 0;
  while (MAX_TILE_SUPERBLOCKS << log2 < superblocks) log2++;
  while (superblocks >> (log2 + 1) >= MIN_TILE_SUPERBLOCKS && reader.flag()) log2++;
  return log2;
}
