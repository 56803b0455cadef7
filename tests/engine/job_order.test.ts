import assert from "node:assert/strict";
import { test } from "node:test";
import { PICTURE_FAULT } from "../../codecs/common/kernels/descriptors.ts";
import { copyFrame } from "../../codecs/common/frame.ts";
import { memorySource } from "../../runtime/byte_source.ts";
import { framesInProcess, md5InProcess } from "../../scripts/decode_modes.ts";
import { Random } from "../../scripts/random.ts";
import { shuffledJobs } from "../../scripts/shuffled_jobs.ts";
import { fixtureFolders, fixtures } from "../helpers/files.ts";
import { md5OfFrames, readBytes } from "../helpers/streams.ts";

const SEEDS = [0, 1, 2, 3];

for (const folder of fixtureFolders().filter((folder) => folder !== "containers")) {
  test(`${folder}: jobs may run in any order that their waits allow, and none needs a second try`, async () => {
    for (const [index, { file, path, md5, flags, optional }] of fixtures(folder).entries()) {
      if (optional) continue;
      const noFaults = (machine, { picture }) => assert.equal(machine.heap.words(picture, 32)[PICTURE_FAULT], 0);
      for (const seed of folder === "wide" ? SEEDS : [0, 1 + index]) {
        assert.equal(await md5InProcess(path, flags, shuffledJobs(seed, noFaults)), md5, `${file}, seed ${seed}`);
      }
    }
  });
}

test("so may those of a private loop", async () => {
  for (const { file, path } of fixtures("wide")) {
    for (
      const flag of [
        "--until=predict",
        "--until=deblock",
        "--filter=none",
        ...file.startsWith("vp9") ? ["--filter=av1"] : [],
      ]
    ) {
      const expected = await md5InProcess(path, [flag], { staged: true, threads: 1 });
      for (const seed of [0, 1]) {
        assert.equal(await md5InProcess(path, [flag], shuffledJobs(seed)), expected, `${file} ${flag}`);
      }
    }
  }
});

test("a wide picture is parsed and predicted in several jobs", async () => {
  for (const { file, path } of fixtures("wide")) {
    const kernels = new Set();
    await md5InProcess(path, [], shuffledJobs(1, (_, { kernel, jobs }) => jobs.length > 1 && kernels.add(kernel)));
    assert.ok(kernels.has(file.startsWith("vp9") ? "parseTiles" : "parseStretch") && kernels.has("reconstruct"), file);
  }
});

test("damage is concealed alike however a picture is cut into jobs", async () => {
  const outcome = async (bytes, request) => {
    const frames = [];
    try {
      for await (const frame of framesInProcess(memorySource(bytes), request)) frames.push(copyFrame(frame));
    } catch (error) {
      assert.ok(error.kind, error);
    }
    return [md5OfFrames(frames), frames.map(({ damage }) => damage)];
  };
  const random = new Random(12);
  let concealed = 0;
  for (const { file, path } of fixtures("wide")) {
    for (let seed = 0; seed < 6; seed++) {
      const bytes = readBytes(path);
      for (let i = 0; i < 3; i++) bytes[random.integer(800, bytes.length - 1)] ^= 1 << random.integer(0, 7);
      const expected = await outcome(bytes, { threads: 1 });
      assert.deepEqual(await outcome(bytes, shuffledJobs(seed)), expected, `${file}, seed ${seed}`);
      concealed += Number(expected[1].some(Boolean));
    }
  }
  assert.ok(concealed > 15);
});
