/**
 * The six changes of section 4 of Lei et al., each on a picture where it alone makes the proposal differ from VP9.
 * The expected samples are worked out from the paper's equations.
 */

import assert from "node:assert/strict";
import { testBothBackends } from "./backends.ts";
import { formatOf, pictureOf, stillBlock } from "./picture.ts";
import { deblocked } from "./picture_records.ts";
import { planesOf } from "./scalar/planes.ts";

// Sixteen samples across a step from 100 to 108.
const UNFILTERED = [100, 100, 100, 100, 100, 100, 100, 100, 108, 108, 108, 108, 108, 108, 108, 108];
/** Equations 15 to 22: the base is 3 × 8, so the inner samples move by 3 and the outer by 2. */
const FILTER_4 = [100, 100, 100, 100, 100, 100, 102, 103, 105, 106, 108, 108, 108, 108, 108, 108];
/** Equations 23 to 28: 1, 2, 3, 5, 6 and 7 of the 8 taps lie after the step. */
const FILTER_8 = [100, 100, 100, 100, 100, 101, 102, 103, 105, 106, 107, 108, 108, 108, 108, 108];
/** Likewise 1 to 7 and 9 to 15 of 16. */
const FILTER_16 = [100, 101, 101, 102, 102, 103, 103, 104, 105, 105, 106, 106, 107, 107, 108, 108];

/** A row of 16x16 blocks at level 32, with a step at `edge`. Returns the samples around it by VP9 and the proposal. */
async function acrossStep(backend, edge, fieldsAt, { residualFor, line = UNFILTERED } = {}) {
  const format = formatOf(80, 16);
  const blocks = [0, 16, 32, 48, 64].map((x) => stillBlock(x, 0, 16, { level: 32, ...fieldsAt(x) }));
  const planes = planesOf(format, (x) => line[x - edge + 8] ?? (x < edge ? 100 : 108)), results = [];
  for (const filter of ["vp9", "av1-proposal"]) {
    const [luma] = await deblocked(pictureOf(format, blocks, { residualFor }), planes, filter, backend);
    results.push([...luma.samples.subarray(edge - 8, edge + 8)]);
  }
  return results;
}

testBothBackends("1: all vertical edges come before all horizontal ones", async (backend) => {
  // Four flat quarters meet at (64, 8), where two superblocks do. Level 4 filters steps of up to 6.
  const format = formatOf(72, 16), planes = planesOf(format, (x, y) => x >= 64 ? 108 : y < 8 ? 100 : 104);
  const blocks = Array.from({ length: 18 }, (_, i) => stillBlock(8 * (i >> 1), 8 * (i & 1), 8, { level: 4 }));
  const around = async (filter) => {
    const [luma] = await deblocked(pictureOf(format, blocks), planes, filter, backend);
    return [luma.at(63, 7), luma.at(64, 7)];
  };
  // The step of 8 in row 7 is left. Column 63 then goes from 100 to 106, and 3 of 8 taps make 102.
  assert.deepEqual(await around("av1-proposal"), [102, 108]);
  // The first superblock's horizontal edge makes 102 of the 100 first, and the step of 6 in row 7 is filtered.
  assert.equal((await around("vp9"))[0], 104);
});

testBothBackends("2: large transforms get filter8, not filter16", async (backend) => {
  assert.deepEqual(await acrossStep(backend, 16, () => ({})), [FILTER_16, FILTER_8]);
});

testBothBackends("3: an edge is filtered if either side has coefficients", async (backend) => {
  const withCoefficientIn = (plane, x) => {
    const coefficients = [{ row: 0, column: 0, level: 1 }];
    const residualFor = (block) => block.plane === plane && block.x === x ? { coefficients } : {};
    return acrossStep(backend, 24, (at) => ({ transformSize: 8, skip: at !== 16 }), { residualFor });
  };
  assert.deepEqual(await withCoefficientIn(0, 16), [FILTER_8, FILTER_8]);
  assert.deepEqual(await withCoefficientIn(0, 24), [FILTER_8, FILTER_8]);
  assert.deepEqual(await withCoefficientIn(1, 8), [FILTER_8, UNFILTERED]);
});

testBothBackends(
  "3: an edge between prediction blocks, or in an intra block, needs no coefficients",
  async (backend) => {
    assert.deepEqual(await acrossStep(backend, 16, () => ({ transformSize: 8 })), [FILTER_8, FILTER_8]);
    const intra = { transformSize: 8, references: undefined, modes: Array(4).fill("dc"), chromaMode: "dc" };
    assert.deepEqual(await acrossStep(backend, 24, () => intra), [FILTER_8, FILTER_8]);
  },
);

testBothBackends("4: filter4 is decided on two samples a side", async (backend) => {
  const line = UNFILTERED.with(5, 200);
  assert.deepEqual(await acrossStep(backend, 16, () => ({ transformSize: 4 }), { line }), [
    line,
    FILTER_4.with(5, 200),
  ]);
});

testBothBackends("5: the smaller transform of the two sides sets the length", async (backend) => {
  assert.deepEqual(await acrossStep(backend, 16, (x) => ({ transformSize: x < 16 ? 4 : 8 })), [FILTER_8, FILTER_4]);
  assert.deepEqual(await acrossStep(backend, 16, (x) => ({ transformSize: x < 16 ? 8 : 4 })), [FILTER_4, FILTER_4]);
});

testBothBackends("6: 4x4 transforms get filter4 at a superblock's edge too", async (backend) => {
  for (const edge of [32, 64]) {
    assert.deepEqual(await acrossStep(backend, edge, () => ({ transformSize: 4 })), [FILTER_8, FILTER_4]);
  }
});
