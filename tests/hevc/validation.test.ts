/** Altered records that stay inside every buffer, but would let stale memory into the picture. */

import assert from "node:assert/strict";
import { test } from "node:test";
import * as b from "../../codecs/hevc/layout/blocks.ts";
import * as t from "../../codecs/hevc/layout/transforms.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import { fixturePath } from "../helpers/files.ts";
import { readBytes, recordsAfter, streamOf, through } from "../helpers/streams.ts";

const STREAM = readBytes(fixturePath("hevc", "main-random-access.hevc"));

function entriesOf(section, size) {
  const words = wordsOf(section);
  return Array.from({ length: words.length / size }, (_, i) => words.subarray(i * size, (i + 1) * size));
}

async function predictAltered(id, alter) {
  const records = await Array.fromAsync(recordsAfter(STREAM, "dit"));
  const { blocks, transforms } = records.find((record) => record.header?.id === id).sections;
  alter(entriesOf(blocks, b.BLOCK_WORDS), entriesOf(transforms, t.TRANSFORM_WORDS));
  return await Array.fromAsync(through(streamOf(records), "predict"));
}

test("prediction blocks that overlap, or come right before left, are refused", async () => {
  const overlap = ([first, second]) => second[b.BLOCK_POSITION] = first[b.BLOCK_POSITION];
  const swap = ([first, second]) => {
    const copy = first.slice();
    first.set(second);
    second.set(copy);
  };
  for (const alter of [overlap, swap]) await assert.rejects(predictAltered(0, alter), /invalid blocks section/);
});

test("an area that nothing predicts is refused", async () => {
  const dropIntra = (_, transforms) => transforms.at(-1)[t.TRANSFORM_FLAGS] &= ~t.FLAG_INTRA;
  const dropMotion = (blocks) => blocks.find((block) => block[b.BLOCK_REFERENCES])[b.BLOCK_REFERENCES] = 0;
  await assert.rejects(predictAltered(0, dropIntra), /invalid transforms section/);
  await assert.rejects(predictAltered(1, dropMotion), /invalid transforms section/);
});

test("an intra block that reads a later one is refused", async () => {
  const readBelowLeft = (_, transforms) => {
    const isTopRight = ([position, flags]) =>
      (flags & 3) === 0 && position === 4 << ((flags >> t.FIELD_SIZE_SHIFT) & 3);
    const block = transforms.find(isTopRight);
    const groups = block[t.TRANSFORM_POSITION] / 2;
    block[t.TRANSFORM_NEIGHBOURS] = (2 ** groups - 1) << t.NEIGHBOURS_LEFT_SHIFT;
  };
  await assert.rejects(predictAltered(0, readBelowLeft), /invalid transforms section/);
});
