/** residual_block_cavlc() (7.3.5.3.2, 9.2). */

import { word } from "../../../common/kernels/words.ts";
import { LEVEL_SHIFT } from "../../layout/coefficients.ts";
import { FAULT_CUT_SHORT, FAULT_SYNTAX } from "../../layout/syntax.ts";
import { BLOCK_LIST, scratch } from "../scratch.ts";
import { Bits, bitsAt, firstBits, ranPastBits, windowAt } from "./bits.ts";
import { RUN_CODES, TOKEN_CODES, TOTAL_ZEROS_CODES } from "./cavlc_tables.ts";
import { fail, Output } from "./state.ts";

// Every code is some zeros, a one and at most three more bits, which makes 16 * 8 entries of symbol * 32 + length.
const LOOKUP_BYTES = 256;
const LENGTH_BITS = 5;
const LENGTH_MASK = 31;
/** Larger than any count, so it fails the check that follows each look-up. */
const NO_SYMBOL = 1023;

const TOKEN_TABLES = 5;
const TOTAL_ZEROS_TABLES = 25;
const RUN_TABLES = 7;
const TOKEN_LOOKUPS: usize = memory.data(TOKEN_TABLES * LOOKUP_BYTES, 2);
const TOTAL_ZEROS_LOOKUPS: usize = memory.data(TOTAL_ZEROS_TABLES * LOOKUP_BYTES, 2);
const RUN_LOOKUPS: usize = memory.data(RUN_TABLES * LOOKUP_BYTES, 2);
const FIRST_420_DC_TABLE = 15;
const FIRST_422_DC_TABLE = 18;

/** Levels of 14-bit video need no longer prefix. */
const MAX_LEVEL_PREFIX = 25;

function buildLookups(lookups: usize, codes: usize, tables: i32, symbols: i32): void {
  for (let table = 0; table < tables; table++) {
    for (let index = 0; index < LOOKUP_BYTES / 2; index++) {
      const bits = <u32> (8 | (index & 7)) << 28 >> (index >> 3);
      let entry = NO_SYMBOL << LENGTH_BITS;
      for (let symbol = 0; symbol < symbols; symbol++) {
        const code = <u32> load<u16>(codes + 2 * (table * symbols + symbol));
        if (code != 0 && bits >> (32 - (code >> 4)) == (code & 15)) entry = symbol << LENGTH_BITS | code >> 4;
      }
      store<u16>(lookups + table * LOOKUP_BYTES + 2 * index, entry);
    }
  }
}

export function buildCavlcTables(): void {
  buildLookups(TOKEN_LOOKUPS, TOKEN_CODES, TOKEN_TABLES, 68);
  buildLookups(TOTAL_ZEROS_LOOKUPS, TOTAL_ZEROS_CODES, TOTAL_ZEROS_TABLES, 16);
  buildLookups(RUN_LOOKUPS, RUN_CODES, RUN_TABLES, 16);
}

/** @inline */
function lookUp(lookups: usize, table: i32, bits: u32): i32 {
  const zeros = clz(bits | 0x10000);
  return load<u16>(lookups + table * LOOKUP_BYTES + (zeros << 4) + (bits << zeros >> 27 & 14));
}

/** coeff_token as TotalCoeff * 4 + TrailingOnes, in the form of a look-up's entry. @inline */
function readToken(expected: i32, bits: u32): i32 {
  if (expected < 8) return lookUp(TOKEN_LOOKUPS, expected < 0 ? 2 - expected : min(expected >> 1, 2), bits);
  const code = <i32> (bits >> 26);
  return select<i32>(0, code + 4, code == 3) << LENGTH_BITS | 6;
}

/**
 * Reads the levels, last coefficient first, to `levels`. Returns the position after them.
 * @param window At least 32 bits from `position` on.
 * @inline
 */
