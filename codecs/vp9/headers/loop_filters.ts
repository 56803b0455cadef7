/** The deblocking filters, in the order of the FILTER_ indices. */
export const FILTERS = ["vp9", "av1-proposal", "av1"] as const;
export type Filter = typeof FILTERS[number];

/** The IVF tag of streams with each filter in their loop. Only the first is VP9: other decoders refuse the rest. */
export const IVF_TAGS: Readonly<Record<Filter, string>> = { "vp9": "VP90", "av1-proposal": "PP9P", "av1": "PP9A" };
