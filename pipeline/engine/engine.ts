/** Keeps pictures under way, and hands them on in order as they finish. */

import type { Codec, CodedPicture, Stage } from "../../codecs/common/codec.ts";
import { planeCount } from "../../codecs/common/format.ts";
import { loadCodec } from "../../codecs/mod.ts";
import { damaged } from "../../runtime/errors.ts";
import { coreCount } from "../../runtime/host.ts";
import { chooseExecutor } from "./choose_executor.ts";
import type { Executor, Work } from "./executor.ts";
import { Packer } from "./frame_buffer.ts";
import { FrameStore, type StoredFrame } from "./frame_store.ts";
import type { Block } from "./heap.ts";
import { LoadedPicture } from "./loaded_picture.ts";
import { Machine } from "./machine.ts";
import { checkPlan, type Plan, remainingStages } from "./plan.ts";
import { type DisplayRecord, type Input, type NoticeRecord, type PictureRecord, PLANE_SECTIONS } from "./records.ts";

/** Below this many luma samples, a stream is decoded before a worker could start. */
const SAMPLES_WORTH_WORKERS = 500_000;
/** Address space for pictures under way. Large pictures get less look-ahead rather than no memory. */
export const RESERVATION_BUDGET = 1.25 * 2 ** 30;

type Step =
  | { type: "picture"; picture: LoadedPicture; work: Work }
  | { type: "display"; record: DisplayRecord; frames: StoredFrame[] }
  | NoticeRecord;

export interface EngineOptions {
  /** Hold the start until all workers run. For tests, whose streams would otherwise be over by then. */
  awaitWorkers?: boolean;
  /** Takes the place of the executor that the plan's backends select. */
  createExecutor?(machine: Machine, plan: Plan): Promise<Executor>;
}

export class Engine {
  /** The stages that pictures have been through when they come out. */
  readonly stages: Stage[];
  readonly packer: Packer;
  readonly #store: FrameStore;
  readonly #queue: Step[] = [];
  #readBuffer: Block | undefined;
  #samplesSeen = 0;

  private constructor(
    private readonly machine: Machine,
    private readonly executor: Executor,
    private readonly input: Input,
    private readonly plan: Plan,
  ) {
    this.stages = [...input.stages, ...plan.stages];
    this.packer = new Packer(machine);
    this.#store = new FrameStore(machine);
  }

  static async start(input: Input, plan: Plan & EngineOptions, wantsSamples: boolean): Promise<Engine> {
    const codec = await loadCodec(input.codec);
    checkPlan(plan, codec, input.stages, wantsSamples);
    const isIdle = plan.stages.every((stage) => stage === "sao" && !codec.hasSao);
    const machine = new Machine(codec, isIdle ? 1 : plan.threads ?? coreCount());
    try {
      if (plan.awaitWorkers) await machine.awaitWorkers();
      return new Engine(machine, await (plan.createExecutor ?? chooseExecutor)(machine, plan), input, plan);
    } catch (error) {
      machine.close();
      throw error;
    }
  }

  get codec(): Codec {
    return this.machine.codec;
  }

