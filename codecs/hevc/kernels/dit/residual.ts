/** From a transform block's coefficients to its residual (8.6.2). */

import { section } from "../../../common/kernels/picture.ts";
import { clip3, word, wordAt } from "../../../common/kernels/words.ts";
import { SECTION_COEFFICIENTS, SECTION_SCALING } from "../../layout/sections.ts";
import * as t from "../../layout/transforms.ts";
import { depthOf, Picture } from "../current.ts";
import { crossScaleOf, kindOf, log2SizeOf, planeOf, qpOf } from "../transform_fields.ts";
import { coefficientAddress, inverse4x4, inverseDct } from "./inverse_transform.ts";
import { DCT_4, DST_4 } from "./matrices.ts";

const LEVEL_SCALES: usize = memory.data<u8>([40, 45, 51, 57, 64, 72]);
const FLAT_FACTOR = 16;

/** The block's matrix in the `scaling` section, or 0. @inline */
function scalingMatrix(flags: i32, area: i32): usize {
  if (!(flags & t.FLAG_SCALING_LIST)) return 0;
  const matrixId = planeOf(flags) + (flags & t.FLAG_INTRA ? 0 : 3);
  return section(Picture.descriptor, SECTION_SCALING) + 2 * (area - 16) + matrixId * area;
}

/** @inline */
function levelScale(qp: i32): i64 {
  return <i64> load<u8>(LEVEL_SCALES + <u32> qp % 6) << <u32> qp / 6;
}

/** @inline */
function clampToI16(value: i64): i32 {
  return <i32> max<i64>(-0x8000, min<i64>(0x7fff, value));
}

/** 8.6.3 @inline */
function scale(coefficient: i32, matrix: usize, step: i64, shift: i32): i32 {
  const factor = matrix ? <i32> load<u8>(matrix + (coefficient & 0xffff)) : FLAT_FACTOR;
  return clampToI16((<i64> ((coefficient >> t.COEFFICIENT_LEVEL_SHIFT) * factor) * step + (1 << (shift - 1))) >> shift);
}

/** @inline */
function fill(residual: usize, area: i32, value: i32): void {
  const values = i16x8.splat(<i16> value);
  for (const end = residual + 2 * area; residual < end; residual += 32) {
    v128.store(residual, values);
    v128.store(residual, values, 16);
  }
}

/** Directional residual modification (8.6.8). */
function accumulate(residual: usize, size: i32, isVertical: bool): void {
  const back = isVertical ? size : 1;
  for (let i = back; i < size * size; i++) {
    if (!isVertical && (i & (size - 1)) == 0) continue;
    store<i16>(residual + 2 * i, load<i16>(residual + 2 * i) + load<i16>(residual + 2 * (i - back)));
  }
}

/** A block that is lossless, PCM or skips the transform. */
function placeCoefficients(residual: usize, flags: i32, next: usize, end: usize): void {
  const log2Size = log2SizeOf(flags), area = 1 << 2 * log2Size;
  const depth = depthOf(planeOf(flags));
  const matrix = scalingMatrix(flags, area), step = levelScale(qpOf(flags));
  const rotation = flags & t.FLAG_ROTATE ? area - 1 : 0;
  fill(residual, area, 0);
  for (; next < end; next += 4) {
    const coefficient = load<i32>(next);
    let value = coefficient >> t.COEFFICIENT_LEVEL_SHIFT;
    if (kindOf(flags) == t.KIND_SKIP) {
      const scaled = scale(coefficient, matrix, step, depth + log2Size - 5) << (5 + log2Size);
      value = clip3(-0x8000, 0x7fff, (scaled + (1 << (19 - depth))) >> (20 - depth));
    }
    store<i16>(residual + 2 * ((coefficient & 0xffff) ^ rotation), value);
  }
  if (flags & (t.FLAG_RDPCM_HORIZONTAL | t.FLAG_RDPCM_VERTICAL)) {
    accumulate(residual, 1 << log2Size, (flags & t.FLAG_RDPCM_VERTICAL) != 0);
  }
}

/** @inline */
function transformCoefficients(residual: usize, flags: i32, next: usize, end: usize): void {
  const log2Size = log2SizeOf(flags), area = 1 << 2 * log2Size;
  const depth = depthOf(planeOf(flags));
  const matrix = scalingMatrix(flags, area), step = levelScale(qpOf(flags));
  const scaleShift = depth + log2Size - 5;
  const isDst = kindOf(flags) == t.KIND_DST;
  if (end == next + 4 && load<u16>(next) == 0 && !isDst) {
    // Both passes multiply a lone DC coefficient by 64.
    const halved = (scale(load<i32>(next), matrix, step, scaleShift) + 1) >> 1;
    fill(residual, area, (halved + (1 << (13 - depth))) >> (14 - depth));
    return;
  }
  let lastX = 0, lastY = 0;
  for (; next < end; next += 4) {
    const coefficient = load<i32>(next);
    const x = coefficient & ((1 << log2Size) - 1), y = (coefficient & 0xffff) >> log2Size;
    store<i16>(coefficientAddress(x, y), scale(coefficient, matrix, step, scaleShift));
    lastX = max(lastX, x);
    lastY = max(lastY, y);
  }
  if (log2Size == 2) inverse4x4(residual, isDst ? DST_4 : DCT_4, 20 - depth);
  else inverseDct(residual, log2Size, lastX, lastY, 20 - depth);
}

/** @inline */
function scaleLuma(luma: v128, scale: v128): v128 {
  return i32x4.shr_s(i32x4.mul(i32x4.shr_s(i32x4.shl(luma, Picture.chromaDepth), Picture.lumaDepth), scale), 3);
}

/** Cross-component prediction (8.6.6). */
function addScaledLuma(residual: usize, luma: usize, flags: i32): void {
  const scale = i32x4.splat(crossScaleOf(flags));
  for (let i = 0; i < 2 << 2 * log2SizeOf(flags); i += 8) {
    const sums = i32x4.add(v128.load16x4_s(residual + i), scaleLuma(v128.load16x4_s(luma + i), scale));
    v128.store64_lane(residual + i, i16x8.narrow_i32x4_s(sums, sums), 0);
  }
}

/** Writes the residual of a block that has one. `luma` holds that of the last luma block. */
export function computeResidual(residual: usize, transform: usize, luma: usize): void {
  const flags = word(transform, t.TRANSFORM_FLAGS);
  const first = wordAt(
    section(Picture.descriptor, SECTION_COEFFICIENTS),
    word(transform, t.TRANSFORM_FIRST_COEFFICIENT),
  );
  const end = wordAt(first, word(transform, t.TRANSFORM_COEFFICIENT_COUNT));
  if (kindOf(flags) >= t.KIND_SKIP) placeCoefficients(residual, flags, first, end);
  else transformCoefficients(residual, flags, first, end);
  if (crossScaleOf(flags)) addScaledLuma(residual, luma, flags);
}
