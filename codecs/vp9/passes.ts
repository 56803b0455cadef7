/** The work on a VP9 frame, and what each part of it waits for. */

import { totalLength, wordsOf } from "../../runtime/bytes.ts";
import type { Codec } from "../common/codec.ts";
import { reconstructionPasses } from "../common/hybrid_passes.ts";
import { gainsFromJobs, inOrder, inWavefront, type Pass, type PassContext } from "../common/passes.ts";
import { FILTER_VP9 } from "./layout/control.ts";
import { SETUP_TILE_COLUMNS_LOG2, TILE_WORK_BYTES } from "./layout/setup.ts";
import { sampleCapacity } from "./pictures/sections.ts";

/** The longest filter changes 7 rows above an edge, which in subsampled chroma stand for 14. */
const DEBLOCK_MARGIN = 16;

/** Tile columns leave gaps in the coefficients. Tile rows depend on those above them. */
function parsePasses(context: PassContext): Pass[] {
  const { bands, section } = context;
  const columns = 1 << wordsOf(section("setup"))[SETUP_TILE_COLUMNS_LOG2];
  if (columns === 1 || context.sectionsLeave || !gainsFromJobs(context)) {
    return [{ kernel: "parse", jobs: inOrder(context) }];
  }
  const header = { firstBand: 0, bands: 1, argument: -1 };
  const tiles = Array.from(
    { length: columns },
    (_, argument) => ({ firstBand: 0, bands, argument, follows: { first: 0, end: 1 } }),
  );
  const listBytes = totalLength(["blocks", "transforms", "superblocks"].map(section));
  return [
    {
      kernel: "parseTiles",
      jobs: [header, ...tiles],
      reserves: { "tile work": columns * TILE_WORK_BYTES + listBytes },
    },
    { kernel: "gatherTiles", jobs: inOrder(context) },
  ];
}

export const passes: Codec["passes"] = {
  parse: parsePasses,
  ...reconstructionPasses(({ format }) => 2 * sampleCapacity(format), inWavefront),
  deblock(context: PassContext): Pass[] {
    const jobs = (context.filter === FILTER_VP9 ? inWavefront : inOrder)(context, context.filter);
    return [{ kernel: "deblock", jobs, margin: DEBLOCK_MARGIN }];
  },
};