function readLevels(position: u32, window: u64, levels: usize, total: i32, trailingOnes: i32): u32 {
  const signs = <i32> firstBits(window);
  store<i32>(levels, signs >> 31 | 1);
  store<i32>(levels, signs << 1 >> 31 | 1, 4);
  store<i32>(levels, signs << 2 >> 31 | 1, 8);
  position += trailingOnes;
  window <<= trailingOnes;
  let suffixLength = <i32> (total > 10 && trailingOnes < 3);
  let bias = trailingOnes < 3 ? 2 : 0;
  for (let i = trailingOnes; i < total; i++) {
    // The load for the next level runs beside this one, whose code has at most 20 bits unless it is escaped.
    const bits = firstBits(window), ahead = windowAt(position);
    let prefix = <i32> clz(bits);
    let code = bias;
    if (prefix < 14) {
      code += ((prefix - 1) << suffixLength) + <i32> (bits >> (31 - prefix - suffixLength));
      position += prefix + 1 + suffixLength;
      window = ahead << prefix + 1 + suffixLength;
    } else {
      if (prefix > MAX_LEVEL_PREFIX) prefix = MAX_LEVEL_PREFIX + fail(FAULT_SYNTAX);
      const suffixSize = prefix >= 15 ? prefix - 3 : suffixLength == 0 ? 4 : suffixLength;
      code += (min(15, prefix) << suffixLength) + <i32> (bitsAt(position + prefix + 1) >> (32 - suffixSize));
      if (prefix >= 15) code += (suffixLength == 0 ? 15 : 0) + (1 << (prefix - 3)) - 4096;
      position += prefix + 1 + suffixSize;
      window = windowAt(position);
    }
    const size = (code + 2) >> 1;
    store<i32>(levels + 4 * i, select<i32>(-size, size, code & 1));
    suffixLength = max(suffixLength, 1);
    suffixLength += <i32> (size > 3 << (suffixLength - 1)) & <i32> (suffixLength < 6);
    bias = 0;
  }
  return position;
}

/**
 * Appends a block's coefficients to the output and returns their number.
 * @param expected nC.
 * @param scanShift Log2 of the step through `scan`: 2 for a quarter of an 8x8 block.
 */
export function readCavlcBlock(expected: i32, length: i32, scan: usize, scanShift: i32, firstPlace: i32): i32 {
  if (ranPastBits()) return fail(FAULT_CUT_SHORT);
  let window = windowAt(Bits.position);
  const token = readToken(expected, firstBits(window));
  let position = Bits.position += token & LENGTH_MASK;
  const total = token >> (LENGTH_BITS + 2), trailingOnes = token >> LENGTH_BITS & 3;
  if (total == 0) return 0;
  if (total > length || trailingOnes > total) return fail(FAULT_SYNTAX);
  const levels = scratch(BLOCK_LIST);
  position = readLevels(position, window << (token & LENGTH_MASK), levels, total, trailingOnes);

  // total_zeros and all the runs fit one window.
  window = windowAt(position);
  let zerosLeft = 0;
  if (total < length) {
    const firstTable = length == 4 ? FIRST_420_DC_TABLE : length == 8 ? FIRST_422_DC_TABLE : 0;
    const entry = lookUp(TOTAL_ZEROS_LOOKUPS, firstTable + total - 1, firstBits(window));
    position += entry & LENGTH_MASK;
    window <<= entry & LENGTH_MASK;
    zerosLeft = entry >> LENGTH_BITS;
    if (total + zerosLeft > length) return fail(FAULT_SYNTAX);
  }
  const output = Output.coefficient;
  for (let i = 0;;) {
    const place = firstPlace + <i32> load<u8>(scan + (total - 1 - i + zerosLeft << scanShift));
    store<i32>(output + 4 * i, word(levels, i) << LEVEL_SHIFT | place);
    if (++i == total) break;
    if (zerosLeft == 0) continue;
    const entry = lookUp(RUN_LOOKUPS, min(zerosLeft, RUN_TABLES) - 1, firstBits(window));
    position += entry & LENGTH_MASK;
    window <<= entry & LENGTH_MASK;
    zerosLeft -= entry >> LENGTH_BITS;
    if (zerosLeft < 0) return fail(FAULT_SYNTAX);
  }
  Bits.position = position;
  Output.coefficient = output + 4 * total;
  return total;
}
