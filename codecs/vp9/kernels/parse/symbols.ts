/** Reads symbols with the frame's probabilities, and counts each decision for adaptation. */

import { decide, isOne } from "./bool_decoder.ts";

/** The frame's probability context. */
export let probabilities: usize = 0;
export let counts: usize = 0;
/** False in a frame that does not adapt, whose counts nothing would read. */
export let isCounting = false;

export function useContext(context: usize, symbolCounts: usize, adapts: bool): void {
  isCounting = adapts;
  probabilities = context;
  counts = symbolCounts;
}

/** @inline */
export function increment(counter: usize): void {
  store<u32>(counter, load<u32>(counter) + 1);
}

/** Counts a decision made with the probability at an offset of the context. @inline */
export function count(offset: i32, bit: i32): void {
  if (isCounting) increment(counts + (<usize> (2 * offset + bit) << 2));
}

/** @inline */
function decideAndCount(offset: i32): i32 {
  const bit = decide(load<u8>(probabilities + offset));
  count(offset, bit);
  return bit;
}

export function readFlag(offset: i32): i32 {
  return decideAndCount(offset);
}

/** The same for a caller that branches on the flag. @inline */
export function isFlagSet(offset: i32): bool {
  if (isOne(load<u8>(probabilities + offset))) {
    count(offset, 1);
    return true;
  }
  count(offset, 0);
  return false;
}

/** Reads a value from 0 to `largest` whose tree asks "0?", "1?" and so on in turn. */
export function readUnary(offset: i32, largest: i32): i32 {
  let value = 0;
  while (isOne(load<u8>(probabilities + offset + value))) {
    count(offset + value, 1);
    if (++value == largest) return value;
  }
  count(offset + value, 0);
  return value;
}

export function readTree(tree: usize, offset: i32): i32 {
  let node = 0;
  do node = load<i8>(tree + node + decideAndCount(offset + (node >> 1))); while (node > 0);
  return -node;
}
