import type { ByteSource } from "./byte_source.ts";
import { concatBytes } from "./bytes.ts";

const CHUNK_BYTES = 65536;

/** Reads a source in order, with look-ahead. */
export class ByteReader {
  /** Bytes consumed. A reader that seeks sets it, for progress reports. */
  position = 0;
  #ahead: Uint8Array = new Uint8Array();

  constructor(readonly source: ByteSource) {}

  /** The next `count` bytes, or all that are left, without consuming them. */
  async peek(count: number): Promise<Uint8Array> {
    if (this.#ahead.length < count) {
      const more = new Uint8Array(count - this.#ahead.length);
      this.#ahead = concatBytes([this.#ahead, more.subarray(0, await this.#fillFromSource(more, 0))]);
    }
    return this.#ahead.subarray(0, count);
  }

  /** Fills `into` and returns its length, or less at the end of the input. */
  async fill(into: Uint8Array): Promise<number> {
    const buffered = this.#ahead.subarray(0, into.length);
    into.set(buffered);
    this.#ahead = this.#ahead.subarray(buffered.length);
    const filled = await this.#fillFromSource(into, buffered.length);
    this.position += filled;
    return filled;
  }

  /** The rest of the input, as it arrives. Each chunk has its own memory. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    let spare = new Uint8Array();
    for (;;) {
      let chunk = this.#ahead;
      this.#ahead = new Uint8Array();
      if (chunk.length === 0) {
        if (spare.length === 0) spare = new Uint8Array(CHUNK_BYTES);
        chunk = spare.subarray(0, await this.source.read(spare));
        spare = spare.subarray(chunk.length);
      }
      if (chunk.length === 0) return;
      this.position += chunk.length;
      yield chunk;
    }
  }

  async #fillFromSource(into: Uint8Array, filled: number): Promise<number> {
    while (filled < into.length) {
      const count = await this.source.read(into.subarray(filled));
      if (count === 0) break;
      filled += count;
    }
    return filled;
  }
}
