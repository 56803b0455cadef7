/** Text for people. Writes block, so nothing is lost when the process exits. */

import { stderrSink, stdoutSink } from "../../runtime/byte_sink.ts";
import { IS_DENO, nodeModule } from "../../runtime/process.ts";

const CLEAR_LINE = "\r\x1b[K";
let speaker = "pelpipe";

/** Names the command in messages, which tells the processes of a pipe apart. */
export function setSpeaker(name: string): void {
  speaker = name;
}

export function isTerminal(stream: "stdin" | "stdout" | "stderr"): boolean {
  if (IS_DENO) return Deno[stream].isTerminal();
  return nodeModule("node:tty").isatty(["stdin", "stdout", "stderr"].indexOf(stream));
}

/** Writes text to standard output, as it is. */
export function print(text: string): void {
  stdoutSink().write([new TextEncoder().encode(text)]);
}

export function printError(text: string): void {
  try {
    stderrSink().write([new TextEncoder().encode(text)]);
  } catch {
    // There is nowhere left to say so.
  }
}

/** Text from a file or its name must neither break the line nor steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}

/** Writes one line to standard error, over the progress bar if there is one. */
export function warn(message: string): void {
  printError(`${isTerminal("stderr") ? CLEAR_LINE : ""}${speaker}: ${printable(message)}\n`);
}
