/** A GPU whose shaders log their accesses to shared memory. */

import assert from "node:assert/strict";
import { Gpu } from "../../../gpu/common/device.ts";
import { findRaces } from "./find_races.ts";
import { ENTRY_WORDS, HEAD_WORDS, instrument, LOG_BINDING } from "./instrument.ts";

const LOG_BYTES = 128 * 2 ** 20;

async function readWords(device, buffer, first, count) {
  const copy = device.createBuffer({ size: 4 * count, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 4 * first, copy, 0, copy.size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(GPUMapMode.READ);
  const words = new Int32Array(copy.getMappedRange().slice(0));
  copy.destroy();
  return words;
}

/** Changes the argument that a method is given. */
function intercept(object, method, change) {
  const original = object[method].bind(object);
  object[method] = (argument) => original(change(argument));
}

/** @param edit Changes a shader's source first, to plant a fault. */
export async function openLoggingGpu(edit = (source) => source) {
  const { device, adapter } = await Gpu.open();
  const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  const log = device.createBuffer({ size: LOG_BYTES, usage: STORAGE | COPY_SRC | COPY_DST });
  const sites = [];
  let submission = 0;

  const withLog = (entry) => (group) =>
    group.entries.length === LOG_BINDING ? { ...group, entries: [...group.entries, entry] } : group;
  const visibility = GPUShaderStage.COMPUTE;
  intercept(
    device,
    "createBindGroupLayout",
    withLog({ binding: LOG_BINDING, visibility, buffer: { type: "storage" } }),
  );
  intercept(device, "createBindGroup", withLog({ binding: LOG_BINDING, resource: { buffer: log } }));
  intercept(device, "createShaderModule", ({ label, code }) => ({
    label,
    code: instrument(edit(code), (site) => sites.push({ ...site, shader: label }) - 1),
  }));
  intercept(device.queue, "submit", (commands) => {
    device.queue.writeBuffer(log, 4, Int32Array.of(++submission));
    return commands;
  });

  return {
    gpu: new Gpu(device, adapter),
    /** Checks the dispatches since the last call. */
    async check() {
      const words = (await readWords(device, log, 0, 1))[0] * ENTRY_WORDS;
      assert.ok(4 * (HEAD_WORDS + words) < LOG_BYTES, "the pictures are too many or too large for the log");
      device.queue.writeBuffer(log, 0, Int32Array.of(0));
      return findRaces(words > 0 ? await readWords(device, log, HEAD_WORDS, words) : [], sites);
    },
  };
}
