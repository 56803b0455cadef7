/** The deblocking filters, which any VP9 stream's output can be given. */
export const FILTERS = ["vp9", "av1-proposal", "av1"] as const;

/** VP9's filter with one of the six changes of the AV1 proposal, in the order that Lei et al. list them. */
export const SINGLE_CHANGES = [
  "vp9+order",
  "vp9+no-16",
  "vp9+coded-sides",
  "vp9+short-mask",
  "vp9+smaller-side",
  "vp9+no-border-8",
] as const;

/** What a stream can have in its loop, in the order of the FILTER_ indices. */
export const LOOP_FILTERS: readonly string[] = [...FILTERS, ...SINGLE_CHANGES];

/** The IVF tag of streams with each of `LOOP_FILTERS`. Only the first is VP9: other decoders refuse the rest. */
export const IVF_TAGS: readonly string[] = ["VP90", "PP9P", "PP9A", ...SINGLE_CHANGES.map((_, i) => `PP9${i + 1}`)];
