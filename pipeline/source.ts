/** What the library reads from. */

import { blobSource, type ByteSource, memorySource, streamSource } from "../runtime/byte_source.ts";
import { PelpipeError } from "../runtime/errors.ts";
import { namedSource } from "../runtime/named_source.ts";

/** A file's path, a `file:` or HTTP(S) URL, its bytes, or a stream of them. */
export type Source =
  | string
  | URL
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>;

export function toByteSource(source: Source, signal?: AbortSignal): ByteSource {
  if (typeof source === "string" || source instanceof URL) return namedSource(source, signal);
  if (source instanceof Uint8Array) return memorySource(source);
  if (source instanceof ArrayBuffer) return memorySource(new Uint8Array(source));
  if (source instanceof Blob) return blobSource(source);
  if (Symbol.asyncIterator in Object(source)) return streamSource(source, signal);
  throw new PelpipeError("usage", "the source must be a path, a URL, bytes or a stream of bytes");
}

/** Puts the name of a source that has one before an error's message. */
export function blame(source: Source, error: unknown): unknown {
  if (!(error instanceof PelpipeError) || !(typeof source === "string" || source instanceof URL)) return error;
  return new PelpipeError(error.kind, `${source}: ${error.message}`, { cause: error.cause });
}
