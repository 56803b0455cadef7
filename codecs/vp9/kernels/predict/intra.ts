/** Intra prediction (VP9 specification, section 8.5.1). `side` is a constant once inlined. */

import {
  loadSamples8,
  packSamples,
  storeSamples4,
  storeSamples8,
  zipHigh16,
  zipHigh8,
  zipLow16,
  zipLow8,
} from "../../../kernels/lanes.ts";
import { bitDepth } from "../geometry.ts";
import {
  D117_PRED,
  D135_PRED,
  D207_PRED,
  D45_PRED,
  D63_PRED,
  DC_PRED,
  H_PRED,
  HAS_ABOVE,
  HAS_ABOVE_RIGHT,
  HAS_LEFT,
  TM_PRED,
  V_PRED,
} from "../../layout/control.ts";
import { mean, sampleMaxima } from "../samples.ts";
import { scratch, SCRATCH_INTRA } from "../scratch.ts";

// Lines of samples in scratch memory. The border runs up the left side, through the corner and along the top.
const CORNER: usize = SCRATCH_INTRA + 126;
const LEFT_COLUMN: usize = SCRATCH_INTRA + 384;
const FIRST_LINE: usize = SCRATCH_INTRA + 768;
const SECOND_LINE: usize = SCRATCH_INTRA + 1152;

/** @inline */
function at<T>(line: usize, index: i32): usize {
  return line + (<usize> index << alignof<T>());
}

/** @inline */
function splat<T>(sample: i32): v128 {
  return sizeof<T>() == 1 ? i8x16.splat(<i8> sample) : i16x8.splat(<i16> sample);
}

/** The means of each sample and the next. @inline */
function smooth2<T>(from: usize): v128 {
  return mean<T>(v128.load(from), v128.load(at<T>(from, 1)));
}

/** Each sample and the next two, weighted 1, 2, 1. The outer two are averaged rounding down, which is exact. @inline */
function smooth3<T>(from: usize): v128 {
  const outer = v128.not(mean<T>(v128.not(v128.load(from)), v128.not(v128.load(at<T>(from, 2)))));
  return mean<T>(outer, v128.load(at<T>(from, 1)));
}

/** @inline */
function smoothLine2<T>(to: usize, from: usize, count: i32): void {
  for (let i = 0; i < count; i += 16 / sizeof<T>()) v128.store(at<T>(to, i), smooth2<T>(at<T>(from, i)));
}

/** @inline */
function smoothLine3<T>(to: usize, from: usize, count: i32): void {
  for (let i = 0; i < count; i += 16 / sizeof<T>()) v128.store(at<T>(to, i), smooth3<T>(at<T>(from, i)));
}

/** Both in turn, so 2 × `count` samples. @inline */
function smoothLineBoth<T>(to: usize, from: usize, count: i32): void {
  for (let i = 0; i < count; i += 16 / sizeof<T>()) {
    const two = smooth2<T>(at<T>(from, i)), three = smooth3<T>(at<T>(from, i));
    v128.store(at<T>(to, 2 * i), sizeof<T>() == 1 ? zipLow8(two, three) : zipLow16(two, three));
    v128.store(at<T>(to, 2 * i), sizeof<T>() == 1 ? zipHigh8(two, three) : zipHigh16(two, three), 16);
  }
}

/** Writes at least `count` copies of a sample. @inline */
function repeat<T>(to: usize, sample: i32, count: i32): void {
  for (let i = 0; i < count; i += 16 / sizeof<T>()) v128.store(at<T>(to, i), splat<T>(sample));
}

/** @inline */
function fillRow<T>(to: usize, side: i32, samples: v128): void {
  const bytes = side * sizeof<T>();
  if (bytes == 4) v128.store32_lane(to, samples, 0);
  else if (bytes == 8) v128.store64_lane(to, samples, 0);
  else v128.store(to, samples);
  if (bytes > 16) v128.store(to, samples, 16);
  if (bytes > 32) {
    v128.store(to, samples, 32);
    v128.store(to, samples, 48);
  }
}

/** @inline */
function copyRow<T>(to: usize, side: i32, from: usize): void {
  const bytes = side * sizeof<T>();
  if (bytes == 4) store<u32>(to, load<u32>(from));
  else if (bytes == 8) store<u64>(to, load<u64>(from));
  else v128.store(to, v128.load(from));
  if (bytes > 16) v128.store(to, v128.load(from, 16), 16);
  if (bytes > 32) {
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
  }
}

