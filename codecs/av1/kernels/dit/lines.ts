/** The one-dimensional transforms by type, on lanes of type L. Their outputs go to SCRATCH_LINE. */

import { factorPair } from "../../../common/kernels/lanes.ts";
import { LINE_DCT, LINE_IDENTITY } from "../../layout/control.ts";
import { weighPairs } from "../lanes.ts";
import { scratch, SCRATCH_LINE } from "../scratch.ts";
import { adst16, adst4, adst8 } from "./adst.ts";
import { input, output } from "./butterfly.ts";
import { dct16, dct32, dct4, dct8 } from "./dct.ts";
import { dct64 } from "./dct64.ts";

/** In place of a LINE_ value: the Walsh-Hadamard transform. */
export const LINE_WALSH = 4;

/** What the identity transform of each size multiplies by, in 4096ths. */
const IDENTITY_FACTORS = memory.data<i16>([5793, 8192, 11586, 16384]);

/** Section 7.13.2.15, with the Round2 that follows it, since what lies between can exceed 16 bits. @inline */
function identity<L>(to: usize, from: usize, stride: usize, size: i32, shift: i32): void {
  const factor = <i32> load<i16>(IDENTITY_FACTORS + 2 * size), rounder = i32x4.splat(2048 + (1 << shift >> 1 << 12));
  for (let i = 0; i < 4 << size; i++) {
    const lanes = input(from, stride, i);
    if (sizeof<L>() == 2) output(to, i, weighPairs(lanes, lanes, factorPair(factor, 0), rounder, 12 + shift));
    else {
      const fraction = i32x4.shr_s(i32x4.add(i32x4.mul(lanes, i32x4.splat(factor & 4095)), rounder), 12);
      output(to, i, i32x4.shr_s(i32x4.add(i32x4.mul(lanes, i32x4.splat(factor >> 12)), fraction), shift));
    }
  }
}

/** Section 7.13.2.10, on inputs that are already shifted. */
function walsh(to: usize, from: usize, stride: usize): void {
  const x1 = input(from, stride, 1), x3 = input(from, stride, 3);
  const a = i32x4.add(input(from, stride, 0), x1), d = i32x4.sub(input(from, stride, 2), x3);
  const e = i32x4.shr_s(i32x4.sub(a, d), 1), b = i32x4.sub(e, x3), c = i32x4.sub(e, x1);
  output(to, 0, i32x4.sub(a, b));
  output(to, 1, b);
  output(to, 2, c);
  output(to, 3, i32x4.add(d, c));
}

/**
 * Transforms `4 << size` vectors. Returns how much of the rounding `shift` is still to be done.
 *
 * @param isHalf The second half of the inputs is zero. A DCT then does not read it.
 */
export function transformLines<L>(type: i32, size: i32, from: usize, stride: usize, isHalf: bool, shift: i32): i32 {
  const to = scratch + SCRATCH_LINE;
  if (type == LINE_DCT) {
    if (size == 0) dct4<L>(to, from, stride, isHalf);
    else if (size == 1) dct8<L>(to, from, stride, isHalf);
    else if (size == 2) dct16<L>(to, from, stride, isHalf);
    else if (size == 3) dct32<L>(to, from, stride, isHalf);
    else dct64<L>(to, from, stride);
  } else if (type < LINE_IDENTITY) {
    if (size == 0) adst4<L>(to, from, stride);
    else if (size == 1) adst8<L>(to, from, stride);
    else adst16<L>(to, from, stride);
  } else {
    if (type == LINE_IDENTITY) identity<L>(to, from, stride, size, shift);
    else walsh(to, from, stride);
    return 0;
  }
  return shift;
}
