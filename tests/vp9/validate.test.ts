/** The rules under "Validity" in docs/records-vp9.md: each is broken alone, and the record must be refused. */

import assert from "node:assert/strict";
import { test } from "node:test";
import * as l from "../../codecs/vp9/layout/control.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import { runStages } from "../helpers/picture_stages.ts";
import { formatOf, pictureOf, stillBlock } from "./picture.ts";
import { pictureRecord } from "./picture_records.ts";

/** An intra block and then an inter block, each 16x16 with a coefficient in every plane. */
function validRecord() {
  const intra = { references: undefined, modes: Array(4).fill("dc"), chromaMode: "dc" };
  const blocks = [stillBlock(0, 0, 16, { skip: false, ...intra }), stillBlock(16, 0, 16, { skip: false })];
  const residualFor = () => ({ coefficients: [{ row: 1, column: 0, level: 3 }] });
  return pictureRecord(pictureOf(formatOf(32, 16), blocks, { residualFor }), 0, [-1]);
}

const SECOND_BLOCK = l.BLOCK_WORDS;
/** The section, a word of it, and the bits to flip. */
const FAULTS = {
  "a sharpness above 7": ["frame", l.FRAME_SHARPNESS, 8],
  "an index past the last block": ["superblocks", l.SUPERBLOCK_WORDS + l.SUPERBLOCK_FIRST_BLOCK, 4],
  "a block outside the picture": ["blocks", SECOND_BLOCK + l.BLOCK_PLACE, 4],
  "a block on top of another": ["blocks", SECOND_BLOCK + l.BLOCK_PLACE, 2],
  "a block size that VP9 lacks": ["blocks", l.BLOCK_MODES, 4 << l.MODES_WIDTH],
  "a transform larger than its block": ["blocks", l.BLOCK_MODES, 1 << l.MODES_TRANSFORM_SIZE],
  "a reference that the header lacks": ["blocks", SECOND_BLOCK + l.BLOCK_MODES, 2 << l.MODES_REFERENCE],
  "a fourth plane": ["transforms", l.TRANSFORM_KIND, 3 << l.KIND_PLANE],
  "an unknown intra mode": ["transforms", l.TRANSFORM_KIND, 10 << l.KIND_MODE],
  "samples that nothing predicts": ["transforms", l.TRANSFORM_KIND, l.NOT_INTRA << l.KIND_MODE],
  "a neighbour outside the picture": ["transforms", l.TRANSFORM_KIND, l.HAS_ABOVE << l.KIND_NEIGHBOURS],
  "a large lossless transform": ["transforms", l.TRANSFORM_KIND, l.TYPE_LOSSLESS << l.KIND_TYPE],
  "a transform off its grid": ["transforms", l.TRANSFORM_PLACE, 4],
  "a gap in the coefficients": ["transforms", l.TRANSFORM_FIRST_COEFFICIENT, 1],
  "a gap in the residual": ["transforms", l.TRANSFORM_FIRST_RESIDUAL, 1 << 20],
  "a coefficient outside its block": ["coefficients", 0, 16 << l.COEFFICIENT_ROW],
};

const run = (record) => runStages("vp9", ["parse"], ["dit", "predict", "deblock"], [record]);

test("the record that the other tests alter is valid", async () => {
  assert.equal((await run(validRecord())).sections.y.length, 32 * 16);
});

for (const [name, [section, word, bits]] of Object.entries(FAULTS)) {
  test(`${name} is refused`, async () => {
    const record = validRecord();
    wordsOf(record.sections[section])[word] ^= bits;
    await assert.rejects(run(record), { kind: "damaged", message: new RegExp(section) });
  });
}

test("an intra block that comes before a neighbour it reads is refused", async () => {
  const intra = { references: undefined, modes: Array(4).fill("h"), chromaMode: "h" };
  const recordOf = (places) =>
    pictureRecord(pictureOf(formatOf(32, 16), places.map((x) => stillBlock(x, 0, 16, intra))), 0, []);
  await run(recordOf([0, 16]));
  await assert.rejects(run(recordOf([16, 0])), { kind: "damaged", message: /transforms/ });
});

test("a section that is cut short is refused", async () => {
  for (const section of Object.keys(validRecord().sections)) {
    const record = validRecord();
    record.sections[section] = record.sections[section].subarray(0, -4);
    await assert.rejects(run(record), { kind: "damaged" }, section);
  }
});
