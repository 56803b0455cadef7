/** The type of a transform block (sections 5.11.40 and 5.11.47): the rows' LINE_ value, plus 4 times the columns'. */

import { word } from "../../../common/kernels/words.ts";
import { BLOCK_CHROMA_MODE, FLAG_INTER } from "../../layout/control.ts";
import { SEGMENT_CODES_TRANSFORM_TYPES, SEGMENT_IS_LOSSLESS, SETUP_REDUCES_TRANSFORM_SET } from "../../layout/setup.ts";
import { chromaShiftX, chromaShiftY, fieldOf } from "../geometry.ts";
import { scratch, SCRATCH_LUMA_TYPES } from "../scratch.ts";
import {
  CDF_INTER_TX_TYPE_SET1,
  CDF_INTER_TX_TYPE_SET2,
  CDF_INTER_TX_TYPE_SET3,
  CDF_INTRA_TX_TYPE_SET1,
  CDF_INTRA_TX_TYPE_SET2,
} from "../tables/cdf_layout.ts";
import { lumaDirection } from "./intra_modes.ts";
import { block, blockX, blockY, flagOf, segment } from "./neighbours.ts";
import { readFlag, readSymbol } from "./symbols.ts";
import { setting } from "./tile.ts";

export const DCT_DCT = 0;
const IDTX = 15;

// The Tx_Type_ Inv_Set tables, and Mode_To_Txfm.
const INTRA_SET_1 = memory.data<u8>([15, 0, 3, 12, 5, 4, 1]);
const INTRA_SET_2 = memory.data<u8>([15, 0, 5, 4, 1]);
const INTER_SET_1 = memory.data<u8>([15, 3, 12, 7, 13, 11, 14, 0, 4, 1, 8, 2, 5, 10, 6, 9]);
const INTER_SET_2 = memory.data<u8>([15, 3, 12, 0, 4, 1, 8, 2, 5, 10, 6, 9]);
const MODE_TYPES = memory.data<u8>([0, 4, 1, 0, 5, 4, 1, 1, 4, 5, 4, 1, 5, 0]);
/** As bits, the types that only the first inter set has. */
const ONLY_IN_INTER_SET_1 = 1 << 7 | 1 << 13 | 1 << 11 | 1 << 14;

/** Where the type of the luma at an offset in the block is kept, if that is a multiple of 8 units. @inline */
function lumaTypeAt(deltaX: i32, deltaY: i32): usize {
  return scratch + SCRATCH_LUMA_TYPES + (deltaY >> 2 & 2) + (deltaX >> 3 & 1);
}

/** @inline */
function readInterType(shorter: i32, longer: i32): i32 {
  if (longer == 3 || setting(SETUP_REDUCES_TRANSFORM_SET)) {
    return readFlag(CDF_INTER_TX_TYPE_SET3, shorter) ? DCT_DCT : IDTX;
  }
  if (shorter == 2) return fieldOf(INTER_SET_2, readSymbol(CDF_INTER_TX_TYPE_SET2, 0, 12));
  return fieldOf(INTER_SET_1, readSymbol(CDF_INTER_TX_TYPE_SET1, shorter, 16));
}

/** @inline */
export function readLumaType(x: i32, y: i32, shorter: i32, longer: i32): i32 {
  const isInter = flagOf(block, FLAG_INTER);
  if (longer > 2 + isInter || !word(segment, SEGMENT_CODES_TRANSFORM_TYPES)) return DCT_DCT;
  if (isInter) {
    const type = readInterType(shorter, longer);
    if ((((x - blockX) | (y - blockY)) & 7) == 0) store<u8>(lumaTypeAt(x - blockX, y - blockY), type);
    return type;
  }
  const context = 13 * shorter + lumaDirection;
  return shorter == 2 || setting(SETUP_REDUCES_TRANSFORM_SET)
    ? fieldOf(INTRA_SET_2, readSymbol(CDF_INTRA_TX_TYPE_SET2, context, 5))
    : fieldOf(INTRA_SET_1, readSymbol(CDF_INTRA_TX_TYPE_SET1, context, 7));
}

/** @inline */
export function chromaType(x: i32, y: i32, shorter: i32, longer: i32): i32 {
  if (word(segment, SEGMENT_IS_LOSSLESS)) return DCT_DCT;
  if (!flagOf(block, FLAG_INTER)) return longer > 2 ? DCT_DCT : fieldOf(MODE_TYPES, fieldOf(block, BLOCK_CHROMA_MODE));
  const type = <i32> load<u8>(lumaTypeAt(max(0, (x << chromaShiftX) - blockX), max(0, (y << chromaShiftY) - blockY)));
  if (longer == 3) return type == IDTX ? IDTX : DCT_DCT;
  return shorter == 2 && ONLY_IN_INTER_SET_1 >> type & 1 ? DCT_DCT : type;
}
