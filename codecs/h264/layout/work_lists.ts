/** H.264's work lists for the GPU. Bit n of the kernel's argument asks for list n. */

/** The macroblocks that have a residual. */
export const LIST_CODED = 0;
/** Steps of intra macroblocks. */
export const LIST_INTRA = 1;
/** The most that both lists take, with what is borrowed, for each macroblock. */
export const LIST_WORDS_PER_MACROBLOCK = 12;
