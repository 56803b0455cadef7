/** Fetches frames that are due from the GPU, or hands them over there. */

import type { Frame } from "../../codecs/common/frame.ts";
import { type Delivered, Delivery } from "../../gpu/common/delivery.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { FrameState } from "./gpu_frames.ts";
import { GpuJob, type Holdup, type JobContext } from "./gpu_job.ts";
import { shapeOf } from "./outputs.ts";

export class ShowJob extends GpuJob {
  readonly delivered: (Delivered | undefined)[] = [];
  readonly #states: FrameState[];

  constructor(context: JobContext, readonly frames: readonly StoredFrame[]) {
    super(context);
    this.#states = frames.map((frame) => context.frames.of(frame).use());
  }

  protected *run(): Generator<Holdup, void> {
    yield { isOver: () => this.#states.every(({ outputs }) => outputs.every(({ isReady }) => isReady)) };
    const holdup = this.submit(() => Promise.all(this.frames.map((_, index) => this.#deliver(index))));
    for (const state of this.#states) state.endUse();
    yield holdup;
  }

  async #deliver(index: number): Promise<void> {
    const { session, plan: { gpuOutput, conversionOf } } = this.context;
    const { header, output } = this.frames[index];
    const from = this.#states[index].output ?? (gpuOutput && output);
    if (!from) return;
    this.delivered[index] = await session!.run(() => {
      const delivery = new Delivery(session!, header, from);
      if (!gpuOutput) return delivery.toHost();
      if (gpuOutput.as === "buffer") return delivery.toBuffer();
      const frame: Frame = { ...shapeOf(from.format), presentation: header.presentation, planes: [] };
      return delivery.toTexture(conversionOf!(frame));
    });
  }
}
