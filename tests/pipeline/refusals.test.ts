import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { MAX_PACKET_BYTES } from "../../codecs/common/limits.ts";
import { splitAnnexB } from "../../codecs/common/nal/annex_b.ts";
import { concatBytes, viewOf } from "../../runtime/bytes.ts";
import { Random } from "../../scripts/random.ts";
import { fixturePath } from "../helpers/files.ts";
import { decodeAll, KNOWN, KNOWN_HEVC, readBytes, streamOf } from "../helpers/streams.ts";

const REFUSALS = {
  "audio-only.m4a": ["damaged", /only audio/],
  "audio-only.wav": ["damaged", /only audio/],
  "encrypted.mp4": ["unsupported", /encrypted/],

  "vp8.webm": ["unsupported", /VP8/],
  "vp8.ivf": ["unsupported", /VP8/],
  "mpeg2.m2t": ["unsupported", /MPEG-2/],
  "mpeg2.mkv": ["unsupported", /MPEG-2/],
  "mpeg2.mp4": ["unsupported", /MPEG-2/],
  "mpeg2.m2v": ["unsupported", /MPEG-2/],
  "mpeg2.mpg": ["unsupported", /MPEG-2/],
  "prores.mov": ["unsupported", /ProRes/],
};

for (const [file, [kind, message]] of Object.entries(REFUSALS)) {
  test(`${file} is refused with its cause, from a file and from a pipe`, async () => {
    const bytes = readBytes(fixturePath("refused", file));
    for (const source of [bytes, streamOf([bytes])]) await assert.rejects(decodeAll(source), { kind, message });
  });
}

test("an encrypted MP4 track is noticed whatever its id", async () => {
  const bytes = readBytes(fixturePath("refused", "encrypted.mp4"));
  viewOf(bytes).setUint32(Buffer.from(bytes).indexOf("tkhd") + 16, 7);
  await assert.rejects(decodeAll(bytes), /encrypted/);
});

test("an MP4 file without its index says so", async () => {
  const bytes = readBytes(fixturePath("containers", "hevc-index-last.mp4"));
  const unfinished = bytes.subarray(0, new TextDecoder("latin1").decode(bytes).indexOf("moov") - 4);
  for (const source of [unfinished, streamOf([unfinished])]) {
    await assert.rejects(decodeAll(source), { kind: "damaged", message: /no index/ });
  }
});

test("what is not video is called that", async () => {
  await assert.rejects(decodeAll(new Uint8Array()), /empty/);
  await assert.rejects(decodeAll(Buffer.from("fff1508002dffcde02004c", "hex")), /only audio/);
  for (const bytes of [new TextEncoder().encode("Dear reader"), new Random(1).bytes(200_000), new Uint8Array(5000)]) {
    await assert.rejects(decodeAll(bytes), { kind: "damaged", message: /not video/ });
  }
});

const toBits = (bytes) => Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join("");
const toBytes = (bits) => Uint8Array.from(bits.match(/.{1,8}/g), (byte) => parseInt(byte.padEnd(8, "0"), 2));
const golomb = (value) => (value + 1).toString(2).padStart(2 * (value + 1).toString(2).length - 1, "0");

/** A stream whose sequence parameter sets have one run of bits replaced by another. */
function withSpsBits(bytes, isSps, from, to) {
  const units = [...splitAnnexB(bytes)].map((unit) => {
    if (!isSps(unit)) return unit;
    const bits = toBits(unit.filter((byte, i) => byte !== 3 || unit[i - 1] !== 0 || unit[i - 2] !== 0));
    assert.ok(bits.includes(from));
    const escaped = [];
    for (const byte of toBytes(bits.replace(from, to))) {
      if (byte <= 3 && escaped.at(-1) === 0 && escaped.at(-2) === 0) escaped.push(3);
      escaped.push(byte);
    }
    return Uint8Array.from(escaped);
  });
  return concatBytes(units.flatMap((unit) => [Uint8Array.of(0, 0, 1), unit]));
}

/** Each known stream is 192x128, and is made to claim about 65535x65535. */
const ENLARGE = {
  hevc: (bytes) =>
    withSpsBits(bytes, (unit) => unit[0] >> 1 === 33, golomb(192) + golomb(128), golomb(65528).repeat(2)),
  h264: (bytes) => withSpsBits(bytes, (unit) => (unit[0] & 31) === 7, golomb(11) + golomb(7), golomb(4095).repeat(2)),
  vp9: (bytes) => toBytes(toBits(bytes).replace(toBits([0, 191, 0, 127]), "1".repeat(32))),
};

for (const { suite, bytes } of KNOWN) {
  test(`${suite}: a picture of 65535x65535 is refused as over the limit`, async () => {
    const claim = ENLARGE[suite](bytes);
    await assert.rejects(decodeAll(claim), { kind: "limit", message: /655\d\dx655\d\d picture is over the limit/ });
  });
}

test("an IVF frame that claims 4 GB is refused before it is read", async () => {
  const claim = KNOWN.find(({ suite }) => suite === "vp9").bytes.slice(0, 100);
  viewOf(claim).setUint32(32, 2 ** 32 - 1, true);
  await assert.rejects(decodeAll(claim), { kind: "limit", message: /IVF frame/ });
});

test("a NAL unit without end is refused at the limit", async () => {
  const filling = new Uint8Array(2 ** 20).fill(0xff);
  const endless = streamOf([KNOWN_HEVC.bytes, ...Array(MAX_PACKET_BYTES / filling.length + 1).fill(filling)]);
  await assert.rejects(decodeAll(endless), { kind: "limit", message: /NAL unit/ });
});
