/** The luma transform sizes of a block (sections 5.11.15 to 5.11.17). Sizes are log2 of units. */

import { word } from "../../../common/kernels/words.ts";
import { BLOCK_HEIGHT, BLOCK_WIDTH, FLAG_INTER, FLAG_SKIP } from "../../layout/control.ts";
import { SEGMENT_IS_LOSSLESS, SETUP_SELECTS_TRANSFORM_SIZE } from "../../layout/setup.ts";
import { fieldOf, unitColumns, unitRows } from "../geometry.ts";
import { fillSpan } from "../lanes.ts";
import { scratch, SCRATCH_LEAVES, SCRATCH_LEFT_SIZES } from "../scratch.ts";
import { CDF_TX_16X16, CDF_TX_8X8, CDF_TXFM_SPLIT } from "../tables/cdf_layout.ts";
import { above, block, blockX, blockY, flagOf, heightLog2, left, NO_BLOCK, segment, widthLog2 } from "./neighbours.ts";
import { readFlag, readSymbol } from "./symbols.ts";
import { setting, STATE_ABOVE_SIZES, tileState } from "./tile.ts";

const LARGEST = 4;

/** The size of every luma transform, unless the block has a tree. */
export let lumaWidthLog2 = 0;
export let lumaHeightLog2 = 0;
/** The end of the tree's leaves in scratch memory, or 0. A leaf is four bytes: x and y in the block, and its size. */
export let leavesEnd: usize = 0;

/** The contexts have a byte for each unit: the transform's size along them, or that of a skipped inter block. */
export function resetSizeContexts(contexts: usize, units: i32): void {
  for (let i = 0; i < units; i += 16) v128.store(contexts + i, i8x16.splat(<i8> LARGEST));
}

/** @inline */
function aboveSize(x: i32): i32 {
  return <i32> load<u8>(tileState + (x & 1023), STATE_ABOVE_SIZES);
}

/** @inline */
function leftSize(y: i32): i32 {
  return <i32> load<u8>(scratch + (y & 31), SCRATCH_LEFT_SIZES);
}

/** Sets the contexts of a rectangle. @inline */
function setSizes(x: i32, y: i32, columnsLog2: i32, rowsLog2: i32, width: i32, height: i32): void {
  const up = tileState + STATE_ABOVE_SIZES, side = scratch + SCRATCH_LEFT_SIZES;
  fillSpan(up, x & 1023, min(16, 1 << columnsLog2), width);
  fillSpan(side, y & 31, min(16, 1 << rowsLog2), height);
  if (columnsLog2 == 5) fillSpan(up, (x + 16) & 1023, 16, width);
  if (rowsLog2 == 5) fillSpan(side, 16, 16, height);
}

/** read_var_tx_size. */
function readTree(x: i32, y: i32, width: i32, height: i32, depth: i32): void {
  if (x >= unitColumns || y >= unitRows) return;
  const longer = max(width, height), largest = min(LARGEST, max(widthLog2, heightLog2));
  if (longer > 0 && depth < 2) {
    const near = <i32> (aboveSize(x) < width) + <i32> (leftSize(y) < height);
    if (readFlag(CDF_TXFM_SPLIT, 3 * <i32> (longer != largest) + 6 * (LARGEST - largest) + near)) {
      const across = min(width, longer - 1), down = min(height, longer - 1);
      for (let j = 0; j < 1 << height; j += 1 << down) {
        for (let i = 0; i < 1 << width; i += 1 << across) readTree(x + i, y + j, across, down, depth + 1);
      }
      return;
    }
  }
  setSizes(x, y, width, height, width, height);
  store<i32>(leavesEnd, (x - blockX) | (y - blockY) << 8 | width << 16 | height << 24);
  leavesEnd += 4;
}

/** What a neighbour adds to the context of tx_depth. @inline */
function isAsLarge(record: usize, sizeField: i32, context: i32, size: i32): i32 {
  const theirs = select(fieldOf(record, sizeField), context, flagOf(record, FLAG_INTER));
  return <i32> (record != NO_BLOCK) & <i32> (theirs >= size);
}

/** @inline */
export function readTransformSizes(): void {
  const isLossless = word(segment, SEGMENT_IS_LOSSLESS), isInter = flagOf(block, FLAG_INTER);
  const isSkippedInter = isInter & flagOf(block, FLAG_SKIP);
  let width = select(0, min(widthLog2, LARGEST), isLossless), height = select(0, min(heightLog2, LARGEST), isLossless);
  leavesEnd = 0;
  if (setting(SETUP_SELECTS_TRANSFORM_SIZE)) {
    const longer = max(width, height);
    if (longer > 0 && !isInter) {
      const context = isAsLarge(above, BLOCK_WIDTH, aboveSize(blockX), width) +
        isAsLarge(left, BLOCK_HEIGHT, leftSize(blockY), height);
      const depth = longer == 1
        ? readFlag(CDF_TX_8X8, context)
        : readSymbol(CDF_TX_16X16, 3 * (longer - 2) + context, 3);
      width = min(width, longer - depth);
      height = min(height, longer - depth);
    } else if (longer > 0 && !isSkippedInter) {
      leavesEnd = scratch + SCRATCH_LEAVES;
      for (let y = 0; y < 1 << heightLog2; y += 16) {
        for (let x = 0; x < 1 << widthLog2; x += 16) readTree(blockX + x, blockY + y, width, height, 0);
      }
      return;
    }
    const up = select(widthLog2, width, isSkippedInter), side = select(heightLog2, height, isSkippedInter);
    setSizes(blockX, blockY, widthLog2, heightLog2, up, side);
  }
  lumaWidthLog2 = width;
  lumaHeightLog2 = height;
}
