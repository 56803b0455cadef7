/** One file for each kind of thing that real writers do. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { viewOf } from "../../runtime/bytes.ts";
import { decodeAll } from "../helpers/streams.ts";
import { assertDecodes, decodeBothWays, H264, HEVC, OTHER_H264, VP9 } from "./checks.ts";
import { be, bytes, rejoined, withSetsInBand, withStartCodes, zeros } from "./writers/clip.ts";
import { element, trackEntry, uint, writeMatroska } from "./writers/matroska.ts";
import { writersFor } from "./writers/mod.ts";
import { box, fragments, initSegment, sampleEntry, trak, writeFragmented, writeMp4 } from "./writers/mp4.ts";
import { pes, tsPackets, writeProgramStream, writeTransportStream as ts } from "./writers/mpeg.ts";
import { bitmapHeader, writeAvi, writeFlv } from "./writers/simple.ts";

const BOTH = [H264, OTHER_H264];
const ENTRIES = BOTH.map((clip) => sampleEntry(clip));
const STILL_TRACK = trak([sampleEntry(H264, { tag: "jpeg", record: null })], H264.samples.slice(0, 1), 0, { id: 2 });
const encoding = (...content) => element("ContentEncodings", element("ContentEncoding", content));
const inOneUnit = (units) => {
  const unit = bytes(units.map((unit, i) => [i > 0 && be(4, 1), unit]));
  return [be(4, unit.length), unit];
};

function edited(file, marker, edit) {
  edit(viewOf(file), Buffer.from(file).indexOf(marker, "latin1"));
  return file;
}

/** The file, and the clips that it must decode to if they are not `H264`. */
const SOUND_FILES = {
  "MP4: several sample descriptions": () => {
    const later = OTHER_H264.samples.map((sample) => ({
      ...sample,
      entry: 2,
      slot: sample.slot + H264.samples.length,
    }));
    return [writeMp4({ ...H264, samples: [...H264.samples, ...later] }, { entries: ENTRIES }), BOTH];
  },
  "MP4: fragments that switch description": () => [
    bytes(initSegment(ENTRIES), fragments(H264), fragments(OTHER_H264, { entry: 2 })),
    BOTH,
  ],
  "MP4: a second init segment": () => [bytes(BOTH.map((clip) => writeFragmented(clip))), BOTH],
  "MP4: a vendor box before the index": () => [writeMp4(H264, { before: box("beam", zeros(9)), isIndexLast: true })],
  "MP4: vendor boxes between fragments": () => [writeFragmented(H264, { between: box("Xtra", zeros(3)) })],
  "MP4: a trailer": () => [bytes(writeFragmented(H264), "SEFH and more from a phone")],
  "MP4: a Dolby Vision tag": () => [writeMp4(HEVC, { tag: "dvh1" }), [HEVC]],
  "MP4: a camera's own tag": () => [writeMp4(H264, { tag: "xalg" })],
  "MP4: a still track first": () => [writeMp4(H264, { otherTracks: STILL_TRACK })],
  "MP4: start codes in samples": () => [writeMp4(withStartCodes(H264))],
  "MP4: start codes inside a unit": () => [writeMp4(rejoined(H264, inOneUnit))],
  "MP4: an empty configuration": () => [writeMp4(withSetsInBand(H264), { record: zeros(0) })],
  "MP4: a colr box one byte short": () => [writeMp4(H264, { boxes: box("colr", "nclx", be(2, 1, 1, 1)) })],
  "MP4: an mdat box declared too long":
    () => [edited(writeMp4(H264), "mdat", (view, at) => view.setUint32(at - 4, 1e6))],
  "Matroska: zlib": () => [
    writeMatroska(H264, { track: encoding(element("ContentCompression")), pack: (data) => [0, deflateSync(data)] }),
  ],
  "Matroska: stripped headers": () => {
    const stripping = element("ContentCompression", uint("ContentCompAlgo", 3), element("ContentCompSettings", 0));
    return [writeMatroska(H264, { track: encoding(stripping), pack: (data) => [0, data.subarray(1)] })];
  },
  "Matroska: Xiph lacing": () => [
    writeMatroska(H264, { pack: (data) => [2, 1, Array(data.length / 255 | 0).fill(255), data.length % 255, data] }),
  ],
  "Matroska: EBML lacing": () => [
    writeMatroska(H264, { pack: (data) => [6, 2, 0x80, be(2, 0x5fff + data.length), data] }),
  ],
  "Matroska: Video for Windows": () => [
    writeMatroska(withStartCodes(H264), { tag: "V_MS/VFW/FOURCC", record: bitmapHeader(H264) }),
  ],
  "Matroska: start codes beside private data": () => [writeMatroska(withStartCodes(H264))],
  "Matroska: no private data": () => [writeMatroska(withSetsInBand(H264), { record: null })],
  "Matroska: an unknown element": () => [writeMatroska(H264, { inCluster: bytes(0x4f, 0xee, 0x83, "new") })],
  "Matroska: a still track first": () => [
    writeMatroska(H264, { otherTracks: trackEntry(H264, { number: 2, tag: "V_MJPEG" }) }),
  ],
  "Matroska: joined files": () => [bytes(BOTH.map((clip) => writeMatroska(clip))), BOTH],
  "Matroska: joined live recordings": () => [bytes(Array(2).fill(writeMatroska(VP9, { isLive: true }))), [VP9, VP9]],
  "TS: several programs": () => [ts(H264, {
    programs: [[[0x1b, 256]], [[0x24, 300]]],
    after: (cut, i) => cut(300, pes(withStartCodes(HEVC).samples[i].data, 0)),
  })],
  "TS: a program that is listed and absent": () => [ts(H264, { programs: [[[0x1b, 999]], [[0x1b, 256]]] })],
  "TS: a PID that changes": () => [bytes(ts(H264), ts(OTHER_H264, { pid: 400 })), BOTH],
  "TS: a PID that changes with no tables": () => [
    bytes(BOTH.map((clip, i) => ts(clip, { pid: 400 + i, programs: [] }))),
    BOTH,
  ],
  "TS: no times": () => [ts(H264, { timeOf: () => undefined })],
  "TS: mislabelled audio": () => [
    ts(H264, { programs: [[[0x0f, 257], [0x1b, 256]]], after: (cut) => cut(257, pes("not AAC", 0, 0xc0)) }),
  ],
  "TS: mislabelled video": () => [ts(HEVC, { programs: [[[0x1b, 256]]] }), [HEVC]],
  "TS: a map over two packets": () => [ts(H264, { descriptorBytes: 250 })],
  "TS: duplicate packets": () => [bytes(tsPackets(H264).map((packet) => [packet, packet]))],
  "TS: a long prefix": () => [bytes("\x89PNG", zeros(70_000), ts(H264))],
  "TS: packets of 192 bytes": () => [bytes(tsPackets(H264).map((packet) => [zeros(4), packet]))],
  "program stream: a recorder's header": () => [bytes("IMKH", zeros(36), writeProgramStream(H264))],
  "AVI: empty frames": () => [writeAvi(H264, { gap: 2 })],
  "FLV: enhanced H.264": () => [writeFlv(H264, { isEnhanced: true })],
  "FLV: joined files": () => [bytes(BOTH.map((clip) => writeFlv(clip))), BOTH],
};

