/** Every H.264 kernel against its scalar version, on random control data and samples, on both backends. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { bytesOf } from "../../runtime/bytes.ts";
import { Random } from "../../scripts/random.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { assertSections, planeSections, runStages } from "../helpers/picture_stages.ts";
import { codedBlocks, pictureRecord } from "./picture_records.ts";
import { pcmPicture, randomFormat, randomPicture, randomPlanes } from "./random_picture.ts";
import { deblock } from "./scalar/deblock.ts";
import { reconstruct } from "./scalar/reconstruct.ts";
import { residualOf } from "./scalar/residual.ts";

// deno-fmt-ignore
const FORMATS = [
  ["420", 8, 8], ["420", 10, 10], ["422", 8, 8], ["422", 14, 9], ["444", 8, 8], ["444", 8, 14], ["400", 8, 8], ["420", 8, 8],
];
const WEIGHTINGS = ["explicit", "implicit", "default"];

const CHECKS = {
  async dit(picture, _random, options, label) {
    const actual = await runStages("h264", ["parse"], ["dit"], [pictureRecord(picture, 0, [-1, -1])], options);
    const samples = picture.macroblocks.flatMap((macroblock) =>
      codedBlocks(picture.format, macroblock).flatMap(([plane, quadrant]) => {
        const [x, y] = [8 * (quadrant & 1), 4 * (quadrant & 2)];
        return residualOf(picture, macroblock, plane).slice(y, y + 8).flatMap((row) => row.slice(x, x + 8));
      })
    );
    assertSections(actual, { residual: bytesOf(Int16Array.from(samples)) }, label);
  },

  async predict(picture, random, options, label) {
    const { format } = picture;
    const references = [randomPlanes(random, format), randomPlanes(random, format)];
    const records = references.map((planes, id) => pictureRecord(pcmPicture(format, planes), id, []));
    records.push(pictureRecord(picture, 2, [0, 1]));
    const actual = await runStages("h264", ["parse"], ["dit", "predict"], records, options);
    assertSections(actual, planeSections(reconstruct(picture, references), format), label);
  },

  async deblock(picture, random, options, label, seen) {
    const planes = randomPlanes(random, picture.format);
    const record = pictureRecord(picture, 0, [-1, -1]);
    Object.assign(record.sections, planeSections(planes, picture.format));
    const actual = await runStages("h264", ["parse", "dit", "predict"], ["deblock"], [record], options);
    deblock(picture, planes, seen);
    assertSections(actual, planeSections(planes, picture.format), label);
  },
};

async function checkStage(stage, options, seeds) {
  const seen = new Set();
  for (let seed = 0; seed < seeds; seed++) {
    const random = new Random(seed), shape = FORMATS[seed % FORMATS.length];
    const picture = randomPicture(random, randomFormat(random, ...shape), WEIGHTINGS[seed % WEIGHTINGS.length]);
    await CHECKS[stage](picture, random, options, `seed ${seed}, format ${shape}`, seen);
  }
  if (stage === "deblock") assert.deepEqual([...seen].sort(), [0, 1, 2, 3]);
}

for (const stage of Object.keys(CHECKS)) {
  test(`H.264 ${stage} on the CPU follows the standard`, () => checkStage(stage, {}, 6 * FORMATS.length));
  gpuTest(
    `H.264 ${stage} on the GPU follows the standard`,
    () => checkStage(stage, { backend: "gpu" }, FORMATS.length),
  );
}

for (const stage of ["predict", "deblock"]) {
  test(`H.264 ${stage} follows the standard in a frame that is large enough to be fetched ahead`, () => {
    const random = new Random(1), size = { width: 80, height: 1376 };
    const format = { ...randomFormat(random, "420", 8, 8), ...size, crop: { left: 0, top: 0, ...size } };
    const picture = randomPicture(random, format, "implicit", false);
    return CHECKS[stage](picture, random, {}, "tall frame", new Set());
  });
}

for (const mcKernel of ["baseline", "multi-stage"]) {
  gpuTest(
    `H.264's ${mcKernel} motion kernel follows the standard`,
    () => checkStage("predict", { backend: "gpu", mcKernel }, WEIGHTINGS.length),
  );
}
