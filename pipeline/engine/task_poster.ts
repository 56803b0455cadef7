/** The main thread's side of the job board. */

import { MAX_JOBS, type Pass } from "../../codecs/common/passes.ts";
import * as b from "./board.ts";

/** More than any codec posts for one picture. */
const TASKS_FOR_A_PICTURE = 32;

/** A pass over one picture. Frames and the picture are addresses of descriptors. */
export interface TaskSpec extends Pick<Pass, "kernel" | "jobs"> {
  picture: number;
  frame: number;
  sourceFrame: number;
  bands: number;
  /** In rows of the frame. */
  rowsPerBand: number;
  marginRows: number;
  /** Band n waits for bands 0 to n + `lookahead` of each of these tasks. */
  waits: { task: number; lookahead: number }[];
  /** The tasks that write the reference frames, if the pass reads those. */
  writers: number[];
}

export class TaskPoster {
  #next = 0;
  #oldest = 0;

  /** @param kernels The names of the module's exports. */
  constructor(private readonly board: Int32Array, private readonly kernels: readonly string[]) {}

  /** The number that the next task will get. */
  get next(): number {
    return this.#next;
  }

  get hasRoom(): boolean {
    return this.#placesInUse() + TASKS_FOR_A_PICTURE <= b.MAX_TASKS;
  }

  get groupsUnderWay(): number {
    let groups = 0;
    for (let task = this.#oldest; task < this.#next; task = this.board[b.taskAt(task) + b.GROUP_END]) {
      if (!this.isOver(this.board[b.taskAt(task) + b.GROUP_END] - 1)) groups++;
    }
    return groups;
  }

  isOver(task: number): boolean {
    return task < this.#oldest || Atomics.load(this.board, b.taskAt(task) + b.OPEN_JOBS) === 0;
  }

  post(group: readonly TaskSpec[]): void {
    if (this.#placesInUse() + group.length > b.MAX_TASKS) throw new Error("the job board is full");
    const end = this.#next + group.length;
    for (const spec of group) this.#write(this.#next++, spec, end);
    Atomics.store(this.board, b.OLDEST_TASK, this.#oldest);
    Atomics.store(this.board, b.NEXT_TASK, end);
    b.announce(this.board);
  }

  /** Groups leave the board whole, so that the oldest task always starts one. */
  #placesInUse(): number {
    for (let task = this.#oldest; task < this.#next && this.isOver(task);) {
      if (this.board[b.taskAt(task) + b.GROUP_END] === ++task) this.#oldest = task;
    }
    return this.#next - this.#oldest;
  }

  #write(number: number, spec: TaskSpec, groupEnd: number): void {
    const { board } = this;
    const { jobs, bands } = spec;
    const kernel = this.kernels.indexOf(spec.kernel);
    if (kernel < 0 || Math.max(jobs.length, bands) > MAX_JOBS) throw new Error(`the pass ${spec.kernel} cannot be run`);
    const waits = spec.waits.filter(({ task }) => !this.isOver(task));
    const writers = [...new Set(spec.writers)].filter((task) => !this.isOver(task));
    const task = b.taskAt(number);
    Atomics.store(board, task + b.NUMBER, number);
    Atomics.store(board, task + b.BANDS_DONE, 0);
    board[task + b.OPEN_JOBS] = board[task + b.JOB_COUNT] = jobs.length;
    board[task + b.FIRST_OPEN_JOB] = 0;
    board[task + b.GROUP_END] = groupEnd;
    board[task + b.KERNEL] = kernel;
    board[task + b.PICTURE] = spec.picture;
    board[task + b.FRAME] = spec.frame;
    board[task + b.SOURCE_FRAME] = spec.sourceFrame;
    board[task + b.BANDS] = bands;
    board[task + b.ROWS_PER_BAND] = spec.rowsPerBand;
    board[task + b.MARGIN_ROWS] = spec.marginRows;
    board[task + b.WAIT_COUNT] = waits.length;
    waits.forEach((wait, i) => {
      board[task + b.WAITS + 2 * i] = wait.task;
      board[task + b.WAITS + 2 * i + 1] = Math.min(wait.lookahead, b.WHOLE);
    });
    board[task + b.WRITER_COUNT] = writers.length;
    board.set(writers, task + b.WRITERS);
    this.#writeEntries(task, spec);
    // Last, as a thread that still looks at this place's earlier task trusts all once it has locked a job.
    for (let job = 0; job < jobs.length; job++) Atomics.store(board, b.entryAt(task, job) + b.JOB_IS_FREE, 1);
  }

  #writeEntries(task: number, { kernel, jobs, bands }: TaskSpec): void {
    const { board } = this;
    for (let band = 0; band < bands; band++) {
      board[b.entryAt(task, band) + b.BAND_OPEN_JOBS] = 0;
      board[b.entryAt(task, band) + b.BAND_ROWS_NEEDED] = b.UNKNOWN_ROWS;
    }
    jobs.forEach(({ firstBand, bands, parts = 1, argument = 0, follows }, index) => {
      const job = b.entryAt(task, index);
      board[job + b.JOB_STEPS_DONE] = 0;
      board[job + b.JOB_STEPS] = bands * parts;
      board[job + b.JOB_FIRST_BAND] = firstBand;
      board[job + b.JOB_PARTS] = parts;
      board[job + b.JOB_ARGUMENT] = argument;
      board[job + b.JOB_FOLLOWS_FIRST] = follows?.first ?? 0;
      board[job + b.JOB_FOLLOWS_END] = follows?.end ?? 0;
      board[job + b.JOB_FOLLOWS_LEAD] = Math.min(follows?.lead ?? b.WHOLE, b.WHOLE);
      for (let band = firstBand; band < firstBand + bands; band++) board[b.entryAt(task, band) + b.BAND_OPEN_JOBS]++;
    });
    for (let band = 0; band < bands; band++) {
      if (board[b.entryAt(task, band) + b.BAND_OPEN_JOBS] === 0) {
        throw new Error(`no job of ${kernel} has band ${band}`);
      }
    }
  }
}
