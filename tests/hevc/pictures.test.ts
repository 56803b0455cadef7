/** Reference marking, output order and random access, which the fixtures' encoder exercises only in part. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { BitReader } from "../../codecs/common/bit_reader.ts";
import { readShortTermSet } from "../../codecs/hevc/headers/short_term_set.ts";
import { mostCoefficientsIn } from "../../codecs/hevc/pictures/capacities.ts";
import { PictureBuffer } from "../../codecs/hevc/pictures/picture_buffer.ts";
import { Sequence } from "../../codecs/hevc/pictures/sequence.ts";
import { fixtures } from "../helpers/files.ts";
import { readBytes, recordsAfter } from "../helpers/streams.ts";

// Table 7-1.
const [TRAIL_N, TRAIL_R, RASL_N, BLA_W_LP, IDR_W_RADL, CRA] = [0, 1, 8, 16, 19, 21];
const ROOMY = { capacity: 16, maxReordered: 8, maxLatency: Infinity };

function readerOf(bits) {
  const bytes = bits.replaceAll(" ", "").padEnd(64, "0").match(/.{8}/g).map((byte) => parseInt(byte, 2));
  return new BitReader(Uint8Array.from(bytes), "a test");
}

/** A buffer of reference pictures whose ids are their order counts. */
function bufferOf(pocs) {
  const buffer = new PictureBuffer();
  for (const poc of pocs) buffer.add(poc, poc, false, true, ROOMY);
  return buffer;
}

/** The ids that come out after each picture. Ids are order counts. */
function outputAfterEach(pocs, buffering) {
  const buffer = new PictureBuffer();
  return pocs.map((poc) => {
    buffer.makeRoom(buffering);
    buffer.add(poc, poc, true, false, buffering);
    return buffer.takeDisplay().show;
  });
}

/** Begins and finishes a picture with four bits of order count. Gives that count, or why there is no picture. */
function feed(sequence, nalType, pocLsb, { noOutputOfPriorPictures = false } = {}) {
  const sps = { format: {}, sizes: {}, log2MaxPocLsb: 4, buffering: ROOMY, subLayers: 1 };
  const slice = { isOutput: true, references: { pocLsb, shortTerm: [], longTerm: [] } };
  const start = sequence.begin({ sets: { sps }, noOutputOfPriorPictures }, slice, nalType, 0);
  if (typeof start === "string") return start;
  sequence.buffer.add(start.id, start.poc, start.isOutput, start.isReference, ROOMY);
  return start.poc;
}

test("a short-term set accumulates its deltas, and a predicted one shifts and reorders them (7.4.8)", () => {
  // Two before (-1 used, -3 kept) and one after (+2 used).
  const first = readShortTermSet(readerOf("011 010  1 1  010 0  010 1"), [], false);
  assert.deepEqual(first, [{ delta: -1, used: true }, { delta: -3, used: false }, { delta: 2, used: true }]);
  // Shifted by -3: -4 used, -6 dropped, -1 kept, and the source picture at -3 used.
  assert.deepEqual(readShortTermSet(readerOf("1 1 011  1 00 01 1"), [first], false), [
    { delta: -1, used: false },
    { delta: -3, used: true },
    { delta: -4, used: true },
  ]);
});

test("the lists start with earlier and with later pictures, and end with long-term ones (8.3.4)", () => {
  const buffer = bufferOf([0, 2, 3, 4, 8]);
  const shortTerm = [{ delta: -1, used: true }, { delta: -2, used: false }, { delta: 3, used: true }];
  const lists = buffer.applyReferenceSet({ pocLsb: 5, shortTerm, longTerm: [{ pocLsb: 0, used: true }] }, 5, 16);
  assert.deepEqual(lists.map((list) => list.map(({ id }) => id)), [[4, 8, 0], [8, 4, 0]]);
  assert.deepEqual(lists[0].map(({ isLongTerm }) => isLongTerm), [false, false, true]);
  buffer.makeRoom(ROOMY);
  assert.deepEqual(buffer.takeDisplay().keep, [0, 3, 4, 8]);
});

test("a long-term reference is told from one with the same low bits by its cycle count (8.3.2)", () => {
  const idFor = (msbCycles) => {
    const set = { pocLsb: 5, shortTerm: [], longTerm: [{ pocLsb: 2, msbCycles, used: true }] };
    return bufferOf([2, 18, 34]).applyReferenceSet(set, 37, 16)[0][0].id;
  };
  assert.deepEqual([0, 1, 2, 3].map(idFor), [34, 18, 2, undefined]);
});

test("pictures come out when too many wait, or one has waited too long (C.5.2.3)", () => {
  assert.deepEqual(outputAfterEach([0, 4, 2, 1, 3, 8], { ...ROOMY, maxReordered: 2 }), [[], [], [0], [1], [2], [3]]);
  assert.deepEqual(outputAfterEach([9, 1, 2], { ...ROOMY, maxLatency: 2 }), [[], [], [1, 2, 9]]);
});

test("order counts wrap around, and a disposable picture is not counted from (8.3.1)", () => {
  const sequence = new Sequence();
  const pictures = [[IDR_W_RADL, 0], [TRAIL_R, 7], [TRAIL_R, 14], [TRAIL_R, 4], [TRAIL_N, 13], [TRAIL_R, 10]];
  assert.deepEqual(pictures.map(([type, lsb]) => feed(sequence, type, lsb)), [0, 7, 14, 20, 13, 26]);
});

test("RASL pictures are dropped after a start, a broken link and an end of sequence, and only then (8.1.3)", () => {
  const sequence = new Sequence();
  const leadingAfter = (type) => [feed(sequence, type, 8), feed(sequence, RASL_N, 6)];
  assert.equal(feed(sequence, TRAIL_R, 3), "no start");
  assert.deepEqual(leadingAfter(CRA), [8, "rasl"]);
  assert.deepEqual(leadingAfter(CRA), [8, 6]);
  assert.deepEqual(leadingAfter(BLA_W_LP), [8, "rasl"]);
  sequence.end();
  assert.deepEqual(leadingAfter(CRA), [8, "rasl"]);
});

test("no_output_of_prior_pics_flag drops the pictures that still wait (C.5.2.2)", () => {
  for (const [noOutputOfPriorPictures, shown] of [[false, [0, 1]], [true, []]]) {
    const sequence = new Sequence();
    feed(sequence, IDR_W_RADL, 0);
    feed(sequence, TRAIL_R, 1);
    feed(sequence, IDR_W_RADL, 0, { noOutputOfPriorPictures });
    assert.deepEqual(sequence.buffer.takeDisplay().show, shown);
  }
});

test("no picture has more coefficients than its bytes are said to allow", async () => {
  let fullest = 0;
  for (const { file, path } of fixtures("hevc").filter(({ optional }) => !optional)) {
    for await (const { header, sections } of recordsAfter(readBytes(path))) {
      const share = header ? sections.coefficients.length / 4 / mostCoefficientsIn(header.info.bytes, 0) : 0;
      assert.ok(share <= 1, file);
      fullest = Math.max(fullest, share);
    }
  }
  assert.ok(fullest > 1 / 16, "the fixtures come near the bound");
});
