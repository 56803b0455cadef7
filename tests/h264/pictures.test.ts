/** Fields, reference marking, output order and refusals, on streams written for each case. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { codec } from "../../codecs/h264/mod.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { decodeAll } from "../helpers/streams.ts";
import { StreamWriter } from "./written_streams.ts";

const start = (options) => new StreamWriter().sequence(options);
const flat = (sample, more) => ({ samples: [sample, sample], ...more });

/** For each frame, its first sample in each of some rows. */
async function samplesOf(stream, rows = [0], options) {
  const frames = await decodeAll(stream.bytes, options);
  return frames.map(({ planes, width }) => rows.map((row) => planes[0][row * width]).join(" "));
}

async function checkFields(backend) {
  const stream = start({ interlaced: true })
    .slice({ idr: true, field: "top", samples: [10] }).slice({ field: "bottom", order: 1, samples: [20] })
    .slice({ field: "bottom", frameNum: 1, order: 2 }).slice({ field: "top", frameNum: 1, order: 3, samples: [30] })
    .slice({ frameNum: 2, order: 4 })
    // Picture number 4 is the field of the other parity in frame 2.
    .slice({ field: "top", frameNum: 3, order: 6, listChange: [0, 2] })
    .slice({ field: "bottom", frameNum: 3, order: 7, samples: [40] })
    .slice({ field: "bottom", frameNum: 4, order: 8, samples: [50] });
  assert.deepEqual(
    await samplesOf(stream, [0, 1, 30, 31], { backend }),
    ["10 20 10 20", "30 20 30 20", "30 20 30 20", "20 40 20 40", "50 50 50 50"],
  );
}

test("fields are woven and predict from fields and frames, and a single field is doubled", () => checkFields("cpu"));
gpuTest("field pictures work on the GPU", () => checkFields("gpu"));

test("without VUI, frames still come out by their order counts", async () => {
  const stream = start().slice(flat(10, { idr: true })).slice(flat(50, { frameNum: 1, order: 8 }))
    .slice(flat(40, { frameNum: 2, order: 6, isReference: false }))
    .slice({ type: "B", frameNum: 2, order: 2, isReference: false }).slice(flat(60, { idr: true }));
  assert.deepEqual(await samplesOf(stream), ["10", "30", "40", "50", "60"]);
});

test("a long-term reference outlasts the sliding window", async () => {
  const stream = start().slice(flat(10, { idr: true }))
    .slice(flat(20, { frameNum: 1, order: 2, marking: [4, 1, 3, 0, 0] }))
    .slice(flat(30, { frameNum: 2, order: 4 })).slice(flat(40, { frameNum: 3, order: 6 }))
    .slice({ frameNum: 4, order: 8, listChange: [2, 0] });
  assert.deepEqual(await samplesOf(stream), ["10", "20", "30", "40", "10"]);
});

test("marking operation 5 starts frame numbers and order counts again", async () => {
  const stream = start().slice(flat(10, { idr: true })).slice(flat(20, { frameNum: 1, order: 40 }))
    .slice(flat(30, { frameNum: 2, order: 44, marking: [5] })).slice({ frameNum: 1, order: 2 });
  assert.deepEqual(await samplesOf(stream), ["10", "20", "30", "30"]);
});

test("a gap in frame numbers is damage only where the sequence forbids it", async () => {
  const stream = (allowsGaps) =>
    start({ allowsGaps }).slice(flat(10, { idr: true })).slice({ frameNum: 2, order: 4, listChange: [0, 1] });
  assert.deepEqual(await samplesOf(stream(true)), ["10", "10"]);
  await assert.rejects(samplesOf(stream(false)), { kind: "damaged", message: /reference frames are missing/ });
});

test("slices may come in any order", async () => {
  const stream = start().slice({ idr: true, first: 1, samples: [20] }).slice({ idr: true, samples: [10] });
  assert.deepEqual(await samplesOf(stream, [0, 16]), ["10 20"]);
});

test("the size may change in mid-stream", async () => {
  const stream = start().slice(flat(10, { idr: true }))
    .sequence({ columns: 2 }).slice({ idr: true, samples: [20, 20, 20, 20] }).slice({ frameNum: 1, order: 2 });
  const frames = await decodeAll(stream.bytes);
  assert.deepEqual(frames.map(({ width, planes }) => [width, planes[0].at(-1)]), [[16, 10], [32, 20], [32, 20]]);
});

test("the units of further layers and views, and a parameter set that no slice uses, are passed over", async () => {
  const junk = "1011".repeat(20);
  const stream = start().pps({ id: 1, sliceGroups: 2 }).unit(15, junk).unit(14, junk).slice(flat(10, { idr: true }))
    .unit(20, junk).slice({ frameNum: 1, order: 2 }).unit(20, junk);
  assert.deepEqual(await samplesOf(stream), ["10", "10"]);
});

test("a container's size crops a picture only within its last macroblocks", () => {
  const heightIn = (containerSize) => {
    const parser = codec.createParser({ framing: "packets", containerSize });
    const events = [...parser.push({ data: start().slice(flat(10, { idr: true })).bytes }), ...parser.flush()];
    return events.find(({ type }) => type === "coded").header.format.crop.height;
  };
  assert.deepEqual([[16, 24], [16, 16], [16, 40], [0, 0]].map(heightIn), [24, 32, 32, 32]);
});

const extended = () => start({ profile: "Extended" });
for (
  const [feature, stream] of Object.entries({
    "slice groups": start().pps({ sliceGroups: 2 }).slice(flat(10, { idr: true })),
    "SP and SI slices": extended().slice({ type: "SP" }),
    "SI slices": extended().slice({ type: "SI" }),
    "data partitioning": extended().slice({ nalType: 2 }),
    "separately coded colour planes": start({ profile: "High 4:4:4", separatePlanes: true }).slice({ idr: true }),
  })
) {
  test(`H.264 with ${feature} is refused by name`, async () => {
    await assert.rejects(decodeAll(stream.bytes), { kind: "unsupported", message: new RegExp(feature) });
  });
}

test("a tool that the profile lacks is damage, and decoding goes on", async () => {
  const heard = [];
  const stream = start().slice(flat(10, { idr: true })).slice({ type: "SP" }).slice({ nalType: 2 })
    .slice({ frameNum: 1, order: 2 });
  assert.deepEqual(await samplesOf(stream, [0], { onDamage: (message) => heard.push(message) }), ["10", "10"]);
  assert.match(heard.join("\n"), /SP or SI slice.*\n.*data partitioning/);
});
