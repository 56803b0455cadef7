import assert from "node:assert/strict";
import { decode } from "../../mod.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { readBytes } from "../helpers/streams.ts";
import { interFixture } from "./streams.ts";

gpuTest("a source that pauses gives every frame from the GPU too", async () => {
  const { path, frames } = await interFixture("vp9");
  for (const threads of [1, 2]) {
    const paused = new ReadableStream({ start: (controller) => controller.enqueue(readBytes(path)) });
    let count = 0;
    for await (const _ of decode(paused, { threads, backend: "gpu" })) if (++count === frames) break;
    assert.equal(count, frames);
  }
});
