/** Intra prediction from a palette (section 7.11.4), and of chroma from luma (section 7.11.5). */

import { loadSamples8, maximaFor, splat16 } from "../../../common/kernels/lanes.ts";
import { PALETTE_BYTES } from "../../layout/control.ts";
import { bitDepth, chromaShiftX, chromaShiftY } from "../geometry.ts";
import { putSamples, round2, spanMask, sumLanes32, timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_PROJECTED } from "../scratch.ts";
import { edgeAt, fillEdge } from "./intra_edges.ts";

export function predictPalette<T>(to: usize, stride: usize, width: i32, height: i32, colours: usize, plane: i32): void {
  const palette = v128.load(colours), maxima = maximaFor(bitDepth);
  let map = colours + (plane == 1 ? 2 : 1) * PALETTE_BYTES;
  for (; height > 0; height--, to += stride, map += width) {
    for (let x = 0; x < width; x += 8) {
      const bytes = i16x8.add(i16x8.mul(v128.load8x8_u(map + x), splat16(0x202)), splat16(0x100));
      putSamples<T>(to + x * sizeof<T>(), i8x16.swizzle(palette, bytes), maxima, width < 8);
    }
  }
}

/** The luma under eight chroma samples of one row, added up. @inline */
export function lumaSums<T>(at: usize): v128 {
  if (!chromaShiftX) return loadSamples8<T>(at);
  if (sizeof<T>() == 1) return i16x8.extadd_pairwise_i8x16_u(v128.load(at));
  return i16x8.narrow_i32x4_s(
    i32x4.extadd_pairwise_i16x8_s(v128.load(at)),
    i32x4.extadd_pairwise_i16x8_s(v128.load(at, 16)),
  );
}

/** Writes the array L to SCRATCH_PROJECTED, in rows of at least 8, and returns its mean. */
function subsampleLuma<T>(luma: usize, stride: usize, width: i32, height: i32, extent: i32): i32 {
  const columns = extent & 255, rows = extent >> 8, step = 8 * sizeof<T>() << chromaShiftX;
  const below = chromaShiftY * stride, counted = spanMask(0, 2 * min(width, 8));
  let to = scratch + SCRATCH_PROJECTED, total = i32x4.splat(0);
  for (let y = 0; y < height; y++, to += 2 * max(width, 8)) {
    const from = luma + (min(y, rows - 1) << chromaShiftY) * stride;
    for (let x = 0, at = from; x < columns; x += 8, at += step) {
      v128.store(to + 2 * x, i16x8.shl(i16x8.add(lumaSums<T>(at), lumaSums<T>(at + below)), 2 - chromaShiftX));
    }
    if (columns < width) fillEdge(to, columns, width, edgeAt(to, columns - 1));
    for (let x = 0; x < width; x += 8) {
      total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_s(v128.and(v128.load(to + 2 * x), counted)));
    }
  }
  return round2(sumLanes32(total), ctz(width * height));
}

export function predictFromLuma<T>(
  to: usize,
  stride: usize,
  width: i32,
  height: i32,
  luma: usize,
  lumaStride: usize,
  extent: i32,
  alpha: i32,
  flat: i32,
): void {
  const mean = splat16(subsampleLuma<T>(luma, lumaStride, width, height, extent));
  const factor = splat16(abs(alpha) << 9), maxima = maximaFor(bitDepth);
  for (let at = scratch + SCRATCH_PROJECTED; height > 0; height--, to += stride) {
    for (let x = 0; x < width; x += 8, at += 16) {
      const detail = i16x8.sub(v128.load(at), mean), sign = i16x8.shr_s(v128.xor(detail, splat16(alpha)), 15);
      const scaled = i16x8.sub(v128.xor(timesQ15(i16x8.abs(detail), factor), sign), sign);
      putSamples<T>(to + x * sizeof<T>(), i16x8.add(splat16(flat), scaled), maxima, width < 8);
    }
  }
}
