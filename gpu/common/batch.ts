/** Records commands, and submits them as one command buffer with at most one readback. */

import { alignUp, type PictureFormat } from "../../codecs/common/format.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { uploadable } from "../../runtime/webgpu.ts";
import { gpuError } from "./device.ts";
import { GpuFrame } from "./frame_arena.ts";
import { DISPATCH_FIRST_GROUP, DISPATCH_WORDS } from "./layout.ts";
import type { Account } from "./meter.ts";
import { type Bindings, type CompiledShader, DISPATCH_NUMBER_STRIDE } from "./pipelines.ts";
import type { Session } from "./session.ts";
import { Stopwatch } from "./stopwatch.ts";

/** What a dispatch runs, and on what. The steps of a wavefront share one. */
export interface Launch {
  account: Account;
  shader: CompiledShader;
  /** Consecutive dispatches that give the same object share a bind group. `picture`, `work` and `frames` are added. */
  bindings: Bindings;
  frame?: GpuFrame;
  source?: GpuFrame;
  /** Set once a filter has scaled the picture, which then has a second `Picture` uniform. */
  resized?: PictureFormat;
}

/** A buffer, or a frame in the arena, whose buffer may be another by the time of submission. */
export type Place = GPUBuffer | GpuFrame;

/** Bytes that were read back. They are valid, and their buffer is taken, until `release`. */
export interface Readback {
  /** To be called as late as can be: Deno copies here, and fresh memory for many copies at once is slow. */
  read(): Uint8Array;
  release(): void;
}

/** Gives the `Picture` uniform, which says where in `work` the arguments are. */
type Describer = (dispatchesAt: number, resized?: PictureFormat) => Uint32Array;

/** What all dispatches bind, by their `resized`. */
type SharedBindings = Map<PictureFormat | undefined, Bindings>;

interface Dispatch {
  launch: Launch;
  grid: readonly number[];
  number: number;
}

/** Neighbouring commands of one kind. When timing, they are also of one account. */
type Part =
  | { account: Account; dispatches: Dispatch[] }
  | { account: Account; copies: ((encoder: GPUCommandEncoder) => void)[] };

/** WebGPU reads a typed array of offsets directly, and any other through its iterator. */
const NUMBER_OFFSET = new Uint32Array(1);

function mappedRange(buffer: GPUBuffer, bytes: number): ArrayBuffer {
  try {
    return buffer.getMappedRange(0, bytes);
  } catch (cause) {
    throw gpuError("the GPU device was lost", cause);
  }
}

export class Batch {
  readonly #parts: Part[] = [];
  readonly #dispatchWords: number[] = [];
  readonly #spent: Place[] = [];
  /** What goes into `work` after the lists. */
  readonly #ownWork: number[] = [];
  /** When timing, uploads are copies like any other, from buffers of their own. */
  readonly #stagedUploads: { staging: GPUBuffer; to: Place; offset: number }[] = [];
  readonly #isTimed: boolean;
  readonly #downloads: { from: Place; at: number; bytes: number; receive(readback: Readback): void }[] = [];
  readonly #sizes = new Set<PictureFormat | undefined>();
  #downloadBytes = 0;

  /** @param lists The start of the shaders' `work`. */
  constructor(private readonly session: Session, private readonly lists: Int32Array) {
    this.#isTimed = session.meter.tickMilliseconds !== undefined;
  }

