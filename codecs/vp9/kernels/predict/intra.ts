/** Intra prediction (VP9 specification, section 8.5.1). `side` is a constant once inlined. */

import { loadSamples8, packSamples, storeSamples4, storeSamples8 } from "../../../common/kernels/lanes.ts";
import {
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
import { bitDepth } from "../geometry.ts";
import { sampleMaxima } from "../samples.ts";
import { scratch } from "../scratch.ts";
import { predictDownLeft, predictDownRight, predictUpRight } from "./intra_angular.ts";
import { at, copyRow, CORNER, fillRow, LEFT_COLUMN, repeat, slideRows, splat } from "./intra_lines.ts";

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
  rowAbove: usize,
  side: i32,
  mode: i32,
  has: i32,
  columnsInside: i32,
  rowsInside: i32,
): void {
  let above = rowAbove, left = at<T>(to, -1), leftStep = stride;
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
    const corner = <i32> load<T>(!(has & HAS_ABOVE) ? above : has & HAS_LEFT ? at<T>(rowAbove, -1) : left);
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
 * @param above The address of the sample above its corner.
 * @param size Log2 of its side in units.
 * @param has The HAS_ flags.
 * @param columnsInside Samples from its corner to the right edge of the plane's coded size. Likewise `rowsInside`.
 */
export function predictIntraBelow<T>(
  to: usize,
  stride: usize,
  above: usize,
  size: i32,
  mode: i32,
  has: i32,
  columnsInside: i32,
  rowsInside: i32,
): void {
  if (size == 0) predict<T>(to, stride, above, 4, mode, has, columnsInside, rowsInside);
  else if (size == 1) predict<T>(to, stride, above, 8, mode, has, columnsInside, rowsInside);
  else if (size == 2) predict<T>(to, stride, above, 16, mode, has, columnsInside, rowsInside);
  else predict<T>(to, stride, above, 32, mode, has, columnsInside, rowsInside);
}

/** The same where the row above is in the frame. @inline */
export function predictIntra<T>(
  to: usize,
  stride: usize,
  size: i32,
  mode: i32,
  has: i32,
  columns: i32,
  rows: i32,
): void {
  predictIntraBelow<T>(to, stride, to - stride, size, mode, has, columns, rows);
}
