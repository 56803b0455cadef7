/** The AV1 module: the `Kernels` of codecs/common/codec.ts, and those of its passes. */

export { copyBand } from "../../common/kernels/copy_band.ts";
export { copyRows } from "../../common/kernels/frame.ts";
export { prefetched } from "../../common/kernels/prefetch.ts";
export { buildTables } from "./build_tables.ts";
export { cdef } from "./filter/cdef.ts";
export { deblock } from "./filter/deblock.ts";
export { grain } from "./filter/grain.ts";
export { restore } from "./filter/restore.ts";
export { saveBorders } from "./filter/stripes.ts";
export { upscale } from "./filter/upscale.ts";
export { packLists } from "./parse/pack.ts";
export { parse } from "./parse/parse.ts";
export { dit, predict, reconstruct } from "./predict/reconstruct.ts";
export { referenceRows } from "./predict/reference_rows.ts";
export { initThread } from "./scratch.ts";
export { validate } from "./validate/validate.ts";
export { writeWorkLists } from "./work_lists/work_lists.ts";
