/** Copies the rest of a pipe to where it can be read in any order. */

import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ByteSource } from "./byte_source.ts";
import { ioError } from "./system_error.ts";

function onDisk<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw ioError("copy the stream, which cannot be read in order, to a temporary file", error);
  }
}

/** The file has no name by the time any data is in it. */
function openTemporaryFile(): number {
  const folder = mkdtempSync(join(tmpdir(), "pelpipe-"));
  const fd = openSync(join(folder, "input"), "w+");
  rmSync(folder, { recursive: true });
  return fd;
}

/** @param start Where in the stream the first chunk lies. The copy keeps the stream's positions. */
export async function spool(chunks: AsyncIterable<Uint8Array>, start: number): Promise<ByteSource> {
  const fd = onDisk(openTemporaryFile);
  let size = start;
  try {
    for await (let chunk of chunks) {
      while (chunk.length > 0) {
        const count = onDisk(() => writeSync(fd, chunk, 0, chunk.length, size));
        chunk = chunk.subarray(count);
        size += count;
      }
    }
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  const readAt = (into: Uint8Array, at: number): number => onDisk(() => readSync(fd, into, 0, into.length, at));
  return { read: () => 0, seekable: { size, readAt }, close: () => closeSync(fd) };
}
