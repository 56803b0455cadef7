import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compareFrames } from "../../analysis/metrics/compare.ts";
import { shapeInName } from "../../pipeline/pictures/raw_names.ts";
import { bytesOf, concatBytes } from "../../runtime/bytes.ts";
import { pelpipe, run, toolTest } from "../helpers/cli.ts";
import { withTempFolder } from "../helpers/files.ts";
import { movingClip, toY4m } from "./pictures.ts";

function withFiles(files, body) {
  return withTempFolder((cwd) => {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    return body((args, input) => pelpipe(args, { cwd, input }), cwd);
  });
}

const CLIP = movingClip({ width: 35, height: 21 }, 3);

test("Y4M against the same frames as raw YUV is identical, in valid JSON", () => {
  const raw = concatBytes(CLIP.flatMap((frame) => frame.planes.map(bytesOf)));
  return withFiles({ "a.y4m": toY4m(CLIP), "a.yuv": raw }, (cli) => {
    const { status, stdout } = cli(["compare", "a.y4m", "--size", "35x21", "--json", "--per-frame", "--exact"], raw);
    const { frames, identical, psnr, ssim, per_frame } = JSON.parse(stdout);
    assert.deepEqual([status, frames, identical, psnr.all, ssim.all, per_frame.length], [0, 3, true, null, 1, 3]);
    const unsized = cli(["compare", "a.y4m", "a.yuv"]);
    assert.equal(unsized.status, 2);
    assert.match(unsized.stderr, /a\.yuv: raw YUV needs --size/);
  });
});

test("a threshold sets the exit status, and the figures are still written", () =>
  withFiles({ "a.y4m": toY4m(CLIP), "b.y4m": toY4m([CLIP[0], CLIP[2], CLIP[2]]) }, (cli) => {
    assert.equal(cli(["compare", "a.y4m", "b.y4m", "--min-psnr", "10", "--min-ssim", "0.5"]).status, 0);
    const { status, stdout, stderr } = cli(["compare", "a.y4m", "b.y4m", "--min-psnr", "60", "--csv", "-"]);
    assert.equal(status, 1);
    assert.match(stdout, /^frame,psnr_y,psnr_u,psnr_v,psnr_all,ssim_y.*\n0,inf,.*\n1,\d\d\.\d{6},.*\n2,inf,.*\n$/);
    assert.match(stderr, /first difference: frame 1, plane Y[^]*is below 60/);
  }));

toolTest("ffmpeg", "PSNR and SSIM agree with FFmpeg's filters", async () => {
  for (const shape of [{ width: 64, height: 48 }, { width: 50, height: 37, chroma: "422", bitDepth: 10 }]) {
    const clip = movingClip(shape, 4);
    const [a, b] = [clip.slice(0, 3), clip.slice(1)];
    const { psnr, ssim } = await compareFrames(a, b);
    const { stderr } = await withFiles(
      { "a.y4m": toY4m(a), "b.y4m": toY4m(b) },
      (_, cwd) => run("ffmpeg -i a.y4m -i b.y4m -lavfi [0][1]psnr;[0][1]ssim -f null -".split(" "), { cwd }),
    );
    for (const [scores, label, tolerance] of [[psnr, "PSNR", 1e-3], [ssim, "SSIM", 1e-4]]) {
      const theirs = new RegExp(`${label} .*`).exec(stderr)[0].match(/(?<=:)[\d.]+/g);
      Object.values(scores).forEach((ours, i) => assert.ok(Math.abs(ours - theirs[i]) < tolerance, `${label} ${i}`));
    }
  }
});

test("bdrate prints JSON, and names the file that it cannot use", () =>
  withFiles({ "a.csv": "rate,psnr\n100,30\n200,33\n", "b.csv": "PSNR;Rate\n33;180\n30;90\n" }, (cli) => {
    const { bd_rate_percent, bd_psnr_db, overlap } = JSON.parse(cli(["bdrate", "a.csv", "b.csv", "--json"]).stdout);
    assert.deepEqual([bd_rate_percent.toFixed(6), bd_psnr_db.toFixed(3)], ["-10.000000", "0.456"]);
    assert.deepEqual(overlap.psnr, { from: 30, to: 33, fraction: 1 });
    const { status, stderr } = cli(["bdrate", "a.csv", "b.csv", "--method", "cubic"]);
    assert.equal(status, 1);
    assert.match(stderr, /a\.csv: too few points/);
  }));

test("bdrate takes any named columns", () =>
  withFiles({ "a.csv": "kbps,VMAF,psnr\n100,70,1\n200,80,2\n", "b.csv": "kbps,vmaf\n90,70\n180,80\n" }, (cli) => {
    const args = ["bdrate", "a.csv", "b.csv", "--rate-column", "kbps"];
    assert.match(cli([...args, "--column", "vmaf"]).stdout, /^BD-rate +-10\.0000%.*\nBD-vmaf +\+1\.5200\n/);
    assert.match(cli([...args, "--column", "psnr"]).stderr, /b\.csv: no row has the column headings "kbps" and "psnr"/);
  }));

test("raw YUV takes its shape from its name, and is not silently read at the wrong depth", () => {
  const deep = movingClip({ width: 32, height: 16, bitDepth: 10 }, 2);
  const raw = concatBytes(deep.flatMap((frame) => frame.planes.map(bytesOf)));
  return withFiles({ "a.y4m": toY4m(deep), "a_32x16_10bit.yuv": raw, "a.yuv": raw }, (cli) => {
    assert.equal(cli(["compare", "a.y4m", "a_32x16_10bit.yuv", "--exact"]).status, 0);
    const args = ["compare", "a.yuv", "a.yuv", "--size", "32x16"], { status, stderr } = cli(args);
    assert.match(stderr, /a\.yuv: the samples look as if each takes 16 bits/);
    assert.deepEqual([status, cli([...args, "--pixel-format", "yuv420p"]).status], [2, 0]);
  });
});

test("the usual ways to name a raw file are understood, and other numbers are left alone", () => {
  const names = {
    "640x480/Tango2_3840x2160_60fps_10bit_420.yuv": { width: 3840, height: 2160, chroma: "420", bitDepth: 10 },
    "bus_352x288_420_f20_b8.yuv": { width: 352, height: 288, chroma: "420", bitDepth: 8 },
    "a.1280x720p50.yuv422p12le.yuv": { width: 1280, height: 720, chroma: "422", bitDepth: 12 },
    "from_10-bit_to_8bit.yuv": { bitDepth: 8 },
    "gray_cat_400_kbps_qp10_1080p10.yuv": {},
  };
  for (const [name, shape] of Object.entries(names)) assert.deepEqual(shapeInName(name), shape, name);
});
