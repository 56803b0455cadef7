/**
 * The job board: the words of shared memory through which threads find work. The main thread posts a task for each
 * picture. A task has up to three jobs, each a walk down the picture's bands that one thread at a time may advance.
 */

import { MAX_REFERENCES } from "../../codecs/common/kernels/descriptors.ts";

// Words at the head of the board.
/** Changes whenever work may have become possible. Idle threads wait on it. */
export const EPOCH = 0;
export const SLEEPERS = 1;
/** Tasks are numbered from 0; those from OLDEST_TASK up to NEXT_TASK may have work left. */
export const OLDEST_TASK = 16;
export const NEXT_TASK = 17;
export const STOPPED = 18;
export const MEMORY_PAGES = 19;
export const WORKERS_STARTED = 20;
const HEAD_WORDS = 32;

// Jobs, in the order in which a band meets them.
export const PARSE = 0;
export const RECONSTRUCT = 1;
export const FILTER = 2;
export const JOB_COUNT = 3;

// Words of a task.
export const NUMBER = 0;
/** For each job: 1 while a thread advances it, and for good once it is complete or if the task lacks it. */
export const LOCKS = 1;
/** For each job: bands complete. */
export const PROGRESS = 4;
/** Frame rows from the top that later pictures may read. */
export const FINAL_ROWS = 7;
/** Threads now at work on the task. */
export const OCCUPANTS = 8;
/** What the reconstruction job's next band needs of the references, or UNKNOWN_ROWS. */
export const ROWS_NEEDED = 9;
export const PICTURE = 10;
export const BANDS = 11;
/** A sum of the RUNS_ bits. */
export const STEPS = 12;
export const FRAME = 13;
/** A second frame that gets a copy of the prediction and then the stream's own filters, or 0. */
export const LOOP_FRAME = 14;
export const FILTER_INDEX = 15;
export const LOOP_FILTER_INDEX = 16;
export const FILTER_LOOKAHEAD = 17;
export const FILTER_MARGIN = 18;
/** Rows of the frame, not of the field, in one band. */
export const FRAME_ROWS_PER_BAND = 19;
export const SOURCE_COUNT = 20;
export const WRITER_COUNT = 21;
/** Tasks whose parsing this one's follows: twice the number, plus 1 if it must be complete. */
export const SOURCES = 32;
/** Numbers of the tasks that write this one's reference frames. A frame has two if it is coded as fields. */
export const WRITERS = SOURCES + 2 * MAX_REFERENCES + 16;
const TASK_WORDS = WRITERS + 2 * MAX_REFERENCES;

export const RUNS_DIT = 1;
export const RUNS_PREDICT = 2;
export const RUNS_DEBLOCK = 4;
export const RUNS_SAO = 8;

export const UNKNOWN_ROWS = -1;
export const ALL_ROWS = 0x7fffffff;

export const MAX_TASKS = 128;

export function createBoard(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * (HEAD_WORDS + MAX_TASKS * TASK_WORDS)));
}

/** Index of a task's first word. Its place is reused once it is complete. */
export function taskAt(number: number): number {
  return HEAD_WORDS + (number % MAX_TASKS) * TASK_WORDS;
}

/** A counter of a task, which reads as past every bound once a later task has taken its place. */
export function counterOf(board: Int32Array, number: number, counter: number): number {
  const task = taskAt(number);
  // In this order: posting writes the new number first and resets the counters after.
  const value = Atomics.load(board, task + counter);
  return Atomics.load(board, task + NUMBER) === number ? value : ALL_ROWS;
}

/** Tells idle threads to look again. */
export function announce(board: Int32Array): void {
  Atomics.add(board, EPOCH, 1);
  if (Atomics.load(board, SLEEPERS) > 0) Atomics.notify(board, EPOCH);
}
