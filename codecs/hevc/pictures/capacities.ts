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

/**
 * Every coefficient takes a bit, for its sign or as a PCM sample, except that one of two or more may have its sign
 * hidden (7.3.8.11). A coding tree unit that runs past the data is written, and then taken back.
 */
export function mostCoefficientsIn(dataBytes: number, ctuSamples: number): number {
  return 2 * 8 * dataBytes + ctuSamples;
}

/**
 * Bytes for each section that `parse` fills. Less address space for each picture lets more be under way.
 * @param dataBytes Infinity for a picture in stretches, which share out the lists by whole coding tree units.
 */
export function parsedSectionBytes(sps: Sps, dataBytes: number): Record<string, number> {
  const { format, sizes, widthInCtbs, heightInCtbs } = sps;
  const whole = { ...format, width: widthInCtbs << sizes.log2Ctb, height: heightInCtbs << sizes.log2Ctb };
  const coefficients = mostCoefficientsIn(dataBytes, sampleCount(whole) / (widthInCtbs * heightInCtbs));
  return {
    ctus: 4 * CTU_WORDS * widthInCtbs * heightInCtbs,
    blocks: 4 * BLOCK_WORDS * whole.width * whole.height / SMALLEST_BLOCK_AREA,
    units: 4 * format.width * format.height / SMALLEST_BLOCK_AREA,
    transforms: 4 * TRANSFORM_WORDS * sampleCount(whole) / SMALLEST_BLOCK_AREA,
    // Few sizes, as the heap has a pool for each.
    coefficients: 4 * Math.min(sampleCount(whole), 8 ** Math.ceil(Math.log2(coefficients) / 3)),
  };
}