  /** Takes effect before all other commands of the batch. `data` starts on a word and may be read to its last's end. */
  upload(to: Place, offset: number, data: Uint8Array): void {
    const size = alignUp(data.length, 4);
    if (size === 0) return;
    const words = new Uint8Array(data.buffer, data.byteOffset, size);
    this.session.meter.bytesUp += size;
    if (!this.#isTimed) {
      return this.session.gpu.device.queue.writeBuffer(...this.#locate(to, offset), uploadable(words));
    }
    const staging = this.session.gpu.device.createBuffer({
      size,
      usage: GPUBufferUsage.COPY_SRC,
      mappedAtCreation: true,
    });
    new Uint8Array(staging.getMappedRange()).set(words);
    staging.unmap();
    this.#stagedUploads.push({ staging, to, offset });
  }

  /** Reads the start of a buffer or frame back after all other commands. */
  download(from: Place, bytes: number, receive: (readback: Readback) => void): void {
    this.#downloads.push({ from, at: this.#downloadBytes, bytes, receive });
    this.#downloadBytes += alignUp(bytes, 4);
  }

  clear(buffer: GPUBuffer, bytes: number): void {
    if (bytes > 0) this.copy((encoder) => encoder.clearBuffer(buffer, 0, alignUp(bytes, 4)));
  }

  /** Returns the index of the words in the shaders' `work`. */
  addWork(words: Int32Array): number {
    const at = this.lists.length + this.#ownWork.length;
    this.#ownWork.push(...words);
    return at;
  }

  dispatch(launch: Launch, grid: readonly number[], args: readonly number[], firstGroup = 0): void {
    const { account, frame, source } = launch, words = this.#dispatchWords;
    if (args.length > DISPATCH_FIRST_GROUP) {
      throw new Error(`a dispatch takes at most ${DISPATCH_FIRST_GROUP} arguments`);
    }
    const dispatch = { launch, grid, number: words.length / DISPATCH_WORDS };
    for (let i = 0; i < DISPATCH_FIRST_GROUP; i++) words.push(i < args.length ? args[i] : 0);
    words.push(firstGroup, (frame?.offset ?? 0) >>> 2, (source?.offset ?? 0) >>> 2);
    this.#sizes.add(launch.resized);
    account.dispatches++;
    const last = this.#parts.at(-1);
    if (last && "dispatches" in last && (!this.#isTimed || last.account === account)) last.dispatches.push(dispatch);
    else this.#parts.push({ account, dispatches: [dispatch] });
  }

  /** Gives a buffer or frame up on submission. Any sooner, and an upload could overtake the commands that read it. */
  releaseLater(place: Place | undefined): void {
    if (place) this.#spent.push(place);
  }

  /** Submits everything before it returns, and resolves once the downloads have been received. */
  async submit(describePicture: Describer, uniformBytes: number): Promise<void> {
    const { gpu: { device }, meter, pool } = this.session;
    const shared = this.#uploadWork(describePicture, uniformBytes);
    const downloads = this.#downloads, downloadBytes = this.#downloadBytes, download = downloads.length > 0;
    const parts = [...this.#uploadPart(), ...this.#parts];
    const partCount = parts.length + (download ? 1 : 0);
    const stopwatch = this.#isTimed && partCount > 0 ? new Stopwatch(this.session.gpu, partCount) : undefined;
    const readbackBytes = downloadBytes + (stopwatch ? Stopwatch.bytesFor(partCount) : 0);
    const readback = download || stopwatch ? pool.acquire("readback", readbackBytes, "a readback") : undefined;
    if (download) {
      meter.bytesDown += downloadBytes;
      meter.waits++;
      parts.push({
        account: meter.account("transfer", "download", "gpu"),
        copies: downloads.map(({ from, at, bytes }) => (encoder: GPUCommandEncoder) =>
          encoder.copyBufferToBuffer(...this.#locate(from, 0), readback!, at, alignUp(bytes, 4))
        ),
      });
    }

    const encoder = device.createCommandEncoder();
    for (const part of parts) this.#encode(encoder, part, shared, stopwatch);
    stopwatch?.resolveInto(encoder, readback!, downloadBytes);
    device.queue.submit([encoder.finish()]);
    for (const place of this.#spent) {
      if (place instanceof GpuFrame) place.release();
      else pool.release(place);
    }
    for (const { staging } of this.#stagedUploads) staging.destroy();
    if (!readback) return;

    await this.session.collection;
    await readback.mapAsync(GPUMapMode.READ, 0, readbackBytes);
    let mapped: ArrayBuffer | undefined;
    const bytesAt = (at: number, count?: number): Uint8Array =>
      new Uint8Array(mapped ??= mappedRange(readback, readbackBytes), at, count);
    stopwatch?.finish(bytesAt(downloadBytes), meter.tickMilliseconds!);
    let holders = downloads.length;
    const release = (): void => {
      if (--holders > 0) return;
      try {
        readback.unmap();
        pool.release(readback);
      } catch { /* Deno throws if the device is lost, which the next submission reports. */ }
    };
    for (const { at, bytes, receive } of downloads) receive({ read: () => bytesAt(at, bytes), release });
    if (!download) release();
  }

  /** Records a command that is not a dispatch. */
  copy(copy: (encoder: GPUCommandEncoder) => void): void {
    const last = this.#parts.at(-1);
    if (last && "copies" in last) return void last.copies.push(copy);
    this.#parts.push({ account: this.session.meter.account("transfer", "copies on the GPU", "gpu"), copies: [copy] });
  }

  #locate(place: Place, offset: number): [GPUBuffer, number] {
    return place instanceof GpuFrame ? [this.session.arena.buffer!, place.offset + offset] : [place, offset];
  }

  #uploadWork(describePicture: Describer, uniformBytes: number): SharedBindings {
    const shared: SharedBindings = new Map();
    if (this.#dispatchWords.length === 0) return shared;
    const dispatchesAt = this.lists.length + this.#ownWork.length;
    const ownWork = bytesOf(new Int32Array(this.#ownWork.concat(this.#dispatchWords)));
    const work = this.session.pool.acquire("storage", this.lists.byteLength + ownWork.length, "a picture's work lists");
    this.#spent.push(work);
    this.upload(work, 0, bytesOf(this.lists));
    this.upload(work, this.lists.byteLength, ownWork);
    for (const resized of this.#sizes) {
      const picture = this.session.pool.acquire("uniform", uniformBytes, "a picture's descriptor");
      this.#spent.push(picture);
      this.upload(picture, 0, bytesOf(describePicture(dispatchesAt, resized)));
      shared.set(resized, { work, picture, frames: this.session.arena.buffer });
    }
    return shared;
  }

  #uploadPart(): Part[] {
    if (this.#stagedUploads.length === 0) return [];
    const copies = this.#stagedUploads.map(({ staging, to, offset }) => (encoder: GPUCommandEncoder) =>
      encoder.copyBufferToBuffer(staging, 0, ...this.#locate(to, offset), staging.size)
    );
    return [{ account: this.session.meter.account("transfer", "upload", "gpu"), copies }];
  }

  #encode(encoder: GPUCommandEncoder, part: Part, shared: SharedBindings, stopwatch: Stopwatch | undefined): void {
    if ("copies" in part) {
      const encodeCopies = (): void => part.copies.forEach((copy) => copy(encoder));
      return stopwatch ? stopwatch.timeCopies(part.account, encoder, encodeCopies) : encodeCopies();
    }
    const { pipelines } = this.session.gpu;
    const numbers = pipelines.numberGroup(this.#dispatchWords.length / DISPATCH_WORDS);
    const pass = encoder.beginComputePass(stopwatch?.timePass(part.account) ?? {});
    let previous: Launch | undefined;
    for (const { launch, grid, number } of part.dispatches) {
      const { shader, bindings, resized } = launch;
      if (shader !== previous?.shader) {
        pass.setPipeline(shader.pipeline);
        pass.setBindGroup(2, shader.tables);
      }
      if (bindings !== previous?.bindings || resized !== previous.resized) {
        pass.setBindGroup(0, pipelines.pictureGroup({ ...bindings, ...shared.get(resized) }));
      }
      NUMBER_OFFSET[0] = number * DISPATCH_NUMBER_STRIDE;
      pass.setBindGroup(1, numbers, NUMBER_OFFSET, 0, 1);
      pass.dispatchWorkgroups(grid[0], grid[1] ?? 1, grid[2] ?? 1);
      previous = launch;
    }
    pass.end();
  }
}
