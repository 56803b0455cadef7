/** VP9 on the GPU, after Lei et al. docs/filters.md says how each deblocking filter is dispatched. */

import { FRAME_FILTER_LEVEL } from "../../codecs/vp9/layout/control.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuCodec, GpuPicture } from "../common/codec.ts";
import { AV1_DEBLOCK, deblockInTwoPasses } from "./av1_deblock.ts";
import { DEBLOCK, deblockByFronts } from "./deblock.ts";
import { DIT, dit, residualBytes } from "./dit.ts";
import { hasIndependentEdges } from "./fronts.ts";
import { ADD_RESIDUAL, INTRA, MOTION, predict } from "./predict.ts";

function deblock(picture: GpuPicture, filter: number): void {
  if (wordsOf(picture.section("frame"))[FRAME_FILTER_LEVEL] === 0) return;
  if (hasIndependentEdges(filter)) deblockInTwoPasses(picture, filter);
  else deblockByFronts(picture, filter);
}

export const gpuCodec: GpuCodec = {
  shaders: [DIT, MOTION, ADD_RESIDUAL, INTRA, DEBLOCK, AV1_DEBLOCK],
  residualBytes,
  stages: { dit, predict, deblock },
};
