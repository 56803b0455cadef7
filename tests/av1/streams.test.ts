/** Layers, bare streams, damage and refusals. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { OBU_FRAME, OBU_TILE_LIST, splitObus } from "../../codecs/av1/headers/obu.ts";
import { writeObu } from "../../fixtures/av1/layers.ts";
import { concatBytes } from "../../runtime/bytes.ts";
import { decodeAll, inPieces, md5OfFrames, streamOf } from "../helpers/streams.ts";
import { fixtureBytes } from "./pictures.ts";

const LAYERS = fixtureBytes("layers.obu"), PLAIN = fixtureBytes("low-overhead.obu");

const joined = (obus) => concatBytes(obus.map(writeObu));

test("only the highest spatial layer is shown, unless all are asked for", async () => {
  const all = await decodeAll(LAYERS, { allLayers: true });
  assert.equal(all.length, 8);
  assert.equal(md5OfFrames(await decodeAll(LAYERS)), md5OfFrames(all.filter((_, i) => i % 2)));
});

test("an operating point leaves out the layers that it lacks", async () => {
  const [key] = await decodeAll(LAYERS, { allLayers: true });
  assert.equal(md5OfFrames(await decodeAll(LAYERS, { operatingPoint: 1 })), md5OfFrames([key]));
});

test("an operating point that the stream lacks is refused", async () => {
  await assert.rejects(decodeAll(LAYERS, { operatingPoint: 2 }), { message: /operating point/ });
});

for (const name of ["low-overhead.obu", "annex-b.obu"]) {
  test(`${name} may arrive a few bytes at a time`, async () => {
    const bytes = fixtureBytes(name);
    assert.equal(md5OfFrames(await decodeAll(streamOf(inPieces(bytes, 7)))), md5OfFrames(await decodeAll(bytes)));
  });
}

test("large-scale tile decoding is refused by name", async () => {
  const stream = concatBytes([PLAIN, writeObu({ type: OBU_TILE_LIST, payload: Uint8Array.of(0, 0, 0, 0) })]);
  await assert.rejects(decodeAll(stream), { kind: "unsupported", message: /large-scale tile/ });
});

test("a tile that is cut short is concealed, and the frames before it are untouched", async () => {
  const obus = [...splitObus(PLAIN)], whole = await decodeAll(PLAIN);
  const second = obus.filter(({ type }) => type === OBU_FRAME)[1];
  second.payload = second.payload.subarray(0, second.payload.length * 3 >> 2);
  const frames = await decodeAll(joined(obus), { onDamage() {} });
  assert.equal(frames[0].damage, undefined);
  assert.match(frames[1].damage, /tile/);
  assert.equal(frames.length, whole.length);
  assert.equal(md5OfFrames(frames.slice(0, 1)), md5OfFrames(whole.slice(0, 1)));
  await assert.rejects(decodeAll(joined(obus)), { kind: "damaged" });
});
