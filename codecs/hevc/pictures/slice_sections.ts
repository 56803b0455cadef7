/** Restates slice headers as the words that kernels read. */

import type { Pps } from "../headers/pps.ts";
import type { Slice } from "../headers/slice_header.ts";
import * as l from "../layout/slices.ts";
import * as s from "../layout/syntax.ts";
import { bitIf } from "./parameter_sections.ts";

/** The `slices` section. Weight tables are numbered in the order of the slices that have one. */
export function sliceWords(slices: readonly Slice[]): Int32Array {
  const words = new Int32Array((slices.length + 1) * l.SLICE_WORDS);
  let tables = 0;
  slices.forEach(({ deblocking, filterAcrossSlices, inter }, index) => {
    const at = index * l.SLICE_WORDS;
    words[at + l.SLICE_FLAGS] = bitIf(!deblocking.disabled, l.SLICE_DEBLOCKS) |
      bitIf(filterAcrossSlices, l.SLICE_FILTERS_ACROSS);
    words[at + l.SLICE_BETA_OFFSET] = deblocking.betaOffset;
    words[at + l.SLICE_TC_OFFSET] = deblocking.tcOffset;
    words[at + l.SLICE_WEIGHT_TABLE] = inter?.weights ? tables++ : -1;
  });
  words[slices.length * l.SLICE_WORDS + l.SLICE_WEIGHT_TABLE] = -1;
  return words;
}

/** initType of 9.3.2.2. */
function initType({ type, inter }: Slice): number {
  if (!inter) return 0;
  return (type === s.SLICE_TYPE_P) !== inter.cabacInit ? 1 : 2;
}

/**
 * The words of a `segments` entry that all segments of a slice share.
 *
 * @param lists The slice's reference lists, as ENTRY_ words.
 */
export function sharedSegmentWords(slice: Slice, pps: Pps, lists: number[][], collocated: number): Int32Array {
  const { inter } = slice;
  const words = new Int32Array(s.SEGMENT_WORDS);
  const looksBackOnly = lists.every((list) => list.every((entry) => entry >> s.ENTRY_DISTANCE_SHIFT >= 0));
  words[s.SEGMENT_FLAGS] = bitIf(slice.saoLuma, s.SEGMENT_SAO_LUMA) |
    bitIf(slice.saoChroma, s.SEGMENT_SAO_CHROMA) |
    bitIf(inter?.mvdL1Zero, s.SEGMENT_MVD_L1_ZERO) |
    bitIf(inter?.collocated?.list === 0, s.SEGMENT_COLLOCATED_FROM_L0) |
    bitIf(looksBackOnly, s.SEGMENT_NO_BACKWARD_PREDICTION) |
    bitIf(slice.cuChromaQpOffsets, s.SEGMENT_CU_CHROMA_QP_OFFSETS);
  words[s.SEGMENT_TYPE] = slice.type;
  words[s.SEGMENT_INIT_TYPE] = initType(slice);
  words[s.SEGMENT_QP] = slice.qp;
  words.set(slice.chromaQpOffsets.map((offset, i) => offset + pps.chromaQpOffsets[i]), s.SEGMENT_CHROMA_QP_OFFSETS);
  words[s.SEGMENT_MAX_MERGE_CANDIDATES] = inter?.maxMergeCandidates ?? 0;
  words[s.SEGMENT_COLLOCATED] = collocated;
  lists.forEach((entries, list) => {
    words[s.SEGMENT_LIST_LENGTHS + list] = entries.length;
    words.set(entries, s.SEGMENT_LISTS + list * l.MAX_LIST_ENTRIES);
  });
  return words;
}
