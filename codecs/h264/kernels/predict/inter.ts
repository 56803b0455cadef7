/** Inter prediction of a macroblock (8.4.2): its partitions, their two lists, and the choice of weights (8.4.3). */

import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  MB_FIELD,
  MB_INFO,
  MB_QUADRANT_SHAPES_SHIFT,
  MB_REFERENCES,
  MB_SHAPE_SHIFT,
  MB_SLICE,
  MB_SMALL_BLOCKS,
  MB_VECTORS,
  SHAPE_TWO_COLUMNS,
  SHAPE_TWO_ROWS,
  SHAPE_WHOLE,
  VECTOR_SET_WORDS,
} from "../../layout/macroblocks.ts";
import {
  REFERENCE_PICTURE,
  REFERENCE_WEIGHTS,
  REFERENCE_WEIGHTS_CHROMA,
  REFERENCE_WEIGHTS_LUMA,
  SLICE_LOG2_DENOMINATORS,
} from "../../layout/slices.ts";
import { firstBlockOf, partsOf } from "../bit_masks.ts";
import { Picture, planeDepth, planeSamples, REFERENCE_BYTES, referenceList, Samples, sliceAt } from "../picture.ts";
import { scratch, SECOND_PREDICTION } from "../scratch.ts";
import { compensateChroma } from "./chroma_compensation.ts";
import { compensateFullPlane } from "./luma_compensation.ts";
import { Partition } from "./references.ts";
import {
  averageBlocks,
  blendBlocks,
  EQUAL_WEIGHT,
  implicitWeight,
  scaleBlock,
  SECOND_STRIDE,
  weighBlocks,
} from "./weighting.ts";

const SECOND_PLANE_BYTES: usize = 16 * SECOND_STRIDE;

/** The slice of the macroblock, and the entries that the partition predicts from; `second` is 0 if it has one. */
let slice: usize = 0;
let first: usize = 0;
let second: usize = 0;

function weighExplicitly<T>(to: usize, stride: usize, plane: i32, width: i32, rows: i32): void {
  const other = scratch(SECOND_PREDICTION) + plane * SECOND_PLANE_BYTES;
  const shift = word(slice, SLICE_LOG2_DENOMINATORS + min(plane, 1)), depth = planeDepth(plane);
  const packed0 = word(first, REFERENCE_WEIGHTS + plane), weight0 = <i32> <i16> packed0, offset0 = packed0 >> 16;
  if (second != 0) {
    const packed1 = word(second, REFERENCE_WEIGHTS + plane);
    const addend = ((offset0 + (packed1 >> 16) + 1) | 1) << shift;
    weighBlocks<T>(to, stride, other, width, rows, weight0, <i16> packed1, addend, shift + 1, depth);
  } else if (sizeof<T>() == 1) {
    scaleBlock(to, stride, width, rows, weight0, offset0, shift);
  } else {
    weighBlocks<T>(to, stride, other, width, rows, weight0, 0, (offset0 << shift) + (1 << shift >> 1), shift, depth);
  }
}

/** Turns the one or two predictions of a plane into the final one. @inline */
function weigh<T>(to: usize, stride: usize, plane: i32, width: i32, rows: i32, isExplicit: i32, weight: i32): void {
  const other = scratch(SECOND_PREDICTION) + plane * SECOND_PLANE_BYTES;
  if (isExplicit) weighExplicitly<T>(to, stride, plane, width, rows);
  else if (second == 0) return;
  else if (weight == EQUAL_WEIGHT) averageBlocks<T>(to, stride, other, width, rows);
  else if (sizeof<T>() == 1 && <u32> weight <= 64) blendBlocks(to, to, stride, other, SECOND_STRIDE, rows, weight);
  else weighBlocks<T>(to, stride, other, width, rows, 64 - weight, weight, 32, 6, planeDepth(plane));
}

