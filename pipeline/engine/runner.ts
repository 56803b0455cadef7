/** Finds and takes steps of work. Every thread has a `Runner` over the same board. */

import type { Kernels } from "../../codecs/common/codec.ts";
import type { PassKernel } from "../../codecs/common/passes.ts";
import * as b from "./board.ts";

/**
 * Polls before sleeping: most waits end within a step's time, and waking a thread takes about as long. A thread that
 * keeps finding nothing to do polls less.
 */
const SPINS = { most: 20_000, least: 200 };

/** What a worker is sent to start with. */
export interface ThreadSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  board: Int32Array;
  scratch: number;
}

export class Runner {
  readonly kernels: Kernels;
  readonly #exports: PassKernel[];
  readonly #board: Int32Array;
  readonly #memory: WebAssembly.Memory;
  #knownPages = 0;
  #spins = SPINS.most;
  /** The group this thread last worked on, whose data is in its cache; -1 for none. */
  #home = -1;

  /** @param onAwaitedEnd Called when this thread ends the board's AWAITED_TASK. */
  constructor({ module, memory, board, scratch }: ThreadSetup, private readonly onAwaitedEnd?: () => void) {
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    this.kernels = exports as unknown as Kernels;
    this.kernels.initThread(scratch);
    this.#exports = Object.values(exports) as PassKernel[];
    this.#board = board;
    this.#memory = memory;
  }

  /**
   * Takes one step, if any is ready. Stays with its picture while it can, then takes the oldest that nobody is on, and
   * only then shares one.
   */
  step(): boolean {
    const board = this.#board;
    const oldest = Atomics.load(board, b.OLDEST_TASK), next = Atomics.load(board, b.NEXT_TASK);
    if (this.#home >= oldest && this.#stepInGroup(this.#home, next)) return true;
    for (let mayShare = 0; mayShare < 2; mayShare++) {
      for (let group = oldest; group < next; group = this.#groupEnd(group, next)) {
        const isOccupied = Atomics.load(board, b.taskAt(group) + b.OCCUPANTS) > 0;
        if ((mayShare || !isOccupied) && this.#stepInGroup(group, next)) return true;
      }
    }
    return false;
  }

  /** Blocks until the board has changed since it was at `epoch`, or for `timeout` ms. */
  waitForChange(epoch: number, timeout: number): void {
    const board = this.#board;
    for (let spin = 0; spin < this.#spins; spin++) {
      if (Atomics.load(board, b.EPOCH) !== epoch) return;
    }
    this.#spins = Math.max(SPINS.least, this.#spins >> 1);
    Atomics.add(board, b.SLEEPERS, 1);
    Atomics.wait(board, b.EPOCH, epoch, timeout);
    Atomics.sub(board, b.SLEEPERS, 1);
  }

  /** Takes the next step of one job, if that is ready and no other thread is on it. */
  stepInJob(number: number, index: number, group: number = this.#home): boolean {
    const board = this.#board;
    const task = b.taskAt(number), job = b.entryAt(task, index);
    if (Atomics.compareExchange(board, job + b.JOB_IS_FREE, 1, 0) !== 1) return false;
    this.#noticeGrowth();
    const step = board[job + b.JOB_STEPS_DONE], parts = board[job + b.JOB_PARTS];
    const band = this.#nextBand(job), part = step % parts;
    if (!(band < this.#readyBands(task) && this.#followsInTime(task, job) && this.#learnRowsNeeded(task, band))) {
      Atomics.store(board, job + b.JOB_IS_FREE, 1);
      return false;
    }
    this.#moveTo(group);
    this.#spins = Math.min(SPINS.most, this.#spins + SPINS.least);
    const picture = board[task + b.PICTURE], frame = board[task + b.FRAME], source = board[task + b.SOURCE_FRAME];
    this.#exports[board[task + b.KERNEL]](picture, frame, band, board[job + b.JOB_ARGUMENT], part, parts, source);
    Atomics.store(board, job + b.JOB_STEPS_DONE, step + 1);
    if (part === parts - 1) this.#leaveBand(task, band);
    if (step + 1 < board[job + b.JOB_STEPS]) Atomics.store(board, job + b.JOB_IS_FREE, 1);
    else this.#leaveJob(task);
    b.announce(board);
    return true;
  }

  /** Bounded, as a later task may be taking the group's place while it is read. */
  #groupEnd(group: number, next: number): number {
    return Math.max(group + 1, Math.min(next, this.#board[b.taskAt(group) + b.GROUP_END]));
  }

  /** Later passes go first, so that a band is finished while it is in cache. */
  #stepInGroup(group: number, next: number): boolean {
    for (let number = this.#groupEnd(group, next) - 1; number >= group; number--) {
      for (let job; (job = this.#highestReadyJob(b.taskAt(number))) >= 0;) {
        if (this.stepInJob(number, job, group)) return true;
      }
    }
    return false;
  }

  /** A guess made without a lock, or -1. */
  #highestReadyJob(task: number): number {
    const board = this.#board;
    const count = board[task + b.JOB_COUNT], first = Atomics.load(board, task + b.FIRST_OPEN_JOB);
    if (first >= count) return -1;
    let best = -1, bandLimit = this.#readyBands(task);
    for (let index = first; index < count; index++) {
      const job = b.entryAt(task, index);
      if (board[job + b.JOB_FIRST_BAND] >= bandLimit) break;
      if (Atomics.load(board, job + b.JOB_IS_FREE) === 0) continue;
      const band = this.#nextBand(job);
      if (band >= bandLimit || !this.#followsInTime(task, job) || !this.#referencesReady(task, band)) continue;
      best = index;
      bandLimit = band;
    }
    return best;
  }

  #nextBand(job: number): number {
    const board = this.#board;
    return board[job + b.JOB_FIRST_BAND] + (board[job + b.JOB_STEPS_DONE] / board[job + b.JOB_PARTS] | 0);
  }

  /** How many bands the tasks that this one waits for allow. */
  #readyBands(task: number): number {
    const board = this.#board;
    let bands = board[task + b.BANDS];
    for (let at = task + b.WAITS, end = at + 2 * board[task + b.WAIT_COUNT]; at < end; at += 2) {
      bands = Math.min(bands, b.bandsDone(board, board[at]) - board[at + 1]);
    }
    return bands;
  }

  #followsInTime(task: number, job: number): boolean {
    const board = this.#board;
    const needed = board[job + b.JOB_STEPS_DONE] + board[job + b.JOB_FOLLOWS_LEAD];
    for (let index = board[job + b.JOB_FOLLOWS_FIRST]; index < board[job + b.JOB_FOLLOWS_END]; index++) {
      const other = b.entryAt(task, index);
      if (Atomics.load(board, other + b.JOB_STEPS_DONE) < Math.min(needed, board[other + b.JOB_STEPS])) return false;
    }
    return true;
  }

  /** True too while it is unknown what the band needs. */
  #referencesReady(task: number, band: number): boolean {
    const board = this.#board;
    for (let i = 0; i < board[task + b.WRITER_COUNT]; i++) {
      const rows = board[b.entryAt(task, band) + b.BAND_ROWS_NEEDED];
      if (b.finalRows(board, board[task + b.WRITERS + i]) < rows) return false;
    }
    return true;
  }

