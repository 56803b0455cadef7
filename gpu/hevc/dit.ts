import * as t from "../../codecs/hevc/layout/transforms.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { CONSTANTS, log2SizeOf, RESIDUAL_BITS } from "./control.ts";
import { LEVEL_SCALE, TRANSFORM_MATRICES } from "./tables.ts";
import { dispatchOverTransforms, TRANSFORM_FILES } from "./transform_batches.ts";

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
  dispatchOverTransforms(picture, DIT, { withAny: RESIDUAL_BITS, without: 0 });
  if (picture.header.format.chroma !== "444") return;
  dispatchOverTransforms(picture, CROSS_COMPONENT, { withAny: -1 << t.FIELD_CROSS_SCALE_SHIFT, without: 0 });
}
