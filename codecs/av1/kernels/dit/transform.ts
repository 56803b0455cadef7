/**
 * The two-dimensional inverse transform (section 7.13.3). With T of u8 or u16 the result is added to samples, and with
 * i16 it is stored as a residual.
 */

import {
  loadSamples8,
  maximaFor,
  splat16,
  storeSamples4,
  storeSamples8,
  transpose8x8,
  zipHigh32,
  zipHigh64,
  zipLow32,
  zipLow64,
} from "../../../common/kernels/lanes.ts";
import { bitField } from "../../../common/kernels/words.ts";
import {
  COEFFICIENT_COLUMN,
  COEFFICIENT_ROW,
  KIND_COLUMN_TYPE,
  KIND_HEIGHT,
  KIND_LOSSLESS,
  KIND_ROW_TYPE,
  KIND_WIDTH,
  LINE_DCT,
  LINE_FLIPPED_ADST,
} from "../../layout/control.ts";
import { bitDepth, fieldOf } from "../geometry.ts";
import { putSamples, round2, roundShift32, timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_COEFFICIENTS, SCRATCH_LINE, SCRATCH_ROWS } from "../scratch.ts";
import { clampToRange, input, output, setClampRange } from "./butterfly.ts";
import { clearCoefficients, dequantise, totalSize, usedPositions } from "./dequantise.ts";
import { LINE_WALSH, transformLines } from "./lines.ts";

/** Transform_Row_Shift, by the sum of log2 of the sides in units. */
const ROW_SHIFTS = memory.data<u8>([0, 0, 1, 1, 2, 1, 2, 1, 2]);
const COLUMN_SHIFT = 4;
/** Bytes from one row of SCRATCH_ROWS to the next. */
const ROW_STRIDE = 272;

/** Puts out eight values of a row, or four. @inline */
function emit<T>(to: usize, values: v128, maxima: v128, isNarrow: bool): void {
  if (!isSigned<T>()) putSamples<T>(to, i16x8.add_sat_s(loadSamples8<T>(to), values), maxima, isNarrow);
  else if (isNarrow) storeSamples4<T>(to, values);
  else storeSamples8<T>(to, values);
}

/** Puts out a block whose rows are `fromStride` apart, and whose vectors `step`. @inline */
export function emitBlock<T>(to: usize, stride: usize, kind: i32, from: usize, fromStride: usize, step: usize): void {
  const width = 4 << bitField(kind, KIND_WIDTH, 3), maxima = maximaFor(bitDepth);
  for (let rows = 4 << bitField(kind, KIND_HEIGHT, 3); rows > 0; rows--, to += stride, from += fromStride) {
    if (width == 4) emit<T>(to, v128.load(from), maxima, true);
    else {for (let x = 0; x < width; x += 8) {
        emit<T>(to + x * sizeof<T>(), v128.load(from + (x >> 3) * step), maxima, false);
      }}
  }
}

/** @inline */
function transpose4x4(to: usize, from: usize, step: usize): void {
  const a = input(from, step, 0), b = input(from, step, 1), c = input(from, step, 2), d = input(from, step, 3);
  v128.store(to, zipLow64(zipLow32(a, b), zipLow32(c, d)));
  v128.store(to, zipHigh64(zipLow32(a, b), zipLow32(c, d)), ROW_STRIDE);
  v128.store(to, zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 2 * ROW_STRIDE);
  v128.store(to, zipHigh64(zipHigh32(a, b), zipHigh32(c, d)), 3 * ROW_STRIDE);
}

/** @inline */
function lineType(kind: i32, field: i32): i32 {
  return select(LINE_WALSH, bitField(kind, field, 2), bitField(kind, KIND_LOSSLESS, 1));
}

/** Transforms the rows that have coefficients, a vector's worth at a time. Returns how many that were. @inline */
function transformRows<L>(kind: i32): i32 {
  const size = bitField(kind, KIND_WIDTH, 3), width = 4 << size, lanes = 16 / <i32> sizeof<L>();
  const type = lineType(kind, KIND_ROW_TYPE), rowShift = fieldOf(ROW_SHIFTS, size + bitField(kind, KIND_HEIGHT, 3));
  const isHalf = bitField(usedPositions, COEFFICIENT_COLUMN, 5) < width >> 1, line = scratch + SCRATCH_LINE;
  const isFlipped = type == LINE_FLIPPED_ADST, first = line + select(16 * (width - 1), 0, isFlipped);
  const step = <usize> select(-16, 16, isFlipped), lastRow = bitField(usedPositions, COEFFICIENT_ROW, 5);
  let row = 0;
  for (; row <= lastRow; row += lanes) {
    if (sizeof<L>() == 4) setClampRange(bitDepth + 8);
    const from = scratch + SCRATCH_COEFFICIENTS + row * sizeof<L>(), to = scratch + SCRATCH_ROWS + row * ROW_STRIDE;
    const shift = transformLines<L>(type, size, from, 32 * sizeof<L>(), isHalf, rowShift);
    if (sizeof<L>() == 4) {
      setClampRange(max(bitDepth + 6, 16));
      for (let x = 0; x < width; x++) output(line, x, clampToRange(roundShift32(input(line, 16, x), shift)));
      for (let x = 0; x < width; x += 4) transpose4x4(to + 4 * x, first + x * step, step);
      continue;
    }
    if (shift) {
      const factor = splat16(32768 >> shift);
      for (let at = line; at < line + 16 * width; at += 64) {
        output(at, 0, timesQ15(input(at, 16, 0), factor)), output(at, 1, timesQ15(input(at, 16, 1), factor));
        output(at, 2, timesQ15(input(at, 16, 2), factor)), output(at, 3, timesQ15(input(at, 16, 3), factor));
      }
    }
    for (let x = 0; x < width; x += 8) transpose8x8(to + 2 * x, ROW_STRIDE, first + x * step, step);
  }
  return row;
}

