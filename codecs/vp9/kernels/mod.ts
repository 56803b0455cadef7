/** The VP9 module: the `Kernels` of codecs/codec.ts, and what `Vp9Kernels` adds for the GPU. */

export { copyRows } from "../../kernels/frame.ts";
export { buildTables } from "./build_tables.ts";
export { deblock, writeEdgeMaps } from "./deblock.ts";
export { referenceRows } from "./inter.ts";
export { writeFilterTaps } from "./interpolate.ts";
export { parse } from "./parse.ts";
export { dit, predict, reconstruct } from "./reconstruct.ts";
export { initThread } from "./scratch.ts";
export { validate } from "./validate.ts";
