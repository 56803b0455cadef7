import type { SingleBar } from "cli-progress";
import process from "node:process";
import { isTerminal } from "./terminal.ts";

/** Work that ends sooner than this neither shows a bar nor loads its library. */
const DELAY_MS = 500;
const STEPS = 1000;

/** A progress bar on standard error, if that is a terminal. */
export class Progress {
  readonly #start = performance.now();
  #isPending: boolean;
  #isClosed = false;
  #bar: SingleBar | undefined;

  /** @param unit What is counted, in the plural. */
  constructor(private readonly unit: string, isWanted = true) {
    this.#isPending = isWanted && isTerminal("stderr");
  }

  /** @param fraction How much of the work is done, from 0 to 1, where that is known. */
  update(count: number, fraction?: number): void {
    const elapsed = performance.now() - this.#start;
    if (elapsed < DELAY_MS) return;
    const steps = Math.floor(Math.min(1, fraction ?? 0) * STEPS);
    const counted = `${count} ${this.unit}, ${(1000 * count / elapsed).toFixed(1)}/s`;
    if (this.#isPending) this.#show(fraction !== undefined, steps, counted);
    this.#isPending = false;
    this.#bar?.update(steps, { counted });
  }

  close(): void {
    this.#isClosed = true;
    this.#bar?.stop();
  }

  async #show(knowsEnd: boolean, steps: number, counted: string): Promise<void> {
    const { default: { SingleBar } } = await import("cli-progress");
    if (this.#isClosed) return;
    const format = knowsEnd ? "[{bar}] {percentage}% | {counted} | {eta_formatted} left" : "{counted}";
    // With `linewrap` the terminal's settings are left alone, so Ctrl-C has nothing to restore.
    this.#bar = new SingleBar({ format, stream: process.stderr, barsize: 25, clearOnComplete: true, linewrap: true });
    this.#bar.start(STEPS, steps, { counted });
  }
}
