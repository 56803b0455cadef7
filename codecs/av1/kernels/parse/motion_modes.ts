/** The motion mode (section 5.11.27), and the neighbours whose motion a block's prediction also takes. */

import { clip3 } from "../../../common/kernels/words.ts";
import {
  BLOCK_FILTERS,
  BLOCK_MOTION,
  BLOCK_NEIGHBOURS,
  BLOCK_REFERENCE,
  BLOCK_WIDTH,
  MOTION_OVERLAPPED,
  MOTION_SHARES_CHROMA,
  NEIGHBOUR_BYTES,
  NEIGHBOUR_FILTERS,
  NEIGHBOUR_IS_LEFT,
  NEIGHBOUR_LENGTH,
  NEIGHBOUR_REFERENCE,
  NEIGHBOUR_START,
  NEIGHBOUR_VECTOR,
} from "../../layout/control.ts";
import { SETUP_ALLOWS_LOCAL_WARP, SETUP_SCALED_REFERENCES, SETUP_VECTOR_PRECISION } from "../../layout/setup.ts";
import { chromaShiftX, chromaShiftY, fieldOf, unitColumns, unitRows, vectorOf } from "../geometry.ts";
import { CDF_MOTION_MODE, CDF_USE_OBMC } from "../tables/cdf_layout.ts";
import { takeExtras } from "./lists.ts";
import {
  above,
  block,
  blockAt,
  blockX,
  blockY,
  heightLog2,
  left,
  NO_BLOCK,
  setField,
  sizeIndex,
  widthLog2,
} from "./neighbours.ts";
import { readFlag, readSymbol } from "./symbols.ts";
import { setting } from "./tile.ts";
import { findWarpSamples, listLocalWarp } from "./warps.ts";

const OVERLAPPED = 1;
const LOCAL_WARP = 2;

/** @inline */
function listNeighbour(record: usize, side: i32, start: i32, length: i32): void {
  const entry = takeExtras(NEIGHBOUR_BYTES);
  store<u8>(entry, fieldOf(record, BLOCK_REFERENCE), NEIGHBOUR_REFERENCE);
  store<u8>(entry, fieldOf(record, BLOCK_FILTERS) | side * NEIGHBOUR_IS_LEFT, NEIGHBOUR_FILTERS);
  store<u8>(entry, start, NEIGHBOUR_START);
  store<u8>(entry, length, NEIGHBOUR_LENGTH);
  store<i32>(entry, vectorOf(record, 0), NEIGHBOUR_VECTOR);
  setField(BLOCK_NEIGHBOURS, fieldOf(block, BLOCK_NEIGHBOURS) + 1);
}

/**
 * Walks the inter blocks above (side 0) or to the left, as section 7.11.3.10 does. Returns whether there is one.
 * @inline
 */
function findOverlaps(side: i32, lists: bool): bool {
  if ((side ? left : above) == NO_BLOCK) return false;
  const own = side ? heightLog2 : widthLog2, units = min(1 << own, side ? unitRows - blockY : unitColumns - blockX);
  let count = 0;
  for (let i = 0; i < units && count < min(4, own);) {
    const record = side ? blockAt(-1, i | 1) : blockAt(i | 1, -1);
    const step = 1 << clip3(1, 4, fieldOf(record, BLOCK_WIDTH + side));
    if (fieldOf(record, BLOCK_REFERENCE)) {
      if (!lists) return true;
      listNeighbour(record, side, i, min(step, 1 << own));
      count++;
    }
    i += step;
  }
  return count > 0;
}

/** For a block of at least 8x8 with one reference. Returns whether the mode is LOCALWARP. */
export function readMotionMode(): bool {
  if (!findOverlaps(0, false) && !findOverlaps(1, false)) return false;
  const isScaled = setting(SETUP_SCALED_REFERENCES) >> fieldOf(block, BLOCK_REFERENCE) & 1;
  const mayWarp = setting(SETUP_ALLOWS_LOCAL_WARP) && setting(SETUP_VECTOR_PRECISION) && !isScaled && findWarpSamples();
  const mode = mayWarp ? readSymbol(CDF_MOTION_MODE, sizeIndex(), 3) : readFlag(CDF_USE_OBMC, sizeIndex());
  if (mode == LOCAL_WARP) listLocalWarp();
  else if (mode == OVERLAPPED) {
    setField(BLOCK_MOTION, MOTION_OVERLAPPED);
    findOverlaps(0, true);
    findOverlaps(1, true);
  }
  return mode == LOCAL_WARP;
}

/** A block under 8x8 predicts its chroma in parts, if the other blocks that it covers are inter too. */
export function listChromaPartners(): void {
  const across = chromaShiftX & <i32> (widthLog2 == 0), down = chromaShiftY & <i32> (heightLog2 == 0);
  const count = ((1 + across) << down) - 1;
  for (let lists = 0; lists < 2; lists++) {
    for (let i = 0; i < count; i++) {
      const record = blockAt((i & across) - across, (i >> across) - down);
      if (!fieldOf(record, BLOCK_REFERENCE)) return;
      if (!lists) continue;
      listNeighbour(record, 0, 0, 0);
      setField(BLOCK_MOTION, MOTION_SHARES_CHROMA);
    }
  }
}
