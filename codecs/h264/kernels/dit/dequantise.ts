/**
 * Puts a macroblock's scaled coefficients at their places in scratch memory (8.5.12.1). They are of type C, which is
 * i16 for 8-bit samples and i32 for deeper ones. Whoever takes a block leaves it zero again.
 */

import { section } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import {
  LEVEL_SHIFT,
  PLACE_BLOCK_SHIFT,
  PLACE_DC,
  PLACE_MASK,
  PLACE_PLANE_SHIFT,
  SCALING_SET_BYTES,
} from "../../layout/coefficients.ts";
import {
  CODED_COUNT_SHIFT,
  MB_BYPASS,
  MB_CODED,
  MB_FIRST_COEFFICIENT,
  MB_QPS,
  MB_SLICE,
  MB_TRANSFORM_8X8,
  MB_TYPE_MASK,
  TYPE_INTER,
  TYPE_INTRA_16X16,
  TYPE_PCM,
} from "../../layout/macroblocks.ts";
import { SECTION_COEFFICIENTS, SECTION_SCALING } from "../../layout/sections.ts";
import { SLICE_SCALING_SET } from "../../layout/slices.ts";
import { Picture, planeDepth, sliceAt } from "../picture.ts";
import { COEFFICIENTS, SCALERS, scratch } from "../scratch.ts";
import { spreadDc, transform420Dc, transform422Dc, transformLumaDc } from "./dc_transform.ts";
import { forgetScalingSet, levelScales, ONES, useScalingSet } from "./scaling.ts";

// A scaler makes (level * LevelScale << shift) + 32 >> 6 of a level. Each plane has one, and the DC places too.
// It is the address of the table below the shift.
const SCALER_BYTES = 8;
const DC_BLOCK = PLACE_DC >> PLACE_BLOCK_SHIFT;

let coefficientSection: usize = 0;
/** The slice whose matrices are in use. */
let sliceIndex = 0;
/** The bits of MB_CODED for planes that are coded like luma. */
let fullBlocks = 0;

/** For the start of a kernel call. */
export function startDequantising(): void {
  coefficientSection = section(Picture.descriptor, SECTION_COEFFICIENTS);
  sliceIndex = -1;
  fullBlocks = Picture.fullPlanes == 3 ? 0xfff : 0xf;
  forgetScalingSet();
  setScaler(PLACE_DC >> PLACE_PLANE_SHIFT, ONES, 6);
  for (let block = 0; block <= DC_BLOCK; block++) clearBlock<i32>(coefficientsOf<i32>(block));
}

/** @param block A bit number of MB_CODED. @inline */
export function coefficientsOf<C>(block: i32): usize {
  return scratch(COEFFICIENTS) + (block << PLACE_BLOCK_SHIFT) * sizeof<C>();
}

/** @inline */
export function clearBlock<C>(at: usize): void {
  const zero = i32x4.splat(0);
  for (let half = 0; half < <i32> sizeof<C>() / 2; half++, at += 128) {
    v128.store(at, zero, 112);
    v128.store(at, zero, 96);
    v128.store(at, zero, 80);
    v128.store(at, zero, 64);
    v128.store(at, zero, 48);
    v128.store(at, zero, 32);
    v128.store(at, zero, 16);
    v128.store(at, zero);
  }
}

/** The bits of MB_CODED for the blocks that would have an 8x8 transform. @inline */
export function blocksOf8x8(info: i32): i32 {
  return select<i32>(fullBlocks, 0, info & MB_TRANSFORM_8X8);
}

/** @inline */
function setScaler(plane: i32, scales: usize, shift: i32): void {
  store<u64>(scratch(SCALERS) + plane * SCALER_BYTES, <u64> shift << 32 | <u32> scales);
}

/** The plane's 4x4 matrix. @inline */
function matrixOf(info: i32, plane: i32): i32 {
  return select<i32>(3, 0, (info & MB_TYPE_MASK) == TYPE_INTER) + plane;
}

/** QP′ of a plane. @inline */
function qpOf<C>(macroblock: usize, plane: i32): i32 {
  return <i32> load<i8>(wordAt(macroblock, MB_QPS) + plane) + (sizeof<C>() == 2 ? 0 : 6 * (planeDepth(plane) - 8));
}

/** Exact up to 130. @inline */
function sixthOf(qp: i32): i32 {
  return qp * 43 >> 8;
}

