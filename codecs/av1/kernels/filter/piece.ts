/** Loop restoration filters a stripe in pieces, each from a window of 16-bit values with the samples around it. */

import { SCRATCH_FILTERS } from "../scratch.ts";

export const PIECE_WIDTH = 64;
/** Bytes from one row of the window to the next: 8 values, the piece, and room for the padding. */
export const PIECE_STRIDE = 208;

// Scratch memory.
/** The address of each row of the window in the frame or the borders. */
export const PIECE_ROWS: usize = SCRATCH_FILTERS;
export const PIECE_WINDOW: usize = PIECE_ROWS + 512;
export const SCRATCH_GUIDED: usize = PIECE_WINDOW + 72 * PIECE_STRIDE;
