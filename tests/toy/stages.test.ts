/** The engine, the wire and the command line take their stages from a codec's declaration. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { createProgram } from "../../cli/program.ts";
import { CODECS } from "../../codecs/mod.ts";
import { readRecords, writeRecords } from "../../mod.ts";
import { copyRecord, recordInput } from "../../pipeline/engine/records.ts";
import { runToFrames, runToRecords } from "../../pipeline/run.ts";
import { shuffledJobs } from "../../scripts/shuffled_jobs.ts";
import { streamOf } from "../helpers/streams.ts";
import { codec } from "./codec.ts";

const STAGES = codec.stages.map(({ name }) => name);
const BYTES = [0x21, 0x43, 0x05];

function toyTest(name, body) {
  test(name, async () => {
    CODECS.push({ ...codec, load: () => Promise.resolve({ codec }) });
    try {
      await body();
    } finally {
      CODECS.pop();
    }
  });
}

function bitstream() {
  const packets = streamOf(BYTES.map((byte) => ({ data: Uint8Array.of(byte) })));
  return { codec: codec.name, stages: [], track: { options: {}, presentation: {}, packets } };
}

async function planesOf(input, stages, options = { threads: 1 }) {
  const planes = [];
  for await (const frame of runToFrames(input, { stages, ...options })) planes.push([...frame.planes[0]]);
  return planes;
}

/** The frames after `paint` and the filters named. The loop always has both of its filters. */
function expected(filters) {
  const sums = [0, 0];
  return BYTES.map((byte, frame) => {
    sums[0] += byte & 15;
    sums[1] += byte >> 4;
    const scale = filters.includes("widen") ? 2 : 1, brightness = 20 * (frame + Number(filters.includes("brighten")));
    return Array.from({ length: 16 * 8 * scale }, (_, i) => {
      const sample = Math.floor(i / scale) % 8 + sums[Math.floor(i / scale / 64)] + brightness;
      return filters.includes("invert") ? 255 - sample : sample;
    });
  });
}

async function throughWire(input, stage) {
  const records = [];
  for await (const record of runToRecords(input, { stages: [stage], threads: 1 })) records.push(copyRecord(record));
  const read = streamOf(records).pipeThrough(writeRecords()).pipeThrough(readRecords());
  return await recordInput((async function* () {
    yield* read;
  })());
}

toyTest("a codec with other stages decodes up to each of them, in any order of jobs", async () => {
  for (let count = 2; count <= STAGES.length; count++) {
    const stages = STAGES.slice(0, count);
    for (
      const options of [
        { threads: 1 },
        { threads: 2, awaitWorkers: true },
        ...[0, 1, 2].map((seed) => shuffledJobs(seed)),
      ]
    ) {
      assert.deepEqual(await planesOf(bitstream(), stages, options), expected(stages), stages.join());
    }
  }
});

toyTest("its stages run one by one through the wire, and filters may be left out", async () => {
  for (const filters of [["brighten", "widen", "invert"], ["widen"], ["brighten", "invert"], []]) {
    let input = bitstream();
    for (const stage of ["unpack", "paint", ...filters]) input = await throughWire(input, stage);
    assert.deepEqual(await planesOf(input, []), expected(filters), filters.join());
  }
  await assert.rejects(throughWire(await throughWire(bitstream(), "unpack"), "invert"), /pipe it through paint first/);
});

toyTest("each of its stages is a command, with the options of its role", () => {
  const options = (name) => createProgram().commands.find((c) => c.name() === name).options.map(({ long }) => long);
  assert.ok(options("unpack").includes("--track") && !options("unpack").includes("--md5"));
  assert.ok(options("invert").includes("--md5") && !options("invert").includes("--track"));
});
