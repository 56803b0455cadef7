/** The work on an AV1 frame, and what each part of it waits for. */

import { wordsOf } from "../../runtime/bytes.ts";
import type { Codec } from "../common/codec.ts";
import { reconstructionPasses } from "../common/hybrid_passes.ts";
import { inAnyOrder, inOrder, inWavefront, type Job, type Pass, type PassContext } from "../common/passes.ts";
import * as l from "./layout/control.ts";
import * as s from "./layout/setup.ts";
import { sampleCapacity } from "./pictures/sections.ts";
import { bordersBytes, checkUpscaledWidth, isRestored } from "./records.ts";

/** The filters finish a stripe at a time, and deblocking changes no more than that of the band above. */
const margin = l.STRIPE_OFFSET;

function frameWords(context: PassContext): Int32Array {
  return wordsOf(context.section("frame"));
}

function parse(context: PassContext): Pass[] {
  const setup = wordsOf(context.section("setup"));
  const jobs = Array.from({ length: setup[s.SETUP_TILE_COUNT] }, (_, tile): Job => {
    const entry = setup.subarray(s.SETUP_TILES + tile * s.TILE_WORDS);
    return { firstBand: entry[s.TILE_TOP], bands: entry[s.TILE_BOTTOM] - entry[s.TILE_TOP], argument: tile };
  });
  const pack = { kernel: "packLists", jobs: inOrder(context), lookahead: context.bands };
  return [{ kernel: "parse", jobs }, ...context.sectionsLeave ? [pack] : []];
}

function saveBorders(context: PassContext, section: number, name: string): Pass {
  return { kernel: "saveBorders", jobs: inOrder(context, section), reserves: { [name]: bordersBytes(context.format) } };
}

function cdef(context: PassContext): Pass[] {
  if (!frameWords(context)[l.FRAME_CDEF_DAMPING]) return [];
  return [saveBorders(context, l.SECTION_BORDERS, "borders"), { kernel: "cdef", jobs: inAnyOrder(context), margin }];
}

function restore(context: PassContext): Pass[] {
  const frame = frameWords(context);
  const { resized } = context.header;
  checkUpscaledWidth(context.header, frame);
  // A run that predicts has every loop filter in its loop.
  const followsCdef = context.stages.includes("cdef") || context.stages.includes("predict");
  const hasBorders = frame[l.FRAME_CDEF_DAMPING] && (followsCdef || context.section("borders").length > 0);
  const saved = hasBorders ? l.SECTION_BORDERS : l.SECTION_OWN_BORDERS;
  const passes: Pass[] = [];
  if (resized) {
    const reserves = { ownBorders: bordersBytes(resized) };
    passes.push({ kernel: "upscale", jobs: inOrder(context, saved), newFrame: resized, reserves, margin });
  }
  if (!isRestored(frame)) return passes;
  if (!resized && !hasBorders) passes.push(saveBorders(context, l.SECTION_OWN_BORDERS, "ownBorders"));
  return [...passes, { kernel: "restore", jobs: inAnyOrder(context, resized ? l.SECTION_OWN_BORDERS : saved), margin }];
}

function grain(context: PassContext): Pass[] {
  if (context.section("grain").length === 0) return [];
  const bands = inAnyOrder(context).map((job) => ({ ...job, follows: { first: 0, end: 1 } }));
  const jobs = [{ firstBand: 0, bands: 1, argument: s.MAKE_NOISE }, ...bands];
  return [{
    kernel: "grain",
    jobs,
    margin: s.GRAIN_RUN_ROWS,
    newFrame: context.format,
    reserves: { noise: 3 * s.NOISE_PLANE_BYTES + 2 * s.NOISE_TABLE_BYTES },
  }];
}

export const passes: Codec["passes"] = {
  parse,
  // A copied block may come from much further right than a wavefront has got.
  ...reconstructionPasses(
    (header) => 2 * sampleCapacity(header),
    (context) => frameWords(context)[l.FRAME_COPIES_BLOCKS] ? inOrder(context) : inWavefront(context),
  ),
  deblock: (context) =>
    frameWords(context)[l.FRAME_DEBLOCKS] ? [{ kernel: "deblock", jobs: inOrder(context), margin }] : [],
  cdef,
  restore,
  grain,
};
