/** Each thread's working memory, as byte offsets from `Scratch.base`. */

export class Scratch {
  static base: usize = 0;
}

/** Five merge candidates. */
export const CANDIDATES: usize = 0;

/** Scaled coefficients on their way into the transform. All zero between blocks. */
export const COEFFICIENTS: usize = 256;
/** The output of the transform's first pass, then the same in the order that the second pass reads. */
export const COLUMNS: usize = COEFFICIENTS + 2048;
export const COLUMN_PAIRS: usize = COLUMNS + 256;
/** The residual of the last luma block, which chroma may predict from, and of the last chroma block. */
export const LUMA_RESIDUAL: usize = COLUMN_PAIRS + 2048;
export const CHROMA_RESIDUAL: usize = LUMA_RESIDUAL + 2048;

/** Four lines of intra neighbours: above and left, then both smoothed. */
export const INTRA_LINE_BYTES: usize = 256;
export const INTRA_LINES: usize = CHROMA_RESIDUAL + 2048;
/** A block predicted from the left, before it is transposed, and an 8x8 part of it after. */
export const INTRA_BLOCK: usize = INTRA_LINES + 4 * INTRA_LINE_BYTES;
export const INTRA_TILE: usize = INTRA_BLOCK + 2048;

/** Two blocks of 64x64 predicted samples at 14 bits. */
export const PREDICTION_BYTES: usize = 8192;
export const PREDICTIONS: usize = INTRA_TILE + 256;
/** Two reference blocks with their edges repeated. */
export const PADDED_STRIDE: usize = 192;
export const PADDED_BYTES: usize = 72 * PADDED_STRIDE;
export const PADDED: usize = PREDICTIONS + 2 * PREDICTION_BYTES;

/** The samples on both sides of an edge, where one side must not change. */
export const EDGE_COPY: usize = PADDED + 2 * PADDED_BYTES;
/** The samples around a vertical edge, transposed. */
export const EDGE_TILE: usize = EDGE_COPY + 384;
/** SAO's output for two neighbouring coding tree blocks. */
export const SAO_STRIDE: usize = 128;
export const SAO_BLOCK_BYTES: usize = 64 * SAO_STRIDE;
export const SAO_BLOCKS: usize = EDGE_TILE + 128;

/** How much a run of coding tree units uses each reference. */
export const REFERENCE_USES: usize = SAO_BLOCKS + 2 * SAO_BLOCK_BYTES;

/** Validation's record of what is written in a coding tree unit: 16 words of rows for the blocks and for each plane. */
export const COVERAGE: usize = REFERENCE_USES + 320;
