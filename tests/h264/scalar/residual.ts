/** Scaling and inverse transforms (8.5), a coefficient at a time. */

import { forEachPosition, subsampling } from "../../hevc/scalar/planes.ts";

const NORMS_4X4 = [[10, 16, 13], [11, 18, 14], [13, 20, 16], [14, 23, 18], [16, 25, 20], [18, 29, 23]];
const NORMS_8X8 = [
  [20, 18, 32, 19, 25, 24],
  [22, 19, 35, 21, 28, 26],
  [26, 23, 42, 24, 33, 31],
  [28, 25, 45, 26, 35, 33],
  [32, 28, 51, 30, 40, 38],
  [36, 32, 58, 34, 46, 43],
];
const HADAMARD = { 2: [[1, 1], [1, -1]], 4: [[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]] };

function normAdjust(size, m, i, j) {
  if (size === 4) return NORMS_4X4[m][i % 2 === 0 && j % 2 === 0 ? 0 : i % 2 === 1 && j % 2 === 1 ? 1 : 2];
  const either = (test) => test(i, j) || test(j, i);
  const classes = [
    i % 4 === 0 && j % 4 === 0,
    i % 2 === 1 && j % 2 === 1,
    i % 4 === 2 && j % 4 === 2,
    either((a, b) => a % 4 === 0 && b % 2 === 1),
    either((a, b) => a % 4 === 0 && b % 4 === 2),
    true,
  ];
  return NORMS_8X8[m][classes.indexOf(true)];
}

function transformSize(format, macroblock, plane) {
  return macroblock.transform8x8 && subsampling(format, plane)[0] === 1 ? 8 : 4;
}

/** What a level is multiplied by: LevelScale with its shift, which may leave a fraction. */
export function levelScale({ format, scaling }, macroblock, plane, x, y, qpOffset = 0) {
  const size = transformSize(format, macroblock, plane), [i, j] = [y % size, x % size];
  const qp = macroblock.qps[plane] + 6 * ((plane ? format.chromaDepth : format.lumaDepth) - 8) + qpOffset;
  const weight = scaling[(size === 8 ? 6 : 0) + (macroblock.size ? 0 : 3) + plane][i * size + j];
  return weight * normAdjust(size, qp % 6, i, j) * 2 ** (Math.floor(qp / 6) - (size === 8 ? 6 : 4));
}

function transform4([d0, d1, d2, d3]) {
  const [e0, e1, e2, e3] = [d0 + d2, d0 - d2, (d1 >> 1) - d3, d1 + (d3 >> 1)];
  return [e0 + e3, e1 + e2, e1 - e2, e0 - e3];
}

function transform8([d0, d1, d2, d3, d4, d5, d6, d7]) {
  const [e1, e3] = [-d3 + d5 - d7 - (d7 >> 1), d1 + d7 - d3 - (d3 >> 1)];
  const [e5, e7] = [-d1 + d7 + d5 + (d5 >> 1), d3 + d5 + d1 + (d1 >> 1)];
  const even = transform4([d0, d2, d4, d6]);
  const odd = [e7 - (e1 >> 2), (e3 >> 2) - e5, e3 + (e5 >> 2), e1 + (e7 >> 2)];
  return [...even.map((value, i) => value + odd[i]), ...even.map((value, i) => value - odd[i]).reverse()];
}

/** 8.5.10 and 8.5.11: the DC coefficient of the 4x4 block in a column and row. */
function dcOf(picture, macroblock, plane, column, row, columns, rows) {
  const { dc } = macroblock.planes[plane];
  if (macroblock.bypass) return dc.get(row * columns + column) ?? 0;
  let f = 0;
  for (const [at, level] of dc) {
    f += HADAMARD[rows][row][Math.floor(at / columns)] * level * HADAMARD[columns][at % columns][column];
  }
  if (rows === 2) return Math.floor(f * levelScale(picture, macroblock, plane, 0, 0) / 2);
  return Math.floor(f * levelScale(picture, macroblock, plane, 0, 0, columns === 2 ? 3 : 0) / 4 + 0.5);
}

/** 8.5.15: lossless vertical and horizontal prediction sum the residual along their direction. */
function accumulate(r, macroblock, width, height) {
  const size = width === 8 ? 16 : macroblock.size;
  forEachPosition(width, height, (x, y) => {
    const mode = width === 8 ? [2, 1, 0, 3][macroblock.chromaMode] : macroblock.modes[(y & 12) + (x >> 2)];
    if (mode === 0 && y % size > 0) r[y][x] += r[y - 1][x];
    if (mode === 1 && x % size > 0) r[y][x] += r[y][x - 1];
  });
}

/** The residual of one plane of a macroblock, as rows. */
export function residualOf(picture, macroblock, plane) {
  const [width, height] = subsampling(picture.format, plane).map((factor) => 16 / factor);
  const r = Array.from({ length: height }, () => Array(width).fill(0));
  for (const [at, level] of macroblock.planes[plane].levels) {
    const [x, y] = [at & 15, at >> 4];
    r[y][x] = macroblock.bypass ? level : Math.floor(level * levelScale(picture, macroblock, plane, x, y) + 0.5);
  }
  if (macroblock.planes[plane].dc.size > 0) {
    forEachPosition(width / 4, height / 4, (column, row) => {
      r[4 * row][4 * column] = dcOf(picture, macroblock, plane, column, row, width / 4, height / 4);
    });
  }
  if (macroblock.bypass) {
    if (macroblock.size) accumulate(r, macroblock, width, height);
    return r;
  }
  const size = transformSize(picture.format, macroblock, plane), transform = size === 4 ? transform4 : transform8;
  forEachPosition(width / size, height / size, (column, row) => {
    const [left, top] = [column * size, row * size];
    const rows = r.slice(top, top + size).map((line) => transform(line.slice(left, left + size)));
    for (let x = 0; x < size; x++) {
      transform(rows.map((line) => line[x])).forEach((value, y) => r[top + y][left + x] = (value + 32) >> 6);
    }
  });
  return r;
}
