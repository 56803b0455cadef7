/** Reads the slice data of CAVLC. The data is padded, so single reads need no check for its end. */

import { FAULT_SYNTAX } from "../../layout/syntax.ts";
import { pickBytes } from "../bit_masks.ts";
import { fail } from "./state.ts";

export class Bits {
  static data: usize = 0;
  static position: u32 = 0;
  /** Position of the stop bit. */
  static end: u32 = 0;
}

const BYTE_REVERSAL: usize = memory.data<u8>([7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0], 16);

/** At least 57 bits from a position on, the first one highest. @inline */
export function windowAt(position: u32): u64 {
  const bytes = pickBytes(v128.load64_zero(Bits.data + (position >> 3)), v128.load(BYTE_REVERSAL));
  return <u64> i64x2.extract_lane(bytes, 0) << (position & 7);
}

/** The first 32 bits of a window. @inline */
export function firstBits(window: u64): u32 {
  return <u32> (window >> 32);
}

/** @inline */
export function bitsAt(position: u32): u32 {
  return firstBits(windowAt(position));
}

/** u(n), for n from 1 to 32. @inline */
export function readBits(count: i32): i32 {
  const bits = bitsAt(Bits.position) >> (32 - count);
  Bits.position += count;
  return bits;
}

/** @inline */
export function readBit(): i32 {
  const position = Bits.position++;
  return <i32> load<u8>(Bits.data + (position >> 3)) >> (~position & 7) & 1;
}

/** The longest run of skipped macroblocks, and the largest vector difference, need fewer leading zeros. */
const MAX_LEADING_ZEROS = 20;

/** ue(v). */
export function readUe(): i32 {
  const bits = bitsAt(Bits.position);
  const zeros = <i32> clz(bits);
  if (zeros < 16) {
    Bits.position += 2 * zeros + 1;
    return (bits >> (31 - 2 * zeros)) - 1;
  }
  if (zeros > MAX_LEADING_ZEROS) return fail(FAULT_SYNTAX);
  Bits.position += zeros;
  return readBits(zeros + 1) - 1;
}

/** @inline */
export function readUeUpTo(highest: i32): i32 {
  const value = readUe();
  return value <= highest ? value : fail(FAULT_SYNTAX);
}

/** se(v). @inline */
export function readSe(): i32 {
  const code = readUe();
  return select<i32>((code + 1) >> 1, -(code >> 1), code & 1);
}

/** @inline */
export function ranPastBits(): bool {
  return Bits.position > Bits.end;
}
