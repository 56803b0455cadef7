/**
 * The symbol decoder (section 8.2).
 *
 * A CDF is stored as 32768 less each of the standard's values but the last. The last lane of its 4, 8, 16 or 32 bytes
 * counts down from 32 as it adapts, and the lanes between are zero.
 */

import { splat16 } from "../../../common/kernels/lanes.ts";
import { scratch, SCRATCH_THRESHOLDS } from "../scratch.ts";
import { cdfs } from "./tile.ts";

/** SymbolValue in the top 16 bits, then the inverse of the bits to come, then a 1 that marks their end. */
export let symbolWindow: u64 = 0;
/** SymbolRange, also in the top 16 bits, as are the thresholds that it is cut at. */
export let symbolRange: u64 = 0;
export let adapts = false;
let next: usize = 0;
let end: usize = 0;

export const DECODER_BYTES = 24;
export const FRESH_COUNT = 32;

/** EC_MIN_PROB times the number of symbols after each of 16, then zeros. */
const FLOORS = memory.data(64, 16);
/**
 * For CDFs of 4, 8 and 16 lanes, by symbol: what each lane moves towards. One that falls moves towards -1 and then
 * gains 1, which rounds as the standard does. The count moves towards 0, by 1.
 */
const GOALS = memory.data(3 * 16 * 32, 64);

export function buildSymbolTables(): void {
  for (let lane = 0; lane < 16; lane++) store<u16>(FLOORS + 2 * lane, 4 * (15 - lane));
  for (let row = 0; row < 3 * 16; row++) {
    for (let lane = 0; lane < (4 << (row >> 4)) - 1; lane++) {
      store<u16>(GOALS + 32 * row + 2 * lane, lane < (row & 15) ? 0x8000 : 0xffff);
    }
  }
}

/** Puts 32 more bits in place of the marker. Past the end it reads the tile's padding. @inline */
function withMoreBits(bits: u64): u64 {
  const marker = ctz(bits), fresh = ~bswap(load<u32>(min(next, end)));
  next += 4;
  return (bits & (bits - 1)) | (<u64> fresh << 1 | 1) << (marker - 32);
}

/** The window after a symbol whose interval starts at `low` and is scaled up by `shift` bits. @inline */
export function advanced(bits: u64, low: u64, shift: u64): u64 {
  bits = (bits - low) << shift;
  if (<u32> bits == 0) bits = withMoreBits(bits);
  return bits;
}

/** @inline */
export function resumeSymbols(bits: u64, range: u64): void {
  symbolWindow = bits;
  symbolRange = range;
}

/** @inline */
function narrowTo(low: u64, high: u64): void {
  const shift = clz(high - low);
  resumeSymbols(advanced(symbolWindow, low, shift), (high - low) << shift);
}

export function startDecoder(start: usize, stop: usize): void {
  next = start;
  end = stop;
  resumeSymbols(withMoreBits(<u64> 1 << 62), <u64> 1 << 63);
}

export function setAdaptation(isOn: bool): void {
  adapts = isOn;
}

export function saveDecoder(to: usize): void {
  store<u64>(to, symbolWindow);
  store<u32>(to, symbolRange >> 32, 8);
  store<usize>(to, next, 12);
  store<usize>(to, end, 16);
}

export function restoreDecoder(from: usize): void {
  resumeSymbols(load<u64>(from), <u64> load<u32>(from, 8) << 32);
  next = load<usize>(from, 12);
  end = load<usize>(from, 16);
}

/** SymbolMaxBits + 15: the bits from the first that SymbolValue holds to the end of the tile. */
function bitsLeft(): i64 {
  return 8 * <i64> <i32> (end - next) + 62 - <i64> ctz(symbolWindow);
}

export function hasOverrun(): bool {
  return bitsLeft() < 1;
}

/** Whether a 1 and then only zeros are left (section 8.2.4). The decoder must not have overrun. */
export function endsProperly(): bool {
  const after = bitsLeft() - 1, last = end - 1 - <usize> (after >> 3), bit = 1 << <i32> (after & 7);
  for (let at = last + 1; at < end; at++) if (load<u8>(at)) return false;
  return (<i32> load<u8>(last) & (2 * bit - 1)) == bit;
}

/** The window below which a symbol is greater than `index`, of up to four whose CDF is `lanes`. @inline */
export function threshold(range: u64, lanes: u64, index: i32, count: i32): u64 {
  return ((range >> 56) * (lanes >> (16 * index + 6) & 1023) + 8 * (count - 1 - index)) >> 1 << 48;
}

