import { decode as decodePng } from "fast-png";
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import { toY4m } from "../../mod.ts";
import { encodePng } from "../../pipeline/pictures/png.ts";
import { toRgb } from "../../pipeline/pictures/rgb.ts";
import { run, toolTest } from "../helpers/cli.ts";
import { fixturePath } from "../helpers/files.ts";
import { decodeAll, joinBytes, md5OfFrames, SAMPLE, streamOf } from "../helpers/streams.ts";

const y4mOf = (frames) => joinBytes(streamOf(frames).pipeThrough(toY4m()));
const firstLine = (bytes) => new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(10)));
const FULL_RANGE = fixturePath("containers", "hevc-full-range.mp4");

function flatFrame([y, cb, cr], { bitDepth = 8, chroma = "444", width = 2, ...presentation } = {}) {
  const chromaSamples = { "400": 0, "420": width / 2, "422": width, "440": width, "444": 2 * width }[chroma];
  const plane = (value, count) => new (bitDepth > 8 ? Uint16Array : Uint8Array)(count).fill(value);
  const planes = [plane(y, 2 * width), ...chromaSamples ? [plane(cb, chromaSamples), plane(cr, chromaSamples)] : []];
  return { width, height: 2, chroma, bitDepth, planes, presentation: { ...DEFAULT_PRESENTATION, ...presentation } };
}

test("Y4M states the rate, aspect, siting and range of the stream", async () => {
  const y4m = await y4mOf(await decodeAll(FULL_RANGE));
  assert.equal(firstLine(y4m), "YUV4MPEG2 W96 H64 F30000:1001 Ip A4:3 C420mpeg2 XCOLORRANGE=FULL");
});

test("a change of size cannot go into Y4M, and the message names the way out", async () => {
  const frames = [flatFrame([0, 0, 0]), flatFrame([0, 0, 0], { width: 4 })];
  await assert.rejects(y4mOf(frames), { kind: "unsupported", message: /frame 1 changes .* use --format yuv/ });
});

toolTest("ffmpeg", "FFmpeg reads every kind of Y4M back to the same samples", async () => {
  const kinds = [["420", 8], ["420", 10], ["422", 12], ["444", 8], ["400", 8], ["400", 10]];
  const clips = kinds.map(([chroma, bitDepth]) => [flatFrame([200, 100, 50], { chroma, bitDepth, width: 6 })]);
  for (const frames of [await decodeAll(FULL_RANGE), ...clips]) {
    const { bytes } = run(["ffmpeg", "-v", "error", "-i", "-", "-f", "rawvideo", "-"], { input: await y4mOf(frames) });
    assert.equal(createHash("md5").update(bytes).digest("hex"), md5OfFrames(frames));
  }
});

test("RGB follows the matrix and the range", () => {
  const reds = [
    [[63, 102, 240], { matrix: 1 }],
    [[81, 90, 240], { matrix: 6 }],
    [[76, 85, 255], { matrix: 6, fullRange: true }],
    [[294, 387, 960], { matrix: 9, bitDepth: 10 }],
    [[0, 0, 255], { matrix: 0, fullRange: true }],
  ];
  for (const [samples, options] of reds) {
    const [red, green, blue] = toRgb(flatFrame(samples, options)).data;
    assert.ok(red >= 254 && green <= 1 && blue <= 1, `${JSON.stringify(options)} gave ${[red, green, blue]}`);
  }
});

toolTest("ffmpeg", "PNG agrees with zimg's conversion, in FFmpeg", async () => {
  for (const path of [SAMPLE, FULL_RANGE]) {
    const [frame] = await decodeAll(path, { frames: 1 });
    const { data } = decodePng(encodePng(frame));
    const options = "-frames 1 -vf zscale=f=bilinear,format=gbrp -pix_fmt rgb24 -f rawvideo -".split(" ");
    const { bytes } = run(["ffmpeg", "-v", "error", "-i", path, ...options]);
    assert.equal(data.length, bytes.length);
    assert.ok(bytes.every((byte, i) => Math.abs(byte - data[i]) <= 1), path);
  }
});
