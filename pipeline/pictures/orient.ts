/** Crops, turns and mirrors frames as their container says. */

import { CHROMA_SHIFTS, type ChromaFormat, planeSize, type Presentation } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";

export type Samples = Frame["planes"][0];

export interface Rectangle {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A rotation and mirror, as a transposition followed by flips. */
export interface Turn {
  transposes: boolean;
  flipsX: boolean;
  flipsY: boolean;
}

/** Transposing a square of this side stays in the cache. */
const TILE = 32;
const TRANSPOSED: Partial<Record<ChromaFormat, ChromaFormat>> = { "422": "440", "440": "422" };

export function turnOf({ rotation, mirror }: Presentation): Turn {
  return {
    transposes: rotation === 90 || rotation === 270,
    flipsX: (rotation === 90 || rotation === 180) !== (mirror === "horizontal"),
    flipsY: (rotation === 180 || rotation === 270) !== (mirror === "vertical"),
  };
}

/** What the container's crop leaves. A crop that was meant for a picture of another size leaves all. */
export function windowOf({ width, height, presentation }: Pick<Frame, "width" | "height" | "presentation">): Rectangle {
  const { left = 0, top = 0, right = 0, bottom = 0 } = presentation.crop ?? {};
  const window = { left, top, width: width - left - right, height: height - top - bottom };
  return window.width > 0 && window.height > 0 ? window : { left: 0, top: 0, width, height };
}

/** A rectangle of a plane, turned. The plane itself if that changes nothing. */
export function layPlane(plane: Samples, stride: number, window: Rectangle, turn: Turn): Samples {
  const { transposes, flipsX, flipsY } = turn;
  const [width, height] = transposes ? [window.height, window.width] : [window.width, window.height];
  if (!transposes && !flipsX && !flipsY && width * height === plane.length) return plane;
  const laid = new (plane.constructor as Uint8ArrayConstructor)(width * height);
  const [across, down] = transposes ? [stride, 1] : [1, stride];
  const [stepX, stepY] = [flipsX ? -across : across, flipsY ? -down : down];
  const origin = window.top * stride + window.left + (flipsX ? (width - 1) * across : 0) +
    (flipsY ? (height - 1) * down : 0);
  if (!transposes) {
    for (let y = 0; y < height; y++) {
      const start = origin + y * stepY - (flipsX ? width - 1 : 0);
      laid.set(plane.subarray(start, start + width), y * width);
      if (flipsX) laid.subarray(y * width, (y + 1) * width).reverse();
    }
    return laid;
  }
  for (let left = 0; left < width; left += TILE) {
    const columns = Math.min(TILE, width - left);
    for (let y = 0; y < height; y++) {
      let from = origin + y * stepY + left * stepX;
      for (let to = y * width + left, end = to + columns; to < end; to++, from += stepX) laid[to] = plane[from];
    }
  }
  return laid;
}

/** The frame as a viewer shows it, still in YUV. As in FFmpeg, the crop is rounded down to whole chroma samples. */
export function asShown(frame: Frame): Frame {
  const { crop, rotation, mirror, ...presentation } = frame.presentation;
  if (!crop && !rotation && !mirror) return frame;
  const turn = turnOf(frame.presentation);
  const [shiftX, shiftY] = frame.chroma === "400" || !crop ? [0, 0] : CHROMA_SHIFTS[frame.chroma];
  const window = windowOf(frame);
  const [left, top] = [window.left >> shiftX << shiftX, window.top >> shiftY << shiftY];
  const [width, height] = [window.width >> shiftX << shiftX || 1, window.height >> shiftY << shiftY || 1];
  const lay = (samples: Samples, plane: number): Samples => {
    const size = (x: number, y: number): [number, number] => planeSize(frame.chroma, plane, x, y);
    const [[x, y], [columns, rows]] = [size(left, top), size(width, height)];
    return layPlane(samples, size(frame.width, 0)[0], { left: x, top: y, width: columns, height: rows }, turn);
  };
  const shown = { ...frame, width, height, presentation, planes: frame.planes.map(lay) };
  if (frame.alpha) shown.alpha = lay(frame.alpha, 0);
  if (!turn.transposes) return shown;
  presentation.sampleAspect &&= [presentation.sampleAspect[1], presentation.sampleAspect[0]];
  return { ...shown, width: height, height: width, chroma: TRANSPOSED[frame.chroma] ?? frame.chroma };
}
