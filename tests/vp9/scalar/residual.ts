/** Dequantisation and the inverse transforms, step by step as in the VP9 specification, sections 8.6.2 and 8.7. */

import { round2 } from "./planes.ts";

const cos64 = (angle) => Math.round(16384 * Math.cos(angle * Math.PI / 64));
const sin64 = (angle) => cos64(angle - 32);
const range = (count) => Array.from({ length: count }, (_, i) => i);
const reversed = (bits, value) => range(bits).reduce((sum, bit) => sum << 1 | value >> bit & 1, 0);

/** The standard's butterflies, on the array `t`. */
function butterflies(t) {
  const sums = [];
  const SB = (a, b, angle, flips = 1) => {
    sums[flips ? b : a] = t[a] * cos64(angle) - t[b] * sin64(angle);
    sums[flips ? a : b] = t[a] * sin64(angle) + t[b] * cos64(angle);
  };
  const B = (a, b, angle, flips = 1) => {
    SB(a, b, angle, flips);
    [t[a], t[b]] = [round2(sums[a], 14), round2(sums[b], 14)];
  };
  const SH = (a, b) => [t[a], t[b]] = [round2(sums[a] + sums[b], 14), round2(sums[a] - sums[b], 14)];
  const H = (a, b, flips = 0) => flips ? H(b, a) : [t[a], t[b]] = [t[a] + t[b], t[a] - t[b]];
  return { B, H, SB, SH };
}

function each(iCount, jCount, step) {
  for (const i of range(iCount)) for (const j of range(jCount)) step(i, j);
}

function dctInPlace(t, n) {
  const { B, H } = butterflies(t), n0 = 1 << n, n1 = n0 / 2, n2 = n0 / 4, n3 = n0 / 8;
  if (n === 2) B(0, 1, 16);
  else dctInPlace(t, n - 1);
  each(n2, 1, (i) => B(n1 + i, n0 - 1 - i, 32 - reversed(5, n1 + i), 0));
  if (n >= 3) each(n3, 2, (i, j) => H(n1 + 4 * i + 2 * j, n1 + 1 + 4 * i + 2 * j, j));
  if (n === 5) {
    each(2, 2, (i, j) => B(30 - 8 * j - 4 * i, 17 + 8 * j + 4 * i, 28 - 16 * i + 56 * j));
    each(2, 4, (i, j) => H(16 + 4 * j + i, 19 + 4 * j - i, j & 1));
  }
  if (n >= 4) {
    each(n - 3, 2, (i, j) => B(n0 - n + 2 - i - n2 * j, n1 + n - 3 + i + n2 * j, 24 + 48 * j));
    each(2 * n - 6, 2, (i, j) => H(n1 + n2 * j + i, n1 + n2 - 1 + n2 * j - i, j));
  }
  if (n >= 3) each(n3, 1, (i) => B(n0 - n3 - 1 - i, n1 + n3 + i, 16));
  each(n1, 1, (i) => H(i, n0 - 1 - i));
  return t;
}

function dct(inputs) {
  const n = Math.log2(inputs.length);
  return dctInPlace(inputs.map((_, i) => inputs[reversed(n, i)]), n);
}

function adst(inputs) {
  const size = inputs.length;
  if (size === 4) {
    const weight = (i, k) => Math.round(16384 * Math.SQRT2 * 2 / 3 * Math.sin((i + 1) * (2 * k + 1) * Math.PI / 9));
    return inputs.map((_, i) => round2(inputs.reduce((sum, value, k) => sum + value * weight(i, k), 0), 14));
  }
  const t = inputs.map((_, i) => inputs[i & 1 ? i - 1 : size - 1 - i]), { B, H, SB, SH } = butterflies(t);
  each(size / 2, 1, (i) => SB(2 * i, 2 * i + 1, 32 - (4 * i + 1) * 16 / size));
  each(size / 2, 1, (i) => SH(i, size / 2 + i));
  if (size === 16) {
    each(4, 1, (i) => SB(8 + 2 * i, 9 + 2 * i, 28 - 16 * i));
    each(4, 1, (i) => [SH(8 + i, 12 + i), H(i, 4 + i)]);
  }
  each(size / 8, 2, (i, j) => SB(4 + 8 * i + 3 * j, 5 + 8 * i + j, 24 - 16 * j));
  each(size / 8, 2, (i, j) => [SH(4 + 8 * i + j, 6 + 8 * i + j), H(8 * i + j, 2 + 8 * i + j)]);
  if (size === 8) each(2, 1, (i) => B(2 + 4 * i, 3 + 4 * i, 16));
  else each(2, 2, (i, j) => B(2 + 4 * j + 8 * i, 3 + 4 * j + 8 * i, 48 + 64 * (i ^ j), 0));
  const negated = size === 8 ? [1, 3, 5, 7] : [1, 3, 13, 15];
  return t.map((_, i) => t[reversed(Math.log2(size), i ^ i >> 1)] * (negated.includes(i) ? -1 : 1));
}

function walshHadamard([a, c, d, b]) {
  const e = (a + c - (d - b)) >> 1;
  return [a + c - (e - b), e - b, e - c, d - b + (e - c)];
}

/** The residual of a transform block, row after row. `steps` are the DC and the AC step. */
export function residualOf({ size, coefficients, adstRows, adstColumns, isLossless }, steps) {
  const block = range(size).map(() => Array(size).fill(0));
  for (const { row, column, level } of coefficients) {
    block[row][column] = Math.trunc(level * steps[row + column > 0 ? 1 : 0] / (size === 32 ? 2 : 1));
  }
  const rows = block.map((row) =>
    isLossless ? walshHadamard(row.map((value) => value >> 2)) : (adstRows ? adst : dct)(row)
  );
  const columns = range(size).map((x) =>
    (isLossless ? walshHadamard : adstColumns ? adst : dct)(rows.map((row) => row[x]))
  );
  const shift = isLossless ? 0 : Math.min(6, Math.log2(size) + 2);
  return range(size).flatMap((y) => columns.map((column) => round2(column[y], shift)));
}
