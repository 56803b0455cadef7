/** Converts frames to RGB by the matrix and range that the stream states (ITU-T H.273, 8.3). */

import { CHROMA_SHIFTS, planeSize } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { unsupported } from "../../runtime/errors.ts";

const IDENTITY = 0;
const BT709 = 1;
const UNSPECIFIED = 2;
const BT601 = 6;
const YCGCO = 8;
/** The weights of red and blue in luma, by matrix (Table 4). */
const LUMA_WEIGHTS: Readonly<Record<number, readonly [number, number]>> = {
  1: [0.2126, 0.0722],
  4: [0.30, 0.11],
  5: [0.299, 0.114],
  6: [0.299, 0.114],
  7: [0.212, 0.087],
  9: [0.2627, 0.0593],
};

/** Rows for R, G and B; columns for Y, Cb and Cr. */
function toRgbMatrix({ presentation, width, height }: Frame): number[] {
  // A stream that does not say is taken as players take it: BT.709 from 720p up.
  const guess = width >= 1280 || height > 576 ? BT709 : BT601;
  const matrix = presentation.matrix === UNSPECIFIED ? guess : presentation.matrix;
  if (matrix === IDENTITY) return [0, 0, 1, 1, 0, 0, 0, 1, 0];
  if (matrix === YCGCO) return [1, -1, 1, 1, 1, 0, 1, -1, -1];
  if (!LUMA_WEIGHTS[matrix]) throw unsupported(`conversion to RGB from colour matrix ${matrix}`);
  const [red, blue] = LUMA_WEIGHTS[matrix];
  const green = 1 - red - blue;
  const [fromCr, fromCb] = [2 * (1 - red), 2 * (1 - blue)];
  return [1, 0, fromCr, 1, -fromCb * blue / green, -fromCr * red / green, 1, fromCb, 0];
}

interface Taps {
  before: Int32Array;
  after: Int32Array;
  weight: Float32Array;
}

/** For each luma position, the two chroma positions around it and the second one's weight. */
function upsamplingTaps(lumaCount: number, chromaCount: number, shift: number, siting: number): Taps {
  const at = (i: number): number => Math.min(chromaCount - 1, Math.max(0, shift === 0 ? i : (i - siting) / 2));
  return {
    before: Int32Array.from({ length: lumaCount }, (_, i) => Math.floor(at(i))),
    after: Int32Array.from({ length: lumaCount }, (_, i) => Math.ceil(at(i))),
    weight: Float32Array.from({ length: lumaCount }, (_, i) => at(i) % 1),
  };
}

function interpolate(
  plane: Frame["planes"][0],
  stride: number,
  across: Taps,
  down: Taps,
  x: number,
  y: number,
): number {
  const upper = down.before[y] * stride, lower = down.after[y] * stride;
  const left = across.before[x], right = across.after[x], weight = across.weight[x];
  const top = plane[upper + left] + (plane[upper + right] - plane[upper + left]) * weight;
  const bottom = plane[lower + left] + (plane[lower + right] - plane[lower + left]) * weight;
  return top + (bottom - top) * down.weight[y];
}

/** Interleaved full-range R, G and B of `depth` bits. Chroma is interpolated linearly from where it is sited. */
export function toRgb(frame: Frame, depth: 8 | 16): Uint8Array | Uint16Array {
  const { width, height, chroma, bitDepth, planes, presentation: { fullRange, chromaSiting, matrix } } = frame;
  const isGrey = chroma === "400";
  const m = isGrey ? [1, 0, 0, 1, 0, 0, 1, 0, 0] : toRgbMatrix(frame);
  const peak = 2 ** depth - 1;
  const unit = 2 ** (bitDepth - 8);
  const lumaZero = fullRange ? 0 : 16 * unit;
  const lumaScale = peak / (fullRange ? 2 ** bitDepth - 1 : 219 * unit);
  const chromaZero = matrix === IDENTITY ? lumaZero : 128 * unit;
  const chromaScale = matrix === IDENTITY || fullRange ? lumaScale : peak / (224 * unit);

  const [chromaWidth, chromaHeight] = planeSize(chroma, 1, width, height);
  // Figure E-1 of H.265: odd types are centred between columns; types 0-1 between rows, 2-3 on top, 4-5 below.
  const across = upsamplingTaps(width, chromaWidth, CHROMA_SHIFTS[chroma][0], (chromaSiting & 1) / 2);
  const down = upsamplingTaps(height, chromaHeight, CHROMA_SHIFTS[chroma][1], [0.5, 0, 1][chromaSiting >> 1] ?? 0.5);
  const rgb = new (depth === 8 ? Uint8Array : Uint16Array)(width * height * 3);
  for (let y = 0, out = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const luma = (planes[0][y * width + x] - lumaZero) * lumaScale;
      const cb = isGrey ? 0 : (interpolate(planes[1], chromaWidth, across, down, x, y) - chromaZero) * chromaScale;
      const cr = isGrey ? 0 : (interpolate(planes[2], chromaWidth, across, down, x, y) - chromaZero) * chromaScale;
      for (let row = 0; row < 9; row += 3) {
        rgb[out++] = Math.min(peak, Math.max(0, m[row] * luma + m[row + 1] * cb + m[row + 2] * cr + 0.5));
      }
    }
  }
  return rgb;
}
