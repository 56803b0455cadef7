/**
 * Orders a picture's intra blocks by what they really read. Workgroups cannot wait for each other, so the wavefront has
 * two levels: a step is one dispatch of jobs, and a job goes through rounds with a barrier after each. A job's step
 * comes after those of the jobs that it reads from, and likewise a block's round within its job. Neighbours that are
 * not intra predicted are finished before the first step, so scattered intra blocks all land in it.
 */

import { wordsOf } from "../../codecs/bytes.ts";
import { CHROMA_SHIFTS } from "../../codecs/format.ts";
import { PARAMETER_LOG2_CTU_SIZE } from "../../codecs/hevc/layout/parameters.ts";
import * as t from "../../codecs/hevc/layout/transforms.ts";
import type { GpuPicture } from "../codec.ts";
import { log2SizeOf, modeOf, parameter, planeOf } from "./control.ts";
import * as l from "./layout.ts";

const MODE_PLANAR = 0;
const MODE_DC = 1;
const MODE_HORIZONTAL = 10;
const MODE_VERTICAL = 26;
/** What the 4x4 blocks of a 64x64 coding tree unit could need. It bounds the shader's loop whatever the input. */
const MAX_ROUNDS = 256;
const ROUND_WORDS = l.ROUND_SLOTS * l.SLOT_WORDS;

export interface IntraSchedule {
  /** In the order of their steps. */
  jobs: Int32Array;
  rounds: Int32Array;
  /** The number of jobs in each step. */
  stepSizes: number[];
}

interface Job {
  /** From 1. */
  number: number;
  ctu: number;
  step: number;
  /** Slots taken in each round. */
  taken: number[];
  /** Four numbers a block: round, slot, transform, neighbours. */
  placements: number[];
}

export function scheduleIntra(picture: GpuPicture): IntraSchedule {
  const { width, height, chroma } = picture.header.format;
  const transforms = wordsOf(picture.section("transforms"));
  const log2CtuSize = parameter(picture, PARAMETER_LOG2_CTU_SIZE);
  const jobs: Job[] = [];
  const planes: (PlaneScheduler | undefined)[] = [];
  for (let at = 0; at < transforms.length; at += t.TRANSFORM_WORDS) {
    const flags = transforms[at + t.TRANSFORM_FLAGS];
    if (!(flags & t.FLAG_INTRA)) continue;
    const plane = planeOf(flags);
    const scheduler = planes[plane] ??= new PlaneScheduler(
      jobs,
      width,
      height,
      plane > 0 ? CHROMA_SHIFTS[chroma] : [0, 0],
      log2CtuSize,
    );
    const position = transforms[at + t.TRANSFORM_POSITION];
    const neighbours = neighboursRead(flags, transforms[at + t.TRANSFORM_NEIGHBOURS]);
    scheduler.add(at / t.TRANSFORM_WORDS, position & 0xffff, position >>> 16, flags, neighbours);
  }
  return pack(jobs);
}

/** Narrows the available neighbours to those that can change the prediction, which shortens the wavefront. */
export function neighboursRead(flags: number, available: number): number {
  const sides = (above: number, left: number): number =>
    ((1 << above) - 1) | (((1 << left) - 1) << t.NEIGHBOURS_LEFT_SHIFT);
  const log2Size = log2SizeOf(flags);
  const cells = 1 << (log2Size - 2);
  const mode = modeOf(flags);
  // With a gap close by, substitution may fetch from anywhere.
  const adjacent = sides(cells, cells);
  if ((available & adjacent) !== adjacent || !(flags & t.FLAG_CORNER_AVAILABLE)) return available;
  if (mode === MODE_DC || mode === MODE_HORIZONTAL || mode === MODE_VERTICAL) return adjacent;
  // Strong smoothing looks at both far ends.
  if (log2Size === 5) return available;
  if (mode > MODE_VERTICAL) return available & sides(2 * cells, 0);
  if (mode > MODE_DC && mode < MODE_HORIZONTAL) return available & sides(0, 2 * cells);
  // Planar reads one sample further, and so does smoothing, which 4x4 blocks never have.
  return mode === MODE_PLANAR || cells > 1 ? available & sides(cells + 1, cells + 1) : adjacent;
}

