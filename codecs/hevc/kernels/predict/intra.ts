/** Intra sample prediction of one transform block (8.4.4.2). */

import { zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { clip3 } from "../../../common/kernels/words.ts";
import { TOOL_INTRA_SMOOTHING_DISABLED, TOOL_STRONG_INTRA_SMOOTHING } from "../../layout/parameters.ts";
import { FLAG_CORNER_AVAILABLE, FLAG_NO_BOUNDARY_FILTER } from "../../layout/transforms.ts";
import { depthOf, Picture } from "../current.ts";
import { MODE_DC, MODE_HORIZONTAL, MODE_PLANAR, MODE_VERTICAL } from "../modes.ts";
import { log2SizeOf, modeOf, planeOf } from "../transform_fields.ts";
import { predictAngular } from "./intra_angular.ts";
import { gatherLines, lineSample, smoothLines, TO_LEFT_LINE } from "./intra_lines.ts";
import { fillBlock, storeRow } from "./rows.ts";

/** intraHorVerDistThres from 4x4 up (table 8-4). No mode passes the first. */
const SMOOTHING_THRESHOLDS: usize = memory.data<u8>([10, 7, 1, 0]);

/** 8.4.4.2.4. The sums of 8-bit samples fit 16-bit lanes; those of deeper ones need 32. */
function predictPlanar<T>(to: usize, stride: usize, log2Size: i32, above: usize): void {
  const size = 1 << log2Size;
  const left = above + TO_LEFT_LINE;
  const right = v128.load16_splat(above + 2 * size), bottom = v128.load16_splat(left + 2 * size);
  const sizes = i16x8.splat(<i16> size);
  for (let x = 0; x < size; x += 8) {
    const top = v128.load(above + 2 * x);
    const rightWeights = i16x8.add(i16x8(1, 2, 3, 4, 5, 6, 7, 8), i16x8.splat(<i16> x));
    const leftWeights = i16x8.sub(sizes, rightWeights);
    const step = i16x8.sub(bottom, top);
    const topAndRounding = i16x8.add(top, i16x8.splat(1));
    let at = to + x * sizeof<T>();
    if (sizeof<T>() == 1) {
      let sums = i16x8.add(i16x8.mul(right, rightWeights), i16x8.shl(topAndRounding, log2Size));
      for (let y = 0; y < size; y++, at += stride) {
        sums = i16x8.add(sums, step);
        const total = i16x8.add(sums, i16x8.mul(v128.load16_splat(left + 2 * y), leftWeights));
        storeRow<T>(at, i16x8.shr_u(total, log2Size + 1), size);
      }
    } else {
      const lowFixed = i32x4.dot_i16x8_s(zipLow16(right, topAndRounding), zipLow16(rightWeights, sizes));
      const highFixed = i32x4.dot_i16x8_s(zipHigh16(right, topAndRounding), zipHigh16(rightWeights, sizes));
      const lowFactors = zipLow16(leftWeights, step), highFactors = zipHigh16(leftWeights, step);
      for (let y = 0; y < size; y++, at += stride) {
        const leftAndRow = i32x4.splat(lineSample(left, y) | (y + 1) << 16);
        const low = i32x4.shr_s(i32x4.add(lowFixed, i32x4.dot_i16x8_s(leftAndRow, lowFactors)), log2Size + 1);
        const high = i32x4.shr_s(i32x4.add(highFixed, i32x4.dot_i16x8_s(leftAndRow, highFactors)), log2Size + 1);
        storeRow<T>(at, i16x8.narrow_i32x4_s(low, high), size);
      }
    }
  }
}

/** 8.4.4.2.5 */
function predictDc<T>(to: usize, stride: usize, log2Size: i32, above: usize, filtersEdges: bool): void {
  const size = 1 << log2Size;
  const left = above + TO_LEFT_LINE;
  let sums = i32x4.splat(0);
  for (let i = 0; i < 2 * size; i += 8) {
    sums = i32x4.add(sums, i32x4.add(v128.load16x4_u(above + i), v128.load16x4_u(left + i)));
  }
  sums = i32x4.add(sums, v128.shuffle<u32>(sums, sums, 2, 3, 0, 1));
  const dc = (i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) + size) >> (log2Size + 1);
  fillBlock<T>(to, stride, size, dc);
  if (!filtersEdges) return;
  const base = 3 * dc + 2;
  for (let x = 0; x < size; x += 8) {
    storeRow<T>(
      to + x * sizeof<T>(),
      i16x8.shr_u(i16x8.add(v128.load(above + 2 * x), i16x8.splat(<i16> base)), 2),
      size,
    );
  }
  for (let y = 1; y < size; y++) store<T>(to + y * stride, (lineSample(left, y) + base) >> 2);
  store<T>(to, (lineSample(left, 0) + 2 * dc + lineSample(above, 0) + 2) >> 2);
}

/** Lets the first row or column of a straight prediction from `line` follow the slope of `side` (8-60, 8-68). */
function filterBoundary<T>(to: usize, step: usize, size: i32, line: usize, side: usize, depth: i32): void {
  const first = lineSample(line, 0), corner = lineSample(line, -1);
  for (let i = 0; i < size; i++, to += step) {
    store<T>(to, clip3(0, (1 << depth) - 1, first + ((lineSample(side, i) - corner) >> 1)));
  }
}

export function predictIntra<T>(to: usize, stride: usize, flags: i32, neighbours: i32): void {
  const log2Size = log2SizeOf(flags), size = 1 << log2Size;
  const mode = modeOf(flags);
  const isLuma = planeOf(flags) == 0;
  const depth = depthOf(planeOf(flags));
  let above = gatherLines<T>(to, stride, size, neighbours, (flags & FLAG_CORNER_AVAILABLE) != 0, depth);

  const slant = min(abs(mode - MODE_HORIZONTAL), abs(mode - MODE_VERTICAL));
  const maySmooth = (isLuma || Picture.chromaShiftX == 0) && !(Picture.tools & TOOL_INTRA_SMOOTHING_DISABLED);
  if (maySmooth && slant > <i32> load<u8>(SMOOTHING_THRESHOLDS + log2Size - 2) && mode != MODE_DC) {
    above = smoothLines(above, size, isLuma && size == 32 && (Picture.tools & TOOL_STRONG_INTRA_SMOOTHING) != 0, depth);
  }

  const filtersEdges = isLuma && size < 32;
  if (mode == MODE_PLANAR) predictPlanar<T>(to, stride, log2Size, above);
  else if (mode == MODE_DC) predictDc<T>(to, stride, log2Size, above, filtersEdges);
  else predictAngular<T>(to, stride, size, above, mode);
  if (slant != 0 || !filtersEdges || flags & FLAG_NO_BOUNDARY_FILTER) return;
  if (mode == MODE_VERTICAL) filterBoundary<T>(to, stride, size, above, above + TO_LEFT_LINE, depth);
  else filterBoundary<T>(to, sizeof<T>(), size, above + TO_LEFT_LINE, above, depth);
}
