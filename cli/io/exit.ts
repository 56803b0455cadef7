/** Turns a failure into one line and an exit status, and ends the process. */

import { type ErrorKind, messageOf, PelpipeError } from "../../runtime/errors.ts";
import { ending, environment, IS_DENO, nodeProcess } from "../../runtime/process.ts";
import { isClosedPipe } from "../../runtime/system_error.ts";
import { printError, warn } from "./terminal.ts";

const EXIT_FAILED = 1;
export const EXIT_USAGE = 2;
const EXIT_REFUSED = 3;
/** How long a process that is done waits for its event loop to run dry, which an open input may prevent. */
const WIND_DOWN_MS = 50;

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

export function exit(status: number): void {
  if (!IS_DENO) nodeProcess().exit(status);
  else if (!ending.shouldWindDown || status !== 0) Deno.exit(status);
  else Deno.unrefTimer(setTimeout(() => Deno.exit(status), WIND_DOWN_MS));
}
