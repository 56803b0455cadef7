/**
 * Orders what reads the picture itself into steps. A job is a copied block, or the intra records of one plane of an
 * area. It runs one step after the last job in any area that it reads, so an inter picture takes few steps.
 */

import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import { section } from "../../../common/kernels/picture.ts";
import { bitField, clip3, setWord, word, wordAt } from "../../../common/kernels/words.ts";
import * as lists from "../../../common/kernels/work_lists.ts";
import * as c from "../../layout/control.ts";
import { LIST_COPIES, LIST_INTRA } from "../../layout/work_lists.ts";
import * as g from "../geometry.ts";

/** For each area and plane, how many steps must run before it is finished. There is a border of one area. */
let finished: usize = 0;
let runs: usize = 0;
let runCount = 0;
let copies: usize = 0;
let copyCount = 0;

/** The entry of `finished` for the area that a sample of a plane is in. @inline */
function finishedAt(plane: i32, x: i32, y: i32): usize {
  const column = x >> (6 - g.shiftXOf(plane)), row = y >> (6 - g.shiftYOf(plane));
  return wordAt(finished, 3 * ((row + 1) * (g.areaColumns + 2) + column + 1) + plane);
}

/** @inline */
function stepsAt(plane: i32, x: i32, y: i32): i32 {
  return load<i32>(finishedAt(plane, x, y));
}

/** Raises all planes of the areas under a luma rectangle to at least `steps`, and returns the most that any has. */
function raiseAreas(left: i32, top: i32, right: i32, bottom: i32, steps: i32): i32 {
  const lastX = 4 * g.unitColumns - 1, lastY = 4 * g.unitRows - 1;
  let most = 0;
  for (let y = clip3(0, lastY, top) & -64; y <= clip3(0, lastY, bottom); y += 64) {
    for (let x = clip3(0, lastX, left) & -64; x <= clip3(0, lastX, right); x += 64) {
      for (let plane = 0, area = finishedAt(0, x, y); plane < 3; plane++) {
        setWord(area, plane, max(steps, word(area, plane)));
        most = max(most, word(area, plane));
      }
    }
  }
  return most;
}

function scheduleCopy(record: usize, index: i32): void {
  const x = 4 * <i32> load<u16>(record, c.BLOCK_X), y = 4 * <i32> load<u16>(record, c.BLOCK_Y);
  const right = x + (4 << g.fieldOf(record, c.BLOCK_WIDTH)) - 1;
  const bottom = y + (4 << g.fieldOf(record, c.BLOCK_HEIGHT)) - 1;
  const across = g.xOf(g.vectorOf(record, 0)) >> 3, down = g.yOf(g.vectorOf(record, 0)) >> 3;
  // The chroma of a small block starts at a multiple of 8.
  const step = raiseAreas((x & -8) + across, (y & -8) + down, right + across, bottom + down, 0);
  raiseAreas(x, y, right, bottom, step + 1);
  setWord(copies, 2 * copyCount, step);
  setWord(copies, 2 * copyCount++ + 1, index);
}

/** The steps that must come before a record. */
function stepsBefore(record: usize, plane: i32): i32 {
  const kind = word(record, c.TRANSFORM_KIND), prediction = word(record, c.TRANSFORM_PREDICTION);
  const x = g.xOf(word(record, c.TRANSFORM_PLACE)), y = g.yOf(word(record, c.TRANSFORM_PLACE));
  const flags = prediction >> 16, hasLeft = flags & c.INTRA_HAS_LEFT, hasAbove = flags & c.INTRA_HAS_ABOVE;
  const left = x - <i32> (hasLeft != 0), above = y - <i32> (hasAbove != 0);
  const width = 4 << bitField(kind, c.KIND_WIDTH, 3), height = 4 << bitField(kind, c.KIND_HEIGHT, 3);
  let steps = max(stepsAt(plane, left, above), max(stepsAt(plane, left, y), stepsAt(plane, x, above)));
  if (flags & c.INTRA_HAS_ABOVE_RIGHT) steps = max(steps, stepsAt(plane, x + width, above));
  if (flags & c.INTRA_HAS_BELOW_LEFT) steps = max(steps, stepsAt(plane, left, y + height));
  if ((prediction & 255) == c.CFL_PRED) steps = max(steps, load<i32>(finishedAt(plane, x, y) - 4 * plane));
  return steps;
}

