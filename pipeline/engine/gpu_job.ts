/** Work that alternates between the CPU, the GPU and waiting for other such work. */

import type { GpuCodec } from "../../gpu/common/codec.ts";
import { addTime, type Meter } from "../../gpu/common/meter.ts";
import type { Session } from "../../gpu/common/session.ts";
import { Arrival } from "./arrival.ts";
import type { FrameStates } from "./gpu_frames.ts";
import type { Machine } from "./machine.ts";
import type { Plan } from "./plan.ts";

export interface JobContext {
  machine: Machine;
  plan: Plan;
  gpuStages: readonly string[];
  meter: Meter;
  gpuCodec: GpuCodec | undefined;
  /** Set by the time that `opening` ends, if any stage is on the GPU. */
  session?: Session;
  frames: FrameStates;
  /** Ends when the GPU is open and the usual shaders are compiled. */
  opening: Holdup;
}

/** What a job is held up by. One with neither `work` nor `arrival` ends when earlier jobs advance. */
export interface Holdup {
  isOver(): boolean;
  /** Helps the CPU's threads until it is over, or until `unless` has come. */
  work?(unless?: Arrival): Promise<unknown>;
  /** Of the GPU's answer. */
  arrival?: Arrival;
}

export abstract class GpuJob {
  isOver = false;
  holdup: Holdup | undefined;
  #steps: Generator<Holdup, void> | undefined;
  #failure: { error: unknown } | undefined;

  constructor(protected readonly context: JobContext) {}

  protected abstract run(): Generator<Holdup, void>;

  get needsCpu(): boolean {
    return this.holdup?.work !== undefined && !this.holdup.isOver();
  }

  /** Goes as far as it can without waiting. */
  advance(): void {
    while (!this.isOver && (this.holdup?.isOver() ?? true)) {
      const step = this.#failure ? undefined : (this.#steps ??= this.run()).next();
      if (step?.done === false) this.holdup = step.value;
      else this.isOver = true;
    }
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** @param submit Submits before it returns, and resolves with the GPU's answer. */
  protected submit(submit: () => Promise<unknown>): Holdup {
    const { meter } = this.context, start = performance.now();
    const arrival = new Arrival(submit().catch((error) => this.#failure = { error }));
    if (meter.timed) addTime(meter.account("transfer", "host", "cpu"), performance.now() - start);
    return { isOver: () => arrival.hasCome, arrival };
  }
}
