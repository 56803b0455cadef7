/**
 * Checks a folder of images against its shown.tsv: the size as shown, whether there is alpha, and the mean RGB of 4x4
 * cells without tone mapping.
 *
 *     deno run -A scripts/images.ts FOLDER
 */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { openVideo, type RgbImage, toRgb } from "../mod.ts";

const CELLS = 4;
const TOLERANCE = 8;

/** Cells start at multiples of a quarter of the length, rounded down. */
function cellOf(position: number, length: number): number {
  return Math.ceil(CELLS * (position + 1) / length) - 1;
}

function cellMeans({ width, height, channels, data }: RgbImage): number[] {
  const [sums, counts] = [new Float64Array(3 * CELLS ** 2), new Float64Array(CELLS ** 2)];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += channels) {
      const cell = cellOf(y, height) * CELLS + cellOf(x, width);
      for (let channel = 0; channel < 3; channel++) sums[3 * cell + channel] += data[at + channel];
      counts[cell]++;
    }
  }
  return Array.from(sums, (sum, i) => sum / counts[Math.floor(i / 3)]);
}

const [folder] = process.argv.slice(2);
const rows = readFileSync(join(folder, "shown.tsv"), "utf8").split("\n").filter(Boolean).slice(1)
  .map((row) => row.split("\t"));
let [failures, worst] = [0, 0];
for (const [file, width, height, alpha, ...cells] of rows) {
  const video = await openVideo(join(folder, file));
  const image = toRgb(await video.frame(0).finally(video.close), { toneMap: false });
  const error = Math.max(...cellMeans(image).map((mean, i) => Math.abs(mean - Number(cells[i]))));
  const shape = `${image.width}x${image.height}, alpha ${image.channels - 3}`;
  worst = Math.max(worst, error);
  if (shape === `${width}x${height}, alpha ${alpha}` && error <= TOLERANCE) continue;
  failures++;
  console.log(`failed ${file}: ${shape}, a cell off by ${error.toFixed(1)}`);
}
console.log(`${rows.length - failures} passed, ${failures} failed; the worst cell is off by ${worst.toFixed(1)}`);
process.exit(failures > 0 || rows.length === 0 ? 1 : 0);
