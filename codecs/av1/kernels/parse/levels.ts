/**
 * The levels of a transform block, up to 15 (section 5.11.39, with the contexts of section 8.3.2).
 *
 * Most are zero, so a position does not look at its neighbours: a level that is not zero adds itself to the sums of
 * the positions that it is a neighbour of. A sum's low byte has the levels up to 3, for coeff_base, and its high byte
 * has the nearest three whole, for coeff_br.
 */

import { scratch, SCRATCH_NONZERO, SCRATCH_SUMS } from "../scratch.ts";
import { SCAN_BYTES, SCAN_HIGHEST, SCAN_LOWEST, SCAN_RANGE_CDF, SCAN_SUM, SUM_STRIDE } from "./scans.ts";
import { adaptFour, advanced, resumeSymbols, symbolRange, symbolWindow, threshold } from "./symbols.ts";

/** The largest level that is coded without a Golomb code. */
export const LARGEST_PLAIN_LEVEL = 14;

/**
 * For two dimensions and for one, eight sums: four from the column before in the row above, then four from two
 * columns before and two rows above, or for one dimension the four before in the same row. 1 marks a neighbour, and 2
 * one of the nearest.
 */
const NEIGHBOURS = memory.data<u8>([2, 2, 0, 0, 1, 2, 1, 0, 0, 2, 0, 0, 1, 1, 2, 2]);
/** What each level adds to those. */
const SHARES = memory.data(2 * 16 * 16, 16);

export function buildLevelShares(): void {
  for (let i = 0; i < 2 * 16 * 8; i++) {
    const level = i >> 3 & 15, nearness = load<u8>(NEIGHBOURS + 8 * (i >> 7) + (i & 7));
    if (nearness) store<u16>(SHARES + 2 * i, min(level, 3) | (nearness - 1) * level << 8);
  }
}

/**
 * Reads from the last position to the first, and returns the end of the list of levels that are not zero. An entry
 * there has the level in its low byte and the scan entry's address above it.
 *
 * The symbol decoder is written out here, so that it stays in registers.
 */
export function readLevels(
  scan: usize,
  last: i32,
  level: i32,
  baseCdfs: usize,
  rangeCdfs: usize,
  isOneWay: i32,
): usize {
  const sums = scratch + SCRATCH_SUMS, shares = SHARES + 256 * isOneWay;
  const further = select(8, 2 * SUM_STRIDE + 4, isOneWay);
  let bits = symbolWindow, range = symbolRange, list = scratch + SCRATCH_NONZERO;
  let entry = scan + SCAN_BYTES * last, at = sums + <usize> load<u16>(entry, SCAN_SUM), sum: u32 = 0;
  while (true) {
    if (level == 3) {
      const cdf = rangeCdfs + <usize> load<u8>(entry, SCAN_RANGE_CDF) + 8 * min<u32>((sum + 256) >> 9, 6);
      do {
        const lanes = load<u64>(cdf), t2 = threshold(range, lanes, 2, 4);
        if (bits >= t2) {
          const t0 = threshold(range, lanes, 0, 4), t1 = threshold(range, lanes, 1, 4);
          const more = <i32> (bits < t0) + <i32> (bits < t1), low = select(t2, select(t1, t0, bits < t0), bits < t1);
          range = select(t1, select(t0, range, bits < t0), bits < t1) - low;
          bits = advanced(bits, low, clz(range));
          range <<= clz(range);
          adaptFour(cdf, lanes, more, (<u64> 1 << 16 * more) - 1);
          level += more;
          break;
        }
        bits = advanced(bits, 0, clz(t2));
        range = t2 << clz(t2);
        adaptFour(cdf, lanes, 3, -1);
      } while ((level += 3) <= LARGEST_PLAIN_LEVEL);
    }
    store<u32>(list, <u32> entry << 8 | level);
    list += 4;
    if (entry == scan) break;
    const above = at - SUM_STRIDE - 2, before = at - further;
    const added = i16x8.add(v128.load64_lane(before, v128.load64_zero(above), 1), v128.load(shares + 16 * level));
    v128.store64_lane(above, added, 0);
    v128.store64_lane(before, added, 1);

    level = 0;
    do {
      const fields = load<u32>(entry -= SCAN_BYTES);
      at = sums + (fields & 0xffff);
      sum = load<u16>(at);
      const context = min((sum + (fields >> 8 * SCAN_LOWEST)) & 255, fields >> 8 * SCAN_HIGHEST) >> 1;
      const cdf = baseCdfs + 8 * context, lanes = load<u64>(cdf), t0 = threshold(range, lanes, 0, 4);
      store<u16>(at, 0);
      if (bits < t0) {
        const t2 = threshold(range, lanes, 2, 4);
        if (bits < t2) {
          level = 3;
          bits = advanced(bits, 0, clz(t2));
          range = t2 << clz(t2);
          adaptFour(cdf, lanes, 3, -1);
          break;
        }
        const t1 = threshold(range, lanes, 1, 4), low = select(t2, t1, bits < t1);
        const rising = select<u64>(0xffffffff, 0xffff, bits < t1);
        level = 1 + <i32> (bits < t1);
        range = select(t1, t0, bits < t1) - low;
        bits = advanced(bits, low, clz(range));
        range <<= clz(range);
        adaptFour(cdf, lanes, level, rising);
        break;
      }
      range -= t0;
      bits = advanced(bits, t0, clz(range));
      range <<= clz(range);
      adaptFour(cdf, lanes, 0, 0);
    } while (entry != scan);
    if (level == 0) break;
  }
  resumeSymbols(bits, range);
  return list;
}