/** Puts out the columns in SCRATCH_LINE. @inline */
function emitColumns<T, L>(to: usize, stride: usize, height: i32, shift: i32, isNarrow: bool): void {
  // Results that are already shifted are small enough for a factor just under 1 to leave them as they are.
  const maxima = maximaFor(bitDepth), factor = splat16(min(32767, 32768 >> shift));
  for (let at = scratch + SCRATCH_LINE, end = at + 16 * height; at < end; at += 32, to += 2 * stride) {
    if (sizeof<L>() == 2) {
      emit<T>(to, timesQ15(v128.load(at), factor), maxima, isNarrow);
      emit<T>(to + stride, timesQ15(v128.load(at, 16), factor), maxima, isNarrow);
    } else {
      const rows = i16x8.narrow_i32x4_s(roundShift32(v128.load(at), shift), roundShift32(v128.load(at, 16), shift));
      emit<T>(to, rows, maxima, true);
      emit<T>(to + stride, zipHigh64(rows, rows), maxima, true);
    }
  }
}

function transformBlock<T, L>(to: usize, stride: usize, kind: i32): void {
  const width = 4 << bitField(kind, KIND_WIDTH, 3), size = bitField(kind, KIND_HEIGHT, 3), height = 4 << size;
  const type = lineType(kind, KIND_COLUMN_TYPE), rows = scratch + SCRATCH_ROWS;
  const isHalf = bitField(usedPositions, COEFFICIENT_ROW, 5) < height >> 1;
  const written = transformRows<L>(kind), read = height >> <i32> (isHalf && type == LINE_DCT);
  if (type == LINE_FLIPPED_ADST) {
    to += (height - 1) * stride;
    stride = -stride;
  }
  for (let x = 0; x < width; x += 16 / <i32> sizeof<L>()) {
    const from = rows + x * sizeof<L>();
    for (let row = written; row < read; row++) v128.store(from + row * ROW_STRIDE, i32x4.splat(0));
    const shift = transformLines<L>(type, size, from, ROW_STRIDE, isHalf, COLUMN_SHIFT);
    if (width == 4) emitColumns<T, L>(to, stride, height, shift, true);
    else emitColumns<T, L>(to + x * sizeof<T>(), stride, height, shift, false);
  }
}

/** A DCT of the first coefficient alone is flat. @inline */
function transformFlat<T>(to: usize, stride: usize, kind: i32): void {
  const rowShift = fieldOf(ROW_SHIFTS, bitField(kind, KIND_WIDTH, 3) + bitField(kind, KIND_HEIGHT, 3));
  const row = round2(round2(2896 * <i32> load<i16>(scratch, SCRATCH_COEFFICIENTS), 12), rowShift);
  v128.store(scratch, splat16(round2(round2(2896 * row, 12), COLUMN_SHIFT)), SCRATCH_LINE);
  emitBlock<T>(to, stride, kind, scratch + SCRATCH_LINE, 0, 0);
}

/**
 * At 8 bits the standard clamps to 16 bits everywhere. Deeper samples get 16-bit lanes too if the coefficients add up
 * to so little that no step can overflow: a pass gains less than 2, and at 10 bits the columns are clamped to 16 bits.
 */
export function applyTransform<T>(to: usize, stride: usize, kind: i32, coefficients: usize): void {
  if (!bitField(kind, KIND_LOSSLESS, 1)) {
    dequantise<i16>(kind, coefficients);
    const fits = bitDepth == 8 || totalSize < (bitDepth == 10 ? 16384 : 8192);
    if (fits) {
      if (usedPositions | bitField(kind, KIND_ROW_TYPE, 4)) transformBlock<T, i16>(to, stride, kind);
      else transformFlat<T>(to, stride, kind);
    }
    clearCoefficients<i16>(kind, coefficients);
    if (fits) return;
  }
  dequantise<i32>(kind, coefficients);
  transformBlock<T, i32>(to, stride, kind);
  clearCoefficients<i32>(kind, coefficients);
}
