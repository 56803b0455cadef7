/** Writes that say truly how much they took, also on a full pipe that another process has left non-blocking. */

import { writeDirectly } from "./linux_hints.ts";
import { IS_DENO, isOn, nodeFs } from "./process.ts";
import { blocking, mustRetry } from "./system_error.ts";

/** Something open for writing. */
export interface Descriptor {
  /** Returns how many bytes it took. If it throws, it has taken none. */
  writeSync(bytes: Uint8Array): number;
  close(): void;
}

const NEWLINE = 10;
/** POSIX has a pipe take this much whole or not at all. It also fits Deno's line buffer. */
const ATOMIC_BYTES = 512;
/** A run without a newline that is this long goes past that buffer. */
const UNBUFFERED_BYTES = 8192;

function nodeDescriptor(fd: number): Descriptor {
  const { writeSync, closeSync } = nodeFs();
  return { writeSync: (bytes) => writeSync(fd, bytes), close: () => closeSync(fd) };
}

/**
 * Deno's standard streams go through a line buffer, and throw if that cannot be emptied, without saying how much they
 * took. This writes only pieces for which that is known.
 */
function writeThroughLineBuffer(stream: Pick<Descriptor, "writeSync">, bytes: Uint8Array): number {
  const start = bytes.subarray(0, ATOMIC_BYTES);
  const lines = start.lastIndexOf(NEWLINE) + 1;
  if (lines > 0) return stream.writeSync(start.subarray(0, lines));
  const end = bytes.indexOf(NEWLINE), run = end < 0 ? bytes : bytes.subarray(0, end);
  if (run.length >= UNBUFFERED_BYTES) return stream.writeSync(run);
  try {
    return stream.writeSync(start);
  } catch (error) {
    if (!mustRetry(error)) throw error;
    blocking(() => stream.writeSync(new Uint8Array()));
    return start.length;
  }
}

export function standardDescriptor(fd: 1 | 2): Descriptor {
  if (!IS_DENO) return nodeDescriptor(fd);
  const stream = fd === 1 ? Deno.stdout : Deno.stderr;
  // Standard error has no buffer, and neither files nor Windows' pipes are ever too full.
  if (fd === 2 || isOn("windows") || nodeFs().fstatSync(fd).isFile()) return stream;
  return {
    writeSync: (bytes) =>
      (bytes.length > ATOMIC_BYTES && writeDirectly(fd, bytes)) || writeThroughLineBuffer(stream, bytes),
    close: () => stream.close(),
  };
}

/** @param mode Given for a file that must not exist yet. */
export function openDescriptor(path: string, mode?: number): Descriptor {
  const createNew = mode !== undefined;
  // Deno's `fs.writeSync` goes on after a short write, and so may throw after it has taken a part.
  if (IS_DENO) return Deno.openSync(path, { write: true, create: true, truncate: true, createNew, mode });
  return nodeDescriptor(nodeFs().openSync(path, createNew ? "wx" : "w", mode));
}
