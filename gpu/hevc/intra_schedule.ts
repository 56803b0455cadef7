/**
 * Orders a picture's intra blocks by what they really read. Workgroups cannot wait for each other, so the wavefront has
 * two levels: a step is one dispatch of jobs, and a job goes through rounds with a barrier after each. A job's step
 * comes after those of the jobs that it reads from, and likewise a block's round within its job. Neighbours that are
 * not intra predicted are finished before the first step, so scattered intra blocks all land in it.
 */

import { CHROMA_SHIFTS, type PictureFormat } from "../../codecs/common/format.ts";
import { PARAMETER_LOG2_CTU_SIZE } from "../../codecs/hevc/layout/parameters.ts";
import * as t from "../../codecs/hevc/layout/transforms.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture } from "../common/codec.ts";
import { WordList } from "../common/word_list.ts";
import { log2SizeOf, parameter, planeOf } from "./control.ts";
import { neighboursRead } from "./intra_neighbours.ts";
import * as l from "./layout.ts";

/** The 4x4 blocks of a 64x64 coding tree unit could need 256 rounds. That bounds the shader's loop for any input. */
const ROUND_BITS = 8;
const MAX_ROUNDS = 1 << ROUND_BITS;
const ROUND_WORDS = l.ROUND_SLOTS * l.SLOT_WORDS;
const NO_WRITER = -1;
const EMPTY_SLOT = -1;

interface Job {
  step: number;
  /** Index of a word of its plane's rounds. */
  firstRound: number;
  rounds: number;
}

/** Places the intra blocks of one plane, given in decoding order. */
class PlaneScheduler {
  readonly rounds = new WordList();
  jobs: Job[] = [];
  /** For each 4x4 samples, with a border above and left: the job's index above the round's bits, or NO_WRITER. */
  readonly #writers = new WordList();
  /** Slots taken in each round of the last job. */
  readonly #taken = new Uint8Array(MAX_ROUNDS);
  #stride = 0;
  #log2CtuWidth = 0;
  #log2CtuHeight = 0;
  #ctu = -1;

  constructor(private readonly plane: number) {}

  reset({ width, height, chroma }: PictureFormat, log2CtuSize: number): void {
    const [shiftX, shiftY] = this.plane > 0 ? CHROMA_SHIFTS[chroma] : [0, 0];
    this.#log2CtuWidth = log2CtuSize - shiftX;
    this.#log2CtuHeight = log2CtuSize - shiftY;
    this.#stride = (width >> shiftX >> 2) + 1;
    this.#writers.length = this.rounds.length = 0;
    this.#writers.extend(this.#stride * ((height >> shiftY >> 2) + 1));
    this.#writers.view().fill(NO_WRITER);
    this.jobs = [];
    this.#ctu = -1;
  }

  add(transform: number, x: number, y: number, flags: number, neighbours: number): void {
    const stride = this.#stride;
    const job = this.#jobAt(x, y);
    const corner = (y >> 2) * stride + (x >> 2);
    const size = 1 << log2SizeOf(flags);
    const slots = size > l.LARGEST_SLOT_BLOCK ? l.ROUND_SLOTS : 1;
    const round = this.#roundWithRoom(job, this.#followNeighbours(job, corner, flags, neighbours), slots);
    const { words } = this.rounds;
    for (let i = 0; i < slots; i++) {
      const slot = job.firstRound + round * ROUND_WORDS + this.#taken[round]++ * l.SLOT_WORDS;
      words[slot + l.SLOT_TRANSFORM] = transform;
      words[slot + l.SLOT_NEIGHBOURS] = neighbours;
    }
    // Other blocks read only the last row and the last column.
    const writers = this.#writers.words;
    const writer = (this.jobs.length - 1) << ROUND_BITS | round;
    for (let cells = size >> 2, i = 1; i <= cells; i++) {
      writers[corner + cells * stride + i] = writers[corner + i * stride + cells] = writer;
    }
  }

