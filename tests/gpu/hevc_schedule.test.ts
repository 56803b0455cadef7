/** HEVC's order of intra blocks for the GPU, against a scalar version. It needs no adapter. */

import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "../../codecs/hevc/layout/transforms.ts";
import * as l from "../../codecs/hevc/layout/work_lists.ts";
import { entriesOf, listWords } from "../../gpu/common/work_lists.ts";
import { gpuCodec } from "../../gpu/hevc/mod.ts";
import { PictureTasks } from "../../pipeline/engine/picture_tasks.ts";
import { bytesOf, concatBytes } from "../../runtime/bytes.ts";
import { Random } from "../../scripts/random.ts";
import { runStages } from "../helpers/picture_stages.ts";
import { pictureRecord } from "../hevc/picture_records.ts";
import { randomFormat, randomPicture } from "../hevc/random_picture.ts";

const times = (length, make) => Array.from({ length }, (_, i) => make(i));

/** The steps, each a list of jobs, each a list of rounds, each its slots' transform blocks. */
function readSchedule(picture) {
  const words = listWords(picture), neighbours = new Map();
  const readRound = (at) =>
    times(l.ROUND_SLOTS, (slot) => {
      const block = words[at + slot * l.SLOT_WORDS + l.SLOT_TRANSFORM];
      neighbours.set(block, words[at + slot * l.SLOT_WORDS + l.SLOT_NEIGHBOURS]);
      return block;
    }).filter((block) => block >= 0);
  const readJob = (at) =>
    times(words[at + l.JOB_ROUNDS], (n) => readRound(words[at + l.JOB_FIRST_ROUND] + n * l.ROUND_SLOTS * l.SLOT_WORDS));
  const steps = entriesOf(picture, l.LIST_INTRA).map(([at, jobs]) => times(jobs, (n) => readJob(at + n * l.JOB_WORDS)));
  return { steps, neighbours };
}

async function scheduleOf(record) {
  let schedule;
  const createExecutor = (machine) => ({
    depth: 1,
    start(picture) {
      const planLists = (context) => gpuCodec.planLists(context, { predict: [0] });
      const { numbers } = new PictureTasks(machine, picture, { filter: 0 }, [], true, planLists);
      return {
        isDone: () => false,
        finish: () => machine.finish(numbers).then(() => schedule = readSchedule(picture)),
      };
    },
    close() {},
  });
  await runStages("hevc", ["parse"], ["dit"], [record], { createExecutor });
  return schedule;
}

function cellsRead({ x, y, intra }, neighbours) {
  const along = (bits, cell) => times(16, (i) => i).filter((i) => bits >> i & 1).map(cell);
  return [
    ...intra.corner ? [[x - 4, y - 4]] : [],
    ...along(neighbours, (i) => [x + 4 * i, y - 4]),
    ...along(neighbours >> t.NEIGHBOURS_LEFT_SHIFT, (i) => [x - 4, y + 4 * i]),
  ];
}

/** Every job takes the first step that it may, and every block the first round that it may and that has room. */
function expectedSteps({ ctus }, neighbours) {
  const blocks = ctus.flatMap((ctu) => ctu.transforms), writers = new Map(), steps = [];
  for (const { transforms } of ctus) {
    for (let plane = 0; plane < 3; plane++) {
      const job = { step: 0, rounds: [] };
      for (const block of transforms.filter((block) => block.intra && block.plane === plane)) {
        const index = blocks.indexOf(block), slots = block.size > l.LARGEST_SLOT_BLOCK ? l.ROUND_SLOTS : 1;
        let round = 0;
        for (const [x, y] of cellsRead(block, neighbours.get(index))) {
          const writer = writers.get(`${plane},${x},${y}`);
          if (writer?.job === job) round = Math.max(round, writer.round + 1);
          else if (writer) job.step = Math.max(job.step, writer.job.step + 1);
        }
        while ((job.rounds[round] ??= []).length + slots > l.ROUND_SLOTS) round++;
        job.rounds[round].push(...Array(slots).fill(index));
        for (let y = 0; y < block.size; y += 4) {
          for (let x = 0; x < block.size; x += 4) writers.set(`${plane},${block.x + x},${block.y + y}`, { job, round });
        }
      }
      if (job.rounds.length > 0) (steps[job.step] ??= []).push(job.rounds);
    }
  }
  return steps;
}

test("hevc: intra blocks take the first step and round that their neighbours allow", async () => {
  for (let seed = 0; seed < 24; seed++) {
    const random = new Random(seed);
    const picture = randomPicture(random, randomFormat(random, ["420", "422", "444", "400"][seed % 4], 8, 8));
    const { steps, neighbours } = await scheduleOf(pictureRecord(picture, 0, [-1, -1]));
    assert.deepEqual(steps, expectedSteps(picture, neighbours), `seed ${seed}`);
  }
});

test("hevc: no intra job has more than 256 rounds, whatever blocks a record adds and wherever", async () => {
  const random = new Random(1), picture = randomPicture(random, randomFormat(random, "420", 8, 8));
  const record = pictureRecord(picture, 0, [-1, -1]), { transforms } = record.sections;
  const listed = transforms.length / 4 / t.TRANSFORM_WORDS, count = 2 * l.MAX_JOB_BLOCKS + 10;
  const coded = picture.ctus.flatMap((ctu) => ctu.transforms).filter(({ kind }) => kind);
  const block = new Int32Array(t.TRANSFORM_WORDS);
  block[t.TRANSFORM_RESIDUAL] = coded.reduce((sum, { size }) => sum + size ** 2, 0);
  // Each is 32x32, which takes a whole round, and lies in the last cell of a unit far outside the picture.
  block[t.TRANSFORM_FLAGS] = t.FLAG_INTRA | t.FLAG_CORNER_AVAILABLE | 3 << t.FIELD_SIZE_SHIFT;
  block[t.TRANSFORM_POSITION] = block[t.TRANSFORM_NEIGHBOURS] = -1;
  record.sections.transforms = concatBytes([transforms, ...times(count, () => bytesOf(block))]);

  const { steps } = await scheduleOf(record);
  const added = steps.map((jobs) => jobs.filter(([[first]]) => first >= listed)).filter((jobs) => jobs.length > 0);
  assert.deepEqual(added.map((jobs) => jobs.map((rounds) => rounds.length)), [[256], [256], [10]]);
  assert.deepEqual(added.flat(2), times(count, (n) => Array(l.ROUND_SLOTS).fill(listed + n)));
});
