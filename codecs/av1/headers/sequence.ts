/** The sequence header (section 5.5). */

import { unsupported } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { type ChromaFormat, DEFAULT_PRESENTATION, type Presentation } from "../../common/format.ts";
import { reduceFraction } from "../../common/fraction.ts";
import { times } from "./fields.ts";

/** In place of a flag: each frame says. */
export const SELECTED = 2;
export const MATRIX_IDENTITY = 0;
const PRIMARIES_BT_709 = 1;
const TRANSFER_SRGB = 13;
const SITING_COLOCATED = 2;

export interface OperatingPoint {
  /** operating_point_idc: a bit for each temporal layer, then from bit 8 for each spatial one. 0 for all. */
  layers: number;
  hasDecoderModel: boolean;
}

interface Timing {
  frameRate?: [number, number];
  /** The lengths of fields of the frame header, or 0 if those are absent. */
  removalTimeBits: number;
  presentationTimeBits: number;
  operatingPoints: OperatingPoint[];
}

interface InterTools {
  hasInterintra: boolean;
  hasMasks: boolean;
  hasWarps: boolean;
  hasDualFilters: boolean;
  hasDistanceWeights: boolean;
  hasMotionFields: boolean;
  /** 0, 1 or SELECTED. */
  screenContentTools: number;
  integerVectors: number;
  /** 0 if frames have no order hints. */
  orderHintBits: number;
}

interface Colour {
  bitDepth: number;
  chroma: ChromaFormat;
  presentation: Presentation;
  hasSeparateCrDeltas: boolean;
}

export interface Sequence extends Timing, InterTools, Colour {
  profile: number;
  /** reduced_still_picture_header. */
  isReduced: boolean;
  widthBits: number;
  heightBits: number;
  maxWidth: number;
  maxHeight: number;
  /** 0 if frames have no ids. */
  idBits: number;
  deltaIdBits: number;
  superblockSize: 64 | 128;
  hasRecursiveIntra: boolean;
  filtersIntraEdges: boolean;
  hasSuperResolution: boolean;
  hasCdef: boolean;
  hasRestoration: boolean;
  hasGrain: boolean;
}

/** uvlc(). */
function readVariable(reader: BitReader): number {
  let zeros = 0;
  while (!reader.flag()) zeros++;
  return zeros >= 32 ? 2 ** 32 - 1 : 2 ** zeros - 1 + reader.bits(zeros);
}

function readTiming(reader: BitReader): Timing {
  const timing: Timing = { removalTimeBits: 0, presentationTimeBits: 0, operatingPoints: [] };
  let delayBits = 0;
  if (reader.flag()) {
    const tick = reader.bits(32), scale = reader.bits(32), isRegular = reader.flag();
    if (isRegular) timing.frameRate = reduceFraction(scale, tick * (readVariable(reader) + 1));
    if (reader.flag()) {
      delayBits = reader.bits(5) + 1;
      reader.skip(32);
      timing.removalTimeBits = reader.bits(5) + 1;
      timing.presentationTimeBits = (reader.bits(5) + 1) * Number(!isRegular);
    }
  }
  const hasDisplayDelays = reader.flag();
  timing.operatingPoints = times(reader.bits(5) + 1, () => {
    const layers = reader.bits(12);
    if (reader.bits(5) > 7) reader.skip(1); // The level and its tier.
    const hasDecoderModel = delayBits > 0 && reader.flag();
    if (hasDecoderModel) reader.skip(2 * delayBits + 1);
    if (hasDisplayDelays && reader.flag()) reader.skip(4);
    return { layers, hasDecoderModel };
  });
  return timing;
}

function readStillTiming(reader: BitReader): Timing {
  reader.skip(5); // The level.
  return { removalTimeBits: 0, presentationTimeBits: 0, operatingPoints: [{ layers: 0, hasDecoderModel: false }] };
}

function readInterTools(reader: BitReader, isReduced: boolean): InterTools {
  const [hasInterintra, hasMasks, hasWarps, hasDualFilters, hasOrderHints] = times(
    5,
    () => !isReduced && reader.flag(),
  );
  const [hasDistanceWeights, hasMotionFields] = times(2, () => hasOrderHints && reader.flag());
  const screenContentTools = isReduced || reader.flag() ? SELECTED : reader.bits(1);
  const integerVectors = isReduced || screenContentTools === 0 || reader.flag() ? SELECTED : reader.bits(1);
  const orderHintBits = hasOrderHints ? reader.bits(3) + 1 : 0;
  const blending = { hasInterintra, hasMasks, hasDistanceWeights };
  return { ...blending, hasWarps, hasDualFilters, hasMotionFields, screenContentTools, integerVectors, orderHintBits };
}

function readColour(reader: BitReader, profile: number): Colour {
  const bitDepth = !reader.flag() ? 8 : profile === 2 && reader.flag() ? 12 : 10;
  const isMonochrome = profile !== 1 && reader.flag();
  const presentation = { ...DEFAULT_PRESENTATION };
  if (reader.flag()) {
    [presentation.primaries, presentation.transfer, presentation.matrix] = times(3, () => reader.bits(8));
  }
  const isRgb = !isMonochrome && presentation.primaries === PRIMARIES_BT_709 &&
    presentation.transfer === TRANSFER_SRGB && presentation.matrix === MATRIX_IDENTITY;
  presentation.fullRange = isRgb || reader.flag();
  if (isMonochrome) return { bitDepth, chroma: "400", presentation, hasSeparateCrDeltas: false };
  let chroma: ChromaFormat = isRgb || profile === 1 ? "444" : profile === 0 ? "420" : "422";
  if (!isRgb && bitDepth === 12) chroma = !reader.flag() ? "444" : reader.flag() ? "420" : "422";
  if (chroma === "420" && reader.bits(2) === SITING_COLOCATED) presentation.chromaSiting = 2;
  return { bitDepth, chroma, presentation, hasSeparateCrDeltas: reader.flag() };
}

export function readSequence(payload: Uint8Array): Sequence {
  const reader = new BitReader(payload, "a sequence header");
  const profile = reader.bits(3);
  if (profile > 2) throw unsupported(`AV1 profile ${profile}`);
  reader.skip(1); // still_picture
  const isReduced = reader.flag();
  const timing = isReduced ? readStillTiming(reader) : readTiming(reader);
  const widthBits = reader.bits(4) + 1, heightBits = reader.bits(4) + 1;
  const maxWidth = reader.bits(widthBits) + 1, maxHeight = reader.bits(heightBits) + 1;
  const deltaIdBits = !isReduced && reader.flag() ? reader.bits(4) + 2 : 0;
  return {
    profile,
    isReduced,
    ...timing,
    widthBits,
    heightBits,
    maxWidth,
    maxHeight,
    deltaIdBits,
    idBits: deltaIdBits && deltaIdBits + reader.bits(3) + 1,
    superblockSize: reader.flag() ? 128 : 64,
    hasRecursiveIntra: reader.flag(),
    filtersIntraEdges: reader.flag(),
    ...readInterTools(reader, isReduced),
    hasSuperResolution: reader.flag(),
    hasCdef: reader.flag(),
    hasRestoration: reader.flag(),
    ...readColour(reader, profile),
    hasGrain: reader.flag(),
  };
}

/** get_relative_dist. */
export function hintDistance({ orderHintBits }: Sequence, a: number, b: number): number {
  return orderHintBits && (a - b) << (32 - orderHintBits) >> (32 - orderHintBits);
}
