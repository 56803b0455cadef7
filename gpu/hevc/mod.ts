/** HEVC on the GPU. docs/gpu.md relates each stage to the papers that it follows. */

import type { GpuCodec } from "../common/codec.ts";
import { DEBLOCK, deblock } from "./deblock.ts";
import { CROSS_COMPONENT, DIT, dit, residualBytes } from "./dit.ts";
import { ADD_RESIDUAL, INTRA, MOTION, predict } from "./predict.ts";
import { SAO, sao } from "./sao.ts";

export const gpuCodec: GpuCodec = {
  shaders: [DIT, CROSS_COMPONENT, MOTION, ADD_RESIDUAL, INTRA, DEBLOCK, SAO],
  residualBytes,
  stages: { dit, predict, deblock, sao },
};
