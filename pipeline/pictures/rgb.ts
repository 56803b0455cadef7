/** Converts frames to RGB as a viewer shows them: cropped, turned, with square pixels, at a chosen size. */

import type { Frame } from "../../codecs/common/frame.ts";
import { checkImageSize } from "../../codecs/common/limits.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { conversionOf, MATRIX_NAMES } from "./colour.ts";
import { SCALERS } from "./filters.ts";
import { turnOf, windowOf } from "./orient.ts";
import { placePlane, rowResampler, Workspace } from "./resampler.ts";
import { isHdr, toneTables } from "./tone_map.ts";

export interface RgbOptions {
  /** Given one of the two, the other keeps the picture's shape. */
  width?: number;
  height?: number;
  /** By default 4, RGBA, if the frame has alpha, and else 3. */
  channels?: 3 | 4;
  /** Bits a channel; 8 by default. */
  depth?: 8 | 16;
  /** `lanczos` by default. */
  scaler?: "lanczos" | "area";
  /** In place of what the stream states. */
  matrix?: "bt601" | "bt709" | "bt2020" | "rgb";
  range?: "limited" | "full";
  /** Set it to false to keep the signal of PQ and HLG. */
  toneMap?: boolean;
}

/** Interleaved full-range samples, in rows with no gaps. Alpha is not premultiplied. */
export interface RgbImage {
  width: number;
  height: number;
  channels: 3 | 4;
  data: Uint8Array | Uint16Array;
}

const CHOICES = {
  channels: [3, 4],
  depth: [8, 16],
  scaler: SCALERS,
  matrix: Object.keys(MATRIX_NAMES),
  range: ["limited", "full"],
} as const;

function checkOptions(options: RgbOptions): void {
  for (const [name, allowed] of Object.entries(CHOICES) as [keyof typeof CHOICES, readonly unknown[]][]) {
    if (options[name] === undefined || allowed.includes(options[name])) continue;
    throw new PelpipeError("usage", `${name} must be one of ${allowed.join(", ")}`);
  }
  if ([options.width, options.height].every((side = 1) => Number.isInteger(side) && side > 0)) return;
  throw new PelpipeError("usage", "width and height must be whole numbers above 0");
}

function divideByAlpha(rgba: RgbImage["data"], peak: number): void {
  for (let i = 0; i < rgba.length; i++) {
    const alpha = rgba[i | 3];
    if (i % 4 < 3 && alpha > 0) rgba[i] = Math.min(peak, rgba[i] * peak / alpha + 0.5);
  }
}

/** The width and height of what `toRgb` gives. Pixels are made square by stretching the coded rows. */
export function shownSize(
  frame: Pick<Frame, "width" | "height" | "presentation">,
  { width, height }: RgbOptions = {},
): [number, number] {
  const [window, [x, y]] = [windowOf(frame), frame.presentation.sampleAspect ?? [1, 1]];
  const own = [window.width * x / y, window.height];
  if (turnOf(frame.presentation).transposes) own.reverse();
  const scale = width ? width / own[0] : height ? height / own[1] : 1;
  return [width ?? Math.max(1, Math.round(own[0] * scale)), height ?? Math.max(1, Math.round(own[1] * scale))];
}

/**
 * A frame in RGB or RGBA, as a viewer shows it: by its matrix, range and chroma siting, cropped and turned as its
 * container says, with square pixels, and HDR tone-mapped to sRGB.
 */
export function toRgb(frame: Frame, options: RgbOptions = {}): RgbImage {
  checkOptions(options);
  const { channels = frame.alpha ? 4 : 3, depth = 8, scaler = "lanczos", matrix, range, toneMap = true } = options;
  const presentation = { ...frame.presentation };
  if (matrix) presentation.matrix = MATRIX_NAMES[matrix];
  if (range) presentation.fullRange = range === "full";
  const [width, height] = shownSize(frame, options);
  checkImageSize(width, height);

  const space = new Workspace();
  const rowsOf = (samples: Frame["planes"][0], plane: number): (y: number) => number =>
    rowResampler(space, placePlane(frame, samples, plane), [width, height], scaler);
  const [luma, cb, cr] = frame.planes.map(rowsOf);
  const alpha = frame.alpha && channels === 4 ? rowsOf(frame.alpha, 0) : undefined;
  const conversion = space.store(Float32Array.from(conversionOf({ ...frame, presentation })));
  const { transfer, primaries } = presentation;
  const tables = toneMap && isHdr(transfer) ? space.store(toneTables(transfer, primaries)) : 0;
  const [pitch, rowBytes] = [4 * (width + 4), width * channels * depth / 8];
  const [rgb, packed] = [space.allocate(3 * pitch), space.allocate(rowBytes)];

  const data = new (depth === 8 ? Uint8Array : Uint16Array)(width * height * channels);
  const [bytes, row] = [bytesOf(data), space.view(packed, rowBytes)];
  const { convertRow, convertRow8, toneMapRow, [`packRow${depth}` as const]: packRow } = space.kernels;
  for (let y = 0; y < height; y++) {
    const lumaRow = luma(y), cbRow = cb?.(y) ?? lumaRow, crRow = cr?.(y) ?? lumaRow;
    if (depth === 8 && !tables && !alpha) convertRow8(packed, lumaRow, cbRow, crRow, conversion, channels, width);
    else {
      convertRow(rgb, pitch, lumaRow, cbRow, crRow, conversion, width);
      if (tables) toneMapRow(rgb, pitch, tables, width);
      packRow(packed, rgb, pitch, alpha?.(y) ?? 0, 1 / (2 ** frame.bitDepth - 1), channels, width);
    }
    bytes.set(row, y * rowBytes);
  }
  if (alpha && presentation.isPremultiplied) divideByAlpha(data, 2 ** depth - 1);
  return { width, height, channels, data };
}

/** A pixel for each luma sample, with nothing applied but the matrix and range. */
export function toCodedRgb(frame: Frame, depth: 8 | 16): RgbImage {
  const asCoded = { crop: undefined, rotation: undefined, mirror: undefined, sampleAspect: undefined };
  return toRgb({ ...frame, presentation: { ...frame.presentation, ...asCoded } }, { depth, toneMap: false });
}
