/**
 * Requests to Linux that no JavaScript API makes. They only save time, so where the C library cannot be called
 * (another system, or Deno without `--allow-ffi`) or the kernel declines, work goes on without them.
 */

import { type NativeFunction, nativeFunction, type NativeType } from "./host.ts";
import { isOn } from "./process.ts";

const F_SETPIPE_SZ = 1031;
/** The most that an unprivileged process may ask for by default. */
const PIPE_BYTES = 2 ** 20;
const MADV_HUGEPAGE = 14;
const POLLIN = 1;

const functions = new Map<string, NativeFunction | undefined>();

function request(name: string, types: NativeType[], values: (number | Uint8Array)[]): number | undefined {
  if (!functions.has(name)) {
    try {
      functions.set(name, isOn("linux") ? nativeFunction("libc.so.6", name, types) : undefined);
    } catch {
      // Another C library.
      functions.set(name, undefined);
    }
  }
  return functions.get(name)?.(...values);
}

/** Whether a read is sure not to wait, and so need not take the detour through another thread. */
export function isReadable(descriptor: number): boolean {
  const pollfd = new Uint8Array(Int32Array.of(descriptor, POLLIN).buffer);
  return request("poll", ["buffer", "usize", "i32"], [pollfd, 1, 0]) === 1;
}

/** Returns how many bytes write(2) took: 0 if it failed, or cannot be called. */
export function writeDirectly(descriptor: number, bytes: Uint8Array): number {
  return Math.max(
    0,
    request("write", ["i32", "buffer", "usize"], [descriptor, bytes, Math.min(bytes.length, 2 ** 30)]) ?? 0,
  );
}

/** At the default 64 KiB, the two ends of a pipe take turns fifty times for each 1080p frame. */
export function widenPipe(descriptor: number): void {
  request("fcntl", ["i32", "i32", "i32"], [descriptor, F_SETPIPE_SZ, PIPE_BYTES]);
}

/** A 4 KiB page holds two rows of a 1080p frame, so motion compensation keeps missing the TLB. */
export function preferHugePages(pageAligned: Uint8Array): void {
  request("madvise", ["buffer", "usize", "i32"], [pageAligned, pageAligned.length, MADV_HUGEPAGE]);
}
