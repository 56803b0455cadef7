import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compareFrames } from "../../analysis/metrics/compare.ts";
import { PERCEPTUAL_METRICS } from "../../analysis/metrics/names.ts";
import { withDepth } from "../../pipeline/pictures/depth.ts";
import { Random } from "../../scripts/random.ts";
import { hasTool, shell } from "../helpers/cli.ts";
import { ROOT } from "../helpers/files.ts";
import { movingClip, noise, paintFrame } from "./pictures.ts";

const SHARED = join(ROOT, "..", "shared"), REFERENCE = join(SHARED, "reference", "metrics");
const near = (actual, expected, tolerance, label = "") =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${label} ${actual} is not ${expected}`);

async function scoresOf(reference, other, metrics = PERCEPTUAL_METRICS) {
  const notes = [];
  const { perceptual } = await compareFrames(reference, other, { metrics, onNotice: (note) => notes.push(note) });
  return { ...perceptual, notes };
}

test("the scores are libvmaf's", { skip: !existsSync(REFERENCE) || !hasTool("ffmpeg") }, () => {
  for (const { reference, distorted, mean } of JSON.parse(readFileSync(join(REFERENCE, "values.json"), "utf8")).pairs) {
    const script = 'ffmpeg -v error -i "$1" -strict -1 -f yuv4mpegpipe - | pelpipe compare - "$2" --metrics all --json';
    const scores = JSON.parse(shell(script, [join(SHARED, reference), join(REFERENCE, distorted)]).stdout);
    if (mean.float_ms_ssim) near(scores.ms_ssim, mean.float_ms_ssim, 0.0001, distorted);
    else assert.deepEqual([scores.ms_ssim, scores.notes.length], [null, 1]);
    near(scores.psnr_hvs, mean.psnr_hvs, 0.05, distorted);
    near(scores.ciede2000, mean.ciede2000, 0.001, distorted);
  }
});

function labOf([luma, cb, cr]) {
  const [y, u, v] = [(luma - 16) / 219, (cb - 128) / 224, (cr - 128) / 224];
  const rgb = [y + 1.28033 * v, y - 0.21482 * u - 0.38059 * v, y + 2.12798 * u]
    .map((value) => value > 0.04045 ? ((value + 0.055) / 1.055) ** 2.4 : value / 12.92);
  const [fx, fy, fz] = [[0.4124564, 0.3575761, 0.1804375], [0.2126729, 0.7151522, 0.072175], [
    0.0193339,
    0.119192,
    0.9503041,
  ]]
    .map((row) => row.reduce((sum, weight, i) => sum + weight * rgb[i], 0) / row.reduce((sum, weight) => sum + weight))
    .map((value) => value > 216 / 24389 ? Math.cbrt(value) : (24389 / 27 * value + 16) / 116);
  return [116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz)];
}

/** The formula as Sharma, Wu and Dalal state it, with angles. */
function deltaE([l1, a1, b1], [l2, a2, b2]) {
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => (degrees) => wave(degrees * Math.PI / 180));
  const saturation = (chroma) => Math.sqrt(chroma ** 7 / (chroma ** 7 + 25 ** 7));
  const stretch = 1.5 - saturation((Math.hypot(a1, b1) + Math.hypot(a2, b2)) / 2) / 2;
  const [[c1, h1], [c2, h2]] = [[a1, b1], [a2, b2]]
    .map(([a, b]) => [Math.hypot(stretch * a, b), Math.atan2(b, stretch * a) * 180 / Math.PI]);
  const turn = (h2 - h1 + 540) % 360 - 180, hue = (h1 + turn / 2 + 360) % 360;
  const [chroma, grey] = [(c1 + c2) / 2, ((l1 + l2) / 2 - 50) ** 2];
  const t = 1 - 0.17 * cos(hue - 30) + 0.24 * cos(2 * hue) + 0.32 * cos(3 * hue + 6) - 0.2 * cos(4 * hue - 63);
  const l = (l2 - l1) / (0.65 * (1 + 0.015 * grey / Math.sqrt(20 + grey))), c = (c2 - c1) / (1 + 0.045 * chroma);
  const h = 2 * Math.sqrt(c1 * c2) * sin(turn / 2) / (4 * (1 + 0.015 * chroma * t));
  const rotation = -2 * saturation(chroma) * sin(60 * Math.exp(-(((hue - 275) / 25) ** 2)));
  return Math.sqrt(l * l + c * c + h * h + rotation * c * h);
}

test("CIEDE2000 is the textbook formula for any two colours, at any size and in any chroma format", async () => {
  const random = new Random(1);
  for (let round = 0; round < 300; round++) {
    const first = [...random.bytes(3)], reach = random.pick([3, 30, 255]);
    const second = first.map((value) => Math.abs(value - random.integer(1, reach)));
    const shape = {
      width: random.integer(1, 9),
      height: random.integer(1, 3),
      chroma: random.pick(["420", "422", "444"]),
    };
    const [a, b] = [first, second].map((colour) => [paintFrame(shape, (_x, _y, plane) => colour[plane])]);
    const { ciede2000 } = await scoresOf(a, b, ["ciede2000"]);
    near(ciede2000, 45 - 20 * Math.log10(deltaE(labOf(first), labOf(second))), 0.01, `${first} and ${second}`);
  }
});

test("a change of brightness alone costs what the formulas say", async () => {
  const [a, b] = [100, 110].map((value) => [paintFrame({ width: 177, height: 179, chroma: "400" }, () => value)]);
  const scores = await scoresOf(a, b);
  near(scores.ms_ssim, ((2 * 100 * 110 + 6.5025) / (100 ** 2 + 110 ** 2 + 6.5025)) ** 0.1333, 1e-4);
  near(scores.psnr_hvs, 20 * Math.log10(255 / (10 * 1.619387)), 0.3);
  assert.deepEqual([scores.ciede2000, scores.notes], [null, ["there is no CIEDE2000, as it needs colour"]]);
});

test("identical clips score best, more noise scores less, and depth changes little", async () => {
  const [clean] = movingClip({ width: 181, height: 177 }, 1);
  const noisy = (reach) =>
    paintFrame(clean, (x, y, plane) => clean.planes[plane][y * (plane ? 91 : 181) + x] + reach * (noise(x, y) - 0.5));
  const [same, little, much] = await Promise.all([0, 20, 60].map((reach) => scoresOf([clean], [noisy(reach)])));
  assert.deepEqual([same.ms_ssim.toFixed(6), same.psnr_hvs, same.ciede2000], ["1.000000", Infinity, Infinity]);
  const deep = await scoresOf([clean], [withDepth(noisy(60), 12)]);
  assert.deepEqual(deep.notes, ["the reference is shifted up from 8 to 12 bits"]);
  for (const metric of PERCEPTUAL_METRICS) {
    assert.ok(much[metric] < little[metric] && little[metric] < same[metric], metric);
    near(deep[metric] / much[metric], 1, 0.01, metric);
  }
});

test("a picture that is too small has no score, and says so once", async () => {
  const clip = movingClip({ width: 175, height: 14 }, 3);
  const { ms_ssim, psnr_hvs, notes } = await scoresOf(clip, clip);
  assert.deepEqual([ms_ssim, psnr_hvs, notes.length], [null, null, 2]);
});
