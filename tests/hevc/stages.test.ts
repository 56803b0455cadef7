/** Every HEVC kernel against its scalar version, on random control data and samples, on both backends. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { bytesOf } from "../../runtime/bytes.ts";
import { Random } from "../../scripts/random.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { assertSections, planeSections, runStages } from "../helpers/picture_stages.ts";
import { pictureRecord } from "./picture_records.ts";
import { pcmPicture, randomFormat, randomPicture, randomPlanes } from "./random_picture.ts";
import { applySao, deblock } from "./scalar/filters.ts";
import { predictInter } from "./scalar/inter.ts";
import { predictIntra } from "./scalar/intra.ts";
import { emptyPlanes, forEachPosition } from "./scalar/planes.ts";
import { residualOf } from "./scalar/residual.ts";

const FORMATS = [["420", 8, 8], ["420", 10, 10], ["422", 8, 8], ["422", 12, 9], ["444", 8, 8], ["444", 8, 12], [
  "400",
  12,
  12,
]];

function residuals(picture) {
  let luma;
  return new Map(
    picture.ctus.flatMap((ctu) => ctu.transforms).filter((block) => block.kind).map((block) => {
      const residual = residualOf(block, picture.format, picture.scaling, luma);
      if (block.plane === 0) luma = residual;
      return [block, residual];
    }),
  );
}

async function checkFilter(picture, random, stage, backend, label, filter) {
  const planes = randomPlanes(random, picture.format);
  const record = pictureRecord(picture, 0, [-1, -1]);
  Object.assign(record.sections, planeSections(planes, picture.format));
  const actual = await runStages("hevc", ["parse", "dit", "predict"], [stage], [record], { backend });
  filter(planes);
  assertSections(actual, planeSections(planes, picture.format), label);
}

const CHECKS = {
  async dit(picture, _random, backend, label) {
    const actual = await runStages("hevc", ["parse"], ["dit"], [pictureRecord(picture, 0, [-1, -1])], { backend });
    assertSections(actual, { residual: bytesOf(Int16Array.from([...residuals(picture).values()].flat())) }, label);
  },

  async predict(picture, random, backend, label) {
    const { format } = picture;
    const references = [randomPlanes(random, format), randomPlanes(random, format)];
    const records = references.map((planes, id) => pictureRecord(pcmPicture(format, planes), id, []));
    const actual = await runStages("hevc", ["parse"], ["dit", "predict"], [
      ...records,
      pictureRecord(picture, 2, [0, 1]),
    ], { backend });
    const planes = emptyPlanes(format), added = residuals(picture);
    for (const ctu of picture.ctus) {
      for (const block of ctu.blocks) if (block.motion) predictInter(planes, block, format, references);
      for (const block of ctu.transforms) {
        const { x, y, size } = block, plane = planes[block.plane];
        if (block.intra) predictIntra(plane, block, picture);
        if (!block.kind) continue;
        forEachPosition(
          size,
          size,
          (dx, dy) => plane.set(x + dx, y + dy, plane.at(x + dx, y + dy) + added.get(block)[dy * size + dx]),
        );
      }
    }
    assertSections(actual, planeSections(planes, format), label);
  },

  async deblock(picture, random, backend, label, seen) {
    await checkFilter(picture, random, "deblock", backend, label, (planes) => deblock(picture, planes, seen));
  },

  async sao(picture, random, backend, label) {
    await checkFilter(picture, random, "sao", backend, label, (planes) => applySao(picture, planes));
  },
};

async function checkStage(stage, backend, seeds) {
  const seen = new Set();
  for (let seed = 0; seed < seeds; seed++) {
    const random = new Random(seed), shape = FORMATS[seed % FORMATS.length];
    const picture = randomPicture(random, randomFormat(random, ...shape));
    await CHECKS[stage](picture, random, backend, `seed ${seed}, format ${shape}`, seen);
  }
  if (stage === "deblock") assert.deepEqual([...seen].sort(), ["normal", "strong"]);
}

for (const stage of Object.keys(CHECKS)) {
  test(`HEVC ${stage} on the CPU follows the standard`, () => checkStage(stage, "cpu", 6 * FORMATS.length));
  gpuTest(`HEVC ${stage} on the GPU follows the standard`, () => checkStage(stage, "gpu", FORMATS.length));
}

test("HEVC predict follows the standard in a frame that is large enough to be fetched ahead", () => {
  const random = new Random(1), size = { width: 72, height: 1376 };
  const format = { ...randomFormat(random, "420", 10, 10), ...size, crop: { left: 0, top: 0, ...size } };
  return CHECKS.predict(randomPicture(random, format), random, "cpu", "tall frame");
});
