/** The H.264 kernels: what `Kernels` in codecs/codec.ts describes. */

import { buildCabacTables } from "../../kernels/cabac.ts";
import { buildEdgeMaps } from "./deblock/deblock.ts";
import { buildThresholds } from "./deblock/edge.ts";
import { buildNorms } from "./dit/scaling.ts";
import { buildBlockKinds } from "./parse/block_kinds.ts";
import { buildCavlcTables } from "./parse/cavlc_block.ts";
import { buildUnavailableContext } from "./parse/context.ts";
import { buildIntraTables } from "./predict/intra_block.ts";

export { copyRows } from "../../kernels/frame.ts";
export { prefetched } from "../../kernels/prefetch.ts";
export { deblock } from "./deblock/deblock.ts";
export { dit } from "./dit/dit.ts";
export { parse } from "./parse/parse.ts";
export { predict, reconstruct, referenceRows } from "./predict/predict.ts";
export { initThread } from "./scratch.ts";
export { validate } from "./validate.ts";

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
