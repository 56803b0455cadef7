/** The partition tree (section 5.11.4). Sizes are log2 of units. */

import { BLOCK_HEIGHT, BLOCK_WIDTH } from "../../layout/control.ts";
import { fieldOf, unitColumns, unitRows } from "../geometry.ts";
import { CDF_PARTITION_W128, CDF_PARTITION_W16, CDF_PARTITION_W8 } from "../tables/cdf_layout.ts";
import { readBlock } from "./block.ts";
import { blockAbove, blockLeftOf } from "./neighbours.ts";
import { readChance, readOfEight, readOfSixteen, readSymbol } from "./symbols.ts";
import { cdfs } from "./tile.ts";

const PARTITION_NONE = 0;
const PARTITION_HORZ = 1;
const PARTITION_VERT = 2;
const PARTITION_SPLIT = 3;
const PARTITION_HORZ_A = 4;
const PARTITION_HORZ_B = 5;
const PARTITION_VERT_A = 6;
const PARTITION_VERT_B = 7;
const PARTITION_HORZ_4 = 8;
const PARTITION_VERT_4 = 9;

/** The partitions that cut the top half of a block in two, and those that cut its left half. */
const CUTTING_TOP = 1 << PARTITION_VERT | 1 << PARTITION_SPLIT | 1 << PARTITION_HORZ_A | 1 << PARTITION_VERT_A |
  1 << PARTITION_VERT_B | 1 << PARTITION_VERT_4;
const CUTTING_LEFT = 1 << PARTITION_HORZ | 1 << PARTITION_SPLIT | 1 << PARTITION_HORZ_A | 1 << PARTITION_HORZ_B |
  1 << PARTITION_VERT_A | 1 << PARTITION_HORZ_4;

/** split_or_horz and split_or_vert, whose chance is that of a set of partitions together. */
function readForcedSplit(cdf: usize, count: i32, partitions: i32): i32 {
  let chance: u32 = 0;
  for (let i = 1; i < count; i++) {
    if (partitions >> i & 1) chance += <u32> load<u16>(cdf + 2 * i - 2) - (i + 1 < count ? load<u16>(cdf + 2 * i) : 0);
  }
  return readChance(chance);
}

/** @inline */
function readPartitionType(x: i32, y: i32, size: i32, hasColumns: bool, hasRows: bool): i32 {
  const context = 2 * <i32> (fieldOf(blockLeftOf(x, y), BLOCK_HEIGHT) < size) +
    <i32> (fieldOf(blockAbove(x, y), BLOCK_WIDTH) < size);
  if (size == 1) return readSymbol(CDF_PARTITION_W8, context, 4);
  const count = size == 5 ? 8 : 10;
  const cdf = cdfs +
    (size == 5 ? CDF_PARTITION_W128 + 16 * context : CDF_PARTITION_W16 + 32 * (4 * size - 8 + context));
  if (hasColumns && hasRows) return size == 5 ? readOfEight(cdf, count) : readOfSixteen(cdf, count);
  if (hasColumns) return readForcedSplit(cdf, count, CUTTING_TOP) ? PARTITION_SPLIT : PARTITION_HORZ;
  if (hasRows) return readForcedSplit(cdf, count, CUTTING_LEFT) ? PARTITION_SPLIT : PARTITION_VERT;
  return PARTITION_SPLIT;
}

export function readPartition(x: i32, y: i32, size: i32): void {
  const half = size - 1, middleX = x + (1 << half), middleY = y + (1 << half);
  const hasColumns = middleX < unitColumns, hasRows = middleY < unitRows;
  switch (readPartitionType(x, y, size, hasColumns, hasRows)) {
    case PARTITION_NONE:
      readBlock(x, y, size, size);
      break;
    case PARTITION_HORZ:
      readBlock(x, y, size, half);
      if (hasRows) readBlock(x, middleY, size, half);
      break;
    case PARTITION_VERT:
      readBlock(x, y, half, size);
      if (hasColumns) readBlock(middleX, y, half, size);
      break;
    case PARTITION_SPLIT:
      if (half == 0) {
        for (let i = 0; i < 4; i++) readBlock(x + (i & 1), y + (i >> 1), 0, 0);
        break;
      }
      readPartition(x, y, half);
      if (hasColumns) readPartition(middleX, y, half);
      if (hasRows) readPartition(x, middleY, half);
      if (hasColumns && hasRows) readPartition(middleX, middleY, half);
      break;
    case PARTITION_HORZ_A:
      readBlock(x, y, half, half);
      readBlock(middleX, y, half, half);
      readBlock(x, middleY, size, half);
      break;
    case PARTITION_HORZ_B:
      readBlock(x, y, size, half);
      readBlock(x, middleY, half, half);
      readBlock(middleX, middleY, half, half);
      break;
    case PARTITION_VERT_A:
      readBlock(x, y, half, half);
      readBlock(x, middleY, half, half);
      readBlock(middleX, y, half, size);
      break;
    case PARTITION_VERT_B:
      readBlock(x, y, half, size);
      readBlock(middleX, y, half, half);
      readBlock(middleX, middleY, half, half);
      break;
    case PARTITION_HORZ_4:
      for (let at = y; at < min(unitRows, y + (1 << size)); at += 1 << (half - 1)) readBlock(x, at, size, half - 1);
      break;
    default:
      for (let at = x; at < min(unitColumns, x + (1 << size)); at += 1 << (half - 1)) readBlock(at, y, half - 1, size);
  }
}
