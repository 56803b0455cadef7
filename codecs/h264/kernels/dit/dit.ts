/** Dequantisation and inverse transform of a macroblock (8.5). */

import { section, setSectionBytes } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import {
  LEVEL_SHIFT,
  PLACE_BLOCK_SHIFT,
  PLACE_DC,
  PLACE_MASK,
  PLACE_PLANE_SHIFT,
  RESIDUAL_BLOCK_BYTES,
  SCALING_SET_BYTES,
} from "../../layout/coefficients.ts";
import {
  CODED_COUNT_SHIFT,
  MB_BYPASS,
  MB_CODED,
  MB_FIRST_COEFFICIENT,
  MB_FIRST_RESIDUAL,
  MB_INFO,
  MB_QPS,
  MB_SLICE,
  MB_TRANSFORM_8X8,
  MB_TYPE_MASK,
  TYPE_INTER,
  TYPE_INTRA_16X16,
  TYPE_PCM,
} from "../../layout/macroblocks.ts";
import { PARAMETER_RESIDUAL_BLOCKS } from "../../layout/parameters.ts";
import { SECTION_COEFFICIENTS, SECTION_PARAMETERS, SECTION_RESIDUAL, SECTION_SCALING } from "../../layout/sections.ts";
import { SLICE_SCALING_SET } from "../../layout/slices.ts";
import { bandTop, enterPicture, macroblockAt, MB_BYTES, Picture, planeDepth, sliceAt } from "../picture.ts";
import { COEFFICIENTS, SCALERS, scratch } from "../scratch.ts";
import { spreadDc, transform420Dc, transform422Dc, transformLumaDc } from "./dc_transform.ts";
import { bypassTransform, inverseTransform } from "./inverse_transform.ts";
import { accumulateResidual } from "./lossless.ts";
import { forgetScalingSet, levelScales, ONES, useScalingSet } from "./scaling.ts";

// A scaler makes (level * LevelScale << shift) + 32 >> 6 of a level. Each plane has one, and the DC places too.
// It is the address of the table below the shift.
const SCALER_BYTES = 8;

/** @inline */
function setScaler(plane: i32, scales: usize, shift: i32): void {
  store<u64>(scratch(SCALERS) + plane * SCALER_BYTES, <u64> shift << 32 | <u32> scales);
}

/** @inline */
function matrixOf(info: i32, plane: i32, is8x8: bool): i32 {
  return 6 * <i32> is8x8 + 3 * <i32> ((info & MB_TYPE_MASK) == TYPE_INTER) + plane;
}

/** QP′ of a plane. @inline */
function qpOf(macroblock: usize, plane: i32): u32 {
  return <i32> load<i8>(wordAt(macroblock, MB_QPS) + plane) + 6 * (planeDepth(plane) - 8);
}

/** @inline */
function uses8x8(info: i32, plane: i32): bool {
  return (<i32> ((info & MB_TRANSFORM_8X8) != 0) & <i32> (plane < Picture.fullPlanes)) != 0;
}

/** @inline */
function prepareScaler(macroblock: usize, info: i32, plane: i32): void {
  if (info & MB_BYPASS) {
    setScaler(plane, ONES, 6);
  } else {
    const qp = qpOf(macroblock, plane), is8x8 = uses8x8(info, plane);
    setScaler(plane, levelScales(matrixOf(info, plane, is8x8), qp % 6), qp / 6 + 2 * <i32> !is8x8);
  }
}

/** @inline */
function clear(at: usize, bytes: usize): void {
  for (const end = at + bytes; at < end; at += 128) {
    const zero = i32x4.splat(0);
    v128.store(at, zero);
    v128.store(at, zero, 16);
    v128.store(at, zero, 32);
    v128.store(at, zero, 48);
    v128.store(at, zero, 64);
    v128.store(at, zero, 80);
    v128.store(at, zero, 96);
    v128.store(at, zero, 112);
  }
}

/** @inline */
function scatter<C>(to: usize, coefficient: usize, count: i32): void {
  for (const end = wordAt(coefficient, count); coefficient < end; coefficient += 4) {
    const packed = load<i32>(coefficient), place = packed & PLACE_MASK;
    const scaler = load<u64>(scratch(SCALERS) + (place >> PLACE_PLANE_SHIFT) * SCALER_BYTES);
    const scale = <i32> load<u16>(<usize> scaler + 2 * (place & 63));
    const value = ((packed >> LEVEL_SHIFT) * scale << <i32> (scaler >> 32)) + 32 >> 6;
    store<C>(to + place * sizeof<C>(), <C> value);
  }
}

