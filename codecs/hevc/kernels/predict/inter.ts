/** Inter prediction of one block (8.5.3.3): finds its reference samples and chooses how they are combined. */

import { copyClamped, planeAddress, planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { bitField, word } from "../../../common/kernels/words.ts";
import * as b from "../../layout/blocks.ts";
import * as s from "../../layout/slices.ts";
import { Picture } from "../current.ts";
import { PADDED, PADDED_BYTES, PADDED_STRIDE, PREDICTION_BYTES, PREDICTIONS, Scratch } from "../scratch.ts";
import { averageBlocks, interpolate, Target } from "./interpolate.ts";
import { Average, Keep, PRECISION, Round, weigh } from "./output.ts";
import { ChromaFilter, isLuma, LumaFilter, tapsBefore } from "./taps.ts";

/** The result of `locate`. */
class Source {
  static stride: usize = 0;
  static fractionX: i32 = 0;
  static fractionY: i32 = 0;
}

/** Finds the block that a vector points to, in the reference frame or, near its edges, in the copy at `padded`. @inline */
function locate<T, Filter>(picture: i32, plane: i32, x: i32, y: i32, vector: i32, padded: usize): usize {
  const shiftX = isLuma<Filter>() ? 0 : Picture.chromaShiftX, shiftY = isLuma<Filter>() ? 0 : Picture.chromaShiftY;
  const vectorX = <i32> <i16> vector, vectorY = vector >> 16;
  const fractionX = Source.fractionX = isLuma<Filter>() ? vectorX & 3 : (vectorX << (1 - shiftX)) & 7;
  const fractionY = Source.fractionY = isLuma<Filter>() ? vectorY & 3 : (vectorY << (1 - shiftY)) & 7;
  x += vectorX >> (2 + shiftX);
  y += vectorY >> (2 + shiftY);
  const beforeX = select<i32>(tapsBefore<Filter>(), 0, fractionX),
    beforeY = select<i32>(tapsBefore<Filter>(), 0, fractionY);
  const width = Target.width + select<i32>(<i32> sizeof<Filter>() - 1, 0, fractionX);
  const height = Target.height + select<i32>(<i32> sizeof<Filter>() - 1, 0, fractionY);
  const left = x - beforeX, top = y - beforeY;
  const planeWidth = Picture.width >> shiftX, planeHeight = Picture.height >> shiftY;
  const frame = referenceFrame(Picture.descriptor, picture - 1);
  const stride = planeStride(frame, plane);
  if ((left | top | (planeWidth - left - width) | (planeHeight - top - height)) >= 0) {
    Source.stride = stride;
    return sampleAt<T>(frame, plane, x, y);
  }
  copyClamped<T>(
    padded,
    PADDED_STRIDE,
    planeAddress(frame, plane),
    stride,
    planeWidth,
    planeHeight,
    left,
    top,
    width,
    height,
  );
  Source.stride = PADDED_STRIDE;
  return padded + beforeY * PADDED_STRIDE + beforeX * sizeof<T>();
}

/** One list's word in a table of weights. @inline */
function weightEntry(table: usize, references: i32, list: i32, plane: i32): i32 {
  const index = bitField(references, b.REFERENCES_INDEX_SHIFT + 8 * list, 8);
  return word(table, s.WEIGHTS_ENTRIES + (list * s.MAX_LIST_ENTRIES + index) * 3 + plane);
}

/** Predicts with explicit weights and returns true, unless they are those of default weighting. */
function predictWeighted<T, Filter>(block: usize, plane: i32, x: i32, y: i32, table: usize): bool {
  const references = word(block, b.BLOCK_REFERENCES);
  const log2Denominator = word(table, plane ? s.WEIGHTS_CHROMA_LOG2_DENOMINATOR : s.WEIGHTS_LUMA_LOG2_DENOMINATOR);
  const uses0 = bitField(references, 0, 8) != 0, uses1 = bitField(references, 8, 8) != 0;
  const entry0 = uses0 ? weightEntry(table, references, 0, plane) : 0;
  const entry1 = uses1 ? weightEntry(table, references, 1, plane) : 0;
  if (entry0 == <i32> uses0 << log2Denominator && entry1 == <i32> uses1 << log2Denominator) return false;
  const kept = Scratch.base + PREDICTIONS;
  for (let list = 0; list < 2; list++) {
    const picture = bitField(references, 8 * list, 8);
    if (!picture) continue;
    const from = locate<T, Filter>(picture, plane, x, y, word(block, b.BLOCK_VECTORS + list), Scratch.base + PADDED);
    interpolate<T, Filter, Keep>(
      kept + list * PREDICTION_BYTES,
      from,
      Source.stride,
      Source.fractionX,
      Source.fractionY,
    );
  }
  // With one prediction, adding the offset after the shift is the same as adding twice it to this sum.
  const shift = log2Denominator + PRECISION - Target.depth + <i32> (uses0 && uses1);
  const offsets = ((entry0 >> 16) + (entry1 >> 16)) << <i32> (uses0 != uses1);
  const addend = (offsets + 1) << (shift - 1);
  const to = Target.samples, stride = Target.stride, other = kept + PREDICTION_BYTES;
  weigh<T>(
    to,
    stride,
    Target.width,
    Target.height,
    kept,
    other,
    <i16> entry0,
    <i16> entry1,
    addend,
    shift,
    Target.depth,
  );
  return true;
}

/** @inline */
function predictPlane<T, Filter>(frame: usize, block: usize, plane: i32, x: i32, y: i32, weights: usize): void {
  Target.samples = sampleAt<T>(frame, plane, x, y);
  Target.stride = planeStride(frame, plane);
  if (weights && predictWeighted<T, Filter>(block, plane, x, y, weights)) return;
  const references = word(block, b.BLOCK_REFERENCES);
  const picture0 = bitField(references, 0, 8), picture1 = bitField(references, 8, 8);
  const vector0 = word(block, b.BLOCK_VECTORS), vector1 = word(block, b.BLOCK_VECTORS + 1);
  const padded = Scratch.base + PADDED, kept = Scratch.base + PREDICTIONS;

  const first = locate<T, Filter>(picture0 ? picture0 : picture1, plane, x, y, picture0 ? vector0 : vector1, padded);
  const stride = Source.stride, fractionX = Source.fractionX, fractionY = Source.fractionY;
  // Averaging a prediction with itself changes nothing.
  if (!picture0 || !picture1 || (picture0 == picture1 && vector0 == vector1)) {
    if (fractionX | fractionY) interpolate<T, Filter, Round>(kept, first, stride, fractionX, fractionY);
    else averageBlocks<T>(first, stride, first, stride);
    return;
  }
  const second = locate<T, Filter>(picture1, plane, x, y, vector1, padded + PADDED_BYTES);
  if (fractionX | fractionY | Source.fractionX | Source.fractionY) {
    interpolate<T, Filter, Keep>(kept, first, stride, fractionX, fractionY);
    interpolate<T, Filter, Average>(kept, second, Source.stride, Source.fractionX, Source.fractionY);
  } else {
    averageBlocks<T>(first, stride, second, Source.stride);
  }
}

/** @param weights The slice's table of explicit weights, or 0. */
export function predictInter<T>(frame: usize, block: usize, weights: usize): void {
  const position = word(block, b.BLOCK_POSITION), shape = word(block, b.BLOCK_SHAPE);
  const x = position & 0xffff, y = position >>> 16;
  Target.width = bitField(shape, 0, 8);
  Target.height = bitField(shape, b.SHAPE_HEIGHT_SHIFT, 8);
  Target.depth = Picture.lumaDepth;
  predictPlane<T, LumaFilter>(frame, block, 0, x, y, weights);
  Target.width >>= Picture.chromaShiftX;
  Target.height >>= Picture.chromaShiftY;
  Target.depth = Picture.chromaDepth;
  for (let plane = 1; plane < Picture.planes; plane++) {
    predictPlane<T, ChromaFilter>(frame, block, plane, x >> Picture.chromaShiftX, y >> Picture.chromaShiftY, weights);
  }
}
