/** The `deblock` kernel: walks the edges of a band in the order of 8.7. Samples are of type T. */

import { word } from "../../../common/kernels/words.ts";
import {
  EDGES_EXTRAS,
  EDGES_FIELD,
  EDGES_HORIZONTAL,
  EDGES_QPS,
  EDGES_STRONG_TOP,
  EDGES_TRANSFORM_8X8,
  EDGES_VERTICAL,
  SECOND_LEFT_SHIFT,
  SECOND_TOP_SHIFT,
  STRENGTH_HIGH_SHIFT,
  STRENGTHS_LEFT,
  STRENGTHS_TOP,
} from "../../layout/edges.ts";
import { TOOL_DEBLOCKING, TOOL_LOSSLESS, TOOL_MBAFF } from "../../layout/parameters.ts";
import { pickBytes } from "../bit_masks.ts";
import {
  bandTop,
  EDGES_BYTES,
  edgesAt,
  enterFrame,
  enterPicture,
  Frame,
  locateSamples,
  Picture,
  planeDepth,
  planeSamples,
  Samples,
} from "../picture.ts";
import { prefetchForDeblocking } from "../prefetch.ts";
import { chromaEdge, lumaEdge, useOffsets } from "./edge.ts";
import { keepLossless } from "./lossless.ts";
import { deblockPlainRow } from "./plain_rows.ts";
import {
  FIELD_BESIDE_FRAME_MAPS,
  FRAME_BESIDE_FIELD_MAPS,
  hasStrongest,
  HORIZONTAL_MAPS,
  MAP_BYTES,
  MAP_COUNT,
  MAPS,
  meanQps,
  unpackStrengths,
  VERTICAL_MAPS,
} from "./strengths.ts";

let maps: usize = 0;

/** Second strengths in the form of a first row. @inline */
function secondStrengths(edges: usize, shift: i32): i32 {
  const byte = word(edges, EDGES_EXTRAS) >>> shift;
  return (byte & 0x0f) | (byte & 0xf0) << (STRENGTH_HIGH_SHIFT - 4);
}

/** Filters vertical edge 0 to 3 of every plane. */
function filterVerticalEdge<T>(edge: i32, strengths: v128, mapIndex: i32, qps: i32, isStrong: bool): void {
  const map = maps + mapIndex * MAP_BYTES, x = 4 * edge * sizeof<T>(), lines = pickBytes(strengths, v128.load(map));
  for (let plane = 0; plane < Picture.fullPlanes; plane++) {
    const qp = <i32> <i8> (qps >> 8 * plane);
    lumaEdge<T>(planeSamples(plane) + x, Samples.lumaStride, lines, qp, isStrong, planeDepth(plane), true);
  }
  if (edge & 1) return;
  for (let y = 0; y < Picture.chromaRows; y += 8) {
    const stride = Samples.chromaStride, at = Samples.cb + y * stride + (x >> 1);
    const chromaLines = pickBytes(strengths, v128.load(map + 2 * y, 16));
    chromaEdge<T>(at, Frame.toCr, stride, chromaLines, qps, isStrong, Picture.chromaDepth, true);
  }
}

/** Filters horizontal edge 0 to 3 of every plane, or with `hasLuma` false only of 4:2:2 chroma. */
function filterHorizontalEdge<T>(edge: i32, strengths: v128, qps: i32, isStrong: bool, hasLuma: bool): void {
  const map = maps + (HORIZONTAL_MAPS + edge) * MAP_BYTES, lines = pickBytes(strengths, v128.load(map));
  for (let plane = 0; plane < Picture.fullPlanes && hasLuma; plane++) {
    const at = planeSamples(plane) + 4 * edge * Samples.lumaStride, qp = <i32> <i8> (qps >> 8 * plane);
    lumaEdge<T>(at, Samples.lumaStride, lines, qp, isStrong, planeDepth(plane), false);
  }
  if (Picture.chromaRows == 0 || (edge & 1 && Picture.chromaRows == 8)) return;
  const stride = Samples.chromaStride, at = Samples.cb + (edge * Picture.chromaRows >> 2) * stride;
  const chromaLines = pickBytes(strengths, v128.load(map, 16));
  chromaEdge<T>(at, Frame.toCr, stride, chromaLines, qps, isStrong, Picture.chromaDepth, false);
}

/** @inline */
function isOtherKind(edges: usize, neighbour: usize): bool {
  return ((word(edges, EDGES_QPS) ^ word(neighbour, EDGES_QPS)) & EDGES_FIELD) != 0;
}

/** The left edge of a macroblock beside a pair of the other kind, whose two macroblocks have some lines each. */
function filterMixedLeftEdge<T>(edges: usize, x: i32, y: i32): void {
  const firstMap = word(edges, EDGES_QPS) & EDGES_FIELD ? FIELD_BESIDE_FRAME_MAPS : FRAME_BESIDE_FIELD_MAPS;
  for (let second = 0; second < 2; second++) {
    const packed = second ? secondStrengths(edges, SECOND_LEFT_SHIFT) : word(edges, EDGES_VERTICAL) & STRENGTHS_LEFT;
    const qps = meanQps(edges, edgesAt(x - 1, (y & ~1) + second));
    if (packed != 0) {
      filterVerticalEdge<T>(0, unpackStrengths(packed), firstMap + second, qps, hasStrongest(packed, -1));
    }
  }
}

