/** What holds for every container. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { decode, PelpipeError } from "../../mod.ts";
import { openTrack } from "../../pipeline/containers/open_track.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { memorySource, streamSource } from "../../runtime/byte_source.ts";
import { totalLength } from "../../runtime/bytes.ts";
import { mutateBytes } from "../../scripts/fuzz/mutate.ts";
import { Random } from "../../scripts/random.ts";
import { decodeAll, inPieces, streamOf } from "../helpers/streams.ts";
import { assertDecodes, decodeBothWays, H264, HEVC, OTHER_H264, VP9 } from "./checks.ts";
import { be, bytes } from "./writers/clip.ts";
import { writersFor } from "./writers/mod.ts";

const FUZZ_CASES = 150;
const FILLER_UNIT = 12;

async function readAll(source) {
  const track = await openTrack(new ByteReader(source));
  const packets = await Array.fromAsync(track.packets);
  if (source.seekable) await track.readIndex?.();
  return packets;
}

for (const [name, write] of writersFor(H264)) {
  test(`${name}: every codec that it can hold decodes`, async () => {
    for (const clip of [H264, HEVC, VP9]) {
      if (writersFor(clip).some(([other]) => other === name)) await assertDecodes(write(clip), [clip]);
    }
  });

  test(`${name}: the rate is exact although times are in milliseconds`, async () => {
    const timeOf = (slot) => Math.round(slot * 1000 / 60);
    const [{ presentation }] = await decodeAll(write(H264, { timeOf }), { frames: 1 });
    assert.deepEqual(presentation.frameRate, name === "AVI" ? [25, 1] : [60, 1]);
  });

  test(`${name}: a frame of 3 MB comes through a pipe`, async () => {
    const filler = bytes(be(4, 3e6 + 2), FILLER_UNIT, new Uint8Array(3e6).fill(0xff), 0x80);
    const samples = H264.samples.map((sample, i) => i === 2 ? { ...sample, data: bytes(sample.data, filler) } : sample);
    const file = write({ ...H264, samples }, { pesBytes: 60_000 });
    const packets = await readAll(streamSource(streamOf(inPieces(file, 2 ** 16))));
    assert.ok(packets.every(({ data }) => data) && totalLength(packets.map(({ data }) => data)) > 3e6);
  });

  test(`${name}: a file that ends inside a frame is called cut short`, async () => {
    const file = write(H264);
    const inLastFrame = file.findLastIndex((_, at) =>
      H264.samples.at(-1).data.slice(4, 12).every((b, i) => file[at + i] === b)
    );
    const { losses, error } = await decodeBothWays(file.subarray(0, inLastFrame + 4));
    assert.match(error ?? losses.join(), /cut short/);
  });

  test(`${name}: a source's own error comes out as it is`, async () => {
    const [file, failure] = [write(OTHER_H264), new Error("the disk is gone")];
    for (const length of [100, file.length >> 1, file.length - 200]) {
      const source = (async function* () {
        yield file.subarray(0, length);
        throw failure;
      })();
      await assert.rejects(decodeAll(source), (error) => error === failure);
    }
  });

  test(`${name}: mutated files give packets or a PelpipeError`, async () => {
    const file = write(H264);
    for (let seed = 0; seed < FUZZ_CASES; seed++) {
      const mutant = mutateBytes(file, file, new Random(seed));
      await readAll(seed % 2 ? memorySource(mutant) : streamSource(streamOf(inPieces(mutant, 300))))
        .catch((error) => assert.ok(error instanceof PelpipeError, `seed ${seed}: ${error.stack}`));
    }
  });

  if (name.includes("index last")) continue;
  test(`${name}: frames come out while a pipe is still open`, async () => {
    const file = write(OTHER_H264);
    const source = (async function* () {
      yield file.subarray(0, file.length * 0.8);
      await new Promise(() => {});
    })();
    let count = 0;
    for await (const _ of decode(source, { threads: 1, backend: "cpu" })) if (++count === 5) break;
    assert.equal(count, 5);
  });
}
