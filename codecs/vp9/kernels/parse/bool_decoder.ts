/**
 * The boolean decoder (VP9 specification, section 9.2). `window` holds BoolValue in its top 8 bits, then the bits
 * read ahead, then a single 1 that marks where they end, which saves counting them.
 */

export let window: u64 = 0;
/** BoolRange, one byte lower than BoolValue, so that its product with a probability lines up with the window. */
export let range: u64 = 0;
let position: usize = 0;
let end: usize = 0;

const RANGE_SHIFT: u64 = 48;
/** The size of a decoder that is put aside. */
export const DECODER_BYTES: usize = 24;
/** Encoders differ in how many of the last bytes they write, so running this far over the end is no fault. */
const END_TOLERANCE: usize = 2;

/** Returns whether the data starts as it must. */
export function startDecoder(start: usize, stop: usize): bool {
  position = start;
  end = stop;
  range = <u64> 255 << RANGE_SHIFT;
  window = <u64> 1 << 63;
  return readBit() == 0 && start < stop;
}

export function saveDecoder(to: usize): void {
  store<u64>(to, window);
  store<u32>(to, <u32> (range >> RANGE_SHIFT), 8);
  store<usize>(to, position, 12);
  store<usize>(to, end, 16);
}

export function restoreDecoder(from: usize): void {
  window = load<u64>(from);
  range = <u64> load<u32>(from, 8) << RANGE_SHIFT;
  position = load<usize>(from, 12);
  end = load<usize>(from, 16);
}

/** For loops that keep the state in locals. @inline */
export function setDecoder(newWindow: u64, newRange: u64): void {
  window = newWindow;
  range = newRange;
}

/** The address after the last byte that has had a part in a decision. */
function consumed(): usize {
  return position - <usize> (max(0, 55 - <i32> ctz(window)) >> 3);
}

export function hasOverrun(): bool {
  return consumed() > end + END_TOLERANCE;
}

/** Whether data is left other than the zero padding that the standard allows. */
export function hasUnreadData(): bool {
  for (let at = position + END_TOLERANCE; at < end; at++) {
    if (load<u8>(at) != 0) return true;
  }
  return false;
}

/** A window with at least 32 bits in it, enough for four decisions. Past the end of the data come zeros. @inline */
export function refilled(bits: u64): u64 {
  if (<u32> bits == 0) {
    const at = position;
    let next: u32 = 0;
    if (at + 4 <= end) next = bswap<u32>(load<u32>(at));
    else if (at < end) next = bswap<u32>(load<u32>(at)) & ~(<u32> -1 >> (<u32> (end - at) << 3));
    position = at + 4;
    bits = (bits & (bits - 1)) | ((<u64> next << 1 | 1) << (ctz(bits) - 32));
  }
  return bits;
}

/** The part of a range that stands for 0, lined up with the window. @inline */
export function splitOf(range: u64, probability: u32): u64 {
  return (range * probability + (<u64> (256 - probability) << RANGE_SHIFT)) & (<u64> 255 << 56);
}

/** The part that stands for 1. @inline */
export function restOf(range: u64, split: u64): u64 {
  return (range << 8) - split;
}

/** The range that follows the choice of a part. The window moves up by `clz(part)` too. @inline */
export function rangeOf(part: u64): u64 {
  return part >> 8 << clz(part);
}

/** One decision, without a branch on its result. Where the split is the larger, the difference wraps. @inline */
export function decide(probability: u32): i32 {
  const bits = refilled(window), split = splitOf(range, probability);
  const part = select(restOf(range, split), split, bits >= split);
  setDecoder(min(bits, bits - split) << clz(part), rangeOf(part));
  return <i32> (bits - split < bits);
}

/** One decision for a caller that branches on it, which finds a wrong guess sooner this way. @inline */
export function isOne(probability: u32): bool {
  const bits = refilled(window), split = splitOf(range, probability);
  if (bits < split) {
    setDecoder(bits << clz(split), rangeOf(split));
    return false;
  }
  const rest = restOf(range, split);
  setDecoder((bits - split) << clz(rest), rangeOf(rest));
  return true;
}

export function readBool(probability: u32): i32 {
  return decide(probability);
}

/** @inline */
export function readBit(): i32 {
  return readBool(128);
}

export function readLiteral(bits: i32): i32 {
  let value = 0;
  for (; bits > 0; bits--) value = value << 1 | readBit();
  return value;
}

/** Reads a tree-coded value whose probabilities do not adapt. */
export function readFixedTree(tree: usize, probabilities: usize): i32 {
  let node = 0;
  do node = load<i8>(tree + node + decide(load<u8>(probabilities + (node >> 1)))); while (node > 0);
  return -node;
}
