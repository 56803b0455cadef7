/** Each stage's kernels against a scalar version of the standard, which is given the records of the stage before. */

import assert from "node:assert/strict";
import { test } from "node:test";
import * as l from "../../codecs/av1/layout/control.ts";
import { picturesOf } from "./pictures.ts";
import { enhanced } from "./scalar/cdef.ts";
import { deblocked } from "./scalar/deblock.ts";
import { withGrain } from "./scalar/grain.ts";
import { predictInter, rectangleOf } from "./scalar/inter.ts";
import { blendInterintra, predictIntra, predictPalette } from "./scalar/intra.ts";
import { entriesOf, frameWord, planesOf, transformsOf, view } from "./scalar/records.ts";
import { residualOf } from "./scalar/residual.ts";
import { restored } from "./scalar/restore.ts";

const PICTURES_CHECKED = 4;
const FIXTURES = [
  "inter",
  "warp",
  "warp-10bit",
  "intra",
  "lossless",
  "screen",
  "screen-yuv444-10bit",
  "super-resolution",
  "super-resolution-yuv444-10bit",
  "grain",
  "grain-from-luma-yuv422-10bit",
  "grain-yuv444-12bit",
  "yuv400-12bit",
  "size-7x67",
];

function assertSame(label, { x, y, w, h }, actual, expected) {
  for (let row = y; row < y + h; row++) {
    for (let column = x; column < x + w; column++) {
      const got = actual(column, row), wanted = expected(column, row);
      if (got !== wanted) assert.fail(`${label} has ${got} at (${column}, ${row}), not ${wanted}`);
    }
  }
}

function assertPlanes(label, record, expected) {
  for (const { index, lastX, lastY, get } of planesOf(record)) {
    assertSame(`${label}, plane ${index}`, { x: 0, y: 0, w: lastX + 1, h: lastY + 1 }, get, expected[index]);
  }
}

/** For each plane, the values of the residual section at their places, which are each checked. */
function checkedResiduals(parsed, transformed) {
  const planes = [[], [], []], values = view(Int16Array, transformed.sections.residual);
  for (const block of transformsOf(parsed).filter(({ count }) => count)) {
    const actual = (x, y) =>
      (planes[block.plane][block.y + y] ??= [])[block.x + x] = values[block.firstResidual + y * block.w + x];
    assertSame(`the residual of ${JSON.stringify(block)}`, { ...block, x: 0, y: 0 }, actual, residualOf(parsed, block));
  }
  return planes;
}

function assertBlock(label, plane, { x, y, w, h }, residuals, prediction) {
  const inside = { x, y, w: Math.min(w, plane.width - x), h: Math.min(h, plane.height - y) };
  assertSame(label, inside, plane.get, (x, y) => plane.clip(prediction(x, y) + (residuals[plane.index][y]?.[x] ?? 0)));
}

/** Returns the inter half of each interintra block, by plane and place. */
function checkInter({ header, sections }, planes, residuals, frames) {
  const references = header.references.map((id) => frames.find((frame) => frame.header.id === id)), halves = new Map();
  if (references.some((frame) => frame.header.format.crop.width !== header.format.crop.width)) return halves;
  const referencePlanes = references.map(planesOf);
  for (const record of entriesOf(sections.blocks, l.BLOCK_BYTES).filter((record) => record[l.BLOCK_REFERENCE])) {
    const mayShareChroma = !record[l.BLOCK_WIDTH] || !record[l.BLOCK_HEIGHT];
    for (const plane of planes.slice(0, mayShareChroma ? 1 : 3)) {
      const block = rectangleOf(record, plane),
        prediction = predictInter(plane, referencePlanes, record, sections.extras);
      if (record[l.BLOCK_FLAGS] & l.FLAG_INTERINTRA) halves.set([plane.index, block.x, block.y].join(), prediction);
      else assertBlock(`plane ${plane.index} of block ${record}`, plane, block, residuals, prediction);
    }
  }
  return halves;
}

function checkIntra(parsed, planes, residuals, interHalves) {
  for (const block of transformsOf(parsed).filter(({ mode }) => mode !== l.NOT_INTRA)) {
    const plane = planes[block.plane], inter = interHalves.get([block.plane, block.x, block.y].join());
    // Records do not hold the luma beyond the picture.
    const lacksLuma = block.mode === l.CFL_PRED &&
      (block.x + block.w > plane.width || block.y + block.h > plane.height);
    if (lacksLuma || block.flags & l.INTRA_BLENDS && !inter) continue;
    const intra = block.mode === l.PALETTE_PRED
      ? predictPalette(block, parsed.sections.extras)
      : predictIntra(planes, block, frameWord(parsed, l.FRAME_FILTERS_INTRA_EDGES));
    const prediction = inter ? blendInterintra(plane, block, intra, inter) : intra;
    assertBlock(JSON.stringify(block), plane, block, residuals, (x, y) => prediction(x - block.x, y - block.y));
  }
}

for (const name of FIXTURES) {
  test(`every stage of ${name} agrees with the scalar version`, async () => {
    const { parse, dit, predict, deblock, cdef, restore, grain } = await picturesOf(`${name}.ivf`);
    for (const [i, parsed] of parse.slice(0, PICTURES_CHECKED).entries()) {
      const residuals = checkedResiduals(parsed, dit[i]), planes = planesOf(predict[i]);
      checkIntra(parsed, planes, residuals, checkInter(parsed, planes, residuals, restore));
      assertPlanes(`picture ${i} after deblock`, deblock[i], deblocked(predict[i]));
      assertPlanes(`picture ${i} after cdef`, cdef[i], enhanced(deblock[i]));
      assertPlanes(`picture ${i} after restore`, restore[i], restored(cdef[i], deblock[i]));
      assertPlanes(`picture ${i} after grain`, grain[i], withGrain(restore[i]));
    }
  });
}

test("without cdef, restore takes the rows around a stripe from the picture", async () => {
  const { deblock, restore } = await picturesOf("inter.ivf", ["parse", "dit", "predict", "deblock", "restore"]);
  assert.notEqual(deblock[0].sections.restoration.length, 0);
  assertPlanes("the first picture", restore[0], restored(deblock[0], deblock[0]));
});
