/** Dequantisation and the inverse transforms (sections 7.12.3 and 7.13), with flat quantiser matrices. */

import * as l from "../../../codecs/av1/layout/control.ts";
import { clip3, round2 } from "../../vp9/scalar/planes.ts";
import { bits, frameWord, view } from "./records.ts";
import { range, sum, table } from "./tables.ts";

const STEPS = [table("quantiser_steps", "DC_STEPS"), table("quantiser_steps", "AC_STEPS")];
const ROW_SHIFTS = { 16: 0, 32: 0, 64: 1, 128: 1, 256: 2, 512: 1, 1024: 2, 2048: 1, 4096: 2 };

const brev = (count, x) => sum(count, (i) => (x >> i & 1) << count - 1 - i);
const cos128 = (angle) => Math.round(4096 * Math.cos(angle * Math.PI / 128));
const clamp = (width, value) => clip3(-(2 ** (width - 1)), 2 ** (width - 1) - 1, value);

function butterflies(T, r) {
  function B(a, b, angle, flips) {
    const cos = cos128(angle), sin = cos128(angle - 64);
    const x = round2(T[a] * cos - T[b] * sin, 12), y = round2(T[a] * sin + T[b] * cos, 12);
    [T[a], T[b]] = flips ? [y, x] : [x, y];
  }
  function H(a, b, flips) {
    if (flips) [a, b] = [b, a];
    [T[a], T[b]] = [clamp(r, T[a] + T[b]), clamp(r, T[a] - T[b])];
  }
  /** A step for all i and j below their counts, in transforms of at least `size` points. */
  function step(size, is, js, operation) {
    if (T.length >= size) { for (let i = 0; i < is; i++) for (let j = 0; j < js; j++) operation(i, j); }
  }
  return { B, H, step };
}

function dct(input, r) {
  const T = input.map((_, i) => input[brev(Math.log2(input.length), i)]), { B, H, step } = butterflies(T, r);
  step(64, 16, 1, (i) => B(32 + i, 63 - i, 63 - 4 * brev(4, i), 0));
  step(32, 8, 1, (i) => B(16 + i, 31 - i, 6 + 8 * brev(3, 7 - i), 0));
  step(64, 16, 1, (i) => H(32 + 2 * i, 33 + 2 * i, i & 1));
  step(16, 4, 1, (i) => B(8 + i, 15 - i, 12 + 16 * brev(2, 3 - i), 0));
  step(32, 8, 1, (i) => H(16 + 2 * i, 17 + 2 * i, i & 1));
  step(64, 4, 2, (i, j) => B(62 - 4 * i - j, 33 + 4 * i + j, 60 - 16 * brev(2, i) + 64 * j, 1));
  step(8, 2, 1, (i) => B(4 + i, 7 - i, 56 - 32 * i, 0));
  step(16, 4, 1, (i) => H(8 + 2 * i, 9 + 2 * i, i & 1));
  step(32, 2, 2, (i, j) => B(30 - 4 * i - j, 17 + 4 * i + j, 24 + 64 * j + 32 * (1 - i), 1));
  step(64, 8, 2, (i, j) => H(32 + 4 * i + j, 35 + 4 * i - j, i & 1));
  step(4, 2, 1, (i) => B(2 * i, 2 * i + 1, 32 + 16 * i, 1 - i));
  step(8, 2, 1, (i) => H(4 + 2 * i, 5 + 2 * i, i));
  step(16, 2, 1, (i) => B(14 - i, 9 + i, 48 + 64 * i, 1));
  step(32, 4, 2, (i, j) => H(16 + 4 * i + j, 19 + 4 * i - j, i & 1));
  step(64, 2, 4, (i, j) => B(61 - 8 * i - j, 34 + 8 * i + j, 56 - 32 * i + 64 * (j >> 1), 1));
  step(4, 2, 1, (i) => H(i, 3 - i, 0));
  step(8, 1, 1, () => B(6, 5, 32, 1));
  step(16, 2, 2, (i, j) => H(8 + 4 * i + j, 11 + 4 * i - j, i));
  step(32, 4, 1, (i) => B(29 - i, 18 + i, 48 + 64 * (i >> 1), 1));
  step(64, 4, 4, (i, j) => H(32 + 8 * i + j, 39 + 8 * i - j, i & 1));
  step(8, 4, 1, (i) => H(i, 7 - i, 0));
  step(16, 2, 1, (i) => B(13 - i, 10 + i, 32, 1));
  step(32, 2, 4, (i, j) => H(16 + 8 * i + j, 23 + 8 * i - j, i));
  step(64, 8, 1, (i) => B(59 - i, 36 + i, i < 4 ? 48 : 112, 1));
  step(16, 8, 1, (i) => H(i, 15 - i, 0));
  step(32, 4, 1, (i) => B(27 - i, 20 + i, 32, 1));
  step(64, 2, 8, (i, j) => H(32 + 16 * i + j, 47 + 16 * i - j, i));
  step(32, 16, 1, (i) => H(i, 31 - i, 0));
  step(64, 8, 1, (i) => B(55 - i, 40 + i, 32, 1));
  step(64, 32, 1, (i) => H(i, 63 - i, 0));
  return T;
}

