/**
 * A probability context, as byte offsets. Symbol counts mirror it: for each probability of a mode, how often its
 * decision was 0 and how often 1, as two 32-bit words, and for each coefficient context the record below.
 */

/** For largest transform sizes 1, 2 and 3: two contexts of that many probabilities. */
export const PROB_TX_SIZE = 0;
export const PROB_SKIP = 12;
/** 7 contexts of 3. */
export const PROB_INTER_MODE = 15;
/** 4 contexts of 2. */
export const PROB_INTERP_FILTER = 36;
export const PROB_IS_INTER = 44;
export const PROB_COMP_MODE = 48;
/** 5 contexts of 2. */
export const PROB_SINGLE_REF = 53;
export const PROB_COMP_REF = 63;
/** 4 block size groups of 9. */
export const PROB_Y_MODE = 68;
/** 16 contexts of 3. */
export const PROB_PARTITION = 104;
/** 10 luma modes of 9. */
export const PROB_UV_MODE = 152;
export const PROB_MV_JOINT = 242;
/** For the vertical and then the horizontal component: the MV_ offsets below. */
export const PROB_MV_INTEGER = 245;
export const MV_SIGN = 0;
export const MV_CLASS = 1;
export const MV_CLASS0_BIT = 11;
export const MV_BITS = 12;
export const MV_INTEGER_BYTES = 22;
/** For each component, 3 each for class 0 with class0_bit 0, class 0 with class0_bit 1, and the other classes. */
export const PROB_MV_FRACTION = 289;
export const MV_FRACTION_BYTES = 9;
/** For each component, one for class 0 and one for the other classes. */
export const PROB_MV_HIGH_PRECISION = 307;
export const PROB_MODES_END = 311;

/** By transform size, luma or chroma, intra or inter, band and context: more_coefs, not zero, not one, padding. */
export const PROB_COEFFICIENTS = 320;
export const COEFFICIENT_CONTEXT_BYTES = 4;
export const COEFFICIENT_BAND_BYTES = 24;
export const COEFFICIENT_SET_BYTES = 144;
export const PROBABILITY_BYTES = 2624;
/** Bytes of counts for each byte of probabilities. */
export const COUNT_SCALE = 8;
export const COUNT_BYTES = PROBABILITY_BYTES * COUNT_SCALE;

// The record of a coefficient context, in which a token needs one load and one count.
/** A copy of the context's probabilities. */
export const TOKEN_PROBABILITIES = 0;
export const TOKEN_ENDS = 4;
/** Tallies of the tokens that followed more_coefs, and of those that followed a zero and so did without it. */
export const TOKENS_AFTER_MORE = 8;
export const TOKENS_AFTER_ZERO = 20;
export const TALLY_ZERO = 0;
export const TALLY_ONE = 4;
export const TALLY_LARGER = 8;