class PlaneScheduler {
  /** For each 4x4 samples, with a border above and left: job number * MAX_ROUNDS + round, or 0 if not intra. */
  readonly #writers: Int32Array;
  readonly #stride: number;
  #job: Job | undefined;

  constructor(
    private readonly jobs: Job[],
    lumaWidth: number,
    lumaHeight: number,
    private readonly shifts: readonly [number, number],
    private readonly log2CtuSize: number,
  ) {
    this.#stride = (lumaWidth >> shifts[0] >> 2) + 1;
    this.#writers = new Int32Array(this.#stride * ((lumaHeight >> shifts[1] >> 2) + 1));
  }

  add(transform: number, x: number, y: number, flags: number, neighbours: number): void {
    const stride = this.#stride;
    const job = this.#jobAt(x, y);
    const corner = (y >> 2) * stride + (x >> 2);
    let round = flags & t.FLAG_CORNER_AVAILABLE ? this.#follow(job, corner) : 0;
    for (let rest = neighbours; rest !== 0; rest &= rest - 1) {
      const bit = 31 - Math.clz32(rest & -rest);
      const offset = bit < t.NEIGHBOURS_LEFT_SHIFT ? bit + 1 : (bit - t.NEIGHBOURS_LEFT_SHIFT + 1) * stride;
      round = Math.max(round, this.#follow(job, corner + offset));
    }

    const size = 1 << log2SizeOf(flags);
    const slots = size > l.LARGEST_SLOT_BLOCK ? l.ROUND_SLOTS : 1;
    const { taken } = job;
    while (round < taken.length && taken[round] + slots > l.ROUND_SLOTS) round++;
    if (round === taken.length) taken.push(0);
    for (let i = 0; i < slots; i++) job.placements.push(round, taken[round]++, transform, neighbours);

    const writer = job.number * MAX_ROUNDS + round;
    for (let row = 1; row <= size >> 2; row++) {
      for (let column = 1; column <= size >> 2; column++) this.#writers[corner + row * stride + column] = writer;
    }
  }

  #jobAt(x: number, y: number): Job {
    const { shifts, log2CtuSize } = this;
    const ctu = (y << shifts[1] >> log2CtuSize) * this.#stride + (x << shifts[0] >> log2CtuSize);
    if (this.#job?.ctu !== ctu || this.#job.taken.length === MAX_ROUNDS) {
      this.#job = { number: this.jobs.length + 1, ctu, step: 0, taken: [], placements: [] };
      this.jobs.push(this.#job);
    }
    return this.#job;
  }

  /** Puts a job after whoever writes a cell. Returns the first of its rounds that may read the cell. */
  #follow(job: Job, cell: number): number {
    const writer = this.#writers[cell];
    if (!writer) return 0;
    const number = Math.floor(writer / MAX_ROUNDS);
    if (number === job.number) return writer % MAX_ROUNDS + 1;
    job.step = Math.max(job.step, this.jobs[number - 1].step + 1);
    return 0;
  }
}

function pack(unordered: readonly Job[]): IntraSchedule {
  const jobs = new Int32Array(unordered.length * l.JOB_WORDS);
  const rounds = new Int32Array(unordered.reduce((sum, job) => sum + job.taken.length, 0) * ROUND_WORDS).fill(-1);
  const stepSizes: number[] = [];
  let firstRound = 0;
  unordered.toSorted((a, b) => a.step - b.step).forEach(({ step, taken, placements }, index) => {
    stepSizes[step] = (stepSizes[step] ?? 0) + 1;
    jobs[index * l.JOB_WORDS + l.JOB_FIRST_ROUND] = firstRound;
    jobs[index * l.JOB_WORDS + l.JOB_ROUNDS] = taken.length;
    for (let i = 0; i < placements.length; i += 4) {
      const at = (firstRound + placements[i]) * ROUND_WORDS + placements[i + 1] * l.SLOT_WORDS;
      rounds[at + l.SLOT_TRANSFORM] = placements[i + 2];
      rounds[at + l.SLOT_NEIGHBOURS] = placements[i + 3];
    }
    firstRound += taken.length;
  });
  return { jobs, rounds, stepSizes };
}
