/** HEVC on the GPU. docs/gpu.md relates each stage to the papers that it follows. */

import type { Pass, PassContext } from "../../codecs/common/passes.ts";
import { TRANSFORM_WORDS } from "../../codecs/hevc/layout/transforms.ts";
import * as l from "../../codecs/hevc/layout/work_lists.ts";
import type { GpuCodec, Variants } from "../common/codec.ts";
import { bitsOf, listPass } from "../common/work_lists.ts";
import { DEBLOCK, deblock } from "./deblock.ts";
import { CROSS_COMPONENT, DIT, dit, residualBytes } from "./dit.ts";
import { ADD_RESIDUAL, INTRA, MOTION, predict } from "./predict.ts";
import { SAO, sao } from "./sao.ts";

const SMALLEST_CTU = 16;

function planLists(context: PassContext, { dit, predict }: Variants): Pass[] {
  const { format, section } = context;
  const lists = [
    ...dit ? [l.LIST_TRANSFORMS, ...format.chroma === "444" ? [l.LIST_CROSS_COMPONENT] : []] : [],
    ...predict ? [l.LIST_INTER_RESIDUALS, l.LIST_INTRA] : [],
  ];
  if (lists.length === 0) return [];
  const transforms = Math.ceil(section("transforms").length / 4 / TRANSFORM_WORDS);
  const ctus = (Math.ceil(format.width / SMALLEST_CTU) + 2) * (Math.ceil(format.height / SMALLEST_CTU) + 1);
  return [listPass(context, bitsOf(lists), l.LIST_WORDS_PER_TRANSFORM * transforms + l.LIST_WORDS_PER_CTU * ctus)];
}

export const gpuCodec: GpuCodec = {
  shaders: [DIT, CROSS_COMPONENT, MOTION, ADD_RESIDUAL, INTRA, DEBLOCK, SAO],
  usualShaders: { dit: () => [DIT], predict: () => [MOTION, ADD_RESIDUAL, INTRA], deblock: () => [DEBLOCK] },
  planLists,
  residualBytes,
  stages: { dit, predict, deblock, sao },
};
