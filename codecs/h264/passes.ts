/** The work on an H.264 picture, and what each part of it waits for. */

import { wordsOf } from "../../runtime/bytes.ts";
import type { Codec, PictureHeader } from "../common/codec.ts";
import { reconstructionPasses } from "../common/hybrid_passes.ts";
import { inOrder, inWavefront, type Job, type Pass, type PassContext } from "../common/passes.ts";
import { pictureHeight } from "../common/picture_words.ts";
import { BAND_MACROBLOCK_ROWS, PARAMETER_TOOLS, TOOL_MBAFF } from "./layout/parameters.ts";
import { HEADER_FIRST_MACROBLOCK, HEADER_WORDS, SYNTAX_WORDS } from "./layout/syntax.ts";
import { macroblockSamples } from "./pictures/picture_builder.ts";

/** The last row of pairs, which waits for the next band, and three rows of each field above it. */
const DEBLOCK_MARGIN = 38;

function residualCapacity(header: PictureHeader): number {
  return 2 * macroblockSamples(header.format) * header.format.width * pictureHeight(header) / 256;
}

function stretchJobs({ header, bands, section }: PassContext): Job[] {
  const syntax = wordsOf(section("syntax"));
  const isMbaff = wordsOf(section("parameters"))[PARAMETER_TOOLS] & TOOL_MBAFF;
  const addressesInBand = BAND_MACROBLOCK_ROWS * header.format.width / (isMbaff ? 32 : 16);
  const starts = Array.from(
    wordsOf(section("stretches")),
    (slice) => syntax[SYNTAX_WORDS + slice * HEADER_WORDS + HEADER_FIRST_MACROBLOCK] / addressesInBand,
  );
  return starts.map((start, index) => {
    const firstBand = Math.floor(start);
    return { firstBand, bands: Math.ceil(starts[index + 1] ?? bands) - firstBand, argument: index };
  });
}

/** Stretches leave gaps in the lists, and hold prediction up until the last is done: only idle threads repay that. */
function parsePasses(context: PassContext): Pass[] {
  const jobs = context.spareThreads > 0 && !context.sectionsLeave ? stretchJobs(context) : [];
  if (jobs.length === 0) return [{ kernel: "parse", jobs: inOrder(context) }];
  return [{ kernel: "parseStretch", jobs }, { kernel: "joinStretches", jobs: inOrder(context), lookahead: Infinity }];
}

export const passes: Codec["passes"] = {
  parse: parsePasses,
  ...reconstructionPasses(residualCapacity, inWavefront),
  deblock: (context) => [{ kernel: "deblock", jobs: inOrder(context), margin: DEBLOCK_MARGIN }],
};
