/**
 * The inverse DCT (section 7.13.2.3) of a vector's worth of lines at once. Each size is the next smaller one on the
 * even inputs, joined with a network on the odd ones. There, a letter is a step and a number an index of the array T.
 * With `isHalf`, the second half of the inputs is zero and is not read.
 */

import { add, input, join, output, rotate, scale, sub } from "./butterfly.ts";

/** @inline */
export function dct4<L>(to: usize, from: usize, stride: usize, isHalf: bool): void {
  const x0 = input(from, stride, 0), x1 = input(from, stride, 1);
  let a0: v128, a1: v128, a2: v128, a3: v128;
  if (isHalf) {
    a0 = a1 = scale<L>(x0, 32);
    a2 = scale<L>(x1, 48), a3 = scale<L>(x1, -16);
  } else {
    const x2 = input(from, stride, 2), x3 = input(from, stride, 3);
    a1 = rotate<L>(x0, x2, 32), a0 = rotate<L>(x0, x2, -32);
    a2 = rotate<L>(x1, x3, 48), a3 = rotate<L>(x1, x3, -16);
  }
  output(to, 0, add<L>(a0, a3)), output(to, 3, sub<L>(a0, a3));
  output(to, 1, add<L>(a1, a2)), output(to, 2, sub<L>(a1, a2));
}

/** @inline */
export function dct8<L>(to: usize, from: usize, stride: usize, isHalf: bool): void {
  dct4<L>(to, from, 2 * stride, isHalf);
  let a4: v128, a5: v128, a6: v128, a7: v128;
  if (isHalf) {
    a4 = scale<L>(input(from, stride, 1), 56), a7 = scale<L>(input(from, stride, 1), -8);
    a5 = scale<L>(input(from, stride, 3), 88), a6 = scale<L>(input(from, stride, 3), 24);
  } else {
    const x1 = input(from, stride, 1), x7 = input(from, stride, 7);
    a4 = rotate<L>(x1, x7, 56), a7 = rotate<L>(x1, x7, -8);
    const x5 = input(from, stride, 5), x3 = input(from, stride, 3);
    a5 = rotate<L>(x5, x3, 24), a6 = rotate<L>(x5, x3, -40);
  }
  const b4 = add<L>(a4, a5), b5 = sub<L>(a4, a5);
  const b7 = add<L>(a7, a6), b6 = sub<L>(a7, a6);
  const c5 = rotate<L>(b6, b5, 32), c6 = rotate<L>(b6, b5, -32);
  join<L>(to, 0, 7, b7), join<L>(to, 1, 6, c6);
  join<L>(to, 2, 5, c5), join<L>(to, 3, 4, b4);
}

export function dct16<L>(to: usize, from: usize, stride: usize, isHalf: bool): void {
  dct8<L>(to, from, 2 * stride, isHalf);
  let a8: v128, a9: v128, a10: v128, a11: v128, a12: v128, a13: v128, a14: v128, a15: v128;
  if (isHalf) {
    a8 = scale<L>(input(from, stride, 1), 60), a15 = scale<L>(input(from, stride, 1), -4);
    a9 = scale<L>(input(from, stride, 7), 92), a14 = scale<L>(input(from, stride, 7), 28);
    a10 = scale<L>(input(from, stride, 5), 44), a13 = scale<L>(input(from, stride, 5), -20);
    a11 = scale<L>(input(from, stride, 3), 76), a12 = scale<L>(input(from, stride, 3), 12);
  } else {
    const x1 = input(from, stride, 1), x15 = input(from, stride, 15);
    a8 = rotate<L>(x1, x15, 60), a15 = rotate<L>(x1, x15, -4);
    const x9 = input(from, stride, 9), x7 = input(from, stride, 7);
    a9 = rotate<L>(x9, x7, 28), a14 = rotate<L>(x9, x7, -36);
    const x5 = input(from, stride, 5), x11 = input(from, stride, 11);
    a10 = rotate<L>(x5, x11, 44), a13 = rotate<L>(x5, x11, -20);
    const x13 = input(from, stride, 13), x3 = input(from, stride, 3);
    a11 = rotate<L>(x13, x3, 12), a12 = rotate<L>(x13, x3, -52);
  }
  const b8 = add<L>(a8, a9), b9 = sub<L>(a8, a9);
  const b11 = add<L>(a11, a10), b10 = sub<L>(a11, a10);
  const b12 = add<L>(a12, a13), b13 = sub<L>(a12, a13);
  const b15 = add<L>(a15, a14), b14 = sub<L>(a15, a14);
  const c9 = rotate<L>(b14, b9, 48), c14 = rotate<L>(b14, b9, -16);
  const c10 = rotate<L>(b13, b10, 112), c13 = rotate<L>(b13, b10, 48);
  const d8 = add<L>(b8, b11), d11 = sub<L>(b8, b11);
  const d9 = add<L>(c9, c10), d10 = sub<L>(c9, c10);
  const d15 = add<L>(b15, b12), d12 = sub<L>(b15, b12);
  const d14 = add<L>(c14, c13), d13 = sub<L>(c14, c13);
  const e10 = rotate<L>(d13, d10, 32), e13 = rotate<L>(d13, d10, -32);
  const e11 = rotate<L>(d12, d11, 32), e12 = rotate<L>(d12, d11, -32);
  join<L>(to, 0, 15, d15), join<L>(to, 1, 14, d14);
  join<L>(to, 2, 13, e13), join<L>(to, 3, 12, e12);
  join<L>(to, 4, 11, e11), join<L>(to, 5, 10, e10);
  join<L>(to, 6, 9, d9), join<L>(to, 7, 8, d8);
}

