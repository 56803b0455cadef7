/** The modes of an inter block (sections 5.11.23 to 5.11.29). */

import { reportFault } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  ALTREF_FRAME,
  BLEND_DIFFERENCE,
  BLEND_WEDGE,
  BLOCK_BLEND,
  BLOCK_BLEND_DETAIL,
  BLOCK_FILTERS,
  BLOCK_MODE,
  BLOCK_REFERENCE,
  BLOCK_SECOND_REFERENCE,
  BLOCK_VECTORS,
  FLAG_EQUAL_WEIGHTS,
  FLAG_HAS_CHROMA,
  FLAG_INTER,
  FLAG_INTERINTRA,
  FLAG_MASKED,
  FLAG_SKIP_MODE,
  GLOBALMV,
  INTERPOLATION_REGULAR,
  INTERPOLATION_SWITCHABLE,
  NEAREST_NEARESTMV,
  NEARESTMV,
  NEARMV,
  NEW_NEWMV,
  NEWMV,
} from "../../layout/control.ts";
import {
  FAULT_LOST_REFERENCE,
  GLOBAL_TRANSLATION,
  SEGMENT_MOVES_GLOBALLY,
  SEGMENT_SKIPS,
  SETUP_ALLOWS_DISTANCE_WEIGHTS,
  SETUP_ALLOWS_INTERINTRA,
  SETUP_ALLOWS_MASKS,
  SETUP_HAS_DUAL_FILTERS,
  SETUP_INTERPOLATION,
  SETUP_LOST_REFERENCES,
  SETUP_SWITCHES_MOTION_MODE,
  SETUP_VECTOR_PRECISION,
} from "../../layout/setup.ts";
import { fieldOf, isCompound } from "../geometry.ts";
import {
  CDF_COMP_GROUP_IDX,
  CDF_COMPOUND_IDX,
  CDF_COMPOUND_MODE,
  CDF_COMPOUND_TYPE,
  CDF_DRL_MODE,
  CDF_INTER_INTRA,
  CDF_INTER_INTRA_MODE,
  CDF_INTERP_FILTER,
  CDF_NEW_MV,
  CDF_REF_MV,
  CDF_WEDGE_INDEX,
  CDF_WEDGE_INTER_INTRA,
  CDF_ZERO_MV,
} from "../tables/cdf_layout.ts";
import { listChromaPartners, readMotionMode } from "./motion_modes.ts";
import {
  above,
  addFlags,
  block,
  flagOf,
  heightLog2,
  left,
  segment,
  setField,
  sizeGroup,
  sizeIndex,
  widthLog2,
} from "./neighbours.ts";
import { readReferences } from "./references.ts";
import { readFlag, readLiteral, readSymbol } from "./symbols.ts";
import { currentPicture, distanceTo, globalTypeOf, setting } from "./tile.ts";
import {
  candidateCount,
  findCandidates,
  globalContext,
  globalVectors,
  indexContext,
  nearContext,
  newContext,
  predictedVector,
  rankCandidates,
} from "./vector_stack.ts";
import { readVector } from "./vectors.ts";
import { listGlobalWarps } from "./warps.ts";

/** Compound_Mode_Ctx_Map. */
const COMPOUND_CONTEXTS = memory.data<u8>([0, 1, 1, 1, 1, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7]);
/** get_mode: by inter mode, the mode of each list less NEARESTMV. */
const LIST_MODES = memory.data<u8>([0, 0, 1, 0, 2, 0, 3, 0, 0, 0, 1, 1, 0, 3, 3, 0, 1, 3, 3, 1, 2, 2, 3, 3]);
/** The intra mode of each interintra_mode. */
const INTERINTRA_MODES = memory.data<u8>([0, 1, 2, 9]);
/** The first column of Quant_Dist_Lookup. */
const DISTANCE_WEIGHTS = memory.data<u8>([9, 11, 12, 13]);
const EQUAL_WEIGHT = 8;

/** For an interintra block, its intra mode and its TRANSFORM_DETAIL. */
export let interintraMode = 0;
export let interintraMask = 0;

/** @inline */
function listMode(mode: i32, list: i32): i32 {
  return NEARESTMV + fieldOf(LIST_MODES, 2 * (mode - NEARESTMV) + list);
}

