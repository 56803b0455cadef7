import type { Codec } from "../../codecs/common/codec.ts";
import { BufferPool } from "./buffer_pool.ts";
import type { GpuCodec } from "./codec.ts";
import type { Gpu } from "./device.ts";
import { FrameArena } from "./frame_arena.ts";
import type { Meter } from "./meter.ts";

/** What the pictures of one stream share on the GPU. */
export class Session {
  readonly pool: BufferPool;
  readonly arena: FrameArena;
  readonly #underWay = new Set<Promise<unknown>>();
  #collection = Promise.withResolvers<void>();

  constructor(readonly gpu: Gpu, readonly codec: Codec, readonly gpuCodec: GpuCodec, readonly meter: Meter) {
    this.pool = new BufferPool(gpu);
    this.arena = new FrameArena(gpu);
  }

  /** `Gpu.checked` for calls that use the session's buffers. */
  run<T>(calls: () => Promise<T>): Promise<T> {
    const done = this.gpu.checked(calls).finally(() => this.#underWay.delete(done));
    this.#underWay.add(done);
    return done;
  }

  /**
   * Resolves at the next `collect`. Readbacks wait for it, because under Deno asking for one blocks the thread until
   * the GPU has finished all that was submitted, and then takes 11 ms however many are asked for together.
   */
  get collection(): Promise<void> {
    return this.#collection.promise;
  }

  /** Starts the readbacks of all that is submitted. For when the CPU has nothing else to do. */
  collect(): void {
    this.#collection.resolve();
    this.#collection = Promise.withResolvers();
  }

  /** Frees the buffers, once no readback is under way. */
  close(): void {
    this.collect();
    Promise.allSettled(this.#underWay).then(() => {
      this.pool.destroy();
      this.arena.buffer?.destroy();
    });
  }
}
