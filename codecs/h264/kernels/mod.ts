/** The H.264 kernels: what `Kernels` in codecs/common/codec.ts describes. */

import { buildCabacTables } from "../../common/kernels/cabac.ts";
import { buildNorms } from "./dit/scaling.ts";
import { buildThresholds } from "./filter/edge.ts";
import { buildEdgeMaps } from "./filter/strengths.ts";
import { buildBlockKinds } from "./parse/block_kinds.ts";
import { buildCavlcTables } from "./parse/cavlc_block.ts";
import { buildUnavailableContext } from "./parse/context.ts";
import { buildIntraTables } from "./predict/intra_block.ts";

export { copyBand } from "../../common/kernels/copy_band.ts";
export { copyRows } from "../../common/kernels/frame.ts";
export { prefetched } from "../../common/kernels/prefetch.ts";
export { deblock } from "./filter/deblock.ts";
export { dit } from "./dit/dit.ts";
export { parse } from "./parse/parse.ts";
export { joinStretches, parseStretch } from "./parse/stretches.ts";
export { predict, reconstruct, referenceRows } from "./predict/predict.ts";
export { initThread } from "./scratch.ts";
export { writeWorkLists } from "./work_lists/work_lists.ts";
export { validate } from "./validate/validate.ts";

export function buildTables(): void {
  buildCabacTables();
  buildCavlcTables();
  buildBlockKinds();
  buildUnavailableContext();
  buildNorms();
  buildIntraTables();
  buildThresholds();
  buildEdgeMaps();
}
