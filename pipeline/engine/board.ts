/**
 * The job board: the words of shared memory through which threads find work. A task is one pass over one picture
 * (codecs/common/passes.ts), and a group is the tasks of a picture that were posted together.
 */

import { MAX_REFERENCES } from "../../codecs/common/kernels/descriptors.ts";
import { MAX_JOBS } from "../../codecs/common/passes.ts";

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
/** 1 + the task whose end the caller wants a message about, or 0. */
export const AWAITED_TASK = 21;
const HEAD_WORDS = 32;

// Words of a task.
export const NUMBER = 0;
/** Bands from the top that are complete, or ALL_DONE. */
export const BANDS_DONE = 1;
/** Jobs that a thread may still touch. At 0 the task is over. */
export const OPEN_JOBS = 2;
/** No job before this one has steps left. */
export const FIRST_OPEN_JOB = 3;
/** Of a group's first task: threads now at work on the group. */
export const OCCUPANTS = 4;
/** The number after that of the group's last task. */
export const GROUP_END = 5;
/** An index of the module's exports. */
export const KERNEL = 6;
export const PICTURE = 7;
export const FRAME = 8;
export const SOURCE_FRAME = 9;
export const BANDS = 10;
export const JOB_COUNT = 11;
/** In rows of the frame, not of the field. */
export const ROWS_PER_BAND = 12;
export const MARGIN_ROWS = 13;
export const WAIT_COUNT = 14;
export const WRITER_COUNT = 15;
/** Pairs of a task's number and how many bands that must be ahead. */
export const WAITS = 16;
/** Numbers of the tasks that write the reference frames. A frame has two if it is coded as fields. */
export const WRITERS = WAITS + 2 * (2 * MAX_REFERENCES + 8);
const ENTRIES = WRITERS + 2 * MAX_REFERENCES;

// Entry n of a task describes job n, and also band n.
/** 1 while the job has steps left and no thread is taking one. A thread locks the job by clearing it. */
export const JOB_IS_FREE = 0;
export const JOB_STEPS_DONE = 1;
export const JOB_STEPS = 2;
export const JOB_FIRST_BAND = 3;
export const JOB_PARTS = 4;
export const JOB_ARGUMENT = 5;
export const JOB_FOLLOWS_FIRST = 6;
export const JOB_FOLLOWS_END = 7;
export const JOB_FOLLOWS_LEAD = 8;
/** Jobs that have yet to finish their share of the band. */
export const BAND_OPEN_JOBS = 9;
/** What the band needs of the references, or UNKNOWN_ROWS. */
export const BAND_ROWS_NEEDED = 10;
const ENTRY_WORDS = 11;
const TASK_WORDS = ENTRIES + MAX_JOBS * ENTRY_WORDS;

export const UNKNOWN_ROWS = -1;
/** A lead that only a complete task or job has. */
export const WHOLE = 2 ** 24;
export const ALL_DONE = 2 ** 29;

export const MAX_TASKS = 384;
/** Few of its pages are ever touched. */
export const BOARD_BYTES: number = 4 * (HEAD_WORDS + MAX_TASKS * TASK_WORDS);

/** Index of a task's first word. Its place is reused once it is over. */
export function taskAt(number: number): number {
  return HEAD_WORDS + (number % MAX_TASKS) * TASK_WORDS;
}

export function entryAt(task: number, index: number): number {
  return task + ENTRIES + index * ENTRY_WORDS;
}

/** A task's BANDS_DONE, which reads as ALL_DONE once a later task has taken its place. */
export function bandsDone(board: Int32Array, number: number): number {
  const task = taskAt(number);
  // In this order: posting writes the new number first and the rest after.
  const done = Atomics.load(board, task + BANDS_DONE);
  return Atomics.load(board, task + NUMBER) === number ? done : ALL_DONE;
}

/** Frame rows from the top that a task has made final. */
export function finalRows(board: Int32Array, number: number): number {
  const task = taskAt(number);
  const rowsPerBand = Atomics.load(board, task + ROWS_PER_BAND), margin = Atomics.load(board, task + MARGIN_ROWS);
  const done = bandsDone(board, number);
  return done === ALL_DONE ? ALL_DONE : Math.max(0, done * rowsPerBand - margin);
}

/** Tells idle threads to look again. */
export function announce(board: Int32Array): void {
  Atomics.add(board, EPOCH, 1);
  if (Atomics.load(board, SLEEPERS) > 0) Atomics.notify(board, EPOCH);
}
