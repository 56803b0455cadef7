/** Indices of an H.264 picture's sections. Every section is an array of 32-bit words unless it says otherwise. */

/** What holds for the whole picture: `parameters.ts`. */
export const SECTION_PARAMETERS = 0;
/** One entry a slice, in the order of their first macroblocks: `slices.ts`. */
export const SECTION_SLICES = 1;
/** The reference lists that slices point to, with their weights: `slices.ts`. */
export const SECTION_REFERENCES = 2;
/** The sets of scaling matrices that slices point to, as bytes: `coefficients.ts`. */
export const SECTION_SCALING = 3;
/** One entry a macroblock, in raster order. An MBAFF pair lies in two rows: `macroblocks.ts`. */
export const SECTION_MACROBLOCKS = 4;
/** Motion vectors of the macroblocks that have blocks smaller than 8x8: `macroblocks.ts`. */
export const SECTION_VECTORS = 5;
/** The coefficients that are not zero: `coefficients.ts`. */
export const SECTION_COEFFICIENTS = 6;
/** Signed 16-bit samples: 8x8 blocks, each row by row. */
export const SECTION_RESIDUAL = 7;
/** All that deblocking reads, one entry a macroblock: `edges.ts`. */
export const SECTION_EDGES = 8;

// These never leave `parse`: `syntax.ts`.
export const SECTION_SYNTAX = 9;
export const SECTION_SLICE_DATA = 10;
export const SECTION_PARSER_STATE = 11;
/** The first slice of each run of slices that can be parsed beside the others; empty if there is one run. */
export const SECTION_STRETCHES = 12;
/** For the GPU: `work_lists.ts`. */
export const SECTION_WORK_LISTS = 13;
