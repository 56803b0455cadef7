/** The VP9 module: the `Kernels` of codecs/codec.ts, and the edge maps for the GPU. */

export { copyRows } from "../../kernels/frame.ts";
export { buildTables } from "./build_tables.ts";
export { deblock, writeEdgeMaps } from "./deblock.ts";
export { referenceRows } from "./inter.ts";
export { parse } from "./parse.ts";
export { dit, predict, reconstruct } from "./reconstruct.ts";
export { initThread } from "./scratch.ts";
export { validate } from "./validate.ts";
