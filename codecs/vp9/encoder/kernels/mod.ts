/** The encoder's module. It includes the decoder's kernels, and runs on one thread, so its scratch memory is static. */

import { buildTables as buildDecoderTables } from "../../kernels/build_tables.ts";
import { buildBases } from "./forward_transform.ts";
import { buildModePaths } from "./mode_syntax.ts";
import { buildScanRanks } from "./quantise.ts";
import { buildPrices } from "./symbols.ts";

export { deblock, writeEdgeMaps } from "../../kernels/filter/deblock.ts";
export { parse } from "../../kernels/parse/parse.ts";
export { initThread } from "../../kernels/scratch.ts";
export { countChanges, frameError, setFilterLevel } from "./filter_trial.ts";
export { encodeFrame } from "./frame.ts";

export function buildTables(): void {
  buildDecoderTables();
  buildBases();
  buildModePaths();
  buildPrices();
  buildScanRanks();
}