/** The same for a bit that is as likely 0 as 1. @inline */
export function middleOf(range: u64): u64 {
  return ((range >> 56 << 7) + 4) << 48;
}

/** One of four values, by how many of three falling thresholds are above the window. @inline */
function pickOfFour(bits: u64, t0: u64, t1: u64, t2: u64, a: u64, b: u64, c: u64, d: u64): u64 {
  return select(select(d, c, bits < t2), select(b, a, bits < t0), bits < t1);
}

/** @inline */
function adapted(lanes: v128, goals: usize, rate: i32): v128 {
  const goal = v128.load(goals);
  return i16x8.add(i16x8.add(lanes, i16x8.shr_u(i16x8.shl(goal, 15), 15)), i16x8.shr_s(i16x8.sub(goal, lanes), rate));
}

/** The rate of a CDF of four or more symbols. @inline */
function rateOf(count: i32): i32 {
  return (112 - count) >> 4;
}

/** A 128th of each of three lanes: the step of a CDF whose count has run out, which happens only if it adapts. @inline */
function settledStep(lanes: u64): u64 {
  return lanes >> 7 & 0x01ff01ff01ff;
}

/** @param rising All ones in the lanes below the symbol's. @inline */
export function adaptFour(cdf: usize, lanes: u64, symbol: i32, rising: u64): void {
  if (lanes >> 48 == 0) {
    const fall = settledStep(lanes);
    store<u64>(cdf, lanes - fall + ((settledStep(0x800080008000 - lanes) + fall) & rising));
  } else if (adapts) {
    v128.store64_lane(cdf, adapted(i64x2.splat(lanes), GOALS + 32 * symbol, rateOf(<i32> (lanes >> 48))), 0);
  }
}

/** A value of a CDF of two or three symbols, adapted. @inline */
function adaptedValue(value: u32, rises: bool, count: u32): u32 {
  const rate = (96 - count) >> 4;
  return select(value + ((32768 - value) >> rate), value - (value >> rate), rises);
}

/** @inline */
function splitAt(point: u64): i32 {
  const isOne = symbolWindow < point;
  narrowTo(select<u64>(0, point, isOne), select(point, symbolRange, isOne));
  return <i32> isOne;
}

/** A bit that is 1 with a probability of `chance` / 32768. */
export function readChance(chance: u32): i32 {
  return splitAt(threshold(symbolRange, chance, 0, 2));
}

/** L(n). */
export function readLiteral(count: i32): i32 {
  let bits = symbolWindow, range = symbolRange, value = 0;
  for (; count > 0; count--) {
    const middle = middleOf(range), low = select<u64>(0, middle, bits < middle);
    value += value + <i32> (bits < middle);
    range = select(middle, range - middle, bits < middle);
    bits = advanced(bits, low, clz(range));
    range <<= clz(range);
  }
  resumeSymbols(bits, range);
  return value;
}

/** Counts bits that are 0 up to a 1, which it reads too, or up to `most`. @inline */
export function readZeros(most: i32): i32 {
  let zeros = 0;
  while (zeros < most) {
    const middle = middleOf(symbolRange);
    if (symbolWindow < middle) {
      narrowTo(0, middle);
      break;
    }
    narrowTo(middle, symbolRange);
    zeros++;
  }
  return zeros;
}

/** NS(n). */
export function readUniform(count: i32): i32 {
  const bits = 31 - clz(count), short = (2 << bits) - count, value = readLiteral(bits);
  return value < short ? value : 2 * value - short + readLiteral(1);
}

export function readBool(cdf: usize): i32 {
  const lanes = load<u32>(cdf), count = lanes >> 16, symbol = splitAt(threshold(symbolRange, lanes, 0, 2));
  if (adapts) store<u32>(cdf, adaptedValue(lanes & 0xffff, symbol != 0, count) | (count - <u32> (count != 0)) << 16);
  return symbol;
}

export function readOfThree(cdf: usize): i32 {
  const range = symbolRange, value = symbolWindow, lanes = load<u64>(cdf), count = <u32> (lanes >> 48);
  const t0 = threshold(range, lanes, 0, 3), t1 = threshold(range, lanes, 1, 3);
  narrowTo(
    select<u64>(0, select(t1, t0, value < t0), value < t1),
    select(t1, select(t0, range, value < t0), value < t1),
  );
  if (adapts) {
    const values = adaptedValue(<u16> lanes, value < t0, count) |
      adaptedValue(<u32> lanes >> 16, value < t1, count) << 16;
    store<u64>(cdf, <u64> values | <u64> (count - <u32> (count != 0)) << 48);
  }
  return <i32> (value < t0) + <i32> (value < t1);
}