  /** Asks the codec what a band needs of the references, once, and returns whether that is there. */
  #learnRowsNeeded(task: number, band: number): boolean {
    const board = this.#board;
    const needed = b.entryAt(task, band) + b.BAND_ROWS_NEEDED;
    if (board[task + b.WRITER_COUNT] > 0 && board[needed] === b.UNKNOWN_ROWS) {
      board[needed] = Math.max(0, Math.min(b.ALL_DONE, this.kernels.referenceRows(board[task + b.PICTURE], band)));
    }
    return this.#referencesReady(task, band);
  }

  /** Bands end in any order; BANDS_DONE counts those with no gap above them. */
  #leaveBand(task: number, band: number): void {
    const board = this.#board;
    if (Atomics.sub(board, b.entryAt(task, band) + b.BAND_OPEN_JOBS, 1) > 1) return;
    for (let done; (done = Atomics.load(board, task + b.BANDS_DONE)) !== b.ALL_DONE;) {
      if (Atomics.load(board, b.entryAt(task, done) + b.BAND_OPEN_JOBS) > 0) return;
      const next = done + 1 === board[task + b.BANDS] ? b.ALL_DONE : done + 1;
      Atomics.compareExchange(board, task + b.BANDS_DONE, done, next);
    }
  }

  #leaveJob(task: number): void {
    const board = this.#board;
    const awaited = board[task + b.NUMBER] + 1;
    for (let first; (first = Atomics.load(board, task + b.FIRST_OPEN_JOB)) < board[task + b.JOB_COUNT];) {
      const job = b.entryAt(task, first);
      if (Atomics.load(board, job + b.JOB_STEPS_DONE) < board[job + b.JOB_STEPS]) break;
      Atomics.compareExchange(board, task + b.FIRST_OPEN_JOB, first, first + 1);
    }
    if (Atomics.sub(board, task + b.OPEN_JOBS, 1) > 1) return;
    if (Atomics.compareExchange(board, b.AWAITED_TASK, awaited, 0) === awaited) this.onAwaitedEnd?.();
  }

  #moveTo(group: number): void {
    if (group === this.#home) return;
    if (this.#home >= 0) Atomics.sub(this.#board, b.taskAt(this.#home) + b.OCCUPANTS, 1);
    Atomics.add(this.#board, b.taskAt(group) + b.OCCUPANTS, 1);
    this.#home = group;
  }

  /** Another thread's growth of the memory reaches this one late unless it asks. */
  #noticeGrowth(): void {
    const pages = Atomics.load(this.#board, b.MEMORY_PAGES);
    if (pages === this.#knownPages) return;
    this.#memory.grow(0);
    this.#knownPages = pages;
  }
}
