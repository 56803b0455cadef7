/** The inverse ADST (sections 7.13.2.6 to 7.13.2.8), written like the DCTs of `dct.ts`. */

import { factorPair, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { roundShift32 } from "../lanes.ts";
import { add, input, negate, output, rotate, sub } from "./butterfly.ts";

const SINPI_1_9 = 1321;
const SINPI_2_9 = 2482;
const SINPI_3_9 = 3344;
const SINPI_4_9 = 3803;

/** Round2 of a weighted sum, by 12 bits. @inline */
function weigh<L>(x0: v128, x1: v128, x2: v128, x3: v128, w0: i32, w1: i32, w2: i32, w3: i32): v128 {
  if (sizeof<L>() == 4) {
    const first = i32x4.add(i32x4.mul(x0, i32x4.splat(w0)), i32x4.mul(x1, i32x4.splat(w1)));
    const second = i32x4.add(i32x4.mul(x2, i32x4.splat(w2)), i32x4.mul(x3, i32x4.splat(w3)));
    // The sum may take all 32 bits, so it is rounded in two steps.
    return roundShift32(i32x4.shr_s(i32x4.add(first, second), 11), 1);
  }
  const first = factorPair(w0, w1), second = factorPair(w2, w3);
  const low = i32x4.add(i32x4.dot_i16x8_s(zipLow16(x0, x1), first), i32x4.dot_i16x8_s(zipLow16(x2, x3), second));
  const high = i32x4.add(i32x4.dot_i16x8_s(zipHigh16(x0, x1), first), i32x4.dot_i16x8_s(zipHigh16(x2, x3), second));
  return i16x8.narrow_i32x4_s(roundShift32(low, 12), roundShift32(high, 12));
}

/** The standard's steps come to this matrix, as SINPI_1_9 + SINPI_2_9 = SINPI_4_9. */
export function adst4<L>(to: usize, from: usize, stride: usize): void {
  const x0 = input(from, stride, 0), x1 = input(from, stride, 1);
  const x2 = input(from, stride, 2), x3 = input(from, stride, 3);
  output(to, 0, weigh<L>(x0, x1, x2, x3, SINPI_1_9, SINPI_3_9, SINPI_4_9, SINPI_2_9));
  output(to, 1, weigh<L>(x0, x1, x2, x3, SINPI_2_9, SINPI_3_9, -SINPI_1_9, -SINPI_4_9));
  output(to, 2, weigh<L>(x0, x1, x2, x3, SINPI_3_9, 0, -SINPI_3_9, SINPI_3_9));
  output(to, 3, weigh<L>(x0, x1, x2, x3, SINPI_4_9, -SINPI_3_9, SINPI_2_9, -SINPI_1_9));
}

export function adst8<L>(to: usize, from: usize, stride: usize): void {
  const x0 = input(from, stride, 0), x1 = input(from, stride, 1);
  const x2 = input(from, stride, 2), x3 = input(from, stride, 3);
  const x4 = input(from, stride, 4), x5 = input(from, stride, 5);
  const x6 = input(from, stride, 6), x7 = input(from, stride, 7);
  const a1 = rotate<L>(x7, x0, 60), a0 = rotate<L>(x7, x0, -4);
  const a3 = rotate<L>(x5, x2, 44), a2 = rotate<L>(x5, x2, -20);
  const a5 = rotate<L>(x3, x4, 28), a4 = rotate<L>(x3, x4, -36);
  const a7 = rotate<L>(x1, x6, 12), a6 = rotate<L>(x1, x6, -52);
  const b0 = add<L>(a0, a4), b4 = sub<L>(a0, a4);
  const b1 = add<L>(a1, a5), b5 = sub<L>(a1, a5);
  const b2 = add<L>(a2, a6), b6 = sub<L>(a2, a6);
  const b3 = add<L>(a3, a7), b7 = sub<L>(a3, a7);
  const c5 = rotate<L>(b4, b5, 48), c4 = rotate<L>(b4, b5, -16);
  const c6 = rotate<L>(b7, b6, 16), c7 = rotate<L>(b7, b6, -48);
  const d0 = add<L>(b0, b2), d2 = sub<L>(b0, b2);
  const d1 = add<L>(b1, b3), d3 = sub<L>(b1, b3);
  const d4 = add<L>(c4, c6), d6 = sub<L>(c4, c6);
  const d5 = add<L>(c5, c7), d7 = sub<L>(c5, c7);
  const e3 = rotate<L>(d2, d3, 32), e2 = rotate<L>(d2, d3, -32);
  const e7 = rotate<L>(d6, d7, 32), e6 = rotate<L>(d6, d7, -32);
  output(to, 0, d0), output(to, 1, negate<L>(d4));
  output(to, 2, e6), output(to, 3, negate<L>(e2));
  output(to, 4, e3), output(to, 5, negate<L>(e7));
  output(to, 6, d5), output(to, 7, negate<L>(d1));
}

export function adst16<L>(to: usize, from: usize, stride: usize): void {
  const x0 = input(from, stride, 0), x1 = input(from, stride, 1);
  const x2 = input(from, stride, 2), x3 = input(from, stride, 3);
  const x4 = input(from, stride, 4), x5 = input(from, stride, 5);
  const x6 = input(from, stride, 6), x7 = input(from, stride, 7);
  const x8 = input(from, stride, 8), x9 = input(from, stride, 9);
  const x10 = input(from, stride, 10), x11 = input(from, stride, 11);
  const x12 = input(from, stride, 12), x13 = input(from, stride, 13);
  const x14 = input(from, stride, 14), x15 = input(from, stride, 15);
  const a1 = rotate<L>(x15, x0, 62), a0 = rotate<L>(x15, x0, -2);
  const a3 = rotate<L>(x13, x2, 54), a2 = rotate<L>(x13, x2, -10);
  const a5 = rotate<L>(x11, x4, 46), a4 = rotate<L>(x11, x4, -18);
  const a7 = rotate<L>(x9, x6, 38), a6 = rotate<L>(x9, x6, -26);
  const a9 = rotate<L>(x7, x8, 30), a8 = rotate<L>(x7, x8, -34);
  const a11 = rotate<L>(x5, x10, 22), a10 = rotate<L>(x5, x10, -42);
  const a13 = rotate<L>(x3, x12, 14), a12 = rotate<L>(x3, x12, -50);
  const a15 = rotate<L>(x1, x14, 6), a14 = rotate<L>(x1, x14, -58);
  const b0 = add<L>(a0, a8), b8 = sub<L>(a0, a8);
  const b1 = add<L>(a1, a9), b9 = sub<L>(a1, a9);
  const b2 = add<L>(a2, a10), b10 = sub<L>(a2, a10);
  const b3 = add<L>(a3, a11), b11 = sub<L>(a3, a11);
  const b4 = add<L>(a4, a12), b12 = sub<L>(a4, a12);
  const b5 = add<L>(a5, a13), b13 = sub<L>(a5, a13);
  const b6 = add<L>(a6, a14), b14 = sub<L>(a6, a14);
  const b7 = add<L>(a7, a15), b15 = sub<L>(a7, a15);
  const c9 = rotate<L>(b8, b9, 56), c8 = rotate<L>(b8, b9, -8);
  const c12 = rotate<L>(b13, b12, 8), c13 = rotate<L>(b13, b12, -56);
  const c11 = rotate<L>(b10, b11, 24), c10 = rotate<L>(b10, b11, -40);
  const c14 = rotate<L>(b15, b14, 40), c15 = rotate<L>(b15, b14, -24);
  const d0 = add<L>(b0, b4), d4 = sub<L>(b0, b4);
  const d1 = add<L>(b1, b5), d5 = sub<L>(b1, b5);
  const d2 = add<L>(b2, b6), d6 = sub<L>(b2, b6);
  const d3 = add<L>(b3, b7), d7 = sub<L>(b3, b7);
  const d8 = add<L>(c8, c12), d12 = sub<L>(c8, c12);
  const d9 = add<L>(c9, c13), d13 = sub<L>(c9, c13);
  const d10 = add<L>(c10, c14), d14 = sub<L>(c10, c14);
  const d11 = add<L>(c11, c15), d15 = sub<L>(c11, c15);
  const e5 = rotate<L>(d4, d5, 48), e4 = rotate<L>(d4, d5, -16);
  const e6 = rotate<L>(d7, d6, 16), e7 = rotate<L>(d7, d6, -48);
  const e13 = rotate<L>(d12, d13, 48), e12 = rotate<L>(d12, d13, -16);
  const e14 = rotate<L>(d15, d14, 16), e15 = rotate<L>(d15, d14, -48);
  const f0 = add<L>(d0, d2), f2 = sub<L>(d0, d2);
  const f1 = add<L>(d1, d3), f3 = sub<L>(d1, d3);
  const f4 = add<L>(e4, e6), f6 = sub<L>(e4, e6);
  const f5 = add<L>(e5, e7), f7 = sub<L>(e5, e7);
  const f8 = add<L>(d8, d10), f10 = sub<L>(d8, d10);
  const f9 = add<L>(d9, d11), f11 = sub<L>(d9, d11);
  const f12 = add<L>(e12, e14), f14 = sub<L>(e12, e14);
  const f13 = add<L>(e13, e15), f15 = sub<L>(e13, e15);
  const g3 = rotate<L>(f2, f3, 32), g2 = rotate<L>(f2, f3, -32);
  const g7 = rotate<L>(f6, f7, 32), g6 = rotate<L>(f6, f7, -32);
  const g11 = rotate<L>(f10, f11, 32), g10 = rotate<L>(f10, f11, -32);
  const g15 = rotate<L>(f14, f15, 32), g14 = rotate<L>(f14, f15, -32);
  output(to, 0, f0), output(to, 1, negate<L>(f8));
  output(to, 2, f12), output(to, 3, negate<L>(f4));
  output(to, 4, g6), output(to, 5, negate<L>(g14));
  output(to, 6, g10), output(to, 7, negate<L>(g2));
  output(to, 8, g3), output(to, 9, negate<L>(g11));
  output(to, 10, g15), output(to, 11, negate<L>(g7));
  output(to, 12, f5), output(to, 13, negate<L>(f13));
  output(to, 14, f9), output(to, 15, negate<L>(f1));
}
