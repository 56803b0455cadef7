import { type Codec, MISSING_FRAME, type PictureHeader } from "../../codecs/common/codec.ts";
import type { PictureFormat } from "../../codecs/common/format.ts";
import { damaged } from "../../runtime/errors.ts";
import { FrameBuffer } from "./frame_buffer.ts";
import type { Block } from "./heap.ts";
import { KeptFrames } from "./kept_frames.ts";
import type { Machine } from "./machine.ts";

/** More than any codec keeps for reference and reordering together. */
const MAX_STORED_FRAMES = 64;

/** All that is kept of one frame. Freed when the store and every picture that uses it have let go. */
export class StoredFrame {
  /** Where the stages of this run put the frame. */
  output: FrameBuffer | undefined;
  /** What later pictures predict from: `output` itself if the run applies exactly the stream's own filters. */
  reference: FrameBuffer | undefined;
  carry: Block | undefined;
  /** The CPU tasks that end the frame's parsing, and that make it a reference: two each if it is coded as fields. */
  readonly parseTasks: number[] = [];
  readonly referenceTasks: number[] = [];
  /** Fields that have arrived. */
  readonly fields: PictureHeader["field"][] = [];
  damage: string | undefined;
  /** Set for the grey frame that stands in for a missing reference. */
  isStandIn = false;
  /** Called once no later record can name the frame, for whoever keeps something else for it. */
  onDrop: (() => void) | undefined;
  #holders = 1;

  /** @param header Of the frame's first picture. */
  constructor(private readonly machine: Machine, readonly header: PictureHeader) {}

  newBuffer(format: PictureFormat = this.header.format): FrameBuffer {
    return new FrameBuffer(this.machine, format);
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders > 0) return;
    this.dropOutput();
    this.reference?.free();
    if (this.carry) this.machine.heap.free(this.carry);
  }

  /** The store's own release. */
  drop(): void {
    this.onDrop?.();
    this.release();
  }

  dropOutput(): void {
    if (this.output !== this.reference) this.output?.free();
    this.output = undefined;
  }
}

function sameSamples(a: PictureFormat, b: PictureFormat): boolean {
  return a.chroma === b.chroma && a.lumaDepth === b.lumaDepth && a.chromaDepth === b.chromaDepth;
}

function sameSize(a: PictureFormat, b: PictureFormat): boolean {
  return a.width === b.width && a.height === b.height;
}

function canPredictFrom(codec: Codec, format: PictureFormat, reference: PictureFormat): boolean {
  return sameSamples(format, reference) && (codec.scalesReferences || sameSize(format, reference));
}

/** The frames that later records may name, by id. */
export class FrameStore {
  readonly #frames = new KeptFrames<StoredFrame>();
  #standIn: StoredFrame | undefined;

  constructor(private readonly machine: Machine) {}

  /** The frame that a picture is decoded into: a new one, or for a second field the first's. */
  open(header: PictureHeader): StoredFrame {
    let frame = this.#frames.get(header.id);
    if (!frame) {
      if (this.#frames.size >= MAX_STORED_FRAMES) {
        throw damaged(`more than ${MAX_STORED_FRAMES} frames are kept at once`);
      }
      this.#frames.set(header.id, frame = new StoredFrame(this.machine, header));
    } else {
      const { format } = frame.header;
      const completesFrame = header.field && frame.header.field && !frame.fields.includes(header.field);
      if (!completesFrame || !sameSamples(format, header.format) || !sameSize(format, header.format)) {
        throw damaged(`two pictures claim frame ${header.id}`);
      }
    }
    frame.fields.push(header.field);
    return frame;
  }

  get(id: number): StoredFrame {
    const frame = this.#frames.get(id);
    if (!frame) throw damaged(`a record names frame ${id}, which is not there`);
    return frame;
  }

  /** A reference frame of a picture, or a grey stand-in if that is lost or of the wrong shape. */
  referenceFor(header: PictureHeader, id: number): StoredFrame {
    const frame = this.#frames.get(id);
    const isWritten = id !== header.id || frame?.fields.length === 2;
    if (
      frame?.header.isReference && isWritten && canPredictFrom(this.machine.codec, header.format, frame.header.format)
    ) {
      return frame;
    }
    if (JSON.stringify(this.#standIn?.header.format) !== JSON.stringify(header.format)) {
      this.#standIn?.drop();
      this.#standIn = new StoredFrame(this.machine, { ...header, id: MISSING_FRAME, field: undefined });
      this.#standIn.isStandIn = true;
      this.#standIn.reference = this.#standIn.newBuffer();
      this.#standIn.reference.fillGrey();
    }
    return this.#standIn!;
  }

  keepOnly(ids: readonly number[]): void {
    for (const frame of this.#frames.keepOnly(ids)) frame.drop();
  }
}
