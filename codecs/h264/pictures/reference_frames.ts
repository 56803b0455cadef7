import { STRUCTURE_FRAME } from "../../common/kernels/descriptors.ts";
import type { MarkingOperation, SliceHeader } from "../headers/slice_header.ts";
import type { Sps } from "../headers/sps.ts";
import { BOTH_FIELDS, fieldsOf, Frame, oppositeField, type Reference } from "./frame.ts";

/** The part of a slice header that picture numbers are relative to. */
type Position = Pick<SliceHeader, "frameNum" | "structure" | "pps">;

/** FrameNumWrap (8.2.4.1). */
export function frameNumWrap(frame: Frame, currentFrameNum: number, sps: Sps): number {
  return frame.frameNum > currentFrameNum ? frame.frameNum - 2 ** sps.frameNumBits : frame.frameNum;
}

/** CurrPicNum. */
export function currentPictureNumber({ frameNum, structure }: Position): number {
  return structure === STRUCTURE_FRAME ? frameNum : 2 * frameNum + 1;
}

/** The frames that are marked as used for reference, and the marking process (8.2.5). */
export class ReferenceFrames {
  frames: Frame[] = [];

  /** The picture with a given PicNum or LongTermPicNum (8.2.4.1). */
  find(term: "shortTerm" | "longTerm", number: number, current: Position): Reference | undefined {
    const isFrame = current.structure === STRUCTURE_FRAME;
    const structure = isFrame || number & 1 ? current.structure : oppositeField(current.structure);
    const fields = fieldsOf(structure);
    const frame = this.frames.findLast((frame) =>
      (frame[term] & fields) === fields &&
      (term === "longTerm" ? frame.longTermIndex : frameNumWrap(frame, current.frameNum, current.pps.sps)) ===
        (isFrame ? number : number >> 1)
    );
    return frame && { frame, structure };
  }

  /** Stores the frames that a gap in frame_num leaves out (8.2.5.2). */
  fillGap(previousFrameNum: number, frameNum: number, sps: Sps): void {
    const range = 2 ** sps.frameNumBits;
    const missing = (frameNum - previousFrameNum - 1 + range) % range;
    const order = this.frames.at(-1)?.order() ?? 0;
    for (let back = Math.min(missing, sps.maxReferenceFrames); back > 0; back--) {
      const frame = new Frame(undefined, (frameNum - back + range) % range);
      frame.shortTerm = BOTH_FIELDS;
      frame.orders.fill(order);
      this.#store(frame, sps);
    }
  }

  /** Marks a reference picture that has just been decoded into `frame`. */
  mark(frame: Frame, header: SliceHeader): void {
    const fields = fieldsOf(header.structure);
    if (header.isIdr) this.frames = [];
    if (header.isLongTerm) frame.longTerm |= fields;
    for (const operation of header.marking ?? []) this.#apply(operation, frame, header);
    // The second field of a long-term first field is long-term too, as of an IDR picture.
    if (frame.longTerm !== 0) frame.longTerm |= fields;
    else frame.shortTerm |= fields;
    this.#store(frame, header.pps.sps);
  }

  /** The sliding window (8.2.5.3), which also keeps a stream whose marking was lost within its limit. */
  #store(current: Frame, sps: Sps): void {
    const others = this.frames.filter((frame) => frame !== current && (frame.shortTerm | frame.longTerm) !== 0);
    const age = (frame: Frame): number => frame.longTerm ? Infinity : frameNumWrap(frame, current.frameNum, sps);
    while (others.length >= Math.max(1, sps.maxReferenceFrames)) {
      const oldest = others.reduce((a, b) => age(b) < age(a) ? b : a);
      others.splice(others.indexOf(oldest), 1);
    }
    this.frames = [...others, current];
  }

  #apply({ operation, picture, index }: MarkingOperation, current: Frame, header: SliceHeader): void {
    if (operation <= 3) {
      const term = operation === 2 ? "longTerm" : "shortTerm";
      const target = this.find(term, operation === 2 ? picture : currentPictureNumber(header) - picture - 1, header);
      if (!target) return;
      target.frame[term] &= ~fieldsOf(target.structure);
      if (operation === 3) this.#makeLongTerm(target, index);
    } else if (operation === 4) {
      for (const frame of this.frames) if (frame.longTermIndex >= index) frame.longTerm = 0;
    } else if (operation === 5) {
      for (const frame of this.frames) frame.shortTerm = frame.longTerm = 0;
    } else {
      this.#makeLongTerm({ frame: current, structure: header.structure }, index);
    }
  }

  #makeLongTerm({ frame, structure }: Reference, index: number): void {
    for (const other of this.frames) if (other !== frame && other.longTermIndex === index) other.longTerm = 0;
    frame.longTerm |= fieldsOf(structure);
    frame.longTermIndex = index;
  }
}