/** @inline */
function planeOf(record: usize): i32 {
  return bitField(word(record, c.TRANSFORM_KIND), c.KIND_PLANE, 2);
}

/** The entry of `finished` for the luma of a record's area. @inline */
function areaOf(record: usize): usize {
  const place = word(record, c.TRANSFORM_PLACE);
  return finishedAt(planeOf(record), g.xOf(place), g.yOf(place)) - 4 * planeOf(record);
}

/** Makes a job of each plane of the records from `first` to `end`, which are in one area. */
function scheduleArea(transforms: usize, shapes: usize, first: i32, end: i32, area: usize): void {
  for (let plane = 0; plane < g.planes; plane++) {
    const start = lists.extendLists(0);
    let step = word(area, plane);
    for (let index = first; index < end; index++) {
      const record = transforms + index * c.TRANSFORM_BYTES;
      if (load<u8>(shapes + index) != lists.NO_SHAPE || planeOf(record) != plane) continue;
      store<i32>(lists.listWord(lists.extendLists(1)), index);
      step = max(step, stepsBefore(record, plane));
    }
    if (lists.extendLists(0) == start) continue;
    const job = wordAt(runs, 3 * runCount++);
    setWord(job, 0, step);
    setWord(job, 1, start);
    setWord(job, 2, lists.extendLists(0));
    setWord(area, plane, step + 1);
  }
}

function scheduleSuperblock(picture: usize, superblock: usize, shapes: usize): void {
  const blocksEnd = word(g.frameSection, c.FRAME_COPIES_BLOCKS) ? word(superblock, c.SUPERBLOCK_END_BLOCK) : 0;
  for (let index = word(superblock, c.SUPERBLOCK_FIRST_BLOCK); index < blocksEnd; index++) {
    const record = section(picture, c.SECTION_BLOCKS) + index * c.BLOCK_BYTES;
    const isInter = g.fieldOf(record, c.BLOCK_FLAGS) & c.FLAG_INTER;
    if (isInter && !g.fieldOf(record, c.BLOCK_REFERENCE)) scheduleCopy(record, index);
  }
  const transforms = section(picture, c.SECTION_TRANSFORMS), end = word(superblock, c.SUPERBLOCK_END_TRANSFORM);
  for (let first = word(superblock, c.SUPERBLOCK_FIRST_TRANSFORM); first < end;) {
    if (load<u8>(shapes + first) != lists.NO_SHAPE) {
      first++;
      continue;
    }
    const area = areaOf(transforms + first * c.TRANSFORM_BYTES);
    let next = g.superblockLog2 == 4 ? end : first + 1;
    while (next < end && areaOf(transforms + next * c.TRANSFORM_BYTES) == area) next++;
    scheduleArea(transforms, shapes, first, next, area);
    first = next;
  }
}

/** @param shapes A byte for each transform block, which is NO_SHAPE if it is to be scheduled. */
export function scheduleIntra(picture: usize, shapes: usize, transformCount: i32, blockCount: i32): void {
  const entries = 3 * (g.areaColumns + 2) * (g.areaRows + 2);
  lists.fillWords(finished = lists.borrowWords(entries), entries, 0);
  runs = lists.borrowWords(3 * transformCount);
  copies = lists.borrowWords(2 * blockCount);
  runCount = copyCount = 0;
  for (let index = 0; index < g.superblockColumns * word(picture, PICTURE_BANDS); index++) {
    scheduleSuperblock(picture, g.superblockAt(picture, index, 0), shapes);
  }
  lists.writeSteps(LIST_INTRA, runs, runCount, 2);
  lists.writeSteps(LIST_COPIES, copies, copyCount, 1);
}
