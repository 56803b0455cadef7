/** The work on an HEVC picture, and what each part of it waits for. */

import { wordsOf } from "../../runtime/bytes.ts";
import type { Codec } from "../common/codec.ts";
import { reconstructionPasses } from "../common/hybrid_passes.ts";
import { inOrder, inWavefront, type Job, type Pass, type PassContext, wavefrontParts } from "../common/passes.ts";
import { DEBLOCK_LAG_ROWS, SAO_LAG_ROWS } from "./layout/parameters.ts";
import * as s from "./layout/syntax.ts";
import { residualBytes } from "./pictures/capacities.ts";

/** The rows above an edge that deblocking changes, rounded up for subsampled chroma. */
const ROWS_ABOVE_EDGE = 4;

function stretchJobs(context: PassContext): Job[] {
  const words = wordsOf(context.section("stretches"));
  const parts = wavefrontParts(context);
  return Array.from({ length: words.length / s.STRETCH_WORDS }, (_, index) => {
    const at = index * s.STRETCH_WORDS, firstBand = words[at + s.STRETCH_FIRST_ROW];
    const job = { firstBand, bands: words[at + s.STRETCH_END_ROW] - firstBand, argument: index };
    if (!words[at + s.STRETCH_IS_ROW]) return job;
    return { ...job, parts, follows: { first: Math.max(0, index - 1), end: index, lead: 2 } };
  });
}

/** Stretches leave gaps in the lists, and hold prediction up until the last is done: only idle threads repay that. */
function parsePasses(context: PassContext): Pass[] {
  const jobs = context.spareThreads > 0 && !context.sectionsLeave ? stretchJobs(context) : [];
  if (jobs.length === 0) return [{ kernel: "parse", jobs: inOrder(context) }];
  return [{ kernel: "parseStretch", jobs }, {
    kernel: "parseAgainIfFaulty",
    jobs: inOrder(context),
    lookahead: Infinity,
  }];
}

export const passes: Codec["passes"] = {
  parse: parsePasses,
  ...reconstructionPasses(({ format }) => residualBytes(format), inWavefront),
  deblock: (context) => [{ kernel: "deblock", jobs: inOrder(context), margin: DEBLOCK_LAG_ROWS + ROWS_ABOVE_EDGE }],
  sao: (context) => [{ kernel: "sao", jobs: inOrder(context), margin: SAO_LAG_ROWS }],
};