  #jobAt(x: number, y: number): Job {
    const { jobs } = this;
    const ctu = (y >> this.#log2CtuHeight) * this.#stride + (x >> this.#log2CtuWidth);
    if (ctu !== this.#ctu || jobs[jobs.length - 1].rounds === MAX_ROUNDS) {
      jobs.push({ step: 0, firstRound: this.rounds.length, rounds: 0 });
      this.#ctu = ctu;
    }
    return jobs[jobs.length - 1];
  }

  /** Puts the job after those that write the neighbours. Returns the first of its own rounds that may read them. */
  #followNeighbours(job: Job, corner: number, flags: number, neighbours: number): number {
    let round = flags & t.FLAG_CORNER_AVAILABLE ? this.#follow(job, corner) : 0;
    for (let cell = corner + 1, rest = neighbours & 0xffff; rest !== 0; rest >>= 1, cell++) {
      if (rest & 1) round = Math.max(round, this.#follow(job, cell));
    }
    const stride = this.#stride;
    for (
      let cell = corner + stride, rest = neighbours >>> t.NEIGHBOURS_LEFT_SHIFT;
      rest !== 0;
      rest >>= 1, cell += stride
    ) {
      if (rest & 1) round = Math.max(round, this.#follow(job, cell));
    }
    return round;
  }

  #follow(job: Job, cell: number): number {
    // Validation lets a block that no coding tree unit lists lie anywhere.
    const writer = cell < this.#writers.length ? this.#writers.words[cell] : NO_WRITER;
    if (writer === NO_WRITER) return 0;
    const other = this.jobs[writer >> ROUND_BITS];
    if (other === job) return (writer & (MAX_ROUNDS - 1)) + 1;
    job.step = Math.max(job.step, other.step + 1);
    return 0;
  }

  #roundWithRoom(job: Job, earliest: number, slots: number): number {
    let round = earliest;
    while (round < job.rounds && this.#taken[round] + slots > l.ROUND_SLOTS) round++;
    if (round === job.rounds) {
      this.#taken[job.rounds++] = 0;
      const start = this.rounds.extend(ROUND_WORDS);
      for (let i = 0; i < ROUND_WORDS; i++) this.rounds.words[start + i] = EMPTY_SLOT;
    }
    return round;
  }
}

/** Kept from picture to picture for their memory's sake. */
const PLANES = [0, 1, 2].map((plane) => new PlaneScheduler(plane));

/** Adds the rounds and jobs to the picture's work. For each step: where its jobs are, and how many. */
export function scheduleIntra(picture: Pick<GpuPicture, "header" | "section" | "addWork">): [number, number][] {
  for (const plane of PLANES) plane.reset(picture.header.format, parameter(picture, PARAMETER_LOG2_CTU_SIZE));
  addBlocks(wordsOf(picture.section("transforms")));
  const steps: number[][] = [];
  for (const plane of PLANES) {
    const roundsAt = picture.addWork(plane.rounds.view());
    for (const { step, firstRound, rounds } of plane.jobs) {
      const words = steps[step] ??= [];
      const at = words.length;
      words[at + l.JOB_FIRST_ROUND] = roundsAt + firstRound;
      words[at + l.JOB_ROUNDS] = rounds;
    }
  }
  return steps.map((words) => [picture.addWork(new Int32Array(words)), words.length / l.JOB_WORDS]);
}

function addBlocks(transforms: Int32Array): void {
  for (let index = 0, at = 0; at < transforms.length; index++, at += t.TRANSFORM_WORDS) {
    const flags = transforms[at + t.TRANSFORM_FLAGS];
    if (!(flags & t.FLAG_INTRA)) continue;
    const position = transforms[at + t.TRANSFORM_POSITION];
    const neighbours = neighboursRead(flags, transforms[at + t.TRANSFORM_NEIGHBOURS]);
    PLANES[planeOf(flags)].add(index, position & 0xffff, position >>> 16, flags, neighbours);
  }
}
