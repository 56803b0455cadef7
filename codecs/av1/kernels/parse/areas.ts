/** What parsing writes for the deblocking filter and CDEF in each area. */

import { EDGE_LENGTH, EDGE_LINE_BYTES, LENGTH_16, MAX_LEVEL } from "../../../common/kernels/edges/map_layout.ts";
import { bytesOf } from "../../../common/kernels/edges/thresholds.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  BLOCK_MODE,
  BLOCK_REFERENCE,
  CDEF_BYTES,
  CDEF_CODED,
  CDEF_INDEX,
  FRAME_DEBLOCKS,
  GLOBAL_GLOBALMV,
  GLOBALMV,
} from "../../layout/control.ts";
import {
  SEGMENT_LEVELS,
  SETUP_CDEF_BITS,
  SETUP_LEVELS,
  SETUP_MODE_LEVEL_DELTAS,
  SETUP_REFERENCE_LEVEL_DELTAS,
} from "../../layout/setup.ts";
import {
  areaColumns,
  areaRows,
  cdefOfArea,
  edgeLinesBytes,
  edgePlaneOffset,
  edgesOfArea,
  fieldOf,
  frameSection,
  planes,
  shiftXOf,
  superblockLog2,
} from "../geometry.ts";
import { choose, clearBytes } from "../lanes.ts";
import { block, blockX, blockY, heightLog2, segment, widthLog2 } from "./neighbours.ts";
import { readLiteral } from "./symbols.ts";
import { currentPicture, setting, setup, STATE_LEVEL_DELTAS, tileState } from "./tile.ts";

/** What lies before an area, until `deblock` looks there: no level, and no bound on the filter's length. */
const UNKNOWN_SIDE = LENGTH_16 << EDGE_LENGTH;

/** Starts the areas of the superblock at a place in units. */
export function clearAreas(left: i32, top: i32): void {
  const side = 1 << (superblockLog2 - 4);
  for (let y = top >> 4; y < min(areaRows, (top >> 4) + side); y++) {
    for (let x = left >> 4; x < min(areaColumns, (left >> 4) + side); x++) {
      const cdef = cdefOfArea(currentPicture, x, y);
      store<i32>(cdef, -1, CDEF_INDEX);
      store<u64>(cdef, 0, CDEF_CODED);
      if (!word(frameSection, FRAME_DEBLOCKS)) continue;
      const edges = edgesOfArea(currentPicture, x, y), unknown = bytesOf(UNKNOWN_SIDE);
      clearBytes(edges, edgePlaneOffset(planes));
      for (let plane = 0; plane < planes; plane++) {
        v128.store(edges + edgePlaneOffset(plane), unknown);
        v128.store(edges + edgePlaneOffset(plane) + edgeLinesBytes(shiftXOf(plane)), unknown);
      }
    }
  }
}

/** read_cdef, for a block that is not skipped. Marks its 8x8s too. @inline */
export function readCdef(): void {
  const first = cdefOfArea(currentPicture, blockX >> 4, blockY >> 4);
  let index = load<i32>(first, CDEF_INDEX);
  if (index < 0) index = readLiteral(setting(SETUP_CDEF_BITS));
  const columns = min(8, ((1 << widthLog2) + 1) >> 1), rows = min(8, ((1 << heightLog2) + 1) >> 1);
  const shape = <u64> ((1 << columns) - 1) * (<u64> 0x0101010101010101 >> (64 - 8 * rows));
  const coded = shape << (4 * (blockY & 14) + (blockX >> 1 & 7));
  for (let y = 0; y <= <i32> (heightLog2 == 5); y++) {
    for (let x = 0; x <= <i32> (widthLog2 == 5); x++) {
      const area = first + CDEF_BYTES * (y * areaColumns + x);
      store<i32>(area, index, CDEF_INDEX);
      store<u64>(area, load<u64>(area, CDEF_CODED) | coded, CDEF_CODED);
    }
  }
}

/** The highest level, and the highest at which a delta counts once. */
const LEVEL_LIMITS = memory.data<i32>([MAX_LEVEL, 31], 8);

/** @inline */
function clampLevels(levels: v128): v128 {
  return i32x4.min_s(i32x4.max_s(levels, i32x4.splat(0)), v128.load32_splat(LEVEL_LIMITS));
}

/** The block's levels in a byte each: vertical and horizontal luma edges, Cb and Cr (section 7.14.4). @inline */
export function deblockingLevels(): u32 {
  const reference = fieldOf(block, BLOCK_REFERENCE), mode = fieldOf(block, BLOCK_MODE);
  const modeDelta = setting(SETUP_MODE_LEVEL_DELTAS + <i32> (mode != GLOBALMV && mode != GLOBAL_GLOBALMV));
  const delta = i32x4.splat(setting(SETUP_REFERENCE_LEVEL_DELTAS + reference) + select(modeDelta, 0, reference));
  let levels = clampLevels(i32x4.add(v128.load(setup, 4 * SETUP_LEVELS), v128.load(tileState, STATE_LEVEL_DELTAS)));
  levels = clampLevels(i32x4.add(levels, v128.load(segment, 4 * SEGMENT_LEVELS)));
  const again = v128.and(delta, i32x4.gt_s(levels, v128.load32_splat(LEVEL_LIMITS, 4)));
  levels = clampLevels(i32x4.add(i32x4.add(levels, delta), again));
  levels = i16x8.narrow_i32x4_s(levels, levels);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(levels, levels), 0);
}

/** @inline */
function addToLine(line: usize, bytes: v128): void {
  v128.store(line, v128.or(v128.load(line), bytes));
}

/**
 * Marks one direction's edges of a rectangle that is cut into equal transform blocks. The first of `lines` holds, for
 * each unit along them, the level and the longest filter of what was last painted there.
 *
 * @param span The rectangle's units along the lines.
 * @param step Units from one edge to the next.
 * @inline
 */
export function paintEdges(
  lines: usize,
  first: i32,
  count: i32,
  step: i32,
  span: v128,
  level: i32,
  length: i32,
  startsWithEdge: bool,
): void {
  const before = v128.load(lines), own = i8x16.splat(<i8> (level | length << EDGE_LENGTH));
  v128.store(lines, choose(own, before, span));
  let line = lines + EDGE_LINE_BYTES * (1 + first);
  if (startsWithEdge) {
    // The shorter filter of the two sides, with this side's level unless that is 0.
    const lengths = bytesOf(UNKNOWN_SIDE);
    const shorter = i8x16.min_u(v128.and(before, lengths), v128.and(own, lengths));
    addToLine(line, v128.and(v128.or(shorter, v128.andnot(level ? own : before, lengths)), span));
  }
  const end = line + EDGE_LINE_BYTES * count, inner = v128.and(own, span);
  while ((line += EDGE_LINE_BYTES * step) < end) addToLine(line, inner);
}
