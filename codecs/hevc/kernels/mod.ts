/** The exports of hevc.wasm: the `Kernels` interface of codecs/common/codec.ts. */

import { buildCabacTables } from "../../common/kernels/cabac.ts";
import { buildMatrices } from "./dit/matrices.ts";
import { buildScanTables } from "./parse/scan_tables.ts";
import { buildTaps } from "./predict/taps.ts";
import { COEFFICIENTS, COLUMNS, Scratch } from "./scratch.ts";

export { copyBand } from "../../common/kernels/copy_band.ts";
export { copyRows } from "../../common/kernels/frame.ts";
export { prefetched } from "../../common/kernels/prefetch.ts";
export { dit } from "./dit/dit.ts";
export { deblock } from "./filter/deblock.ts";
export { sao } from "./filter/sao.ts";
export { parse } from "./parse/slice_data.ts";
export { parseAgainIfFaulty, parseStretch } from "./parse/stretches.ts";
export { predict, reconstruct, referenceRows } from "./predict/predict.ts";
export { writeWorkLists } from "./work_lists/work_lists.ts";
export { validate } from "./validate/validate.ts";

export function buildTables(): void {
  buildCabacTables();
  buildScanTables();
  buildMatrices();
  buildTaps();
}

export function initThread(scratch: usize): void {
  Scratch.base = scratch;
  memory.fill(scratch + COEFFICIENTS, 0, COLUMNS - COEFFICIENTS);
}
