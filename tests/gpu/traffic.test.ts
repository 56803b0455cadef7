/** What carries over from a software adapter to a real one: dispatches, bytes and waits. */

import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { metered } from "../../analysis/bench/metered_run.ts";
import { frameLayout } from "../../codecs/common/format.ts";
import { Gpu } from "../../gpu/common/device.ts";
import { Meter } from "../../gpu/common/meter.ts";
import { gpuCodec } from "../../gpu/hevc/mod.ts";
import { GpuExecutor } from "../../pipeline/engine/gpu_executor.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { inputOf, interFixture, LATER_STAGES, openFile, picturesOf, recordsAfter } from "./streams.ts";

const parsed = await recordsAfter(await openFile((await interFixture("hevc")).path), ["parse"]);
const pictures = picturesOf(parsed);
const frameBytes = frameLayout(pictures[0].header.format).bytes;

async function traffic(gpuStages, records = parsed, stages = LATER_STAGES) {
  const meter = new Meter();
  await recordsAfter(inputOf(records), stages, metered(gpuStages, meter));
  return meter;
}

function dispatches(meter, stage) {
  return meter.accounts.filter((account) => account.stage === stage).reduce(
    (sum, account) => sum + account.dispatches,
    0,
  );
}

gpuTest("with every stage on the GPU, a picture costs one readback and no samples go up", async () => {
  const meter = await traffic(LATER_STAGES);
  assert.equal(meter.waits, pictures.length);
  assert.equal(meter.bytesDown, pictures.length * frameBytes);
  assert.equal(dispatches(meter, "deblock"), pictures.length);
  // The same stages, but for the last, whose result has to return as a reference.
  const returning = await traffic(["dit", "predict", "deblock"]);
  const references = pictures.filter(({ header }) => header.isReference).length;
  assert.ok(Math.abs(returning.bytesUp - meter.bytesUp - references * frameBytes) < 64 * pictures.length);
});

gpuTest("samples cross only where the backend changes", async () => {
  const filters = await traffic(["deblock", "sao"]);
  assert.deepEqual([filters.waits, filters.bytesDown], [pictures.length, pictures.length * frameBytes]);
  assert.ok(filters.bytesUp > pictures.length * frameBytes && filters.bytesUp < 2 * pictures.length * frameBytes);
});

gpuTest("a picture without offsets does not go to the GPU for sao", async () => {
  const { CTU_SAO, CTU_WORDS } = await import("../../codecs/hevc/layout/ctus.ts");
  const deblocked = await recordsAfter(inputOf(parsed), ["dit", "predict", "deblock"]);
  assert.ok(dispatches(await traffic(["sao"], deblocked, ["sao"]), "sao") > 0);
  for (const { sections: { ctus } } of picturesOf(deblocked)) {
    for (let at = 0; at < ctus.length; at += 4 * CTU_WORDS) ctus.fill(0, at + 4 * CTU_SAO, at + 4 * CTU_WORDS);
  }
  const meter = await traffic(["sao"], deblocked, ["sao"]);
  assert.deepEqual([dispatches(meter, "sao"), meter.bytesUp, meter.bytesDown, meter.waits], [0, 0, 0, 0]);
});

gpuTest("a longer stream takes no more buffers", async () => {
  const { device } = await Gpu.shared();
  const [stream, ...rest] = parsed;
  const repeated = (times) => [
    stream,
    ...Array.from({ length: times }, () => [...rest, { type: "display", show: [], keep: [] }]).flat(),
  ];
  const created = async (times) => {
    let count = 0;
    const { createBuffer } = device;
    device.createBuffer = (descriptor) => (count++, createBuffer.call(device, descriptor));
    await traffic(LATER_STAGES, repeated(times)).finally(() => delete device.createBuffer);
    return count;
  };
  const rounds = Math.ceil(40 / pictures.length);
  const [short, long] = [await created(rounds), await created(3 * rounds)];
  assert.ok(long < 1.3 * short, `${short} buffers, then ${long}`);
});

gpuTest("pictures that are parsed beyond the readbacks' budget wait for their turn on the GPU", async () => {
  const checksums = async (options, onFrame) => {
    const frames = runToFrames(inputOf(parsed), { stages: LATER_STAGES, threads: 1, ...options });
    return await Array.fromAsync(frames, ({ planes }) => {
      onFrame?.();
      return planes.map((plane) => crc32(plane));
    });
  };
  const meter = new Meter(), side = { gpuCodec, open: Gpu.shared, readbackBudget: frameBytes };
  let atFirstFrame;
  const createExecutor = (machine, plan) => new GpuExecutor(machine, plan, LATER_STAGES, meter, side);
  const onFrame = () => atFirstFrame ??= { started: meter.frames, submitted: dispatches(meter, "deblock") };
  assert.deepEqual(await checksums({ createExecutor }, onFrame), await checksums(metered([], new Meter())));
  assert.equal(atFirstFrame.started - atFirstFrame.submitted, 4);
});
