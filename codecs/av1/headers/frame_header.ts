/** The frame header (section 5.9.2). */

import { damaged } from "../../../runtime/errors.ts";
import type { BitReader } from "../../common/bit_reader.ts";
import { checkPictureSize } from "../../common/limits.ts";
import { INTERPOLATION_SWITCHABLE } from "../layout/control.ts";
import { times } from "./fields.ts";
import { readFilmGrain } from "./film_grain.ts";
import { type Cdef, type Deblocking, NO_DEBLOCKING, NO_RESTORATION, type Restoration } from "./filters.ts";
import { readCdef, readDeblocking, readRestoration } from "./filters.ts";
import { type GlobalMotion, NO_MOTION, readGlobalMotion } from "./global_motion.ts";
import type { Obu } from "./obu.ts";
import { type BlockDeltas, losslessSegments, type Quantiser, type Segmentation } from "./quantisation.ts";
import { readBlockDeltas, readQuantiser, readSegmentation } from "./quantisation.ts";
import { impliedSlots, REFERENCES, skipModeReferences, SLOTS } from "./references.ts";
import { hintDistance, SELECTED, type Sequence } from "./sequence.ts";
import { readTiling, type Tiling } from "./tiles.ts";

const KEY_FRAME = 0;
const INTER_FRAME = 1;
const INTRA_ONLY_FRAME = 2;
const SWITCH_FRAME = 3;
const PRIMARY_NONE = 7;
export const ALL_SLOTS = 255;
/** SUPERRES_NUM. */
const NOT_UPSCALED = 8;
const LEAST_WIDTH = 16;

interface Size {
  /** As coded, before super-resolution. */
  width: number;
  height: number;
  upscaledWidth: number;
  /** SuperresDenom. */
  upscaling: number;
}

interface Motion {
  /** Fractional bits of a vector: 0, 2 or 3. */
  vectorPrecision: number;
  interpolation: number;
  switchesMotionMode: boolean;
  usesMotionField: boolean;
}

export interface FrameHeader extends Size, Motion {
  sequence: Sequence;
  isKey: boolean;
  isIntra: boolean;
  isShown: boolean;
  adapts: boolean;
  savesAdaptation: boolean;
  allowsPalettes: boolean;
  copiesBlocks: boolean;
  orderHint: number;
  refreshedSlots: number;
  /** By reference from LAST_FRAME; empty for an intra frame. */
  referenceSlots: number[];
  referenceHints: number[];
  /** The slot of the primary reference, if there is one. */
  primarySlot?: number;
  tiling: Tiling;
  quantiser: Quantiser;
  segmentation?: Segmentation;
  blockDeltas: BlockDeltas;
  deblocking: Deblocking;
  cdef?: Cdef;
  restoration: Restoration;
  selectsTransformSize: boolean;
  allowsCompound: boolean;
  skipMode?: [number, number];
  allowsLocalWarp: boolean;
  reducesTransformSet: boolean;
  globalMotion: GlobalMotion[];
  /** The grain section. */
  grain?: Int32Array;
}

/** One of the eight places for a reference frame. A frame that is lost may still have a known order hint. */
export interface Slot<Frame extends FrameHeader = FrameHeader> {
  orderHint: number;
  frame?: Frame;
}

const NO_INTER_TOOLS: Motion = {
  vectorPrecision: 0,
  interpolation: 0,
  switchesMotionMode: false,
  usesMotionField: false,
};

/** Reads show_existing_frame. If that is set, returns the slot to show. */
export function readSlotToShow(reader: BitReader, { isReduced }: Sequence): number | undefined {
  return !isReduced && reader.flag() ? reader.bits(3) : undefined;
}

function skipRemovalTimes(reader: BitReader, sequence: Sequence, { temporal, spatial }: Obu["layer"] & object): void {
  if (sequence.removalTimeBits === 0 || !reader.flag()) return;
  for (const { layers, hasDecoderModel } of sequence.operatingPoints) {
    if (hasDecoderModel && isInLayers(layers, { temporal, spatial })) reader.skip(sequence.removalTimeBits);
  }
}

