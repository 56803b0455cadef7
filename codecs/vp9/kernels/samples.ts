/** Small operations on vectors of samples of type T, which is u8 or u16. */

import { splat16 } from "../../common/kernels/lanes.ts";
import { bitDepth } from "./geometry.ts";

/** The largest sample value, in 16-bit lanes. @inline */
export function sampleMaxima(): v128 {
  return splat16((1 << bitDepth) - 1);
}

/** Rounds up. @inline */
export function mean<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 1 ? i8x16.avgr_u(a, b) : i16x8.avgr_u(a, b);
}
