/** Sums of squared differences over arrays of samples. */

/** Bytes whose squared differences still fit the 32-bit lanes of one accumulator. */
const CHUNK_BYTES: usize = 65536;

/** Adds four unsigned 32-bit lanes to two 64-bit lanes. @inline */
function addWide(sums: v128, lanes: v128): v128 {
  return i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes)));
}

/** Totals `sums` and the samples from byte `from` on, which fill no vector. */
function finish<T>(sums: v128, a: usize, b: usize, from: usize, bytes: usize): f64 {
  let total = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  for (let i = from; i < bytes; i += sizeof<T>()) {
    const difference = <i64> load<T>(a + i) - <i64> load<T>(b + i);
    total += difference * difference;
  }
  return <f64> total;
}

export function squaredError8(a: usize, b: usize, bytes: usize): f64 {
  const whole = bytes & ~15;
  let sums = i64x2.splat(0);
  for (let i: usize = 0; i < whole;) {
    let lanes = i32x4.splat(0);
    for (const end = min(whole, i + CHUNK_BYTES); i < end; i += 16) {
      const x = v128.load(a + i), y = v128.load(b + i);
      const distance = v128.or(i8x16.sub_sat_u(x, y), i8x16.sub_sat_u(y, x));
      const low = i16x8.extend_low_i8x16_u(distance), high = i16x8.extend_high_i8x16_u(distance);
      lanes = i32x4.add(lanes, i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high)));
    }
    sums = addWide(sums, lanes);
  }
  return finish<u8>(sums, a, b, whole, bytes);
}

export function squaredError16(a: usize, b: usize, bytes: usize): f64 {
  const whole = bytes & ~15;
  let sums = i64x2.splat(0);
  for (let i: usize = 0; i < whole; i += 16) {
    const x = v128.load(a + i), y = v128.load(b + i);
    const distance = v128.or(i16x8.sub_sat_u(x, y), i16x8.sub_sat_u(y, x));
    sums = addWide(sums, i32x4.extmul_low_i16x8_u(distance, distance));
    sums = addWide(sums, i32x4.extmul_high_i16x8_u(distance, distance));
  }
  return finish<u16>(sums, a, b, whole, bytes);
}

/** Of an array of 16-bit samples. */
export function largestSample(samples: usize, bytes: usize): i32 {
  let lanes = i16x8.splat(0);
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) lanes = i16x8.max_u(lanes, v128.load(samples + i));
  lanes = i16x8.max_u(lanes, v128.shuffle<u64>(lanes, lanes, 1, 0));
  lanes = i16x8.max_u(lanes, i64x2.shr_u(lanes, 32));
  let largest = max(<i32> i16x8.extract_lane_u(lanes, 0), <i32> i16x8.extract_lane_u(lanes, 1));
  for (; i < bytes; i += 2) largest = max(largest, <i32> load<u16>(samples + i));
  return largest;
}
