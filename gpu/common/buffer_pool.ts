import type { Gpu } from "./device.ts";

export type BufferKind = "storage" | "uniform" | "readback";

const SMALLEST_BYTES = 4096;
/** Free buffers beyond this many are destroyed, oldest first, so that a stream of changing size does not pile up. */
const MAX_FREE_BUFFERS = 64;

function usageOf(kind: BufferKind): number {
  const { STORAGE, UNIFORM, MAP_READ, COPY_SRC, COPY_DST } = GPUBufferUsage;
  return { storage: STORAGE | COPY_SRC, uniform: UNIFORM, readback: MAP_READ }[kind] | COPY_DST;
}

/** Reuses GPU buffers. The queue runs in order, so one can be released as soon as its last command is submitted. */
export class BufferPool {
  readonly #free: GPUBuffer[] = [];
  readonly #all = new Set<GPUBuffer>();

  constructor(private readonly gpu: Gpu) {}

  /** A buffer of at least `bytes`, with arbitrary contents. `what` names it if it is over the adapter's limit. */
  acquire(kind: BufferKind, bytes: number, what: string): GPUBuffer {
    if (kind !== "readback") this.gpu.checkBindingSize(bytes, what);
    const usage = usageOf(kind);
    const needed = Math.max(bytes, SMALLEST_BYTES);
    const index = this.#free.findLastIndex((free) =>
      free.usage === usage && free.size >= needed && free.size <= 2 * needed
    );
    if (index >= 0) return this.#free.splice(index, 1)[0];
    const step = 2 ** (Math.floor(Math.log2(needed)) - 3);
    const roomy = Math.min(Math.ceil(needed / step) * step, this.gpu.adapter.maxBindingBytes);
    const buffer = this.gpu.device.createBuffer({
      size: 4 * Math.max(Math.ceil(needed / 4), Math.floor(roomy / 4)),
      usage,
    });
    this.#all.add(buffer);
    return buffer;
  }

  release(buffer: GPUBuffer): void {
    if (!this.#all.has(buffer)) return;
    this.#free.push(buffer);
    if (this.#free.length <= MAX_FREE_BUFFERS) return;
    const oldest = this.#free.shift()!;
    this.#all.delete(oldest);
    oldest.destroy();
  }

  destroy(): void {
    for (const buffer of this.#all) buffer.destroy();
    this.#all.clear();
    this.#free.length = 0;
  }
}
