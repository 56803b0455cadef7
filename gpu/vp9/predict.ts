/** Motion compensation of the whole picture at once, then its residual, then intra blocks as a wavefront. */

import * as l from "../../codecs/vp9/layout/control.ts";
import { BATCH_LANES, LIST_INTER_RESIDUALS, LIST_INTRA, LIST_TAPS } from "../../codecs/vp9/layout/work_lists.ts";
import { superblockGrid } from "../../codecs/vp9/records.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { dispatchList, entriesOf } from "../common/work_lists.ts";
import { BATCH_FILES } from "./batches.ts";

export const MOTION: Shader = {
  phase: "motion",
  files: ["common/patch.wgsl", "vp9/interpolate.wgsl", "vp9/motion.wgsl"],
  constants: [l],
  sections: ["superblocks", "blocks"],
};

export const ADD_RESIDUAL: Shader = {
  phase: "motion",
  files: [...BATCH_FILES, "vp9/add_residual.wgsl"],
  constants: [l, { BATCH_LANES }],
  sections: ["transforms"],
};

export const INTRA: Shader = {
  phase: "intra",
  files: ["common/residual.wgsl", "vp9/transforms.wgsl", "vp9/intra.wgsl"],
  constants: [l],
  sections: ["transforms"],
};

export function predict(picture: GpuPicture): void {
  if (picture.header.references.length > 0) {
    const { columns, rows } = superblockGrid(picture.header.format);
    picture.dispatch(MOTION, [columns, rows], [entriesOf(picture, LIST_TAPS)[0][0], columns]);
    dispatchList(picture, ADD_RESIDUAL, LIST_INTER_RESIDUALS);
  }
  dispatchList(picture, INTRA, LIST_INTRA);
}