/** Writes `rows` rows, each starting `slide` samples further along a line. @inline */
function slideRows<T>(to: usize, stride: usize, side: i32, rows: i32, line: usize, slide: i32): void {
  for (let y = 0; y < rows; y++, to += stride, line = at<T>(line, slide)) copyRow<T>(to, side, line);
}

/** @inline */
function predictDc<T>(to: usize, stride: usize, side: i32, above: usize, left: usize, leftStep: usize, has: i32): void {
  let sum = 0, count = 0;
  if (has & HAS_ABOVE) {
    let sums = i32x4.splat(0);
    for (let x = 0; x < side; x += 8) {
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(loadSamples8<T>(at<T>(above, x))));
    }
    if (side > 4) sums = i32x4.add(sums, v128.shuffle<u64>(sums, sums, 1, 0));
    sum = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
    count = side;
  }
  if (has & HAS_LEFT) {
    for (let y = 0; y < side; y += 2, left += 2 * leftStep) sum += <i32> load<T>(left) + <i32> load<T>(left + leftStep);
    count += side;
  }
  const samples = splat<T>(count ? (sum + (count >> 1)) >> ctz(count) : 1 << (bitDepth - 1));
  for (let y = 0; y < side; y++, to += stride) fillRow<T>(to, side, samples);
}

/** @inline */
function predictTrueMotion<T>(
  to: usize,
  stride: usize,
  side: i32,
  above: usize,
  left: usize,
  leftStep: usize,
  corner: i32,
): void {
  const maxima = sampleMaxima();
  for (let x = 0; x < side; x += 8) {
    const gradient = i16x8.sub(loadSamples8<T>(at<T>(above, x)), i16x8.splat(<i16> corner));
    for (let y = 0, row = at<T>(to, x), sample = left; y < side; y++, row += stride, sample += leftStep) {
      const samples = packSamples<T>(i16x8.add(gradient, i16x8.splat(<i16> load<T>(sample))), maxima);
      if (side == 4) storeSamples4<T>(row, samples);
      else storeSamples8<T>(row, samples);
    }
  }
}

/** D45 and D63, which read on past the end of the row above. @inline */
function predictDownLeft<T>(to: usize, stride: usize, side: i32, mode: i32, above: usize, hasRight: bool): void {
  const border = at<T>(scratch + CORNER, 1), first = scratch + FIRST_LINE, second = scratch + SECOND_LINE;
  const known = side == 4 && hasRight ? 8 : side;
  const last = <i32> load<T>(at<T>(above, known - 1));
  copyRow<T>(border, max(side, 8), above);
  repeat<T>(at<T>(border, known), last, side + 1);
  if (mode == D45_PRED) {
    smoothLine3<T>(first, border, 2 * side - 1);
    slideRows<T>(to, stride, side, side, first, 1);
    store<T>(at<T>(to + stride * (side - 1), side - 1), last);
  } else {
    smoothLine2<T>(first, border, side + side / 2);
    smoothLine3<T>(second, border, side + side / 2);
    slideRows<T>(to, 2 * stride, side, side / 2, first, 1);
    slideRows<T>(to + stride, 2 * stride, side, side / 2, second, 1);
  }
}

/** D207, which reads on past the end of the left column. @inline */
function predictUpRight<T>(to: usize, stride: usize, side: i32, left: usize, leftStep: usize): void {
  const column = scratch + FIRST_LINE, line = scratch + SECOND_LINE;
  for (let y = 0; y < side; y++) store<T>(at<T>(column, y), load<T>(left + leftStep * y));
  repeat<T>(at<T>(column, side), load<T>(left + leftStep * (side - 1)), side / 2 + 1);
  smoothLineBoth<T>(line, column, side + side / 2);
  slideRows<T>(to, stride, side, side, line, 2);
}