/** @inline */
function readMode(): i32 {
  if (flagOf(block, FLAG_SKIP_MODE)) return NEAREST_NEARESTMV;
  if (word(segment, SEGMENT_SKIPS) | word(segment, SEGMENT_MOVES_GLOBALLY)) return GLOBALMV;
  if (isCompound(block)) {
    const context = fieldOf(COMPOUND_CONTEXTS, 5 * (nearContext >> 1) + min(newContext, 4));
    return NEAREST_NEARESTMV + readSymbol(CDF_COMPOUND_MODE, context, 8);
  }
  if (!readFlag(CDF_NEW_MV, newContext)) return NEWMV;
  return readFlag(CDF_ZERO_MV, globalContext()) ? NEARESTMV + readFlag(CDF_REF_MV, nearContext) : GLOBALMV;
}

/** Reads RefMvIdx, and the vectors. @inline */
function readVectors(mode: i32): void {
  const first = <i32> (listMode(mode, 0) == NEARMV) | <i32> (listMode(mode, 1) == NEARMV);
  const hasIndex = first || mode == NEWMV || mode == NEW_NEWMV;
  if (listMode(mode, 0) != GLOBALMV) rankCandidates(!hasIndex);
  let index = first;
  if (hasIndex) {
    while (index < first + 2 && index + 1 < candidateCount && readFlag(CDF_DRL_MODE, indexContext(index))) index++;
  }
  for (let list = 0; list <= <i32> isCompound(block); list++) {
    const own = listMode(mode, list);
    let vector = own == GLOBALMV ? <i32> (globalVectors >> 32 * list) : predictedVector(index, list);
    if (own == NEWMV) vector = readVector(vector, 0);
    store<i32>(block + 4 * list, vector, BLOCK_VECTORS);
  }
}

/** Whether Wedge_Bits is not 0. @inline */
function allowsWedges(): bool {
  return min(widthLog2, heightLog2) > 0 && max(widthLog2, heightLog2) <= 3;
}

/** @inline */
function readInterintra(): void {
  if (!allowsWedges() || abs(widthLog2 - heightLog2) > 1 || !readFlag(CDF_INTER_INTRA, sizeGroup() - 1)) return;
  addFlags(FLAG_INTERINTRA);
  interintraMode = fieldOf(INTERINTRA_MODES, readSymbol(CDF_INTER_INTRA_MODE, sizeGroup() - 1, 4));
  interintraMask = readFlag(CDF_WEDGE_INTER_INTRA, sizeIndex()) ? 1 + readSymbol(CDF_WEDGE_INDEX, sizeIndex(), 16) : 0;
}

/** FwdWeight (section 7.11.3.15). */
function distanceWeight(firstDistance: i32, secondDistance: i32): i32 {
  const near = min(31, min(firstDistance, secondDistance)), far = min(31, max(firstDistance, secondDistance));
  let row = 0;
  while (row < 3 && (near == 0 || near * (3 + 2 * row) <= 2 * far)) row++;
  const larger = fieldOf(DISTANCE_WEIGHTS, row);
  return min(31, secondDistance) <= min(31, firstDistance) ? 16 - larger : larger;
}

/** What a neighbour adds to the context of a flag: its own, if it is compound. @inline */
function blendContext(record: usize, flag: i32, ofAltref: i32): i32 {
  return isCompound(record)
    ? flagOf(record, flag)
    : ofAltref * <i32> (fieldOf(record, BLOCK_REFERENCE) == ALTREF_FRAME);
}

