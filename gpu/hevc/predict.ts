import { LIST_INTER_RESIDUALS, LIST_INTRA } from "../../codecs/hevc/layout/work_lists.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { dispatchList } from "../common/work_lists.ts";
import { CONSTANTS } from "./control.ts";
import { dispatchOverPlanes } from "./plane_grid.ts";
import { CHROMA_TAPS, INTRA_ANGLE, INVERSE_ANGLE, LUMA_TAPS } from "./tables.ts";
import { TRANSFORM_FILES } from "./transform_batches.ts";

const MOTION_SQUARE = 4;

export const MOTION: Shader = {
  phase: "motion",
  files: ["common/patch.wgsl", "hevc/plane_grid.wgsl", "hevc/motion.wgsl"],
  constants: CONSTANTS,
  tables: { luma_taps: LUMA_TAPS, chroma_taps: CHROMA_TAPS },
  sections: ["parameters", "slices", "weights", "ctus", "blocks", "units"],
};

export const ADD_RESIDUAL: Shader = {
  phase: "motion",
  files: [...TRANSFORM_FILES, "hevc/add_residual.wgsl"],
  constants: CONSTANTS,
  sections: ["transforms"],
};

export const INTRA: Shader = {
  phase: "intra",
  files: [...TRANSFORM_FILES, "hevc/intra_edges.wgsl", "hevc/intra.wgsl"],
  constants: CONSTANTS,
  tables: { intra_angle: INTRA_ANGLE, inverse_angle: INVERSE_ANGLE },
  sections: ["parameters", "transforms"],
};

/** Everything that does not depend on the picture's own samples comes first, so intra blocks wait only for each other. */
export function predict(picture: GpuPicture): void {
  if (picture.header.references.length > 0) dispatchOverPlanes(picture, MOTION, MOTION_SQUARE);
  dispatchList(picture, ADD_RESIDUAL, LIST_INTER_RESIDUALS);
  dispatchList(picture, INTRA, LIST_INTRA);
}
