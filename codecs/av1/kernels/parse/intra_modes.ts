/** The modes of an intra block (sections 5.11.7 and 5.11.22). */

import { word } from "../../../common/kernels/words.ts";
import {
  BLOCK_CHROMA_MODE,
  BLOCK_MODE,
  BLOCK_PALETTE_SIZES,
  CFL_PRED,
  D67_PRED,
  DC_PRED,
  FLAG_HAS_CHROMA,
  INTRA_NEAR_SMOOTH,
  RECURSIVE_PRED,
  SMOOTH_PRED,
  V_PRED,
} from "../../layout/control.ts";
import {
  SEGMENT_IS_LOSSLESS,
  SETUP_ALLOWS_PALETTES,
  SETUP_ALLOWS_RECURSIVE_INTRA,
  SETUP_IS_INTRA,
} from "../../layout/setup.ts";
import { chromaShiftX, chromaShiftY, fieldOf } from "../geometry.ts";
import {
  CDF_ANGLE_DELTA,
  CDF_CFL_ALPHA,
  CDF_CFL_SIGN,
  CDF_FILTER_INTRA,
  CDF_FILTER_INTRA_MODE,
  CDF_INTRA_FRAME_Y_MODE,
  CDF_UV_MODE_CFL_ALLOWED,
  CDF_UV_MODE_CFL_NOT_ALLOWED,
  CDF_Y_MODE,
} from "../tables/cdf_layout.ts";
import {
  above,
  block,
  blockAbove,
  blockLeftOf,
  blockX,
  blockY,
  flagOf,
  heightLog2,
  left,
  segment,
  setField,
  sizeGroup,
  sizeIndex,
  widthLog2,
} from "./neighbours.ts";
import { readColourMaps, readPalettes } from "./palette.ts";
import { readFlag, readOfSixteen, readSymbol } from "./symbols.ts";
import { cdfs, setting } from "./tile.ts";

/** Intra_Mode_Context. */
const MODE_CONTEXTS = memory.data<u8>([0, 1, 2, 3, 4, 4, 4, 4, 3, 0, 1, 2, 0]);
/** Filter_Intra_Mode_To_Intra_Dir. */
const RECURSIVE_DIRECTIONS = memory.data<u8>([0, 1, 2, 6, 0]);

/** The TRANSFORM_PREDICTION word of each plane, without the bits that depend on the place. */
let lumaPrediction = 0;
let cbPrediction = 0;
let crPrediction = 0;
/** intraDir, the context of the transform type. */
export let lumaDirection = 0;

/** @inline */
export function predictionOf(plane: i32): i32 {
  return select(select(crPrediction, cbPrediction, plane == 2), lumaPrediction, plane);
}

/** @inline */
function isSmooth(mode: i32): bool {
  return <u32> (mode - SMOOTH_PRED) < 3;
}

/** @inline */
function isDirectional(mode: i32): bool {
  return <u32> (mode - V_PRED) < <u32> D67_PRED;
}

/** The same as MiSize >= BLOCK_8X8. @inline */
function isAtLeast8x8(): bool {
  return widthLog2 + heightLog2 >= 2;
}

/** A directional mode with its angle delta, and with the kind of edge filter that its neighbours ask for. @inline */
function readDirection(mode: i32, isNearSmooth: bool): i32 {
  const delta = isAtLeast8x8() ? readSymbol(CDF_ANGLE_DELTA, mode - V_PRED, 7) - 3 : 0;
  return mode | (delta & 255) << 8 | select(INTRA_NEAR_SMOOTH << 16, 0, isNearSmooth);
}

/** get_filter_type for chroma, whose neighbours are the blocks that hold the chroma there. */
function isChromaNearSmooth(): bool {
  const x = blockX & ~chromaShiftX, y = blockY & ~chromaShiftY;
  const up = blockAbove(x | chromaShiftX, y), side = blockLeftOf(x, y | chromaShiftY);
  return isSmooth(fieldOf(up, BLOCK_CHROMA_MODE)) || isSmooth(fieldOf(side, BLOCK_CHROMA_MODE));
}

/** CFL_PRED with a plane's alpha. A sign is 0 for zero, 1 for negative and 2 for positive. */
function readAlpha(sign: i32, otherSign: i32): i32 {
  if (sign == 0) return CFL_PRED;
  const size = 1 + readSymbol(CDF_CFL_ALPHA, 3 * (sign - 1) + otherSign, 16);
  return CFL_PRED | ((sign == 1 ? -size : size) & 255) << 8;
}

/** @inline */
function readChromaMode(lumaMode: i32): void {
  const allowsCfl = word(segment, SEGMENT_IS_LOSSLESS)
    ? widthLog2 <= chromaShiftX && heightLog2 <= chromaShiftY
    : max(widthLog2, heightLog2) <= 3;
  const array = allowsCfl ? CDF_UV_MODE_CFL_ALLOWED : CDF_UV_MODE_CFL_NOT_ALLOWED;
  const mode = readOfSixteen(cdfs + array + 32 * lumaMode, 13 + <i32> allowsCfl);
  setField(BLOCK_CHROMA_MODE, mode);
  if (mode == CFL_PRED) {
    const signs = readSymbol(CDF_CFL_SIGN, 0, 8) + 1;
    cbPrediction = readAlpha(signs / 3, signs % 3);
    crPrediction = readAlpha(signs % 3, signs / 3);
  } else cbPrediction = crPrediction = isDirectional(mode) ? readDirection(mode, isChromaNearSmooth()) : mode;
}

export function readIntraModes(): void {
  const up = fieldOf(above, BLOCK_MODE), side = fieldOf(left, BLOCK_MODE), longer = max(widthLog2, heightLog2);
  const mode = setting(SETUP_IS_INTRA)
    ? readSymbol(CDF_INTRA_FRAME_Y_MODE, 5 * fieldOf(MODE_CONTEXTS, up) + fieldOf(MODE_CONTEXTS, side), 13)
    : readSymbol(CDF_Y_MODE, sizeGroup(), 13);
  setField(BLOCK_MODE, mode);
  lumaDirection = mode;
  lumaPrediction = isDirectional(mode) ? readDirection(mode, isSmooth(up) || isSmooth(side)) : mode;
  if (flagOf(block, FLAG_HAS_CHROMA)) readChromaMode(mode);

  if (setting(SETUP_ALLOWS_PALETTES) && isAtLeast8x8() && longer <= 4) readPalettes();
  const mayRecurse = mode == DC_PRED && longer <= 3 && !fieldOf(block, BLOCK_PALETTE_SIZES);
  if (mayRecurse && setting(SETUP_ALLOWS_RECURSIVE_INTRA) && readFlag(CDF_FILTER_INTRA, sizeIndex())) {
    const filter = readSymbol(CDF_FILTER_INTRA_MODE, 0, 5);
    lumaPrediction = RECURSIVE_PRED | filter << 8;
    lumaDirection = fieldOf(RECURSIVE_DIRECTIONS, filter);
  }
  if (load<u16>(block, BLOCK_PALETTE_SIZES)) readColourMaps();
}
