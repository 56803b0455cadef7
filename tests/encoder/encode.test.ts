import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { decodeStream } from "../../analysis/experiment/run_job.ts";
import { bdRate, compareFrames } from "../../analysis/mod.ts";
import { encodeFrames } from "../../codecs/vp9/encoder/encode.ts";
import { IvfFile } from "../../codecs/vp9/encoder/ivf_file.ts";
import { ENCODER_REVISION, STRUCTURES } from "../../codecs/vp9/encoder/settings.ts";
import { FILTERS, SINGLE_CHANGES } from "../../codecs/vp9/headers/loop_filters.ts";
import { concatBytes } from "../../runtime/bytes.ts";
import { movingClip, noise, paintFrame, toY4m } from "../analysis/pictures.ts";
import { pelpipe, run, shell, toolTest } from "../helpers/cli.ts";
import { withTempFolder } from "../helpers/files.ts";

async function encode(clip, settings) {
  const all = { qp: 35, structure: "low-delay", filter: "vp9", ...settings };
  const ivf = new IvfFile(all.filter);
  const packets = await Array.fromAsync(encodeFrames(clip, all));
  for (const packet of packets) ivf.add(packet);
  const recon = packets.map((packet) => packet.reconstruction);
  return { stream: ivf.finish(), packets, recon, yuv: concatBytes(recon.flatMap((frame) => frame.planes)) };
}

function withStream(stream, body) {
  return withTempFolder((folder) => {
    writeFileSync(join(folder, "a.ivf"), stream);
    return body(join(folder, "a.ivf"));
  });
}

const CLIP = movingClip({ width: 101, height: 75 }, 7);
const harsh = (shape, frames) =>
  Array.from(
    { length: frames },
    (_, t) => paintFrame(shape, (x, y, plane) => noise(x >> t, y >> t, plane, t) < 0.5 ? 0 : 255),
  );
/** Black and white swap in every frame, so residuals fill the 16 bits that an inverse transform may use. */
const stripes = Array.from(
  { length: 6 },
  (_, t) => paintFrame({ width: 128, height: 128 }, (x, y, plane) => 255 * (t + [x + y, x, y][plane] & 1)),
);

/** Between them these reach every partition at the picture's edge, both ends of the QP scale and a second pyramid. */
const CASES = [
  ...STRUCTURES.map((structure) => [CLIP, { structure }]),
  [movingClip({ width: 96, height: 32 }, 37), { structure: "high-delay", qp: 63 }],
  [movingClip({ width: 520, height: 17 }, 3), { qp: 8 }],
  [movingClip({ width: 1, height: 1 }, 3), { structure: "high-delay" }],
  [harsh({ width: 66, height: 64 }, 7), { qp: 0 }],
  [harsh({ width: 66, height: 64 }, 7), { qp: 63, structure: "high-delay" }],
  [stripes, { qp: 55 }],
];

test("with each filter in the loop, the stream decodes to the encoder's reconstruction", async () => {
  for (const filter of FILTERS) {
    for (const [index, [clip, settings]] of CASES.entries()) {
      const { stream, recon } = await encode(clip, { ...settings, filter });
      const { firstDifference } = await withStream(stream, (path) => compareFrames(recon, decodeStream(path)));
      assert.equal(firstDifference, undefined, `${filter}, case ${index}`);
    }
  }
});

test("a stream records which single change is in its loop, and one without a filter is plain VP9", async () => {
  const tags = [], pictures = new Set();
  for (const filter of ["vp9", ...SINGLE_CHANGES, "none"]) {
    const { stream, recon, yuv } = await encode(movingClip({ width: 136, height: 72 }, 3), { filter, qp: 40 });
    const { firstDifference } = await withStream(stream, (path) => compareFrames(recon, decodeStream(path)));
    assert.equal(firstDifference, undefined, filter);
    tags.push(new TextDecoder().decode(stream.subarray(8, 12)));
    pictures.add(yuv.join());
  }
  assert.deepEqual([tags.join(), pictures.size], ["VP90,PP91,PP92,PP93,PP94,PP95,PP96,VP90", 8]);
});

const OTHER_DECODERS = {
  vpxdec: (path) => run(["vpxdec", "--i420", "-o", "-", path]),
  ffmpeg: (path) => run(["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-"]),
};

