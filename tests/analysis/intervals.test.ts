/** The statistics of the experiment. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { MAX_REPLICATES } from "../../analysis/experiment/grid.ts";
import { perturbationOf, perturbed } from "../../analysis/experiment/perturb.ts";
import { buildResults } from "../../analysis/experiment/results.ts";
import { interval } from "../../analysis/experiment/statistics.ts";
import { notes, textTable } from "../../analysis/experiment/tables.ts";
import { Random } from "../../scripts/random.ts";
import { paintFrame } from "./pictures.ts";

/** @param factors By clip, the tested filter's rate against the anchor's in each replicate. */
function resultsOf(tested, factors) {
  const filters = ["vp9", tested], qps = [10, 20];
  const points = Object.entries(factors).flatMap(([clip, factors]) =>
    factors.flatMap((factor, replicate) =>
      filters.flatMap((filter) =>
        qps.map((qp) => {
          const quality = clip === "flat" ? null : 50 - qp,
            scores = { psnr: { y: quality }, ssim: { y: 1 - qp / 100 } };
          const kbps = (filter === tested ? factor : 1) * (1 + replicate) * 1000 / qp;
          return { clip, filter, qp, replicate, structure: "low-delay", kbps, ...scores };
        })
      )
    )
  );
  const replicates = Object.values(factors)[0].length;
  const grid = { structures: ["low-delay"], ranges: [{ name: "low", qps }], filters, replicates };
  return buildResults(grid, Object.keys(factors).map((name) => ({ name })), points, "pchip");
}

test("the interval is Student's", () => {
  for (const [count, t] of [[2, 12.706], [3, 4.303], [4, 3.182], [12, 2.201], [31, 2.042]]) {
    // One value apart from the rest by `count` has a mean and a standard error of 1.
    assert.equal((interval(Array(count).fill(0).with(0, count))[1] - 1).toFixed(3), t.toFixed(3));
  }
  assert.equal(interval([1]), null);
});

test("replicates are paired and averaged, clips are the sample, and a clip without a figure is named", () => {
  const results = resultsOf("av1", { a: [0.97, 0.99], b: [0.96, 0.96], flat: [1, 1] });
  assert.match(textTable(results), /low QP \[10, 20\] +-3\.00% ± 12\.71/);
  assert.deepEqual(results.overall[0].psnr_y.interval, results.table[0].psnr_y.interval);
  assert.match(notes(results).join(), /^flat, av1, low-delay, QP range low is left out/);
});

test("where clips differ by chance alone, 19 intervals in 20 hold zero", () => {
  const random = new Random(1),
    chance = () => 1 + (random.fraction() + random.fraction() + random.fraction() - 1.5) / 100;
  const factors = Object.fromEntries([..."abcdefg"].map((clip) => [clip, Array.from({ length: 600 }, chance)]));
  const { intervals, covering_zero } = resultsOf("null", factors).null_check;
  assert.equal(intervals, 600);
  assert.ok(Math.abs(covering_zero / intervals - 0.95) < 0.025, `${covering_zero}`);
});

test("every replicate has a shift of its own, and the first is the clip as it is", async () => {
  const all = Array.from({ length: MAX_REPLICATES }, (_, replicate) => perturbationOf(replicate, 17));
  assert.equal(new Set(all.map(({ shift }) => `${shift}`)).size, MAX_REPLICATES);
  assert.deepEqual([all[0], perturbationOf(3, 1).skipped], [{ skipped: 0, shift: [0, 0] }, 0]);
  const clip = [0, 100].map((start) => paintFrame({ width: 4, height: 4 }, (x, y) => start + 10 * y + x));
  const frames = await Array.fromAsync(perturbed(clip, { skipped: 1, shift: [2, 2] }));
  assert.deepEqual(frames.map(({ planes }) => [...planes[0].subarray(0, 4), ...planes[1]]), [
    [111, 110, 110, 111, 100, 100, 100, 100],
  ]);
});
