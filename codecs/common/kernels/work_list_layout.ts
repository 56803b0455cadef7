/**
 * The `work lists` section, which kernels write for the GPU. It is uploaded as it is, as the start of the shaders'
 * `work`, so its indices hold there too.
 */

/** How many words are in use. */
export const LISTS_WORDS = 0;
/** For each of a codec's lists: where its entries are, and how many. */
export const LISTS = 1;
export const LIST_AT = 0;
export const LIST_ENTRIES = 1;
export const LIST_WORDS = 2;
export const MAX_LISTS = 16;

/** An entry is one dispatch: where its items are, and how many. */
export const ENTRY_AT = 0;
export const ENTRY_ITEMS = 1;
export const ENTRY_WORDS = 2;

// An item of `writeBatches`.
export const BATCH_MEMBERS = 0;
export const BATCH_COUNT = 1;
export const BATCH_SHAPE = 2;
export const BATCH_WORDS = 3;
