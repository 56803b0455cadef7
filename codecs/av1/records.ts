/** Reading control data from TypeScript. */

import { damaged } from "../../runtime/errors.ts";
import { bytesPerSample, frameLayout, type PictureFormat, planeSize } from "../common/format.ts";
import type { PictureHeader } from "../common/header.ts";
import * as l from "./layout/control.ts";

/** The columns and rows of a plane's restoration units, given the frame section. 0 if it is not restored. */
export function restorationGrid({ chroma, crop }: PictureFormat, frame: Int32Array, plane: number): number[] {
  const sizeLog2 = frame[l.FRAME_UNIT_SIZES + plane];
  return planeSize(chroma, plane, frame[l.FRAME_UPSCALED_WIDTH], crop.height)
    .map((samples) => sizeLog2 && Math.max(1, Math.round(samples / 2 ** sizeLog2)));
}

export function isRestored(frame: Int32Array): boolean {
  return frame.subarray(l.FRAME_UNIT_SIZES, l.FRAME_UNIT_SIZES + 3).some(Boolean);
}

export function bordersBytes(format: PictureFormat): number {
  const samples = frameLayout(format).planes.reduce((sum, { width }) => sum + width, 0);
  return l.BORDER_ROWS * Math.floor(format.height / 64) * samples * bytesPerSample(format);
}

/** Refuses a header that disagrees with the frame section on the size after super-resolution. */
export function checkUpscaledWidth({ id, format, resized = format }: PictureHeader, frame: Int32Array): void {
  const { crop, width } = resized;
  if (crop.width !== frame[l.FRAME_UPSCALED_WIDTH] || crop.left !== 0 || width >= crop.width + 8) {
    throw damaged(`picture ${id} has a size that its frame section does not have`);
  }
}