for (const [tool, decode] of Object.entries(OTHER_DECODERS)) {
  toolTest(tool, `${tool} decodes standard streams to the reconstruction, and refuses the marked ones`, async () => {
    for (const [index, [clip, settings]] of [...CASES, [CLIP, { filter: "none" }]].entries()) {
      const { stream, yuv } = await encode(clip, settings);
      const { bytes, stderr } = await withStream(stream, decode);
      assert.ok(
        stderr === "" && bytes.length === yuv.length && bytes.every((byte, i) => byte === yuv[i]),
        `${index} ${stderr}`,
      );
    }
    for (const filter of FILTERS.slice(1)) {
      const { status, bytes } = await withStream((await encode(CLIP, { filter })).stream, decode);
      assert.ok(status !== 0 && bytes.length === 0, filter);
    }
  });
}

test("the same input gives the same bytes, and each filter gives other pictures", async () => {
  const results = await Promise.all(
    [...FILTERS, FILTERS[0]].map((filter) => encode(CLIP, { filter, structure: "high-delay" })),
  );
  assert.deepEqual(results[3].stream, results[0].stream);
  assert.equal(new Set(results.map(({ yuv }) => yuv.join())).size, FILTERS.length);
  for (const { packets } of results) assert.ok(packets[0].statistics[0].filterChanged > 0);
});

test("the streams are those of the current ENCODER_REVISION, under every runtime", async () => {
  const hash = createHash("md5");
  for (const [index, structure] of STRUCTURES.entries()) {
    hash.update((await encode(harsh({ width: 40, height: 24 }, 11), { structure, filter: FILTERS[index] })).stream);
  }
  assert.deepEqual([ENCODER_REVISION, hash.digest("hex")], [1, "fbf1157a3d09f5f7d84b9180d3f609b2"]);
});

test("a picture over the encoder's limits is refused by name", async () => {
  const frame = (width, height) => ({ ...CLIP[0], width, height });
  await assert.rejects(encode([frame(4104, 8)]), /frame 0 is 4104x8 .* at most 4096 samples a row/);
  await assert.rejects(encode([frame(4096, 4104)]), /at most 4096x4096 samples a frame/);
  await assert.rejects(encode([CLIP[0], frame(8, 8)]), /frame 1 .* cannot change size from 101x75/);
});

test("quality falls with the QP, and each structure codes better than the simpler one", async () => {
  const clip = movingClip({ width: 96, height: 64 }, 17);
  const curves = [];
  for (const structure of STRUCTURES) {
    const curve = [];
    for (const qp of [0, 20, 40, 60]) {
      const { stream, recon } = await encode(clip, { structure, qp });
      curve.push({ rate: stream.length, psnr: (await compareFrames(clip, recon)).psnr.all });
    }
    assert.ok(curve[0].psnr > 50 && curve.every((point, i) => i === 0 || point.psnr < curve[i - 1].psnr));
    curves.push(curve.slice(1));
  }
  assert.ok(bdRate(curves[0], curves[1]).bdRatePercent < -50);
  assert.ok(bdRate(curves[1], curves[2]).bdRatePercent < 0);
});

test("a marked stream goes from encode through the pipe to --recon without being told its filter", () =>
  withTempFolder((cwd) => {
    const script = `pelpipe encode --filter av1 --structure high-delay --recon r.y4m > a.ivf &&
      pelpipe parse a.ivf | pelpipe dit | pelpipe predict | pelpipe deblock | pelpipe compare r.y4m - --exact`;
    const { status, stdout, stderr } = shell(script, [], { cwd, input: toY4m(CLIP) });
    assert.equal(status, 0, stderr);
    assert.match(stdout, /^7 frames[^]*identical/);
  }));

test("a source that cannot be encoded is refused by name, and leaves the outputs alone", () =>
  withTempFolder((cwd) => {
    writeFileSync(join(cwd, "old.ivf"), "kept");
    const encodeInput = (input) => pelpipe(["encode", "-o", "old.ivf", "--recon", "r.y4m"], { cwd, input });
    const deep = encodeInput(toY4m(movingClip({ width: 8, height: 8, bitDepth: 10 }, 1)));
    assert.equal(deep.status, 3);
    assert.match(deep.stderr, /standard input: frame 0 is 8x8 4:2:0 10-bit, and the encoder takes only/);
    assert.ok(!existsSync(join(cwd, "r.y4m")));
    assert.match(encodeInput(toY4m(CLIP).slice(0, -1)).stderr, /frame 6 is cut short/);
    assert.equal(readFileSync(join(cwd, "old.ivf"), "utf8"), "kept");
  }));
