import assert from "node:assert/strict";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { PelpipeError, readRecords, writeRecords } from "../../mod.ts";
import { RecordEncoder } from "../../pipeline/wire/encoder.ts";
import * as wire from "../../pipeline/wire/layout.ts";
import { concatBytes } from "../../runtime/bytes.ts";
import { Random } from "../../scripts/random.ts";
import { decodeAll, inPieces, joinBytes, KNOWN_HEVC, recordsAfter, streamOf } from "../helpers/streams.ts";

const records = await Array.fromAsync(recordsAfter(KNOWN_HEVC.bytes));
const write = (list) => joinBytes(streamOf(list).pipeThrough(writeRecords()));
const read = (bytes) => Array.fromAsync(streamOf(inPieces(bytes, 4001)).pipeThrough(readRecords()));
const written = await write(records);

test("records come back from the wire as they went in", async () => {
  const plain = (list) => list.map(({ sections, ...rest }) => [JSON.parse(JSON.stringify(rest)), sections]);
  assert.deepEqual(plain(await read(written)), plain(records));
});

test("a stream that is cut anywhere is refused", async () => {
  const random = new Random(1);
  const lastRecord = written.length - wire.HEAD_BYTES - wire.ALIGNMENT;
  for (const length of [9, 16, lastRecord, ...Array.from({ length: 20 }, () => random.integer(16, lastRecord))]) {
    await assert.rejects(read(written.subarray(0, length)), { kind: "damaged", message: /cut short/ });
  }
});

test("a stream with any bit altered is refused", async () => {
  const random = new Random(2);
  for (let i = 0; i < 60; i++) {
    const altered = written.slice();
    altered[random.integer(wire.PREAMBLE_BYTES, i % 2 ? 600 : written.length - 1)] ^= 1 << random.integer(0, 7);
    await assert.rejects(read(altered), { kind: "damaged", message: /altered/ });
  }
});

test("a lost record, trailing data, another version and another format each have their message", async () => {
  const encoder = new RecordEncoder();
  const pieces = [...records.map((record) => encoder.encode(record)), encoder.end()];
  await assert.rejects(read(concatBytes(pieces.toSpliced(3, 1).flat())), /record 3 is missing/);
  await assert.rejects(read(concatBytes([written, written])), /more data follows/);
  await assert.rejects(read(written.with(wire.MAGIC.length, 9)), { kind: "unsupported", message: /version 9/ });
  await assert.rejects(read(KNOWN_HEVC.bytes), /not a pelpipe record stream/);
});

test("a record that claims to be over the limit is refused before it is read", async () => {
  const head = new Uint32Array(wire.HEAD_BYTES / 4);
  head[wire.HEAD_DATA_BYTES] = 2 ** 31;
  head[wire.HEAD_CRC] = crc32(new Uint8Array(head.buffer, 0, 4 * wire.HEAD_CRC));
  const claim = concatBytes([written.subarray(0, wire.PREAMBLE_BYTES), new Uint8Array(head.buffer)]);
  await assert.rejects(read(claim), { kind: "limit" });
});

test("a failure travels in the end record", async () => {
  const failing = streamOf(function* () {
    yield* records.slice(0, 3);
    throw new PelpipeError("unsupported", "holograms are not supported");
  }());
  const pieces = [];
  await assert.rejects(async () => {
    for await (const piece of failing.pipeThrough(writeRecords())) pieces.push(piece);
  }, /^PelpipeError: holograms/);
  await assert.rejects(read(concatBytes(pieces)), { kind: "unsupported", message: /earlier stage failed: holograms/ });
});

test("control data with good checksums is still checked before a kernel sees it", async () => {
  for (const name of ["ctus", "blocks", "transforms"]) {
    const altered = structuredClone(records);
    altered[1].sections[name].fill(0x7f);
    await assert.rejects(decodeAll(await write(altered)), { kind: "damaged", message: /invalid \w+ section/ }, name);
  }
});
