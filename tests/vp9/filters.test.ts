/** Choosing a filter for a real stream. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { metered } from "../../analysis/bench/metered_run.ts";
import { FILTERS } from "../../codecs/vp9/headers/loop_filters.ts";
import { FRAME_FILTER_LEVEL } from "../../codecs/vp9/layout/control.ts";
import { Meter } from "../../gpu/common/meter.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import { inputOf, openFile, picturesOf, recordsAfter } from "../gpu/streams.ts";
import { pelpipe } from "../helpers/cli.ts";
import { fixturePath } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { decodeAll, md5OfFrames } from "../helpers/streams.ts";

/** 4 by 3 superblocks. */
const COARSE = fixturePath("vp9", "coarse.ivf");
const samplesOf = (records) => picturesOf(records).map(({ sections: { y, cb, cr } }) => [y, cb, cr]);
const md5With = async (path, options) => md5OfFrames(await decodeAll(path, { backend: "cpu", threads: 1, ...options }));
const unfiltered = await recordsAfter(await openFile(COARSE), ["parse", "dit", "predict"]);

test("each filter gives other pictures, and the same ones on three threads", async () => {
  const md5s = new Set();
  for (const filter of FILTERS) {
    const md5 = await md5With(COARSE, { filter });
    assert.equal(await md5With(COARSE, { filter, threads: 3 }), md5, filter);
    md5s.add(md5);
  }
  assert.equal(md5s.size, FILTERS.length);
});

for (const filter of FILTERS) {
  test(`${filter} causes no drift: it filters the pictures that the standard decoder predicts`, async () => {
    const together = await recordsAfter(await openFile(COARSE), ["parse", "dit", "predict", "deblock"], { filter });
    assert.deepEqual(samplesOf(together), samplesOf(await recordsAfter(inputOf(unfiltered), ["deblock"], { filter })));
  });

  gpuTest(`${filter} gives the same frames on the GPU, and with the stages shared between backends`, async () => {
    for (const path of [COARSE, fixturePath("vp9", "yuv440-12bit.ivf")]) {
      const expected = await md5With(path, { filter });
      for (const backend of ["gpu", { dit: "cpu", predict: "gpu", deblock: "cpu" }]) {
        assert.equal(await md5With(path, { filter, backend }), expected, path);
      }
    }
  });
}

gpuTest("VP9's filter takes a dispatch for each step of a wavefront, and the AV1 filters take two", async () => {
  const filtered = picturesOf(unfiltered).filter(({ sections }) => wordsOf(sections.frame)[FRAME_FILTER_LEVEL] > 0);
  const dispatches = [];
  for (const filter of FILTERS) {
    const meter = new Meter();
    await recordsAfter(inputOf(unfiltered), ["deblock"], { filter, ...metered(["deblock"], meter) });
    dispatches.push(meter.account("deblock", "deblock", "gpu").dispatches / filtered.length);
  }
  assert.deepEqual(dispatches, [4 + 2 * (3 - 1), 2, 2]);
});

test("bench has a column for each filter", () => {
  const { status, stdout } = pelpipe(["bench", COARSE, "--backend", "cpu", "--threads", "1", "--json"]);
  assert.equal(status, 0);
  assert.deepEqual(JSON.parse(stdout).runs.map((run) => run.filter), [...FILTERS]);
});
