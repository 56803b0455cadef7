/** Records commands, and submits them as one command buffer with at most one readback. */

import { alignUp } from "../../codecs/common/format.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { DISPATCH_FIRST_GROUP, DISPATCH_WORDS } from "./layout.ts";
import type { Account } from "./meter.ts";
import { type Bindings, type CompiledShader, DISPATCH_NUMBER_STRIDE } from "./pipelines.ts";
import type { Session } from "./session.ts";
import { Stopwatch } from "./stopwatch.ts";

export interface Dispatch {
  account: Account;
  shader: CompiledShader;
  /** Consecutive dispatches that give the same object share a bind group. `picture` and `work` are added. */
  bindings: Bindings;
  grid: readonly number[];
  args: readonly number[];
  firstGroup: number;
}

type NumberedDispatch = Dispatch & { number: number };

/** Neighbouring commands of one kind. When timing, they are also of one account. */
type Part =
  | { account: Account; dispatches: NumberedDispatch[] }
  | { account: Account; copies: ((encoder: GPUCommandEncoder) => void)[] };

export class Batch {
  readonly #parts: Part[] = [];
  readonly #dispatchWords: number[] = [];
  readonly #spent: GPUBuffer[] = [];
  /** When timing, uploads are copies like any other, from buffers of their own. */
  readonly #stagedUploads: { staging: GPUBuffer; buffer: GPUBuffer; offset: number }[] = [];
  readonly #isTimed: boolean;
  #download: { buffer: GPUBuffer; bytes: number; receive(bytes: Uint8Array): void } | undefined;

  constructor(private readonly session: Session) {
    session.work.length = 0;
    this.#isTimed = session.meter.tickMilliseconds !== undefined;
  }

  /** Takes effect before all other commands of the batch. `data` starts on a word and may be read to its last's end. */
  upload(buffer: GPUBuffer, offset: number, data: Uint8Array): void {
    const size = alignUp(data.length, 4);
    if (size === 0) return;
    const words = new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, size);
    this.session.meter.bytesUp += size;
    if (!this.#isTimed) return this.session.gpu.device.queue.writeBuffer(buffer, offset, words);
    const staging = this.session.gpu.device.createBuffer({
      size,
      usage: GPUBufferUsage.COPY_SRC,
      mappedAtCreation: true,
    });
    new Uint8Array(staging.getMappedRange()).set(words);
    staging.unmap();
    this.#stagedUploads.push({ staging, buffer, offset });
  }

  /** Reads the start of a buffer back after all other commands. The bytes are valid only during `receive`. */
  download(buffer: GPUBuffer, bytes: number, receive: (bytes: Uint8Array) => void): void {
    this.#download = { buffer, bytes, receive };
  }

  copy(from: GPUBuffer, to: GPUBuffer, toOffset: number, bytes: number): void {
    this.#addCopy((encoder) => encoder.copyBufferToBuffer(from, 0, to, toOffset, bytes));
  }

  clear(buffer: GPUBuffer, bytes: number): void {
    if (bytes > 0) this.#addCopy((encoder) => encoder.clearBuffer(buffer, 0, alignUp(bytes, 4)));
  }

  /** Returns the index of the words in the shaders' `work`. */
  addWork(words: Int32Array | Uint32Array): number {
    return this.session.work.append(words);
  }

