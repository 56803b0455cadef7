/** Shape, orientation and colour, held against FFmpeg where it has an answer. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { decode as decodePng } from "fast-png";
import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import { toRgb } from "../../mod.ts";
import { H264, VP9 } from "../containers/checks.ts";
import { be } from "../containers/writers/clip.ts";
import { element, uint, writeMatroska } from "../containers/writers/matroska.ts";
import { box, writeMp4 } from "../containers/writers/mp4.ts";
import { pelpipe, run, toolTest } from "../helpers/cli.ts";
import { fixturePath, withTempFolder } from "../helpers/files.ts";
import { decodeAll, md5OfFrames, SAMPLE } from "../helpers/streams.ts";

const ffmpeg = (input, options, before = []) =>
  run(["ffmpeg", "-v", "error", ...before, "-i", "-", ...options.split(" "), "-vsync", "0", "-f", "rawvideo", "-"], {
    input,
  }).bytes;
const md5 = (bytes) => createHash("md5").update(bytes).digest("hex");
const meanError = (a, b) =>
  a.length === b.length ? a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length : NaN;
const firstFrame = async (file) => (await decodeAll(file, { frames: 1 }))[0];

const MATRICES = [
  [[0, 1, -1, 0], { rotation: 90 }],
  [[-1, 0, 0, -1], { rotation: 180 }],
  [[0, -1, 1, 0], { rotation: 270 }],
  [[-1, 0, 0, 1], { mirror: "horizontal" }],
  [[1, 0, 0, -1], { mirror: "vertical" }],
  [[0, 1, 1, 0], { rotation: 90, mirror: "horizontal" }],
  [[0, -1, -1, 0], { rotation: 90, mirror: "vertical" }],
];

toolTest("ffmpeg", "every turn and mirror is reported, and applied as FFmpeg does", async () => {
  for (const [matrix, expected] of MATRICES) {
    const file = writeMp4(H264, { matrix });
    const { rotation, mirror } = (await firstFrame(file)).presentation;
    assert.deepEqual({ rotation, mirror }, { rotation: undefined, mirror: undefined, ...expected });
    assert.equal(md5OfFrames(await decodeAll(file, { asShown: true })), md5(ffmpeg(file, "-an")), String(matrix));
  }
});

toolTest("ffmpeg", "a container's crop is reported, and applied in whole chroma samples", async () => {
  const sides = Object.entries({ Left: 5, Top: 2, Right: 8, Bottom: 7 });
  const files = [
    writeMatroska(H264, { video: sides.map(([side, samples]) => uint(`PixelCrop${side}`, samples)) }),
    writeMp4(H264, { boxes: box("clap", be(4, 83, 1, 55, 1, -3, 2, -5, 2)) }),
  ];
  const expected = md5(ffmpeg(writeMp4(H264), "-vf crop=83:55:5:2"));
  for (const file of files) {
    const notices = [];
    const [frame] = await decodeAll(file, { onNotice: (text) => notices.push(text) });
    assert.deepEqual(frame.presentation.crop, { left: 5, top: 2, right: 8, bottom: 7 });
    assert.match(notices.join(), /crop is not applied/);
    assert.equal(md5OfFrames(await decodeAll(file, { asShown: true })), expected);
  }
});

test("an edit list picks and repeats frames", async () => {
  const frames = await decodeAll(writeMp4(H264, { edits: [[120, 120], [40, 80]] }), { asShown: true });
  assert.deepEqual(frames.map((frame) => md5OfFrames([frame])), [3, 4, 5, 1, 2].map((n) => H264.md5s[n]));
});

test("a display size in whole pixels gives the exact aspect, and RGB has square pixels", async () => {
  const frame = await firstFrame(writeMatroska(VP9, { video: [uint("DisplayWidth", 114), uint("DisplayHeight", 64)] }));
  assert.deepEqual(frame.presentation.sampleAspect, [32, 27]);
  const sizes = [{}, { width: 320 }, { height: 90 }, { width: 7, height: 9 }].map((options) => toRgb(frame, options));
  assert.deepEqual(sizes.map(({ width, height }) => `${width}x${height}`), ["114x64", "320x180", "160x90", "7x9"]);
});

test("the rate of one frame, and of NTSC in milliseconds, is exact", async () => {
  const rateOf = async (clip, options) => (await firstFrame(writeMp4(clip, options))).presentation.frameRate;
  const one = { ...VP9, samples: VP9.samples.slice(0, 1) };
  assert.deepEqual(await rateOf(one, { timescale: 30000, timeOf: (slot) => 1001 * slot }), [30000, 1001]);
  const long = { ...VP9, samples: Array.from({ length: 80 }, (_, slot) => ({ ...VP9.samples[slot % 8], slot })) };
  const timeOf = (slot) => 16 * Math.round(slot * 1001 / 24);
  assert.deepEqual(await rateOf(long, { timescale: 16000, timeOf }), [24000, 1001]);
});

test("inspect takes the duration from the timestamps, and names the turn", () => {
  const input = writeMp4(VP9, { matrix: [1, 0, 0, -1], timeOf: (slot) => 40 * slot + (slot > 4 ? 1000 : 0) });
  const { duration, bit_rate: rate, bytes, rotation, mirror, crop } = JSON.parse(
    pelpipe(["inspect", "--json"], { input }).stdout,
  );
  assert.deepEqual([duration, rate, rotation, mirror, crop], [1.32, Math.round(8 * bytes / 1.32), 0, "vertical", null]);
});

toolTest("ffmpeg", "RGB is within 1 of FFmpeg's accurate conversion, also scaled and turned", async () => {
  const sample = new Uint8Array(readFileSync(SAMPLE));
  const frame = await firstFrame(sample);
  const raw = Buffer.concat(frame.planes);
  const format = "-f rawvideo -s 640x360 -pix_fmt yuv420p".split(" ");
  for (
    const [options, turn, filter] of [
      [{}, {}, "scale=flags=bicubic"],
      [{}, { rotation: 90 }, "scale=flags=bicubic"],
      [{ width: 213, height: 120 }, {}, "scale=213:120:flags=lanczos"],
      [{ width: 900, height: 500 }, {}, "scale=900:500:flags=lanczos"],
      [{ width: 160, height: 90, scaler: "area" }, {}, "scale=160:90:flags=area"],
    ]
  ) {
    const accurate = "+accurate_rnd+full_chroma_int:in_color_matrix=bt709:in_h_chr_pos=0:in_v_chr_pos=128,format=rgb24";
    const expected = ffmpeg(raw, `-vf ${filter}${accurate}${turn.rotation ? ",transpose=clock" : ""}`, format);
    const error = meanError(
      toRgb({ ...frame, presentation: { ...frame.presentation, ...turn } }, options).data,
      expected,
    );
    assert.ok(error < 1, `${filter}: ${error}`);
  }
});

test("HDR is tone-mapped: dark greys keep their light, reference white is near white, and nothing clips early", () => {
  const srgbOf = (signal, transfer, options) => {
    const planes = [Uint16Array.of(Math.round(1023 * signal)), Uint16Array.of(512), Uint16Array.of(512)];
    const presentation = { ...DEFAULT_PRESENTATION, fullRange: true, matrix: 9, primaries: 9, transfer };
    const { data } = toRgb({ width: 1, height: 1, chroma: "444", bitDepth: 10, planes, presentation }, options);
    assert.deepEqual([data[1], data[2]], [data[0], data[0]]);
    return data[0];
  };
  // Report BT.2408, Table 1: an 18% grey card is 26 cd/m², 38% in both; reference white is 58% in PQ and 75% in HLG.
  for (const [transfer, white, peak] of [[16, 0.58, 0.752], [18, 0.75, 1]]) {
    assert.ok(Math.abs(srgbOf(0.38, transfer) - 100) <= 2);
    assert.ok(srgbOf(white, transfer) > 220 && srgbOf(white + 0.05, transfer) < 250);
    assert.deepEqual([srgbOf(0, transfer), srgbOf(peak, transfer)], [0, 255]);
    assert.equal(srgbOf(0.38, transfer, { toneMap: false }), 97);
  }
});

test("frames writes the pictures asked for, in that order, and lists them", () =>
  withTempFolder(async (folder) => {
    const { status, stdout } = pelpipe([
      "frames",
      SAMPLE,
      "--at",
      "0:00.5,0.1",
      "--width",
      "64",
      "-o",
      "f%d.png",
      "--json",
    ], { cwd: folder });
    assert.equal(status, 0);
    const size = { width: 64, height: 36 };
    assert.deepEqual(JSON.parse(stdout), [{ time: 0.48, file: "f0.png", ...size }, {
      time: 0.08,
      file: "f1.png",
      ...size,
    }]);
    const frames = await decodeAll(SAMPLE, { frames: 13 });
    assert.deepEqual(decodePng(readFileSync(join(folder, "f0.png"))).data, toRgb(frames[12], { width: 64 }).data);
    const sheet = decodePng(
      pelpipe(["frames", "--count", "5", "--sheet", "--width", "32"], { input: readFileSync(SAMPLE) }).bytes,
    );
    assert.deepEqual([sheet.width, sheet.height], [3 * 32 + 8, 2 * 18 + 4]);
    assert.equal(
      pelpipe(["frames", SAMPLE, "--every", "0.25", "--height", "9", "--format", "rgba"]).bytes.length,
      4 * 16 * 9 * 4,
    );
    const late = pelpipe(["frames", SAMPLE, "--at", "5", "-o", "late.png"], { cwd: folder });
    assert.deepEqual([late.status, /lasts 1 s/.test(late.stderr)], [2, true]);
  }));

toolTest(
  "ffmpeg",
  "a profile passes into PNG and JPEG, and HDR that is not tone-mapped is tagged",
  () =>
    withTempFolder((folder) => {
      const profile = Uint8Array.from({ length: 70_000 }, (_, i) => i % 251);
      const input = writeMp4(VP9, { boxes: box("colr", "prof", profile) });
      for (const name of ["a.png", "a.jpg"]) {
        assert.equal(pelpipe(["frames", "--index", "0", "-o", name], { input, cwd: folder }).status, 0);
        assert.match(
          run(["ffprobe", "-v", "error", "-show_frames", join(folder, name)]).stdout,
          /ICC profile[^]*size=70000/,
        );
      }
      const hdr = join(folder, "hdr.mp4");
      writeFileSync(hdr, writeMp4(VP9, { boxes: box("colr", "nclx", be(2, 9, 18, 9), 0) }));
      const isTagged = (...args) =>
        Buffer.from(pelpipe([...args, hdr, "--frames", "1", "--format", "png"]).bytes).includes("cICP\x09\x12\0\x01");
      assert.deepEqual([isTagged("decode"), isTagged("frames", "--no-tone-map"), isTagged("frames")], [
        true,
        true,
        false,
      ]);
    }),
);

toolTest("ffmpeg", "alpha in WebM gives RGBA, and decode says that it leaves it out", () => {
  const path = fixturePath("containers", "vp9-alpha.webm");
  const rgba = pelpipe(["frames", path, "--index", "5", "--format", "rgba"]).bytes;
  const expected = ffmpeg(readFileSync(path), "-vf select=eq(n\\,5),alphaextract", ["-c:v", "libvpx-vp9"]);
  assert.ok(new Set(expected).size > 20);
  assert.deepEqual(rgba.filter((_, i) => i % 4 === 3), expected);
  assert.match(pelpipe(["decode", path, "--md5"]).stderr, /alpha channel is left out/);
});

test("an RGB stream in Y4M gets a word", () => {
  const input = writeMatroska(VP9, { video: element("Colour", uint("MatrixCoefficients", 0)) });
  assert.match(pelpipe(["decode", "--frames", "2"], { input }).stderr, /^[^\n]*the stream is RGB[^\n]*\n$/);
});
