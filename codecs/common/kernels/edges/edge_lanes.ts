/**
 * Lane operations for deblocking. A vector holds the samples at one distance from the edge for 16 places along it,
 * or 8 if they are deeper than 8 bits.
 */

/** @inline */
export function larger<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 1 ? i8x16.max_u(a, b) : i16x8.max_u(a, b);
}

/** How far `a` is above `b`, or 0. @inline */
export function excess<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 1 ? i8x16.sub_sat_u(a, b) : i16x8.sub_sat_u(a, b);
}

/** @inline */
export function distance<T>(a: v128, b: v128): v128 {
  return v128.or(excess<T>(a, b), excess<T>(b, a));
}

/** The larger of the distances from `p` to `p0` and from `q` to `q0`. @inline */
export function spread<T>(p: v128, p0: v128, q: v128, q0: v128): v128 {
  return larger<T>(distance<T>(p, p0), distance<T>(q, q0));
}

/** @inline */
export function isZero<T>(a: v128): v128 {
  return sizeof<T>() == 1 ? i8x16.eq(a, i32x4.splat(0)) : i16x8.eq(a, i32x4.splat(0));
}

/** `samples` in the lanes of `mask`. As those are all ones or all zeros, every processor agrees. @inline */
export function blend(samples: v128, others: v128, mask: v128): v128 {
  return i8x16.relaxed_laneselect(samples, others, mask);
}

// The wide filters sum in 16 bits, so they take 8-bit samples in two halves.

/** @inline */
export function lowHalf<T>(samples: v128): v128 {
  return sizeof<T>() == 1 ? i16x8.extend_low_i8x16_u(samples) : samples;
}

/** @inline */
export function highHalf<T>(samples: v128): v128 {
  if (sizeof<T>() == 2) return samples;
  return i8x16.shuffle(samples, i32x4.splat(0), 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** @inline */
export function joinHalves<T>(low: v128, high: v128, shift: i32): v128 {
  return sizeof<T>() == 1
    ? i8x16.narrow_i16x8_u(i16x8.shr_u(low, shift), i16x8.shr_u(high, shift))
    : i16x8.shr_u(low, shift);
}
