/** The descriptors of section 4.10 that `BitReader` lacks, and arithmetic that several headers need. */

import type { BitReader } from "../../common/bit_reader.ts";

/** su(n). */
export function readSigned(reader: BitReader, bits: number): number {
  return reader.bits(bits) << (32 - bits) >> (32 - bits);
}

/** ns(n). */
export function readBelow(reader: BitReader, count: number): number {
  const bits = 31 - Math.clz32(count), short = (2 << bits) - count, value = reader.bits(bits);
  return value < short ? value : 2 * value - short + reader.bits(1);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}
