/** Turns an entry of the `edges` section into a strength for each line of an edge, and its quantisers. */

import { word } from "../../../common/kernels/words.ts";
import { EDGES_QPS, STRENGTH_HIGH_SHIFT } from "../../layout/edges.ts";
import { lanesOf } from "../bit_masks.ts";

// A map says for each line of an edge which block's strength it has. Its three vectors are for luma, for the first
// eight lines of subsampled Cb and Cr, and for the other eight of a vertical 4:2:2 edge.
export const MAP_BYTES = 48;
/** Maps of the four vertical edges, of the four horizontal ones, and of a left edge against each of a mixed pair. */
export const VERTICAL_MAPS = 0;
export const HORIZONTAL_MAPS = 4;
export const FRAME_BESIDE_FIELD_MAPS = 8;
export const FIELD_BESIDE_FRAME_MAPS = 10;
export const MAP_COUNT = 12;
/** The maps for 4:2:2, then those for other formats. */
export const MAPS: usize = memory.data(2 * MAP_COUNT * MAP_BYTES, 16);
const NO_BLOCK = 0x80;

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
export function unpackStrengths(packed: i32): v128 {
  const high = lanesOf(packed >> STRENGTH_HIGH_SHIFT);
  return i8x16.neg(i8x16.add(i8x16.add(high, high), lanesOf(packed)));
}

/** Whether any of some blocks has strength 3. @inline */
export function hasStrongest(packed: i32, blocks: i32): bool {
  return (packed & packed >>> STRENGTH_HIGH_SHIFT & blocks) != 0;
}

/** qPav of each plane. @inline */
export function meanQps(edges: usize, neighbour: usize): i32 {
  const signs = 0x808080;
  const a = word(edges, EDGES_QPS) ^ signs, b = word(neighbour, EDGES_QPS) ^ signs;
  return ((a | b) - ((a ^ b) >>> 1 & 0x7f7f7f)) ^ signs;
}
