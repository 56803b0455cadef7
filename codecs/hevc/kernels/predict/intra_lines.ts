/**
 * Prepares the samples around a block for intra prediction (8.4.4.2.2, 8.4.4.2.3). They form two lines of 16-bit
 * values, one above and one to the left. Each runs away from the corner, which both hold just before their start.
 */

import { loadSamples8 } from "../../../common/kernels/lanes.ts";
import { NEIGHBOURS_LEFT_SHIFT } from "../../layout/transforms.ts";
import { INTRA_LINE_BYTES, INTRA_LINES, Scratch } from "../scratch.ts";

/** From a line above to its line on the left. */
export const TO_LEFT_LINE: usize = INTRA_LINE_BYTES;
/** Leaves room before a line for the corner and the 32 samples that angular prediction may put there. */
const LINE_START: usize = 80;
const GROUP_BYTES: usize = 8;
const TO_SMOOTHED: usize = 2 * INTRA_LINE_BYTES;

/** @inline */
export function lineSample(line: usize, index: i32): i32 {
  return load<u16>(line + (index << 1));
}

/** @inline */
function fillGroup(group: usize, sample: i32): void {
  store<u64>(group, <u64> sample * 0x0001000100010001);
}

/** Gives each missing sample the value of the one before it, going up the left line and then along the upper. */
function substitute(above: usize, groups: i32, aboveGroups: i32, leftGroups: i32, hasCorner: bool, depth: i32): void {
  const left = above + TO_LEFT_LINE;
  let sample = 1 << (depth - 1);
  if (leftGroups) sample = lineSample(left, 4 * (31 - clz(leftGroups)) + 3);
  else if (hasCorner) sample = lineSample(above, -1);
  else if (aboveGroups) sample = lineSample(above, 4 * ctz(aboveGroups));
  for (let group = groups - 1; group >= 0; group--) {
    if ((leftGroups >> group) & 1) sample = lineSample(left, 4 * group);
    else fillGroup(left + group * GROUP_BYTES, sample);
  }
  if (hasCorner) sample = lineSample(above, -1);
  store<u16>(above - 2, sample);
  store<u16>(left - 2, sample);
  for (let group = 0; group < groups; group++) {
    if ((aboveGroups >> group) & 1) sample = lineSample(above, 4 * group + 3);
    else fillGroup(above + group * GROUP_BYTES, sample);
  }
}

/** @inline */
function loadGroupDown<T>(from: usize, stride: usize): u64 {
  return <u64> load<T>(from) | <u64> load<T>(from + stride) << 16 | <u64> load<T>(from + 2 * stride) << 32 |
    <u64> load<T>(from + 3 * stride) << 48;
}

/** Fills both lines for the block at `samples`, and returns the upper one. @inline */
export function gatherLines<T>(
  samples: usize,
  stride: usize,
  size: i32,
  neighbours: i32,
  hasCorner: bool,
  depth: i32,
): usize {
  const above = Scratch.base + INTRA_LINES + LINE_START, left = above + TO_LEFT_LINE;
  const aboveGroups = neighbours & 0xffff, leftGroups = neighbours >>> NEIGHBOURS_LEFT_SHIFT;
  const aboveCount = 4 * (32 - clz(aboveGroups)), leftCount = 4 * (32 - clz(leftGroups));
  for (let x = 0; x < aboveCount; x += 8) {
    v128.store(above + 2 * x, loadSamples8<T>(samples - stride + x * sizeof<T>()));
  }
  for (let y = 0; y < leftCount; y += 4) {
    store<u64>(left + 2 * y, loadGroupDown<T>(samples - sizeof<T>() + y * stride, stride));
  }
  if (hasCorner) {
    const corner = load<T>(samples - stride - sizeof<T>());
    store<u16>(above - 2, corner);
    store<u16>(left - 2, corner);
  }
  // Nearly always, samples are missing only at the far ends.
  if (
    hasCorner && aboveGroups & leftGroups & 1 && !((aboveGroups & (aboveGroups + 1)) | (leftGroups & (leftGroups + 1)))
  ) {
    extendLine(above, aboveCount, 2 * size);
    extendLine(left, leftCount, 2 * size);
  } else {
    substitute(above, size >> 1, aboveGroups, leftGroups, hasCorner, depth);
  }
  return above;
}

/** @inline */
function extendLine(line: usize, count: i32, length: i32): void {
  const last = v128.load16_splat(line + 2 * count - 2);
  do v128.store(line + 2 * count, last); while ((count += 8) < length);
}

/** @inline */
function isFlat(line: usize, depth: i32): bool {
  return abs(lineSample(line, -1) + lineSample(line, 63) - 2 * lineSample(line, 31)) < 1 << (depth - 5);
}

/** The straight ramp from the corner to the end of a line of a 32x32 block. */
function interpolateLine(line: usize): void {
  const corner = v128.load16_splat(line - 2);
  const rise = i16x8.sub(v128.load16_splat(line + 2 * 63), corner);
  // Fractions of 64 as Q15. The last one wraps, and its sample is set apart.
  let fractions = i16x8.shl(i16x8(1, 2, 3, 4, 5, 6, 7, 8), 9);
  for (let i: usize = 0; i < 128; i += 16) {
    v128.store(line + TO_SMOOTHED + i, i16x8.add(corner, i16x8.relaxed_q15mulr_s(rise, fractions)));
    fractions = i16x8.add(fractions, i16x8.splat(8 << 9));
  }
}

/** The [1 2 1] filter. @inline */
function filterLine(line: usize, size: i32): void {
  for (let at = line, end = line + 4 * size; at < end; at += 16) {
    const outer = i16x8.shr_u(i16x8.add(v128.load(at - 2), v128.load(at + 2)), 1);
    v128.store(at, i16x8.avgr_u(outer, v128.load(at)), TO_SMOOTHED);
  }
}

/** Smooths both lines into another pair, and returns its upper one. */
export function smoothLines(above: usize, size: i32, mayInterpolate: bool, depth: i32): usize {
  const left = above + TO_LEFT_LINE;
  let corner = lineSample(above, -1);
  if (mayInterpolate && isFlat(above, depth) && isFlat(left, depth)) {
    interpolateLine(above);
    interpolateLine(left);
  } else {
    filterLine(above, size);
    filterLine(left, size);
    corner = (lineSample(left, 0) + 2 * corner + lineSample(above, 0) + 2) >> 2;
  }
  for (let line = above; line <= left; line += TO_LEFT_LINE) {
    store<u16>(line - 2, corner, TO_SMOOTHED);
    store<u16>(line + 4 * size - 2, lineSample(line, 2 * size - 1), TO_SMOOTHED);
  }
  return above + TO_SMOOTHED;
}
