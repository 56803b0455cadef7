/** Frames that stay on the caller's device. */

import assert from "node:assert/strict";
import { Gpu } from "../../gpu/common/device.ts";
import { decode, toRgb } from "../../mod.ts";
import { fixtures } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { CODECS, interFixture } from "./streams.ts";

async function readBack(device, size, copyTo) {
  const buffer = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  copyTo(encoder, buffer);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  return new Uint8Array(buffer.getMappedRange());
}

/** Each frame as the CPU gives it, and as it is left on the device. All are kept until the decoder has ended. */
async function framePairs(path, options) {
  const [expected, actual] = [[], []];
  for await (const frame of decode(path, { backend: "cpu", threads: 1, frames: 3 })) expected.push(frame);
  for await (const frame of decode(path, { threads: 1, frames: 3, ...options })) actual.push(frame);
  assert.equal(actual.length, expected.length);
  assert.ok(actual.length > 0);
  return expected.map((frame, index) => [frame, actual[index]]);
}

gpuTest("a frame's buffer has its planes, and nothing is read back to make it", async () => {
  const { device } = await Gpu.shared();
  for (const name of CODECS) {
    for (const backend of ["gpu", "cpu"]) {
      const { path } = await interFixture(name), { createBuffer } = device;
      device.createBuffer = (descriptor) => {
        assert.equal(descriptor.usage & GPUBufferUsage.MAP_READ, 0);
        return createBuffer.call(device, descriptor);
      };
      const pairs = await framePairs(path, { backend, gpuOutput: { device, as: "buffer" } })
        .finally(() => delete device.createBuffer);
      for (const [{ planes }, { buffer }] of pairs) {
        const { size } = buffer;
        const bytes = await readBack(device, size, (encoder, to) => encoder.copyBufferToBuffer(buffer, 0, to, 0, size));
        let at = 0;
        for (const plane of planes) {
          assert.deepEqual(new plane.constructor(bytes.buffer, at, plane.length), plane, `${name} on ${backend}`);
          at += 4 * Math.ceil(plane.byteLength / 4);
        }
      }
    }
  }
});

gpuTest("a frame's texture is within 1 of toRgb, in every chroma format and depth", async () => {
  const { device } = await Gpu.shared();
  for (const { path } of fixtures("hevc").filter(({ optional }) => !optional)) {
    const pairs = await framePairs(path, { backend: "cpu", gpuOutput: { device, as: "texture" } });
    const [frame, { texture }] = pairs.at(-1), { width, height } = frame;
    const bytesPerRow = 256 * Math.ceil(width / 64),
      expected = toRgb(frame, { channels: 4, toneMap: false });
    const bytes = await readBack(
      device,
      bytesPerRow * height,
      (encoder, buffer) => encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]),
    );
    assert.equal(expected.data.length, 4 * width * height);
    const error = (value, at) => Math.abs(value - bytes[Math.floor(at / 4 / width) * bytesPerRow + at % (4 * width)]);
    assert.equal(expected.data.findIndex((value, at) => error(value, at) > 1), -1, path);
  }
});

gpuTest("gpuOutput without a device is refused", async () => {
  const frames = decode((await interFixture("hevc")).path, { gpuOutput: { as: "buffer" } });
  await assert.rejects(frames.next(), { kind: "usage", message: /needs a GPUDevice/ });
});
