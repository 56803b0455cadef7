/** Clause 8.5.3.3, step by step. */

import { forEachPosition, subsampling } from "./planes.ts";

const LUMA = [[], [-1, 4, -10, 58, 17, -5, 1, 0], [-1, 4, -11, 40, 40, -11, 4, -1], [0, 1, -5, 17, 58, -10, 4, -1]];
const CHROMA_HALF = [[-2, 58, 10, -2], [-4, 54, 16, -2], [-6, 46, 28, -4]];
const CHROMA = [[], ...CHROMA_HALF, [-4, 36, 36, -4], ...CHROMA_HALF.map((taps) => taps.toReversed()).reverse()];

const filter = (taps, sample) => taps.reduce((sum, tap, i) => sum + tap * sample(i + 1 - taps.length / 2), 0);

/** @param filters One for each fraction of a sample that the vector counts in. */
function interpolate(reference, filters, x, y, vectorX, vectorY) {
  const units = filters.length, shift = reference.depth - 8;
  const across = filters[vectorX & (units - 1)], down = filters[vectorY & (units - 1)];
  x += Math.floor(vectorX / units);
  y += Math.floor(vectorY / units);
  const row = (dy) => filter(across, (dx) => reference.at(x + dx, y + dy)) >> shift;
  if (across.length > 0) return down.length > 0 ? filter(down, row) >> 6 : row(0);
  if (down.length > 0) return filter(down, (dy) => reference.at(x, y + dy)) >> shift;
  return reference.at(x, y) << (14 - reference.depth);
}

function combine([a, b], weights, log2Denominator, depth) {
  const shift = 14 - depth;
  if (!weights) return b === undefined ? (a + (1 << (shift - 1))) >> shift : (a + b + (1 << shift)) >> (shift + 1);
  const log2Wd = log2Denominator + shift;
  const [[w0, o0], [w1, o1] = []] = weights;
  if (b === undefined) return ((a * w0 + (1 << (log2Wd - 1))) >> log2Wd) + o0;
  return (a * w0 + b * w1 + ((o0 + o1 + 1) << log2Wd)) >> (log2Wd + 1);
}

export function predictInter(planes, block, format, references) {
  const table = block.ctu.slice.weights;
  planes.forEach((plane, index) => {
    const [across, down] = subsampling(format, index);
    const weights = table && block.motion.map(({ list, refIdx }) => table.entries[list][refIdx][index]);
    forEachPosition(block.width / across, block.height / down, (dx, dy) => {
      const x = block.x / across + dx, y = block.y / down + dy;
      const values = block.motion.map(({ picture, vector: [vx, vy] }) =>
        index === 0
          ? interpolate(references[picture][0], LUMA, x, y, vx, vy)
          : interpolate(references[picture][index], CHROMA, x, y, vx * 2 / across, vy * 2 / down)
      );
      plane.set(x, y, combine(values, weights, table?.log2Denominators[Math.min(index, 1)], plane.depth));
    });
  });
}
