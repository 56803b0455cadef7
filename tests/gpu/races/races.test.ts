/** Software adapters run invocations nearly in order, so right pictures alone would not show a race. */

import assert from "node:assert/strict";
import { metered } from "../../../analysis/bench/metered_run.ts";
import { loadCodec } from "../../../codecs/mod.ts";
import { COPY, PACK, RGBA } from "../../../gpu/common/frame_shaders.ts";
import { Meter } from "../../../gpu/common/meter.ts";
import { loadGpuCodec } from "../../../gpu/mod.ts";
import { decode } from "../../../mod.ts";
import { remainingStages } from "../../../pipeline/engine/plan.ts";
import { runToFrames } from "../../../pipeline/run.ts";
import { fixturePath, fixtures } from "../../helpers/files.ts";
import { gpuTest } from "../../helpers/gpu.ts";
import { CODECS, crossComponentRecords, fieldFixture, inputOf, interFixture, openFile } from "../streams.ts";
import { openLoggingGpu } from "./logging_gpu.ts";

const FRAMES = 2;
/** AV1's filters read each sample so often that its larger fixtures overflow the log. */
const AV1_RUNS = [
  [fixturePath("av1", "grain.ivf")],
  [fixturePath("av1", "yuv422-8bit.ivf")],
  [fixturePath("av1", "super-resolution-yuv444-10bit.ivf"), { frames: 1 }],
  [fixturePath("av1", "screen.ivf"), { frames: 1 }],
];
/** The shaders are the same under Bun, where SwiftShader would take minutes to compile them with their logging. */
const raceTest = "Deno" in globalThis ? gpuTest : () => {};

/** Decodes with every stage that has shaders on the GPU. A timed run has one picture in flight, so the log stays short. */
async function check(logging, input, options = {}) {
  const codec = await loadCodec(input.codec);
  const gpuStages = Object.keys((await loadGpuCodec(codec)).stages), results = [];
  const plan = { stages: remainingStages(input.stages), threads: 1, frames: FRAMES, ...options };
  try {
    for await (const _ of runToFrames(input, { ...plan, ...metered(gpuStages, new Meter(true), logging.gpu) })) {
      results.push(await logging.check());
    }
  } finally {
    input.close?.();
  }
  return { faults: results.flatMap(({ faults }) => faults), shaders: results.flatMap(({ shaders }) => [...shaders]) };
}

for (const name of CODECS) {
  raceTest(`${name}: no shader has a race or leaves an array`, async () => {
    const codec = await loadCodec(name), { shaders, motionKernels = [] } = await loadGpuCodec(codec);
    const { path } = await interFixture(name);
    const runs = name === "av1" ? AV1_RUNS : [
      ...fixtures(name).filter(({ optional }) => !optional).map(({ path }) => [path]),
      ...motionKernels.map((mcKernel) => [path, { mcKernel }]),
      ...(codec.filters ?? []).map((filter) => [path, { filter }]),
    ];
    const expected = [...shaders, PACK, ...await fieldFixture(name) ? [COPY] : []];
    const logging = await openLoggingGpu(), unseen = new Set(expected.map(({ files }) => files.join("+")));
    for (const [path, options] of runs) {
      const { faults, shaders } = await check(logging, await openFile(path), options);
      assert.deepEqual(faults, [], path);
      for (const shader of shaders) unseen.delete(shader);
    }
    if (name === "hevc") {
      const { faults, shaders } = await check(logging, inputOf(await crossComponentRecords()));
      assert.deepEqual(faults, []);
      for (const shader of shaders) unseen.delete(shader);
    }
    logging.gpu.device.destroy();
    assert.deepEqual([...unseen], []);
  }, 300_000);
}

raceTest("the conversion to RGBA has no race", async () => {
  const { gpu, check } = await openLoggingGpu(), gpuOutput = { device: gpu.device, as: "texture" };
  await Array.fromAsync(decode(fixturePath("hevc", "main-intra.hevc"), { backend: "cpu", frames: 1, gpuOutput }));
  assert.deepEqual(await check(), { faults: [], shaders: new Set([RGBA.files.join("+")]) });
  gpu.device.destroy();
});

const PLANTED = [
  ["a missing storage barrier", "storageBarrier();", "", /intra.wgsl: .* of frames\[.* races with/],
  ["a missing workgroup barrier", "workgroupBarrier();", "", /dit.wgsl: .* of values\[.* races with/],
  ["workgroups that share their work", "return i32(workgroup_id.x) +", "return i32(workgroup_id.x / 2) +", /races/],
  ["an array that is too short", "array<i32, BATCH_SAMPLES>", "array<i32, 8>", /values\[.* is out of bounds/],
];

for (const [fault, right, wrong, report] of PLANTED) {
  raceTest(`the checker finds ${fault}`, async () => {
    const logging = await openLoggingGpu((source) => source.replaceAll(right, wrong));
    const { faults } = await check(logging, await openFile(fixturePath("hevc", "main-intra.hevc")), { frames: 1 });
    logging.gpu.device.destroy();
    assert.match(faults.join("\n"), report);
  });
}
