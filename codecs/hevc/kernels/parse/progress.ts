/** The layout of the `parser state` section. */

import { DECODER_BYTES } from "../../../common/kernels/cabac.ts";
import { CONTEXT_SET_BYTES } from "./contexts.ts";
import { Cursor } from "./cursor.ts";

/** Where the parser stands in the picture's segments. */
export const enum Phase {
  /** The next coding tree unit needs a new segment. */
  BetweenSegments,
  InSegment,
  /** After damage, until an independent segment starts. */
  Lost,
}

/** The start of the section: all that must outlast a band. */
@unmanaged
export class Progress extends Cursor {
  phase: Phase;
  /** The segment being read, or last read, and the one after it. */
  segment: usize;
  nextSegment: usize;
  blockCount: i32;
  nextTransform: usize;
  nextCoefficient: usize;
  residualSamples: i32;
  previousQp: i32;
  /** Units before this raster address are another thread's, and in another slice. */
  firstReadable: i32;
  /** Where the last substream started that is not a segment's first. */
  substream: usize;
  /** Of a stretch. */
  unitsLeft: i32;
}

// The rest of the section.
export const SAVED_DECODER: usize = 128;
export const CONTEXTS: usize = SAVED_DECODER + DECODER_BYTES;
export const WAVEFRONT_CONTEXTS: usize = CONTEXTS + CONTEXT_SET_BYTES;
