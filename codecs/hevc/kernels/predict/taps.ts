/** The interpolation filters (tables 8-8 and 8-9), spread over vectors for multiplying pairs of samples. */

/** These types select a filter at compile time. Their sizes are the numbers of taps. */
export type LumaFilter = u64;
export type ChromaFilter = u32;

// deno-fmt-ignore
const LUMA_TAPS: usize = memory.data<i8>([
  0, 0, 0, 64, 0, 0, 0, 0,  -1, 4, -10, 58, 17, -5, 1, 0,  -1, 4, -11, 40, 40, -11, 4, -1,  0, 1, -5, 17, 58, -10, 4, -1,
]);
// deno-fmt-ignore
const CHROMA_TAPS: usize = memory.data<i8>([
  0, 64, 0, 0,  -2, 58, 10, -2,  -4, 54, 16, -2,  -6, 46, 28, -4,
  -4, 36, 36, -4,  -4, 28, 46, -6,  -2, 16, 54, -4,  -2, 10, 58, -2,
]);

/**
 * `dotBytes` takes no negative taps, so bytes are paired by the sign of theirs, and the pairs are taken in this
 * order: positive, negative, positive, negative.
 */
const LUMA_PAIRS: usize = memory.data<u8>([1, 3, 0, 2, 4, 6, 5, 7]);
const CHROMA_PAIRS: usize = memory.data<u8>([1, 2, 0, 3]);

/** Up to four vectors for each fraction; the chroma fractions follow the four of luma. */
const SET_BYTES: usize = 64;
const BYTE_TAPS: usize = memory.data(12 * 64, 16);
const WORD_TAPS: usize = memory.data(12 * 64, 16);
const LATE_TAPS: usize = memory.data(4 * 128, 16);
const BYTE_ORDERS: usize = memory.data(2 * 64, 16);

/** @inline */
export function isLuma<Filter>(): bool {
  return sizeof<Filter>() == sizeof<LumaFilter>();
}

/** Samples that a filter reads before the one at its position. @inline */
export function tapsBefore<Filter>(): i32 {
  return <i32> sizeof<Filter>() / 2 - 1;
}

/** Vectors of tap magnitudes, for 8-bit samples. @inline */
export function byteTaps<Filter>(fraction: i32): usize {
  return BYTE_TAPS + <usize> (fraction + (isLuma<Filter>() ? 0 : 4)) * SET_BYTES;
}

/** For each vector of `byteTaps`, the swizzle that lines up the samples of eight positions with it. @inline */
export function byteOrders<Filter>(): usize {
  return BYTE_ORDERS + (isLuma<Filter>() ? 0 : SET_BYTES);
}

/** Vectors of neighbouring taps, for 16-bit values. @inline */
export function wordTaps<Filter>(fraction: i32): usize {
  return WORD_TAPS + <usize> (fraction + (isLuma<Filter>() ? 0 : 4)) * SET_BYTES;
}

/** Five vectors of neighbouring luma taps, with a 0 before the first and after the last. @inline */
export function lateTaps(fraction: i32): usize {
  return LATE_TAPS + <usize> fraction * 2 * SET_BYTES;
}

function spread<Filter>(filters: usize, fractions: i32, pairs: usize): void {
  const count = <i32> sizeof<Filter>();
  for (let fraction = 0; fraction < fractions; fraction++) {
    const taps = filters + fraction * count;
    for (let i = 0; i < count; i++) {
      const vector = 16 * (i >> 1), half = i & 1;
      const paired = <i32> load<u8>(pairs + i);
      for (let lane = 0; lane < 8; lane++) {
        store<u8>(byteTaps<Filter>(fraction) + vector + 2 * lane + half, abs(<i32> load<i8>(taps + paired)));
        store<u8>(byteOrders<Filter>() + vector + 2 * lane + half, lane + paired);
        store<i16>(wordTaps<Filter>(fraction) + vector + 4 * (lane >> 1) + 2 * half, load<i8>(taps + i));
        const late = lateTaps(fraction) + 16 * ((i + 1) >> 1) + 4 * (lane >> 1) + 2 * (1 - half);
        if (isLuma<Filter>()) store<i16>(late, load<i8>(taps + i));
      }
    }
  }
}

export function buildTaps(): void {
  spread<LumaFilter>(LUMA_TAPS, 4, LUMA_PAIRS);
  spread<ChromaFilter>(CHROMA_TAPS, 8, CHROMA_PAIRS);
}
