/**
 * The arithmetic decoder of H.264 (9.3.3.2) and HEVC (9.3.4.3).
 *
 * Both registers are aligned to the top of 64 bits, so renormalising is one count of leading zeros. Below its nine
 * bits, `offset` holds bits read ahead and then a single 1 that marks their end.
 */

import { LPS_RANGES, STATE_AFTER_LPS } from "./cabac_tables.ts";
import { clip3 } from "./words.ts";

/**
 * A context holds its state's four LPS ranges from bit 62 down, which saves a dependent load on every bin, the
 * state's place in TRANSITIONS in bits 4 to 10, and the most probable symbol in bit 0.
 */
export const CONTEXT_BYTES: usize = 8;
const TRANSITION_PLACE: usize = 0x7f0;
/** Bytes that `saveDecoder` writes. */
export const DECODER_BYTES: usize = 24;
/** How many bins `peekBypass` returns. At least this many bits are always read ahead. */
export const PEEK_BINS = 22;

const REGISTER_SHIFT: u64 = 55;
const STATES = 64;

/** For each state and most probable symbol: the context after an MPS, then after an LPS. */
const TRANSITIONS: usize = memory.data(STATES * 2 * 16, 16);

let range: u64 = 0;
let offset: u64 = 0;
let nextByte: usize = 0;
let dataEnd: usize = 0;

function packContext(state: i32, mps: i32): u64 {
  let context = <u64> ((state * 2 + mps) << 4 | mps);
  for (let quarter = 0; quarter < 4; quarter++) {
    context |= <u64> load<u8>(LPS_RANGES + state * 4 + quarter) << (REGISTER_SHIFT - 8 * quarter);
  }
  return context;
}

export function buildCabacTables(): void {
  for (let state = 0; state < STATES; state++) {
    for (let mps = 0; mps < 2; mps++) {
      const entry = TRANSITIONS + (state * 2 + mps) * 16;
      store<u64>(entry, packContext(min(state + 1, 62), mps));
      store<u64>(entry, packContext(load<u8>(STATE_AFTER_LPS + state), state == 0 ? 1 - mps : mps), 8);
    }
  }
}

/** Initialises a context from its slope m and offset n (H.264 9.3.1.1, HEVC 9.3.2.2). */
export function initContext(context: usize, m: i32, n: i32, sliceQp: i32): void {
  const preState = clip3(1, 126, ((m * clip3(0, 51, sliceQp)) >> 4) + n);
  store<u64>(context, preState <= 63 ? packContext(63 - preState, 0) : packContext(preState - 64, 1));
}

/** Replaces the end marker by 32 more bits once it has left the low half. Past the data they are zero. @inline */
function refill(): void {
  if (<u32> offset == 0) {
    const bits = <u64> bswap<u32>(select<u32>(load<u32>(min(nextByte, dataEnd)), 0, nextByte < dataEnd));
    nextByte += 4;
    offset += ((bits << 1) - 0xffffffff) << (ctz(offset) - 32);
  }
}

export function startDecoder(data: usize, end: usize): void {
  range = <u64> 510 << REGISTER_SHIFT;
  offset = <u64> bswap<u32>(load<u32>(data)) << 32 | <u64> 1 << 31;
  // A damaged stream may start at 510 or 511, and everything below relies on offset < range.
  if (offset >= range) offset -= range;
  nextByte = data + 4;
  dataEnd = end;
}

/** Keeps the decoder in memory from one band to the next, which may run on another thread. */
export function saveDecoder(to: usize): void {
  store<u64>(to, range);
  store<u64>(to, offset, 8);
  store<usize>(to, nextByte, 16);
  store<usize>(to, dataEnd, 20);
}

export function restoreDecoder(from: usize): void {
  range = load<u64>(from);
  offset = load<u64>(from, 8);
  nextByte = load<usize>(from, 16);
  dataEnd = load<usize>(from, 20);
}

/** The first byte that the standard's decoder has not touched: after a terminating bin, where the next data starts. */
export function decoderPosition(): usize {
  return nextByte - <usize> ((REGISTER_SHIFT - 1 - ctz(offset)) >> 3);
}

export function ranPastData(): bool {
  return decoderPosition() > dataEnd;
}

/** DecodeDecision, for hot loops. It has no branch that depends on the bin. @inline */
export function decodeBinInline(contextAddress: usize): i32 {
  const context = load<u64>(contextAddress);
  const quarterShift = (range >> 58) & 24;
  const lpsRange = (context << quarterShift) & (<u64> 0xff << REGISTER_SHIFT);
  const mpsRange = range - lpsRange;
  const isLps = offset >= mpsRange;
  const newRange = select<u64>(lpsRange, mpsRange, isLps);
  const shift = clz(newRange);
  offset = select<u64>(offset - mpsRange, offset, isLps) << shift;
  range = newRange << shift;
  store<u64>(contextAddress, load<u64>((<usize> context & TRANSITION_PLACE) + (<usize> isLps << 3), TRANSITIONS));
  refill();
  return (<i32> context ^ <i32> isLps) & 1;
}

/** DecodeDecision. */
export function decodeBin(contextAddress: usize): i32 {
  return decodeBinInline(contextAddress);
}

/** DecodeBypass. @inline */
export function decodeBypass(): i32 {
  const half = range >> 1;
  const isOne = offset >= half;
  offset = select<u64>(offset - half, offset, isOne) << 1;
  refill();
  return <i32> isOne;
}

/** The next PEEK_BINS bypass bins, the first one highest. Bypass decoding is long division by the range. @inline */
export function peekBypass(): u32 {
  return <u32> (offset >> (REGISTER_SHIFT - PEEK_BINS)) / <u32> (range >> REGISTER_SHIFT);
}

/** Consumes and returns the first `count` of the bins that `peekBypass` gave. @inline */
export function takeBypass(peeked: u32, count: i32): i32 {
  const bins = peeked >> (PEEK_BINS - count);
  offset = (offset << count) - <u64> bins * range;
  refill();
  return bins;
}

/** Up to PEEK_BINS bypass bins as a number. @inline */
export function decodeBypassBits(count: i32): i32 {
  return takeBypass(peekBypass(), count);
}

/** The alignment before bypass bins of HEVC's high-throughput profiles (9.3.4.3.6). */
export function alignBypass(): void {
  range = <u64> 256 << REGISTER_SHIFT;
  // Only a damaged stream has this bit set.
  offset &= ~range;
}

/** DecodeTerminate. After a 1, only `decoderPosition` and `startDecoder` make sense. */
export function decodeTerminate(): bool {
  const rest = range - (<u64> 2 << REGISTER_SHIFT);
  if (offset >= rest) return true;
  const shift = clz(rest);
  range = rest << shift;
  offset <<= shift;
  refill();
  return false;
}