  dispatch(dispatch: Dispatch): void {
    const { account, args, firstGroup } = dispatch;
    if (args.length > DISPATCH_FIRST_GROUP) {
      throw new Error(`a dispatch takes at most ${DISPATCH_FIRST_GROUP} arguments`);
    }
    const numbered = { ...dispatch, number: this.#dispatchWords.length / DISPATCH_WORDS };
    for (let i = 0; i < DISPATCH_FIRST_GROUP; i++) this.#dispatchWords.push(args[i] ?? 0);
    this.#dispatchWords.push(firstGroup);
    account.dispatches++;
    const last = this.#parts.at(-1);
    if (last && "dispatches" in last && (!this.#isTimed || last.account === account)) last.dispatches.push(numbered);
    else this.#parts.push({ account, dispatches: [numbered] });
  }

  /** Returns a buffer to the pool on submission. Any sooner, and an upload could overtake the commands that read it. */
  releaseLater(buffer: GPUBuffer | undefined): void {
    if (buffer) this.#spent.push(buffer);
  }

  /**
   * Submits everything before it returns, and resolves once the download has been received.
   * @param describePicture Gives the `Picture` uniform, which says where in `work` the arguments are.
   */
  async submit(describePicture: (dispatchesAt: number) => Uint32Array, uniformBytes: number): Promise<void> {
    const { gpu: { device }, meter, pool } = this.session;
    const shared = this.#dispatchWords.length > 0 ? this.#uploadWork(describePicture, uniformBytes) : {};
    const download = this.#download;
    const downloadBytes = alignUp(download?.bytes ?? 0, 4);
    const parts = [...this.#uploadPart(), ...this.#parts];
    const partCount = parts.length + (download ? 1 : 0);
    const stopwatch = this.#isTimed && partCount > 0 ? new Stopwatch(device, partCount) : undefined;
    const readbackBytes = downloadBytes + (stopwatch ? Stopwatch.bytesFor(partCount) : 0);
    const readback = download || stopwatch ? pool.acquire("readback", readbackBytes, "a readback") : undefined;
    if (download) {
      meter.bytesDown += downloadBytes;
      meter.waits++;
      parts.push({
        account: meter.account("transfer", "download", "gpu"),
        copies: [(encoder) => encoder.copyBufferToBuffer(download.buffer, 0, readback!, 0, downloadBytes)],
      });
    }

    const encoder = device.createCommandEncoder();
    for (const part of parts) this.#encode(encoder, part, shared, stopwatch);
    stopwatch?.resolveInto(encoder, readback!, downloadBytes);
    device.queue.submit([encoder.finish()]);
    for (const buffer of this.#spent) pool.release(buffer);
    for (const { staging } of this.#stagedUploads) staging.destroy();
    if (!readback) return;

    await this.session.collection;
    await readback.mapAsync(GPUMapMode.READ, 0, readbackBytes);
    const bytes = new Uint8Array(readback.getMappedRange(0, readbackBytes));
    download?.receive(bytes.subarray(0, download.bytes));
    stopwatch?.finish(bytes.subarray(downloadBytes), meter.tickMilliseconds!);
    readback.unmap();
    pool.release(readback);
  }

  #addCopy(copy: (encoder: GPUCommandEncoder) => void): void {
    const last = this.#parts.at(-1);
    if (last && "copies" in last) return void last.copies.push(copy);
    this.#parts.push({ account: this.session.meter.account("transfer", "copies on the GPU", "gpu"), copies: [copy] });
  }

  #uploadWork(describePicture: (dispatchesAt: number) => Uint32Array, uniformBytes: number): Bindings {
    const dispatchesAt = this.session.work.append(this.#dispatchWords);
    const workBytes = bytesOf(this.session.work.view());
    const work = this.session.pool.acquire("storage", workBytes.length, "a picture's work lists");
    const picture = this.session.pool.acquire("uniform", uniformBytes, "a picture's descriptor");
    this.#spent.push(work, picture);
    this.upload(work, 0, workBytes);
    this.upload(picture, 0, bytesOf(describePicture(dispatchesAt)));
    return { work, picture };
  }

  #uploadPart(): Part[] {
    if (this.#stagedUploads.length === 0) return [];
    const copies = this.#stagedUploads.map(({ staging, buffer, offset }) => (encoder: GPUCommandEncoder) =>
      encoder.copyBufferToBuffer(staging, 0, buffer, offset, staging.size)
    );
    return [{ account: this.session.meter.account("transfer", "upload", "gpu"), copies }];
  }

  #encode(encoder: GPUCommandEncoder, part: Part, shared: Bindings, stopwatch: Stopwatch | undefined): void {
    if ("copies" in part) {
      const encodeCopies = (): void => part.copies.forEach((copy) => copy(encoder));
      return stopwatch ? stopwatch.timeCopies(part.account, encoder, encodeCopies) : encodeCopies();
    }
    const { pipelines } = this.session.gpu;
    const numbers = pipelines.numberGroup(this.#dispatchWords.length / DISPATCH_WORDS);
    const pass = encoder.beginComputePass(stopwatch?.timePass(part.account) ?? {});
    let previous: Dispatch | undefined;
    for (const dispatch of part.dispatches) {
      const { shader, bindings, grid: [x, y = 1, z = 1] } = dispatch;
      if (shader !== previous?.shader) {
        pass.setPipeline(shader.pipeline);
        pass.setBindGroup(2, shader.tables);
      }
      if (bindings !== previous?.bindings) pass.setBindGroup(0, pipelines.pictureGroup({ ...bindings, ...shared }));
      pass.setBindGroup(1, numbers, [dispatch.number * DISPATCH_NUMBER_STRIDE]);
      pass.dispatchWorkgroups(x, y, z);
      previous = dispatch;
    }
    pass.end();
  }
}
