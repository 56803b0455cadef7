/** The coefficients of a transform block (section 5.11.39, with the contexts of section 8.3.2). */

import { section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import {
  BLOCK_QUANTISER,
  COEFFICIENT_LEVEL,
  KIND_COUNT,
  KIND_LOSSLESS,
  KIND_QUANTISER,
  KIND_ROW_TYPE,
  LINE_IDENTITY,
  SECTION_COEFFICIENTS,
} from "../../layout/control.ts";
import { SEGMENT_IS_LOSSLESS } from "../../layout/setup.ts";
import { fieldOf, shiftXOf, shiftYOf, unitColumns, unitRows } from "../geometry.ts";
import { scratch, SCRATCH_LEFT_CODED, SCRATCH_NONZERO } from "../scratch.ts";
import {
  CDF_COEFF_BASE,
  CDF_COEFF_BASE_EOB,
  CDF_COEFF_BR,
  CDF_DC_SIGN,
  CDF_EOB_EXTRA,
  CDF_EOB_PT_16,
  CDF_EOB_PT_256,
  CDF_TXB_SKIP,
} from "../tables/cdf_layout.ts";
import { LARGEST_PLAIN_LEVEL, readLevels } from "./levels.ts";
import { nextCoefficient } from "./lists.ts";
import { block, planeHeightLog2, planeWidthLog2, segment } from "./neighbours.ts";
import { SCAN_POSITION, scanOf } from "./scans.ts";
import {
  advanced,
  middleOf,
  readBool,
  readFlag,
  readLiteral,
  readOfEight,
  readOfSixteen,
  readSymbol,
  readZeros,
  resumeSymbols,
  symbolRange,
  symbolWindow,
} from "./symbols.ts";
import { cdfs, currentPicture, STATE_ABOVE_CODED, tileState } from "./tile.ts";
import { chromaType, readLumaType } from "./transform_types.ts";

// The contexts above and to the left have four bits for each unit, and so 16 units in 64 bits.
const ANY_LEVEL: u64 = 0x1111111111111111;
/** The levels add up to more than 3. */
const HIGH_LEVEL: u64 = ANY_LEVEL << 1;
const NEGATIVE_DC: u64 = ANY_LEVEL << 2;
const POSITIVE_DC: u64 = ANY_LEVEL << 3;

/** The context of all_zero in luma, by whether each side has no, low or high levels. */
const LUMA_CONTEXTS = memory.data<u8>([1, 2, 3, 2, 4, 5, 3, 5, 6]);

/** @inline */
function codedAbove(plane: i32, x: i32): usize {
  return tileState + STATE_ABOVE_CODED + 1024 * plane + 8 * (x >> 4 & 127);
}

/** @inline */
function codedLeft(plane: i32, y: i32): usize {
  return scratch + SCRATCH_LEFT_CODED + 16 * plane + 8 * (y >> 4 & 1);
}

/** The bits of 1 to 16 units. @inline */
function unitsMask(first: i32, count: i32): u64 {
  return <u64> -1 >> (64 - 4 * count) << 4 * first;
}

/** @inline */
function setCoded(at: usize, mask: u64, bits: u64): void {
  store<u64>(at, (load<u64>(at) & ~mask) | (bits & mask));
}

/** reset_block_context, for up to 16 units each way. @inline */
export function clearCoded(plane: i32, x: i32, y: i32, columns: i32, rows: i32): void {
  setCoded(codedAbove(plane, x), unitsMask(x, columns), 0);
  setCoded(codedLeft(plane, y), unitsMask(y, rows), 0);
}

/** @inline */
function levelClass(side: u64): i32 {
  return <i32> ((side & ANY_LEVEL) != 0) + <i32> ((side & HIGH_LEVEL) != 0);
}

/** Reads eob. `area` is log2 of the number of positions, less 4. @inline */
function readEnd(area: i32, isChroma: i32, isOneWay: i32, group: i32): i32 {
  const context = 2 * isChroma + isOneWay;
  const point = area < 4
    ? readOfEight(cdfs + CDF_EOB_PT_16 + 16 * (4 * area + context), area + 5)
    : readOfSixteen(cdfs + CDF_EOB_PT_256 + 32 * (area == 4 ? context : 2 * area - 6 + isChroma), area + 5);
  if (point < 2) return point + 1;
  const high = 2 | readFlag(CDF_EOB_EXTRA, 9 * group + point - 2);
  return (high << (point - 2) | readLiteral(point - 2)) + 1;
}

/** The level of a coefficient that has a Golomb code. */
function readLargeLevel(): i32 {
  const zeros = readZeros(31);
  return ((1 << zeros | readLiteral(zeros)) + LARGEST_PLAIN_LEVEL) & 0xfffff;
}

/** Reads the signs and writes the coefficients. Returns the four bits for the contexts. @inline */
function readSigns(list: usize, scan: usize, dcCdf: usize): u64 {
  const first = scratch + SCRATCH_NONZERO;
  let to = section(currentPicture, SECTION_COEFFICIENTS) + 4 * nextCoefficient, total = 0, dcBits = 0;
  if (load<u32>(list - 4) >> 8 == scan) {
    const isNegative = readBool(dcCdf);
    total = <i32> load<u8>(list -= 4);
    if (total > LARGEST_PLAIN_LEVEL) total = readLargeLevel();
    store<i32>(to, ((total ^ -isNegative) + isNegative) << COEFFICIENT_LEVEL);
    to += 4;
    dcBits = 8 >> isNegative;
  }
  let bits = symbolWindow, range = symbolRange;
  for (; list > first; to += 4) {
    const item = load<u32>(list -= 4), entry = <usize> (item >> 8), middle = middleOf(range);
    const sign = -<i32> (bits < middle), low = select<u64>(0, middle, bits < middle);
    range = select(middle, range - middle, bits < middle);
    bits = advanced(bits, low, clz(range));
    range <<= clz(range);
    let level = <i32> (item & 255);
    if (level > LARGEST_PLAIN_LEVEL) {
      resumeSymbols(bits, range);
      level = readLargeLevel();
      bits = symbolWindow;
      range = symbolRange;
    }
    total += level;
    store<i32>(to, ((level ^ sign) - sign) << COEFFICIENT_LEVEL | <i32> load<u16>(entry, SCAN_POSITION));
  }
  resumeSymbols(bits, range);
  return dcBits | <i32> (total > 0) | <i32> (total > 3) << 1;
}

/** Reads a transform block at a place in units. Returns the fields of TRANSFORM_KIND from the type on, or 0. */
export function readCoefficients(plane: i32, x: i32, y: i32, width: i32, height: i32): i32 {
  const aboveAt = codedAbove(plane, x), leftAt = codedLeft(plane, y);
  // Units outside the picture do not count.
  const aboveMask = unitsMask(x, min(1 << width, (unitColumns >> shiftXOf(plane)) - x));
  const leftMask = unitsMask(y, min(1 << height, (unitRows >> shiftYOf(plane)) - y));
  const up = load<u64>(aboveAt) & aboveMask, side = load<u64>(leftAt) & leftMask;
  const isPart = <i32> (planeWidthLog2(plane) + planeHeightLog2(plane) > width + height);
  const size = (width + height + 1) >> 1, isChroma = <i32> (plane > 0), group = 2 * size + isChroma;
  const context = isChroma
    ? 7 + <i32> (up != 0) + <i32> (side != 0) + 3 * isPart
    : isPart * fieldOf(LUMA_CONTEXTS, 3 * levelClass(up) + levelClass(side));
  if (readFlag(CDF_TXB_SKIP, 13 * size + context)) {
    setCoded(aboveAt, aboveMask, 0);
    setCoded(leftAt, leftMask, 0);
    return 0;
  }

  const shorter = min(width, height), longer = max(width, height);
  const type = isChroma ? chromaType(x, y, shorter, longer) : readLumaType(x, y, shorter, longer);
  const keepsRows = <i32> ((type & 3) == LINE_IDENTITY), keepsColumns = <i32> (type >> 2 == LINE_IDENTITY);
  const isOneWay = keepsRows ^ keepsColumns, scan = scanOf(isOneWay << keepsColumns, width, height);
  const area = min(width, 3) + min(height, 3), last = readEnd(area, isChroma, isOneWay, group) - 1;

  const lastContext = <i32> (last > 0) + <i32> (last > 2 << area) + <i32> (last > 4 << area);
  const lastLevel = 1 + readSymbol(CDF_COEFF_BASE_EOB, 4 * group + lastContext, 3);
  const baseCdfs = cdfs + CDF_COEFF_BASE + 8 * 42 * group;
  const rangeCdfs = cdfs + CDF_COEFF_BR + 8 * 21 * (2 * min(size, 3) + isChroma);
  const list = readLevels(scan, last, lastLevel, baseCdfs, rangeCdfs, isOneWay);

  const balance = <i32> (popcnt((up & POSITIVE_DC) | (side & POSITIVE_DC) >> 1) -
    popcnt((up & NEGATIVE_DC) | (side & NEGATIVE_DC) >> 1));
  const dcCdf = cdfs + CDF_DC_SIGN + 4 * (3 * isChroma + <i32> (balance != 0) + <i32> (balance > 0));
  const coded = readSigns(list, scan, dcCdf) * ANY_LEVEL;
  setCoded(aboveAt, aboveMask, coded);
  setCoded(leftAt, leftMask, coded);
  const count = <i32> (list - scratch - SCRATCH_NONZERO) >> 2;
  return type << KIND_ROW_TYPE | word(segment, SEGMENT_IS_LOSSLESS) << KIND_LOSSLESS |
    fieldOf(block, BLOCK_QUANTISER) << KIND_QUANTISER | count << KIND_COUNT;
}
