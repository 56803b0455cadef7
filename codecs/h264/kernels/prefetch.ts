/**
 * Brings the rows that a row of macroblocks will read and write into the cache. Macroblocks are too small to fetch
 * their own lines in time, but whole rows in address order stream at full speed.
 */

import { CACHE_LINE_BYTES, STRUCTURE_FRAME } from "../../common/kernels/descriptors.ts";
import { planeAddress, planeHeight, planeStride } from "../../common/kernels/frame.ts";
import { referenceFrame } from "../../common/kernels/picture.ts";
import { isWorthFetching, prefetchColumn } from "../../common/kernels/prefetch.ts";
import { word } from "../../common/kernels/words.ts";
import { EDGES_VERTICAL } from "../layout/edges.ts";
import { MB_FIELD, MB_INFO, MB_REFERENCES, MB_SLICE, MB_TYPE_MASK } from "../layout/macroblocks.ts";
import { REFERENCE_INDEX_MASK, REFERENCE_PICTURE, SLICE_LIST_LENGTHS } from "../layout/slices.ts";
import { edgesAt, macroblockAt, Picture, REFERENCE_BYTES, referenceList, sliceAt } from "./picture.ts";
import { isStill } from "./predict/still_runs.ts";

/** Luma rows by which references are fetched ahead, for vectors that point down. */
const LEAD_ROWS = 16;
/** How many macroblocks of a row are looked at, and how many of them make fetching worth it. */
const SAMPLES = 15;
const MIN_USES: u32 = 5;
/** A block that misses the cache waits as long as it takes to fetch the rows of seven. */
const MIN_REFERENCE_USES: u32 = 2;

/** Sixteen luma rows from `top`, and the chroma beside them. */
function prefetchRows(frame: usize, top: i32): void {
  if (Picture.structure != STRUCTURE_FRAME || top + 16 > planeHeight(frame, 0)) return;
  const planes = Picture.chromaRows != 0 ? 3 : Picture.fullPlanes;
  for (let plane = 0; plane < planes; plane++) {
    const shift = <i32> (plane > 0 && Picture.chromaRows == 8), stride = planeStride(frame, plane);
    const lines = (16 >> shift) * <i32> stride / CACHE_LINE_BYTES;
    prefetchColumn(planeAddress(frame, plane) + (top >> shift) * stride, CACHE_LINE_BYTES, lines);
  }
}

/** @inline */
function sampleStep(): i32 {
  return (Picture.columns + SAMPLES - 1) / SAMPLES;
}

/** Fetches row `y`, and the same place in the pictures that many of its macroblocks predict from. */
export function prefetchForPrediction(frame: usize, y: i32): void {
  if (!isWorthFetching(frame)) return;
  // Four bits for each of the first eight entries of both lists.
  let uses0: u32 = 0, uses1: u32 = 0;
  let moving: u32 = 0;
  for (let x = 0, step = sampleStep(); x < Picture.columns; x += step) {
    const macroblock = macroblockAt(x, y);
    moving += <u32> !isStill(macroblock);
    if (word(macroblock, MB_INFO) & (MB_TYPE_MASK | MB_FIELD)) continue;
    const reference0 = word(macroblock, MB_REFERENCES) & 0xff, reference1 = word(macroblock, MB_REFERENCES + 1) & 0xff;
    uses0 += <u32> (reference0 < 8) << 4 * reference0;
    uses1 += <u32> (reference1 < 8) << 4 * reference1;
  }
  // Still runs are copied in address order anyway.
  if (moving < MIN_USES) return;
  const slice = sliceAt(word(macroblockAt(0, y), MB_SLICE));
  let done = 0;
  for (let list = 0; list < 2; list++) {
    let entry = referenceList(slice, list, false, y), left = word(slice, SLICE_LIST_LENGTHS + list);
    for (let uses = list ? uses1 : uses0; uses != 0 && left > 0; uses >>= 4, left--, entry += REFERENCE_BYTES) {
      const index = word(entry, REFERENCE_PICTURE) & REFERENCE_INDEX_MASK;
      if ((uses & 15) < MIN_REFERENCE_USES || done >> index & 1) continue;
      done |= 1 << index;
      prefetchRows(referenceFrame(Picture.descriptor, index), 16 * y + LEAD_ROWS);
    }
  }
  prefetchRows(frame, 16 * y);
}

/** Fetches row `y` if many of its macroblocks have edges to filter. */
export function prefetchForDeblocking(frame: usize, y: i32): void {
  if (!isWorthFetching(frame)) return;
  let filtered: u32 = 0;
  for (let x = 0, step = sampleStep(); x < Picture.columns; x += step) {
    filtered += <u32> (word(edgesAt(x, y), EDGES_VERTICAL) != 0);
  }
  if (filtered >= MIN_USES) prefetchRows(frame, 16 * y);
}
