/** VP9 on the GPU, after Lei et al. docs/filters.md says how each deblocking filter is dispatched. */

import type { Pass, PassContext } from "../../codecs/common/passes.ts";
import { EDGE_MAP_BYTES, FRAME_FILTER_LEVEL, TRANSFORM_WORDS } from "../../codecs/vp9/layout/control.ts";
import * as l from "../../codecs/vp9/layout/work_lists.ts";
import { edgeMapCount, superblockGrid } from "../../codecs/vp9/records.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuCodec, GpuPicture, Variants } from "../common/codec.ts";
import { bitsOf, listPass, listStage } from "../common/work_lists.ts";
import { AV1_DEBLOCK, deblockInTwoPasses } from "./av1_deblock.ts";
import { DEBLOCK, deblockByFronts } from "./deblock.ts";
import { DIT, residualBytes } from "./dit.ts";
import { hasIndependentEdges } from "./fronts.ts";
import { ADD_RESIDUAL, INTRA, MOTION, predict } from "./predict.ts";

function isFiltered(picture: Pick<GpuPicture, "section">): boolean {
  return wordsOf(picture.section("frame"))[FRAME_FILTER_LEVEL] !== 0;
}

function planLists(context: PassContext, { dit, predict, deblock }: Variants): Pass[] {
  const filters = deblock && isFiltered(context) ? deblock : [];
  const lists = [
    ...dit ? [l.LIST_TRANSFORMS] : [],
    ...predict ? [l.LIST_INTER_RESIDUALS, l.LIST_INTRA, l.LIST_TAPS] : [],
    ...filters.map((filter) => l.FIRST_FILTER_BIT + filter),
  ];
  const { columns, rows } = superblockGrid(context.format);
  const mapWords = filters.reduce((sum, filter) => sum + edgeMapCount(filter) * EDGE_MAP_BYTES / 4, 0);
  const words = l.LIST_WORDS_PER_TRANSFORM * Math.ceil(context.section("transforms").length / 4 / TRANSFORM_WORDS) +
    (l.LIST_WORDS_PER_SUPERBLOCK + mapWords) * columns * rows;
  return lists.length > 0 ? [listPass(context, bitsOf(lists), words)] : [];
}

function deblock(picture: GpuPicture, filter: number): void {
  if (!isFiltered(picture)) return;
  if (hasIndependentEdges(filter)) deblockInTwoPasses(picture, filter);
  else deblockByFronts(picture, filter);
}

export const gpuCodec: GpuCodec = {
  shaders: [DIT, MOTION, ADD_RESIDUAL, INTRA, DEBLOCK, AV1_DEBLOCK],
  usualShaders: {
    dit: () => [DIT],
    predict: () => [MOTION, ADD_RESIDUAL, INTRA],
    deblock: (filter) => [hasIndependentEdges(filter) ? AV1_DEBLOCK : DEBLOCK],
  },
  planLists,
  residualBytes,
  stages: { dit: listStage(DIT, l.LIST_TRANSFORMS), predict, deblock },
};
