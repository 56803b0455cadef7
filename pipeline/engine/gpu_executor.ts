/** Runs plans with at least one stage on the GPU, and any plan whose stages are to be timed. */

import type { Stage } from "../../codecs/mod.ts";
import type { Meter } from "../../gpu/common/meter.ts";
import type { Session } from "../../gpu/common/session.ts";
import type { Executor, Work } from "./executor.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import { type JobContext, PictureJob } from "./picture_job.ts";
import type { Plan } from "./plan.ts";

/** This many share the cost of one `Session.collect`. */
const PICTURES_IN_FLIGHT = 16;

export class GpuExecutor implements Executor {
  readonly depth: number;
  readonly #context: JobContext;
  /** Unfinished, in decoding order. */
  #jobs: PictureJob[] = [];

  /** @param session May be left out if `gpuStages` is empty. */
  constructor(machine: Machine, plan: Plan, gpuStages: readonly Stage[], meter: Meter, session?: Session) {
    this.depth = meter.timed ? 1 : PICTURES_IN_FLIGHT;
    this.#context = { machine, plan, gpuStages, meter, session, frames: new WeakMap() };
  }

  start(picture: LoadedPicture): Work {
    const job = new PictureJob(this.#context, picture);
    this.#jobs.push(job);
    this.#advance();
    return {
      // Readbacks arrive in bursts. Handing pictures on only as new ones come keeps parsing and the GPU busy meanwhile.
      isDone: () => false,
      finish: () => this.#finish(job),
    };
  }

  close(): void {
    this.#context.session?.close();
  }

  #advance(): void {
    for (const job of this.#jobs) job.advance();
    this.#jobs = this.#jobs.filter((job) => !job.isOver);
  }

  /** While the GPU has this picture, the CPU works on later ones. */
  async #finish(job: PictureJob): Promise<boolean> {
    for (this.#advance(); !job.isOver; this.#advance()) {
      const onCpu = this.#jobs.find((other) => other.waitsForCpu);
      await (onCpu ?? job).wait();
    }
    job.throwIfFailed();
    return true;
  }
}
