import type { SingleBar } from "cli-progress";
import { nodeProcess } from "../../runtime/process.ts";
import { isTerminal } from "./terminal.ts";

// Loaded up front: work that blocks on its reads and writes never lets a later import finish.
const library = isTerminal("stderr") ? (await import("cli-progress")).default : undefined;

/** Work that ends sooner than this shows no bar. */
const DELAY_MS = 500;
const STEPS = 1000;

/** A progress bar on standard error, if that is a terminal. */
export class Progress {
  readonly #start = performance.now();
  #bar: SingleBar | undefined;

  /** @param unit What is counted, in the plural. */
  constructor(private readonly unit: string, private readonly isWanted = true) {}

  /** @param fraction How much of the work is done, from 0 to 1, where that is known. */
  update(count: number, fraction?: number): void {
    const elapsed = performance.now() - this.#start;
    if (!library || !this.isWanted || elapsed < DELAY_MS) return;
    const steps = Math.floor(Math.min(1, fraction ?? 0) * STEPS);
    // The library's own estimate is wrong at first, as its clock starts only when the bar appears.
    const left = steps > 0 ? ` | ${Math.ceil(elapsed * (STEPS - steps) / steps / 1000)} s left` : "";
    const counted = `${count} ${this.unit}, ${(1000 * count / elapsed).toFixed(1)}/s${left}`;
    if (this.#bar) return this.#bar.update(steps, { counted });
    const format = fraction === undefined ? "{counted}" : "[{bar}] {percentage}% | {counted}";
    // With `linewrap` the terminal's settings are left alone, so Ctrl-C has nothing to restore.
    const looks = { format, barsize: 25, clearOnComplete: true, linewrap: true };
    this.#bar = new library.SingleBar({ ...looks, stream: nodeProcess().stderr });
    this.#bar.start(STEPS, steps, { counted });
  }

  close(): void {
    this.#bar?.stop();
  }
}
