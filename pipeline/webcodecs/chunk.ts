import { bufferBytes, takeBytes, timesOf } from "./idl.ts";
import type { BufferSource, EncodedVideoChunkInit } from "./types.ts";

class OwnChunk {
  readonly type: "key" | "delta";
  readonly timestamp: number;
  readonly duration: number | null;
  readonly #data: Uint8Array;

  constructor(init: EncodedVideoChunkInit) {
    if (init?.type !== "key" && init?.type !== "delta") throw new TypeError("type must be key or delta");
    this.type = init.type;
    [this.timestamp, this.duration] = timesOf(init);
    this.#data = takeBytes(init.data, init.transfer);
  }

  get byteLength(): number {
    return this.#data.length;
  }

  copyTo(destination: BufferSource): void {
    const bytes = bufferBytes(destination, "the destination");
    if (bytes.length < this.byteLength) throw new TypeError("the destination is too small");
    bytes.set(this.#data);
  }
}

export type EncodedVideoChunk = Pick<OwnChunk, keyof OwnChunk>;

/** The platform's own class, where it has one. */
export const EncodedVideoChunk: new (init: EncodedVideoChunkInit) => EncodedVideoChunk =
  (globalThis as { EncodedVideoChunk?: typeof OwnChunk }).EncodedVideoChunk ?? OwnChunk;