export function readOfFour(cdf: usize): i32 {
  const range = symbolRange, value = symbolWindow, lanes = load<u64>(cdf);
  const t0 = threshold(range, lanes, 0, 4), t1 = threshold(range, lanes, 1, 4), t2 = threshold(range, lanes, 2, 4);
  const symbol = <i32> (value < t0) + <i32> (value < t1) + <i32> (value < t2);
  narrowTo(pickOfFour(value, t0, t1, t2, t0, t1, t2, 0), pickOfFour(value, t0, t1, t2, range, t0, t1, t2));
  adaptFour(cdf, lanes, symbol, (<u64> 1 << 16 * symbol) - 1);
  return symbol;
}

/** Eight thresholds. The product has 17 bits, so the lowest bit of the probability is multiplied apart. @inline */
function thresholds(lanes: v128, floors: usize): v128 {
  const scale = splat16(<i32> (symbolRange >> 56)), isOdd = i16x8.shr_s(i16x8.shl(lanes, 9), 15);
  const rest = i16x8.add(v128.and(isOdd, i16x8.shr_u(scale, 1)), v128.load(floors));
  return i16x8.add(i16x8.mul(i16x8.shr_u(lanes, 7), scale), rest);
}

/** All ones in the lanes that the value has reached. @inline */
function reached(limits: v128): v128 {
  return i16x8.eq(i16x8.min_u(limits, splat16(<i32> (symbolWindow >> 48))), limits);
}

/** @inline */
function narrowToSymbol(symbol: i32): void {
  const at = scratch + 2 * symbol;
  store<u16>(scratch, symbolRange >> 48, SCRATCH_THRESHOLDS + 14);
  narrowTo(<u64> load<u16>(at, SCRATCH_THRESHOLDS + 16) << 48, <u64> load<u16>(at, SCRATCH_THRESHOLDS + 14) << 48);
}

/** For 5 to 8 symbols. */
export function readOfEight(cdf: usize, count: i32): i32 {
  const lanes = v128.load(cdf), limits = thresholds(lanes, FLOORS + 32 - 2 * count);
  v128.store(scratch, limits, SCRATCH_THRESHOLDS + 16);
  const symbol = ctz(i8x16.bitmask(reached(limits))) >> 1;
  if (adapts) v128.store(cdf, adapted(lanes, GOALS + 32 * (16 + symbol), rateOf(i16x8.extract_lane_u(lanes, 7))));
  narrowToSymbol(symbol);
  return symbol;
}

/** For 9 to 16 symbols. */
export function readOfSixteen(cdf: usize, count: i32): i32 {
  const first = v128.load(cdf), second = v128.load(cdf, 16), floors = FLOORS + 32 - 2 * count;
  const upper = thresholds(first, floors), lower = thresholds(second, floors + 16);
  v128.store(scratch, upper, SCRATCH_THRESHOLDS + 16);
  v128.store(scratch, lower, SCRATCH_THRESHOLDS + 32);
  const symbol = ctz(i8x16.bitmask(i8x16.narrow_i16x8_s(reached(upper), reached(lower))));
  if (adapts) {
    const goals = GOALS + 32 * (32 + symbol), rate = rateOf(i16x8.extract_lane_u(second, 7));
    v128.store(cdf, adapted(first, goals, rate));
    v128.store(cdf, adapted(second, goals + 16, rate), 16);
  }
  narrowToSymbol(symbol);
  return symbol;
}

/** @inline */
export function cdfBytes(count: i32): i32 {
  return count == 2 ? 4 : count <= 4 ? 8 : count <= 8 ? 16 : 32;
}

/** @inline */
export function readFrom(cdf: usize, count: i32): i32 {
  if (count <= 4) return count == 2 ? readBool(cdf) : count == 3 ? readOfThree(cdf) : readOfFour(cdf);
  return count <= 8 ? readOfEight(cdf, count) : readOfSixteen(cdf, count);
}

/** Reads one of `count` symbols with an entry of an array of the tile's CDFs. @inline */
export function readSymbol(array: usize, context: i32, count: i32): i32 {
  return readFrom(cdfs + array + context * cdfBytes(count), count);
}

/** @inline */
export function readFlag(array: usize, context: i32): i32 {
  return readBool(cdfs + array + 4 * context);
}
