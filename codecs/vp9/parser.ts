/** Reads VP9's frame headers, and keeps track of what each frame takes from earlier ones. */

import { damaged, isDamage } from "../../runtime/errors.ts";
import { BitReader } from "../common/bit_reader.ts";
import {
  type CodedPicture,
  type DisplayRecord,
  MISSING_FRAME,
  type Parser,
  type ParserEvent,
  type ParserOptions,
  type PictureHeader,
} from "../common/codec.ts";
import { alignUp, DEFAULT_PRESENTATION, type PictureFormat } from "../common/format.ts";
import type { Packet } from "../common/packet.ts";
import { type Colour, type FrameHeader, readFrameHeader, readFrameStart, type Size } from "./headers/frame_header.ts";
import { IVF_TAGS, LOOP_FILTERS } from "./headers/loop_filters.ts";
import { splitSuperframe } from "./headers/superframe.ts";
import { LAST_FRAME, SUPERBLOCK_SIZE } from "./layout/control.ts";
import { NO_SOURCE } from "./layout/setup.ts";
import { carryBytes, codedSections, type History } from "./pictures/sections.ts";

const SLOTS = 8;
const CONTEXTS = 4;
const RESET_THIS_CONTEXT = 2;
const RESET_ALL_CONTEXTS = 3;
/** The H.273 matrix of each color_space. */
const MATRICES = [2, 5, 1, 6, 7, 9, 2, 0];

interface DecodedFrame extends FrameHeader {
  id: number;
  colour: Colour;
}

function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** A reference may be up to twice the frame's size, and down to a sixteenth (section 7.2). */
function canPredict(frame: DecodedFrame, reference: DecodedFrame | undefined): reference is DecodedFrame {
  return reference !== undefined &&
    reference.colour.bitDepth === frame.colour.bitDepth && reference.colour.chroma === frame.colour.chroma &&
    reference.width <= 2 * frame.width && reference.height <= 2 * frame.height &&
    frame.width <= 16 * reference.width && frame.height <= 16 * reference.height;
}

function formatOf({ width, height, colour }: DecodedFrame): PictureFormat {
  return {
    width: alignUp(width, 8),
    height: alignUp(height, 8),
    chroma: colour.chroma,
    lumaDepth: colour.bitDepth,
    chromaDepth: colour.bitDepth,
    crop: { left: 0, top: 0, width, height },
  };
}

export class Vp9Parser implements Parser {
  readonly #loopFilter: string | undefined;
  readonly #slots: (DecodedFrame | undefined)[] = Array(SLOTS).fill(undefined);
  /** The frame that saved each probability context; none for the defaults. */
  readonly #contexts: (DecodedFrame | undefined)[] = Array(CONTEXTS).fill(undefined);
  #previous: DecodedFrame | undefined;
  /** The frame that coded the segmentation map now in force. */
  #segmentMap: DecodedFrame | undefined;
  /** The frame to show when the packet ends. Of several spatial layers, that is the last. */
  #due: DecodedFrame | undefined;
  #framesShown = 0;
  #framesSkipped = 0;
  /** Set from a frame that could not be read until the next key frame. */
  #lostFrame = false;

  constructor({ tag }: ParserOptions) {
    this.#loopFilter = LOOP_FILTERS.find((_, index) => index > 0 && IVF_TAGS[index] === tag);
  }

  *push({ data: packet }: Packet): Generator<ParserEvent> {
    let owesDisplay = false;
    try {
      for (const bytes of splitSuperframe(packet)) {
        if (owesDisplay) yield this.#display([]);
        const isFirst = !this.#previous;
        owesDisplay = false;
        const picture = this.#readFrame(bytes);
        if (!picture) continue;
        if (isFirst && this.#framesSkipped > 0) {
          const message = `skipped ${this.#framesSkipped} frames before the first that can be decoded`;
          yield { type: "notice", message, damage: false };
        }
        yield picture;
        owesDisplay = true;
      }
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.#lostFrame = true;
      yield {
        type: "notice",
        message: `a frame is lost before frame ${this.#framesShown}: ${error.message}`,
        damage: true,
      };
    }
    const show = this.#due ? [this.#due.id] : [];
    this.#due = undefined;
    this.#framesShown += show.length;
    if (owesDisplay || show.length > 0) yield this.#display(show);
  }

