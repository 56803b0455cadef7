/** Takes one picture through stages that alternate between the CPU and the GPU. */

import { RESIDUAL_SECTION, type Stage } from "../../codecs/common/codec.ts";
import { addTime, type Meter } from "../../gpu/common/meter.ts";
import type { GpuFrame } from "../../gpu/common/reference_window.ts";
import { ResidentPicture } from "../../gpu/common/resident_picture.ts";
import type { Session } from "../../gpu/common/session.ts";
import { chooseFilters, type FilterChoice } from "./cpu_executor.ts";
import type { FrameBuffer } from "./frame_buffer.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine, TaskSpec } from "./machine.ts";
import type { Plan } from "./plan.ts";

/** Consecutive stages on one backend. Samples cross only between legs. */
export interface Leg {
  onGpu: boolean;
  stages: Stage[];
}

/** How far a frame is from being usable as a reference, on the backend that runs `predict`. */
interface ReferenceState {
  /** One for each of its pictures: whether prediction from it may be posted or submitted. */
  parts: { isReady: boolean }[];
  /** CPU tasks that such prediction has to follow. */
  tasks: number[];
  onGpu?: GpuFrame;
}

export interface JobContext {
  machine: Machine;
  plan: Plan;
  legs: readonly Leg[];
  meter: Meter;
  session: Session | undefined;
  frames: WeakMap<StoredFrame, ReferenceState>;
}

/** What a job is held up by. One without `wait` ends when earlier jobs advance. */
interface Holdup {
  isOver(): boolean;
  wait?(): Promise<void>;
  onCpu?: boolean;
}

export class PictureJob {
  isOver = false;
  readonly #filters: FilterChoice;
  readonly #steps: Generator<Holdup, void>;
  readonly #ownPart = { isReady: false };
  readonly #neededParts: { isReady: boolean }[];
  /** The leg that ends with the picture as later ones predict from it; none if they do not. */
  readonly #referenceLeg: Leg | undefined;
  readonly #predictsOnGpu: boolean;
  readonly #output: FrameBuffer | undefined;
  #holdup: Holdup | undefined;
  #failure: { error: unknown } | undefined;
  #resident: ResidentPicture | undefined;

  constructor(private readonly context: JobContext, private readonly picture: LoadedPicture) {
    const { machine, plan, legs } = context;
    const { frame, header } = picture;
    this.#filters = chooseFilters(machine.codec, plan, header);
    const predictLeg = legs.find((leg) => leg.stages.includes("predict"));
    this.#predictsOnGpu = predictLeg?.onGpu ?? false;
    this.#neededParts = picture.references.flatMap((reference) => this.#stateOf(reference).parts);
    if (predictLeg) {
      frame.output ??= frame.newBuffer();
      if (frame.header.isReference) {
        this.#referenceLeg = this.#filters.outputIsReference ? legs.at(-1) : predictLeg;
        this.#stateOf(frame).parts.push(this.#ownPart);
        if (!predictLeg.onGpu) frame.reference ??= this.#filters.outputIsReference ? frame.output : frame.newBuffer();
      }
    }
    this.#output = frame.output;
    if (frame.fields.length === 1) context.meter.frames++;
    if (picture.parseAfter) {
      // At once, since the next picture's parsing may have to follow this task.
      const task = machine.post({ ...picture.task, parseAfter: picture.parseAfter });
      frame.tasks.push(task);
      this.#holdup = this.#cpuHoldup(task, "parse");
    }
    this.#steps = this.#run();
  }

  get waitsForCpu(): boolean {
    return this.#holdup?.onCpu === true;
  }

