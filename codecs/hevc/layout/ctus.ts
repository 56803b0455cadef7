/** The `ctus` section: where each coding tree unit's data lies in the lists, and its SAO parameters. */

export const CTU_SLICE = 0;
export const CTU_TILE = 1;
export const CTU_FIRST_BLOCK = 2;
export const CTU_BLOCK_COUNT = 3;
export const CTU_FIRST_TRANSFORM = 4;
export const CTU_TRANSFORM_COUNT = 5;
/** SAO_WORDS for each of three planes. */
export const CTU_SAO = 6;
export const CTU_WORDS = 12;

/** One of the SAO_ types in the low byte; in the next, sao_band_position or SaoEoClass. */
export const SAO_MODE = 0;
/** SaoOffsetVal[1] to [4] as signed bytes, the first lowest, already scaled. */
export const SAO_OFFSETS = 1;
export const SAO_WORDS = 2;

export const SAO_OFF = 0;
export const SAO_BAND = 1;
export const SAO_EDGE = 2;
export const SAO_CLASS_SHIFT = 8;
