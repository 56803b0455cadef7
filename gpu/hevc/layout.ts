/** How HEVC's shaders divide their work. */

// Shaders that cover whole planes give each lane a square of samples, and each workgroup a grid of squares.
export const GRID_COLUMNS = 16;
export const GRID_ROWS = 4;
export const ARGUMENT_LUMA_COLUMNS = 0;
export const ARGUMENT_LUMA_GROUPS = 1;
export const ARGUMENT_CHROMA_COLUMNS = 2;
export const ARGUMENT_CHROMA_GROUPS = 3;
