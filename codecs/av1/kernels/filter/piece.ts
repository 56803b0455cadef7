/** Loop restoration filters a stripe in pieces, each from a window of 16-bit values with the rows around it. */

import { SCRATCH_FILTERS } from "../scratch.ts";

export const PIECE_WIDTH = 64;
/** Samples around a piece that the filters read. One more row follows, as they work on pairs of rows. */
export const PIECE_MARGIN = 3;
/** Bytes from one row of a window to the next. */
export const PIECE_STRIDE = 208;
export const PIECE_BYTES = 72 * PIECE_STRIDE;

// Scratch memory.
/** The address of each row of the window in the frame or the borders. */
export const PIECE_ROWS: usize = SCRATCH_FILTERS;
/** For a piece at a side of the picture: the same, of the padded copies that follow. */
export const PADDED_ROWS: usize = PIECE_ROWS + 320;
export const PADDED_SAMPLES: usize = PADDED_ROWS + 320;
/** Two that take turns. */
export const PIECE_WINDOWS: usize = PADDED_SAMPLES + PIECE_BYTES;
export const SCRATCH_GUIDED: usize = PIECE_WINDOWS + 2 * PIECE_BYTES;
