import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { metered } from "../../analysis/bench/metered_run.ts";
import { Gpu } from "../../gpu/common/device.ts";
import { Meter } from "../../gpu/common/meter.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { PELPIPE } from "../../scripts/decode_modes.ts";
import { pelpipe, run } from "../helpers/cli.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { interFixture, LATER_STAGES, openFile } from "./streams.ts";

/** Hides every Vulkan driver. */
const NO_ADAPTER = { VK_ICD_FILENAMES: "/nonexistent", VK_DRIVER_FILES: "/nonexistent" };

const { path, md5 } = await interFixture("hevc");

/** Decodes on `gpu`, and returns how many frames came out before it failed, and the error. */
async function failureOn(gpu, afterFrame = () => {}, meter = new Meter()) {
  const input = await openFile(path);
  let frames = 0;
  try {
    const plan = { stages: ["parse", ...LATER_STAGES], threads: 1, ...metered(LATER_STAGES, meter, gpu) };
    for await (const _ of runToFrames(input, plan)) afterFrame(++frames);
  } catch (error) {
    return { frames, error };
  } finally {
    input.close();
  }
  assert.fail("the run did not fail");
}

/** The shared device as another adapter would describe it. */
async function disguised(facts) {
  const gpu = await Gpu.shared();
  return Object.assign(new Gpu(gpu.device, { ...gpu.adapter, ...facts }), { pipelines: gpu.pipelines });
}

test("without an adapter, gpu exits with 3 and auto decodes on the CPU", { skip: process.platform !== "linux" }, () => {
  const forced = pelpipe(["decode", path, "--md5", "--backend", "sao=gpu"], { env: NO_ADAPTER });
  assert.deepEqual([forced.status, forced.stdout], [3, ""]);
  assert.match(forced.stderr, /no WebGPU adapter was found/);
  const auto = pelpipe(["decode", path, "--md5", "--verbose"], { env: NO_ADAPTER });
  assert.deepEqual([auto.status, auto.stdout], [0, `${md5}\n`]);
  assert.match(auto.stderr, /dit, predict, deblock, sao on the CPU: \S/);
  const devices = pelpipe(["devices"], { env: NO_ADAPTER });
  assert.equal(devices.status, 0);
  assert.match(devices.stdout, /^gpu +none: no WebGPU adapter/m);
});

if ("Deno" in globalThis) {
  gpuTest("both auto and gpu need only Deno's permission to read", () => {
    for (const backend of ["auto", "gpu"]) {
      const command = [process.execPath, "run", "--allow-read", PELPIPE.at(-1)];
      const { status, stdout, stderr } = run([...command, "decode", path, "--md5", "--backend", backend]);
      assert.deepEqual([status, stdout], [0, `${md5}\n`], stderr);
    }
  });
}

gpuTest("a device that is lost in mid-stream ends the run with an error", async () => {
  const gpu = await Gpu.open();
  // A timed run has one picture in flight, so the loss falls between two of them.
  const { frames, error } = await failureOn(gpu, () => gpu.device.destroy(), new Meter(true));
  assert.ok(frames > 0);
  assert.equal(error.kind, "gpu", error.stack);
  assert.match(error.message, /^the GPU device was lost/);
});

gpuTest(
  "with several pictures in flight, those before a refused command are right and no later one comes out",
  async () => {
    const checksums = async (gpuStages, gpu, into) => {
      const input = await openFile(path);
      const plan = { stages: ["parse", ...LATER_STAGES], threads: 1, ...metered(gpuStages, new Meter(), gpu) };
      try {
        for await (const { planes } of runToFrames(input, plan)) into.push(planes.map((plane) => crc32(plane)));
      } finally {
        input.close();
      }
    };
    const expected = [];
    await checksums([], undefined, expected);
    const gpu = await Gpu.shared();
    const { queue } = gpu.device;
    const { submit } = queue;
    const unwritable = gpu.device.createBuffer({ size: 4, usage: GPUBufferUsage.UNIFORM });
    for (const gpuStages of [LATER_STAGES, ["deblock"]]) {
      let submissions = 0;
      queue.submit = (commands) =>
        ++submissions === expected.length - 1
          ? queue.writeBuffer(unwritable, 0, new Uint8Array(4))
          : submit.call(queue, commands);
      const actual = [];
      await assert.rejects(checksums(gpuStages, gpu, actual).finally(() => queue.submit = submit), { kind: "gpu" });
      assert.ok(actual.length > 0 && actual.length < expected.length - 1);
      assert.deepEqual(actual, expected.slice(0, actual.length));
    }
  },
);

gpuTest("a command that WebGPU refuses gives an error and no picture", async () => {
  const gpu = await disguised({});
  const pipelines = gpu.pipelines;
  const tooSmall = gpu.device.createBuffer({ size: 16, usage: GPUBufferUsage.UNIFORM });
  gpu.pipelines = {
    compile: (...args) => pipelines.compile(...args),
    compileAhead: (...args) => pipelines.compileAhead(...args),
    numberGroup: (count) => pipelines.numberGroup(count),
    pictureGroup: (bindings) => pipelines.pictureGroup({ ...bindings, picture: tooSmall }),
  };
  const { frames, error } = await failureOn(gpu);
  assert.deepEqual([frames, error.kind], [0, "gpu"]);
  assert.match(error.message, /^the GPU refused a command: [^\n]+$/);
});

gpuTest("a picture over the adapter's limits is refused by name", async () => {
  const { frames, error } = await failureOn(await disguised({ maxBindingBytes: 4096 }));
  assert.deepEqual([frames, error.kind], [0, "limit"]);
  assert.match(error.message, /would take \d+ MiB, and .* allows \d+ MiB a buffer/);
});