for (const [name, make] of Object.entries(SOUND_FILES)) {
  test(`${name}`, async () => {
    const [file, clips = [H264]] = make();
    await assertDecodes(file, clips);
  });
}

const REFUSED_FILES = {
  "a scrambled transport stream": [
    () => bytes(tsPackets(H264).map((packet, i) => i < 2 ? packet : packet.with(3, packet[3] | 0x80))),
    /^unsupported.*scrambled/,
  ],
  "a change of codec": [() => bytes(ts(H264), ts(HEVC)), /^unsupported.*change of codec/],
  "an encrypted Matroska track": [
    () => writeMatroska(H264, { track: encoding(element("ContentEncryption")) }),
    /^unsupported.*encrypted/,
  ],
  "a segment without its init segment": [() => bytes(fragments(H264)), /^damaged.*init segment/],
  "ASF": [() => bytes("\x30\x26\xb2\x75\x8e\x66\xcf\x11", withStartCodes(H264).samples[0].data), /^unsupported.*ASF/],
  "MXF": [() => bytes("\x06\x0e\x2b\x34\x02\x05\x01\x01", withStartCodes(H264).samples[0].data), /^unsupported.*MXF/],
  "a sample that claims 4 GB": [
    () => edited(writeMp4(H264), "stsz", (view, at) => view.setInt32(at + 16, -1)),
    /^limit.*MP4 sample/,
  ],
  "a table that claims 4 billion samples": [
    () => edited(writeMp4(H264), "stsz", (view, at) => view.setBigInt64(at + 8, 0x1ffffffffn)),
    /^limit.*samples/,
  ],
};

for (const [name, [make, reason]] of Object.entries(REFUSED_FILES)) {
  test(`${name} is refused by name`, async () => assert.match((await decodeBothWays(make())).error, reason));
}

test("a broken PES header is a loss", async () => {
  const packets = tsPackets(H264);
  const last = packets.findLast((packet) => packet[1] & 0x40);
  last[Buffer.from(last).indexOf("000001e0", "hex") + 2] = 7;
  const { md5s, losses } = await decodeBothWays(bytes(packets));
  assert.equal(md5s.length, H264.md5s.length - 1);
  assert.deepEqual(losses, ["a video PES header is broken"]);
});

test("a track is counted among all video tracks, whichever is the default", async () => {
  const file = writeMp4(H264, { otherTracks: STILL_TRACK });
  await assertDecodes(file, [H264], { track: 1 });
  assert.match((await decodeBothWays(file, { track: 0 })).error, /JPEG/);
});

test("the times of a transport stream run on where its clock wraps round or jumps", async () => {
  const file = bytes([95_443_600, 5_000_000].map((start) => ts(H264, { timeOf: (slot) => start + 40 * slot })));
  const times = (await decodeAll(file, { onDamage() {} })).map(({ timestamp }) => timestamp);
  assert.deepEqual(times.map((time) => Math.round(1000 * (time - times[0]))), times.map((_, i) => 40 * i));
});

test("after a hole in the middle, decoding goes on and the loss is reported", async () => {
  for (const [name, write] of writersFor(OTHER_H264).filter(([name]) => name !== "IVF")) {
    const file = write(OTHER_H264);
    const start = Buffer.from(file).indexOf(OTHER_H264.samples[12].data.subarray(4, 16));
    const { md5s, losses } = await decodeBothWays(file.fill(0, start, start + 400));
    assert.deepEqual(md5s.slice(-10), OTHER_H264.md5s.slice(-10), name);
    assert.ok(losses.length > 0, name);
  }
});
