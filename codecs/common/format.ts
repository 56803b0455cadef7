import { CACHE_LINE_BYTES } from "./kernels/descriptors.ts";

export type ChromaFormat = "400" | "420" | "422" | "440" | "444";

/** The shape of a decoded frame. */
export interface PictureFormat {
  /** Coded width in luma samples: what the stages work on, before cropping. A multiple of 8. */
  width: number;
  /** Coded height of the frame (both fields). A multiple of 8. */
  height: number;
  chroma: ChromaFormat;
  lumaDepth: number;
  chromaDepth: number;
  /** The part that is shown, in luma samples. */
  crop: { left: number; top: number; width: number; height: number };
}

/** How a frame is meant to be shown. Colour fields are code points of ITU-T H.273; 2 is "unspecified". */
export interface Presentation {
  /** Frames a second as a fraction, where the bitstream or its container says. */
  frameRate?: [number, number];
  /** Shape of a sample, width by height, where known. */
  sampleAspect?: [number, number];
  fullRange: boolean;
  matrix: number;
  primaries: number;
  transfer: number;
  /** Position of 4:2:0 chroma samples, as Chroma420SampleLocType: 0 left, 1 centre, 2 top left, and so on. */
  chromaSiting: number;
  /** Set for interlaced frames: the field that is shown first. */
  firstField?: "top" | "bottom";
  /** Samples that the container has a viewer cut from each side. This comes first. */
  crop?: { left: number; top: number; right: number; bottom: number };
  /** Degrees by which a viewer then turns the picture, clockwise. */
  rotation?: 90 | 180 | 270;
  /** The flip that comes last: `horizontal` swaps left and right. */
  mirror?: "horizontal" | "vertical";
  /** Set if the colours have been multiplied by the frame's alpha. */
  isPremultiplied?: boolean;
}

/** What holds for a stream that says nothing about its presentation. */
export const DEFAULT_PRESENTATION: Readonly<Presentation> = {
  fullRange: false,
  matrix: 2,
  primaries: 2,
  transfer: 2,
  chromaSiting: 0,
};

/** Log2 of the horizontal and vertical chroma subsampling. */
export const CHROMA_SHIFTS: Readonly<Record<ChromaFormat, readonly [number, number]>> = {
  "400": [1, 1],
  "420": [1, 1],
  "422": [1, 0],
  "440": [0, 1],
  "444": [0, 0],
};

export function planeCount(chroma: ChromaFormat): number {
  return chroma === "400" ? 1 : 3;
}

/** All planes of a frame use the same storage: two bytes a sample if any is deeper than 8 bits. */
export function bytesPerSample(format: PictureFormat): 1 | 2 {
  return format.lumaDepth > 8 || (format.chroma !== "400" && format.chromaDepth > 8) ? 2 : 1;
}

/** Size in samples of one plane of a picture whose luma is `width` by `height`. */
export function planeSize(chroma: ChromaFormat, plane: number, width: number, height: number): [number, number] {
  const [shiftX, shiftY] = plane === 0 ? [0, 0] : CHROMA_SHIFTS[chroma];
  return [(width + shiftX) >> shiftX, (height + shiftY) >> shiftY];
}

export function alignUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** Where a plane lies in a frame buffer, on the CPU and on the GPU alike. */
export interface PlaneLayout {
  offset: number;
  /** Bytes from one row to the next. */
  stride: number;
  width: number;
  height: number;
}

/**
 * Lays out a frame buffer. Rows and row counts are rounded up to whole 64x64 luma blocks, so a kernel may write a
 * block that hangs over the right or bottom edge, and a vector past its end. There is no border on the left or top.
 */
export function frameLayout(format: PictureFormat): { planes: PlaneLayout[]; bytes: number } {
  const planes: PlaneLayout[] = [];
  let bytes = 0;
  for (let plane = 0; plane < planeCount(format.chroma); plane++) {
    const [width, height] = planeSize(format.chroma, plane, format.width, format.height);
    const [columns, rows] = planeSize(format.chroma, plane, alignUp(format.width, 64), alignUp(format.height, 64));
    // An odd number of cache lines spreads the rows of a block over all sets of the cache.
    const stride = alignUp(columns * bytesPerSample(format) + 16, CACHE_LINE_BYTES) | CACHE_LINE_BYTES;
    planes.push({ offset: bytes, stride, width, height });
    bytes += stride * rows;
  }
  return { planes, bytes };
}
