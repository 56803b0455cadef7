/** How a frame is cut into tiles (section 5.9.15), and where their data is (section 5.11.1). */

import { damaged } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { readBelow } from "./fields.ts";

const MAX_TILE_WIDTH = 4096;
const MAX_TILE_AREA = 4096 * 2304;
const MAX_TILES_A_SIDE = 64;

export interface Tiling {
  /** In superblocks: where each tile column starts, and where the last ends. */
  columns: number[];
  rows: number[];
  /** The length of a tile's number. */
  numberBits: number;
  contextTile: number;
  sizeBytes: number;
}

export function tileCount({ columns, rows }: Pick<Tiling, "columns" | "rows">): number {
  return (columns.length - 1) * (rows.length - 1);
}

/** tile_log2. */
function doublings(size: number, target: number): number {
  let count = 0;
  while (size << count < target) count++;
  return count;
}

function cut(superblocks: number, nextSize: (left: number) => number): number[] {
  const starts = [0];
  for (let at = 0; at < superblocks;) starts.push(at = Math.min(superblocks, at + nextSize(superblocks - at)));
  if (starts.length > MAX_TILES_A_SIDE + 1) throw damaged(`a frame has more than ${MAX_TILES_A_SIDE} tiles a side`);
  return starts;
}

function readUniformLog2(reader: BitReader, log2: number, superblocks: number): number {
  while (log2 < doublings(1, Math.min(superblocks, MAX_TILES_A_SIDE)) && reader.flag()) log2++;
  return log2;
}

export function readTiling(reader: BitReader, width: number, height: number, superblockSize: number): Tiling {
  const across = Math.ceil(width / superblockSize), down = Math.ceil(height / superblockSize);
  const widest = MAX_TILE_WIDTH / superblockSize, leastColumnsLog2 = doublings(widest, across);
  const leastLog2 = Math.max(leastColumnsLog2, doublings(MAX_TILE_AREA / superblockSize ** 2, across * down));
  let columns: number[], rows: number[], numberBits: number;
  if (reader.flag()) {
    const columnsLog2 = readUniformLog2(reader, leastColumnsLog2, across);
    const rowsLog2 = readUniformLog2(reader, Math.max(0, leastLog2 - columnsLog2), down);
    columns = cut(across, () => Math.ceil(across / 2 ** columnsLog2));
    rows = cut(down, () => Math.ceil(down / 2 ** rowsLog2));
    numberBits = columnsLog2 + rowsLog2;
  } else {
    columns = cut(across, (left) => readBelow(reader, Math.min(left, widest)) + 1);
    const area = across * down >> (leastLog2 && leastLog2 + 1);
    const tallest = Math.max(1, Math.floor(area / widestOf(columns)));
    rows = cut(down, (left) => readBelow(reader, Math.min(left, tallest)) + 1);
    numberBits = doublings(1, columns.length - 1) + doublings(1, rows.length - 1);
  }
  const contextTile = reader.inRange(
    "context_update_tile_id",
    reader.bits(numberBits),
    0,
    tileCount({ columns, rows }) - 1,
  );
  return { columns, rows, numberBits, contextTile, sizeBytes: numberBits && reader.bits(2) + 1 };
}

export function widestOf(starts: number[]): number {
  return Math.max(...starts.slice(1).map((end, index) => end - starts[index]));
}

/** Puts a tile group's tiles, cut to the data that is there, into `tiles`. Returns whether it is the frame's last. */
export function readTileGroup(payload: Uint8Array, tiling: Tiling, tiles: Uint8Array[]): boolean {
  const reader = new BitReader(payload, "a tile group"), count = tileCount(tiling);
  let first = 0, last = count - 1;
  if (count > 1 && reader.flag()) {
    first = reader.bits(tiling.numberBits);
    last = reader.inRange("tg_end", reader.bits(tiling.numberBits), first, last);
  }
  let at = Math.ceil(reader.position / 8);
  for (let tile = first; tile < last; tile++) {
    const size = payload.subarray(at, at += tiling.sizeBytes).reduceRight((sum, byte) => 256 * sum + byte, 0) + 1;
    tiles[tile] = payload.subarray(at, at += size);
  }
  tiles[last] = payload.subarray(at);
  return last === count - 1;
}
