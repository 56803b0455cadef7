import type { CodedPicture, DisplayRecord, ParserEvent } from "../../common/codec.ts";
import type { Presentation } from "../../common/format.ts";
import { STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME, STRUCTURE_TOP_FIELD } from "../../common/kernels/descriptors.ts";
import type { Timing } from "../../common/packet.ts";
import { type PictureMessages, signalledFirstField } from "../headers/sei.ts";
import { resetsMemory, sharePicture, type SliceHeader } from "../headers/slice_header.ts";
import type { Sps } from "../headers/sps.ts";
import { SLICE_TYPE_I, USES_OLD_X264_CONTEXTS, USES_SILENT_CONCEALMENT } from "../layout/syntax.ts";
import { Frame, oppositeField } from "./frame.ts";
import { OrderCounter } from "./order_counter.ts";
import { OutputQueue } from "./output_queue.ts";
import { PictureBuilder, type PictureSetup } from "./picture_builder.ts";
import { Recovery } from "./recovery.ts";
import { ReferenceFrames } from "./reference_frames.ts";
import { buildLists, type ReferenceList } from "./reference_lists.ts";
import type { ListEntry } from "./reference_table.ts";

const FIRST_CORRECT_X264_BUILD = 151;

/** A picture whose slices are arriving, or a first field that waits for its second. */
interface OpenPicture {
  header: SliceHeader;
  builder: PictureBuilder;
  isShown: boolean;
}

/** Whether frames of one sequence can serve the other as references, samples and stored motion alike. */
function areCompatible(a: Sps, b: Sps): boolean {
  const shapeOf = (
    { format: { width, height, chroma, lumaDepth, chromaDepth }, framesOnly, direct8x8Inference }: Sps,
  ) => [width, height, chroma, lumaDepth, chromaDepth, framesOnly, direct8x8Inference].join();
  return a === b || shapeOf(a) === shapeOf(b);
}

function presentationOf(header: SliceHeader, [top, bottom]: number[], messages: PictureMessages): Presentation {
  const { structure, pps: { sps } } = header;
  const { presentation } = sps.vui;
  if (structure !== STRUCTURE_FRAME) {
    return { ...presentation, firstField: structure === STRUCTURE_TOP_FIELD ? "top" : "bottom" };
  }
  if (sps.framesOnly) return presentation;
  const firstField = signalledFirstField(messages, sps) ?? (bottom < top ? "bottom" : sps.mbaff ? "top" : undefined);
  return firstField ? { ...presentation, firstField } : presentation;
}

/** Groups slices into pictures and fields into frames, and keeps the frames for reference and output. */
export class Sequencer {
  readonly #stored = new ReferenceFrames();
  readonly #counter = new OrderCounter();
  readonly #output = new OutputQueue();
  #nextId = 0;
  /** Undefined until a picture comes at which decoding can start. */
  #sps: Sps | undefined;
  #recovery: Recovery | undefined;
  #previousReferenceFrameNum = 0;
  #current: OpenPicture | undefined;
  /** Held back, because a field that stays single has to be a reference for the one that is made up. */
  #firstField: OpenPicture & { coded: CodedPicture } | undefined;
  /** The latest reference frame, which stands in for any that is missing. */
  #standIn: Frame | undefined;
  #hasOldX264Contexts = false;

  /** Whether decoding is under way. */
  get hasStarted(): boolean {
    return this.#sps !== undefined;
  }

  /** Whether a slice belongs to the picture that is being gathered. */
  continues(header: SliceHeader): boolean {
    const current = this.#current;
    return !!current && sharePicture(current.header, header) && !current.builder.hasSliceAt(header.firstMacroblock);
  }

