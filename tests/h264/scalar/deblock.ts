/** The deblocking filter (8.7), a line at a time, from given boundary strengths. */

import { clip3, subsampling } from "../../hevc/scalar/planes.ts";

const FIRST_INDEX = 16;
// Tables 8-16 and 8-17, from index 16 on.
// deno-fmt-ignore
const ALPHA = [
  4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36,
  40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255,
];
// deno-fmt-ignore
const BETA = [
  2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9,
  10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
];
// deno-fmt-ignore
const TC0 = [
  [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6, 6, 7, 8, 9, 10, 11, 13],
  [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 7, 8, 8, 10, 11, 12, 13, 15, 17],
  [0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 23, 25],
];

/** 8.7.2.4, for the side `p`. */
function filterStrongly([p0, p1, p2, p3], [q0, q1], alpha, beta, isChroma) {
  if (isChroma || Math.abs(p2 - p0) >= beta || Math.abs(p0 - q0) >= (alpha >> 2) + 2) {
    return [(2 * p1 + p0 + q1 + 2) >> 2];
  }
  return [
    (p2 + 2 * p1 + 2 * p0 + 2 * q0 + q1 + 4) >> 3,
    (p2 + p1 + p0 + q0 + 2) >> 2,
    (2 * p3 + 3 * p2 + p1 + p0 + q0 + 4) >> 3,
  ];
}

/** 8.7.2.3. */
function filterNormally(p, q, beta, tc0, isChroma) {
  const isFlat = (side) => !isChroma && Math.abs(side[2] - side[0]) < beta;
  const tc = isChroma ? tc0 + 1 : tc0 + Number(isFlat(p)) + Number(isFlat(q));
  const delta = clip3(-tc, tc, (((q[0] - p[0]) << 2) + p[1] - q[1] + 4) >> 3);
  const second = (side) =>
    isFlat(side) ? [side[1] + clip3(-tc0, tc0, (side[2] + ((p[0] + q[0] + 1) >> 1) - (side[1] << 1)) >> 1)] : [];
  return [[p[0] + delta, ...second(p)], [q[0] - delta, ...second(q)]];
}

/** 8.7.2.2. Returns the new samples of both sides. */
function filterLine(p, q, strength, qp, offsets, depth, isChroma) {
  const [indexA, indexB] = offsets.map((offset) => clip3(0, 51, qp + offset) - FIRST_INDEX);
  const [alpha, beta] = [(ALPHA[indexA] ?? 0) << (depth - 8), (BETA[indexB] ?? 0) << (depth - 8)];
  const isSmall = Math.abs(p[0] - q[0]) < alpha && Math.abs(p[1] - p[0]) < beta && Math.abs(q[1] - q[0]) < beta;
  if (strength === 0 || !isSmall) return [[], []];
  if (strength < 4) return filterNormally(p, q, beta, TC0[strength - 1][indexA] << (depth - 8), isChroma);
  return [filterStrongly(p, q, alpha, beta, isChroma), filterStrongly(q, p, alpha, beta, isChroma)];
}

function filterEdges(target, plane, format, macroblock, neighbour, isVertical, seen) {
  const [across, down] = subsampling(format, plane), isChroma = across === 2;
  const [extent, lines] = isVertical ? [16 / across, 16 / down] : [16 / down, 16 / across];
  const { edges } = macroblock;
  for (let edge = neighbour ? 0 : 4; edge < extent; edge += 4) {
    if (edge % 8 && macroblock.transform8x8 && !isChroma) continue;
    const sides = [edge === 0 ? neighbour : macroblock, macroblock];
    const qp = (sides[0].qps[plane] + sides[1].qps[plane] + 1) >> 1;
    for (let line = 0; line < lines; line++) {
      const [x, y] = isVertical ? [edge, line] : [line, edge];
      const strength = (isVertical ? edges.vertical : edges.horizontal)[(y * down & 12) + (x * across >> 2)];
      const place = (side, i) => {
        const away = side === 0 ? -1 - i : i;
        return [macroblock.x / across + x + (isVertical ? away : 0), macroblock.y / down + y + (isVertical ? 0 : away)];
      };
      const [p, q] = [0, 1].map((side) => [0, 1, 2, 3].map((i) => target.at(...place(side, i))));
      filterLine(p, q, strength, qp, edges.offsets, target.depth, isChroma).forEach((samples, side) => {
        seen.add(samples.length);
        if (!sides[side].bypass) samples.forEach((sample, i) => target.set(...place(side, i), sample));
      });
    }
  }
}

/** @param seen Collects how many samples of a side the filters changed, to show that each ran. */
export function deblock({ format, macroblocks }, planes, seen) {
  macroblocks.forEach((macroblock, index) => {
    const left = macroblock.x > 0 && macroblocks[index - 1], top = macroblocks[index - format.width / 16];
    planes.forEach((target, plane) => {
      filterEdges(target, plane, format, macroblock, left, true, seen);
      filterEdges(target, plane, format, macroblock, top, false, seen);
    });
  });
}
