/** What a frame takes from the frames before it. */

import { type CodedPicture, MISSING_FRAME } from "../../common/codec.ts";
import type { FrameHeader, Slot } from "../headers/frame_header.ts";
import { hintDistance } from "../headers/sequence.ts";
import { ALTREF2_FRAME, ALTREF_FRAME, BWDREF_FRAME, GOLDEN_FRAME, LAST2_FRAME, LAST_FRAME } from "../layout/control.ts";
import { NO_SOURCE } from "../layout/setup.ts";

const MAX_FRAME_DISTANCE = 31;

export interface DecodedFrame extends FrameHeader {
  id: number;
}

export interface History {
  /** Ids, by reference from LAST_FRAME. */
  references: number[];
  /** Bit n is set if reference n is lost, or if it has another size. */
  lost: number;
  scaled: number;
  parseSources: CodedPicture["parseSources"];
  /** Indices of those, or NO_SOURCE. */
  cdfSource: number;
  segmentSource: number;
  /** The sources whose motion is projected, in order, each with the reference that it is. */
  projections: [number, number][];
}

/** A reference may be up to twice the frame's size, and down to a sixteenth (section 7.11.3.3). */
function canPredict({ sequence, width, height }: FrameHeader, reference: DecodedFrame): boolean {
  return reference.sequence.bitDepth === sequence.bitDepth && reference.sequence.chroma === sequence.chroma &&
    reference.upscaledWidth <= 2 * width && reference.height <= 2 * height &&
    width <= 16 * reference.upscaledWidth && height <= 16 * reference.height;
}

/** Whether two frames have as many units, and so the same maps in their carry buffers. */
function hasSameGrid(a: FrameHeader, b: FrameHeader): boolean {
  return (a.width + 7) >> 3 === (b.width + 7) >> 3 && (a.height + 7) >> 3 === (b.height + 7) >> 3 &&
    a.sequence.superblockSize === b.sequence.superblockSize;
}

export function savesMotion({ sequence, isIntra, refreshedSlots }: FrameHeader): boolean {
  return sequence.hasMotionFields && !isIntra && refreshedSlots !== 0;
}

/** A reference's order hint less the frame's. */
export function distanceOf(frame: FrameHeader, reference: number): number {
  return hintDistance(frame.sequence, frame.referenceHints[reference - LAST_FRAME], frame.orderHint);
}

/** The references whose motion makes up the motion field (section 7.9.1). */
function projectedReferences(frame: FrameHeader, frames: (DecodedFrame | undefined)[]): number[] {
  const hasMotion = (reference: number): boolean => {
    const source = frames[reference - LAST_FRAME];
    return source !== undefined && savesMotion(source) && hasSameGrid(frame, source);
  };
  const isLastNew =
    frames[0]?.referenceHints[ALTREF_FRAME - LAST_FRAME] !== frame.referenceHints[GOLDEN_FRAME - LAST_FRAME];
  const ahead = [BWDREF_FRAME, ALTREF2_FRAME, ALTREF_FRAME].filter((reference) => distanceOf(frame, reference) > 0);
  return [
    ...isLastNew && hasMotion(LAST_FRAME) ? [LAST_FRAME] : [],
    ...[...ahead, LAST2_FRAME].filter(hasMotion).slice(0, 2),
  ]
    .filter((reference) => Math.abs(distanceOf(frame, reference)) <= MAX_FRAME_DISTANCE);
}

export function historyOf(frame: FrameHeader, slots: Slot<DecodedFrame>[]): History {
  const parseSources: History["parseSources"] = [];
  const source = (from: DecodedFrame | undefined, whole = false): number =>
    from ? parseSources.push({ id: from.id, whole: whole || !hasSameGrid(frame, from) }) - 1 : NO_SOURCE;
  const bitsWhere = (flags: boolean[]): number =>
    flags.reduce((bits, flag, i) => bits | Number(flag) << (LAST_FRAME + i), 0);

  // A lost reference is damage only if a block uses it.
  const frames = frame.referenceSlots.map((slot) => slots[slot].frame);
  const usable = frames.map((reference) => reference && canPredict(frame, reference) ? reference : undefined);
  const used = usable.map((reference) => reference ?? usable.find(Boolean));
  const primary = frame.primarySlot === undefined ? undefined : slots[frame.primarySlot].frame;
  const { segmentation } = frame;
  const readsMap = segmentation && (!segmentation.updatesMap || segmentation.predictsMap);
  return {
    references: used.map((reference) => reference?.id ?? MISSING_FRAME),
    lost: bitsWhere(usable.map((reference) => !reference)),
    scaled: bitsWhere(
      used.map((other) => !!other && (other.upscaledWidth !== frame.width || other.height !== frame.height)),
    ),
    parseSources,
    cdfSource: source(primary, primary?.savesAdaptation),
    segmentSource: source(readsMap && primary?.segmentation && hasSameGrid(frame, primary) ? primary : undefined),
    projections: (frame.usesMotionField ? projectedReferences(frame, frames) : [])
      .map((reference) => [source(frames[reference - LAST_FRAME]), reference]),
  };
}
