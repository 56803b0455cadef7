/**
 * SSIM (Wang et al., "Image quality assessment: from error visibility to structural similarity") over unweighted 8x8
 * windows that start every 4 samples. Sums are taken once for each 4x4 block, and a window adds up four blocks.
 */

import { loadSamples8 } from "../../../codecs/common/kernels/lanes.ts";

// The sums of two neighbouring blocks, as pairs of f64.
const SUM_A: usize = 0;
const SUM_B: usize = 16;
const SUM_SQUARES: usize = 32;
const SUM_PRODUCTS: usize = 48;
const PAIR_BYTES: usize = 64;
/** Up to this depth a block's sums fit in 32 bits. */
const MAX_VECTOR_DEPTH = 12;
const WINDOW_SAMPLES: f64 = 64;

/** Adds lanes 0 and 1, and lanes 2 and 3. @inline */
function pairSums(lanes: v128): v128 {
  const sums = i32x4.add(lanes, i64x2.shr_u(lanes, 32));
  return f64x2.convert_low_i32x4_s(v128.shuffle<u32>(sums, sums, 0, 2, 0, 2));
}

function sumBlockRow<T>(sums: usize, a: usize, b: usize, stride: usize, pairs: i32): void {
  for (; pairs > 0; pairs--, sums += PAIR_BYTES, a += 8 * sizeof<T>(), b += 8 * sizeof<T>()) {
    let sumA = i32x4.splat(0), sumB = sumA, squares = sumA, products = sumA;
    for (let offset: usize = 0; offset < 4 * stride; offset += stride) {
      const x = loadSamples8<T>(a + offset), y = loadSamples8<T>(b + offset);
      sumA = i16x8.add(sumA, x);
      sumB = i16x8.add(sumB, y);
      squares = i32x4.add(squares, i32x4.add(i32x4.dot_i16x8_s(x, x), i32x4.dot_i16x8_s(y, y)));
      products = i32x4.add(products, i32x4.dot_i16x8_s(x, y));
    }
    v128.store(sums, pairSums(i32x4.extadd_pairwise_i16x8_s(sumA)), SUM_A);
    v128.store(sums, pairSums(i32x4.extadd_pairwise_i16x8_s(sumB)), SUM_B);
    v128.store(sums, pairSums(squares), SUM_SQUARES);
    v128.store(sums, pairSums(products), SUM_PRODUCTS);
  }
}

function sumDeepBlockRow(sums: usize, a: usize, b: usize, stride: usize, pairs: i32): void {
  for (let block: usize = 0; block < <usize> pairs * 2; block++) {
    let sumA: f64 = 0, sumB: f64 = 0, squares: f64 = 0, products: f64 = 0;
    for (let i: usize = 0; i < 16; i++) {
      const offset = (i >> 2) * stride + (block * 4 + (i & 3)) * 2;
      const x = <f64> load<u16>(a + offset), y = <f64> load<u16>(b + offset);
      sumA += x;
      sumB += y;
      squares += x * x + y * y;
      products += x * y;
    }
    const lane = sums + (block >> 1) * PAIR_BYTES + (block & 1) * 8;
    store<f64>(lane, sumA, SUM_A);
    store<f64>(lane, sumB, SUM_B);
    store<f64>(lane, squares, SUM_SQUARES);
    store<f64>(lane, products, SUM_PRODUCTS);
  }
}

/** One kind of sum for the two windows that start at a pair of blocks. @inline */
function windowSums(upper: usize, lower: usize): v128 {
  const here = f64x2.add(v128.load(upper), v128.load(lower));
  const next = f64x2.add(v128.load(upper, PAIR_BYTES), v128.load(lower, PAIR_BYTES));
  return f64x2.add(here, v128.shuffle<u64>(here, next, 1, 2));
}

function sumWindowRow(upper: usize, lower: usize, windows: i32, c1: v128, c2: v128): f64 {
  const count = f64x2.splat(WINDOW_SAMPLES);
  let total = f64x2.splat(0);
  for (; windows > 0; windows -= 2, upper += PAIR_BYTES, lower += PAIR_BYTES) {
    const a = windowSums(upper + SUM_A, lower + SUM_A), b = windowSums(upper + SUM_B, lower + SUM_B);
    const product = f64x2.mul(a, b), squares = f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b));
    const variances = f64x2.sub(f64x2.mul(windowSums(upper + SUM_SQUARES, lower + SUM_SQUARES), count), squares);
    const covariance = f64x2.sub(f64x2.mul(windowSums(upper + SUM_PRODUCTS, lower + SUM_PRODUCTS), count), product);
    const ssim = f64x2.div(
      f64x2.mul(f64x2.add(f64x2.add(product, product), c1), f64x2.add(f64x2.add(covariance, covariance), c2)),
      f64x2.mul(f64x2.add(squares, c1), f64x2.add(variances, c2)),
    );
    total = f64x2.add(total, windows > 1 ? ssim : f64x2.replace_lane(ssim, 1, 0));
  }
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/**
 * The sum of the SSIM of all windows of a plane. `c1` and `c2` are the stabilisers on the scale of a window's sums.
 * `scratch` needs 16 bytes a column and 256 more; up to 16 bytes after each plane are read.
 */
export function ssimSum(
  a: usize,
  b: usize,
  width: i32,
  height: i32,
  depth: i32,
  c1: f64,
  c2: f64,
  scratch: usize,
): f64 {
  const blocks = width >> 2, pairs = (blocks + 1) >> 1;
  const stride = <usize> (depth > 8 ? 2 * width : width);
  let upper = scratch, lower = scratch + <usize> (pairs + 1) * PAIR_BYTES;
  let total: f64 = 0;
  for (let row = 0; row < height >> 2; row++, a += 4 * stride, b += 4 * stride) {
    if (depth == 8) sumBlockRow<u8>(lower, a, b, stride, pairs);
    else if (depth <= MAX_VECTOR_DEPTH) sumBlockRow<u16>(lower, a, b, stride, pairs);
    else sumDeepBlockRow(lower, a, b, stride, pairs);
    if (row > 0) total += sumWindowRow(upper, lower, blocks - 1, f64x2.splat(c1), f64x2.splat(c2));
    const spent = upper;
    upper = lower;
    lower = spent;
  }
  return total;
}
