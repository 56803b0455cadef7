/** Keeps pictures under way, and hands them on in order as they finish. */

import type { Codec, CodedPicture } from "../../codecs/common/codec.ts";
import type { Stage } from "../../codecs/mod.ts";
import { damaged } from "../../runtime/errors.ts";
import { coreCount, nextTurn } from "../../runtime/threads.ts";
import { Arrival } from "./arrival.ts";
import { chooseExecutor } from "./choose_executor.ts";
import { Clock } from "./clock.ts";
import type { Executor, Showing, Work } from "./executor.ts";
import type { Packer } from "./frame_buffer.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import { Machine } from "./machine.ts";
import { PictureLoader } from "./picture_loader.ts";
import { checkPlan, ownStages, type Plan } from "./plan.ts";
import type { BufferLender, DisplayRecord, InputRecord, NoticeRecord, PictureRecord } from "./records.ts";

/** Below this many luma samples, a stream is decoded before a worker could start. */
const SAMPLES_WORTH_WORKERS = 500_000;
/** With more address space in use, no further picture is started: large ones get less look-ahead, not no memory. */
export const RESERVATION_BUDGET = 2.25 * 2 ** 30;

export type Step =
  & (
    | { type: "picture"; picture: LoadedPicture; work: Work }
    | { type: "display"; record: DisplayRecord; frames: StoredFrame[]; work?: Showing }
    | NoticeRecord
  )
  /** Set by `discard`, also while the step is being handed on. */
  & { isDiscarded?: boolean };

export interface EngineOptions {
  /** Hold the start until all workers run. For tests, whose streams would otherwise be over by then. */
  awaitWorkers?: boolean;
  /** Takes the place of the executor that the plan's backends select. */
  createExecutor?(machine: Machine, plan: Plan): Promise<Executor>;
}

export class Engine {
  readonly #loader: PictureLoader;
  readonly #clock = new Clock();
  readonly #predicts: boolean;
  /** Input that has yet to be loaded, which happens only when there is room for it. */
  #inbox: Iterator<InputRecord>[] = [];
  readonly #queue: Step[] = [];
  /** A fault in the input, which is thrown once all before it has been handed on. */
  #fault: { error: unknown } | undefined;
  #framesLeft: number;
  #samplesSeen = 0;

  private constructor(
    private readonly machine: Machine,
    private readonly executor: Executor,
    done: readonly Stage[],
    private readonly plan: Plan,
  ) {
    this.#loader = new PictureLoader(machine, done, plan.stages);
    this.#framesLeft = plan.frames ?? Infinity;
    this.#predicts = ownStages(machine.codec, plan.stages).some(({ role }) => role === "prediction");
  }

  /** @param done The stages that the input has been through. */
  static async start(codec: Codec, done: readonly Stage[], plan: Plan & EngineOptions): Promise<Engine> {
    checkPlan(plan, codec, done);
    const threads = ownStages(codec, plan.stages).length === 0 ? 1 : plan.threads ?? coreCount();
    const machine = await Machine.start(codec, threads, plan.ownsThread === true);
    try {
      if (plan.awaitWorkers) await machine.awaitWorkers();
      return new Engine(machine, await (plan.createExecutor ?? chooseExecutor)(machine, plan), done, plan);
    } catch (error) {
      machine.close();
      throw error;
    }
  }

  get packer(): Packer {
    return this.#loader.packer;
  }

  get lend(): BufferLender {
    return (bytes) => this.#loader.lend(bytes);
  }

  /** The plan's last frame has been loaded, and further input is ignored. */
  get hasEnough(): boolean {
    return this.#framesLeft === 0;
  }

