/** What the host side of every stage needs to know of a picture's control data. */

import { pictureHeight } from "../../codecs/common/picture_words.ts";
import * as coefficients from "../../codecs/h264/layout/coefficients.ts";
import * as edges from "../../codecs/h264/layout/edges.ts";
import * as macroblocks from "../../codecs/h264/layout/macroblocks.ts";
import * as parameters from "../../codecs/h264/layout/parameters.ts";
import * as sections from "../../codecs/h264/layout/sections.ts";
import * as slices from "../../codecs/h264/layout/slices.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";

export const CONSTANTS: NonNullable<Shader["constants"]> = [
  coefficients,
  edges,
  macroblocks,
  parameters,
  sections,
  slices,
];

/** What a shader that works on macroblocks starts with. */
export const MACROBLOCK_FILES: readonly string[] = [
  "common/residual.wgsl",
  "h264/geometry.wgsl",
  "h264/macroblock.wgsl",
];

export function parameter(picture: Pick<GpuPicture, "section">, index: number): number {
  return wordsOf(picture.section("parameters"))[index];
}

export function usesTool(picture: Pick<GpuPicture, "section">, tool: number): boolean {
  return (parameter(picture, parameters.PARAMETER_TOOLS) & tool) !== 0;
}

/** The picture's columns and rows of macroblocks. */
export function gridOf({ header }: Pick<GpuPicture, "header">): [number, number] {
  return [header.format.width / 16, pictureHeight(header) / 16];
}
