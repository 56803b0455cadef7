import { planeCount } from "../../codecs/common/format.ts";
import { LIST_INTRA } from "../../codecs/h264/layout/work_lists.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { entriesOf } from "../common/work_lists.ts";
import { CONSTANTS, gridOf, MACROBLOCK_FILES } from "./control.ts";

function shaderFiles(names: string[]): string[] {
  return [...MACROBLOCK_FILES, ...names.map((name) => `h264/${name}.wgsl`)];
}

function motionShader(window: string, interpolation: string): Shader {
  const files = ["block_motion", window, "luma_filters", interpolation, "motion"];
  return {
    phase: "motion",
    files: shaderFiles(files),
    constants: CONSTANTS,
    sections: ["slices", "references", "macroblocks", "vectors"],
  };
}

/**
 * The luma kernels of Wang et al., "Parallel H.264/AVC motion compensation for GPUs using OpenCL", the default first.
 * They differ in how reference samples are loaded, and in whether each position has its own path.
 */
export const MOTION_KERNELS: Readonly<Record<string, Shader>> = {
  "single-stage": motionShader("window_shared", "luma_paths"),
  "baseline": motionShader("window_direct", "luma_paths"),
  "multi-stage": motionShader("window_shared", "luma_stages"),
};

export const INTRA: Shader = {
  phase: "intra",
  files: shaderFiles(["intra_tile", "intra_blocks", "intra_whole", "intra"]),
  constants: CONSTANTS,
  sections: ["macroblocks"],
};

/** Inter macroblocks come first and all at once, so that intra macroblocks wait only for each other. */
export function predict(picture: GpuPicture, motionKernel: number): void {
  const { references, format } = picture.header;
  if (references.length > 0) picture.dispatch(Object.values(MOTION_KERNELS)[motionKernel], gridOf(picture));
  for (const [at, macroblocks] of entriesOf(picture, LIST_INTRA)) {
    picture.dispatch(INTRA, macroblocks * planeCount(format.chroma), [at]);
  }
}
