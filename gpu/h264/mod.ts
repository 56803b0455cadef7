/** H.264 on the GPU. Clause and table numbers in this folder are those of ITU-T H.264. */

import type { GpuCodec } from "../common/codec.ts";
import { DEBLOCK, deblock } from "./deblock.ts";
import { DIT, dit, residualBytes } from "./dit.ts";
import { INTRA, MOTION_KERNELS, predict } from "./predict.ts";

export const gpuCodec: GpuCodec = {
  shaders: [DIT, ...Object.values(MOTION_KERNELS), INTRA, DEBLOCK],
  motionKernels: Object.keys(MOTION_KERNELS),
  residualBytes,
  stages: { dit, predict, deblock },
};
