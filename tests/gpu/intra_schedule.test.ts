/** Software adapters run workgroups nearly in order, so right pictures alone would not show a race. */

import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "../../codecs/hevc/layout/transforms.ts";
import { WordList } from "../../gpu/common/word_list.ts";
import { log2SizeOf, planeOf } from "../../gpu/hevc/control.ts";
import { scheduleIntra } from "../../gpu/hevc/intra_schedule.ts";
import * as l from "../../gpu/hevc/layout.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import { fixtures } from "../helpers/files.ts";
import { openFile, picturesOf, recordsAfter } from "./streams.ts";

/** The jobs of each step, each as its rounds' slots. */
function stepsOf(picture) {
  const work = new WordList();
  const steps = scheduleIntra({ ...picture, addWork: (words) => work.append(words) });
  const list = (at, count, size, read) => Array.from({ length: count }, (_, i) => read(at + i * size));
  const slot = (at) => ({
    transform: work.words[at + l.SLOT_TRANSFORM],
    neighbours: work.words[at + l.SLOT_NEIGHBOURS],
  });
  const round = (at) => list(at, l.ROUND_SLOTS, l.SLOT_WORDS, slot).filter(({ transform }) => transform >= 0);
  const job = (at) =>
    list(work.words[at + l.JOB_FIRST_ROUND], work.words[at + l.JOB_ROUNDS], l.ROUND_SLOTS * l.SLOT_WORDS, round);
  return steps.map(([at, count]) => list(at, count, l.JOB_WORDS, job));
}

/** By transform block: when it runs, and which neighbours it reads. */
function placesOf(picture) {
  return new Map(
    stepsOf(picture).flatMap((jobs, step) =>
      jobs.flatMap((job) =>
        job.flatMap((slots, round) =>
          slots.map(({ transform, neighbours }) => [transform, { step, job, round, neighbours }])
        )
      )
    ),
  );
}

function intraBlocks(transforms) {
  return Array.from({ length: transforms.length / t.TRANSFORM_WORDS }, (_, index) => {
    const at = index * t.TRANSFORM_WORDS;
    const [position, flags] = [transforms[at + t.TRANSFORM_POSITION], transforms[at + t.TRANSFORM_FLAGS]];
    const cell = (column, row) => `${planeOf(flags)} ${(position & 0xffff) / 4 + column} ${(position >> 16) / 4 + row}`;
    return { index, flags, cell, cells: 1 << (log2SizeOf(flags) - 2) };
  }).filter(({ flags }) => flags & t.FLAG_INTRA);
}

test("every intra block runs after a barrier or a dispatch that follows each block it reads", async () => {
  let reads = 0;
  for (const { path, file } of fixtures("hevc").filter(({ optional }) => !optional)) {
    for (const { header, sections } of picturesOf(await recordsAfter(await openFile(path), ["parse"], { frames: 2 }))) {
      const places = placesOf({ header, section: (name) => sections[name] });
      const blocks = intraBlocks(wordsOf(sections.transforms));
      assert.equal(places.size, blocks.length, file);
      const writers = new Map();
      for (const { index, cell, cells } of blocks) {
        for (let i = 0; i < cells * cells; i++) writers.set(cell(i % cells, Math.floor(i / cells)), places.get(index));
      }
      for (const { index, flags, cell } of blocks) {
        const reader = places.get(index);
        const read = flags & t.FLAG_CORNER_AVAILABLE ? [cell(-1, -1)] : [];
        for (let i = 0; i < t.NEIGHBOURS_LEFT_SHIFT; i++) {
          if (reader.neighbours >> i & 1) read.push(cell(i, -1));
          if (reader.neighbours >> (t.NEIGHBOURS_LEFT_SHIFT + i) & 1) read.push(cell(-1, i));
        }
        for (const writer of read.map((name) => writers.get(name)).filter(Boolean)) {
          assert.ok(writer.job === reader.job ? writer.round < reader.round : writer.step < reader.step, file);
          reads++;
        }
      }
    }
  }
  assert.ok(reads > 1000);
});

/** A picture whose only intra blocks are 16x16 DC blocks at `positions`, with all adjacent samples available. */
function pictureWith(positions) {
  const transforms = new Int32Array(positions.length * t.TRANSFORM_WORDS);
  positions.forEach(([x, y], index) => {
    const at = index * t.TRANSFORM_WORDS;
    transforms[at + t.TRANSFORM_POSITION] = x | y << 16;
    transforms[at + t.TRANSFORM_FLAGS] = t.FLAG_INTRA | t.FLAG_CORNER_AVAILABLE | 2 << t.FIELD_SIZE_SHIFT |
      1 << t.FIELD_MODE_SHIFT;
    transforms[at + t.TRANSFORM_NEIGHBOURS] = 15 | 15 << t.NEIGHBOURS_LEFT_SHIFT;
  });
  const sections = { transforms, parameters: Int32Array.of(6) };
  return {
    header: { format: { width: 512, height: 512, chroma: "420" } },
    section: (name) => new Uint8Array(sections[name].buffer),
  };
}

test("intra blocks in neighbouring coding tree units share a step unless they touch", () => {
  const stepSizes = (positions) => stepsOf(pictureWith(positions)).map((jobs) => jobs.length);
  const diagonal = Array.from({ length: 7 }, (_, i) => [64 * i + 16, 64 * i + 16]);
  assert.deepEqual(stepSizes(diagonal), [7]);
  assert.deepEqual(stepSizes([[48, 16], [64, 16], [144, 16]]), [2, 1]);
});

test("no list of blocks gives a workgroup more rounds than a real coding tree unit can", () => {
  const jobs = stepsOf(pictureWith(Array(1000).fill([16, 16]))).flat();
  assert.deepEqual(jobs.map((rounds) => rounds.length), [256, 256, 256, 232]);
});
