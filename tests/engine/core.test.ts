import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { test } from "node:test";
import { copyFrame } from "../../codecs/common/frame.ts";
import { decode, toFrames } from "../../mod.ts";
import { Decoder } from "../../pipeline/engine/decoder.ts";
import { remainingStages } from "../../pipeline/engine/plan.ts";
import { Runner } from "../../pipeline/engine/runner.ts";
import { openInput } from "../../pipeline/open.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { memorySource } from "../../runtime/byte_source.ts";
import { PELPIPE } from "../../scripts/decode_modes.ts";
import { pelpipe } from "../helpers/cli.ts";
import { fixturePath } from "../helpers/files.ts";
import {
  decodeAll,
  KNOWN,
  KNOWN_HEVC,
  md5OfFrames,
  readBytes,
  recordsAfter,
  SAMPLE,
  streamOf,
} from "../helpers/streams.ts";

const ALL = { stages: remainingStages([]), threads: 2 };
const open = (path) => openInput(new ByteReader(memorySource(readBytes(path))));
const microseconds = (frames) =>
  frames.map(({ timestamp, duration }) => [timestamp, duration].map((t) => Math.round(1e6 * t)));

async function packetsOf(path) {
  const input = await open(path);
  const packets = (await Array.fromAsync(input.track.packets)).filter((packet) => "data" in packet);
  input.close();
  return { input, packets };
}

async function take(decoder) {
  const frames = [];
  for await (const frame of decoder.frames()) if (!("message" in frame)) frames.push(copyFrame(frame));
  return frames;
}

for (const file of ["hevc-index-last.mp4", "h264.mp4", "vp9.webm"]) {
  test(`${file}: each packet's time comes out with its frame, in display order`, async () => {
    const { input, packets } = await packetsOf(fixturePath("containers", file));
    const decoder = await Decoder.open(input, ALL);
    // Uneven, and negative at first, so that no rate can stand in for them.
    const sent = packets.map(({ data, timestamp }) => ({
      data,
      timestamp: timestamp ** 2 - 0.01,
      duration: 1 + timestamp,
    }));
    sent.forEach((packet) => decoder.send(packet));
    decoder.flush();
    const frames = await take(decoder).finally(() => decoder.close());
    assert.deepEqual(microseconds(frames), microseconds(sent.toSorted((a, b) => a.timestamp - b.timestamp)));
  });

  test(`${file}: after a reset or a flush the decoder starts afresh`, async () => {
    const path = fixturePath("containers", file);
    const { input, packets } = await packetsOf(path);
    const decoder = await Decoder.open(input, ALL);
    try {
      packets.forEach((packet) => decoder.send(packet));
      for await (const _ of decoder.frames()) decoder.reset();
      assert.deepEqual(await take(decoder), []);
      for (let round = 0; round < 2; round++) {
        packets.forEach((packet) => decoder.send(packet));
        decoder.flush();
        assert.equal(md5OfFrames(await take(decoder)), md5OfFrames(await decodeAll(path)));
      }
    } finally {
      decoder.close();
    }
  });
}

test("a bare stream's times follow from its rate, and times pass through records", async () => {
  const even = Array.from({ length: 12 }, (_, i) => [40_000 * i, 40_000]);
  assert.deepEqual(microseconds(await decodeAll(KNOWN_HEVC.bytes)), even);
  const staged = await Array.fromAsync(recordsAfter(readBytes(SAMPLE), "dit", "predict").pipeThrough(toFrames()));
  assert.deepEqual(microseconds(staged), microseconds(await decodeAll(SAMPLE)));
  assert.deepEqual(microseconds(await decodeAll(fixturePath("records", "v1-vp9-dit.pel"))), even.slice(0, 3));
});

test("in a stream that is cut anywhere, a time goes to the first picture that starts after it", async () => {
  const { bytes } = KNOWN.find(({ suite }) => suite === "h264");
  const starts = [...bytes.keys()].filter((i) =>
    bytes[i] === 0 && bytes[i + 1] === 0 && bytes[i + 2] === 1 && [1, 5].includes(bytes[i + 3] & 31)
  );
  const cuts = [0, ...starts.slice(1).map((start) => start - 3), bytes.length];
  const packets = cuts.slice(1).map((end, i) => ({ data: bytes.subarray(cuts[i], end), timestamp: i * i }));
  const track = { options: { framing: "stream" }, presentation: {}, packets: streamOf(packets) };
  const times = [];
  for await (const frame of runToFrames({ codec: "h264", stages: [], track }, ALL)) times.push(frame.timestamp);
  assert.deepEqual(times.toSorted((a, b) => a - b), packets.map(({ timestamp }) => timestamp));
});

const VP9 = KNOWN.find(({ suite }) => suite === "vp9");

test("a source that pauses gives every frame that it can", async () => {
  for (const threads of [1, 2, 4]) {
    const paused = new ReadableStream({ start: (controller) => controller.enqueue(VP9.bytes) });
    let count = 0;
    for await (const _ of decode(paused, { threads })) if (++count === VP9.frames) break;
    assert.equal(count, VP9.frames);
  }
});

test("so does standard input, with pictures large enough for workers", async () => {
  const path = fixturePath("wide", "vp9-tiles.ivf");
  const child = spawn(PELPIPE[0], [...PELPIPE.slice(1), "decode", "--framemd5", "--threads=4"], { timeout: 60_000 });
  child.stdin.write(readBytes(path));
  const expected = pelpipe(["decode", path, "--framemd5"]).stdout;
  let heard = "";
  for await (const text of child.stdout) if ((heard += text) === expected) child.stdin.end();
  assert.equal(heard, expected);
  assert.ok(child.stdin.writableEnded);
});

test("the library's caller neither waits nor, once workers run, calls a kernel", async () => {
  const { stepInJob, waitForChange } = Runner.prototype;
  const calls = [];
  Runner.prototype.waitForChange = () => calls.push("wait");
  Runner.prototype.stepInJob = function (...args) {
    calls.push("step");
    return stepInJob.apply(this, args);
  };
  try {
    const count = async (options) =>
      (await Array.fromAsync(runToFrames(await open(KNOWN_HEVC.path), { ...ALL, ...options }))).length;
    assert.equal(await count({ awaitWorkers: true }), 12);
    assert.deepEqual(calls, []);
    assert.equal(await count({ threads: 1 }), 12);
    assert.deepEqual([...new Set(calls)], ["step"]);
  } finally {
    Object.assign(Runner.prototype, { stepInJob, waitForChange });
  }
});

test("--until gives what the pipe gives, and a stage names those that are left", () => {
  const predicted = pelpipe(["decode", fixturePath("records", "v1-hevc-dit.pel"), "--until=predict", "--md5"]);
  const piped = pelpipe(["predict", fixturePath("records", "v1-hevc-dit.pel"), "--md5"]);
  assert.deepEqual([predicted.status, predicted.stdout, predicted.stderr], [0, piped.stdout, ""]);
  assert.match(piped.stderr, /not been through HEVC's deblock \| sao\n$/);
  const late = pelpipe(["decode", fixturePath("records", "v1-hevc-sao.pel"), "--until=predict", "--md5"]);
  assert.deepEqual([late.status, /have been through deblock/.test(late.stderr)], [2, true]);
});
