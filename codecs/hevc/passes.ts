/** The work on an HEVC picture, and what each part of it waits for. */

import type { Codec } from "../common/codec.ts";
import { reconstructionPasses } from "../common/hybrid_passes.ts";
import { inOrder } from "../common/passes.ts";
import { DEBLOCK_LAG_ROWS, SAO_LAG_ROWS } from "./layout/parameters.ts";
import { residualBytes } from "./pictures/capacities.ts";

/** The rows above an edge that deblocking changes, rounded up for subsampled chroma. */
const ROWS_ABOVE_EDGE = 4;

export const passes: Codec["passes"] = {
  parse: (context) => [{ kernel: "parse", jobs: inOrder(context) }],
  ...reconstructionPasses(({ format }) => residualBytes(format), inOrder),
  deblock: (context) => [{ kernel: "deblock", jobs: inOrder(context), margin: DEBLOCK_LAG_ROWS + ROWS_ABOVE_EDGE }],
  sao: (context) => [{ kernel: "sao", jobs: inOrder(context), margin: SAO_LAG_ROWS }],
};
