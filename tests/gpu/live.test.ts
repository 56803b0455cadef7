import assert from "node:assert/strict";
import { decode } from "../../mod.ts";
import { shell } from "../helpers/cli.ts";
import { withTempFolder } from "../helpers/files.ts";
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

gpuTest(
  "a command that has its frames from the GPU ends while its input is still open",
  () =>
    withTempFolder(async (cwd) => {
      const { path, frames, md5 } = await interFixture("vp9");
      const script =
        'mkfifo live; exec 3<> live; cat "$1" >&3 & pelpipe decode - --backend gpu --md5 --frames "$2" <&3';
      const { status, stdout, stderr } = shell(script, [path, String(frames)], { cwd });
      assert.deepEqual([status, stdout], [0, `${md5}\n`], stderr);
    }),
);
