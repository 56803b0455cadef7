/** Reads AV1's OBUs, puts frames together from them, and keeps track of the references and of what is shown. */

import { totalLength } from "../../runtime/bytes.ts";
import { damaged, isDamage, PelpipeError, unsupported } from "../../runtime/errors.ts";
import { BitReader } from "../common/bit_reader.ts";
import type {
  DisplayRecord,
  NoticeRecord,
  Parser,
  ParserEvent,
  ParserOptions,
  PictureHeader,
} from "../common/codec.ts";
import { alignUp, type PictureFormat } from "../common/format.ts";
import type { Packet } from "../common/packet.ts";
import { BareStream, type Unit } from "./headers/bare_stream.ts";
import {
  ALL_SLOTS,
  type FrameHeader,
  isInLayers,
  readFrameHeader,
  readSlotToShow,
  type Slot,
} from "./headers/frame_header.ts";
import * as o from "./headers/obu.ts";
import { SLOTS } from "./headers/references.ts";
import { readSequence, type Sequence } from "./headers/sequence.ts";
import { readTileGroup } from "./headers/tiles.ts";
import { type DecodedFrame, historyOf } from "./pictures/history.ts";
import { carryBytes, codedSections } from "./pictures/sections.ts";

const PROFILES = ["Main", "High", "Professional"];
/** What comes before the OBUs of an av1C record. */
const CONFIGURATION_BYTES = 4;

/** A frame whose tiles are still coming in. */
interface OpenFrame {
  frame: FrameHeader;
  spatialLayer: number;
  tiles: Uint8Array[];
  headerBytes: number;
}

function formatOf({ sequence: { chroma, bitDepth }, height }: FrameHeader, width: number): PictureFormat {
  const crop = { left: 0, top: 0, width, height };
  return {
    width: alignUp(width, 8),
    height: alignUp(height, 8),
    chroma,
    lumaDepth: bitDepth,
    chromaDepth: bitDepth,
    crop,
  };
}

export class Av1Parser implements Parser {
  readonly #stream: BareStream | undefined;
  readonly #slots: Slot<DecodedFrame>[] = Array(SLOTS).fill({ orderHint: 0 });
  #description: Uint8Array | undefined;
  #sequence: Sequence | undefined;
  /** The layers of the chosen operating point. */
  #layers = 0;
  #open: OpenFrame | undefined;
  /** The frame to show, unless its temporal unit goes on to a higher spatial layer. */
  #due: { id: number; spatialLayer: number } | undefined;
  #framesDecoded = 0;
  #framesShown = 0;
  #framesSkipped = 0;
  /** Set from a frame that could not be read until the next key frame. */
  #lostFrame = false;

  constructor(private readonly options: ParserOptions) {
    if (options.framing === "stream") this.#stream = new BareStream();
    this.#description = options.description;
  }

