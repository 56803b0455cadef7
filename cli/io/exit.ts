/** Turns a failure into one line and an exit status. */

import { type ErrorKind, messageOf, PelpipeError } from "../../runtime/errors.ts";
import { environment } from "../../runtime/process.ts";
import { isClosedPipe } from "../../runtime/system_error.ts";
import { printError, warn } from "./terminal.ts";

const EXIT_FAILED = 1;
export const EXIT_USAGE = 2;
const EXIT_REFUSED = 3;

const EXIT_STATUS: Readonly<Record<ErrorKind, number>> = {
  damaged: EXIT_FAILED,
  io: EXIT_FAILED,
  check: EXIT_FAILED,
  usage: EXIT_USAGE,
  unsupported: EXIT_REFUSED,
  limit: EXIT_REFUSED,
  gpu: EXIT_REFUSED,
};

function wantsStackTrace(): boolean {
  try {
    return Boolean(environment("PELPIPE_DEBUG"));
  } catch {
    return false;
  }
}

export function reportFailure(error: unknown): number {
  if (isClosedPipe(error)) return 0;
  if (error instanceof PelpipeError) {
    warn(error.message);
    return EXIT_STATUS[error.kind];
  }
  // Deno's refusal of a permission, which names the flag that grants it.
  if (error instanceof Error && error.name === "NotCapable") {
    warn(error.message);
    return EXIT_FAILED;
  }
  warn(`internal error: ${messageOf(error)} (a bug in pelpipe; PELPIPE_DEBUG=1 shows where)`);
  if (wantsStackTrace() && error instanceof Error) printError(`${error.stack}\n`);
  return EXIT_FAILED;
}
