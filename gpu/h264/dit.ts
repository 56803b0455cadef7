import { RESIDUAL_BLOCK_BYTES } from "../../codecs/h264/layout/coefficients.ts";
import { PARAMETER_RESIDUAL_BLOCKS } from "../../codecs/h264/layout/parameters.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { CONSTANTS, MACROBLOCK_FILES, parameter } from "./control.ts";
import { CLASSES_8X8, NORMS_4X4, NORMS_8X8 } from "./tables.ts";

/** A workgroup for each macroblock that has a residual. */
export const DIT: Shader = {
  phase: "transform",
  files: [...MACROBLOCK_FILES, "h264/transforms.wgsl", "h264/dit.wgsl"],
  constants: CONSTANTS,
  tables: { norms_4x4: NORMS_4X4, norms_8x8: NORMS_8X8, classes_8x8: CLASSES_8X8 },
  sections: ["slices", "scaling", "macroblocks", "coefficients"],
};

export function residualBytes(picture: GpuPicture): number {
  return RESIDUAL_BLOCK_BYTES * parameter(picture, PARAMETER_RESIDUAL_BLOCKS);
}