/** Whether an operating point has a layer. */
export function isInLayers(layers: number, layer: Obu["layer"]): boolean {
  return layers === 0 || !layer || (layers >> layer.temporal & layers >> (8 + layer.spatial) & 1) === 1;
}

/** @param like The reference whose size the frame has. */
function readSize(reader: BitReader, sequence: Sequence, overrides: boolean, like?: Size): Size {
  const upscaledWidth = like?.upscaledWidth ?? (overrides ? reader.bits(sequence.widthBits) + 1 : sequence.maxWidth);
  const height = like?.height ?? (overrides ? reader.bits(sequence.heightBits) + 1 : sequence.maxHeight);
  reader.inRange("a width", upscaledWidth, 1, sequence.maxWidth);
  reader.inRange("a height", height, 1, sequence.maxHeight);
  checkPictureSize(upscaledWidth, height);
  const upscaling = sequence.hasSuperResolution && reader.flag() ? reader.bits(3) + NOT_UPSCALED + 1 : NOT_UPSCALED;
  if (!like && reader.flag()) reader.skip(32); // The render size, which has no effect on decoding.
  const scaled = Math.floor((upscaledWidth * NOT_UPSCALED + (upscaling >> 1)) / upscaling);
  // The standard has no such floor, as its levels allow no narrower frame. Encoders apply it.
  const width = Math.max(scaled, Math.min(upscaledWidth, LEAST_WIDTH));
  return { width, height, upscaledWidth, upscaling };
}

function readReferenceSlots(reader: BitReader, sequence: Sequence, slots: Slot[], orderHint: number): number[] {
  const distances = slots.map((slot) => hintDistance(sequence, slot.orderHint, orderHint));
  const implied = sequence.orderHintBits > 0 && reader.flag()
    ? impliedSlots(distances, reader.bits(3), reader.bits(3))
    : [];
  return times(REFERENCES, (index) => {
    const slot = implied[index] ?? reader.bits(3);
    reader.skip(sequence.deltaIdBits);
    return slot;
  });
}

function readSizeSource(reader: BitReader, references: Slot[]): Size | undefined {
  const source = references.find(() => reader.flag());
  if (source && !source.frame) throw damaged("a frame takes its size from a reference that is missing");
  return source?.frame;
}

