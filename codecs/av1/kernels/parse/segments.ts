/** Segment ids (sections 5.11.8, 5.11.9 and 5.11.19), and their map in the carry buffer. */

import { copyBytes } from "../../../common/kernels/frame.ts";
import { parseSource } from "../../../common/kernels/picture.ts";
import { clip3 } from "../../../common/kernels/words.ts";
import { BLOCK_SEGMENT, FLAG_SEGMENT_PREDICTED, FLAG_SKIP } from "../../layout/control.ts";
import {
  NO_SOURCE,
  SETUP_LAST_SEGMENT,
  SETUP_PREDICTS_SEGMENTS,
  SETUP_SEGMENT_SOURCE,
  SETUP_UPDATES_SEGMENTS,
} from "../../layout/setup.ts";
import { fieldOf, superblockLog2, unitColumns, unitRows } from "../geometry.ts";
import { clearBytes, fillSpan } from "../lanes.ts";
import { CDF_SEGMENT_ID, CDF_SEGMENT_ID_PREDICTED } from "../tables/cdf_layout.ts";
import {
  above,
  addFlags,
  block,
  blockAt,
  blockX,
  blockY,
  flagOf,
  heightLog2,
  left,
  neighboursWith,
  NO_BLOCK,
  useSegment,
  widthLog2,
} from "./neighbours.ts";
import { readFlag, readSymbol } from "./symbols.ts";
import { carryColumns, currentPicture, ownCarry, segmentIdAt, setting, tileLeft, tileRight } from "./tile.ts";

/** get_segment_id: the smallest that the previous map has under the block. */
function previousSegmentId(): i32 {
  const source = setting(SETUP_SEGMENT_SOURCE);
  if (source == NO_SOURCE) return 0;
  const columns = min(1 << widthLog2, unitColumns - blockX), rows = min(1 << heightLog2, unitRows - blockY);
  let at = segmentIdAt(parseSource(currentPicture, source), blockX, blockY), smallest = 7;
  for (let y = 0; y < rows; y++, at += carryColumns()) {
    for (let x = 0; x < columns; x++) smallest = min(smallest, <i32> load<u8>(at + x));
  }
  return smallest;
}

/** neg_deinterleave. */
function recentred(code: i32, centre: i32, count: i32): i32 {
  if (centre == 0) return code;
  if (centre >= count - 1) return count - code - 1;
  if (code <= 2 * min(centre, count - centre - 1)) return code & 1 ? centre + ((code + 1) >> 1) : centre - (code >> 1);
  return 2 * centre < count ? code : count - code - 1;
}

/** read_segment_id. */
function readSpatialSegmentId(): i32 {
  const up = fieldOf(above, BLOCK_SEGMENT), side = fieldOf(left, BLOCK_SEGMENT);
  let predicted = above != NO_BLOCK ? up : side, context = 0;
  if (above != NO_BLOCK && left != NO_BLOCK) {
    const corner = fieldOf(blockAt(-1, -1), BLOCK_SEGMENT);
    if (corner != up) predicted = side;
    context = min(2, <i32> (corner == up) + <i32> (corner == side) + <i32> (up == side));
  }
  if (flagOf(block, FLAG_SKIP)) return predicted;
  const last = setting(SETUP_LAST_SEGMENT);
  return clip3(0, last, recentred(readSymbol(CDF_SEGMENT_ID, context, 8), predicted, last + 1));
}

export function saveSegmentId(): void {
  const width = 1 << widthLog2, id = fieldOf(block, BLOCK_SEGMENT);
  let row = segmentIdAt(ownCarry(), 0, blockY);
  for (let y = 0; y < 1 << heightLog2; y++, row += carryColumns()) {
    for (let x = 0; x < width; x += 16) fillSpan(row, blockX + x, min(width, 16), id);
  }
}

export function readSegmentId(): void {
  if (!setting(SETUP_UPDATES_SEGMENTS)) {
    useSegment(previousSegmentId());
    return;
  }
  const mayBePredicted = setting(SETUP_PREDICTS_SEGMENTS) && !flagOf(block, FLAG_SKIP);
  if (mayBePredicted && readFlag(CDF_SEGMENT_ID_PREDICTED, neighboursWith(FLAG_SEGMENT_PREDICTED))) {
    addFlags(FLAG_SEGMENT_PREDICTED);
    useSegment(previousSegmentId());
  } else useSegment(readSpatialSegmentId());
  saveSegmentId();
}

/** Hands the previous map on, for the tile's band that starts at row `top`. */
export function keepSegmentIds(top: i32): void {
  const source = setting(SETUP_SEGMENT_SOURCE), bytes = (tileRight - tileLeft + 15) & ~15;
  for (let y = top; y < min(unitRows, top + (1 << superblockLog2)); y++) {
    const to = segmentIdAt(ownCarry(), tileLeft, y);
    if (source == NO_SOURCE) clearBytes(to, bytes);
    else copyBytes(to, segmentIdAt(parseSource(currentPicture, source), tileLeft, y), bytes);
  }
}
