/** The matrices of ITU-T H.273: from Y, Cb and Cr to RGB, and from one set of primaries to another. */

import type { Frame } from "../../codecs/common/frame.ts";
import { unsupported } from "../../runtime/errors.ts";

/** Three rows of three. */
type Matrix = number[][];

export const UNSPECIFIED = 2;
export const BT709 = 1;
export const BT2020 = 9;
export const IDENTITY = 0;
const BT601 = 6;
const YCGCO = 8;
const FROM_PRIMARIES = 12;

/** The names by which a user overrides a stream's matrix. */
export const MATRIX_NAMES = { bt601: BT601, bt709: BT709, bt2020: BT2020, rgb: IDENTITY } as const;

/** The weights of red and blue in luma, by matrix (Table 4). */
const LUMA_WEIGHTS: Readonly<Record<number, readonly [number, number]>> = {
  1: [0.2126, 0.0722],
  4: [0.30, 0.11],
  5: [0.299, 0.114],
  6: [0.299, 0.114],
  7: [0.212, 0.087],
  9: [0.2627, 0.0593],
};

const D65 = [0.3127, 0.3290];
/** The x and y of red, green, blue and white, by primaries (Table 2). */
const CHROMATICITIES: Readonly<Record<number, number[][]>> = {
  1: [[0.640, 0.330], [0.300, 0.600], [0.150, 0.060], D65],
  5: [[0.640, 0.330], [0.290, 0.600], [0.150, 0.060], D65],
  6: [[0.630, 0.340], [0.310, 0.595], [0.155, 0.070], D65],
  9: [[0.708, 0.292], [0.170, 0.797], [0.131, 0.046], D65],
  11: [[0.680, 0.320], [0.265, 0.690], [0.150, 0.060], [0.314, 0.351]],
  12: [[0.680, 0.320], [0.265, 0.690], [0.150, 0.060], D65],
};

function dot(a: number[], b: number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function transpose(m: Matrix): Matrix {
  return m.map((_, column) => m.map((row) => row[column]));
}

function invert(m: Matrix): Matrix {
  const at = (row: number, column: number): number => m[row % 3][column % 3];
  const cofactors = m.map((row, i) =>
    row.map((_, j) => at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1))
  );
  return transpose(cofactors).map((row) => row.map((value) => value / dot(m[0], cofactors[0])));
}

/** From linear RGB to CIE XYZ, whose middle row is luminance. */
export function toXyz(primaries: number): Matrix {
  const points = (CHROMATICITIES[primaries] ?? CHROMATICITIES[BT709]).map(([x, y]) => [x / y, 1, (1 - x - y) / y]);
  const unscaled = transpose(points.slice(0, 3));
  const scales = invert(unscaled).map((row) => dot(row, points[3]));
  return unscaled.map((row) => row.map((value, i) => value * scales[i]));
}

/** From linear RGB of some primaries to that of sRGB. */
export function toSrgbGamut(primaries: number): Matrix {
  return invert(toXyz(BT709)).map((row) => transpose(toXyz(primaries)).map((column) => dot(row, column)));
}

/** Rows for R, G and B; columns for Y, Cb and Cr. */
function toRgbMatrix(matrix: number, primaries: number): Matrix {
  if (matrix === IDENTITY) return [[0, 0, 1], [1, 0, 0], [0, 1, 0]];
  if (matrix === YCGCO) return [[1, -1, 1], [1, 1, 0], [1, -1, -1]];
  const weights = matrix === FROM_PRIMARIES ? toXyz(primaries)[1].toSpliced(1, 1) : LUMA_WEIGHTS[matrix];
  if (!weights) throw unsupported(`conversion to RGB from colour matrix ${matrix}`);
  const [red, blue] = weights;
  const green = 1 - red - blue;
  const [fromCr, fromCb] = [2 * (1 - red), 2 * (1 - blue)];
  return [[1, 0, fromCr], [1, -fromCb * blue / green, -fromCr * red / green], [1, fromCb, 0]];
}

/** Three rows of three weights and an offset, which take a frame's samples to R, G and B from 0 to 1 (8.3). */
export function conversionOf({ width, height, chroma, bitDepth, presentation }: Frame): number[] {
  const { fullRange, primaries } = presentation;
  // A stream that does not say is taken as players take it: BT.709 from 720p up.
  const guess = width >= 1280 || height > 576 ? BT709 : BT601;
  const matrix = presentation.matrix === UNSPECIFIED ? guess : presentation.matrix;
  const unit = 2 ** (bitDepth - 8);
  const [lumaZero, lumaSpan] = fullRange ? [0, 2 ** bitDepth - 1] : [16 * unit, 219 * unit];
  const chromaZero = matrix === IDENTITY ? lumaZero : 128 * unit;
  const chromaSpan = matrix === IDENTITY || fullRange ? lumaSpan : 224 * unit;
  const rows = chroma === "400" ? Array(3).fill([1, 0, 0]) as Matrix : toRgbMatrix(matrix, primaries);
  return rows.flatMap(([y, cb, cr]) => {
    const weights = [y / lumaSpan, cb / chromaSpan, cr / chromaSpan];
    return [...weights, -dot(weights, [lumaZero, chromaZero, chromaZero])];
  });
}
