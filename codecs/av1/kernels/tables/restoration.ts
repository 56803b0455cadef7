/** Constants of loop restoration (section 7.17.3). */

import { fieldOf } from "../geometry.ts";

/** eps of Sgr_Params by set and pass, or 0 if the pass is off. The first pass has a radius of 2, the second of 1. */
// deno-fmt-ignore
export const GUIDED_STRENGTHS = memory.data<u8>([
  12, 4, 15, 6, 18, 8, 21, 9, 24, 10, 29, 11, 36, 12, 45, 13, 56, 14, 68, 15, 0, 5, 0, 8, 0, 11, 0, 14, 30, 0, 75, 0,
]);

/** @inline */
export function guidedStrength(set: i32, pass: i32): i32 {
  return fieldOf(GUIDED_STRENGTHS, 2 * set + pass);
}
