/** The VP9 module: the `Kernels` of codecs/common/codec.ts, and those of its passes. */

export { copyBand } from "../../common/kernels/copy_band.ts";
export { copyRows } from "../../common/kernels/frame.ts";
export { prefetched } from "../../common/kernels/prefetch.ts";
export { buildTables } from "./build_tables.ts";
export { deblock } from "./filter/deblock.ts";
export { referenceRows } from "./predict/reference_rows.ts";
export { parse } from "./parse/parse.ts";
export { gatherTiles, parseTiles } from "./parse/tile_jobs.ts";
export { dit, predict, reconstruct } from "./predict/reconstruct.ts";
export { initThread } from "./scratch.ts";
export { writeWorkLists } from "./work_lists/work_lists.ts";
export { validate } from "./validate/validate.ts";