  /** Goes as far as it can without waiting. */
  advance(): void {
    while (!this.isOver && (this.#holdup?.isOver() ?? true)) {
      const step = this.#failure ? undefined : this.#steps.next();
      if (step?.done === false) this.#holdup = step.value;
      else this.isOver = true;
    }
  }

  /** Waits for, or works on, what holds the job up. That must not be another job. */
  wait(): Promise<void> {
    return this.#holdup!.wait!();
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  *#run(): Generator<Holdup, void> {
    for (const leg of this.context.legs) {
      if (leg.stages.includes("predict")) yield { isOver: () => this.#neededParts.every((part) => part.isReady) };
      yield leg.onGpu ? this.#submit(() => this.#recordLeg(leg)) : this.#postLeg(leg);
      if (leg !== this.#referenceLeg || leg.onGpu === this.#predictsOnGpu) continue;
      // The last filter ran on the other backend. The CPU has the frame by now, and the GPU is sent it.
      if (leg.onGpu) this.#ownPart.isReady = true;
      else yield this.#submit(() => this.#recordReferenceUpload());
    }
    this.#resident?.free();
  }

  #postLeg(leg: Leg): Holdup {
    const { picture, context: { machine } } = this;
    const { stages } = leg;
    const spec: TaskSpec = { ...picture.task, frame: this.#output?.descriptor };
    spec.dit = stages.includes("dit");
    spec.sao = stages.includes("sao");
    if (stages.includes("deblock")) spec.deblock = this.#filters.output;
    if (stages.includes("predict")) {
      picture.bindReferences();
      spec.predictAfter = picture.references.flatMap((reference) => this.#stateOf(reference).tasks);
      if (this.#referenceLeg && !this.#filters.outputIsReference) {
        spec.loop = { frame: picture.frame.reference!.descriptor, filter: this.#filters.loop };
      }
    } else if (spec.dit) {
      picture.setSection(RESIDUAL_SECTION, machine.codec.residualCapacity(picture.header));
    }
    const task = machine.post(spec);
    if (leg === this.#referenceLeg && !this.#predictsOnGpu) {
      this.#stateOf(picture.frame).tasks.push(task);
      this.#ownPart.isReady = true;
    }
    return this.#cpuHoldup(task, stages[0]);
  }

  #cpuHoldup(task: number, stage: Stage): Holdup {
    const { machine, meter } = this.context;
    const wait = async (): Promise<void> => {
      const start = performance.now();
      await machine.finish(task);
      if (meter.timed) addTime(meter.account(stage, stage, "cpu"), performance.now() - start);
    };
    return { isOver: () => machine.isDone(task), wait, onCpu: true };
  }

  #submit(record: () => void): Holdup {
    let isOver = false;
    const { session, meter } = this.context;
    const start = performance.now();
    this.#resident ??= new ResidentPicture(session!, this.picture);
    const done = this.#resident.submit(record)
      .catch((error) => void (this.#failure = { error }))
      .finally(() => isOver = true);
    if (meter.timed) addTime(meter.account("transfer", "host", "cpu"), performance.now() - start);
    const wait = (): Promise<void> => {
      session!.collect();
      return done;
    };
    return { isOver: () => isOver, wait };
  }

  #recordLeg(leg: Leg): void {
    const { picture } = this;
    const { stages } = leg;
    const resident = this.#resident!;
    const keepsReference = leg === this.#referenceLeg && this.#predictsOnGpu;
    if (stages.includes("dit")) resident.dit();
    if (stages.at(-1) === "dit") {
      return resident.downloadResidual((residual) => picture.setSection(RESIDUAL_SECTION, residual));
    }
    if (stages.includes("predict")) {
      const motionKernel = this.context.session!.stages.motionKernels?.indexOf(this.context.plan.mcKernel ?? "");
      resident.predict(picture.references.map((frame) => this.#onGpu(frame)), Math.max(0, motionKernel ?? 0));
    } else {
      resident.loadSamples(this.#output!.samples);
    }
    if (keepsReference && !this.#filters.outputIsReference) {
      this.#publish((otherField) => resident.keepFilteredCopy(this.#filters.loop, otherField));
    }
    if (stages.includes("deblock")) resident.deblock(this.#filters.output);
    if (stages.includes("sao")) resident.sao();
    resident.downloadSamples((samples) => this.#output!.setSamples(samples, picture.header.field));
    if (keepsReference && this.#filters.outputIsReference) {
      this.#publish((otherField) => resident.keepAsReference(otherField));
    }
  }

  #recordReferenceUpload(): void {
    this.#resident!.loadSamples(this.#output!.samples);
    this.#publish((otherField) => this.#resident!.keepAsReference(otherField));
  }

  #publish(keep: (otherField: GpuFrame | undefined) => GpuFrame): void {
    const state = this.#stateOf(this.picture.frame);
    state.onGpu = keep(state.onGpu);
    this.#ownPart.isReady = true;
  }

  /** Only the grey stand-in for a missing reference is not there already. */
  #onGpu(frame: StoredFrame): GpuFrame {
    return this.#stateOf(frame).onGpu ??= this.#resident!.uploadReference(frame.reference!.samples);
  }

  #stateOf(frame: StoredFrame): ReferenceState {
    const { frames, session } = this.context;
    const known = frames.get(frame);
    if (known) return known;
    const state: ReferenceState = { parts: [], tasks: [] };
    frames.set(frame, state);
    frame.cleanups.push(() => state.onGpu && session!.pool.release(state.onGpu.buffer));
    return state;
  }
}
