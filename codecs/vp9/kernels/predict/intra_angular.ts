/** The six diagonal intra modes. Each smooths the border into a line, of which every row is a part. */

import { zipHigh16, zipHigh8, zipLow16, zipLow8 } from "../../../common/kernels/lanes.ts";
import { D117_PRED, D135_PRED, D45_PRED } from "../../layout/control.ts";
import { mean } from "../samples.ts";
import { scratch } from "../scratch.ts";
import { at, copyRow, CORNER, FIRST_LINE, repeat, SECOND_LINE, slideRows } from "./intra_lines.ts";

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

/** D45 and D63, which read on past the end of the row above. @inline */
export function predictDownLeft<T>(to: usize, stride: usize, side: i32, mode: i32, above: usize, hasRight: bool): void {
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
export function predictUpRight<T>(to: usize, stride: usize, side: i32, left: usize, leftStep: usize): void {
  const column = scratch + FIRST_LINE, line = scratch + SECOND_LINE;
  for (let y = 0; y < side; y++) store<T>(at<T>(column, y), load<T>(left + leftStep * y));
  repeat<T>(at<T>(column, side), load<T>(left + leftStep * (side - 1)), side / 2 + 1);
  smoothLineBoth<T>(line, column, side + side / 2);
  slideRows<T>(to, stride, side, side, line, 2);
}

/** D117, D135 and D153, from the border around the corner. @inline */
export function predictDownRight<T>(to: usize, stride: usize, side: i32, mode: i32): void {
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