  push(records: Iterable<InputRecord>): void {
    if (!this.hasEnough && !this.#fault) this.#inbox.push(records[Symbol.iterator]());
  }

  /**
   * The input's records in order, pictures finished. Each is valid until the next is asked for.
   * @param moreInput Once this has settled, the steps end as soon as another picture could be started.
   */
  async *steps(moreInput?: Promise<unknown>): AsyncGenerator<Step> {
    const arrival = moreInput && new Arrival(moreInput);
    for (;;) {
      const [head] = this.#queue;
      const work = head && "work" in head ? head.work : undefined;
      const isUnderWay = work?.isDone() === false;
      const wantsInput = !head || (isUnderWay && this.#hasRoom());
      if (wantsInput && this.#inbox.length > 0) {
        await this.#loadNext();
        await this.machine.turnIfDue();
      } else if (!head) break;
      else {
        const unless = wantsInput && !this.hasEnough && !this.#fault ? arrival : undefined;
        // Input that is at hand goes first, to keep the other threads busy.
        if (unless && !unless.hasCome) await Promise.race([unless.promise, nextTurn()]);
        if (unless?.hasCome || (work && !await work.finish(unless))) return;
        yield* this.#retire(head);
      }
    }
    if (this.#fault) throw this.#fault.error;
  }

  /** Forgets all input and all frames. Pictures under way are finished unseen. */
  discard(): void {
    this.#inbox = [];
    this.#fault = undefined;
    for (const step of this.#queue) step.isDiscarded = true;
    this.#loader.store.keepOnly([]);
  }

  close(): void {
    this.executor.close();
    this.machine.close();
  }

  #hasRoom(): boolean {
    let pictures = 0, shown = 0;
    for (const step of this.#queue) {
      if (step.type === "display" && step.work) shown += step.frames.length;
      if (step.type === "picture") pictures++;
    }
    const { heap, tasks } = this.machine;
    return Math.max(pictures, shown) < this.executor.depth && heap.bytesInUse <= RESERVATION_BUDGET &&
      tasks.hasRoom;
  }

  async #loadNext(): Promise<void> {
    const inbox = this.#inbox;
    try {
      const { done, value: record } = inbox[0].next();
      if (done) inbox.shift();
      else if (record.type === "notice") this.#queue.push({ ...record });
      else if (record.type === "display") this.#loadDisplay(record);
      else {
        if (this.executor.prepare) await this.executor.prepare(record.header);
        if (inbox === this.#inbox) this.#start(record);
      }
    } catch (error) {
      this.#fault = { error };
      this.#inbox = [];
    }
  }

  #loadDisplay(record: DisplayRecord): void {
    const { store } = this.#loader;
    const show = record.show.slice(0, this.#framesLeft);
    const frames = show.map((id) => store.get(id).hold());
    // Older records have no times, and a stage that knows nothing of them may have changed `show`.
    const given = record.times?.length === record.show.length ? record.times : [];
    const times = frames.map(({ header }, i) => given[i] ?? this.#clock.stamp({}, header.presentation.frameRate));
    const work = show.length > 0 && !this.plan.givesRecords ? this.executor.show?.(frames) : undefined;
    this.#queue.push({ type: "display", record: { ...record, show, ...show.length > 0 && { times } }, frames, work });
    store.keepOnly(record.keep);
    if ((this.#framesLeft -= show.length) === 0) this.#inbox = [];
  }

  #start(record: CodedPicture | PictureRecord): void {
    const { width, height } = record.header.format;
    this.#samplesSeen += width * height;
    // In a pipe the lighter stages mostly wait for prediction, and then workers would only cost time and memory.
    const isHeavy = this.#predicts || this.machine.isBottleneck;
    if (this.#samplesSeen >= SAMPLES_WORTH_WORKERS && isHeavy) this.machine.startWorkers();
    const picture = this.#loader.load(record);
    this.#queue.push({ type: "picture", picture, work: this.executor.start(picture) });
  }

  async *#retire(step: Step): AsyncGenerator<Step> {
    try {
      if (step.isDiscarded) return;
      if (step.type === "picture") this.#noteDamage(step.picture);
      else if (step.type === "notice" && step.damage && this.plan.strict) throw damaged(step.message);
      yield step;
    } finally {
      this.#queue.shift();
      this.packer.release();
      if (step.type === "picture") step.picture.free();
      else if (step.type === "display") {
        step.frames.forEach((frame) => frame.release());
        step.work?.delivered.forEach((delivered) => delivered?.release(!step.isDiscarded));
      }
    }
    await this.machine.turnIfDue();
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
