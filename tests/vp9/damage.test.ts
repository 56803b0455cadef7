/** Damage that only VP9 can have. tests/pipeline has what all codecs share. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { packetsOf, superframe, withPackets } from "../../fixtures/vp9/ivf.ts";
import { concatBytes } from "../../runtime/bytes.ts";
import { fixturePath } from "../helpers/files.ts";
import { decodeAll, md5OfFrames, readBytes, recordsAfter } from "../helpers/streams.ts";

/** Twelve frames, with a key frame every four. */
const KEY_FRAMES = readBytes(fixturePath("vp9", "key-frames.ivf"));
const OPTIONS = { backend: "cpu", threads: 1 };

async function decodeEdited(file, edit) {
  const messages = [];
  const frames = await decodeAll(withPackets(file, edit(packetsOf(file))), {
    ...OPTIONS,
    onDamage: (message) => messages.push(message),
  });
  return { frames, said: messages.join("\n") };
}

const EDITS = {
  "a wrong frame marker": [(frame) => frame.with(0, 0), /frame marker/],
  "a frame cut inside its header": [(frame) => frame.subarray(0, 3), /frame header/],
  "a frame cut inside its tile": [(frame) => frame.subarray(0, frame.length >> 1), /ends before its last block/],
  "data after the last block": [(frame) => concatBytes([frame, new Uint8Array(40).fill(7)]), /goes on after/],
  "a superframe index that lists too much": [
    (frame) => superframe([frame, frame]).subarray(frame.length + 20),
    /index/,
  ],
};

for (const [name, [edit, message]] of Object.entries(EDITS)) {
  test(`${name} is reported, and the next key frame is exact`, async () => {
    const intact = await decodeAll(KEY_FRAMES, OPTIONS);
    const { frames, said } = await decodeEdited(KEY_FRAMES, (packets) => packets.with(1, edit(packets[1])));
    assert.match(said, message);
    assert.equal(md5OfFrames(frames.slice(-8)), md5OfFrames(intact.slice(-8)));
    assert.deepEqual(frames.map(({ damage }) => damage !== undefined).slice(-10), [
      true,
      true,
      ...Array(8).fill(false),
    ]);
  });
}

test("a lost tile leaves the other tiles as they were", async () => {
  const file = readBytes(fixturePath("vp9", "tiles.ivf")), [intact] = await decodeAll(file, OPTIONS);
  const { frames: [cut], said } = await decodeEdited(file, ([key]) => [key.subarray(0, key.length - 100)]);
  const top = ({ planes: [luma], width }) => luma.subarray(0, 56 * width);
  assert.match(said, /ends before its last block/);
  assert.deepEqual(top(cut), top(intact));
  assert.notDeepEqual(cut.planes[0], intact.planes[0]);
});

test("a stream without a key frame is an error", async () => {
  const { frames, said } = await decodeEdited(KEY_FRAMES, (packets) => packets.slice(1, 4)).catch((error) => ({
    frames: [],
    said: error.message,
  }));
  assert.equal(frames.length, 0);
  assert.match(said, /none of the 3 frames is a key frame/);
});

test("a frame from a stream of another format is damage", async () => {
  const [, deeper] = packetsOf(readBytes(fixturePath("vp9", "yuv444-12bit.ivf")));
  const { frames, said } = await decodeEdited(KEY_FRAMES, (packets) => packets.with(1, deeper));
  assert.notEqual(said, "");
  assert.deepEqual(new Set(frames.map(({ bitDepth }) => bitDepth)), new Set([8]));
});

test("a concealed lossless frame makes records that the next stage accepts", async () => {
  const file = readBytes(fixturePath("vp9", "lossless.ivf")), [key] = packetsOf(file);
  const records = await Array.fromAsync(recordsAfter(withPackets(file, [key.subarray(0, 20)]), "dit", "predict"));
  assert.match(records.find(({ type }) => type === "picture").header.damage, /tile is missing|compressed header/);
});

test("an absurd frame rate in the IVF header is dropped", async () => {
  const file = KEY_FRAMES.with(23, 0xf0); // The top byte of the time base, whose terms then have no common factor.
  const [{ presentation }] = await decodeAll(file, { ...OPTIONS, frames: 1 });
  assert.equal(presentation.frameRate, undefined);
});
