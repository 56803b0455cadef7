/** The encoder's module. It includes the decoder's kernels, and runs on one thread, so its scratch memory is static. */

import { buildTables as buildDecoderTables } from "../../../codecs/vp9/kernels/build_tables.ts";
import { buildBases } from "./forward_transform.ts";
import { buildModePaths } from "./mode_syntax.ts";
import { buildScanRanks } from "./quantise.ts";
import { buildPrices } from "./symbols.ts";

export { deblock } from "../../../codecs/vp9/kernels/filter/deblock.ts";
export { parse } from "../../../codecs/vp9/kernels/parse/parse.ts";
export { initThread } from "../../../codecs/vp9/kernels/scratch.ts";
export { countChanges, frameError, setFilterLevel } from "./filter_trial.ts";
export { encodeFrame } from "./frame.ts";

export function buildTables(): void {
  buildDecoderTables();
  buildBases();
  buildModePaths();
  buildPrices();
  buildScanRanks();
}
