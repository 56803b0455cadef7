/** The arithmetic coder whose decoder is section 9.2 of the VP9 specification. */

export const EVEN_ODDS = 128;
/** A last byte of this form would pass for the index of a superframe (annex B). */
const SUPERFRAME_MARKER = 0xc0;
const SUPERFRAME_MARKER_MASK = 0xe0;

let start: usize = 0;
let next: usize = 0;
/** The bottom of the interval: 8 + `pendingBits` bits that are not yet written, and above them a carry. */
let low = 0;
let range = 0;
let pendingBits = 0;

function emitByte(): void {
  const byte = low >> pendingBits;
  if (byte > 255) {
    let at = next - 1;
    for (; load<u8>(at) == 255; at--) store<u8>(at, 0);
    store<u8>(at, load<u8>(at) + 1);
  }
  store<u8>(next++, byte);
  low &= (1 << pendingBits) - 1;
  pendingBits -= 8;
}

/** @param probability Of a 0, in 256ths. */
export function writeBool(probability: i32, bit: i32): void {
  const split = 1 + (((range - 1) * probability) >> 8);
  low += select(split, 0, bit);
  range = select(range - split, split, bit);
  const shift = clz(range) - 24;
  range <<= shift;
  low <<= shift;
  pendingBits += shift;
  if (pendingBits >= 8) emitByte();
}

export function writeLiteral(value: i32, bits: i32): void {
  while (bits-- > 0) writeBool(EVEN_ODDS, (value >> bits) & 1);
}

export function startBools(to: usize): void {
  start = next = to;
  low = pendingBits = 0;
  range = 255;
  writeBool(EVEN_ODDS, 0); // The marker bit, which also stops every carry.
}

/** Returns the number of bytes written. */
export function finishBools(): i32 {
  const isPadded = pendingBits > 0;
  if (isPadded) {
    low <<= 8 - pendingBits;
    pendingBits = 8;
    emitByte();
  }
  emitByte();
  if ((load<u8>(next - 1) & SUPERFRAME_MARKER_MASK) == SUPERFRAME_MARKER) store<u8>(next++, 0);
  return <i32> (next - start);
}
