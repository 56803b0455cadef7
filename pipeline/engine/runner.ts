/** Finds and runs bands of work. Every thread, the main one too, has a `Runner` over the same board. */

import type { Kernels } from "../../codecs/common/codec.ts";
import * as b from "./board.ts";
import { copyBand } from "./copy_band.ts";

/** Polls before sleeping: most waits end within a band's time, and waking a thread takes about as long. */
const SPINS_BEFORE_SLEEP = 20_000;

/** What a worker is sent to start with. */
export interface ThreadSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  board: Int32Array;
  scratch: number;
}

export class Runner {
  readonly kernels: Kernels;
  readonly #board: Int32Array;
  readonly #memory: WebAssembly.Memory;
  #knownPages = 0;
  /** The task this thread last worked on, whose data is in its cache; -1 for none. */
  #home = -1;

  constructor({ module, memory, board, scratch }: ThreadSetup) {
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
    this.kernels.initThread(scratch);
    this.#board = board;
    this.#memory = memory;
  }

  /** Runs one band of one job. If none is ready, waits for a change, at most `timeout` ms, and runs nothing. */
  stepOrWait(timeout: number, epoch: number = Atomics.load(this.#board, b.EPOCH)): void {
    if (this.#step()) return;
    const board = this.#board;
    for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) {
      if (Atomics.load(board, b.EPOCH) !== epoch) return;
    }
    Atomics.add(board, b.SLEEPERS, 1);
    Atomics.wait(board, b.EPOCH, epoch, timeout);
    Atomics.sub(board, b.SLEEPERS, 1);
  }

  /** Stays with its picture while it can, then takes the oldest that nobody is on, and only then shares one. */
  #step(): boolean {
    const board = this.#board;
    const oldest = Atomics.load(board, b.OLDEST_TASK);
    const next = Atomics.load(board, b.NEXT_TASK);
    if (this.#home >= oldest && this.#advance(this.#home)) return true;
    for (let number = oldest; number < next; number++) {
      if (Atomics.load(board, b.taskAt(number) + b.OCCUPANTS) === 0 && this.#advance(number)) return true;
    }
    for (let number = oldest; number < next; number++) {
      if (this.#advance(number)) return true;
    }
    return false;
  }

  /** Later jobs go first, so that a band is finished while it is in cache. */
  #advance(number: number): boolean {
    const board = this.#board;
    const task = b.taskAt(number);
    for (let job = b.JOB_COUNT - 1; job >= 0; job--) {
      const lock = task + b.LOCKS + job;
      if (Atomics.load(board, lock) !== 0 || Atomics.compareExchange(board, lock, 0, 1) !== 0) continue;
      this.#noticeGrowth();
      const band = Atomics.load(board, task + b.PROGRESS + job);
      if (!this.#isReady(task, job, band)) {
        Atomics.store(board, lock, 0);
        continue;
      }
      this.#moveTo(number);
      const isLast = band + 1 === board[task + b.BANDS];
      if (job === b.PARSE) this.kernels.parse(board[task + b.PICTURE], band);
      else if (job === b.RECONSTRUCT) this.#reconstruct(task, band);
      else this.#filter(task, band, isLast);
      Atomics.store(board, task + b.PROGRESS + job, band + 1);
      if (!isLast) Atomics.store(board, lock, 0);
      b.announce(board);
      return true;
    }
    return false;
  }

  #moveTo(number: number): void {
    if (number === this.#home) return;
    if (this.#home >= 0) Atomics.sub(this.#board, b.taskAt(this.#home) + b.OCCUPANTS, 1);
    Atomics.add(this.#board, b.taskAt(number) + b.OCCUPANTS, 1);
    this.#home = number;
  }

  /** Another thread's growth of the memory reaches this one late unless it asks. */
  #noticeGrowth(): void {
    const pages = Atomics.load(this.#board, b.MEMORY_PAGES);
    if (pages === this.#knownPages) return;
    this.#memory.grow(0);
    this.#knownPages = pages;
  }

  #isReady(task: number, job: number, band: number): boolean {
    const board = this.#board;
    if (job === b.PARSE) return this.#sourcesReady(task, band);
    const upstream = Atomics.load(board, task + b.PROGRESS + job - 1);
    if (job === b.FILTER) {
      return upstream >= Math.min(board[task + b.BANDS], band + 1 + board[task + b.FILTER_LOOKAHEAD]);
    }
    return upstream > band && this.#referencesReady(task, band);
  }

  #sourcesReady(task: number, band: number): boolean {
    const board = this.#board;
    for (let i = 0; i < board[task + b.SOURCE_COUNT]; i++) {
      const source = board[task + b.SOURCES + i];
      const number = source >> 1;
      const bands = Atomics.load(board, b.taskAt(number) + b.BANDS);
      const needed = source & 1 ? bands : Math.min(bands, band + 1);
      if (b.counterOf(board, number, b.PROGRESS + b.PARSE) < needed) return false;
    }
    return true;
  }

  #referencesReady(task: number, band: number): boolean {
    const board = this.#board;
    const writers = board[task + b.WRITER_COUNT];
    if (writers > 0 && board[task + b.ROWS_NEEDED] === b.UNKNOWN_ROWS) {
      board[task + b.ROWS_NEEDED] = this.kernels.referenceRows(board[task + b.PICTURE], band);
    }
    for (let i = 0; i < writers; i++) {
      if (b.counterOf(board, board[task + b.WRITERS + i], b.FINAL_ROWS) < board[task + b.ROWS_NEEDED]) return false;
    }
    return true;
  }

  #reconstruct(task: number, band: number): void {
    const board = this.#board;
    const picture = board[task + b.PICTURE];
    const steps = board[task + b.STEPS];
    if (!(steps & b.RUNS_PREDICT)) this.kernels.dit(picture, band);
    else if (!(steps & b.RUNS_DIT)) this.kernels.predict(picture, board[task + b.FRAME], band);
    else this.kernels.reconstruct(picture, board[task + b.FRAME], band);
    board[task + b.ROWS_NEEDED] = b.UNKNOWN_ROWS;
  }

  #filter(task: number, band: number, isLast: boolean): void {
    const { kernels } = this;
    const board = this.#board;
    const picture = board[task + b.PICTURE];
    const frame = board[task + b.FRAME];
    const loopFrame = board[task + b.LOOP_FRAME];
    const steps = board[task + b.STEPS];
    if (loopFrame !== 0) {
      copyBand(kernels, this.#memory, picture, loopFrame, frame, band);
      kernels.deblock(picture, loopFrame, band, board[task + b.LOOP_FILTER_INDEX]);
      kernels.sao?.(picture, loopFrame, band);
    }
    if (steps & b.RUNS_DEBLOCK) kernels.deblock(picture, frame, band, board[task + b.FILTER_INDEX]);
    if (steps & b.RUNS_SAO) kernels.sao?.(picture, frame, band);
    const finalRows = (band + 1) * board[task + b.FRAME_ROWS_PER_BAND] - board[task + b.FILTER_MARGIN];
    Atomics.store(board, task + b.FINAL_ROWS, isLast ? b.ALL_ROWS : Math.max(0, finalRows));
  }
}
