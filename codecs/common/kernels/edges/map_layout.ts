/**
 * The edge map of one plane of 64x64 luma samples: for vertical and then for horizontal edges, 16 lines 4 samples
 * apart, each with a byte for every 4 samples along it. 0 is "not filtered".
 */

export const MAX_LEVEL = 63;

export const EDGE_LINE_BYTES = 16;
export const EDGE_DIRECTION_BYTES = 256;
export const EDGE_MAP_BYTES = 512;
/** The low 6 bits of a byte are the level. The high 2 are a LENGTH_ value. */
export const EDGE_LENGTH = 6;
export const LENGTH_4 = 1;
/** 6 in AV1's chroma. */
export const LENGTH_8 = 2;
/** 14 in AV1. */
export const LENGTH_16 = 3;
export const VERTICAL_EDGES = 0;
export const HORIZONTAL_EDGES = 1;
