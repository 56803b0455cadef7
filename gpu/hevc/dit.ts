import * as t from "../../codecs/hevc/layout/transforms.ts";
import { LIST_CROSS_COMPONENT, LIST_TRANSFORMS } from "../../codecs/hevc/layout/work_lists.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { dispatchList } from "../common/work_lists.ts";
import { CONSTANTS, log2SizeOf, RESIDUAL_BITS } from "./control.ts";
import { LEVEL_SCALE, TRANSFORM_MATRICES } from "./tables.ts";
import { TRANSFORM_FILES } from "./transform_batches.ts";

const RESIDUAL_SAMPLE_BYTES = 2;

export const DIT: Shader = {
  phase: "transform",
  files: [...TRANSFORM_FILES, "hevc/dit.wgsl"],
  constants: CONSTANTS,
  tables: { transform_matrices: TRANSFORM_MATRICES, level_scale: LEVEL_SCALE },
  sections: ["transforms", "coefficients", "scaling"],
};

export const CROSS_COMPONENT: Shader = {
  phase: "transform",
  files: [...TRANSFORM_FILES, "hevc/cross_component.wgsl"],
  constants: CONSTANTS,
  sections: ["transforms"],
};

export function residualBytes(picture: GpuPicture): number {
  const transforms = wordsOf(picture.section("transforms"));
  for (let at = transforms.length - t.TRANSFORM_WORDS; at >= 0; at -= t.TRANSFORM_WORDS) {
    const flags = transforms[at + t.TRANSFORM_FLAGS];
    if (!(flags & RESIDUAL_BITS)) continue;
    return RESIDUAL_SAMPLE_BYTES * (transforms[at + t.TRANSFORM_RESIDUAL] + (1 << 2 * log2SizeOf(flags)));
  }
  return 0;
}

export function dit(picture: GpuPicture): void {
  dispatchList(picture, DIT, LIST_TRANSFORMS);
  dispatchList(picture, CROSS_COMPONENT, LIST_CROSS_COMPONENT);
}
