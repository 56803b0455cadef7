/** AV1 on the GPU. */

import { TRANSFORM_BYTES } from "../../codecs/av1/layout/control.ts";
import * as l from "../../codecs/av1/layout/work_lists.ts";
import type { Pass, PassContext } from "../../codecs/common/passes.ts";
import type { GpuCodec, Variants } from "../common/codec.ts";
import { listPass, listStage } from "../common/work_lists.ts";
import { CDEF, cdef } from "./cdef.ts";
import { DEBLOCK, deblock } from "./deblock.ts";
import { DIT, residualBytes } from "./dit.ts";
import { GRAIN, grain, NOISE } from "./grain.ts";
import { ADD_RESIDUAL, COPY_BLOCK, INTRA, MOTION, predict } from "./predict.ts";
import { RESTORE, restore, UPSCALE } from "./restore.ts";
import { gridOver } from "./shader.ts";

function planLists(context: PassContext, { dit, predict, restore, grain }: Variants): Pass[] {
  const wanted = (dit ? l.FOR_DIT : 0) | (predict ? l.FOR_PREDICT : 0) | (restore ? l.FOR_RESTORE : 0) |
    (restore && context.header.resized ? l.FOR_UPSCALING : 0) |
    (grain && context.section("grain").length > 0 ? l.FOR_GRAIN : 0);
  const [columns, rows] = gridOver(context.format, 64, 64);
  const records = (context.section("transforms").length + context.section("blocks").length) / TRANSFORM_BYTES;
  const words = l.LIST_WORDS_PER_RECORD * Math.ceil(records) + 3 * (columns + 2) * (rows + 2);
  return wanted ? [listPass(context, wanted, words)] : [];
}

export const gpuCodec: GpuCodec = {
  shaders: [DIT, MOTION, ADD_RESIDUAL, COPY_BLOCK, INTRA, DEBLOCK, CDEF, UPSCALE, RESTORE, NOISE, GRAIN],
  usualShaders: {
    dit: () => [DIT],
    predict: () => [MOTION, ADD_RESIDUAL, INTRA],
    deblock: () => [DEBLOCK],
    cdef: () => [CDEF],
    restore: () => [RESTORE],
  },
  planLists,
  residualBytes,
  stages: { dit: listStage(DIT, l.LIST_TRANSFORMS), predict, deblock, cdef, restore, grain },
};
