/** Access to structures made of 32-bit words, and small arithmetic that every codec needs. */

/** @inline */
export function word(structure: usize, index: i32): i32 {
  return load<i32>(structure + (<usize> index << 2));
}

/** @inline */
export function setWord(structure: usize, index: i32, value: i32): void {
  store<i32>(structure + (<usize> index << 2), value);
}

/** The address of a word. @inline */
export function wordAt(structure: usize, index: i32): usize {
  return structure + (<usize> index << 2);
}

/** An unsigned field of a packed word. @inline */
export function bitField(packed: i32, shift: i32, bits: i32): i32 {
  return (packed >>> shift) & ((1 << bits) - 1);
}

/** A two's-complement field of a packed word. @inline */
export function signedField(packed: i32, shift: i32, bits: i32): i32 {
  return (packed << (32 - shift - bits)) >> (32 - bits);
}

/** Clip3 of the standards. @inline */
export function clip3(low: i32, high: i32, value: i32): i32 {
  return max(low, min(high, value));
}

/** @inline */
export function isWithin(value: i32, low: i32, high: i32): bool {
  return value >= low && value <= high;
}
