/**
 * Orders a picture's intra blocks by what they really read. Workgroups cannot wait for each other, so the wavefront has
 * two levels: a step is one dispatch of jobs, and a job goes through rounds with a barrier after each. A job's step
 * comes after those of the jobs that it reads from, and likewise a block's round within its job. Neighbours that are
 * not intra predicted are finished before the first step, so scattered intra blocks all land in it.
 */

import { setWord, word, wordAt } from "../../../common/kernels/words.ts";
import { borrowWords, extendLists, fillWords, listWord, writeSteps } from "../../../common/kernels/work_lists.ts";
import * as t from "../../layout/transforms.ts";
import * as l from "../../layout/work_lists.ts";
import { Picture, shiftXOf, shiftYOf } from "../current.ts";
import { log2SizeOf, planeOf, TRANSFORM_BYTES, transformAt } from "../transform_fields.ts";
import { neighboursRead } from "./intra_neighbours.ts";

/** The 4x4 blocks of a 64x64 coding tree unit could need 256 rounds. That bounds the shader's loop for any input. */
const ROUND_BITS = 8;
const MAX_ROUNDS = 1 << ROUND_BITS;
const ROUND_WORDS = l.ROUND_SLOTS * l.SLOT_WORDS;
const NO_WRITER = -1;
const EMPTY_SLOT = -1;
/** For `writeSteps`, a job's step goes before its words. */
const STEP_AND_JOB = 1 + l.JOB_WORDS;

let jobs: usize = 0;
/** The job that is being filled, which is the last. */
let job = -1;
let step = 0;
let firstRound = 0;
let rounds = 0;
/** Slots taken in each of its rounds. */
let taken: usize = 0;
/** For each 4x4 samples, with a border above and left: the job's index above the round's bits, or NO_WRITER. */
let writers: usize = 0;
let cells = 0;
let stride = 0;

/** Puts the job after the one that writes a cell. Returns the first of its own rounds that may read the cell. @inline */
function follow(cell: i32): i32 {
  const writer = cell < cells ? word(writers, cell) : NO_WRITER;
  if (writer >> ROUND_BITS == job) return (writer & (MAX_ROUNDS - 1)) + 1;
  if (writer != NO_WRITER) step = max(step, word(jobs, (writer >> ROUND_BITS) * STEP_AND_JOB) + 1);
  return 0;
}

/** @inline */
function earliestRound(corner: i32, flags: i32, neighbours: i32): i32 {
  let round = flags & t.FLAG_CORNER_AVAILABLE ? follow(corner) : 0;
  for (let rest = neighbours & 0xffff; rest; rest &= rest - 1) round = max(round, follow(corner + 1 + ctz(rest)));
  for (let rest = neighbours >>> t.NEIGHBOURS_LEFT_SHIFT; rest; rest &= rest - 1) {
    round = max(round, follow(corner + (1 + ctz(rest)) * stride));
  }
  return round;
}

/** @inline */
function placeBlock(index: i32, corner: i32, flags: i32, neighbours: i32): void {
  const side = 1 << log2SizeOf(flags) >> 2, slots = 4 * side > l.LARGEST_SLOT_BLOCK ? l.ROUND_SLOTS : 1;
  let round = earliestRound(corner, flags, neighbours);
  while (round < rounds && word(taken, round) + slots > l.ROUND_SLOTS) round++;
  if (round == rounds) {
    setWord(taken, rounds++, 0);
    fillWords(listWord(extendLists(ROUND_WORDS)), ROUND_WORDS, EMPTY_SLOT);
  }
  for (let i = 0; i < slots; i++) {
    const slot = listWord(firstRound + round * ROUND_WORDS + (word(taken, round) + i) * l.SLOT_WORDS);
    setWord(slot, l.SLOT_TRANSFORM, index);
    setWord(slot, l.SLOT_NEIGHBOURS, neighbours);
  }
  setWord(taken, round, word(taken, round) + slots);
  // Other blocks read only the last row and the last column. Validation lets a block that no unit lists lie anywhere.
  for (let i = corner + side * stride + side < cells ? side : 0; i > 0; i--) {
    setWord(writers, corner + side * stride + i, job << ROUND_BITS | round);
    setWord(writers, corner + i * stride + side, job << ROUND_BITS | round);
  }
  const entry = wordAt(jobs, job * STEP_AND_JOB);
  setWord(entry, 0, step);
  setWord(entry, 1 + l.JOB_FIRST_ROUND, firstRound);
  setWord(entry, 1 + l.JOB_ROUNDS, rounds);
}

function schedulePlane(plane: i32, count: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  stride = (Picture.width >> shiftX >> 2) + 1;
  cells = stride * ((Picture.height >> shiftY >> 2) + 1);
  for (let index = 0, lastCtu = -1, transform = transformAt(0); index < count; index++, transform += TRANSFORM_BYTES) {
    const flags = word(transform, t.TRANSFORM_FLAGS), position = word(transform, t.TRANSFORM_POSITION);
    if (!(flags & t.FLAG_INTRA) || planeOf(flags) != plane) continue;
    if (lastCtu < 0) fillWords(writers, cells, NO_WRITER);
    const x = position & 0xffff, y = position >>> 16;
    const ctu = (y << shiftY >> Picture.log2CtuSize) * stride + (x << shiftX >> Picture.log2CtuSize);
    if (ctu != lastCtu || rounds == MAX_ROUNDS) {
      job++;
      step = rounds = 0;
      firstRound = extendLists(0);
      lastCtu = ctu;
    }
    placeBlock(
      index,
      (y >> 2) * stride + (x >> 2),
      flags,
      neighboursRead(flags, word(transform, t.TRANSFORM_NEIGHBOURS)),
    );
  }
}

export function scheduleIntra(count: i32): void {
  taken = borrowWords(MAX_ROUNDS);
  writers = borrowWords(((Picture.width >> 2) + 1) * ((Picture.height >> 2) + 1));
  jobs = borrowWords(count * STEP_AND_JOB);
  job = -1;
  for (let plane = 0; plane < Picture.planes; plane++) schedulePlane(plane, count);
  writeSteps(l.LIST_INTRA, jobs, job + 1, l.JOB_WORDS);
}
