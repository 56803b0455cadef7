import { frameLayout, type PictureFormat } from "../../codecs/common/format.ts";
import type { BufferPool } from "./buffer_pool.ts";

/** A reference frame on the GPU. A frame that changes, as when its second field arrives, is a new object. */
export interface GpuFrame {
  readonly buffer: GPUBuffer;
  readonly format: PictureFormat;
}

/**
 * The one buffer through which shaders read references: WebGPU cannot index an array of buffers. A frame is copied
 * into a slot when it is first needed, and stays until a picture that does not use it needs the room.
 */
/** The part of a batch that fills the window. */
interface Copier {
  copy(from: GPUBuffer, to: GPUBuffer, toOffset: number, bytes: number): void;
  releaseLater(buffer: GPUBuffer | undefined): void;
}

export class ReferenceWindow {
  #buffer: GPUBuffer | undefined;
  #slotBytes = 0;
  #slots: (GpuFrame | undefined)[] = [];
  /** Slot numbers, the least recently used first. */
  #byAge: number[] = [];

  constructor(private readonly pool: BufferPool) {}

  /** Brings frames into the window, and says at which byte each starts. */
  show(batch: Copier, frames: readonly GpuFrame[]): { buffer: GPUBuffer | undefined; offsets: number[] } {
    const wanted = new Set(frames);
    const slotBytes = Math.max(0, ...frames.map((frame) => frameLayout(frame.format).bytes));
    if (wanted.size > this.#slots.length || slotBytes > this.#slotBytes) this.#rebuild(batch, wanted.size, slotBytes);
    const offsets = frames.map((frame) => {
      let slot = this.#slots.indexOf(frame);
      if (slot < 0) {
        slot = this.#byAge.find((slot) => !wanted.has(this.#slots[slot]!))!;
        this.#slots[slot] = frame;
        batch.copy(frame.buffer, this.#buffer!, slot * this.#slotBytes, frameLayout(frame.format).bytes);
      }
      this.#byAge = [...this.#byAge.filter((other) => other !== slot), slot];
      return slot * this.#slotBytes;
    });
    return { buffer: this.#buffer, offsets };
  }

  #rebuild(batch: Copier, slots: number, slotBytes: number): void {
    batch.releaseLater(this.#buffer);
    this.#buffer = this.pool.acquire("storage", slots * slotBytes, `a picture's ${slots} reference frames`);
    this.#slotBytes = slotBytes;
    this.#slots = Array.from({ length: slots }, () => undefined);
    this.#byAge = [...this.#slots.keys()];
  }
}
