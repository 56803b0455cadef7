/** Clauses 8.7.2 and 8.7.3, step by step, each on a whole picture. */

import { clip3, forEachPosition, subsampling } from "./planes.ts";

const betaOf = (q) => q < 16 ? 0 : q < 29 ? q - 10 : 2 * q - 38;
const TC_FROM_18 = [
  1,
  1,
  1,
  1,
  1,
  1,
  1,
  1,
  1,
  2,
  2,
  2,
  2,
  3,
  3,
  3,
  3,
  4,
  4,
  4,
  5,
  5,
  6,
  6,
  7,
  8,
  9,
  10,
  11,
  13,
  14,
  16,
  18,
  20,
  22,
  24,
];
const tcOf = (q) => TC_FROM_18[clip3(0, 53, q) - 18] ?? 0;
const QPC_FROM_30 = [29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37];

function mayFilterAcross(picture, a, b) {
  if (a.tile !== b.tile && !picture.filterAcrossTiles) return false;
  return a.slice === b.slice || (a.slice.index > b.slice.index ? a : b).slice.filterAcross;
}

function motionDiffers(p, q) {
  const matches = (a, b) => a.picture === b.picture && a.vector.every((value, i) => Math.abs(value - b.vector[i]) < 4);
  return p.length !== q.length || ![q, q.toReversed()].some((order) => p.every((a, i) => matches(a, order[i])));
}

/** @param p, q What holds at the luma positions on both sides. */
function boundaryStrength(picture, p, q) {
  if (!q.block.ctu.slice.deblocks || !mayFilterAcross(picture, p.block.ctu, q.block.ctu)) return 0;
  const isTransformEdge = p.leaf !== q.leaf;
  if (!p.block.motion || !q.block.motion) return isTransformEdge ? 2 : 0;
  if (isTransformEdge && (p.leaf.isCoded || q.leaf.isCoded)) return 1;
  return motionDiffers(p.block.motion, q.block.motion) ? 1 : 0;
}

/** Lines are [p, q], each side counted from the edge. Returns them filtered, and tallies the decisions in `seen`. */
function filterLuma(lines, beta, tc, seen) {
  const curve = (side) => Math.abs(side[2] - 2 * side[1] + side[0]);
  const [dp, dq] = [0, 1].map((side) => curve(lines[0][side]) + curve(lines[3][side]));
  if (dp + dq >= beta) return lines;
  const isStrong = [lines[0], lines[3]].every(([p, q]) =>
    2 * (curve(p) + curve(q)) < beta >> 2 && Math.abs(p[3] - p[0]) + Math.abs(q[0] - q[3]) < beta >> 3 &&
    Math.abs(p[0] - q[0]) < (5 * tc + 1) >> 1
  );
  seen.add(isStrong ? "strong" : "normal");
  const strong = (a, b) =>
    [
      (a[2] + 2 * a[1] + 2 * a[0] + 2 * b[0] + b[1] + 4) >> 3,
      (a[2] + a[1] + a[0] + b[0] + 2) >> 2,
      (2 * a[3] + 3 * a[2] + a[1] + a[0] + b[0] + 4) >> 3,
    ].map((value, i) => clip3(a[i] - 2 * tc, a[i] + 2 * tc, value));
  const normal = (a, delta, activity) => {
    const limit = activity < (beta + (beta >> 1)) >> 3 ? tc >> 1 : 0;
    return [a[0] + delta, a[1] + clip3(-limit, limit, (((a[2] + a[0] + 1) >> 1) - a[1] + delta) >> 1)];
  };
  return lines.map(([p, q]) => {
    if (isStrong) return [strong(p, q), strong(q, p)];
    const delta = (9 * (q[0] - p[0]) - 3 * (q[1] - p[1]) + 8) >> 4;
    if (Math.abs(delta) >= tc * 10) return [p, q];
    return [normal(p, clip3(-tc, tc, delta), dp), normal(q, -clip3(-tc, tc, delta), dq)];
  });
}

function filterChroma(lines, tc) {
  return lines.map(([p, q]) => {
    const delta = clip3(-tc, tc, (((q[0] - p[0]) << 2) + p[1] - q[1] + 4) >> 3);
    return [[p[0] + delta], [q[0] - delta]];
  });
}

function deblockSegment(picture, plane, index, x, y, isVertical, seen) {
  const [across, down] = subsampling(picture.format, index);
  const place = (line, side, i) => {
    const distance = side === 0 ? -1 - i : i;
    return isVertical ? [x + distance, y + line] : [x + line, y + distance];
  };
  const [p, q] = [0, 1].map((side) => picture.at(place(0, side, 0)[0] * across, place(0, side, 0)[1] * down));
  const strength = boundaryStrength(picture, p, q);
  if (strength < (index === 0 ? 1 : 2)) return;
  const { betaOffset, tcOffset } = q.block.ctu.slice;
  let qp = (p.block.qp + q.block.qp + 1) >> 1;
  if (index > 0) {
    qp += picture.chromaQpOffsets[index - 1];
    qp = picture.format.chroma !== "420" ? Math.min(qp, 51) : qp > 43 ? qp - 6 : QPC_FROM_30[qp - 30] ?? qp;
  }
  const tc = tcOf(qp + 2 * (strength - 1) + tcOffset) << (plane.depth - 8);
  const four = [0, 1, 2, 3];
  const lines = four.map((line) => [0, 1].map((side) => four.map((i) => plane.at(...place(line, side, i)))));
  const beta = betaOf(clip3(0, 51, qp + betaOffset)) << (plane.depth - 8);
  (index === 0 ? filterLuma(lines, beta, tc, seen) : filterChroma(lines, tc)).forEach((sides, line) => {
    sides.forEach((values, side) => {
      if (![p, q][side].block.isUnfiltered) values.forEach((value, i) => plane.set(...place(line, side, i), value));
    });
  });
}

export function deblock(picture, planes, seen) {
  for (const isVertical of [true, false]) {
    planes.forEach((plane, index) => {
      forEachPosition(plane.width / 4, plane.height / 4, (column, row) => {
        const position = isVertical ? column : row;
        if (position > 0 && position % 2 === 0) {
          deblockSegment(picture, plane, index, 4 * column, 4 * row, isVertical, seen);
        }
      });
    });
  }
}

export function applySao(picture, planes) {
  planes.forEach((plane, index) => {
    const source = plane.copy();
    const [across, down] = subsampling(picture.format, index);
    const blockAt = (x, y) => picture.at(x * across, y * down).block;
    forEachPosition(plane.width, plane.height, (x, y) => {
      const { ctu, isUnfiltered } = blockAt(x, y);
      const sao = ctu.sao[index], sample = source.at(x, y);
      if (!sao || isUnfiltered) return;
      if (sao.band !== undefined) {
        return plane.set(x, y, sample + (sao.offsets[((sample >> (plane.depth - 5)) - sao.band) & 31] ?? 0));
      }
      const [dx, dy] = [[1, 0], [0, 1], [1, 1], [-1, 1]][sao.edgeClass];
      let signs = 0;
      for (const [nx, ny] of [[x - dx, y - dy], [x + dx, y + dy]]) {
        if (nx < 0 || ny < 0 || nx >= plane.width || ny >= plane.height) return;
        if (!mayFilterAcross(picture, ctu, blockAt(nx, ny).ctu)) return;
        signs += Math.sign(sample - source.at(nx, ny));
      }
      if (signs !== 0) plane.set(x, y, sample + sao.offsets[signs < 0 ? signs + 2 : signs + 1]);
    });
  });
}
