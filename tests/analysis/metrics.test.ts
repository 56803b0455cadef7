import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { compareFrames } from "../../analysis/metrics/compare.ts";
import { PlaneMeter } from "../../analysis/metrics/plane_meter.ts";
import { movingClip, noise, paintFrame } from "./pictures.ts";

const near = (actual, expected, tolerance = 1e-9) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
const flat = (shape, value) => paintFrame({ width: 16, height: 16, ...shape }, () => value);

/** The mean SSIM of 8x8 windows, from means and sample variances. */
function scalarSsim(a, b, width, peak) {
  const scores = [];
  for (let top = 0; top + 8 <= a.length / width; top += 4) {
    for (let left = 0; left + 8 <= width; left += 4) {
      const at = Array.from({ length: 64 }, (_, i) => (top + (i >> 3)) * width + left + (i & 7));
      const sum = (term) => at.reduce((total, i) => total + term(i), 0);
      const [meanA, meanB] = [sum((i) => a[i]) / 64, sum((i) => b[i]) / 64];
      const variances = sum((i) => (a[i] - meanA) ** 2 + (b[i] - meanB) ** 2) / 63;
      const covariance = sum((i) => (a[i] - meanA) * (b[i] - meanB)) / 63;
      const [c1, c2] = [Math.round((0.01 * peak) ** 2 * 64) / 64 ** 2, (0.03 * peak) ** 2];
      scores.push((2 * meanA * meanB + c1) / (meanA ** 2 + meanB ** 2 + c1) * (2 * covariance + c2) / (variances + c2));
    }
  }
  return scores.reduce((total, score) => total + score) / scores.length;
}

test("the SIMD metrics equal scalar ones at every size and depth", async () => {
  const meter = new PlaneMeter();
  const side = fc.integer({ min: 8, max: 45 });
  const depths = fc.constantFrom(8, 10, 12, 13, 16);
  const property = fc.property(side, side, depths, fc.nat(), fc.nat(2), (width, height, bitDepth, seed, kind) => {
    const [a, b] = [0, 1].map((side) =>
      paintFrame({ width, height, bitDepth, chroma: "400" }, (x, y, _, peak) => {
        const own = noise(x, y, seed, side);
        return peak * [own, noise(x, y, seed) + own / 20, own < 0.9 ? 1 : 0][kind];
      }).planes[0]
    );
    const { squaredError, ssim, overflow } = meter.measure(a, b, width, bitDepth);
    assert.equal(squaredError, [...a].reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));
    near(ssim, scalarSsim(a, b, width, 2 ** bitDepth - 1), 1e-5);
    assert.equal(overflow, undefined);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("black against white is 0 dB, however large the picture", async () => {
  for (const bitDepth of [8, 16]) {
    const shape = { width: 1024, height: 600, chroma: "400", bitDepth };
    const { psnr } = await compareFrames([flat(shape, 0)], [flat(shape, 65535)]);
    assert.deepEqual(psnr, { y: 0, all: 0 });
  }
});

test("PSNR comes from the clip's mean squared error, and the frames' mean is kept apart", async () => {
  const result = await compareFrames([flat({}, 100), flat({}, 100)], [flat({}, 101), flat({}, 110)]);
  near(result.psnr.all, 10 * Math.log10(255 ** 2 / 50.5));
  near(result.meanFramePsnr.all, 10 * Math.log10(255 ** 2 / 10));
});

test("the first differing sample is named, and planes weigh by their size", async () => {
  const [reference, changed] = [0, 1].map(() => [flat({}, 50), flat({}, 50), flat({}, 50)]);
  changed[1].planes[2][3 * 8 + 5] = 60;
  const { firstDifference, psnr } = await compareFrames(reference, changed);
  assert.deepEqual(firstDifference, { frame: 1, plane: "v", x: 5, y: 3, reference: 50, test: 60 });
  assert.equal(psnr.y, Infinity);
  near(psnr.v - psnr.all, -10 * Math.log10(6));
});

test("planes smaller than a window still get an SSIM", async () => {
  const [first, second] = movingClip({ width: 5, height: 1 }, 2);
  const { ssim } = await compareFrames([first], [second]);
  assert.ok(ssim.y > 0.5 && ssim.y < 1 && ssim.u > 0.5, JSON.stringify(ssim));
});

test("clips that cannot be compared say how they differ", async () => {
  const one = flat({}, 1);
  const tooDeep = flat({ bitDepth: 10 }, 1);
  tooDeep.planes[1][7] = 1024;
  const cases = [
    [[one], [flat({ width: 18 }, 1)], /differs in size: 16x16 .* 18x16/],
    [[one], [flat({ chroma: "444", bitDepth: 10 }, 1)], /differs in chroma format: /],
    [[one], [one, one, one], /counts differ: 1 in the reference, 3 in the test clip/],
    [[one, one], [], /counts differ: 2 in the reference, 0 in/],
    [[], [], /no frames/],
    [[flat({ bitDepth: 10 }, 1)], [tooDeep], /the test clip: frame 0 has samples that do not fit in 10 bits/],
  ];
  for (const [reference, other, message] of cases) await assert.rejects(compareFrames(reference, other), message);
});

test("depths are brought together, sizes on request, and a difference in range is told", async () => {
  const notes = [], options = { scale: true, onNotice: (note) => notes.push(note) };
  const other = flat({ width: 6, height: 40, bitDepth: 10 }, 400);
  other.presentation = { ...other.presentation, fullRange: true };
  const { firstDifference } = await compareFrames([flat({}, 100), flat({}, 100)], [other, other], options);
  assert.equal(firstDifference, undefined);
  assert.match(notes.join("|"), /^[^|]*test clip is marked as full range[^|]*\|[^|]*8 to 10 bits\|[^|]*6x40 to 16x16$/);
});