  *flush(): Generator<ParserEvent> {
    if (this.#previous || this.#framesSkipped === 0) return;
    yield { type: "notice", message: `none of the ${this.#framesSkipped} frames is a key frame`, damage: true };
  }

  #display(show: number[]): DisplayRecord {
    const needed = [...this.#slots, ...this.#contexts, this.#previous, this.#segmentMap, this.#due];
    return { type: "display", show, keep: [...new Set(needed.flatMap((frame) => frame ? [frame.id] : []))] };
  }

  #readFrame(bytes: Uint8Array): CodedPicture | undefined {
    const reader = new BitReader(bytes, "a frame header");
    const start = readFrameStart(reader);
    const previous = this.#previous;
    if (!previous && (typeof start === "number" || !start.isIntra)) {
      this.#framesSkipped++;
      return undefined;
    }
    if (typeof start === "number") {
      if (!this.#slots[start]) throw damaged("the frame to be shown again was never decoded");
      this.#due = this.#slots[start];
      return undefined;
    }
    const references = start.referenceSlots.map((slot) => this.#slots[slot]);
    const frame: DecodedFrame = {
      ...readFrameHeader(reader, start, references, previous),
      id: previous ? previous.id + 1 : 0,
      colour: start.colour ?? previous!.colour,
    };
    const picture = this.#describe(frame, references, bytes, Math.ceil(reader.position / 8));
    this.#remember(frame);
    return picture;
  }

  #describe(
    frame: DecodedFrame,
    references: (DecodedFrame | undefined)[],
    bytes: Uint8Array,
    headerBytes: number,
  ): CodedPicture {
    const previous = this.#previous;
    const isIndependent = frame.isIntra || frame.errorResilient;
    const keepsSize = previous !== undefined && sameSize(frame, previous);
    if (frame.isKey) this.#lostFrame = false;
    if (isIndependent) this.#resetContexts(frame);
    if (isIndependent || !keepsSize) this.#segmentMap = undefined;

    const parseSources: CodedPicture["parseSources"] = [];
    const source = (from: DecodedFrame | undefined, whole = false): number =>
      from ? parseSources.push({ id: from.id, whole }) - 1 : NO_SOURCE;
    const context = this.#contexts[frame.contextIndex];
    const usesPreviousMotion = !isIndependent && keepsSize && previous.isShown && !previous.isIntra;
    // A lost reference is damage only if a block uses it, which streams that start on an intra-only frame avoid.
    const usable = references.map((reference) => canPredict(frame, reference) ? reference.id : undefined);
    const standIn = usable.find((id) => id !== undefined) ?? MISSING_FRAME;
    const history: History = {
      probabilitySource: source(context, context?.adapts),
      motionSource: source(usesPreviousMotion ? previous : undefined),
      segmentSource: source(frame.segmentation && this.#segmentMap),
      followsKeyFrame: previous?.isKey ?? false,
      lostReferences: usable.reduce((bits: number, id, i) => bits | Number(id === undefined) << (LAST_FRAME + i), 0),
    };

    const format = formatOf(frame);
    const mayBeCompound = frame.signBias !== 0 && frame.signBias !== 0b1110;
    const header: PictureHeader = {
      id: frame.id,
      format,
      presentation: {
        ...DEFAULT_PRESENTATION,
        fullRange: frame.colour.fullRange,
        matrix: MATRICES[frame.colour.space],
      },
      bandHeight: SUPERBLOCK_SIZE,
      references: usable.map((id) => id ?? standIn),
      isReference: frame.refreshedSlots !== 0,
      info: {
        type: frame.isIntra ? "I" : mayBeCompound ? "B" : "P",
        key: frame.isKey,
        order: this.#framesShown,
        bytes: bytes.length,
        qp: frame.quantiser.base,
        profile: `Profile ${frame.profile}`,
      },
    };
    if (this.#loopFilter) header.loopFilter = this.#loopFilter;
    if (this.#lostFrame) header.damage = "a frame before it is lost";
    const sections = codedSections(frame, format, history, bytes.subarray(headerBytes));
    return { type: "coded", header, sections, carryBytes: carryBytes(frame), parseSources };
  }

  #resetContexts(frame: DecodedFrame): void {
    if (frame.isKey || frame.errorResilient || frame.resetContext === RESET_ALL_CONTEXTS) {
      this.#contexts.fill(undefined);
    } else if (frame.resetContext === RESET_THIS_CONTEXT) this.#contexts[frame.contextIndex] = undefined;
    frame.contextIndex = 0;
  }

  #remember(frame: DecodedFrame): void {
    for (let slot = 0; slot < SLOTS; slot++) {
      if (frame.refreshedSlots & (1 << slot)) this.#slots[slot] = frame;
    }
    if (frame.refreshesContext) this.#contexts[frame.contextIndex] = frame;
    if (frame.segmentation?.map) this.#segmentMap = frame;
    if (frame.isShown) this.#due = frame;
    this.#previous = frame;
  }
}