/** The top edge of a frame macroblock below a pair of fields is filtered once for each field. */
function filterTopEdgeByField<T>(edges: usize, x: i32, y: i32): void {
  const lumaStride = Samples.lumaStride, chromaStride = Samples.chromaStride;
  Samples.lumaStride *= 2;
  Samples.chromaStride *= 2;
  for (let second = 0; second < 2; second++) {
    const packed = second ? secondStrengths(edges, SECOND_TOP_SHIFT) : word(edges, EDGES_HORIZONTAL);
    filterHorizontalEdge<T>(0, unpackStrengths(packed), meanQps(edges, edgesAt(x, y - 2 + second)), false, true);
    // On to the bottom field, and after it back.
    const rows: usize = second ? -1 : 1;
    Samples.luma += rows * lumaStride;
    Samples.cb += rows * chromaStride;
    Samples.cr += rows * chromaStride;
  }
  Samples.lumaStride = lumaStride;
  Samples.chromaStride = chromaStride;
}

function filterVerticalEdges<T>(edges: usize, x: i32, y: i32): void {
  const packed = word(edges, EDGES_VERTICAL), strengths = unpackStrengths(packed), left = edges - EDGES_BYTES;
  let columns = packed | packed >>> 16;
  columns |= columns >> 8;
  columns = (columns | columns >> 4) & (x > 0 ? 15 : 14);
  if (columns & 1 && isOtherKind(edges, left)) {
    filterMixedLeftEdge<T>(edges, x, y);
    columns ^= 1;
  }
  for (; columns != 0; columns &= columns - 1) {
    const edge = ctz(columns), isOuter = edge == 0;
    const qps = meanQps(edges, select<usize>(left, edges, isOuter));
    filterVerticalEdge<T>(edge, strengths, VERTICAL_MAPS + edge, qps, hasStrongest(packed, <i32> isOuter));
  }
}

function filterHorizontalEdges<T>(edges: usize, x: i32, y: i32): void {
  let packed = word(edges, EDGES_HORIZONTAL);
  const strengths = unpackStrengths(packed), flags = word(edges, EDGES_QPS), isField = (flags & EDGES_FIELD) != 0;
  let top = edges;
  if (y <= <i32> isField) packed &= ~STRENGTHS_TOP;
  else if (packed & STRENGTHS_TOP) {
    top = edgesAt(x, isField ? y - 2 : y - 1);
    if (isOtherKind(edges, top)) {
      if (isField) top = edgesAt(x, (y & ~1) - 1);
      else {
        filterTopEdgeByField<T>(edges, x, y);
        packed &= ~STRENGTHS_TOP;
      }
    }
  }
  const isStrongTop = <i32> ((flags & EDGES_STRONG_TOP) != 0);
  for (let rows = (packed | packed >>> 16) & 0xffff; rows != 0;) {
    const edge = ctz(rows) >> 2, isOuter = edge == 0;
    const qps = meanQps(edges, select<usize>(top, edges, isOuter));
    const hasLuma = (edge & <i32> ((flags & EDGES_TRANSFORM_8X8) != 0)) == 0;
    filterHorizontalEdge<T>(edge, strengths, qps, hasStrongest(packed, <i32> isOuter & isStrongTop), hasLuma);
    rows &= ~(15 << 4 * edge);
  }
}

function deblockMacroblock<T>(edges: usize, x: i32, y: i32): void {
  const isField = (word(edges, EDGES_QPS) & EDGES_FIELD) != 0, mayBeLossless = (Picture.tools & TOOL_LOSSLESS) != 0;
  useOffsets(edges);
  if (mayBeLossless) keepLossless<T>(x, y, true);
  locateSamples<T>(x, y, isField);
  if (word(edges, EDGES_VERTICAL) != 0) filterVerticalEdges<T>(edges, x, y);
  if (mayBeLossless) {
    keepLossless<T>(x, y, false);
    locateSamples<T>(x, y, isField);
  }
  if (word(edges, EDGES_HORIZONTAL) != 0) filterHorizontalEdges<T>(edges, x, y);
  if (mayBeLossless) keepLossless<T>(x, y, false);
}

export function deblock(picture: usize, frame: usize, band: i32, _filter: i32): void {
  enterPicture(picture);
  if (!(Picture.tools & TOOL_DEBLOCKING)) return;
  enterFrame(frame);
  maps = MAPS + (Picture.chromaRows == 16 ? 0 : MAP_COUNT * MAP_BYTES);
  const isPlain = !Picture.isDeep && Picture.chromaRows == 8 && !(Picture.tools & (TOOL_MBAFF | TOOL_LOSSLESS));
  const pairRows = 1 + <i32> Picture.isMbaff;
  // The next band predicts from this one's last row as it is, so that row is filtered with the next band.
  const end = bandTop(band + 1) == Picture.rows ? Picture.rows : bandTop(band + 1) - pairRows;
  for (let top = max(0, bandTop(band) - pairRows); top < end; top += pairRows) {
    for (let y = top; y < top + pairRows; y++) prefetchForDeblocking(frame, y);
    if (isPlain) {
      deblockPlainRow(top);
      continue;
    }
    for (let x = 0; x < Picture.columns; x++) {
      for (let y = top; y < top + pairRows; y++) {
        const edges = edgesAt(x, y);
        if ((word(edges, EDGES_VERTICAL) | word(edges, EDGES_HORIZONTAL)) == 0) continue;
        if (Picture.isDeep) deblockMacroblock<u16>(edges, x, y);
        else deblockMacroblock<u8>(edges, x, y);
      }
    }
  }
}
