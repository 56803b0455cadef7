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
import { scratch, SCRATCH_LEFT_CODED, SCRATCH_LEVELS, SCRATCH_NONZERO } from "../scratch.ts";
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
import { nextCoefficient } from "./lists.ts";
import { block, planeHeightLog2, planeWidthLog2, segment } from "./neighbours.ts";
import {
  LEVEL_STRIDE,
  SCAN_BASE_CDF,
  SCAN_BYTES,
  SCAN_CAP,
  SCAN_LEVEL,
  SCAN_POSITION,
  SCAN_RANGE_CDF,
  scanOf,
} from "./scans.ts";
import {
  adaptFour,
  advanced,
  middleOf,
  pickOfFour,
  readBool,
  readFlag,
  readLiteral,
  readOfEight,
  readOfSixteen,
  readSymbol,
  resumeSymbols,
  shiftFor,
  symbolOfFour,
  symbolRange,
  symbolWindow,
  threshold,
  valueOf,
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
/** The largest level that is coded without a Golomb code. */
const LARGEST_PLAIN_LEVEL = 14;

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

/**
 * Reads the levels up to 15, from the last position to the first, and returns the end of the list of those that are
 * not zero. An entry there has the level in its low byte and the scan entry's offset above it. An entry of the levels
 * has the level in its high byte and the level up to 3 in its low, so that one sum gives both contexts.
 *
 * The symbol decoder is written out here, so that it stays in registers.
 * @inline
 */
function readLevels(scan: usize, last: i32, lastLevel: i32, baseCdfs: usize, rangeCdfs: usize, is2d: bool): usize {
  const levels = scratch + SCRATCH_LEVELS;
  let bits = symbolWindow, range = symbolRange, list = scratch + SCRATCH_NONZERO;
  let entry = scan + SCAN_BYTES * last, at = levels + <usize> load<u16>(entry, SCAN_LEVEL), level = lastLevel;
  let near: u32 = 0;
  while (true) {
    let stored = level * 257;
    if (level == 3) {
      const cdf = rangeCdfs + <usize> load<u8>(entry, SCAN_RANGE_CDF) + 8 * min<u32>((near + 256) >> 9, 6);
      let more: i32;
      do {
        const value = valueOf(bits), lanes = load<u64>(cdf);
        const t0 = threshold(range, lanes, 0, 4),
          t1 = threshold(range, lanes, 1, 4),
          t2 = threshold(range, lanes, 2, 4);
        const low = pickOfFour(value, t0, t1, t2, t0, t1, t2, 0);
        range = pickOfFour(value, t0, t1, t2, range, t0, t1, t2) - low;
        const shift = shiftFor(range);
        range <<= shift;
        bits = advanced(bits, low, shift);
        more = symbolOfFour(value, t0, t1, t2);
        adaptFour(cdf, lanes, more);
        level += more;
      } while (more == 3 && level <= LARGEST_PLAIN_LEVEL);
      stored = level << 8 | 3;
    }
    store<u16>(at, stored);
    store<u32>(list, <u32> entry << 8 | level);
    list += 4 * <usize> (level != 0);
    if (entry == scan) break;

    entry -= SCAN_BYTES;
    at = levels + <usize> load<u16>(entry, SCAN_LEVEL);
    near = <u32> load<u16>(at, 2) + <u32> load<u16>(at, LEVEL_STRIDE) +
      <u32> (is2d ? load<u16>(at, LEVEL_STRIDE + 2) : load<u16>(at, 4));
    const far = is2d
      ? <u32> load<u16>(at, 4) + <u32> load<u16>(at, 2 * LEVEL_STRIDE)
      : <u32> load<u16>(at, 6) + <u32> load<u16>(at, 8);
    const context = min<u32>(((near + far + 1) & 255) >> 1, load<u8>(entry, SCAN_CAP));
    const cdf = baseCdfs + <usize> load<u16>(entry, SCAN_BASE_CDF) + 8 * context;
    const value = valueOf(bits), lanes = load<u64>(cdf);
    const t0 = threshold(range, lanes, 0, 4), t1 = threshold(range, lanes, 1, 4), t2 = threshold(range, lanes, 2, 4);
    const low = pickOfFour(value, t0, t1, t2, t0, t1, t2, 0);
    range = pickOfFour(value, t0, t1, t2, range, t0, t1, t2) - low;
    const shift = shiftFor(range);
    range <<= shift;
    bits = advanced(bits, low, shift);
    level = symbolOfFour(value, t0, t1, t2);
    adaptFour(cdf, lanes, level);
  }
  resumeSymbols(bits, range);
  return list;
}

function readLevels2d(scan: usize, last: i32, lastLevel: i32, baseCdfs: usize, rangeCdfs: usize): usize {
  return readLevels(scan, last, lastLevel, baseCdfs, rangeCdfs, true);
}

function readLevels1d(scan: usize, last: i32, lastLevel: i32, baseCdfs: usize, rangeCdfs: usize): usize {
  return readLevels(scan, last, lastLevel, baseCdfs, rangeCdfs, false);
}

/** The level of a coefficient that has a Golomb code. */
function readLargeLevel(): i32 {
  let zeros = 0;
  while (zeros < 31 && !readLiteral(1)) zeros++;
  return ((1 << zeros | readLiteral(zeros)) + LARGEST_PLAIN_LEVEL) & 0xfffff;
}

/** Reads the signs, writes the coefficients and clears the levels. Returns the four bits for the contexts. @inline */
function readSigns(list: usize, scan: usize, dcCdf: usize): u64 {
  const first = scratch + SCRATCH_NONZERO, levels = scratch + SCRATCH_LEVELS;
  let to = section(currentPicture, SECTION_COEFFICIENTS) + 4 * nextCoefficient, total = 0, dcBits = 0;
  if (load<u32>(list - 4) >> 8 == scan) {
    const isNegative = readBool(dcCdf);
    total = <i32> load<u8>(list -= 4);
    if (total > LARGEST_PLAIN_LEVEL) total = readLargeLevel();
    store<i32>(to, ((total ^ -isNegative) + isNegative) << COEFFICIENT_LEVEL);
    store<u16>(levels, 0);
    to += 4;
    dcBits = 8 >> isNegative;
  }
  let bits = symbolWindow, range = symbolRange;
  for (; list > first; to += 4) {
    const item = load<u32>(list -= 4), entry = <usize> (item >> 8), middle = middleOf(range);
    const sign = <i32> (valueOf(bits) - middle) >> 31;
    range = select(middle, range - middle, sign);
    const shift = shiftFor(range);
    range <<= shift;
    bits = advanced(bits, middle & ~sign, shift);
    let level = <i32> (item & 255);
    if (level > LARGEST_PLAIN_LEVEL) {
      resumeSymbols(bits, range);
      level = readLargeLevel();
      bits = symbolWindow;
      range = symbolRange;
    }
    total += level;
    store<i32>(to, ((level ^ sign) - sign) << COEFFICIENT_LEVEL | <i32> load<u16>(entry, SCAN_POSITION));
    store<u16>(levels + <usize> load<u16>(entry, SCAN_LEVEL), 0);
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
  const list = isOneWay
    ? readLevels1d(scan, last, lastLevel, baseCdfs, rangeCdfs)
    : readLevels2d(scan, last, lastLevel, baseCdfs, rangeCdfs);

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