/** D117, D135 and D153, from the border around the corner. @inline */
function predictDownRight<T>(to: usize, stride: usize, side: i32, mode: i32): void {
  const corner = scratch + CORNER, bottom = at<T>(corner, -side);
  const first = scratch + FIRST_LINE, second = scratch + SECOND_LINE;
  if (mode == D135_PRED) {
    smoothLine3<T>(first, bottom, 2 * side - 1);
    slideRows<T>(to, stride, side, side, at<T>(first, side - 1), -1);
  } else if (mode == D117_PRED) {
    smoothLine2<T>(first, corner, side);
    smoothLine3<T>(at<T>(second, 1 - side), bottom, 2 * side - 1);
    // Each pair of rows starts with the next two smoothed samples down the left side.
    for (let y = 1; y < side / 2; y++) {
      store<T>(at<T>(first, -y), load<T>(at<T>(second, 1 - 2 * y)));
      store<T>(at<T>(second, -y), load<T>(at<T>(second, -2 * y)));
    }
    slideRows<T>(to, 2 * stride, side, side / 2, first, -1);
    slideRows<T>(to + stride, 2 * stride, side, side / 2, second, -1);
  } else {
    smoothLineBoth<T>(first, bottom, side);
    smoothLine3<T>(at<T>(first, 2 * side), corner, side - 2);
    slideRows<T>(to, stride, side, side, at<T>(first, 2 * side - 2), -2);
  }
}

/** The row above where the picture does not have all of it. */
function completeAbove<T>(row: usize, side: i32, has: i32, columnsInside: i32): usize {
  const border = at<T>(scratch + CORNER, 1), inside = has & HAS_ABOVE ? columnsInside : 0;
  for (let x = 0; x < inside; x += 4) copyRow<T>(at<T>(border, x), 4, at<T>(row, x));
  repeat<T>(at<T>(border, inside), inside ? <i32> load<T>(at<T>(row, inside - 1)) : (1 << (bitDepth - 1)) - 1, side);
  return border;
}

/** The same for the left column. */
function completeLeft<T>(column: usize, stride: usize, side: i32, has: i32, rowsInside: i32): usize {
  const line = scratch + LEFT_COLUMN;
  if (!(has & HAS_LEFT)) repeat<T>(line, (1 << (bitDepth - 1)) + 1, side);
  else for (let y = 0; y < side; y++) store<T>(at<T>(line, y), load<T>(column + stride * min(y, rowsInside - 1)));
  return line;
}

/** @inline */
function predict<T>(
  to: usize,
  stride: usize,
  side: i32,
  mode: i32,
  has: i32,
  columnsInside: i32,
  rowsInside: i32,
): void {
  let above = to - stride, left = at<T>(to, -1), leftStep = stride;
  if (!(has & HAS_ABOVE) || columnsInside < side) above = completeAbove<T>(above, side, has, columnsInside);
  if (!(has & HAS_LEFT) || rowsInside < side) {
    left = completeLeft<T>(left, stride, side, has, rowsInside);
    leftStep = sizeof<T>();
  }
  if (mode == DC_PRED) predictDc<T>(to, stride, side, above, left, leftStep, has);
  else if (mode == V_PRED) slideRows<T>(to, stride, side, side, above, 0);
  else if (mode == H_PRED) {
    for (let y = 0; y < side; y++, to += stride, left += leftStep) fillRow<T>(to, side, v128.load_splat<T>(left));
  } else if (mode == D45_PRED || mode == D63_PRED) {
    predictDownLeft<T>(to, stride, side, mode, above, (has & HAS_ABOVE_RIGHT) != 0 && columnsInside > 4);
  } else if (mode == D207_PRED) predictUpRight<T>(to, stride, side, left, leftStep);
  else {
    const corner = <i32> load<T>(!(has & HAS_ABOVE) ? above : has & HAS_LEFT ? at<T>(to - stride, -1) : left);
    if (mode == TM_PRED) {
      predictTrueMotion<T>(to, stride, side, above, left, leftStep, corner);
      return;
    }
    const border = scratch + CORNER;
    for (let y = 0; y < side; y++, left += leftStep) store<T>(at<T>(border, -1 - y), load<T>(left));
    store<T>(border, corner);
    copyRow<T>(at<T>(border, 1), side, above);
    predictDownRight<T>(to, stride, side, mode);
  }
}

/**
 * Predicts a transform block in place from the samples around it.
 *
 * @param size Log2 of its side in units.
 * @param has The HAS_ flags.
 * @param columnsInside Samples from its corner to the right edge of the plane's coded size. Likewise `rowsInside`.
 */
export function predictIntra<T>(
  to: usize,
  stride: usize,
  size: i32,
  mode: i32,
  has: i32,
  columnsInside: i32,
  rowsInside: i32,
): void {
  if (size == 0) predict<T>(to, stride, 4, mode, has, columnsInside, rowsInside);
  else if (size == 1) predict<T>(to, stride, 8, mode, has, columnsInside, rowsInside);
  else if (size == 2) predict<T>(to, stride, 16, mode, has, columnsInside, rowsInside);
  else predict<T>(to, stride, 32, mode, has, columnsInside, rowsInside);
}
