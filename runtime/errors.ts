/**
 * Why a run failed.
 *
 * - `damaged`: the input breaks its own format, or is not video
 * - `io`: a file or pipe could not be read or written
 * - `check`: a check that the caller asked for did not pass
 * - `usage`: the request makes no sense
 * - `unsupported`: a valid stream needs a feature that pelpipe lacks
 * - `limit`: the input is past a documented limit
 * - `gpu`: there is no usable GPU
 */
export type ErrorKind = "damaged" | "io" | "check" | "usage" | "unsupported" | "limit" | "gpu";

/** Every failure that is not a bug in pelpipe. The message is one line that names the cause. */
export class PelpipeError extends Error {
  override readonly name: string = "PelpipeError";

  constructor(readonly kind: ErrorKind, message: string, options?: ErrorOptions) {
    super(message, options);
  }
}

export function damaged(message: string): PelpipeError {
  return new PelpipeError("damaged", message);
}

export function unsupported(feature: string): PelpipeError {
  return new PelpipeError("unsupported", `${feature} is not supported`);
}

export function isDamage(error: unknown): error is PelpipeError {
  return error instanceof PelpipeError && error.kind === "damaged";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