/** @inline */
function prepareScaler<C>(macroblock: usize, info: i32, plane: i32): void {
  const qp = qpOf<C>(macroblock, plane), sixth = sixthOf(qp), is8x8 = blocksOf8x8(info) >> 4 * plane & 1;
  setScaler(plane, levelScales(matrixOf(info, plane) + 6 * is8x8, qp - 6 * sixth), sixth + 2 - 2 * is8x8);
}

function enterSlice(index: i32): void {
  sliceIndex = index;
  const set = word(sliceAt(index), SLICE_SCALING_SET);
  useScalingSet(section(Picture.descriptor, SECTION_SCALING) + set * SCALING_SET_BYTES);
}

/** Returns a bit for each block that got a coefficient, and from DC_BLOCK up one for each plane's DC. @inline */
function scatter<C>(coefficient: usize, count: i32): i32 {
  const to = scratch(COEFFICIENTS);
  let filled = 0;
  for (const end = wordAt(coefficient, count); coefficient < end; coefficient += 4) {
    const packed = load<i32>(coefficient), place = packed & PLACE_MASK;
    const scaler = load<u64>(scratch(SCALERS) + (place >> PLACE_PLANE_SHIFT) * SCALER_BYTES);
    const scale = <i32> load<u16>(<usize> scaler + 2 * (place & 63));
    const value = ((packed >> LEVEL_SHIFT) * scale << <i32> (scaler >> 32)) + 32 >> 6;
    store<C>(to + place * sizeof<C>(), <C> value);
    filled |= 1 << max(place >> PLACE_BLOCK_SHIFT, DC_BLOCK + (place - PLACE_DC >> 4));
  }
  return filled;
}

/** Puts the DC coefficients of a plane in their blocks, and returns the bits of those. @inline */
function finishDc<C>(macroblock: usize, info: i32, plane: i32): i32 {
  const blocks = coefficientsOf<C>(4 * plane), levels = coefficientsOf<C>(DC_BLOCK) + 16 * plane * sizeof<C>();
  const isFull = plane < Picture.fullPlanes, is422 = !isFull && Picture.chromaRows == 16;
  if (info & MB_BYPASS) spreadDc<C>(blocks, levels, isFull ? 4 : 2, isFull || is422 ? 4 : 2);
  else {
    const qp = qpOf<C>(macroblock, plane) + (is422 ? 3 : 0), sixth = sixthOf(qp);
    const scale = <i32> load<u16>(levelScales(matrixOf(info, plane), qp - 6 * sixth)) << sixth;
    if (isFull) transformLumaDc<C>(blocks, levels, scale);
    else if (is422) transform422Dc<C>(blocks, levels, scale);
    else transform420Dc<C>(blocks, levels, scale);
  }
  return (isFull ? 15 : is422 ? 5 : 1) << 4 * plane;
}

/** Returns the blocks that have more than the DC coefficients of a separate transform, as bits of MB_CODED. */
export function dequantise<C>(macroblock: usize, info: i32): i32 {
  if (word(macroblock, MB_SLICE) != sliceIndex) enterSlice(word(macroblock, MB_SLICE));
  if (info & MB_BYPASS) {
    for (let plane = 0; plane < 3; plane++) setScaler(plane, ONES, 6);
  } else {
    prepareScaler<C>(macroblock, info, 0);
    prepareScaler<C>(macroblock, info, 1);
    prepareScaler<C>(macroblock, info, 2);
  }
  const coded = word(macroblock, MB_CODED), first = wordAt(coefficientSection, word(macroblock, MB_FIRST_COEFFICIENT));
  const filled = scatter<C>(first, coded >>> CODED_COUNT_SHIFT);
  if (filled >> DC_BLOCK == 0) return filled;

  const type = info & MB_TYPE_MASK;
  const firstDcPlane = type == TYPE_INTRA_16X16 ? 0 : type == TYPE_PCM ? 3 : Picture.fullPlanes;
  let reached = 0;
  for (let planes = filled >> DC_BLOCK & -1 << firstDcPlane; planes != 0; planes &= planes - 1) {
    reached |= finishDc<C>(macroblock, info, ctz(planes));
  }
  // Only in records from outside can a DC level reach a block that is not coded.
  for (let left = reached & ~coded | 1 << DC_BLOCK; left != 0; left &= left - 1) {
    clearBlock<C>(coefficientsOf<C>(ctz(left)));
  }
  return filled;
}