function adst(input, r) {
  const n = input.length;
  if (n === 4) {
    const [a, b, c, d] = [1321, 2482, 3344, 3803];
    return [[a, c, d, b], [b, c, -a, -d], [c, 0, -c, c], [d, -c, b, -a]]
      .map((row) => round2(sum(4, (i) => row[i] * input[i]), 12));
  }
  const T = input.map((_, i) => input[i & 1 ? i - 1 : n - i - 1]), { B, H, step } = butterflies(T, r);
  step(8, n / 2, 1, (i) => B(2 * i, 2 * i + 1, 64 - (32 + 128 * i) / n, 1));
  step(16, 8, 1, (i) => H(i, 8 + i, 0));
  step(16, 2, 1, (i) => B(8 + 2 * i, 9 + 2 * i, 56 - 32 * i, 1));
  step(16, 2, 1, (i) => B(13 + 2 * i, 12 + 2 * i, 8 + 32 * i, 1));
  step(8, 4, n / 8, (i, j) => H(8 * j + i, 4 + 8 * j + i, 0));
  step(8, 2, n / 8, (i, j) => B(4 + 8 * j + 3 * i, 5 + 8 * j + i, 48 - 32 * i, 1));
  step(8, 2, n / 4, (i, j) => H(4 * j + i, 2 + 4 * j + i, 0));
  step(8, n / 4, 1, (i) => B(2 + 4 * i, 3 + 4 * i, 32, 1));
  return T.map((_, i) => (i & 1 ? -1 : 1) * T[brev(Math.log2(n), i ^ i >> 1)]);
}

function walshHadamard([a, c, d, b]) {
  const e = (a + c - (d - b)) >> 1;
  return [a + c - (e - b), e - b, e - c, d - b + (e - c)];
}

function transformLine(type, line, r) {
  const input = line.map((value) => clamp(r, value));
  if (type === l.LINE_DCT) return dct(input, r);
  if (type === l.LINE_ADST) return adst(input, r);
  if (type === l.LINE_FLIPPED_ADST) return adst(input, r).reverse();
  return input.map((value) => round2(value * { 4: 5793, 8: 8192, 16: 11586, 32: 16384 }[line.length], 12));
}

function dequantised(record, { w, h, plane, quantiser, count, firstCoefficient }, depth) {
  const rows = range(h).map(() => Array(w).fill(0)), denominator = w * h > 1024 ? 4 : w * h > 256 ? 2 : 1;
  for (const word of view(Int32Array, record.sections.coefficients, 4 * firstCoefficient).subarray(0, count)) {
    const i = bits(word, l.COEFFICIENT_ROW, 5), j = bits(word, l.COEFFICIENT_COLUMN, 5), isAc = Number(i + j > 0);
    const index = clip3(0, 255, quantiser + frameWord(record, l.FRAME_QUANTISER_DELTAS + 2 * plane + isAc));
    const dq = (word >> l.COEFFICIENT_LEVEL) * STEPS[isAc][128 * (depth - 8) + index];
    rows[i][j] = clamp(8 + depth, Math.sign(dq) * Math.floor((Math.abs(dq) & 0xffffff) / denominator));
  }
  return rows;
}

/** Returns the value at (x, y) of the block. */
export function residualOf(record, transform) {
  const { w, h, rowType, columnType, isLossless } = transform, depth = record.header.format.lumaDepth;
  const factor = w === 2 * h || h === 2 * w ? 2896 : 4096;
  const rows = dequantised(record, transform, depth).map((row) => {
    if (isLossless) return walshHadamard(row.map((value) => value >> 2));
    const scaled = row.map((value) => round2(value * factor, 12));
    return transformLine(rowType, scaled, depth + 8).map((value) => round2(value, ROW_SHIFTS[w * h]));
  });
  const columns = range(w).map((x) => rows.map((row) => row[x])).map((column) => {
    if (isLossless) return walshHadamard(column);
    return transformLine(columnType, column, Math.max(depth + 6, 16)).map((value) => round2(value, 4));
  });
  return (x, y) => clamp(16, columns[x][y]);
}
