import type { ByteSource } from "./byte_source.ts";

const CHUNK_BYTES = 65536;
/** Read ahead after a seek, which may be for a header alone. It doubles with each read. */
const FIRST_CHUNK_BYTES = 4096;

/** Reads a source in order, with look-ahead. The bytes that it gives out are never overwritten. */
export class ByteReader {
  /** Where the next byte lies in the source. */
  position = 0;
  /** Awaited before each read of the source, which on a pipe may block. */
  beforeRead: (() => Promise<void>) | undefined;
  /** Holds the look-ahead from `#start` to `#end`, and room for more after it. */
  #buffer: Uint8Array = new Uint8Array();
  #start = 0;
  #end = 0;
  #chunkBytes = CHUNK_BYTES;
  /** Where the source is read next, once a seek has left its own order. */
  #sourcePosition: number | undefined;
  #copy: ByteSource | undefined;

  constructor(public source: ByteSource) {}

  /** All that has arrived and is not consumed: at least `count` bytes, unless the input ends first. */
  async arrived(count = 1): Promise<Uint8Array> {
    count = Math.min(count, this.#remaining + 1);
    if (this.#start + count > this.#buffer.length) {
      const ahead = this.#ahead;
      this.#buffer = new Uint8Array(Math.max(count, 2 * ahead.length + this.#chunkBytes));
      this.#buffer.set(ahead);
      [this.#start, this.#end] = [0, ahead.length];
      this.#chunkBytes = Math.min(CHUNK_BYTES, 2 * this.#chunkBytes);
    }
    for (let added = 1; this.#end - this.#start < count && added > 0; this.#end += added) {
      added = await this.#readSource(this.#buffer.subarray(this.#end));
    }
    return this.#ahead;
  }

  /** The next `count` bytes, or all that are left, without consuming them. */
  async peek(count: number): Promise<Uint8Array> {
    return (await this.arrived(count)).subarray(0, count);
  }

  /** Consumes the next `count` bytes, or all that are left. */
  async read(count: number): Promise<Uint8Array> {
    const bytes = await this.peek(count);
    this.#consume(bytes.length);
    return bytes;
  }

  /** Fills `into` and returns its length, or less at the end of the input. */
  async fill(into: Uint8Array): Promise<number> {
    const buffered = this.#ahead.subarray(0, into.length);
    into.set(buffered);
    this.#start += buffered.length;
    let filled = buffered.length;
    for (let added = 1; filled < into.length && added > 0; filled += added) {
      added = await this.#readSource(into.subarray(filled));
    }
    this.position += filled;
    return filled;
  }

  /** Goes to a position. False if the input ends before it, or is a pipe that has passed it. */
  async seek(position: number): Promise<boolean> {
    const { seekable } = this.source;
    const distance = position - this.position;
    if (distance >= 0 && distance <= this.#end - this.#start) this.#consume(distance);
    else if (seekable) {
      this.#start = this.#end = this.#buffer.length;
      this.#chunkBytes = FIRST_CHUNK_BYTES;
      this.position = this.#sourcePosition = Math.min(position, seekable.size);
    } else {
      while (this.position < position && (await this.arrived()).length > 0) {
        this.#consume(Math.min(position - this.position, this.#end - this.#start));
      }
    }
    return this.position === position;
  }

  skip(count: number): Promise<boolean> {
    return this.seek(this.position + count);
  }

  /** Another reader of a source that can seek, which moves on its own. */
  fork(position: number): ByteReader {
    const fork = new ByteReader(this.source);
    fork.position = fork.#sourcePosition = Math.min(position, this.source.seekable!.size);
    return fork;
  }

  /** The rest of the input, as it arrives. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk; (chunk = await this.arrived()).length > 0;) {
      this.#consume(chunk.length);
      yield chunk;
    }
  }

  /** Lets a pipe be read anywhere from here on, by copying the rest of it. */
  async makeSeekable(): Promise<void> {
    if (this.source.seekable) return;
    const { position } = this;
    this.source = this.#copy = await (await import("./spool.ts")).spool(this.chunks(), position);
    this.position = this.#sourcePosition = position;
  }

  /** Frees what `makeSeekable` took. The original source stays its owner's to close. */
  dropCopy(): void {
    this.#copy?.close();
    this.#copy = undefined;
  }

  get #ahead(): Uint8Array {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  /** Keeps a size that a file claims from being allocated when the file is too short to hold it. */
  get #remaining(): number {
    const size = this.source.seekable?.size ?? Infinity;
    return this.position < size ? size - this.position : CHUNK_BYTES;
  }

  #consume(count: number): void {
    this.#start += count;
    this.position += count;
  }

  async #readSource(into: Uint8Array): Promise<number> {
    if (this.beforeRead) await this.beforeRead();
    if (this.#sourcePosition === undefined) return await this.source.read(into);
    const count = await this.source.seekable!.readAt(into, this.#sourcePosition);
    this.#sourcePosition += count;
    return count;
  }
}
