/** Every VP9 kernel against its scalar version, on random control data and samples, on both backends. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { SINGLE_CHANGES } from "../../codecs/vp9/headers/loop_filters.ts";
import { Random } from "../../scripts/random.ts";
import { testBothBackends } from "./backends.ts";
import { formatOf } from "./picture.ts";
import { deblocked, pictureRecord, planesIn } from "./picture_records.ts";
import { runStages } from "../helpers/picture_stages.ts";
import { randomPicture, randomPlanes } from "./random_picture.ts";
import { deblock } from "./scalar/deblock.ts";
import { predictInter } from "./scalar/inter.ts";
import { predictIntra } from "./scalar/intra.ts";
import { forEachPosition, planesOf } from "./scalar/planes.ts";
import { residualOf } from "./scalar/residual.ts";

const FORMATS = [["420", 8], ["444", 8], ["420", 10], ["422", 8], ["440", 12], ["440", 8], ["422", 10], ["444", 12]];

/** Calls `check` with a seeded generator and a format, for more seeds on the CPU, where they are cheap. */
async function forEachSeed(backend, check) {
  for (let seed = 0; seed < (backend === "cpu" ? 2 : 1) * FORMATS.length; seed++) {
    const random = new Random(seed);
    const format = formatOf(random.integer(60, 170), random.integer(60, 110), ...FORMATS[seed % FORMATS.length]);
    await check(random, format, `seed ${seed}`);
  }
}

function assertPlanes(actual, expected, label) {
  expected.forEach(({ samples, width }, plane) => {
    const at = samples.findIndex((sample, i) => sample !== actual[plane].samples[i]);
    assert.equal(at, -1, `${label}: plane ${plane} differs at (${at % width}, ${Math.floor(at / width)})`);
  });
}

const residualIn = ({ steps }, block) => residualOf(block, steps[block.segment][Math.min(1, block.plane)]);

function reconstruct(picture, references) {
  const planes = planesOf(picture.format);
  for (const { blocks, transforms } of picture.superblocks) {
    for (const block of blocks) if (block.references) predictInter(planes, block, picture.format, references);
    for (const block of transforms) {
      const { x, y, size } = block, plane = planes[block.plane];
      if (block.mode) predictIntra(plane, block);
      if (block.coefficients.length === 0) continue;
      const residual = residualIn(picture, block);
      forEachPosition(Math.min(size, plane.width - x), Math.min(size, plane.height - y), (dx, dy) => {
        plane.set(x + dx, y + dy, plane.at(x + dx, y + dy) + residual[dy * size + dx]);
      });
    }
  }
  return planes;
}

/** Predicts from random intra pictures of the given formats. */
async function checkPrediction(random, format, referenceFormats, backend, label) {
  const pictures = referenceFormats.map((of) => ({ ...randomPicture(random, of, 0), isUnfiltered: true }));
  const references = pictures.map((picture) => ({ format: picture.format, planes: reconstruct(picture) }));
  const picture = randomPicture(random, format, references.length), ids = [...references.keys()];
  const records = [...pictures.map((each, id) => pictureRecord(each, id, [])), pictureRecord(picture, ids.length, ids)];
  const actual = await runStages("vp9", ["parse"], ["dit", "predict"], records, { backend });
  assertPlanes(planesIn(actual), reconstruct(picture, references), label);
}

testBothBackends(
  "VP9's inverse transforms follow the standard",
  (backend) =>
    forEachSeed(backend, async (random, format, label) => {
      const picture = randomPicture(random, format, 0),
        coded = picture.transforms.filter((block) => block.coefficients.length > 0);
      const { sections } = await runStages("vp9", ["parse"], ["dit"], [pictureRecord(picture)], { backend });
      const expected = Int16Array.from(coded.flatMap((block) => residualIn(picture, block)));
      assert.deepEqual(new Int16Array(sections.residual.buffer), expected, label);
    }),
);

testBothBackends(
  "VP9's intra prediction follows the standard",
  (backend) => forEachSeed(backend, (random, format, label) => checkPrediction(random, format, [], backend, label)),
);

testBothBackends(
  "VP9's inter prediction follows the standard",
  (backend) =>
    forEachSeed(backend, (random, format, label) => checkPrediction(random, format, [format, format], backend, label)),
);

test("VP9's prediction follows the standard in a frame that is large enough to be fetched ahead", () => {
  const format = formatOf(72, 1376, "420", 8);
  return checkPrediction(new Random(1), format, [format], "cpu", "tall frame");
});

testBothBackends(
  "VP9's prediction from references of other sizes follows the standard",
  (backend) =>
    forEachSeed(backend, (random, { chroma, lumaDepth }, label) => {
      const sized = (width, height) => formatOf(width, height, chroma, lumaDepth);
      const others = [sized(140, 132), sized(random.integer(5, 140), random.integer(5, 132))];
      return checkPrediction(random, sized(70, 66), others, backend, label);
    }),
);

const WIDE_FILTERS = { "vp9": [16, 8], "av1-proposal": [8], "av1": [14, 6, 8] };
for (const filter of SINGLE_CHANGES) WIDE_FILTERS[filter] = filter === "vp9+no-16" ? [8] : [16, 8];

for (const [filter, lengths] of Object.entries(WIDE_FILTERS)) {
  testBothBackends(`the ${filter} filter does what its scalar version does`, async (backend) => {
    const seen = new Set();
    await forEachSeed(backend, async (random, format, label) => {
      const picture = randomPicture(random, format, 3), planes = randomPlanes(random, format);
      const actual = await deblocked(picture, planes, filter, backend);
      deblock(picture, planes, filter, seen);
      assertPlanes(actual, planes, label);
    });
    assert.deepEqual([...seen].sort(), ["narrow 2", "narrow 4", "none", ...lengths.map((length) => `wide ${length}`)]);
  });
}
