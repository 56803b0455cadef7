import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { describeShape } from "../../codecs/common/frame.ts";
import { parsePixelFormat, readRawYuv } from "../../pipeline/pictures/raw_yuv.ts";
import { readY4m } from "../../pipeline/pictures/y4m_reader.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { memorySource, streamSource } from "../../runtime/byte_source.ts";
import { bytesOf, concatBytes } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { collectFrames, movingClip, toY4m } from "./pictures.ts";

const join = (...parts) => concatBytes(parts.map((p) => typeof p === "string" ? new TextEncoder().encode(p) : p));
const read = (...parts) => collectFrames(readY4m(new ByteReader(memorySource(join(...parts)))));
const zeros = (count) => new Uint8Array(count);

function trickle(bytes) {
  let position = 0;
  const pull = (queue) => position < bytes.length ? queue.enqueue(bytes.slice(position, position += 3)) : queue.close();
  return new ByteReader(streamSource(new ReadableStream({ pull })));
}

test("Y4M tags may come in any order, with X tags and frame parameters", async () => {
  const header = "YUV4MPEG2 XCOLORRANGE=FULL C422 It XWHAT=H9 A128:117 H2 F30000:1001  W4\n";
  const frames = await read(header, "FRAME Itii XA=1\n", zeros(16), "FRAME\n", zeros(16).fill(7));
  assert.deepEqual(frames.map(describeShape), ["4x2 4:2:2 8-bit", "4x2 4:2:2 8-bit"]);
  const { frameRate, sampleAspect, fullRange, firstField } = frames[0].presentation;
  assert.deepEqual([frameRate, sampleAspect, fullRange, firstField], [[30000, 1001], [128, 117], true, "top"]);
  assert.deepEqual([...frames[1].planes[2]], [7, 7, 7, 7]);
});

test("each Y4M colour space gives its format at an odd size", async () => {
  const cases = [
    ["", "4:2:0 8", 27, 1],
    ["C420", "4:2:0 8", 27, 1],
    ["C420jpeg", "4:2:0 8", 27, 1],
    ["C420mpeg2", "4:2:0 8", 27, 0],
    ["C420paldv", "4:2:0 8", 27, 2],
    ["Cmono", "4:0:0 8", 15, 0],
    ["Cmono12", "4:0:0 12", 30, 0],
    ["C420p10", "4:2:0 10", 54, 0],
    ["XYSCSS=420P10", "4:2:0 10", 54, 0],
    ["C422p12", "4:2:2 12", 66, 0],
    ["C444", "4:4:4 8", 45, 0],
  ];
  for (const [tag, format, bytes, siting] of cases) {
    const frames = await read(`YUV4MPEG2 W5 H3 F0:0 A0:0 I? ${tag}\nFRAME\n`, zeros(bytes));
    assert.deepEqual(frames.map(describeShape), [`5x3 ${format}-bit`], tag);
    assert.equal(frames[0].presentation.chromaSiting, siting, tag);
    assert.equal(frames[0].presentation.frameRate, undefined);
  }
});

test("Y4M that arrives three bytes at a time reads back what was written", async () => {
  const clip = movingClip({ width: 9, height: 7, bitDepth: 10 }, 3);
  const frames = await collectFrames(readY4m(trickle(toY4m(clip))));
  assert.deepEqual(frames.map((frame) => frame.planes), clip.map((frame) => frame.planes));
});

test("each fault of a Y4M file has its own message", async () => {
  const cases = [
    [["YUV4MPEG2 H2\n"], "damaged", /no width/],
    [["YUV4MPEG2 W2 H0\n"], "damaged", /"0" as the height/],
    [["YUV4MPEG2 W2 H2"], "damaged", /header is cut short/],
    [["YUV4MPEG2 W2 H2 C411\n"], "unsupported", /"411"/],
    [["YUV4MPEG2 W2 H2 C444alpha\n"], "unsupported", /"444alpha"/],
    [["YUV4MPEG2 W65535 H65535\nFRAME\n"], "limit", /65535x65535/],
    [["YUV4MPEG2 W2 H2\nFRAME\n", zeros(5)], "damaged", /frame 0 is cut short/],
    [["YUV4MPEG2 W2 H2\nFRAME\n", zeros(9)], "damaged", /frame 1 does not start with FRAME/],
    [["YUV4MPEG2 W3 H6 C420p10\nFRAME\n", zeros(54)], "damaged", /chroma row lacks a byte/],
    [["YUV4MPEG2 W3 H6 C420p10\nFRAME\n", zeros(54), "FRAME\n", zeros(54)], "damaged", /chroma row lacks a byte/],
    [["YUV4MPEG2 ", "X".repeat(200_000)], "damaged", /does not end/],
  ];
  for (const [parts, kind, message] of cases) await assert.rejects(read(...parts), { kind, message });
});

test("a mutated Y4M file is read or refused, and nothing else", async () => {
  const file = toY4m(movingClip({ width: 4, height: 2 }, 2));
  const edits = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { maxLength: 4 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const mutated = file.slice();
    for (const [at, value] of changes) mutated[at] = value;
    await read(mutated).catch((error) => assert.ok(error instanceof PelpipeError, error));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("raw YUV is cut into frames, and a size that leaves a rest is refused", async () => {
  const shape = { width: 5, height: 3, ...parsePixelFormat("yuv422p10le") };
  const clip = movingClip(shape, 2);
  const bytes = concatBytes(clip.flatMap((frame) => frame.planes.map(bytesOf)));
  const frames = await collectFrames(readRawYuv(trickle(bytes), shape));
  assert.deepEqual(frames.map((frame) => frame.planes), clip.map((frame) => frame.planes));
  for (const reader of [trickle(bytes), new ByteReader(memorySource(bytes))]) {
    await assert.rejects(collectFrames(readRawYuv(reader, { ...shape, width: 6 })), /132 bytes are no whole number/);
  }
});

test("pixel formats that are not planar little-endian YUV are not recognised", () => {
  assert.deepEqual(parsePixelFormat("gray"), { chroma: "400", bitDepth: 8 });
  assert.deepEqual(parsePixelFormat("I420"), { chroma: "420", bitDepth: 8 });
  for (const name of ["nv12", "yuv420p10be", "yuv411p", "yuv420p7", "rgb24"]) assert.ok(!parsePixelFormat(name), name);
});
