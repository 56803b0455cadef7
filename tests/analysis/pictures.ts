/** Synthetic clips for the tests of the metrics and the encoder. */

import { DEFAULT_PRESENTATION, planeSize } from "../../codecs/common/format.ts";
import { copyFrame } from "../../codecs/common/frame.ts";
import { allocatePlanes } from "../../pipeline/pictures/raw_yuv.ts";
import { Y4mEncoder } from "../../pipeline/pictures/y4m.ts";
import { concatBytes } from "../../runtime/bytes.ts";

export function paintFrame(shape, sampleAt) {
  const full = { chroma: "420", bitDepth: 8, ...shape };
  const peak = 2 ** full.bitDepth - 1;
  const { planes } = allocatePlanes(full);
  planes.forEach((samples, plane) => {
    const [width] = planeSize(full.chroma, plane, full.width, full.height);
    for (let i = 0; i < samples.length; i++) {
      samples[i] = Math.max(0, Math.min(peak, Math.round(sampleAt(i % width, Math.floor(i / width), plane, peak))));
    }
  });
  return { ...full, planes, presentation: DEFAULT_PRESENTATION };
}

/** A repeatable value in 0..1 for any list of integers. */
export function noise(...keys) {
  let hash = 0x9e3779b9;
  for (const key of keys) {
    hash = Math.imul(hash ^ key, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  }
  return (hash >>> 8) / 2 ** 24;
}

/** Waves that drift by a fraction of a sample, a textured square that crosses them, and a little noise. */
export function movingClip(shape, frames) {
  return Array.from({ length: frames }, (_, t) =>
    paintFrame(shape, (column, row, plane, peak) => {
      const [x, y] = plane === 0 ? [column, row] : [2 * column, 2 * row];
      const [squareX, squareY] = [x - 6 - 3 * t, y - 20 + t];
      if (Math.min(squareX, squareY) >= 0 && Math.max(squareX, squareY) < 22) {
        return peak * noise(squareX >> 1, squareY >> 2, plane);
      }
      const [u, v] = [x + 1.3 * t, y - 0.6 * t];
      const waves = 0.25 * Math.sin(u / 9 + plane) * Math.cos(v / 13) + 0.1 * Math.sin(u * v / 300);
      return peak * (0.5 + waves + 0.015 * noise(x, y, t));
    }));
}

export function toY4m(frames) {
  const encoder = new Y4mEncoder();
  return concatBytes(frames.flatMap((frame) => encoder.encode(frame)));
}

export async function collectFrames(frames) {
  const copies = [];
  for await (const frame of frames) copies.push(copyFrame(frame));
  return copies;
}