/** read_compound_type. Returns BLOCK_BLEND_DETAIL. @inline */
function readBlend(): i32 {
  if (!flagOf(block, FLAG_SKIP_MODE)) {
    const maskContext = min(5, blendContext(above, FLAG_MASKED, 3) + blendContext(left, FLAG_MASKED, 3));
    if (setting(SETUP_ALLOWS_MASKS) && readFlag(CDF_COMP_GROUP_IDX, maskContext)) {
      addFlags(FLAG_MASKED | FLAG_EQUAL_WEIGHTS);
      const isWedge = allowsWedges() && !readFlag(CDF_COMPOUND_TYPE, sizeIndex());
      setField(BLOCK_BLEND, isWedge ? BLEND_WEDGE : BLEND_DIFFERENCE);
      if (!isWedge) return readLiteral(1);
      const wedge = readSymbol(CDF_WEDGE_INDEX, sizeIndex(), 16);
      return wedge | readLiteral(1) << 4;
    }
    if (setting(SETUP_ALLOWS_DISTANCE_WEIGHTS)) {
      const first = abs(distanceTo(fieldOf(block, BLOCK_REFERENCE)));
      const second = abs(distanceTo(fieldOf(block, BLOCK_SECOND_REFERENCE)));
      const near = blendContext(above, FLAG_EQUAL_WEIGHTS, 1) + blendContext(left, FLAG_EQUAL_WEIGHTS, 1);
      if (!readFlag(CDF_COMPOUND_IDX, 3 * <i32> (first == second) + near)) return distanceWeight(first, second);
    }
  }
  addFlags(FLAG_EQUAL_WEIGHTS);
  return EQUAL_WEIGHT;
}

/** A neighbour's filter if it shares the block's first reference, else 3. @inline */
function nearFilter(record: usize, direction: i32): i32 {
  const reference = fieldOf(block, BLOCK_REFERENCE);
  const shares = <i32> (fieldOf(record, BLOCK_REFERENCE) == reference) |
    <i32> (fieldOf(record, BLOCK_SECOND_REFERENCE) == reference);
  return select(fieldOf(record, BLOCK_FILTERS) >> 2 * direction & 3, 3, shares);
}

function readFilter(direction: i32): i32 {
  const up = nearFilter(above, direction), side = nearFilter(left, direction);
  const near = select(min(up, side), 3, <i32> (up == side) | <i32> (max(up, side) == 3));
  return readSymbol(CDF_INTERP_FILTER, 8 * direction + 4 * <i32> isCompound(block) + near, 3);
}

/** Returns BLOCK_FILTERS. @inline */
function readFilters(isImplied: bool): i32 {
  if (setting(SETUP_INTERPOLATION) != INTERPOLATION_SWITCHABLE) return 5 * setting(SETUP_INTERPOLATION);
  if (isImplied) return 5 * INTERPOLATION_REGULAR;
  const vertical = readFilter(0);
  return vertical | (setting(SETUP_HAS_DUAL_FILTERS) ? readFilter(1) : vertical) << 2;
}

export function readInterModes(): void {
  addFlags(FLAG_INTER);
  const references = readReferences(), first = references & 255, second = references >> 8;
  store<u16>(block, references, BLOCK_REFERENCE);
  if (setting(SETUP_LOST_REFERENCES) & (1 << first | 1 << second)) reportFault(currentPicture, FAULT_LOST_REFERENCE);
  findCandidates();
  const mode = readMode();
  setField(BLOCK_MODE, mode);
  readVectors(mode);

  const isLarge = min(widthLog2, heightLog2) > 0, isGlobal = isLarge && listMode(mode, 0) == GLOBALMV;
  let impliesFilters = flagOf(block, FLAG_SKIP_MODE) != 0, hasGlobalWarp = false;
  if (isGlobal) {
    impliesFilters = globalTypeOf(first) != GLOBAL_TRANSLATION && globalTypeOf(second) != GLOBAL_TRANSLATION;
    hasGlobalWarp = setting(SETUP_VECTOR_PRECISION) && globalTypeOf(first) > GLOBAL_TRANSLATION;
    if (setting(SETUP_VECTOR_PRECISION)) listGlobalWarps();
  }
  if (second) setField(BLOCK_BLEND_DETAIL, readBlend());
  else if (isLarge) {
    if (setting(SETUP_ALLOWS_INTERINTRA)) readInterintra();
    const hasMotionMode = setting(SETUP_SWITCHES_MOTION_MODE) && !hasGlobalWarp && !flagOf(block, FLAG_INTERINTRA);
    if (hasMotionMode && readMotionMode()) impliesFilters = true;
  } else if (flagOf(block, FLAG_HAS_CHROMA)) listChromaPartners();
  setField(BLOCK_FILTERS, readFilters(impliesFilters));
}
