/** The host's view of HEVC control data. */

import * as blocks from "../../codecs/hevc/layout/blocks.ts";
import * as ctus from "../../codecs/hevc/layout/ctus.ts";
import * as parameters from "../../codecs/hevc/layout/parameters.ts";
import * as sections from "../../codecs/hevc/layout/sections.ts";
import * as slices from "../../codecs/hevc/layout/slices.ts";
import * as t from "../../codecs/hevc/layout/transforms.ts";
import * as lists from "../../codecs/hevc/layout/work_lists.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture } from "../common/codec.ts";
import * as layout from "./layout.ts";

/** The constants of every HEVC shader. */
export const CONSTANTS: readonly Record<string, number>[] = [
  blocks,
  ctus,
  parameters,
  sections,
  slices,
  t,
  lists,
  layout,
];

export function parameter(picture: Pick<GpuPicture, "section">, index: number): number {
  return wordsOf(picture.section("parameters"))[index];
}

export function usesTool(picture: GpuPicture, tool: number): boolean {
  return (parameter(picture, parameters.PARAMETER_TOOLS) & tool) !== 0;
}

// Fields of a transform block's flags.

export function planeOf(flags: number): number {
  return (flags >> t.FIELD_PLANE_SHIFT) & ((1 << t.FIELD_PLANE_BITS) - 1);
}

export function log2SizeOf(flags: number): number {
  return 2 + ((flags >> t.FIELD_SIZE_SHIFT) & ((1 << t.FIELD_SIZE_BITS) - 1));
}

/** Some of these flag bits are set unless the kind is KIND_NONE. */
export const RESIDUAL_BITS = ((1 << t.FIELD_KIND_BITS) - 1) << t.FIELD_KIND_SHIFT;
