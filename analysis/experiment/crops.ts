/** Small parts of the decoded pictures, for judging the filters by eye. */

import { planeSize } from "../../codecs/common/format.ts";
import { copyFrame, type Frame } from "../../codecs/common/frame.ts";
import { withDepth } from "../../pipeline/pictures/depth.ts";
import { encodePng } from "../../pipeline/pictures/png.ts";
import { joinPath } from "../../runtime/folders.ts";
import { gridQps } from "./grid.ts";
import { type Results, selectPoints } from "./results.ts";
import { decodeStream } from "./run_job.ts";
import type { Source } from "./source.ts";

const CROP_SIDE = 64;
const CROP_STEP = 16;

interface Window {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The same window of one frame: in the source, then with each filter. */
export interface CropRow extends Window {
  clip: string;
  structure: string;
  qp: number;
  frame: number;
  images: { label: string; png: Uint8Array }[];
}

async function frameAt(frames: AsyncIterable<Frame>, index: number): Promise<Frame> {
  for await (const frame of frames) if (index-- === 0) return withDepth(copyFrame(frame), 8);
  throw new Error("a measured clip has lost frames");
}

/** The window in which the other frames' luma differs most from the first's. */
function mostDifferentWindow([first, ...others]: Frame[]): Window {
  const [width, height] = [Math.min(CROP_SIDE, first.width), Math.min(CROP_SIDE, first.height)];
  let best = { left: 0, top: 0, difference: 0 };
  for (let top = 0; top + height <= first.height; top += CROP_STEP) {
    for (let left = 0; left + width <= first.width; left += CROP_STEP) {
      let difference = 0;
      for (let i = 0; i < width * height; i += 3) {
        const at = (top + Math.floor(i / width)) * first.width + left + i % width;
        for (const other of others) difference += Math.abs(first.planes[0][at] - other.planes[0][at]);
      }
      if (difference > best.difference) best = { left, top, difference };
    }
  }
  return { left: best.left, top: best.top, width, height };
}

function cut(frame: Frame, { left, top, width, height }: Window): Frame {
  const planes = frame.planes.map((samples, plane) => {
    const [stride] = planeSize(frame.chroma, plane, frame.width, frame.height);
    const [x, y] = planeSize(frame.chroma, plane, left, top);
    const [columns, rows] = planeSize(frame.chroma, plane, width, height);
    return new Uint8Array(columns * rows).map((_, i) =>
      samples[(y + Math.floor(i / columns)) * stride + x + i % columns]
    );
  });
  return { ...frame, width, height, planes };
}

/** For each clip and structure, from the middle frame at a high QP, where blocking shows. */
export async function makeCrops(results: Results, sources: readonly Source[], folder: string): Promise<CropRow[]> {
  const qps = gridQps(results.grid);
  const qp = qps[Math.floor(0.8 * qps.length)];
  const rows: CropRow[] = [];
  for (const [index, { name: clip, frames }] of results.clips.entries()) {
    const frame = frames >> 1;
    const original = await frameAt(sources[index].frames(), frame);
    for (const structure of results.grid.structures) {
      const points = selectPoints(results.points, { clip, structure, qp, replicate: 0 });
      const decoded: Frame[] = [];
      for (const { stream } of points) decoded.push(await frameAt(decodeStream(joinPath(folder, stream)), frame));
      const window = mostDifferentWindow(decoded);
      const images = [original, ...decoded].map((picture, i) => ({
        label: i === 0 ? "source" : points[i - 1].filter,
        png: encodePng({ ...cut(picture, window), presentation: original.presentation }),
      }));
      rows.push({ clip, structure, qp, frame, ...window, images });
    }
  }
  return rows;
}
