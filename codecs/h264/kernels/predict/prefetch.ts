/**
 * Brings the rows that a row of macroblocks will read and write into the cache. WebAssembly has no prefetch
 * instruction, but loads in address order stream at full speed, where each block would wait for its own misses.
 */

import { STRUCTURE_FRAME } from "../../../kernels/descriptors.ts";
import { planeAddress, planeHeight, planeStride } from "../../../kernels/frame.ts";
import { referenceFrame } from "../../../kernels/picture.ts";
import { word } from "../../../kernels/words.ts";
import { MB_SLICE } from "../../layout/macroblocks.ts";
import { REFERENCE_INDEX_MASK, REFERENCE_PICTURE, SLICE_LIST_LENGTHS } from "../../layout/slices.ts";
import { macroblockAt, Picture, referenceList, sliceAt } from "../picture.ts";

const CACHE_LINE: usize = 64;
/** Luma rows by which references are fetched ahead, for vectors that point down. */
const LEAD_ROWS = 16;

/** Takes what is loaded, so that the loads are not optimised away. */
let sink = 0;

function touch(from: usize, end: usize): void {
  let sum = 0;
  for (; from < end; from += 4 * CACHE_LINE) {
    sum |= load<i32>(from, 3 * CACHE_LINE) | load<i32>(from) | load<i32>(from, CACHE_LINE) |
      load<i32>(from, 2 * CACHE_LINE);
  }
  sink |= sum;
}

/** Sixteen luma rows from `top`, and the chroma beside them. */
function touchRows(frame: usize, top: i32): void {
  if (top + 16 > planeHeight(frame, 0)) return;
  const planes = Picture.chromaRows != 0 ? 3 : Picture.fullPlanes;
  for (let plane = 0; plane < planes; plane++) {
    const shift = <i32> (plane > 0 && Picture.chromaRows == 8), stride = planeStride(frame, plane);
    const from = planeAddress(frame, plane) + (top >> shift) * stride;
    touch(from, from + (16 >> shift) * stride - 3 * CACHE_LINE);
  }
}

/** Most blocks predict from the first picture of a list, and from near their own place. */
export function prefetchRow(frame: usize, y: i32): void {
  if (Picture.structure != STRUCTURE_FRAME) return;
  const slice = sliceAt(word(macroblockAt(0, y), MB_SLICE));
  for (let list = 0; list < 2; list++) {
    if (word(slice, SLICE_LIST_LENGTHS + list) == 0) continue;
    const index = word(referenceList(slice, list, false, y), REFERENCE_PICTURE) & REFERENCE_INDEX_MASK;
    touchRows(referenceFrame(Picture.descriptor, index), 16 * y + LEAD_ROWS);
  }
  touchRows(frame, 16 * y);
}
