/** Takes one picture through stages that alternate between the CPU and the GPU. */

import { RESIDUAL_SECTION } from "../../codecs/common/codec.ts";
import { givesSamples, isFilter, type StageSpec } from "../../codecs/common/stages.ts";
import { addTime, type Meter } from "../../gpu/common/meter.ts";
import type { GpuFrame } from "../../gpu/common/reference_window.ts";
import { ResidentPicture } from "../../gpu/common/resident_picture.ts";
import type { Session } from "../../gpu/common/session.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import { PictureTasks } from "./picture_tasks.ts";
import type { Plan } from "./plan.ts";
import { type Route, routeFor } from "./route.ts";

/** Consecutive stages on one backend. Samples cross only between legs. */
interface Leg {
  onGpu: boolean;
  stages: StageSpec[];
}

/** Each CPU stage that is timed is a leg of its own. */
function planLegs(stages: readonly StageSpec[], { gpuStages, meter }: JobContext): Leg[] {
  const legs: Leg[] = [];
  for (const stage of stages) {
    const onGpu = gpuStages.includes(stage.name);
    const last = legs.at(-1);
    if (last?.onGpu === onGpu && (onGpu || !meter.timed)) last.stages.push(stage);
    else legs.push({ onGpu, stages: [stage] });
  }
  return legs;
}

function predicts({ stages }: Leg): boolean {
  return stages.some(({ role }) => role === "prediction");
}

/** How far a frame is from being usable as a reference, on the backend that runs `predict`. */
interface ReferenceState {
  /** One for each of its pictures: whether prediction from it may be posted or submitted. */
  parts: { isReady: boolean }[];
  onGpu?: GpuFrame;
}

export interface JobContext {
  machine: Machine;
  plan: Plan;
  gpuStages: readonly string[];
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
  readonly #route: Route;
  readonly #legs: Leg[];
  readonly #steps: Generator<Holdup, void>;
  readonly #ownPart = { isReady: false };
  readonly #neededParts: { isReady: boolean }[];
  /** The leg that ends with the picture as later ones predict from it; none if they do not. */
  readonly #referenceLeg: Leg | undefined;
  readonly #predictsOnGpu: boolean;
  #holdup: Holdup | undefined;
  #failure: { error: unknown } | undefined;
  #resident: ResidentPicture | undefined;

  constructor(private readonly context: JobContext, private readonly picture: LoadedPicture) {
    const { machine, plan } = context;
    const { frame, header } = picture;
    const { stages, reference } = this.#route = routeFor(machine.codec, plan, header, true);
    const legs = this.#legs = planLegs(stages.filter(({ role }) => role !== "entropy"), context);
    this.#predictsOnGpu = legs.find(predicts)?.onGpu ?? false;
    this.#neededParts = picture.references.flatMap((reference) => this.#stateOf(reference).parts);
    if (reference) {
      frame.output ??= frame.newBuffer();
      if (frame.header.isReference) {
        this.#referenceLeg = legs.find((leg) => leg.stages.includes(reference.forkAfter));
        this.#stateOf(frame).parts.push(this.#ownPart);
      }
    }
    if (frame.fields.length === 1) context.meter.frames++;
    // At once, since the next picture's parsing may have to follow this task.
    if (stages[0]?.role === "entropy") this.#holdup = this.#postLeg({ onGpu: false, stages: [stages[0]] });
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
    for (const leg of this.#legs) {
      if (predicts(leg)) yield { isOver: () => this.#neededParts.every((part) => part.isReady) };
      yield leg.onGpu ? this.#submit(() => this.#recordLeg(leg)) : this.#postLeg(leg);
      if (leg !== this.#referenceLeg || leg.onGpu === this.#predictsOnGpu) continue;
      // The last filter ran on the other backend. The CPU has the frame by now, and the GPU is sent it.
      if (leg.onGpu) {
        this.picture.frame.reference = this.picture.frame.output;
        this.#ownPart.isReady = true;
      } else yield this.#submit(() => this.#recordReferenceUpload());
    }
    this.#resident?.free();
  }

  #postLeg(leg: Leg): Holdup {
    const { machine, meter } = this.context;
    const { numbers } = new PictureTasks(machine, this.picture, this.#route, leg.stages, true);
    if (leg === this.#referenceLeg && !this.#predictsOnGpu) this.#ownPart.isReady = true;
    const { name } = leg.stages[0];
    const account = meter.timed ? meter.account(name, name, "cpu") : undefined;
    if (account) addTime(account, 0);
    const wait = async (): Promise<void> => {
      const start = performance.now();
      await machine.finish(numbers);
      if (account) addTime(account, performance.now() - start);
    };
    return { isOver: () => numbers.every((task) => machine.tasks.isOver(task)), wait, onCpu: true };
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
    const { picture, context: { session, plan } } = this;
    const { output } = picture.frame;
    const resident = this.#resident!;
    if (isFilter(leg.stages[0])) resident.loadSamples(output!.samples);
    const { forkAfter, loop } = leg === this.#referenceLeg && this.#predictsOnGpu && this.#route.reference || {};
    for (const stage of leg.stages) {
      if (stage.role === "transform") resident.transform(stage);
      else if (stage.role === "prediction") {
        const motionKernel = Math.max(0, session!.gpuCodec.motionKernels?.indexOf(plan.mcKernel ?? "") ?? 0);
        resident.predict(stage, picture.references.map((frame) => this.#onGpu(frame)), motionKernel);
      } else resident.filter(stage, this.#route.filter);
      if (stage === forkAfter && loop!.stages.length > 0) {
        this.#publish((otherField) => resident.keepFilteredCopy(loop!.stages, loop!.filter, otherField));
      }
    }
    if (!givesSamples(leg.stages.at(-1)!)) {
      return resident.downloadResidual((residual) => picture.setSection(RESIDUAL_SECTION, residual));
    }
    resident.downloadSamples((samples) => output!.setSamples(samples, picture.header.field));
    if (loop?.stages.length === 0) this.#publish((otherField) => resident.keepAsReference(otherField));
  }

  #recordReferenceUpload(): void {
    this.#resident!.loadSamples(this.picture.frame.reference!.samples);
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
    const state: ReferenceState = { parts: [] };
    frames.set(frame, state);
    frame.cleanups.push(() => state.onGpu && session!.pool.release(state.onGpu.buffer));
    return state;
  }
}
