/** The most that the kernels can write for a picture. */

import { alignUp, type PictureFormat, planeCount, planeSize } from "../../common/format.ts";
import type { Sps } from "../headers/sps.ts";
import { BLOCK_WORDS } from "../layout/blocks.ts";
import { CTU_WORDS } from "../layout/ctus.ts";
import { STORED_MOTION_BYTES } from "../layout/syntax.ts";
import { TRANSFORM_WORDS } from "../layout/transforms.ts";

const SMALLEST_BLOCK_AREA = 16;

function sampleCount({ chroma, width, height }: PictureFormat): number {
  const [chromaWidth, chromaHeight] = planeSize(chroma, 1, width, height);
  return width * height + (planeCount(chroma) - 1) * chromaWidth * chromaHeight;
}

export function residualBytes(format: PictureFormat): number {
  return 2 * sampleCount(format);
}

export function storedMotionBytes({ width, height }: PictureFormat): number {
  return alignUp(width, 16) / 16 * alignUp(height, 16) / 16 * STORED_MOTION_BYTES;
}

/** Bytes for each section that `parse` fills. Stretches share out the lists by whole coding tree units. */
export function parsedSectionBytes({ format, sizes, widthInCtbs, heightInCtbs }: Sps): Record<string, number> {
  const whole = { ...format, width: widthInCtbs << sizes.log2Ctb, height: heightInCtbs << sizes.log2Ctb };
  return {
    ctus: 4 * CTU_WORDS * widthInCtbs * heightInCtbs,
    blocks: 4 * BLOCK_WORDS * whole.width * whole.height / SMALLEST_BLOCK_AREA,
    units: 4 * format.width * format.height / SMALLEST_BLOCK_AREA,
    transforms: 4 * TRANSFORM_WORDS * sampleCount(whole) / SMALLEST_BLOCK_AREA,
    coefficients: 4 * sampleCount(whole),
  };
}
