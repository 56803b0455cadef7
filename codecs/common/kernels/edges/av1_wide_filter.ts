/** The two wide filters that AV1 does not share with VP9 (AV1 specification, section 7.14.6.4). */

import { clip3 } from "../words.ts";
import { splat16 } from "../lanes.ts";
import { scratch, SCRATCH_TAPS } from "./settings.ts";
import { blend, highHalf, joinHalves, lowHalf } from "./edge_lanes.ts";

/** Each sample's two halves. */
const TAP_BYTES = 32;

/**
 * Replaces `reach` samples on each side of an edge by a mean of the `reach` before and after each, in which the
 * middle three count twice. `reach` is 6 with a `shift` of 4, or 2 with 3.
 * @inline
 */
export function smoothAv1<T>(edge: usize, stride: usize, mask: v128, reach: i32, shift: i32): void {
  const taps = scratch + SCRATCH_TAPS + 16 * TAP_BYTES;
  let low = splat16(1 << shift >> 1), high = low;
  // The window starts centred on the outermost sample that is read, which stands in for those beyond it.
  for (let i = -2 * reach - 1; i < 2 * reach; i++) {
    const samples = v128.load(edge + stride * clip3(-reach - 1, reach, i));
    v128.store(taps + i * TAP_BYTES, lowHalf<T>(samples));
    if (sizeof<T>() == 1) v128.store(taps + i * TAP_BYTES, highHalf<T>(samples), 16);
    if (i >= 0) continue;
    low = i16x8.add(low, lowHalf<T>(samples));
    high = i16x8.add(high, highHalf<T>(samples));
  }
  for (let i = -reach; i < reach; i++) {
    const centre = taps + i * TAP_BYTES;
    low = slid(low, centre, reach);
    if (sizeof<T>() == 1) high = slid(high, centre + 16, reach);
    const samples = joinHalves<T>(withMiddle(low, centre), withMiddle(high, centre + 16), shift);
    v128.store(edge + stride * i, blend(samples, v128.load(edge + stride * i), mask));
  }
}

/** @inline */
function slid(sum: v128, centre: usize, reach: i32): v128 {
  return i16x8.add(sum, i16x8.sub(v128.load(centre + reach * TAP_BYTES), v128.load(centre - (reach + 1) * TAP_BYTES)));
}

/** @inline */
function withMiddle(sum: v128, centre: usize): v128 {
  const sides = i16x8.add(v128.load(centre - TAP_BYTES), v128.load(centre, TAP_BYTES));
  return i16x8.add(i16x8.add(sum, v128.load(centre)), sides);
}
