/** H.264 on the GPU. Clause and table numbers in this folder are those of ITU-T H.264. */

import type { Pass, PassContext } from "../../codecs/common/passes.ts";
import { LIST_CODED, LIST_INTRA, LIST_WORDS_PER_MACROBLOCK } from "../../codecs/h264/layout/work_lists.ts";
import type { GpuCodec, Variants } from "../common/codec.ts";
import { bitsOf, listPass, listStage } from "../common/work_lists.ts";
import { gridOf } from "./control.ts";
import { DEBLOCK, deblock } from "./deblock.ts";
import { DIT, residualBytes } from "./dit.ts";
import { INTRA, MOTION_KERNELS, predict } from "./predict.ts";

function planLists(context: PassContext, { dit, predict }: Variants): Pass[] {
  const lists = [...dit ? [LIST_CODED] : [], ...predict ? [LIST_INTRA] : []];
  const [columns, rows] = gridOf(context);
  return lists.length > 0 ? [listPass(context, bitsOf(lists), LIST_WORDS_PER_MACROBLOCK * columns * rows)] : [];
}

export const gpuCodec: GpuCodec = {
  shaders: [DIT, ...Object.values(MOTION_KERNELS), INTRA, DEBLOCK],
  motionKernels: Object.keys(MOTION_KERNELS),
  usualShaders: {
    dit: () => [DIT],
    predict: (kernel) => [Object.values(MOTION_KERNELS)[kernel], INTRA],
    deblock: () => [DEBLOCK],
  },
  planLists,
  residualBytes,
  stages: { dit: listStage(DIT, LIST_CODED), predict, deblock },
};
