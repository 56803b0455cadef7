/** Indices of an HEVC picture's sections. Every section is an array of 32-bit words unless it says otherwise. */

/** What holds for the whole picture: `parameters.ts`. */
export const SECTION_PARAMETERS = 0;
/** One entry a slice, in decoding order: `slices.ts`. */
export const SECTION_SLICES = 1;
/** The tables of explicit weights that slices point to: `slices.ts`. */
export const SECTION_WEIGHTS = 2;
/** Scaling factors as bytes, or empty if they are all 16: `transforms.ts`. */
export const SECTION_SCALING = 3;
/** One entry a coding tree unit, in raster order: `ctus.ts`. */
export const SECTION_CTUS = 4;
/** Prediction blocks in decoding order. They tile the picture: `blocks.ts`. */
export const SECTION_BLOCKS = 5;
/** One word for each 4x4 luma samples, in raster order: `blocks.ts`. */
export const SECTION_UNITS = 6;
/** Transform blocks in decoding order: `transforms.ts`. */
export const SECTION_TRANSFORMS = 7;
/** The coefficients that are not zero: `transforms.ts`. */
export const SECTION_COEFFICIENTS = 8;
/** Signed 16-bit samples: each transform block's rows, one block after the other. */
export const SECTION_RESIDUAL = 9;

// These never leave `parse`: `syntax.ts`.
export const SECTION_SYNTAX = 10;
export const SECTION_SEGMENTS = 11;
export const SECTION_SLICE_DATA = 12;
export const SECTION_PARSER_STATE = 13;
export const SECTION_STRETCHES = 14;
/** For the GPU: `work_lists.ts`. */
export const SECTION_WORK_LISTS = 15;
