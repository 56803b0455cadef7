/** Reading control data from TypeScript. */

import { type PictureFormat, planeSize } from "../common/format.ts";
import * as l from "./layout/control.ts";

/** The columns and rows of a plane's restoration units, given the frame section. 0 if it is not restored. */
export function restorationGrid({ chroma, crop }: PictureFormat, frame: Int32Array, plane: number): number[] {
  const sizeLog2 = frame[l.FRAME_UNIT_SIZES + plane];
  return planeSize(chroma, plane, frame[l.FRAME_UPSCALED_WIDTH], crop.height)
    .map((samples) => sizeLog2 && Math.max(1, Math.round(samples / 2 ** sizeLog2)));
}