/** Reads what follows show_existing_frame. Empties the slots whose frames the header shows to be the wrong ones. */
export function readFrameHeader(
  reader: BitReader,
  sequence: Sequence,
  slots: Slot[],
  layer: Obu["layer"],
): FrameHeader {
  const { isReduced } = sequence;
  const type = isReduced ? KEY_FRAME : reader.bits(2), isShown = isReduced || reader.flag();
  const isKey = type === KEY_FRAME, isIntra = isKey || type === INTRA_ONLY_FRAME;
  if (isShown) reader.skip(sequence.presentationTimeBits);
  const isShowable = isShown || reader.flag(), resets = type === SWITCH_FRAME || (isKey && isShown);
  const isResilient = resets || reader.flag(), adapts = !reader.flag();
  const readChoice = (choice: number): boolean => choice === SELECTED ? reader.flag() : choice === 1;
  const allowsPalettes = readChoice(sequence.screenContentTools);
  const hasWholeVectors = allowsPalettes && readChoice(sequence.integerVectors);
  reader.skip(sequence.idBits);
  const overridesSize = type === SWITCH_FRAME || (!isReduced && reader.flag());
  const orderHint = reader.bits(sequence.orderHintBits);
  const primary = isIntra || isResilient ? PRIMARY_NONE : reader.bits(3);
  skipRemovalTimes(reader, sequence, layer ?? { temporal: 0, spatial: 0 });
  const refreshedSlots = resets ? ALL_SLOTS : reader.bits(8);
  if (isResilient && sequence.orderHintBits > 0 && (!isIntra || refreshedSlots !== ALL_SLOTS)) {
    for (let slot = 0; slot < SLOTS; slot++) {
      const expected = reader.bits(sequence.orderHintBits);
      if (slots[slot].orderHint !== expected) slots[slot] = { orderHint: expected };
    }
  }

  const referenceSlots = isIntra ? [] : readReferenceSlots(reader, sequence, slots, orderHint);
  const references = referenceSlots.map((slot) => slots[slot]),
    referenceHints = references.map((slot) => slot.orderHint);
  const size = readSize(
    reader,
    sequence,
    overridesSize,
    overridesSize && !isResilient ? readSizeSource(reader, references) : undefined,
  );
  const isUpscaled = size.width !== size.upscaledWidth;
  const copiesBlocks = isIntra && allowsPalettes && !isUpscaled && reader.flag();
  const motion = isIntra ? NO_INTER_TOOLS : {
    vectorPrecision: hasWholeVectors ? 0 : 2 + reader.bits(1),
    interpolation: reader.flag() ? INTERPOLATION_SWITCHABLE : reader.bits(2),
    switchesMotionMode: reader.flag(),
    usesMotionField: !isResilient && sequence.hasMotionFields && reader.flag(),
  };
  const savesAdaptation = !isReduced && adapts && !reader.flag();
  const previous = references[primary]?.frame;
  if (primary !== PRIMARY_NONE && !previous) {
    throw damaged("a frame takes its probabilities from a reference that is missing");
  }

  const tiling = readTiling(reader, size.width, size.height, sequence.superblockSize);
  const quantiser = readQuantiser(reader, sequence);
  const segmentation = readSegmentation(reader, previous && (previous.segmentation?.features ?? []));
  const blockDeltas = readBlockDeltas(reader, quantiser, copiesBlocks);
  const isLossless = losslessSegments(quantiser, segmentation).every(Boolean),
    isFiltered = !isLossless && !copiesBlocks;
  const deblocking = isFiltered
    ? readDeblocking(reader, sequence, previous?.deblocking ?? NO_DEBLOCKING)
    : NO_DEBLOCKING;
  const cdef = isFiltered && sequence.hasCdef ? readCdef(reader, sequence) : undefined;
  const restoration = (isFiltered || isUpscaled) && sequence.hasRestoration
    ? readRestoration(reader, sequence)
    : NO_RESTORATION;
  const selectsTransformSize = !isLossless && reader.flag(), allowsCompound = !isIntra && reader.flag();
  const pair = allowsCompound && skipModeReferences(referenceHints, orderHint, (a, b) => hintDistance(sequence, a, b));
  const inSlot = type === INTER_FRAME ? (slot: number) => slots[slot].frame?.grain : undefined;
  return {
    ...{ sequence, isKey, isIntra, isShown, adapts, savesAdaptation, allowsPalettes, copiesBlocks, orderHint },
    ...{ refreshedSlots, referenceSlots, referenceHints, primarySlot: referenceSlots[primary], ...size, ...motion },
    ...{
      tiling,
      quantiser,
      segmentation,
      blockDeltas,
      deblocking,
      cdef,
      restoration,
      selectsTransformSize,
      allowsCompound,
    },
    skipMode: pair && reader.flag() ? pair : undefined,
    allowsLocalWarp: !isIntra && !isResilient && sequence.hasWarps && reader.flag(),
    reducesTransformSet: reader.flag(),
    globalMotion: references.map((_, index) =>
      readGlobalMotion(reader, previous?.globalMotion[index] ?? NO_MOTION, motion.vectorPrecision === 3)
    ),
    grain: sequence.hasGrain && isShowable ? readFilmGrain(reader, sequence, inSlot) : undefined,
  };
}
