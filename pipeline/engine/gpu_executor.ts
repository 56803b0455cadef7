/** Runs plans with at least one stage on the GPU, and any plan whose stages are to be timed. */

import { bytesPerSample, frameLayout } from "../../codecs/common/format.ts";
import type { PictureHeader } from "../../codecs/common/header.ts";
import type { Stage } from "../../codecs/mod.ts";
import type { GpuCodec } from "../../gpu/common/codec.ts";
import type { Gpu } from "../../gpu/common/device.ts";
import type { Meter } from "../../gpu/common/meter.ts";
import { Session } from "../../gpu/common/session.ts";
import { Arrival } from "./arrival.ts";
import type { Executor, Showing, Work } from "./executor.ts";
import type { StoredFrame } from "./frame_store.ts";
import { FrameStates } from "./gpu_frames.ts";
import type { GpuJob, JobContext } from "./gpu_job.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import { PictureJob, variantsOf } from "./picture_job.ts";
import type { Plan } from "./plan.ts";
import { routeFor } from "./route.ts";
import { ShowJob } from "./show_job.ts";

/** This many share the cost of one `Session.collect`, as far as their readback buffers fit the budget. */
const PICTURES_IN_FLIGHT = { least: 4, most: 24 };
const READBACK_BUDGET = 96 * 2 ** 20;
/** Parsing takes none of the GPU's memory, so where few pictures fit it goes this many times as far. */
const PARSING_LEAD = 2;

/** A codec's GPU stages, and the device for them. */
export interface GpuSide {
  gpuCodec: GpuCodec;
  open(): Promise<Gpu>;
  /** For tests, whose frames would never fill the usual one. */
  readbackBudget?: number;
}

export class GpuExecutor implements Executor {
  depth = 1;
  readonly #context: JobContext;
  /** Not yet handed on, in decoding order. */
  readonly #jobs: GpuJob[] = [];
  /** How many pictures, and how many frames to be shown, may have the GPU's memory. */
  #inFlight = PICTURES_IN_FLIGHT.least;
  #firstHeader: PictureHeader | undefined;
  #opened: Promise<void> | undefined;

  /** @param side May be left out if `gpuStages` is empty. */
  constructor(
    machine: Machine,
    plan: Plan,
    gpuStages: readonly Stage[],
    meter: Meter,
    private readonly side?: GpuSide,
  ) {
    this.#context = {
      machine,
      plan,
      gpuStages,
      meter,
      gpuCodec: side?.gpuCodec,
      frames: new FrameStates(),
      opening: { isOver: () => !side },
    };
  }

  start(picture: LoadedPicture): Work {
    const { least, most } = PICTURES_IN_FLIGHT;
    const fitting = Math.floor(
      (this.side?.readbackBudget ?? READBACK_BUDGET) / frameLayout(picture.header.format).bytes,
    );
    this.#inFlight = Math.max(least, Math.min(most, fitting));
    this.depth = this.#context.meter.timed ? 1 : Math.min(most, PARSING_LEAD * this.#inFlight);
    this.#firstHeader ??= picture.header;
    return this.#add(new PictureJob(this.#context, picture));
  }

  show(frames: readonly StoredFrame[]): Showing {
    const job = new ShowJob(this.#context, frames);
    return { ...this.#add(job), delivered: job.delivered };
  }

  close(): void {
    this.#context.session?.close();
  }

  /**
   * Left until the first result is wanted. Under Deno it blocks this thread, and by then the others have pictures to
   * parse. A shader that fails is left to fail again on first use, where that is reported.
   */
  async #open({ gpuCodec, open }: GpuSide, header: PictureHeader): Promise<void> {
    const { machine: { codec }, plan, meter, opening } = this.#context;
    const gpu = await open();
    this.#context.session = new Session(gpu, codec, gpuCodec, meter);
    const variants = Object.entries(variantsOf(routeFor(codec, plan, header, true), this.#context));
    const shaders = variants.flatMap(([stage, all]) =>
      all!.flatMap((variant) => gpuCodec.usualShaders[stage]?.(variant) ?? [])
    );
    const arrival = opening.arrival = new Arrival(
      gpu.checked(() =>
        Promise.all(shaders.map((shader) => gpu.pipelines.compileAhead(shader, bytesPerSample(header.format))))
      ),
    );
    opening.isOver = (): boolean => arrival.hasCome;
  }

  #add(job: GpuJob): Work {
    this.#jobs.push(job);
    this.#advance();
    // Readbacks arrive in bursts. Handing frames on only as new pictures come keeps parsing and the GPU busy meanwhile.
    return { isDone: () => false, finish: (unless) => this.#finish(job, unless) };
  }

  /** Lets the jobs go on that may have the GPU's memory, and returns how many of them wait for the CPU. */
  #advance(): number {
    let pictures = 0, frames = 0, onCpu = 0;
    for (const job of this.#jobs) {
      if (Math.max(pictures, frames) >= this.#inFlight) break;
      if (job instanceof ShowJob) frames += job.frames.length;
      else pictures++;
      job.advance();
      if (job.needsCpu) onCpu++;
    }
    return onCpu;
  }

  /** While the GPU has this job, the CPU works on later ones. */
  async #finish(job: GpuJob, unless?: Arrival): Promise<boolean> {
    if (this.side && !this.#context.session) await (this.#opened ??= this.#open(this.side, this.#firstHeader!));
    for (let onCpu = this.#advance(); !job.isOver; onCpu = this.#advance()) {
      if (unless?.hasCome) return false;
      const { arrival } = job.holdup!;
      // Asking early would fetch few frames for the same wait, and asking late would leave the CPU idle during it.
      if (arrival && onCpu <= this.#inFlight / 2) this.#context.session?.collect();
      const helped = this.#jobs.find(({ needsCpu }) => needsCpu);
      if (helped) await helped.holdup!.work!(arrival ?? unless);
      else if (arrival) await (unless ? Promise.race([arrival.promise, unless.promise]) : arrival.promise);
    }
    this.#jobs.shift();
    job.throwIfFailed();
    return true;
  }
}
