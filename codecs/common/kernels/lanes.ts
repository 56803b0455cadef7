/** SIMD building blocks that the codecs share. Samples of type T (u8 or u16) are worked on as 16-bit lanes. */

/** @inline */
export function splat16(value: i32): v128 {
  return i16x8.splat(<i16> value);
}

/** Eight samples as 16-bit lanes. @inline */
export function loadSamples8<T>(from: usize): v128 {
  return sizeof<T>() == 1 ? v128.load8x8_u(from) : v128.load(from);
}

/** Four samples in the low 16-bit lanes; the rest are zero. @inline */
export function loadSamples4<T>(from: usize): v128 {
  return sizeof<T>() == 1 ? i16x8.extend_low_i8x16_u(v128.load32_zero(from)) : v128.load64_zero(from);
}

/** The largest sample of a bit depth, in every 16-bit lane. @inline */
export function maximaFor(depth: i32): v128 {
  const maximum = (1 << depth) - 1;
  return i16x8.splat(<i16> maximum);
}

/** Clamps signed 16-bit lanes to 0..`maxima` and packs them as samples from lane 0 up. @inline */
export function packSamples<T>(lanes: v128, maxima: v128): v128 {
  if (sizeof<T>() == 1) return i8x16.narrow_i16x8_u(lanes, lanes);
  return i16x8.min_s(i16x8.max_s(lanes, i16x8.splat(0)), maxima);
}

/** Stores the first eight packed samples. @inline */
export function storeSamples8<T>(to: usize, packed: v128): void {
  if (sizeof<T>() == 1) v128.store64_lane(to, packed, 0);
  else v128.store(to, packed);
}

/** Stores the first four packed samples. @inline */
export function storeSamples4<T>(to: usize, packed: v128): void {
  if (sizeof<T>() == 1) v128.store32_lane(to, packed, 0);
  else v128.store64_lane(to, packed, 0);
}

// Interleaves of the low or high halves of two vectors, by lane width. Each is one instruction on x86 and Arm.

/** @inline */
export function zipLow8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** @inline */
export function zipHigh8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** @inline */
export function zipLow16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

/** @inline */
export function zipHigh16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** @inline */
export function zipLow32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}

/** @inline */
export function zipHigh32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 2, 6, 3, 7);
}

/** @inline */
export function zipLow64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 0, 2);
}

/** @inline */
export function zipHigh64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 1, 3);
}

/**
 * Multiplies signed bytes by `taps` and adds neighbouring pairs into 16-bit lanes. This is relaxed SIMD, whose
 * result is the same on every processor only while each tap is in 0..127: subtract the products of negative taps.
 * @inline
 */
export function dotBytes(signedBytes: v128, taps: v128): v128 {
  return i16x8.relaxed_dot_i8x16_i7x16_s(signedBytes, taps);
}

/** Transposes an 8x8 block of 16-bit values. The blocks may be the same. @inline */
export function transpose8x8(to: usize, toStride: usize, from: usize, fromStride: usize): void {
  const r0 = v128.load(from), r1 = v128.load(from + fromStride);
  const r2 = v128.load(from + 2 * fromStride), r3 = v128.load(from + 3 * fromStride);
  const r4 = v128.load(from + 4 * fromStride), r5 = v128.load(from + 5 * fromStride);
  const r6 = v128.load(from + 6 * fromStride), r7 = v128.load(from + 7 * fromStride);
  const a0 = zipLow16(r0, r1), a1 = zipHigh16(r0, r1), a2 = zipLow16(r2, r3), a3 = zipHigh16(r2, r3);
  const a4 = zipLow16(r4, r5), a5 = zipHigh16(r4, r5), a6 = zipLow16(r6, r7), a7 = zipHigh16(r6, r7);
  const b0 = zipLow32(a0, a2), b1 = zipHigh32(a0, a2), b2 = zipLow32(a1, a3), b3 = zipHigh32(a1, a3);
  const b4 = zipLow32(a4, a6), b5 = zipHigh32(a4, a6), b6 = zipLow32(a5, a7), b7 = zipHigh32(a5, a7);
  v128.store(to, zipLow64(b0, b4));
  v128.store(to + toStride, zipHigh64(b0, b4));
  v128.store(to + 2 * toStride, zipLow64(b1, b5));
  v128.store(to + 3 * toStride, zipHigh64(b1, b5));
  v128.store(to + 4 * toStride, zipLow64(b2, b6));
  v128.store(to + 5 * toStride, zipHigh64(b2, b6));
  v128.store(to + 6 * toStride, zipLow64(b3, b7));
  v128.store(to + 7 * toStride, zipHigh64(b3, b7));
}

/** Two 16-bit factors, as `dot_i16x8_s` takes them. @inline */
export function factorPair(first: i32, second: i32): v128 {
  return i32x4.splat((first & 0xffff) | second << 16);
}

/** Eight 16-bit lanes from lane 1, 2 and so on of two vectors. @inline */
export function fromLane(a: v128, b: v128, lane: i32): v128 {
  if (lane == 1) return v128.shuffle<u16>(a, b, 1, 2, 3, 4, 5, 6, 7, 8);
  if (lane == 2) return v128.shuffle<u16>(a, b, 2, 3, 4, 5, 6, 7, 8, 9);
  if (lane == 3) return v128.shuffle<u16>(a, b, 3, 4, 5, 6, 7, 8, 9, 10);
  if (lane == 4) return v128.shuffle<u16>(a, b, 4, 5, 6, 7, 8, 9, 10, 11);
  if (lane == 5) return v128.shuffle<u16>(a, b, 5, 6, 7, 8, 9, 10, 11, 12);
  return lane == 6
    ? v128.shuffle<u16>(a, b, 6, 7, 8, 9, 10, 11, 12, 13)
    : v128.shuffle<u16>(a, b, 7, 8, 9, 10, 11, 12, 13, 14);
}

/** The low halves of the lanes of `even` and the high halves of those of `odd`. @inline */
export function inTurn(even: v128, odd: v128): v128 {
  return v128.shuffle<u16>(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
}
