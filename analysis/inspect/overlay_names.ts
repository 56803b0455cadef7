/** In the order in which they are drawn: areas first, then lines. */
export const OVERLAY_NAMES = [
  "qp",
  "residual",
  "sao",
  "deblock-change",
  "sao-change",
  "partitions",
  "edges",
  "motion",
] as const;
export type OverlayName = typeof OVERLAY_NAMES[number];
