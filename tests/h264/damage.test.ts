/** What is special to H.264 in losses and in starting mid-stream. tests/pipeline has what all codecs share. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { splitAnnexB } from "../../codecs/common/nal/annex_b.ts";
import { NAL_IDR_SLICE, NAL_SLICE, NAL_SPS, nalType } from "../../codecs/h264/headers/nal_types.ts";
import { concatBytes } from "../../runtime/bytes.ts";
import { fixturePath } from "../helpers/files.ts";
import { decodeAll, md5OfFrames, readBytes } from "../helpers/streams.ts";
import { StreamWriter } from "./written_streams.ts";

const unitsOf = (file) => [...splitAnnexB(readBytes(fixturePath("h264", file)))];
const join = (units) => concatBytes(units.flatMap((unit) => [Uint8Array.of(0, 0, 1), unit]));
const slicesOf = (units) => units.filter((unit) => [NAL_SLICE, NAL_IDR_SLICE].includes(nalType(unit)));
const digests = (frames) => frames.map((frame) => md5OfFrames([frame]));
const lenient = { onDamage() {} };

test("a lost slice is concealed from the reference, and the slices around it are exact", async () => {
  // Three slices of three rows of macroblocks a picture, and a key frame every five.
  const units = unitsOf("baseline-slices.h264"), lost = slicesOf(units)[3 * 2 + 1];
  const clean = await decodeAll(join(units));
  const frames = await decodeAll(join(units.filter((unit) => unit !== lost)), lenient);
  const rows = ({ planes, width }, from, to) => planes[0].subarray(from * width, to * width);
  assert.deepEqual(frames.flatMap(({ damage }, i) => damage ? [i] : []), [2, 3, 4]);
  assert.match(frames[2].damage, /a slice is missing/);
  assert.deepEqual(rows(frames[2], 0, 44), rows(clean[2], 0, 44));
  assert.deepEqual(rows(frames[2], 48, 92), rows(clean[1], 48, 92));
  assert.deepEqual(rows(frames[2], 104, 136), rows(clean[2], 104, 136));
  assert.deepEqual(digests(frames.slice(5)), digests(clean.slice(5)));
});

test("what an intra picture loses continues the row above, or is grey at the top", async () => {
  const only = async (slice) => {
    const [{ planes }] = await decodeAll(new StreamWriter().sequence().slice({ idr: true, ...slice }).bytes, lenient);
    return [planes[0][0], planes[0].at(-1)];
  };
  assert.deepEqual(await only({ samples: [10] }), [10, 10]);
  assert.deepEqual(await only({ first: 1, samples: [10] }), [128, 10]);
});

for (const file of ["high-mbaff.h264", "high422-10bit-mbaff-cavlc.h264", "main-temporal-direct.h264"]) {
  test(`${file}: slices that are cut short give every frame, the same on any number of threads`, async () => {
    const units = unitsOf(file), hit = slicesOf(units).filter((_, i) => i % 3 === 1);
    const bytes = join(units.map((unit) => hit.includes(unit) ? unit.subarray(0, unit.length >> 1) : unit));
    const frames = await decodeAll(bytes, lenient);
    assert.deepEqual([frames.length, frames[0].damage, typeof frames[9].damage], [10, undefined, "string"]);
    assert.deepEqual(digests(await decodeAll(bytes, { ...lenient, threads: 3 })), digests(frames));
  });
}

test("decoding starts at a recovery point, without the B frames that lead it", async () => {
  const units = unitsOf("high-open-gop.h264");
  const rest = units.slice(units.findIndex((unit, i) => i > 0 && nalType(unit) === NAL_SPS));
  assert.ok(rest.every((unit) => nalType(unit) !== NAL_IDR_SLICE));
  assert.deepEqual(digests(await decodeAll(join(rest))), digests(await decodeAll(join(units))).slice(4));
});