/** Predicts `Partition`, which lies at (x, y) of the macroblock, from `first` and `second`. */
function predictPartition<T>(x: i32, y: i32, vector0: i32, vector1: i32): void {
  const width = Partition.width, height = Partition.height, other = scratch(SECOND_PREDICTION);
  const picture0 = word(first, REFERENCE_PICTURE), picture1 = second != 0 ? word(second, REFERENCE_PICTURE) : 0;
  const weight = second != 0 ? implicitWeight(slice, first, second) : 0;
  const explicitLuma = (picture0 | picture1) & REFERENCE_WEIGHTS_LUMA;
  const explicitChroma = (picture0 | picture1) & REFERENCE_WEIGHTS_CHROMA;
  for (let plane = 0; plane < Picture.fullPlanes; plane++) {
    const stride = Samples.lumaStride, to = planeSamples(plane) + y * stride + x * sizeof<T>();
    compensateFullPlane<T>(to, stride, plane, picture0, vector0);
    if (second != 0) {
      compensateFullPlane<T>(other + plane * SECOND_PLANE_BYTES, SECOND_STRIDE, plane, picture1, vector1);
    }
    weigh<T>(to, stride, plane, width, height, plane == 0 ? explicitLuma : explicitChroma, weight);
  }
  if (Picture.chromaRows == 0) return;
  const shiftY = <i32> (Picture.chromaRows == 8), stride = Samples.chromaStride, toCr = Samples.cr - Samples.cb;
  const to = Samples.cb + (y >> shiftY) * stride + (x >> 1) * sizeof<T>();
  compensateChroma<T>(to, toCr, stride, picture0, vector0);
  if (second != 0) {
    compensateChroma<T>(other + SECOND_PLANE_BYTES, SECOND_PLANE_BYTES, SECOND_STRIDE, picture1, vector1);
  }
  weigh<T>(to, stride, 1, 8, height >> shiftY, explicitChroma, weight);
  weigh<T>(to + toCr, stride, 2, 8, height >> shiftY, explicitChroma, weight);
}

/** Sets `first` and `second` for a quadrant, and returns whether it uses list 0. @inline */
function selectEntries(macroblock: usize, quadrant: i32, isField: bool, row: i32): bool {
  const references = load<u64>(wordAt(macroblock, MB_REFERENCES)) >> 8 * quadrant;
  const reference0 = <i32> <i8> references, reference1 = <i32> <i8> (references >> 32);
  const entry1 = referenceList(slice, 1, isField, row) + reference1 * REFERENCE_BYTES;
  first = select<usize>(referenceList(slice, 0, isField, row) + reference0 * REFERENCE_BYTES, entry1, reference0 >= 0);
  second = select<usize>(entry1, 0, (reference0 | reference1) >= 0);
  return reference0 >= 0;
}

/** Predicts the macroblock at (column, row), to which `Samples` points. */
export function predictInter<T>(macroblock: usize, column: i32, row: i32): void {
  const info = word(macroblock, MB_INFO), isField = (info & MB_FIELD) != 0;
  slice = sliceAt(word(macroblock, MB_SLICE));
  const shape = bitField(info, MB_SHAPE_SHIFT, 2), top = 16 * (row >> <i32> isField);
  if (shape == SHAPE_WHOLE) {
    const usesList0 = selectEntries(macroblock, 0, isField, row), vector1 = word(macroblock, MB_VECTORS + 4);
    Partition.x = 16 * column;
    Partition.y = top;
    Partition.width = Partition.height = 16;
    predictPartition<T>(0, 0, select<i32>(word(macroblock, MB_VECTORS), vector1, usesList0), vector1);
    return;
  }
  for (let quadrants = partsOf(shape); quadrants != 0; quadrants &= quadrants - 1) {
    const quadrant = ctz(quadrants), usesList0 = selectEntries(macroblock, quadrant, isField, row);
    const inner = bitField(info, MB_QUADRANT_SHAPES_SHIFT + 2 * quadrant, 2);
    Partition.width = 16 >> <i32> ((shape & SHAPE_TWO_COLUMNS) != 0) >> <i32> ((inner & SHAPE_TWO_COLUMNS) != 0);
    Partition.height = 16 >> (shape & SHAPE_TWO_ROWS) >> (inner & SHAPE_TWO_ROWS);
    for (let parts = partsOf(inner); parts != 0; parts &= parts - 1) {
      const block = firstBlockOf(quadrant) + (firstBlockOf(ctz(parts)) >> 1), x = 4 * (block & 3), y = block & 12;
      let vectors = wordAt(macroblock, MB_VECTORS + quadrant), listWords = 4;
      if (info & MB_SMALL_BLOCKS) {
        vectors = wordAt(Picture.vectors, word(macroblock, MB_VECTORS) * VECTOR_SET_WORDS + block);
        listWords = 16;
      }
      Partition.x = 16 * column + x;
      Partition.y = top + y;
      const vector1 = word(vectors, listWords);
      predictPartition<T>(x, y, select<i32>(word(vectors, 0), vector1, usesList0), vector1);
    }
  }
}