  /** Starts a picture with the header of its first slice. Returns false if decoding cannot start there. */
  *startPicture(header: SliceHeader, messages: PictureMessages, timing?: Timing): Generator<ParserEvent, boolean> {
    yield* this.finishPicture();
    const first = this.#firstField;
    const isSecondField = first !== undefined && completes(first, header);
    if (!isSecondField) yield* this.#completeSingleField();
    if (messages.x264Build !== undefined) this.#hasOldX264Contexts = messages.x264Build < FIRST_CORRECT_X264_BUILD;
    if (!isSecondField && !(yield* this.#enterSequence(header, messages))) return false;

    const { structure, isReference, pps: { sps } } = header;
    const frame = isSecondField ? first.builder.setup.frame : new Frame(this.#nextId++, header.frameNum);
    const orders = this.#counter.next(header);
    if (structure !== STRUCTURE_BOTTOM_FIELD) frame.orders[0] = orders[0];
    if (structure !== STRUCTURE_TOP_FIELD) frame.orders[1] = orders[1];
    frame.isCodedAsFields = structure !== STRUCTURE_FRAME;
    frame.hasMotion ||= isReference && sps.mayHaveBSlices;
    const isShown = isSecondField ? first.isShown : this.#recovery?.isRight(header, frame.order()) ?? true;
    const builder = new PictureBuilder({
      sps,
      frame,
      structure,
      presentation: isSecondField ? first.builder.setup.presentation : presentationOf(header, orders, messages),
      timing,
      isReference,
      isKey: header.isIdr || (messages.recoveryFrames === 0 && header.type === SLICE_TYPE_I),
      flags: (isShown ? 0 : USES_SILENT_CONCEALMENT) | (this.#hasOldX264Contexts ? USES_OLD_X264_CONTEXTS : 0),
    });
    this.#current = { header, builder, isShown };
    return true;
  }

  *addSlice(header: SliceHeader, codedBytes: number): Generator<ParserEvent> {
    const { builder } = this.#current!;
    const { frame, structure } = builder.setup;
    const lists: ListEntry[][] = [];
    for (const list of buildLists(this.#stored, header, frame.order(structure))) {
      lists.push(yield* this.#withStandIns(list, builder.setup));
    }
    builder.addSlice(header, lists, codedBytes);
  }

  *finishPicture(): Generator<ParserEvent> {
    const current = this.#current;
    if (!current) return;
    this.#current = undefined;
    const { header, builder } = current;
    const coded = builder.build();
    if (header.isReference) this.#mark(builder.setup.frame, header);
    if (header.structure !== STRUCTURE_FRAME && !this.#firstField) this.#firstField = { ...current, coded };
    else yield* this.#finishFrame(current, coded);
  }

  /** Gives out all that is held. */
  *endSequence(): Generator<ParserEvent> {
    yield* this.finishPicture();
    yield* this.#completeSingleField();
    const show = this.#output.drain();
    if (show.length > 0) yield this.#display(show);
  }

  /** Makes ready for a new frame. Returns false if decoding cannot start with it. */
  *#enterSequence(header: SliceHeader, messages: PictureMessages): Generator<ParserEvent, boolean> {
    const { sps } = header.pps;
    if (this.#sps && !areCompatible(this.#sps, sps)) {
      yield* this.endSequence();
      this.#stored.frames = [];
      this.#sps = this.#standIn = undefined;
    }
    if (header.isIdr) this.#recovery = undefined;
    else if (this.#sps) yield* this.#bridgeGap(header);
    else if (header.type !== SLICE_TYPE_I && messages.recoveryFrames === undefined) return false;
    else {
      this.#recovery = new Recovery(messages.recoveryFrames ?? 0, header);
      this.#counter.reset();
      // The frames before the start still take their places in the lists and in the sliding window.
      this.#stored.fillGap(header.frameNum, header.frameNum, sps);
      this.#previousReferenceFrameNum = (header.frameNum - 1) & (2 ** sps.frameNumBits - 1);
    }
    this.#sps = sps;
    return true;
  }

  *#bridgeGap({ frameNum, pps: { sps } }: SliceHeader): Generator<ParserEvent> {
    const previous = this.#previousReferenceFrameNum;
    const mask = 2 ** sps.frameNumBits - 1;
    if (((frameNum - previous) & mask) <= 1) return;
    if (!sps.allowsFrameNumGaps) {
      const message = `reference frames are missing before picture ${this.#nextId} in decoding order`;
      yield { type: "notice", message, damage: true };
    }
    this.#stored.fillGap(previous, frameNum, sps);
    this.#previousReferenceFrameNum = (frameNum - 1) & mask;
  }

  *#withStandIns(list: ReferenceList, setup: PictureSetup): Generator<ParserEvent, ListEntry[]> {
    const exists = (entry: ListEntry | undefined): entry is ListEntry => entry?.frame.id !== undefined;
    const present = list.find(exists);
    if (!present && !this.#standIn) {
      this.#standIn = new Frame(this.#nextId++, 0);
      this.#standIn.orders.fill(0);
      yield madeUpPicture({ ...setup, frame: this.#standIn, structure: STRUCTURE_FRAME, isReference: true });
    }
    const standIn = { ...(present ?? { frame: this.#standIn!, structure: setup.structure }), isMissing: true };
    return list.map((entry) => exists(entry) ? entry : standIn);
  }

  #mark(frame: Frame, header: SliceHeader): void {
    this.#stored.mark(frame, header);
    if (resetsMemory(header)) {
      const order = frame.order(header.structure);
      frame.orders[0] -= order;
      frame.orders[1] -= order;
      frame.frameNum = 0;
      this.#counter.reset(header.structure === STRUCTURE_BOTTOM_FIELD ? 0 : frame.orders[0]);
      this.#recovery = undefined;
    }
    this.#previousReferenceFrameNum = frame.frameNum;
  }

  /** Doubles the rows of a field that has no partner. */
  *#completeSingleField(): Generator<ParserEvent> {
    const first = this.#firstField;
    if (!first) return;
    const { setup } = first.builder;
    const structure = oppositeField(setup.structure);
    setup.frame.orders.fill(setup.frame.order());
    first.coded.header.isReference = true;
    const source = { frame: setup.frame, structure: setup.structure, ignoresSiting: true };
    yield* this.#finishFrame(first, madeUpPicture({ ...setup, structure }, source));
  }

  *#finishFrame({ builder, header, isShown }: OpenPicture, last: CodedPicture): Generator<ParserEvent> {
    const { frame, sps } = builder.setup;
    const first = this.#firstField;
    const firstHeader = first?.header ?? header;
    this.#firstField = undefined;
    if (first) yield first.coded;
    yield last;
    if (firstHeader.isReference) this.#standIn = frame;
    const show = firstHeader.isIdr || resetsMemory(firstHeader) ? this.#output.drain() : [];
    if (isShown) show.push(...this.#output.add(frame.id!, frame.order(), sps.reorderDepth));
    yield this.#display(show);
  }

  #display(show: number[]): DisplayRecord {
    const ids = [...this.#stored.frames, this.#standIn].flatMap((frame) => frame?.id ?? []);
    return { type: "display", show, keep: [...new Set([...ids, ...this.#output.ids])] };
  }
}

/** Whether a picture is the second field of `first` (3.30, 3.31). */
function completes(first: OpenPicture, header: SliceHeader): boolean {
  const { frame, structure, sps, isReference } = first.builder.setup;
  return header.structure === oppositeField(structure) && header.frameNum === frame.frameNum &&
    header.pps.sps === sps && (isReference || !header.isReference) && !header.isIdr && !resetsMemory(header);
}

function madeUpPicture(setup: PictureSetup, source?: ListEntry): CodedPicture {
  const builder = new PictureBuilder({ ...setup, timing: undefined, isKey: false, flags: USES_SILENT_CONCEALMENT });
  builder.addEmptySlice(source);
  return builder.build();
}
