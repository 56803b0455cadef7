/** What a stream's frames have on the GPU, and for how long. */

import type { GpuFrame } from "../../gpu/common/frame_arena.ts";
import type { StoredFrame } from "./frame_store.ts";

/** Its places in the arena are given up as soon as the last command that uses them is submitted. */
export class FrameState {
  /** One for each of its pictures: whether prediction from it may be posted or submitted. */
  readonly parts: { isReady: boolean }[] = [];
  /** One for each of its pictures: whether the frame may be shown. */
  readonly outputs: { isReady: boolean }[] = [];
  reference: GpuFrame | undefined;
  /** Set if the finished frame has not gone to the host. */
  output: GpuFrame | undefined;
  /** The frame store is the first. */
  #users = 1;

  use(): this {
    this.#users++;
    return this;
  }

  endUse(): void {
    if (--this.#users > 0) return;
    this.reference?.release();
    this.output?.release();
  }
}

export class FrameStates {
  readonly #states = new WeakMap<StoredFrame, FrameState>();

  of(frame: StoredFrame): FrameState {
    if (!this.#states.has(frame)) {
      const state = new FrameState();
      this.#states.set(frame, state);
      frame.onDrop = (): void => state.endUse();
    }
    return this.#states.get(frame)!;
  }
}
