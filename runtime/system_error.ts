import { messageOf, PelpipeError } from "./errors.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or directory",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a directory",
  ENOTDIR: "a part of the path is not a directory",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EROFS: "the file system is read-only",
  EPIPE: "the reader closed the pipe",
};

export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Whether a write failed because its reader has seen enough, as `head` does. */
export function isClosedPipe(error: unknown): boolean {
  return error instanceof PelpipeError && errorCode(error.cause) === "EPIPE";
}

/** Turns a failed system call into one line: "cannot write out.y4m: the disk is full". */
export function ioError(action: string, cause: unknown): PelpipeError {
  if (cause instanceof PelpipeError) return cause;
  return new PelpipeError("io", `cannot ${action}: ${CAUSES[errorCode(cause) ?? ""] ?? messageOf(cause)}`, { cause });
}

/** Whether a read or write did nothing, and only because it would have had to wait. */
export function mustRetry(error: unknown): boolean {
  return errorCode(error) === "EAGAIN" || errorCode(error) === "EINTR";
}

/** Runs a read or write as if its descriptor were blocking: another process may have left it non-blocking. */
export function blocking(call: () => number): number {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (!mustRetry(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
