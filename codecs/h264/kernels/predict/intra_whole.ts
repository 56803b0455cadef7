/** Intra prediction of a whole plane of a macroblock: 16x16 luma (8.3.3) and subsampled chroma (8.3.4). */

import { maximaFor, packSamples, storeSamples4, storeSamples8 } from "../../../common/kernels/lanes.ts";
import {
  CHROMA_MODE_DC,
  CHROMA_MODE_HORIZONTAL,
  CHROMA_MODE_VERTICAL,
  HAS_LEFT,
  HAS_LOWER_LEFT,
  HAS_TOP,
  HAS_TOP_LEFT,
  HAS_UPPER_LEFT,
  MODE_DC,
  MODE_HORIZONTAL,
  MODE_VERTICAL,
} from "../../layout/macroblocks.ts";
import { copyBlock } from "./interpolation.ts";
import { meanOf } from "./intra_block.ts";

/** @inline */
function fillRow<T>(row: usize, width: i32, samples: v128): void {
  if (width == 8) storeSamples8<T>(row, samples);
  else {
    v128.store(row, samples);
    if (sizeof<T>() == 2) v128.store(row, samples, 16);
  }
}

/** @inline */
function predictHorizontally<T>(row: usize, stride: usize, width: i32, height: i32): void {
  for (; height > 0; height--, row += stride) fillRow<T>(row, width, v128.load_splat<T>(row - sizeof<T>()));
}

/** @inline */
function sumOf<T>(sample: usize, step: usize, count: i32): i32 {
  let sum = 0;
  for (; count > 0; count--, sample += step) sum += <i32> load<T>(sample);
  return sum;
}

/** b or c of plane prediction, from the `length` samples that start at `first`, and the corner before them. @inline */
function slopeOf<T>(first: usize, step: usize, length: i32, corner: i32): i32 {
  const half = length >> 1;
  let sum = half * (<i32> load<T>(first + (length - 1) * step) - corner);
  for (let i = 1; i < half; i++) {
    sum += i * (<i32> load<T>(first + (half - 1 + i) * step) - <i32> load<T>(first + (half - 1 - i) * step));
  }
  return ((length == 16 ? 5 : 34) * sum + 32) >> 6;
}

function predictPlane<T>(block: usize, stride: usize, width: i32, height: i32, neighbours: i32, depth: i32): void {
  const top = block - stride, left = block - sizeof<T>();
  const corner = neighbours & HAS_TOP_LEFT ? <i32> load<T>(top - sizeof<T>()) : 0;
  const b = slopeOf<T>(top, sizeof<T>(), width, corner), c = slopeOf<T>(left, stride, height, corner);
  const a = 16 * (<i32> load<T>(left + (height - 1) * stride) + <i32> load<T>(top + (width - 1) * sizeof<T>()));
  const origin = a + 16 - b * ((width >> 1) - 1) - c * ((height >> 1) - 1);
  const maxima = maximaFor(depth), down = i32x4.splat(c);
  for (let x = 0; x < width; x += 8) {
    let low = i32x4.add(i32x4.splat(origin + b * x), i32x4.mul(i32x4.splat(b), i32x4(0, 1, 2, 3)));
    let high = i32x4.add(low, i32x4.splat(4 * b));
    for (let y = 0, row = block + x * sizeof<T>(); y < height; y++, row += stride) {
      storeSamples8<T>(row, packSamples<T>(i16x8.narrow_i32x4_s(i32x4.shr_s(low, 5), i32x4.shr_s(high, 5)), maxima));
      low = i32x4.add(low, down);
      high = i32x4.add(high, down);
    }
  }
}

export function predict16x16<T>(block: usize, stride: usize, mode: i32, neighbours: i32, depth: i32): void {
  if (mode == MODE_VERTICAL) copyBlock<T>(block, stride, block - stride, 0, 16, 16);
  else if (mode == MODE_HORIZONTAL) predictHorizontally<T>(block, stride, 16, 16);
  else if (mode != MODE_DC) predictPlane<T>(block, stride, 16, 16, neighbours, depth);
  else {
    const hasTop = (neighbours & HAS_TOP) != 0, hasLeft = (neighbours & HAS_LEFT) == HAS_LEFT;
    const top = hasTop ? sumOf<T>(block - stride, sizeof<T>(), 16) : 0;
    const left = hasLeft ? sumOf<T>(block - sizeof<T>(), stride, 16) : 0;
    const samples = v128.splat<T>(<T> meanOf(top, left, hasTop, hasLeft, 4, depth));
    for (let y = 0; y < 16; y++, block += stride) fillRow<T>(block, 16, samples);
  }
}

/** Each 4x4 block has its own mean. Those that touch only the top or only the left edge prefer that side. @inline */
function predictChromaDc<T>(block: usize, stride: usize, height: i32, neighbours: i32, depth: i32): void {
  const hasTop = (neighbours & HAS_TOP) != 0;
  const top0 = hasTop ? sumOf<T>(block - stride, sizeof<T>(), 4) : 0;
  const top1 = hasTop ? sumOf<T>(block - stride + 4 * sizeof<T>(), sizeof<T>(), 4) : 0;
  for (let y = 0; y < height; y += 4) {
    const hasLeft = (neighbours & (2 * y < height ? HAS_UPPER_LEFT : HAS_LOWER_LEFT)) != 0;
    const left = hasLeft ? sumOf<T>(block - sizeof<T>(), stride, 4) : 0;
    const first = v128.splat<T>(<T> meanOf(top0, left, hasTop && (y == 0 || !hasLeft), hasLeft, 2, depth));
    const second = v128.splat<T>(<T> meanOf(top1, left, hasTop, hasLeft && (y != 0 || !hasTop), 2, depth));
    for (let row = 0; row < 4; row++, block += stride) {
      storeSamples4<T>(block, first);
      storeSamples4<T>(block + 4 * sizeof<T>(), second);
    }
  }
}

export function predictChroma<T>(
  block: usize,
  stride: usize,
  height: i32,
  mode: i32,
  neighbours: i32,
  depth: i32,
): void {
  if (mode == CHROMA_MODE_DC) predictChromaDc<T>(block, stride, height, neighbours, depth);
  else if (mode == CHROMA_MODE_HORIZONTAL) predictHorizontally<T>(block, stride, 8, height);
  else if (mode == CHROMA_MODE_VERTICAL) copyBlock<T>(block, stride, block - stride, 0, 8, height);
  else predictPlane<T>(block, stride, 8, height, neighbours, depth);
}

/** The prediction of a PCM macroblock. */
export function predictZero<T>(block: usize, stride: usize, width: i32, height: i32): void {
  for (; height > 0; height--, block += stride) fillRow<T>(block, width, i32x4.splat(0));
}
