/** What AV1's fixtures do not reach by being decoded whole. */

import assert from "node:assert/strict";
import * as l from "../../codecs/av1/layout/control.ts";
import { bytesOf, wordsOf } from "../../runtime/bytes.ts";
import { md5Of } from "../../scripts/decode_modes.ts";
import { fixturePath } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { inputOf, openFile, picturesOf, recordsAfter } from "./streams.ts";

/** A picture of one 8x8 block, parsed, with these transform records and their sections in place of its own. */
async function pictureWith(transforms, sections, depth = 8) {
  const [stream, ...records] = await recordsAfter(await openFile(fixturePath("av1", "size-1x1.ivf")), ["parse"]);
  const [picture] = picturesOf(records);
  Object.assign(picture.header.format, { lumaDepth: depth, chromaDepth: depth });
  Object.assign(picture.sections, sections, { transforms: bytesOf(Int32Array.from(transforms.flat())) });
  wordsOf(picture.sections.superblocks)[l.SUPERBLOCK_END_TRANSFORM] = transforms.length;
  return [stream, picture];
}

function coefficientsOfRow(levels) {
  const words = levels.map((level, column) => level << l.COEFFICIENT_LEVEL | column << l.COEFFICIENT_COLUMN);
  return bytesOf(Int32Array.from(words));
}

async function sectionsOnEachBackend(records, stages) {
  const backends = Object.fromEntries(stages.map((stage) => [stage, "gpu"]));
  const results = [
    await recordsAfter(inputOf(records), stages),
    await recordsAfter(inputOf(records), stages, { backends }),
  ];
  return results.map((result) => picturesOf(result)[0].sections);
}

gpuTest("av1: a palette block gets its residual", async () => {
  const [square, colour] = [1 << l.KIND_WIDTH | 1 << l.KIND_HEIGHT, 100];
  const extras = new Uint8Array(l.PALETTE_BYTES + 64).fill(colour, 0, 1);
  const records = await pictureWith(
    [[0, square, l.PALETTE_PRED, 0, 0, 0], [0, square | 1 << l.KIND_COUNT, l.NOT_INTRA, 0, 0, 0]],
    { extras, coefficients: coefficientsOfRow([160]) },
  );
  for (const { y } of await sectionsOnEachBackend(records, ["dit", "predict"])) {
    assert.deepEqual(y, new Uint8Array(64).fill(colour + 10));
  }
});

gpuTest("av1: a 12-bit ADST whose sum is just under 2^31 keeps its sign", async () => {
  const kind = l.LINE_ADST << l.KIND_ROW_TYPE | 3 << l.KIND_COUNT;
  const coefficients = coefficientsOfRow([29086, 0, 131067]);
  const records = await pictureWith([[0, kind, l.NOT_INTRA, 0, 0, 0]], { coefficients }, 12);
  const [onCpu, onGpu] = await sectionsOnEachBackend(records, ["dit"]);
  assert.ok(new Int16Array(onCpu.residual.slice().buffer)[0] > 0);
  assert.deepEqual(onGpu.residual, onCpu.residual);
});

gpuTest("av1: references keep the stream's filters and size when the output does not", async () => {
  const path = fixturePath("av1", "super-resolution-yuv444-10bit.ivf");
  for (const flag of ["--filter=none", "--until=cdef"]) {
    const md5 = await md5Of(path, "decode", [flag]);
    for (const mix of ["gpu", "gpu,predict=cpu", "gpu,cdef=cpu", "gpu,restore=cpu"]) {
      assert.equal(await md5Of(path, "decode", [flag, `--backend=${mix}`]), md5, `${flag} with ${mix}`);
    }
  }
});

gpuTest("av1: without cdef, restore takes the rows around a stripe from the picture", async () => {
  for (const file of ["intra.ivf", "super-resolution-yuv444-10bit.ivf"]) {
    const records = await recordsAfter(await openFile(fixturePath("av1", file)), [
      "parse",
      "dit",
      "predict",
      "deblock",
    ]);
    const [onCpu, onGpu] = await sectionsOnEachBackend(records, ["restore"]);
    assert.deepEqual(onGpu, onCpu, file);
  }
});
