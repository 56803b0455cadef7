/** WebCodecs' pixel formats and colour names, and where a rectangle's planes lie in a buffer. */

import type { ChromaFormat } from "../../codecs/common/format.ts";
import { CHROMA_SHIFTS } from "../../codecs/common/format.ts";
import { wholeNumber } from "./idl.ts";
import type { PlaneLayout, Rectangle } from "./types.ts";

/** By code point of ITU-T H.273. */
export const COLOUR_NAMES: Readonly<Record<"primaries" | "transfer" | "matrix", Readonly<Record<number, string>>>> = {
  primaries: { 1: "bt709", 5: "bt470bg", 6: "smpte170m", 9: "bt2020", 12: "smpte432" },
  transfer: { 1: "bt709", 6: "smpte170m", 8: "linear", 13: "iec61966-2-1", 16: "pq", 18: "hlg" },
  matrix: { 0: "rgb", 1: "bt709", 5: "bt470bg", 6: "smpte170m", 9: "bt2020-ncl" },
};

export const RGB_FORMATS: readonly string[] = ["RGBA", "RGBX", "BGRA", "BGRX"];

interface PlaneShape {
  sampleBytes: number;
  shifts: readonly [number, number];
}

/** Undefined for a format that is not planar YUV. */
export function yuvOf(format: string): { chroma: ChromaFormat; hasAlpha: boolean; bitDepth: number } | undefined {
  const [, chroma, alpha, depth = 8] = /^I(420|422|444)(A)?(?:P(10|12))?$/.exec(format) ?? [];
  return chroma ? { chroma: chroma as ChromaFormat, hasAlpha: alpha === "A", bitDepth: Number(depth) } : undefined;
}

function planesOf(format: string): PlaneShape[] {
  if (RGB_FORMATS.includes(format)) return [{ sampleBytes: 4, shifts: [0, 0] }];
  if (format === "NV12") return [{ sampleBytes: 1, shifts: [0, 0] }, { sampleBytes: 2, shifts: [1, 1] }];
  const yuv = yuvOf(format);
  if (!yuv) throw new TypeError(`${format} is not a pixel format`);
  const sampleBytes = yuv.bitDepth > 8 ? 2 : 1;
  const [full, chroma]: PlaneShape[] = [{ sampleBytes, shifts: [0, 0] }, {
    sampleBytes,
    shifts: CHROMA_SHIFTS[yuv.chroma],
  }];
  return [full, chroma, chroma, ...yuv.hasAlpha ? [full] : []];
}

/** Parse Visible Rect. */
export function parseRect(
  given: Partial<Rectangle>,
  format: string,
  codedWidth: number,
  codedHeight: number,
): Rectangle {
  const [x, y, width, height] = (["x", "y", "width", "height"] as const).map((key) =>
    wholeNumber(given[key] ?? 0, key)
  );
  if (width === 0 || height === 0 || x + width > codedWidth || y + height > codedHeight) {
    throw new TypeError("the rectangle is empty, or reaches outside the frame");
  }
  if (planesOf(format).some(({ shifts }) => x & shifts[0] || y & shifts[1])) {
    throw new TypeError("the rectangle does not start at a chroma sample");
  }
  return { x, y, width, height };
}

export interface PlacedPlane extends PlaneLayout {
  /** Of the rectangle, in the plane's own rows and in bytes. */
  top: number;
  left: number;
  rows: number;
  rowBytes: number;
}

/** Compute Layout and Allocation Size. */
export function placePlanes(
  rect: Rectangle,
  format: string,
  layout?: PlaneLayout[],
): { planes: PlacedPlane[]; bytes: number } {
  const shapes = planesOf(format);
  if (layout && layout.length !== shapes.length) throw new TypeError(`${format} has ${shapes.length} planes`);
  const planes: PlacedPlane[] = [];
  let bytes = 0;
  for (const [index, { sampleBytes, shifts: [shiftX, shiftY] }] of shapes.entries()) {
    const rows = (rect.height + shiftY) >> shiftY, rowBytes = ((rect.width + shiftX) >> shiftX) * sampleBytes;
    const offset = layout ? wholeNumber(layout[index].offset, "offset") : bytes;
    const stride = layout ? wholeNumber(layout[index].stride, "stride", rowBytes) : rowBytes;
    const end = wholeNumber(offset + stride * rows, "a plane's end");
    if (planes.some((other) => other.offset < end && offset < other.offset + other.stride * other.rows)) {
      throw new TypeError("two planes overlap");
    }
    planes.push({ offset, stride, rows, rowBytes, top: rect.y >> shiftY, left: (rect.x >> shiftX) * sampleBytes });
    bytes = Math.max(bytes, end);
  }
  return { planes, bytes };
}
