/** The `deblock` kernel: walks the edges of a band in the order of 8.7. Samples are of type T. */

import { word, wordAt } from "../../../common/kernels/words.ts";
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
import { TOOL_DEBLOCKING, TOOL_LOSSLESS } from "../../layout/parameters.ts";
import { lanesOf, pickBytes } from "../bit_masks.ts";
import {
  bandTop,
  EDGES_BYTES,
  edgesAt,
  enterFrame,
  enterPicture,
  locateSamples,
  Picture,
  Samples,
} from "../picture.ts";
import { prefetchForDeblocking } from "../prefetch.ts";
import { Edge, horizontalChromaEdge, horizontalLumaEdge, verticalChromaEdge, verticalLumaEdge } from "./edge.ts";
import { keepLossless } from "./lossless.ts";

// A map says for each line of an edge which block's strength it has. Its three vectors are for luma, for the first
// eight lines of subsampled Cb and Cr, and for the other eight of a vertical 4:2:2 edge.
const MAP_BYTES = 48;
/** Maps of the four vertical edges, of the four horizontal ones, and of a left edge against each of a mixed pair. */
const VERTICAL_MAPS = 0;
const HORIZONTAL_MAPS = 4;
const FRAME_BESIDE_FIELD_MAPS = 8;
const FIELD_BESIDE_FRAME_MAPS = 10;
const MAP_COUNT = 12;
/** The maps for 4:2:2, then those for other formats. */
const MAPS: usize = memory.data(2 * MAP_COUNT * MAP_BYTES, 16);
const NO_BLOCK = 0x80;

let maps: usize = 0;

/** The block for a line of an edge that has `lines` in all. Second strengths are in the first row of blocks. */
function blockOfLine(map: i32, line: i32, lines: i32): i32 {
  const quarter = 4 * line / lines;
  if (map < HORIZONTAL_MAPS) return 4 * quarter + map;
  if (map < FRAME_BESIDE_FIELD_MAPS) return 4 * (map - HORIZONTAL_MAPS) + quarter;
  const second = map & 1, isField = map >= FIELD_BESIDE_FRAME_MAPS;
  if ((isField ? quarter >> 1 : line & 1) != second) return NO_BLOCK;
  return (isField ? 8 * line / lines & 3 : quarter) * (second ? 1 : 4);
}

export function buildEdgeMaps(): void {
  for (let index = 0; index < 2 * MAP_COUNT; index++) {
    const map = index % MAP_COUNT, at = MAPS + index * MAP_BYTES;
    const isHorizontal = map >= HORIZONTAL_MAPS && map < FRAME_BESIDE_FIELD_MAPS;
    const chromaLines = index < MAP_COUNT && !isHorizontal ? 16 : 8;
    for (let lane = 0; lane < 16; lane++) {
      store<u8>(at + lane, blockOfLine(map, lane, 16));
      store<u8>(at + lane, blockOfLine(map, lane & 7, chromaLines), 16);
      store<u8>(at + lane, blockOfLine(map, 8 + (lane & 7), 16), 32);
    }
  }
}

/** A byte for each block. @inline */
function unpackStrengths(packed: i32): v128 {
  const high = lanesOf(packed >> STRENGTH_HIGH_SHIFT);
  return i8x16.neg(i8x16.add(i8x16.add(high, high), lanesOf(packed)));
}

/** Second strengths in the form of a first row. @inline */
function secondStrengths(edges: usize, shift: i32): i32 {
  const byte = word(edges, EDGES_EXTRAS) >>> shift;
  return (byte & 0x0f) | (byte & 0xf0) << (STRENGTH_HIGH_SHIFT - 4);
}

/** Whether any of some blocks has strength 3. @inline */
function hasStrongest(packed: i32, blocks: i32): bool {
  return (packed & packed >>> STRENGTH_HIGH_SHIFT & blocks) != 0;
}

/** qPav of each plane. @inline */
function meanQps(edges: usize, neighbour: usize): i32 {
  const signs = 0x808080;
  const a = word(edges, EDGES_QPS) ^ signs, b = word(neighbour, EDGES_QPS) ^ signs;
  return ((a | b) - ((a ^ b) >>> 1 & 0x7f7f7f)) ^ signs;
}

/** Filters vertical edge 0 to 3 of every plane. @inline */
function filterVerticalEdge<T>(edge: i32, strengths: v128, mapIndex: i32, qps: i32, isStrong: bool): void {
  const map = maps + mapIndex * MAP_BYTES, x = 4 * edge * sizeof<T>();
  const depth = Picture.chromaDepth;
  Edge.strengths = pickBytes(strengths, v128.load(map));
  verticalLumaEdge<T>(Samples.luma + x, Samples.lumaStride, qps << 24 >> 24, isStrong, Picture.lumaDepth);
  const stride = Samples.chromaStride;
  if (Picture.fullPlanes == 3) {
    verticalLumaEdge<T>(Samples.cb + x, stride, qps << 16 >> 24, isStrong, depth);
    verticalLumaEdge<T>(Samples.cr + x, stride, qps << 8 >> 24, isStrong, depth);
  } else if (!(edge & 1)) {
    for (let y = 0; y < Picture.chromaRows; y += 8) {
      const at = Samples.cb + y * stride + (x >> 1);
      Edge.strengths = pickBytes(strengths, v128.load(map + 2 * y, 16));
      verticalChromaEdge<T>(at, Samples.cr - Samples.cb, stride, qps, isStrong, depth);
    }
  }
}

/** Filters horizontal edge 0 to 3 of every plane, or with `hasLuma` false only of 4:2:2 chroma. @inline */
function filterHorizontalEdge<T>(edge: i32, strengths: v128, qps: i32, isStrong: bool, hasLuma: bool): void {
  const map = maps + (HORIZONTAL_MAPS + edge) * MAP_BYTES, stride = Samples.chromaStride, depth = Picture.chromaDepth;
  if (hasLuma) {
    const y = 4 * edge * Samples.lumaStride;
    Edge.strengths = pickBytes(strengths, v128.load(map));
    horizontalLumaEdge<T>(Samples.luma + y, Samples.lumaStride, qps << 24 >> 24, isStrong, Picture.lumaDepth);
    if (Picture.fullPlanes == 3) {
      horizontalLumaEdge<T>(Samples.cb + y, stride, qps << 16 >> 24, isStrong, depth);
      horizontalLumaEdge<T>(Samples.cr + y, stride, qps << 8 >> 24, isStrong, depth);
    }
  }
  if (Picture.chromaRows == 0 || (edge & 1 && Picture.chromaRows == 8)) return;
  const at = Samples.cb + (edge * Picture.chromaRows >> 2) * stride;
  Edge.strengths = pickBytes(strengths, v128.load(map, 16));
  horizontalChromaEdge<T>(at, Samples.cr - Samples.cb, stride, qps, isStrong, depth);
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
  Edge.alphaOffset = load<i8>(wordAt(edges, EDGES_EXTRAS));
  Edge.betaOffset = load<i8>(wordAt(edges, EDGES_EXTRAS), 1);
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
  const pairRows = 1 + <i32> Picture.isMbaff;
  for (let top = bandTop(band), end = bandTop(band + 1); top < end; top += pairRows) {
    for (let y = top; y < top + pairRows; y++) prefetchForDeblocking(frame, y);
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