  /** The input's records in order, pictures finished. Each is valid until the next is asked for. */
  async *steps(): AsyncGenerator<Step> {
    const loading = this.#loadAll();
    try {
      for (;;) {
        try {
          if ((await loading.next()).done) break;
        } catch (error) {
          // What came before a fault in the input is still good.
          while (this.#queue.length > 0) yield* this.#retire();
          throw error;
        }
        while (this.#queue.length > 0 && this.#shouldRetire()) yield* this.#retire();
      }
      while (this.#queue.length > 0) yield* this.#retire();
    } finally {
      await loading.return();
    }
  }

  close(): void {
    this.executor.close();
    this.machine.close();
  }

  /** Puts the input on the queue, pausing after each record. */
  async *#loadAll(): AsyncGenerator<void, void> {
    let framesLeft = this.plan.frames ?? Infinity;
    if (framesLeft === 0) return;
    for await (const record of this.input.records((bytes) => this.#lend(bytes))) {
      if (record.type === "notice") this.#queue.push(record);
      else if (record.type === "display") {
        const show = record.show.slice(0, framesLeft);
        const frames = show.map((id) => this.#store.get(id).hold());
        this.#queue.push({ type: "display", record: { ...record, show }, frames });
        this.#store.keepOnly(record.keep);
        if ((framesLeft -= show.length) === 0) return;
      } else {
        const picture = this.#load(record);
        if (this.executor.prepare) await this.executor.prepare(picture.header);
        this.#queue.push({ type: "picture", picture, work: this.executor.start(picture) });
      }
      yield;
    }
  }

  #lend(bytes: number): Uint8Array {
    const { heap } = this.machine;
    if (!this.#readBuffer || this.#readBuffer.bytes < bytes) this.#readBuffer = heap.allocate("input", 1.5 * bytes);
    return heap.bytes(this.#readBuffer.address, bytes);
  }

  #load(record: CodedPicture | PictureRecord): LoadedPicture {
    const header = { ...record.header };
    this.#samplesSeen += header.format.width * header.format.height;
    if (this.#needsWorkers()) this.machine.startWorkers();
    const picture = new LoadedPicture(this.machine, header, this.#store.open(header));
    if (record.type === "coded") {
      for (const [name, content] of Object.entries(record.sections)) picture.setSection(name, content);
      const sources = record.parseSources.map(({ id, whole }) => ({ frame: this.#store.get(id), whole }));
      picture.setParseSources(record.carryBytes, sources);
    } else {
      this.#loadSections(picture, record.sections);
    }
    if (this.stages.includes("predict")) {
      picture.setReferences(header.references.map((id) => this.#store.referenceFor(header, id)));
    }
    return picture;
  }

  /** In a pipe the lighter stages mostly wait for `predict`, and then workers would only cost time and memory. */
  #needsWorkers(): boolean {
    if (this.#samplesSeen < SAMPLES_WORTH_WORKERS) return false;
    return this.plan.stages.includes("predict") || this.machine.isBottleneck;
  }

  #loadSections(picture: LoadedPicture, sections: PictureRecord["sections"]): void {
    const hasSamples = this.input.stages.includes("predict");
    for (const [name, bytes] of Object.entries(sections)) {
      if (this.codec.sections.some((section) => section.name === name)) picture.setSection(name, bytes);
      else if (!PLANE_SECTIONS.some((plane) => plane === name)) picture.foreignSections[name] = bytes.slice();
    }
    const [firstReader] = [...this.plan.stages, ...remainingStages(this.input.stages)];
    if (firstReader) picture.validate(firstReader);
    if (!hasSamples) return;
    const { frame, header } = picture;
    frame.output ??= frame.newBuffer();
    for (let plane = 0; plane < planeCount(header.format.chroma); plane++) {
      const rows = frame.output.rows(plane, header.field);
      const samples = sections[PLANE_SECTIONS[plane]];
      if (samples?.length !== rows.rowBytes * rows.count) {
        throw damaged(`picture ${header.id} has an invalid ${PLANE_SECTIONS[plane]} section`);
      }
      this.packer.unpack(rows, samples);
    }
    this.packer.release();
  }

  #shouldRetire(): boolean {
    const [head] = this.#queue;
    if (head.type !== "picture" || head.work.isDone()) return true;
    const pictures = this.#queue.filter((step) => step.type === "picture");
    const reserved = pictures.reduce((sum, { picture }) => sum + picture.reservedBytes, 0);
    return pictures.length >= this.executor.depth || reserved > RESERVATION_BUDGET;
  }

  async *#retire(): AsyncGenerator<Step> {
    const step = this.#queue.shift()!;
    if (step.type === "picture") {
      await step.work.finish();
      this.#noteDamage(step.picture);
    } else if (step.type === "notice" && step.damage && this.plan.strict) {
      throw damaged(step.message);
    }
    yield step;
    this.packer.release();
    if (step.type === "picture") step.picture.free();
    else if (step.type === "display") step.frames.forEach((frame) => frame.release());
  }

  #noteDamage(picture: LoadedPicture): void {
    const { header, frame, references } = picture;
    const lacksReference = references.some((reference) => reference.isStandIn);
    const damage = header.damage ?? picture.fault ?? (lacksReference ? "a reference picture is missing" : undefined);
    if (damage !== undefined) {
      if (this.plan.strict) throw damaged(`picture ${header.id} in decoding order: ${damage}`);
      header.damage = damage;
    }
    frame.damage ??= damage ?? references.find((reference) => reference.damage)?.damage;
  }
}
