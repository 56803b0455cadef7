/**
 * The block being coded, and what its neighbours tell about it. A way to code it is a "choice": a block record as the
 * decoder lays it out. Blocks never hang over the picture's last cells, because partitions that would are split.
 */

import { planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { bitField, setWord, word } from "../../../common/kernels/words.ts";
import { BLOCK_BYTES, pair } from "../../kernels/geometry.ts";
import { sizeFields } from "../../kernels/parse/block_modes.ts";
import { cellAt, modesAbove, modesLeft, quarterOf } from "../../kernels/parse/cells.ts";
import { predictVectorsFor } from "../../kernels/parse/mv_candidates.ts";
import {
  BLOCK_MODES,
  BLOCK_PLACE,
  MODES_CHROMA_TRANSFORM_SIZE,
  MODES_REFERENCE,
  MODES_SKIP,
  MODES_TRANSFORM_SIZE,
} from "../../layout/control.ts";
import { hadamardError, squaredError } from "./distortion.ts";
import { frame, source } from "./job.ts";

const LARGEST_TRANSFORM = 3;

/** In cells. */
export let column = 0;
export let row = 0;
/** In units of 4 samples. */
export let widthLog2 = 0;
export let heightLog2 = 0;
/** In luma samples. A block under 8x8 counts as its whole cell. */
export let width = 0;
export let height = 0;
export let largestTransform = 0;
/** The modes words of the neighbours. */
export let above = 0;
export let left = 0;

export function useBlock(cellColumn: i32, cellRow: i32, unitsWideLog2: i32, unitsHighLog2: i32): void {
  column = cellColumn;
  row = cellRow;
  widthLog2 = unitsWideLog2;
  heightLog2 = unitsHighLog2;
  width = 4 << max(1, widthLog2);
  height = 4 << max(1, heightLog2);
  largestTransform = min(min(widthLog2, heightLog2), LARGEST_TRANSFORM);
  above = modesAbove(cellAt(column, row), row);
  left = modesLeft(cellAt(column, row), column);
  predictVectorsFor(column, row, widthLog2, heightLog2);
}

/** The block's first sample in a plane of a frame. @inline */
export function samplesIn(buffer: usize, plane: i32): usize {
  const side = select(4, 8, plane);
  return sampleAt<u8>(buffer, plane, side * column, side * row);
}

/** Between the source and the frame. */
export function planeError(plane: i32): f32 {
  const stride = planeStride(frame, plane), shift = <i32> (plane > 0);
  return <f32> squaredError(
    samplesIn(source, plane),
    stride,
    samplesIn(frame, plane),
    stride,
    width >> shift,
    height >> shift,
  );
}

/** The Hadamard error between the source's luma and the frame's. */
export function lumaEstimate(): f32 {
  const stride = planeStride(frame, 0);
  return <f32> hadamardError(samplesIn(source, 0), stride, samplesIn(frame, 0), stride, width, height);
}

/** @inline */
export function modesOf(choice: usize): i32 {
  return word(choice, BLOCK_MODES);
}

/** Of the first or the second reference. 0 if there is none. @inline */
export function referenceOf(choice: usize, list: i32): i32 {
  return bitField(modesOf(choice), MODES_REFERENCE + 2 * list, 2);
}

/** @inline */
export function vectorOf(choice: usize, list: i32): i32 {
  return load<i32>(quarterOf(choice, 0) + 4 * list);
}

/** @inline */
export function intraModeOf(choice: usize, quarter: i32, plane: i32): i32 {
  return load<i32>(quarterOf(choice, quarter) + select(4, 0, plane));
}

/** @inline */
export function isSkipped(choice: usize): bool {
  return bitField(modesOf(choice), MODES_SKIP, 1) != 0;
}

/** Starts a choice for this block, with the largest transform. @inline */
export function startChoice(choice: usize, modes: i32): void {
  setWord(choice, BLOCK_PLACE, pair(column, row));
  setWord(choice, BLOCK_MODES, modes | sizeFields(widthLog2, heightLog2, largestTransform));
}

/** Replaces a field of the modes word. @inline */
export function setField(choice: usize, shift: i32, bits: i32, value: i32): void {
  setWord(choice, BLOCK_MODES, (modesOf(choice) & ~(((1 << bits) - 1) << shift)) | value << shift);
}

export function setTransformSize(choice: usize, size: i32): void {
  const fields = sizeFields(widthLog2, heightLog2, size);
  setField(choice, MODES_TRANSFORM_SIZE, 2, size);
  setField(choice, MODES_CHROMA_TRANSFORM_SIZE, 2, bitField(fields, MODES_CHROMA_TRANSFORM_SIZE, 2));
}

/** @inline */
export function transformSizeOf(choice: usize, plane: i32): i32 {
  return bitField(modesOf(choice), select(MODES_CHROMA_TRANSFORM_SIZE, MODES_TRANSFORM_SIZE, plane), 2);
}

/** @inline */
export function copyChoice(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to + BLOCK_BYTES - 16, v128.load(from + BLOCK_BYTES - 16));
}
