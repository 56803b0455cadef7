/** Coded motion vectors (sections 5.11.31 and 5.11.32), and the vectors of intra block copy. */

import {
  BLOCK_FILTERS,
  BLOCK_VECTORS,
  FLAG_HAS_CHROMA,
  FLAG_INTER,
  INTERPOLATION_BILINEAR,
} from "../../layout/control.ts";
import { FAULT_BLOCK_COPY, SETUP_VECTOR_PRECISION } from "../../layout/setup.ts";
import { chromaShiftX, chromaShiftY, packXY, superblockLog2, xOf, yOf } from "../geometry.ts";
import {
  CDF_MV_BIT,
  CDF_MV_CLASS,
  CDF_MV_CLASS0_BIT,
  CDF_MV_CLASS0_FR,
  CDF_MV_CLASS0_HP,
  CDF_MV_FR,
  CDF_MV_HP,
  CDF_MV_JOINT,
  CDF_MV_SIGN,
} from "../tables/cdf_layout.ts";
import { addFlags, block, blockX, blockY, flagOf, heightLog2, setField, widthLog2 } from "./neighbours.ts";
import { readFlag, readSymbol } from "./symbols.ts";
import { loseTile, setting, tileBottom, tileLeft, tileRight, tileTop } from "./tile.ts";
import { findCandidates, predictedVector, rankCandidates } from "./vector_stack.ts";

/** @param index Twice MvCtx, plus 0 for the vertical component and 1 for the horizontal. */
function readComponent(index: i32): i32 {
  const precision = setting(SETUP_VECTOR_PRECISION);
  const isNegative = readFlag(CDF_MV_SIGN, index), size = readSymbol(CDF_MV_CLASS, index, 11);
  let whole = 0, fraction = 3, half = 1;
  if (size == 0) {
    whole = readFlag(CDF_MV_CLASS0_BIT, index);
    if (precision) fraction = readSymbol(CDF_MV_CLASS0_FR, 2 * index + whole, 4);
    if (precision == 3) half = readFlag(CDF_MV_CLASS0_HP, index);
  } else {
    whole = 1 << size;
    for (let i = 0; i < size; i++) whole |= readFlag(CDF_MV_BIT, 10 * index + i) << i;
    if (precision) fraction = readSymbol(CDF_MV_FR, index, 4);
    if (precision == 3) half = readFlag(CDF_MV_HP, index);
  }
  const magnitude = (whole << 3 | fraction << 1 | half) + 1;
  return select(-magnitude, magnitude, isNegative);
}

/** Adds a coded difference to a vector. */
export function readVector(predicted: i32, context: i32): i32 {
  const joint = readSymbol(CDF_MV_JOINT, context, 4);
  const y = yOf(predicted) + (joint & 2 ? readComponent(2 * context) : 0);
  return packXY(xOf(predicted) + (joint & 1 ? readComponent(2 * context + 1) : 0), y);
}

/** INTRABC_DELAY_SB64. */
const DELAY_AREAS = 4;

/** is_mv_valid: whether the source lies in the part of the tile that was decoded well before. */
function isValidCopy(vector: i32): bool {
  const x = 4 * blockX + (xOf(vector) >> 3), y = 4 * blockY + (yOf(vector) >> 3);
  const right = x + (4 << widthLog2), bottom = y + (4 << heightLog2), hasChroma = flagOf(block, FLAG_HAS_CHROMA);
  if (x - 4 * (hasChroma & chromaShiftX & <i32> (widthLog2 == 0)) < 4 * tileLeft || right > 4 * tileRight) return false;
  if (y - 4 * (hasChroma & chromaShiftY & <i32> (heightLog2 == 0)) < 4 * tileTop || bottom > 4 * tileBottom) {
    return false;
  }
  const rowsBack = (blockY >> superblockLog2) - ((bottom - 1) >> (superblockLog2 + 2));
  const areasBack = (blockX >> 4) - ((right - 1) >> 6), areasAcross = (tileRight - tileLeft + 15) >> 4;
  const slope = 1 + DELAY_AREAS + (superblockLog2 - 4);
  return rowsBack >= 0 && areasBack + rowsBack * min(areasAcross, slope) > DELAY_AREAS;
}

export function readBlockCopy(): void {
  addFlags(FLAG_INTER);
  setField(BLOCK_FILTERS, 5 * INTERPOLATION_BILINEAR);
  findCandidates();
  rankCandidates(false);
  const side = 32 << superblockLog2, isFirstBand = blockY - (1 << superblockLog2) < tileTop;
  let predicted = predictedVector(0, 0);
  if (predicted == 0) predicted = predictedVector(1, 0);
  if (predicted == 0) predicted = isFirstBand ? packXY(-side - 8 * 64 * DELAY_AREAS, 0) : packXY(0, -side);
  const vector = readVector(predicted, 1);
  store<i32>(block, vector, BLOCK_VECTORS);
  if (!isValidCopy(vector)) loseTile(FAULT_BLOCK_COPY);
}
