/** Clause 8.6, step by step. Blocks are arrays in raster order. */

import { clip3 } from "./planes.ts";

const clip16 = (value) => clip3(-32768, 32767, value);
const shiftRounding = (value, shift) => Math.floor((value + 2 ** (shift - 1)) / 2 ** shift);

/** The first column of transMatrix, from which the symmetries of the cosine give the rest. */
// deno-fmt-ignore
const FIRST_COLUMN = [
  64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46, 43, 38, 36, 31, 25, 22, 18,
  13, 9, 4,
];
const DST = [[29, 55, 74, 84], [74, 74, 0, -74], [84, -29, -74, 55], [55, -84, 74, -29]];

function dctMatrix(size) {
  return Array.from({ length: size }, (_, frequency) =>
    Array.from({ length: size }, (_, position) => {
      const cosine = Math.cos((2 * position + 1) * frequency * Math.PI / (2 * size));
      return Math.sign(cosine) * FIRST_COLUMN[Math.round(Math.acos(Math.abs(cosine)) * 64 / Math.PI)];
    }));
}
const DCT = Object.fromEntries([4, 8, 16, 32].map((size) => [size, dctMatrix(size)]));

function transform(d, size, matrix) {
  const sum = (term) => matrix.reduce((total, row, frequency) => total + term(row, frequency), 0);
  const g = d.map((_, i) =>
    clip16(shiftRounding(sum((row, k) => row[Math.floor(i / size)] * d[k * size + i % size]), 7))
  );
  return g.map((_, i) => sum((row, k) => row[i % size] * g[i - i % size + k]));
}

function scale(levels, block, depth, scaling) {
  const area = block.size ** 2;
  const matrix = 2 * (area - 16) + (block.plane + (block.intra ? 0 : 3)) * area;
  const step = [40, 45, 51, 57, 64, 72][block.qp % 6] * 2 ** Math.floor(block.qp / 6);
  return levels.map((level, i) => {
    const m = block.usesScalingList ? scaling[matrix + i] : 16;
    return clip16(shiftRounding(level * m * step, depth + Math.log2(block.size) - 5));
  });
}

export function residualOf(block, format, scaling, lumaResidual) {
  const { size, kind } = block;
  const depth = block.plane ? format.chromaDepth : format.lumaDepth;
  let r = Array(size * size).fill(0);
  for (const [position, level] of block.coefficients) r[position] = level;
  if (kind !== "bypass" && kind !== "pcm") {
    r = scale(r, block, depth, scaling);
    r = kind === "skip" ? r.map((d) => d * 32 * size) : transform(r, size, kind === "dst" ? DST : DCT[size]);
    r = r.map((value) => clip16(shiftRounding(value, 20 - depth)));
  }
  if (block.rotate) r.reverse();
  r.forEach((_, i) => {
    if (block.rdpcm === "horizontal" && i % size > 0) r[i] += r[i - 1];
    if (block.rdpcm === "vertical" && i >= size) r[i] += r[i - size];
  });
  r = [...Int16Array.from(r)];
  if (!block.crossScale) return r;
  return r.map((value, i) =>
    clip16(value + ((block.crossScale * ((lumaResidual[i] << format.chromaDepth) >> format.lumaDepth)) >> 3))
  );
}
