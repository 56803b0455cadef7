/** The quantiser, segmentation, and the deltas that blocks may code (sections 5.9.12 to 5.9.18). */

import type { BitReader } from "../../common/bit_reader.ts";
import { FLAT_MATRIX } from "../layout/control.ts";
import { SEGMENT_QUANTISER, SEGMENT_REFERENCE } from "../layout/setup.ts";
import { clamp, readSigned, times } from "./fields.ts";
import type { Sequence } from "./sequence.ts";

export const SEGMENTS = 8;
/** Segmentation_Feature_Bits. The features before SEGMENT_REFERENCE have a sign too. */
const FEATURE_BITS = [8, 6, 6, 6, 6, 3, 0, 0];

export interface Quantiser {
  base: number;
  /** For DC and AC of each plane. */
  deltas: number[];
  matrixLevels: number[];
}

/** By segment and feature, the value if the feature is on. */
export type Features = (number | undefined)[][];

export interface Segmentation {
  updatesMap: boolean;
  predictsMap: boolean;
  features: Features;
}

export interface BlockDeltas {
  /** delta_q_res and delta_lf_res, or -1 if blocks have no such deltas. */
  quantiserShift: number;
  levelShift: number;
  hasOneForEachLevel: boolean;
}

export function readQuantiser(reader: BitReader, { chroma, hasSeparateCrDeltas }: Sequence): Quantiser {
  const readDelta = (): number => reader.flag() ? readSigned(reader, 7) : 0;
  const base = reader.bits(8), lumaDc = readDelta(), differ = hasSeparateCrDeltas && reader.flag();
  const cb = chroma === "400" ? [0, 0] : times(2, readDelta), cr = differ ? times(2, readDelta) : cb;
  const matrixLevels = [FLAT_MATRIX, FLAT_MATRIX, FLAT_MATRIX];
  if (reader.flag()) {
    matrixLevels[0] = reader.bits(4);
    matrixLevels[1] = reader.bits(4);
    matrixLevels[2] = hasSeparateCrDeltas ? reader.bits(4) : matrixLevels[1];
  }
  return { base, deltas: [lumaDc, 0, ...cb, ...cr], matrixLevels };
}

function readFeatures(reader: BitReader): Features {
  return times(SEGMENTS, () =>
    FEATURE_BITS.map((bits, feature) => {
      if (!reader.flag()) return undefined;
      return feature < SEGMENT_REFERENCE ? Math.max(1 - (1 << bits), readSigned(reader, bits + 1)) : reader.bits(bits);
    }));
}

/** @param previous Those of the primary reference, if there is one. */
export function readSegmentation(reader: BitReader, previous: Features | undefined): Segmentation | undefined {
  if (!reader.flag()) return undefined;
  if (!previous) return { updatesMap: true, predictsMap: false, features: readFeatures(reader) };
  const updatesMap = reader.flag(), predictsMap = updatesMap && reader.flag();
  return { updatesMap, predictsMap, features: reader.flag() ? readFeatures(reader) : previous };
}

export function readBlockDeltas(reader: BitReader, { base }: Quantiser, copiesBlocks: boolean): BlockDeltas {
  const quantiserShift = base > 0 && reader.flag() ? reader.bits(2) : -1;
  const levelShift = quantiserShift >= 0 && !copiesBlocks && reader.flag() ? reader.bits(2) : -1;
  return { quantiserShift, levelShift, hasOneForEachLevel: levelShift >= 0 && reader.flag() };
}

/** get_qindex, without the blocks' deltas. */
export function segmentQuantiser({ base }: Quantiser, segmentation: Segmentation | undefined, segment: number): number {
  return clamp(base + (segmentation?.features[segment]?.[SEGMENT_QUANTISER] ?? 0), 0, 255);
}

/** LosslessArray. */
export function losslessSegments(quantiser: Quantiser, segmentation: Segmentation | undefined): boolean[] {
  const hasDeltas = quantiser.deltas.some(Boolean);
  return times(SEGMENTS, (segment) => !hasDeltas && segmentQuantiser(quantiser, segmentation, segment) === 0);
}
