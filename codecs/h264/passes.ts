/** The work on an H.264 picture, and what each part of it waits for. */

import type { Codec, PictureHeader } from "../common/codec.ts";
import { reconstructionPasses } from "../common/hybrid_passes.ts";
import { inOrder } from "../common/passes.ts";
import { pictureHeight } from "../common/picture_words.ts";
import { macroblockSamples } from "./pictures/picture_builder.ts";

/** Three rows of each field of an MBAFF pair. */
const DEBLOCK_MARGIN = 6;

function residualCapacity(header: PictureHeader): number {
  return 2 * macroblockSamples(header.format) * header.format.width * pictureHeight(header) / 256;
}

export const passes: Codec["passes"] = {
  parse: (context) => [{ kernel: "parse", jobs: inOrder(context) }],
  ...reconstructionPasses(residualCapacity, inOrder),
  // Intra prediction reads the row above before it is deblocked, hence the lookahead.
  deblock: (context) => [{ kernel: "deblock", jobs: inOrder(context), lookahead: 1, margin: DEBLOCK_MARGIN }],
};
