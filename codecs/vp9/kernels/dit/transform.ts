/** Dequantisation and the two-dimensional inverse transform (VP9 specification, sections 8.6.2 and 8.7.2). */

import { transpose8x8, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from "../../../common/kernels/lanes.ts";
import { bitField } from "../../../common/kernels/words.ts";
import {
  COEFFICIENT_COLUMN,
  COEFFICIENT_LEVEL,
  COEFFICIENT_ROW,
  KIND_COUNT,
  KIND_SIZE,
  KIND_TYPE,
  TYPE_ADST_COLUMNS,
  TYPE_ADST_ROWS,
  TYPE_LOSSLESS,
} from "../../layout/control.ts";
import { scratch, SCRATCH_COEFFICIENTS, SCRATCH_LINE, SCRATCH_ROWS } from "../scratch.ts";
import { inverseAdst16, inverseAdst4, inverseAdst8, inverseWalshHadamard } from "./adst.ts";
import { INPUT_STRIDE, output } from "./butterfly.ts";
import { inverseDct16, inverseDct32, inverseDct4, inverseDct8 } from "./dct.ts";
import { emitColumns, emitFlat } from "./emit.ts";

const POSITION_MASK = (1 << COEFFICIENT_LEVEL) - 1;

/** @inline */
function inverse<T>(outputs: usize, inputs: usize, size: i32, isAdst: i32, isLossless: i32, live: i32): void {
  if (size == 3) inverseDct32<T>(outputs, inputs, live);
  else if (isAdst) {
    if (size == 2) inverseAdst16<T>(outputs, inputs);
    else if (size == 1) inverseAdst8<T>(outputs, inputs);
    else inverseAdst4<T>(outputs, inputs);
  } else if (size == 2) inverseDct16<T>(outputs, inputs, live);
  else if (size == 1) inverseDct8<T>(outputs, inputs);
  else if (isLossless) inverseWalshHadamard<T>(outputs, inputs);
  else inverseDct4<T>(outputs, inputs);
}

/** Transposes the low four lanes of four outputs into four inputs. @inline */
function transpose4x4<T>(to: usize, from: usize): void {
  const r0 = output(from, 0), r1 = output(from, 1), r2 = output(from, 2), r3 = output(from, 3);
  if (sizeof<T>() == 1) {
    const low = zipLow32(zipLow16(r0, r1), zipLow16(r2, r3)), high = zipHigh32(zipLow16(r0, r1), zipLow16(r2, r3));
    v128.store(to, low);
    v128.store(to, zipHigh64(low, low), INPUT_STRIDE);
    v128.store(to, high, 2 * INPUT_STRIDE);
    v128.store(to, zipHigh64(high, high), 3 * INPUT_STRIDE);
  } else {
    v128.store(to, zipLow64(zipLow32(r0, r1), zipLow32(r2, r3)));
    v128.store(to, zipHigh64(zipLow32(r0, r1), zipLow32(r2, r3)), INPUT_STRIDE);
    v128.store(to, zipLow64(zipHigh32(r0, r1), zipHigh32(r2, r3)), 2 * INPUT_STRIDE);
    v128.store(to, zipHigh64(zipHigh32(r0, r1), zipHigh32(r2, r3)), 3 * INPUT_STRIDE);
  }
}

/** @inline */
function dequantise(coefficient: i32, steps: i32, shift: i32): i32 {
  const product = (coefficient >> COEFFICIENT_LEVEL) * (coefficient & POSITION_MASK ? steps >>> 16 : steps & 0xffff);
  // Halving rounds towards zero. Lossless products are multiples of four.
  return (product + (product >>> 31 & shift)) >> shift;
}

/** Coefficients lie column after column, so that a vector holds one input of several rows. @inline */
function setCoefficient<T>(block: usize, coefficient: i32, value: i32): void {
  const column = block + <usize> bitField(coefficient, COEFFICIENT_COLUMN, 5) * INPUT_STRIDE;
  const row = <usize> bitField(coefficient, COEFFICIENT_ROW, 5);
  if (sizeof<T>() == 1) store<i16>(column + 2 * row, value);
  else store<i32>(column + 4 * row, value);
}

/** How many inputs a transform must look at, if `used` has the bits of all indices whose input is not zero. @inline */
function liveInputs(used: i32, side: i32, isAdst: i32): i32 {
  return isAdst ? side : min(side, 1 << (32 - clz(used | 7)));
}

/** @inline */
function transform<T>(to: usize, stride: usize, kind: i32, coefficients: usize, steps: i32, adds: bool): void {
  const size = bitField(kind, KIND_SIZE, 2), side = 4 << size, type = bitField(kind, KIND_TYPE, 3);
  const isLossless = type & TYPE_LOSSLESS;
  const inputShift = isLossless ? 2 : <i32> (size == 3), outputShift = isLossless ? 0 : min(6, size + 4);
  const end = coefficients + (<usize> (kind >>> KIND_COUNT) << 2);
  if (end == coefficients + 4 && (type | (load<i32>(coefficients) & POSITION_MASK)) == 0) {
    emitFlat<T>(to, stride, side, dequantise(load<i32>(coefficients), steps, inputShift), outputShift, adds);
    return;
  }

  const block = scratch + SCRATCH_COEFFICIENTS, rows = scratch + SCRATCH_ROWS, line = scratch + SCRATCH_LINE;
  let used = 0;
  for (let at = coefficients; at < end; at += 4) {
    const coefficient = load<i32>(at);
    setCoefficient<T>(block, coefficient, dequantise(coefficient, steps, inputShift));
    used |= coefficient;
  }
  const liveColumns = liveInputs(bitField(used, COEFFICIENT_COLUMN, 5), side, type & TYPE_ADST_ROWS);
  const liveRows = liveInputs(bitField(used, COEFFICIENT_ROW, 5), side, type & TYPE_ADST_COLUMNS);
  const lanes = 8 / sizeof<T>(), laneBytes = 2 * sizeof<T>();

  for (let y = 0; y < liveRows; y += lanes) {
    inverse<T>(line, block + y * laneBytes, size, type & TYPE_ADST_ROWS, isLossless, liveColumns);
    for (let x = 0; x < side; x += lanes) {
      const square = rows + INPUT_STRIDE * y + x * laneBytes;
      if (sizeof<T>() == 1 && size > 0) transpose8x8(square, INPUT_STRIDE, line + 16 * x, 16);
      else transpose4x4<T>(square, line + 16 * x);
    }
  }
  for (let at = coefficients; at < end; at += 4) setCoefficient<T>(block, load<i32>(at), 0);
  for (let x = 0; x < side; x += lanes) {
    inverse<T>(line, rows + x * laneBytes, size, type & TYPE_ADST_COLUMNS, isLossless, liveRows);
    emitColumns<T>(to + x * (adds ? sizeof<T>() : 2), stride, line, side, outputShift, adds);
  }
}

/**
 * Adds a block's residual to samples of type T.
 *
 * @param kind The block's TRANSFORM_KIND word, of which the size, the type and a count above 0 matter.
 * @param coefficients The address of its coefficient words.
 * @param steps The DC step in the low half, the AC step in the high.
 */
export function addTransform<T>(samples: usize, stride: usize, kind: i32, coefficients: usize, steps: i32): void {
  transform<T>(samples, stride, kind, coefficients, steps, true);
}

/** Writes the residual instead, as 16-bit values row after row. */
export function storeTransform<T>(residual: usize, kind: i32, coefficients: usize, steps: i32): void {
  transform<T>(residual, 8 << bitField(kind, KIND_SIZE, 2), kind, coefficients, steps, false);
}
