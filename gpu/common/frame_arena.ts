import { alignUp, frameLayout, type PictureFormat } from "../../codecs/common/format.ts";
import type { Gpu } from "./device.ts";

const ALIGNMENT = 256;
/** Shaders may read a few words past a frame. */
const SLACK_BYTES = 64;

/** A frame's place in the arena. It is free again when all who hold it have let go. */
export class GpuFrame {
  #holders = 1;

  /** @param offset In bytes, like `bytes`. */
  constructor(readonly format: PictureFormat, readonly offset: number, readonly bytes: number) {}

  get isHeld(): boolean {
    return this.#holders > 0;
  }

  get isShared(): boolean {
    return this.#holders > 1;
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  /** The queue runs in order, so this may be called as soon as the holder's last command is submitted. */
  release(): void {
    this.#holders--;
  }
}

/**
 * The one buffer that has all of a stream's frames, since shaders cannot index an array of buffers. A picture is decoded
 * in its place here, and read from there as a reference.
 */
export class FrameArena {
  /** Replaced when it grows. */
  buffer: GPUBuffer | undefined;
  /** By offset. */
  #frames: GpuFrame[] = [];

  constructor(private readonly gpu: Gpu) {}

  /** Takes the first gap that is large enough. */
  allocate(format: PictureFormat): GpuFrame {
    const bytes = frameLayout(format).bytes, span = alignUp(bytes + SLACK_BYTES, ALIGNMENT);
    const frames = this.#frames = this.#frames.filter((frame) => frame.isHeld);
    let offset = 0, index = 0;
    for (; index < frames.length && offset + span > frames[index].offset; index++) {
      offset = frames[index].offset + alignUp(frames[index].bytes + SLACK_BYTES, ALIGNMENT);
    }
    if (offset + span > (this.buffer?.size ?? 0)) this.#grow(offset + span, span, frames.length + 1);
    frames.splice(index, 0, new GpuFrame(format, offset, bytes));
    return frames[index];
  }

  /** Commands that are recorded but not yet submitted find their frames at the same offsets of the new buffer. */
  #grow(needed: number, spare: number, frames: number): void {
    const { device, adapter } = this.gpu;
    this.gpu.checkBindingSize(needed, `the ${frames} frames that are in use at once`);
    const size = needed + spare <= adapter.maxBindingBytes ? needed + spare : needed;
    const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
    const [old, buffer] = [this.buffer, device.createBuffer({ size, usage: STORAGE | COPY_SRC | COPY_DST })];
    this.buffer = buffer;
    if (!old) return;
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(old, 0, buffer, 0, old.size);
    device.queue.submit([encoder.finish()]);
    old.destroy();
  }
}
