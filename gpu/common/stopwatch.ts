import { type Account, addTime } from "./meter.ts";

export const TIMESTAMP_BYTES = 8;

/** Times the parts of one command buffer with timestamp queries. */
export class Stopwatch {
  readonly #queries: GPUQuerySet;
  readonly #resolved: GPUBuffer;
  readonly #accounts: Account[] = [];

  constructor(device: GPUDevice, parts: number) {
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

  /** Only passes take timestamps, so copies go between two empty ones. */
  timeCopies(account: Account, encoder: GPUCommandEncoder, encodeCopies: () => void): void {
    const first = 2 * (this.#accounts.push(account) - 1);
    const querySet = this.#queries;
    encoder.beginComputePass({ timestampWrites: { querySet, endOfPassWriteIndex: first } }).end();
    encodeCopies();
    encoder.beginComputePass({ timestampWrites: { querySet, endOfPassWriteIndex: first + 1 } }).end();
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