export function dct32<L>(to: usize, from: usize, stride: usize, isHalf: bool): void {
  dct16<L>(to, from, 2 * stride, isHalf);
  let a16: v128, a17: v128, a18: v128, a19: v128, a20: v128, a21: v128, a22: v128, a23: v128;
  let a24: v128, a25: v128, a26: v128, a27: v128, a28: v128, a29: v128, a30: v128, a31: v128;
  if (isHalf) {
    a16 = scale<L>(input(from, stride, 1), 62), a31 = scale<L>(input(from, stride, 1), -2);
    a17 = scale<L>(input(from, stride, 15), 94), a30 = scale<L>(input(from, stride, 15), 30);
    a18 = scale<L>(input(from, stride, 9), 46), a29 = scale<L>(input(from, stride, 9), -18);
    a19 = scale<L>(input(from, stride, 7), 78), a28 = scale<L>(input(from, stride, 7), 14);
    a20 = scale<L>(input(from, stride, 5), 54), a27 = scale<L>(input(from, stride, 5), -10);
    a21 = scale<L>(input(from, stride, 11), 86), a26 = scale<L>(input(from, stride, 11), 22);
    a22 = scale<L>(input(from, stride, 13), 38), a25 = scale<L>(input(from, stride, 13), -26);
    a23 = scale<L>(input(from, stride, 3), 70), a24 = scale<L>(input(from, stride, 3), 6);
  } else {
    const x1 = input(from, stride, 1), x31 = input(from, stride, 31);
    a16 = rotate<L>(x1, x31, 62), a31 = rotate<L>(x1, x31, -2);
    const x17 = input(from, stride, 17), x15 = input(from, stride, 15);
    a17 = rotate<L>(x17, x15, 30), a30 = rotate<L>(x17, x15, -34);
    const x9 = input(from, stride, 9), x23 = input(from, stride, 23);
    a18 = rotate<L>(x9, x23, 46), a29 = rotate<L>(x9, x23, -18);
    const x25 = input(from, stride, 25), x7 = input(from, stride, 7);
    a19 = rotate<L>(x25, x7, 14), a28 = rotate<L>(x25, x7, -50);
    const x5 = input(from, stride, 5), x27 = input(from, stride, 27);
    a20 = rotate<L>(x5, x27, 54), a27 = rotate<L>(x5, x27, -10);
    const x21 = input(from, stride, 21), x11 = input(from, stride, 11);
    a21 = rotate<L>(x21, x11, 22), a26 = rotate<L>(x21, x11, -42);
    const x13 = input(from, stride, 13), x19 = input(from, stride, 19);
    a22 = rotate<L>(x13, x19, 38), a25 = rotate<L>(x13, x19, -26);
    const x29 = input(from, stride, 29), x3 = input(from, stride, 3);
    a23 = rotate<L>(x29, x3, 6), a24 = rotate<L>(x29, x3, -58);
  }
  const b16 = add<L>(a16, a17), b17 = sub<L>(a16, a17);
  const b19 = add<L>(a19, a18), b18 = sub<L>(a19, a18);
  const b20 = add<L>(a20, a21), b21 = sub<L>(a20, a21);
  const b23 = add<L>(a23, a22), b22 = sub<L>(a23, a22);
  const b24 = add<L>(a24, a25), b25 = sub<L>(a24, a25);
  const b27 = add<L>(a27, a26), b26 = sub<L>(a27, a26);
  const b28 = add<L>(a28, a29), b29 = sub<L>(a28, a29);
  const b31 = add<L>(a31, a30), b30 = sub<L>(a31, a30);
  const c17 = rotate<L>(b30, b17, 56), c30 = rotate<L>(b30, b17, -8);
  const c18 = rotate<L>(b29, b18, 120), c29 = rotate<L>(b29, b18, 56);
  const c21 = rotate<L>(b26, b21, 24), c26 = rotate<L>(b26, b21, -40);
  const c22 = rotate<L>(b25, b22, 88), c25 = rotate<L>(b25, b22, 24);
  const d16 = add<L>(b16, b19), d19 = sub<L>(b16, b19);
  const d17 = add<L>(c17, c18), d18 = sub<L>(c17, c18);
  const d23 = add<L>(b23, b20), d20 = sub<L>(b23, b20);
  const d22 = add<L>(c22, c21), d21 = sub<L>(c22, c21);
  const d24 = add<L>(b24, b27), d27 = sub<L>(b24, b27);
  const d25 = add<L>(c25, c26), d26 = sub<L>(c25, c26);
  const d31 = add<L>(b31, b28), d28 = sub<L>(b31, b28);
  const d30 = add<L>(c30, c29), d29 = sub<L>(c30, c29);
  const e18 = rotate<L>(d29, d18, 48), e29 = rotate<L>(d29, d18, -16);
  const e19 = rotate<L>(d28, d19, 48), e28 = rotate<L>(d28, d19, -16);
  const e20 = rotate<L>(d27, d20, 112), e27 = rotate<L>(d27, d20, 48);
  const e21 = rotate<L>(d26, d21, 112), e26 = rotate<L>(d26, d21, 48);
  const f16 = add<L>(d16, d23), f23 = sub<L>(d16, d23);
  const f17 = add<L>(d17, d22), f22 = sub<L>(d17, d22);
  const f18 = add<L>(e18, e21), f21 = sub<L>(e18, e21);
  const f19 = add<L>(e19, e20), f20 = sub<L>(e19, e20);
  const f31 = add<L>(d31, d24), f24 = sub<L>(d31, d24);
  const f30 = add<L>(d30, d25), f25 = sub<L>(d30, d25);
  const f29 = add<L>(e29, e26), f26 = sub<L>(e29, e26);
  const f28 = add<L>(e28, e27), f27 = sub<L>(e28, e27);
  const g20 = rotate<L>(f27, f20, 32), g27 = rotate<L>(f27, f20, -32);
  const g21 = rotate<L>(f26, f21, 32), g26 = rotate<L>(f26, f21, -32);
  const g22 = rotate<L>(f25, f22, 32), g25 = rotate<L>(f25, f22, -32);
  const g23 = rotate<L>(f24, f23, 32), g24 = rotate<L>(f24, f23, -32);
  join<L>(to, 0, 31, f31), join<L>(to, 1, 30, f30);
  join<L>(to, 2, 29, f29), join<L>(to, 3, 28, f28);
  join<L>(to, 4, 27, g27), join<L>(to, 5, 26, g26);
  join<L>(to, 6, 25, g25), join<L>(to, 7, 24, g24);
  join<L>(to, 8, 23, g23), join<L>(to, 9, 22, g22);
  join<L>(to, 10, 21, g21), join<L>(to, 11, 20, g20);
  join<L>(to, 12, 19, f19), join<L>(to, 13, 18, f18);
  join<L>(to, 14, 17, f17), join<L>(to, 15, 16, f16);
}
