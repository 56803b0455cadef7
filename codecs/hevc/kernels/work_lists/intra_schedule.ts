/**
 * Orders a picture's intra blocks by what they really read. Workgroups cannot wait for each other, so the wavefront has
 * two levels: a step is one dispatch of jobs, and a job goes through rounds with a barrier after each. A job's step
 * comes after those of the jobs that it reads from. Neighbours that are not intra predicted are finished before the
 * first step, so scattered intra blocks all land in it.
 */

import { setWord, word, wordAt } from "../../../common/kernels/words.ts";
import { borrowWords, extendLists, fillWords, writeSteps } from "../../../common/kernels/work_lists.ts";
import * as t from "../../layout/transforms.ts";
import * as l from "../../layout/work_lists.ts";
import { Picture, shiftXOf, shiftYOf } from "../current.ts";
import { planeOf, TRANSFORM_BYTES, transformAt } from "../transform_fields.ts";
import { packRounds, prepareRounds, readAbove, readLeft, writtenAtBottom, writtenAtRight } from "./intra_rounds.ts";

/** For `writeSteps`, a job's step goes before its words. */
const STEP_AND_JOB = 1 + l.JOB_WORDS;

// What is known of one plane of a coding tree unit.
/** How many steps must run before it is finished. */
const UNIT_STEPS = 0;
/** A bit for each intra predicted cell of its last row, and of its last column. */
const UNIT_BOTTOM = 1;
const UNIT_RIGHT = 2;
const UNIT_WORDS = 3;
const UNIT_BYTES = 4 * l.LIST_WORDS_PER_CTU;

let jobs: usize = 0;
let jobCount = 0;
/** The planes of each unit, with a border above and on both sides. */
let units: usize = 0;
let unitColumns = 0;
let unitRows = 0;

/** The steps that must run before these cells of a unit's `side` are read. @inline */
function stepsBefore(unit: usize, side: i32, cells: i32): i32 {
  return select(word(unit, UNIT_STEPS), 0, word(unit, side) & cells);
}

/** @param place The unit's column in the low half, and its row in the high half. */
function addJob(plane: i32, place: i32, blocks: usize, count: i32): void {
  const side = 1 << Picture.log2CtuSize >> 2, width = side >> shiftXOf(plane), height = side >> shiftYOf(plane);
  const first = extendLists(0), rounds = packRounds(blocks, count, width, height);
  // Validation lets a block that no unit lists lie anywhere.
  const column = min(place & 0xffff, unitColumns - 1), row = min(place >>> 16, unitRows - 1);
  const stride = (unitColumns + 2) * UNIT_BYTES;
  const above = wordAt(units + row * stride + (column + 1) * UNIT_BYTES, plane * UNIT_WORDS), unit = above + stride;
  let step = max(word(unit, UNIT_STEPS), stepsBefore(unit - UNIT_BYTES, UNIT_RIGHT, readLeft >>> 1));
  step = max(step, stepsBefore(above - UNIT_BYTES, UNIT_BOTTOM, (readAbove & 1) << (width - 1)));
  step = max(step, stepsBefore(above, UNIT_BOTTOM, readAbove >>> 1));
  step = max(step, stepsBefore(above + UNIT_BYTES, UNIT_BOTTOM, readAbove >>> (1 + width)));
  setWord(unit, UNIT_STEPS, step + 1);
  setWord(unit, UNIT_BOTTOM, word(unit, UNIT_BOTTOM) | writtenAtBottom(height));
  setWord(unit, UNIT_RIGHT, word(unit, UNIT_RIGHT) | writtenAtRight(width));
  const job = wordAt(jobs, jobCount++ * STEP_AND_JOB);
  setWord(job, 0, step);
  setWord(job, 1 + l.JOB_FIRST_ROUND, first);
  setWord(job, 1 + l.JOB_ROUNDS, rounds);
}

/** Makes a job of each plane's list of blocks, and empties the lists. */
function addJobs(place: i32, blocks: usize, counts: usize): void {
  for (let plane = 0; plane < Picture.planes; plane++) {
    if (word(counts, plane)) addJob(plane, place, wordAt(blocks, plane * l.MAX_JOB_BLOCKS), word(counts, plane));
    setWord(counts, plane, 0);
  }
}

export function scheduleIntra(count: i32): void {
  const log2Size = Picture.log2CtuSize, chromaShiftX = shiftXOf(1), chromaShiftY = shiftYOf(1);
  unitColumns = ((Picture.width - 1) >> log2Size) + 1;
  unitRows = ((Picture.height - 1) >> log2Size) + 1;
  const unitWords = (unitColumns + 2) * (unitRows + 1) * UNIT_BYTES >> 2;
  fillWords(units = borrowWords(unitWords), unitWords, 0);
  jobs = borrowWords(count * STEP_AND_JOB);
  jobCount = 0;
  prepareRounds();
  const blocks = borrowWords(3 * l.MAX_JOB_BLOCKS), counts = borrowWords(3);
  fillWords(counts, 3, 0);
  let lastPlace = 0;
  for (let index = 0, transform = transformAt(0); index < count; index++, transform += TRANSFORM_BYTES) {
    const flags = word(transform, t.TRANSFORM_FLAGS), position = word(transform, t.TRANSFORM_POSITION);
    if (!(flags & t.FLAG_INTRA)) continue;
    const plane = planeOf(flags), isChroma = -(<i32> (plane != 0));
    const place = (position & 0xffff) >> (log2Size - (chromaShiftX & isChroma)) |
      position >>> (16 + log2Size - (chromaShiftY & isChroma)) << 16;
    if (place != lastPlace || word(counts, plane) == l.MAX_JOB_BLOCKS) addJobs(lastPlace, blocks, counts);
    lastPlace = place;
    const listed = word(counts, plane);
    setWord(blocks, plane * l.MAX_JOB_BLOCKS + listed, index);
    setWord(counts, plane, listed + 1);
  }
  addJobs(lastPlace, blocks, counts);
  writeSteps(l.LIST_INTRA, jobs, jobCount, l.JOB_WORDS);
}
