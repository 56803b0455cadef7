import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compareFrames } from "../../analysis/metrics/compare.ts";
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
