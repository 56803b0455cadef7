/** Where input bytes come from. */

import { PelpipeError } from "./errors.ts";
import { kindOf } from "./files.ts";
import { isReadable } from "./linux_hints.ts";
import { IS_DENO, nodeFs } from "./process.ts";
import { blocking, ioError, mustRetry } from "./system_error.ts";

export interface Seekable {
  size: number;
  readAt(into: Uint8Array, position: number): number | Promise<number>;
}

export interface ByteSource {
  /** Reads on from where the last call ended. Returns how many bytes, which is 0 only at the end. */
  read(into: Uint8Array): number | Promise<number>;
  /** Present if the source can be read anywhere. */
  readonly seekable?: Seekable;
  close(): void | Promise<void>;
}

/** Waits for a pipe, a socket or a device without holding up the frames that are under way. */
async function readWhenReady(fd: number, into: Uint8Array): Promise<number> {
  const { read, readSync } = nodeFs();
  for (;;) {
    try {
      if (isReadable(fd)) return readSync(fd, into, 0, into.length, null);
      return await new Promise((resolve, reject) =>
        read(fd, into, 0, into.length, null, (error, count) => error ? reject(error) : resolve(count))
      );
    } catch (error) {
      if (!mustRetry(error)) throw ioError("read it", error);
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }
}

/** @param read Reads at a position, or with null on from the last such read. */
function diskSource(
  size: number,
  read: (into: Uint8Array, position: number | null) => number,
  close: () => void,
): ByteSource {
  const readAt = (into: Uint8Array, position: number | null): number => {
    try {
      return blocking(() => read(into, position));
    } catch (error) {
      throw ioError("read it", error);
    }
  };
  return { read: (into) => readAt(into, null), seekable: size > 0 ? { size, readAt } : undefined, close };
}

/** Reads straight into the caller's buffer, which moves twice the data of a stream's 64 KiB chunks. */
function descriptorSource(fd: number, close: () => void): ByteSource {
  const stats = nodeFs().fstatSync(fd);
  if (!stats.isFile() && !stats.isDirectory()) return { read: (into) => readWhenReady(fd, into), close };
  const size = stats.isFile() ? stats.size : 0;
  return diskSource(size, (into, position) => nodeFs().readSync(fd, into, 0, into.length, position), close);
}

function denoFileSource(file: Deno.FsFile): ByteSource {
  let next = 0;
  return diskSource(file.statSync().size, (into, position) => {
    file.seekSync(position ?? next, Deno.SeekMode.Start);
    const count = file.readSync(into) ?? 0;
    if (position === null) next += count;
    return count;
  }, () => file.close());
}

export function fileSource(path: string | URL): ByteSource {
  try {
    if (IS_DENO && kindOf(path) === "file") return denoFileSource(Deno.openSync(path));
    const fd = nodeFs().openSync(path, "r");
    return descriptorSource(fd, () => nodeFs().closeSync(fd));
  } catch (error) {
    throw ioError("open it", error);
  }
}

export function stdinSource(): ByteSource {
  return descriptorSource(0, () => {});
}

/** Reads in order what can be read anywhere. */
export function seekableSource(seekable: Seekable, close = (): void => {}): ByteSource {
  let position = 0;
  return {
    async read(into: Uint8Array): Promise<number> {
      const count = await seekable.readAt(into, position);
      position += count;
      return count;
    },
    seekable,
    close,
  };
}

/** Opens a source at the first read. */
export function lazySource(open: () => Promise<ByteSource>): ByteSource {
  let source: ByteSource | undefined;
  return {
    read: async (into) => await (source ??= await open()).read(into),
    get seekable(): Seekable | undefined {
      return source?.seekable;
    },
    close: () => source?.close(),
  };
}

function copyInto(into: Uint8Array, part: Uint8Array): number {
  into.set(part);
  return part.length;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return seekableSource({
    size: bytes.length,
    readAt: (into, at) => copyInto(into, bytes.subarray(at, at + into.length)),
  });
}

export function blobSource(blob: Blob): ByteSource {
  return seekableSource({
    size: blob.size,
    readAt: async (into, at) => copyInto(into, new Uint8Array(await blob.slice(at, at + into.length).arrayBuffer())),
  });
}

/** A stream's own iterator cannot be ended while it waits for data; its reader can. */
function iterate(
  stream: AsyncIterable<Uint8Array>,
): { next(): Promise<Partial<IteratorResult<unknown>>>; end(): unknown } {
  if (stream instanceof ReadableStream) {
    const reader = stream.getReader();
    return { next: () => reader.read(), end: () => reader.cancel().catch(() => {}) };
  }
  const chunks = stream[Symbol.asyncIterator]();
  return { next: () => chunks.next(), end: () => chunks.return?.().catch(() => {}) };
}

/** Fails with the signal's reason if that is aborted before `waiting` settles. */
function unlessAborted<T>(waiting: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return waiting;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    waiting.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

export function streamSource(stream: AsyncIterable<Uint8Array>, signal?: AbortSignal): ByteSource {
  const chunks = iterate(stream);
  let rest: Uint8Array = new Uint8Array();
  return {
    async read(into: Uint8Array): Promise<number> {
      while (rest.length === 0) {
        const { done, value } = await unlessAborted(chunks.next(), signal);
        if (done) return 0;
        if (!(value instanceof Uint8Array)) throw new PelpipeError("usage", "the input's chunks must be Uint8Arrays");
        rest = value;
      }
      const part = rest.subarray(0, into.length);
      into.set(part);
      rest = rest.subarray(part.length);
      return part.length;
    },
    // Not awaited: an iterator that is waiting for data ends only once that has come.
    close: () => void chunks.end(),
  };
}
