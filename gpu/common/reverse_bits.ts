/** brev of the VP9 and AV1 specifications: the low `bits` of a value, back to front. */
export function reverseBits(value: number, bits: number): number {
  return bits === 0 ? 0 : (value & 1) << (bits - 1) | reverseBits(value >> 1, bits - 1);
}
