/**
 * The boolean decoder (VP9 specification, section 9.2). `window` holds BoolValue in its top 8 bits, then the bits
 * read ahead, then a single 1 that marks where they end, which saves counting them.
 */

export let window: u64 = 0;
export let range: u32 = 0;
let position: usize = 0;
let end: usize = 0;

/** The size of a decoder that is put aside. */
export const DECODER_BYTES: usize = 24;
/** Encoders differ in how many of the last bytes they write, so running this far over the end is no fault. */
const END_TOLERANCE: usize = 2;

/** Returns whether the data starts as it must. */
export function startDecoder(start: usize, stop: usize): bool {
  position = start;
  end = stop;
  range = 255;
  window = <u64> 1 << 63;
  return readBit() == 0 && start < stop;
}

export function saveDecoder(to: usize): void {
  store<u64>(to, window);
  store<u32>(to, range, 8);
  store<usize>(to, position, 12);
  store<usize>(to, end, 16);
}

export function restoreDecoder(from: usize): void {
  window = load<u64>(from);
  range = load<u32>(from, 8);
  position = load<usize>(from, 12);
  end = load<usize>(from, 16);
}

/** For loops that keep the state in locals. @inline */
export function setDecoder(newWindow: u64, newRange: u32): void {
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

/** @inline */
export function splitOf(range: u32, probability: u32): u32 {
  return (range * probability + (256 - probability)) >> 8;
}

/** A split, lined up with the window. @inline */
export function aligned(split: u32): u64 {
  return <u64> split << 56;
}

/** How far a range must be shifted to be 128 or more. @inline */
export function shiftOf(range: u32): u32 {
  return clz(range) - 24;
}

/** One decision, without a branch on its result. @inline */
export function decide(probability: u32): i32 {
  const bits = refilled(window);
  const split = splitOf(range, probability);
  const isOne = bits >= aligned(split);
  const rest = select(range - split, split, isOne);
  const shift = shiftOf(rest);
  window = select(bits - aligned(split), bits, isOne) << shift;
  range = rest << shift;
  return <i32> isOne;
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