  *push({ data, description = this.#description }: Packet): Generator<ParserEvent> {
    this.#description = undefined;
    if (description) yield* this.#readUnit(o.splitObus(description.subarray(CONFIGURATION_BYTES)));
    for (const unit of this.#stream?.push(data) ?? [o.splitObus(data)]) yield* this.#readUnit(unit);
  }

  *flush(): Generator<ParserEvent> {
    for (const unit of this.#stream?.flush() ?? []) yield* this.#readUnit(unit);
    yield* this.#closeFrame();
    yield* this.#showDue();
    if (this.#framesDecoded > 0 || this.#framesSkipped === 0) return;
    const cause = this.#sequence ? "is a key frame" : "follows a sequence header";
    yield { type: "notice", message: `none of the ${this.#framesSkipped} frames ${cause}`, damage: true };
  }

  *#readUnit(unit: Unit): Generator<ParserEvent> {
    try {
      if (!unit) throw damaged("the stream has data that is no OBU");
      for (const obu of unit) yield* this.#readObu(obu);
    } catch (error) {
      if (!isDamage(error)) throw error;
      yield this.#reportLoss(error.message);
    }
  }

  #reportLoss(cause: string): NoticeRecord {
    this.#lostFrame = true;
    return { type: "notice", message: `data is lost before frame ${this.#framesShown}: ${cause}`, damage: true };
  }

  *#readObu({ type, layer, payload }: o.Obu): Generator<ParserEvent> {
    if (type === o.OBU_TEMPORAL_DELIMITER) {
      yield* this.#closeFrame();
      return yield* this.#showDue();
    }
    if (type === o.OBU_SEQUENCE_HEADER) return this.#useSequence(readSequence(payload));
    if (!isInLayers(this.#layers, layer)) return;
    if (type === o.OBU_TILE_LIST) throw unsupported("large-scale tile decoding");
    if (type === o.OBU_FRAME || type === o.OBU_FRAME_HEADER || (type === o.OBU_REDUNDANT_FRAME_HEADER && !this.#open)) {
      yield* this.#closeFrame();
      yield* this.#readHeader(payload, layer);
      if (type !== o.OBU_FRAME || !this.#open) return;
      payload = payload.subarray(this.#open.headerBytes);
    } else if (type !== o.OBU_TILE_GROUP) return;
    if (this.#open) {
      if (readTileGroup(payload, this.#open.frame.tiling, this.#open.tiles)) yield* this.#closeFrame();
    } else if (this.#framesDecoded > 0) throw damaged("a tile group has no frame header");
  }

  #useSequence(sequence: Sequence): void {
    const { operatingPoint = 0 } = this.options, count = sequence.operatingPoints.length;
    if (operatingPoint >= count) {
      throw new PelpipeError(
        "usage",
        `there is no operating point ${operatingPoint}: it has ${count}, numbered from 0`,
      );
    }
    this.#sequence = sequence;
    this.#layers = sequence.operatingPoints[operatingPoint].layers;
  }

  *#readHeader(payload: Uint8Array, layer: o.Obu["layer"]): Generator<ParserEvent> {
    const reader = new BitReader(payload, "a frame header"), spatialLayer = layer?.spatial ?? 0;
    const sequence = this.#sequence, slot = sequence && readSlotToShow(reader, sequence);
    // The second bit of frame_type is 0 for the two kinds of intra frame.
    const isIntra = slot === undefined && (sequence?.isReduced || (payload[0] & 0x20) === 0);
    if (!sequence || (this.#framesDecoded === 0 && !isIntra)) this.#framesSkipped++;
    else if (slot === undefined) {
      const frame = readFrameHeader(reader, sequence, this.#slots, layer);
      this.#open = { frame, spatialLayer, tiles: [], headerBytes: Math.ceil(reader.position / 8) };
    } else {
      const { frame } = this.#slots[slot];
      if (!frame) throw damaged("the frame to be shown again was never decoded");
      if (frame.isKey) this.#store(frame, ALL_SLOTS);
      yield* this.#showLower(spatialLayer);
      yield this.#display(this.#show(frame.id, spatialLayer));
    }
  }

  /** Gives out the open frame, with whatever tiles it has. */
  *#closeFrame(): Generator<ParserEvent> {
    if (!this.#open) return;
    const { frame, spatialLayer, tiles, headerBytes } = this.#open;
    this.#open = undefined;
    const id = this.#framesDecoded++, history = historyOf(frame, this.#slots);
    if (id === 0 && this.#framesSkipped > 0) {
      yield {
        type: "notice",
        message: `skipped ${this.#framesSkipped} frames before the first that can be decoded`,
        damage: false,
      };
    }
    if (frame.isShown) yield* this.#showLower(spatialLayer);
    if (frame.isKey) this.#lostFrame = false;
    const { presentation, frameRate, superblockSize, profile } = frame.sequence;
    const header: PictureHeader = {
      id,
      format: formatOf(frame, frame.width),
      presentation: { ...presentation, ...frameRate && { frameRate } },
      bandHeight: superblockSize,
      references: history.references,
      isReference: frame.refreshedSlots !== 0,
      info: {
        type: frame.isIntra ? "I" : frame.allowsCompound ? "B" : "P",
        key: frame.isKey,
        order: this.#framesShown,
        bytes: headerBytes + totalLength(tiles),
        qp: frame.quantiser.base,
        profile: PROFILES[profile],
      },
    };
    if (frame.width !== frame.upscaledWidth) header.resized = formatOf(frame, frame.upscaledWidth);
    if (this.#lostFrame) header.damage = "a frame before it is lost";
    const sections = codedSections(frame, header, history, tiles);
    yield { type: "coded", header, sections, carryBytes: carryBytes(header), parseSources: history.parseSources };
    this.#store({ ...frame, id }, frame.refreshedSlots);
    yield this.#display(frame.isShown ? this.#show(id, spatialLayer) : []);
  }

  #store(frame: DecodedFrame, slots: number): void {
    for (let slot = 0; slot < SLOTS; slot++) {
      if (slots & (1 << slot)) this.#slots[slot] = { orderHint: frame.orderHint, frame };
    }
  }

  /** Returns the frame if it can be shown at once, and else holds it in place of one of a lower layer. */
  #show(id: number, spatialLayer: number): number[] {
    const isTop = this.options.allLayers || this.#layers >> (8 + spatialLayer) <= 1;
    this.#due = isTop ? undefined : { id, spatialLayer };
    return isTop ? [id] : [];
  }

  /** A layer that is no higher than the held frame's starts a temporal unit, also where delimiters are stripped. */
  *#showLower(spatialLayer: number): Generator<DisplayRecord> {
    if (this.#due && spatialLayer <= this.#due.spatialLayer) yield* this.#showDue();
  }

  *#showDue(): Generator<DisplayRecord> {
    const due = this.#due;
    this.#due = undefined;
    if (due) yield this.#display([due.id]);
  }

  #display(show: number[]): DisplayRecord {
    this.#framesShown += show.length;
    const needed = [...this.#slots.map(({ frame }) => frame), this.#due];
    return { type: "display", show, keep: [...new Set(needed.flatMap((frame) => frame ? [frame.id] : []))] };
  }
}
