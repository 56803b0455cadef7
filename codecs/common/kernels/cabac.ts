/**
 * The arithmetic decoder of H.264 (9.3.3.2) and HEVC (9.3.4.3).
 *
 * Both registers are aligned to the top of 64 bits, so renormalising is one count of leading zeros. Below its nine
 * bits, `offset` holds bits read ahead and then a single 1 that marks their end.
 */

import { LPS_RANGES, STATE_AFTER_LPS } from "./cabac_tables.ts";
import { clip3 } from "./words.ts";

/**
 * A context holds its state's four LPS ranges from bit 23 up, which saves a dependent load on every bin, the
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
    context |= rotl<u64>(load<u8>(LPS_RANGES + state * 4 + quarter), REGISTER_SHIFT + 32 + 8 * quarter);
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

/** Once the end marker has left the low half, 32 more bits replace it. Past the data they are zero. @inline */
function setOffset(shifted: u64): void {
  offset = shifted;
  if (<u32> shifted == 0) {
    const bits = <u64> bswap<u32>(select<u32>(load<u32>(min(nextByte, dataEnd)), 0, nextByte < dataEnd));
    nextByte += 4;
    offset = shifted + (((bits << 1) - 0xffffffff) << (ctz(shifted) - 32));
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

/** The range's top three bits pick a byte. In 32 bits, V8 merges the mask with the one it gives any count. @inline */
function lpsRangeOf(context: u64): u64 {
  return rotr<u64>(context, <u32> (range >> 58) & 56) & (<u64> 0xff << REGISTER_SHIFT);
}

/**
 * Updates the registers and the context, and returns whether the bin is the less probable symbol. No branch depends
 * on that. V8 joins a comparison to a conditional move only if it has no other use, so each use has its own form.
 * @inline
 */
function takeDecision(contextAddress: usize, context: u64, lpsRange: u64): bool {
  const oldRange = range, oldOffset = offset, mpsRange = oldRange - lpsRange;
  const newRange = select<u64>(lpsRange, mpsRange, lpsRange >= oldRange - oldOffset);
  const isLps = oldOffset >= mpsRange, shift = clz(newRange);
  range = newRange << shift;
  store<u64>(contextAddress, load<u64>((<usize> context & TRANSITION_PLACE) + (<usize> isLps << 3), TRANSITIONS));
  setOffset(min(oldOffset, oldOffset - mpsRange) << shift);
  return isLps;
}

/** DecodeDecision, for hot loops. @inline */
export function decodeBinInline(contextAddress: usize): i32 {
  const context = load<u64>(contextAddress);
  return (<i32> context & 1) ^ <i32> takeDecision(contextAddress, context, lpsRangeOf(context));
}

/** The low word of `choices` if the bin is 0, else the high word. That is known sooner than the bin itself. @inline */
export function decodeChoice(contextAddress: usize, choices: u64): u32 {
  const context = load<u64>(contextAddress), lpsRange = lpsRangeOf(context);
  const mpsFirst = rotr<u64>(choices, <u32> context << 5 & 32);
  const choice = select<u32>(<u32> (mpsFirst >> 32), <u32> mpsFirst, lpsRange > range + ~offset);
  takeDecision(contextAddress, context, lpsRange);
  return choice;
}

/** DecodeDecision. */
export function decodeBin(contextAddress: usize): i32 {
  return decodeBinInline(contextAddress);
}

/**
 * Decodes bins with one context until one is 0, at most `most` of them, and returns how many were 1. The loop has to
 * branch on each bin anyway, so it branches early and keeps the context in a register.
 * @inline
 */
export function decodeRunInline(contextAddress: usize, most: i32): i32 {
  let context = load<u64>(contextAddress), ones = 0;
  do {
    const lpsRange = lpsRangeOf(context), mpsRange = range - lpsRange, mps = <i32> context & 1;
    const transitions = <usize> context & TRANSITION_PLACE;
    if (offset < mpsRange) {
      const shift = clz(mpsRange);
      context = load<u64>(transitions, TRANSITIONS);
      range = mpsRange << shift;
      setOffset(offset << shift);
      if (!mps) break;
    } else {
      const shift = clz(lpsRange);
      context = load<u64>(transitions, TRANSITIONS + 8);
      range = lpsRange << shift;
      setOffset((offset - mpsRange) << shift);
      if (mps) break;
    }
  } while (++ones < most);
  store<u64>(contextAddress, context);
  return ones;
}

/** DecodeBypass. @inline */
export function decodeBypass(): i32 {
  const half = range >> 1, oldOffset = offset;
  setOffset(min(oldOffset, oldOffset - half) << 1);
  return <i32> (oldOffset >= half);
}

/** The next PEEK_BINS bypass bins, the first one highest. Bypass decoding is long division by the range. @inline */
export function peekBypass(): u32 {
  return <u32> (offset >> (REGISTER_SHIFT - PEEK_BINS)) / <u32> (range >> REGISTER_SHIFT);
}

/** Consumes and returns the first `count` of the bins that `peekBypass` gave. @inline */
export function takeBypass(peeked: u32, count: i32): i32 {
  const bins = peeked >> (PEEK_BINS - count);
  setOffset((offset << count) - <u64> bins * range);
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
  setOffset(offset << shift);
  return false;
}
