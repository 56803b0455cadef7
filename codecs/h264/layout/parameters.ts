/** The `parameters` section. */

/** A sum of the TOOL_ bits. */
export const PARAMETER_TOOLS = 0;
/** How many 8x8 blocks the `residual` section has. */
export const PARAMETER_RESIDUAL_BLOCKS = 1;
export const PARAMETER_WORDS = 2;

/** A frame of macroblock pairs, each coded as two frame or two field macroblocks. */
export const TOOL_MBAFF = 1;
/** Macroblocks with the lowest QP are lossless. */
export const TOOL_LOSSLESS = 2;
/** Some slice has deblocking on. */
export const TOOL_DEBLOCKING = 4;

/** A band has this many rows of macroblocks. */
export const BAND_MACROBLOCK_ROWS = 4;
