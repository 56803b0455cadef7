/** `auto` takes the GPU only on the strength of a saved measurement. */

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pelpipe } from "../helpers/cli.ts";
import { withTempFolder } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { interFixture } from "./streams.ts";

const { path, md5 } = await interFixture("hevc");

gpuTest("auto follows what bench --save found, and anything amiss means the CPU", () =>
  withTempFolder((folder) => {
    const env = { XDG_CACHE_HOME: folder }, file = join(folder, "pelpipe", "gpu.json");
    const choice = () => {
      const { status, stdout, stderr } = pelpipe(["decode", path, "--md5", "-v"], { env });
      assert.deepEqual([status, stdout], [0, `${md5}\n`], stderr);
      return stderr;
    };
    assert.match(choice(), /on the CPU: `pelpipe bench --save` has not measured the GPU/);

    const bench = pelpipe(["bench", path, "--save", "--backend", "cpu"], { env });
    assert.equal(bench.status, 0, bench.stderr);
    const [found] = JSON.parse(readFileSync(file, "utf8"));
    assert.ok(found.isSameMd5 && found.speed > 0);

    for (
      const [change, reason] of [
        [{}, /sao on the GPU: /],
        [{ speed: 0.5 }, /on the CPU: the GPU was measured at 0.50 /],
        [{ isSameMd5: false }, /on the CPU: the GPU gave another MD5/],
        [{ adapter: "an older driver" }, /on the CPU: another adapter or driver/],
        [{ version: "0.0.1" }, /on the CPU: another version/],
        [{ codec: "vp9" }, /on the CPU: .* has not measured HEVC at \d+x\d+/],
        [{ frameBytes: 4 * found.frameBytes }, /on the CPU: .* has not measured/],
        [{ speed: "fast" }, /on the CPU: the saved measurements cannot be read/],
      ]
    ) {
      writeFileSync(file, JSON.stringify([{ ...found, speed: 2, ...change }]));
      assert.match(choice(), reason);
    }
    writeFileSync(file, '[{"codec":');
    assert.match(choice(), /on the CPU: the saved measurements cannot be read/);
  }));
