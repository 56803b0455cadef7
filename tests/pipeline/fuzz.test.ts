/** The quick run. `deno task fuzz` goes on from the same seeds. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { CODECS } from "../../codecs/mod.ts";
import { supervise } from "../../scripts/fuzz/supervise.ts";
import { fixturePath } from "../helpers/files.ts";

const RUNS = [
  ...CODECS.flatMap(({ name }) => [[name, "bitstream", 80], [name, "records", 120]]),
  ["containers", "bitstream", 80],
  ["known", "y4m", 500],
];

for (const [folder, target, count] of RUNS) {
  test(`no mutation of ${folder} (${target}) hangs, crashes or depends on the threads`, async () => {
    const outcome = await supervise({ folder: fixturePath(folder), target, firstSeed: 0, count });
    assert.deepEqual(outcome, { faults: [], nextSeed: count });
  });
}
