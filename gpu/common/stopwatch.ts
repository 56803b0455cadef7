import type { Gpu } from "./device.ts";
import { type Account, addTime } from "./meter.ts";

export const TIMESTAMP_BYTES = 8;

const idlePipelines = new WeakMap<Gpu, GPUComputePipeline>();

/** Metal is reported to give a pass with no dispatch the time zero, so this one has a dispatch that does nothing. */
export function writeTimestamp(gpu: Gpu, encoder: GPUCommandEncoder, querySet: GPUQuerySet, index: number): void {
  if (!idlePipelines.has(gpu)) {
    const module = gpu.device.createShaderModule({ code: "@compute @workgroup_size(1) fn main() {}" });
    idlePipelines.set(
      gpu,
      gpu.device.createComputePipeline({ layout: "auto", compute: { module, entryPoint: "main" } }),
    );
  }
  const pass = encoder.beginComputePass({ timestampWrites: { querySet, endOfPassWriteIndex: index } });
  pass.setPipeline(idlePipelines.get(gpu)!);
  pass.dispatchWorkgroups(1);
  pass.end();
}

/** Times the parts of one command buffer with timestamp queries. */
export class Stopwatch {
  readonly #queries: GPUQuerySet;
  readonly #resolved: GPUBuffer;
  readonly #accounts: Account[] = [];

  constructor(private readonly gpu: Gpu, parts: number) {
    const { device } = gpu;
    this.#queries = device.createQuerySet({ type: "timestamp", count: 2 * parts });
    const usage = GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC;
    this.#resolved = device.createBuffer({ size: Stopwatch.bytesFor(parts), usage });
  }

  static bytesFor(parts: number): number {
    return 2 * parts * TIMESTAMP_BYTES;
  }

  /** The descriptor of a compute pass that is booked to `account`. */
  timePass(account: Account): GPUComputePassDescriptor {
    const first = 2 * (this.#accounts.push(account) - 1);
    return {
      timestampWrites: { querySet: this.#queries, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 },
    };
  }

  /** Only passes take timestamps, so copies go between two that do nothing. */
  timeCopies(account: Account, encoder: GPUCommandEncoder, encodeCopies: () => void): void {
    const first = 2 * (this.#accounts.push(account) - 1);
    const querySet = this.#queries;
    writeTimestamp(this.gpu, encoder, querySet, first);
    encodeCopies();
    writeTimestamp(this.gpu, encoder, querySet, first + 1);
  }

  resolveInto(encoder: GPUCommandEncoder, readback: GPUBuffer, offset: number): void {
    encoder.resolveQuerySet(this.#queries, 0, 2 * this.#accounts.length, this.#resolved, 0);
    encoder.copyBufferToBuffer(this.#resolved, 0, readback, offset, this.#resolved.size);
  }

  /** Books the times, from the bytes that `resolveInto` wrote. */
  finish(bytes: Uint8Array, tickMilliseconds: number): void {
    const times = new BigInt64Array(bytes.slice(0, this.#resolved.size).buffer);
    this.#accounts.forEach((account, part) => {
      addTime(account, Math.max(0, Number(times[2 * part + 1] - times[2 * part])) * tickMilliseconds);
    });
    this.#queries.destroy();
    this.#resolved.destroy();
  }
}
