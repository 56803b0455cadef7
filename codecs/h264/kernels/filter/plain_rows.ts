/** Walks the edges of a row of 8-bit 4:2:0 macroblocks, none of which is in a pair or lossless. */

import { word, wordAt } from "../../../common/kernels/words.ts";
import {
  EDGES_HORIZONTAL,
  EDGES_QPS,
  EDGES_STRONG_TOP,
  EDGES_TRANSFORM_8X8,
  EDGES_VERTICAL,
  STRENGTHS_EVEN_ROWS,
  STRENGTHS_LEFT,
  STRENGTHS_TOP,
} from "../../layout/edges.ts";
import { pickBytes } from "../bit_masks.ts";
import { EDGES_BYTES, edgesAt, Frame, locateSamples, Picture, Samples } from "../picture.ts";
import { chromaEdge, lumaEdge, useOffsets } from "./edge.ts";
import {
  hasStrongest,
  HORIZONTAL_MAPS,
  MAP_BYTES,
  MAP_COUNT,
  MAPS,
  meanQps,
  unpackStrengths,
  VERTICAL_MAPS,
} from "./strengths.ts";

/** The strengths of the lines of a plain edge: of luma if `kind` is 0, or of chroma if it is 1. @inline */
function plainLines(strengths: v128, edge: i32, kind: i32, isVertical: bool): v128 {
  const map = MAP_COUNT + (isVertical ? VERTICAL_MAPS : HORIZONTAL_MAPS) + edge;
  return pickBytes(strengths, v128.load(MAPS + map * MAP_BYTES + 16 * kind));
}

/** @inline */
function plainLumaEdge(luma: usize, strengths: v128, edge: i32, qps: i32, isStrong: bool, isVertical: bool): void {
  const stride = Samples.lumaStride, at = luma + 4 * edge * (isVertical ? 1 : stride);
  lumaEdge<u8>(at, stride, plainLines(strengths, edge, 0, isVertical), <i8> qps, isStrong, 8, isVertical);
}

/** @inline */
function plainChromaEdge(cb: usize, strengths: v128, edge: i32, qps: i32, isStrong: bool, isVertical: bool): void {
  const stride = Samples.chromaStride, at = cb + 2 * edge * (isVertical ? 1 : stride);
  chromaEdge<u8>(at, Frame.toCr, stride, plainLines(strengths, edge, 1, isVertical), qps, isStrong, 8, isVertical);
}

/** The edges of one direction of the macroblock in column `x` of the row at `Samples`. @inline */
function filterPlainEdges(edges: usize, neighbour: usize, x: i32, packed: i32, isVertical: bool): void {
  const luma = Samples.luma + 16 * x, cb = Samples.cb + 8 * x, qps = word(edges, EDGES_QPS);
  const strengths = unpackStrengths(packed), outer = isVertical ? STRENGTHS_LEFT : STRENGTHS_TOP;
  const toNext = isVertical ? 1 : 4;
  if (packed & outer) {
    const mean = meanQps(edges, neighbour);
    const isStrong = hasStrongest(packed, isVertical ? 1 : <i32> ((qps & EDGES_STRONG_TOP) != 0));
    plainLumaEdge(luma, strengths, 0, mean, isStrong, isVertical);
    plainChromaEdge(cb, strengths, 0, mean, isStrong, isVertical);
  }
  if (!(packed & ~outer)) return;
  if (packed & outer << toNext) plainLumaEdge(luma, strengths, 1, qps, false, isVertical);
  if (packed & outer << 2 * toNext) {
    plainLumaEdge(luma, strengths, 2, qps, false, isVertical);
    plainChromaEdge(cb, strengths, 2, qps, false, isVertical);
  }
  if (packed & outer << 3 * toNext) plainLumaEdge(luma, strengths, 3, qps, false, isVertical);
}

function deblockPlainMacroblock(edges: usize, x: i32, y: i32): void {
  useOffsets(edges);
  const vertical = word(edges, EDGES_VERTICAL) & select<i32>(-1, ~STRENGTHS_LEFT, x);
  const horizontal = word(edges, EDGES_HORIZONTAL) & select<i32>(-1, ~STRENGTHS_TOP, y) &
    select<i32>(STRENGTHS_EVEN_ROWS, -1, word(edges, EDGES_QPS) & EDGES_TRANSFORM_8X8);
  if (vertical) filterPlainEdges(edges, edges - EDGES_BYTES, x, vertical, true);
  if (horizontal) filterPlainEdges(edges, edges - Picture.columns * EDGES_BYTES, x, horizontal, false);
}

/** The macroblocks that have edges are listed first, since a branch on each would often be mispredicted. */
export function deblockPlainRow(y: i32): void {
  locateSamples<u8>(0, y, false);
  const first = edgesAt(0, y), columns = Picture.columns;
  for (let left = 0; left < columns; left += 32) {
    let filtered = 0;
    for (let x = left, end = min(columns, left + 32); x < end; x++) {
      filtered |= <i32> (load<u64>(wordAt(first + x * EDGES_BYTES, EDGES_VERTICAL)) != 0) << x;
    }
    for (; filtered != 0; filtered &= filtered - 1) {
      const x = left + ctz(filtered);
      deblockPlainMacroblock(first + x * EDGES_BYTES, x, y);
    }
  }
}