/** Puts the DC coefficients of a plane in their blocks. @inline */
function finishDc<C>(macroblock: usize, info: i32, plane: i32): void {
  const blocks = scratch(COEFFICIENTS) + (plane << PLACE_PLANE_SHIFT) * sizeof<C>();
  const levels = scratch(COEFFICIENTS) + (PLACE_DC + 16 * plane) * sizeof<C>();
  const isFull = plane < Picture.fullPlanes, is422 = !isFull && Picture.chromaRows == 16;
  if (info & MB_BYPASS) {
    spreadDc<C>(blocks, levels, isFull ? 4 : 2, isFull || is422 ? 4 : 2);
    return;
  }
  const qp = qpOf(macroblock, plane) + (is422 ? 3 : 0);
  const scale = <i32> load<u16>(levelScales(matrixOf(info, plane, false), qp % 6)) << <i32> (qp / 6);
  if (isFull) transformLumaDc<C>(blocks, levels, scale);
  else if (is422) transform422Dc<C>(blocks, levels, scale);
  else transform420Dc<C>(blocks, levels, scale);
}

function transformAs<C>(macroblock: usize, residual: usize): void {
  const info = word(macroblock, MB_INFO), type = info & MB_TYPE_MASK;
  const coded = word(macroblock, MB_CODED), blocks = coded & 0xffff;
  const coefficients = scratch(COEFFICIENTS), blockBytes = <usize> sizeof<C>() << PLACE_BLOCK_SHIFT;
  const set = section(Picture.descriptor, SECTION_SCALING) +
    word(sliceAt(word(macroblock, MB_SLICE)), SLICE_SCALING_SET) * SCALING_SET_BYTES;
  useScalingSet(set);
  const planes = blocks < 16 ? 1 : 3;
  for (let plane = 0; plane < planes; plane++) prepareScaler(macroblock, info, plane);
  setScaler(PLACE_DC >> PLACE_PLANE_SHIFT, ONES, 6);
  for (let left = blocks; left != 0; left &= left - 1) clear(coefficients + ctz(left) * blockBytes, blockBytes);
  const firstDcPlane = type == TYPE_INTRA_16X16 ? 0 : type == TYPE_PCM ? planes : Picture.fullPlanes;
  if (firstDcPlane < planes) clear(coefficients + PLACE_DC * sizeof<C>(), blockBytes);

  const first = wordAt(section(Picture.descriptor, SECTION_COEFFICIENTS), word(macroblock, MB_FIRST_COEFFICIENT));
  scatter<C>(coefficients, first, coded >>> CODED_COUNT_SHIFT);
  for (let plane = firstDcPlane; plane < planes; plane++) finishDc<C>(macroblock, info, plane);

  for (let left = blocks, to = residual; left != 0; left &= left - 1, to += RESIDUAL_BLOCK_BYTES) {
    const block = ctz(left);
    if (info & MB_BYPASS) bypassTransform<C>(to, coefficients + block * blockBytes);
    else inverseTransform<C>(to, coefficients + block * blockBytes, uses8x8(info, block >> 2));
  }
  if (info & MB_BYPASS && type != TYPE_INTER && type != TYPE_PCM) accumulateResidual(macroblock, residual);
}

/** Writes the residual blocks of a macroblock that has some. @inline */
export function transformMacroblock(macroblock: usize, residual: usize): void {
  if (Picture.isDeep) transformAs<i32>(macroblock, residual);
  else transformAs<i16>(macroblock, residual);
}

/** A macroblock's place in the `residual` section. @inline */
export function storedResidual(macroblock: usize): usize {
  return section(Picture.descriptor, SECTION_RESIDUAL) + word(macroblock, MB_FIRST_RESIDUAL) * RESIDUAL_BLOCK_BYTES;
}

export function dit(picture: usize, _frame: usize, band: i32): void {
  enterPicture(picture);
  forgetScalingSet();
  const end = macroblockAt(0, bandTop(band + 1));
  for (let macroblock = macroblockAt(0, bandTop(band)); macroblock < end; macroblock += MB_BYTES) {
    if (word(macroblock, MB_CODED) & 0xffff) transformMacroblock(macroblock, storedResidual(macroblock));
  }
  if (bandTop(band + 1) < Picture.rows) return;
  const blocks = word(section(picture, SECTION_PARAMETERS), PARAMETER_RESIDUAL_BLOCKS);
  setSectionBytes(picture, SECTION_RESIDUAL, blocks * RESIDUAL_BLOCK_BYTES);
}
