/** The work on a VP9 frame, and what each part of it waits for. */

import type { Codec } from "../common/codec.ts";
import { reconstructionPasses } from "../common/hybrid_passes.ts";
import { inOrder } from "../common/passes.ts";
import { sampleCapacity } from "./pictures/sections.ts";

/** The longest filter changes 7 rows above an edge, which in subsampled chroma stand for 14. */
const DEBLOCK_MARGIN = 16;

export const passes: Codec["passes"] = {
  parse: (context) => [{ kernel: "parse", jobs: inOrder(context) }],
  ...reconstructionPasses(({ format }) => 2 * sampleCapacity(format), inOrder),
  deblock: (context) => [{ kernel: "deblock", jobs: inOrder(context, context.filter), margin: DEBLOCK_MARGIN }],
};
