/**
 * Inter prediction as most macroblocks have it: 8-bit 4:2:0, from frames without explicit weights, in partitions of at
 * least 8x8 whose references lie inside the picture. A block and its reference then have the same stride, and their
 * planes are the same distance apart.
 */

import { STRUCTURE_FRAME } from "../../../common/kernels/descriptors.ts";
import { planeAddress } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  MB_FIELD,
  MB_REFERENCES,
  MB_SHAPE_SHIFT,
  MB_SLICE,
  MB_SMALL_BLOCKS,
  MB_VECTORS,
  SHAPE_TWO_COLUMNS,
  SHAPE_TWO_ROWS,
  SHAPE_WHOLE,
} from "../../layout/macroblocks.ts";
import {
  REFERENCE_CHROMA_OFFSET_SHIFT,
  REFERENCE_INDEX_MASK,
  REFERENCE_PICTURE,
  REFERENCE_STRUCTURE_SHIFT,
  REFERENCE_WEIGHTS_CHROMA,
  REFERENCE_WEIGHTS_LUMA,
} from "../../layout/slices.ts";
import { partsOf } from "../bit_masks.ts";
import { Frame, Picture, REFERENCE_BYTES, referenceList, Samples, sliceAt } from "../picture.ts";
import { scratch, SECOND_PREDICTION } from "../scratch.ts";
import { blendChroma8, blendWholeChroma, copyWholeChroma, interpolateChroma8 } from "./chroma_8_bit.ts";
import { copyBlock, interpolateLuma } from "./interpolation.ts";
import { isInside } from "./references.ts";
import { blendBlocks, implicitWeight, SECOND_STRIDE } from "./weighting.ts";

/** The bits of REFERENCE_PICTURE that a plain reference lacks. */
const NOT_PLAIN = REFERENCE_WEIGHTS_LUMA | REFERENCE_WEIGHTS_CHROMA | 3 << REFERENCE_STRUCTURE_SHIFT |
  -1 << REFERENCE_CHROMA_OFFSET_SHIFT;
/** The bits of a vector that lie below a whole sample. */
const LUMA_FRACTIONS = 0x30003;
const CHROMA_FRACTIONS = 0x70007;

/** The bits of MB_INFO that rule a macroblock out: all of them if the picture's format does. */
let otherKinds = 0;
/** The last slice that was met, and its lists. */
let sliceIndex = 0;
let list0: usize = 0;
let list1: usize = 0;
/** The last two entries that were blended, and the weight of the second. */
let blended: u64 = 0;
let blendWeight = 0;

/** For the start of a kernel call. */
export function startPlainInter(): void {
  const isPlain = !Picture.isDeep && Picture.chromaRows == 8 && Picture.structure == STRUCTURE_FRAME;
  otherKinds = isPlain ? MB_FIELD | MB_SMALL_BLOCKS : -1;
  sliceIndex = -1;
}

function enterSlice(index: i32): void {
  sliceIndex = index;
  list0 = referenceList(sliceAt(index), 0, false, 0);
  list1 = referenceList(sliceAt(index), 1, false, 0);
  blended = 0;
}

/** Bytes from a sample of the frame to the same one of a REFERENCE_PICTURE. @inline */
function distanceTo(picture: i32): usize {
  return planeAddress(referenceFrame(Picture.descriptor, picture & REFERENCE_INDEX_MASK), 0) - Frame.luma;
}

/** Bytes by which a vector moves a block. @param fractionBits 2 for luma, 3 for chroma. @inline */
function shiftBy(vector: i32, fractionBits: i32, stride: usize): usize {
  return (vector >> (16 + fractionBits)) * stride + (vector << 16 >> (16 + fractionBits));
}

/** Whether all that interpolation may read is in the picture. Chroma's reach is within luma's. @inline */
function staysInside(x: i32, y: i32, width: i32, height: i32, vector: i32): bool {
  const left = x + (vector << 16 >> 18), top = y + (vector >> 18);
  return isInside(left - 2, top - 2, 16 * Picture.columns - 3 - width - left, Frame.height - 3 - height - top);
}

/** @inline */
function interpolate(to: usize, toStride: usize, from: usize, width: i32, height: i32, vector: i32): void {
  interpolateLuma<u8>(to, toStride, from, Frame.lumaStride, width, height, vector & 3, vector >> 16 & 3);
}

/**
 * Predicts the partition that starts at a quadrant, or returns false if it is not plain. Where that is no slower, one
 * that is 8 wide is written 16 wide.
 * @inline
 */
function predictPartition(macroblock: usize, quadrant: i32, left: i32, top: i32, width: i32, height: i32): bool {
  const reference0 = <i32> load<i8>(wordAt(macroblock, MB_REFERENCES) + quadrant);
  const reference1 = <i32> load<i8>(wordAt(macroblock, MB_REFERENCES + 1) + quadrant);
  const vector1 = word(macroblock, MB_VECTORS + 4 + quadrant), entry1 = list1 + reference1 * REFERENCE_BYTES;
  const vector = select<i32>(word(macroblock, MB_VECTORS + quadrant), vector1, reference0 >= 0);
  const entry = select<usize>(entry1, list0 + reference0 * REFERENCE_BYTES, reference0 < 0);
  const picture = word(entry, REFERENCE_PICTURE), x = 8 * (quadrant & 1), y = 4 * (quadrant & 2);
  if (picture & NOT_PLAIN || !staysInside(left + x, top + y, width, height, vector)) return false;

  const stride = Frame.lumaStride, chromaStride = Frame.chromaStride, distance = distanceTo(picture);
  const luma = Samples.luma + y * stride + x, cb = Samples.cb + (y >> 1) * chromaStride + (x >> 1);
  const from = luma + distance + shiftBy(vector, 2, stride), fromCb = cb + distance + shiftBy(vector, 3, chromaStride);
  if ((reference0 | reference1) < 0) {
    if (vector & LUMA_FRACTIONS) interpolate(luma, stride, from, width, height, vector);
    else copyBlock<u8>(luma, stride, from, stride, 16, height);
    if (vector & CHROMA_FRACTIONS) {
      interpolateChroma8(cb, Frame.toCr, chromaStride, fromCb, Frame.toCr, chromaStride, height >> 1, vector);
    } else copyWholeChroma(cb, fromCb, height >> 1);
    return true;
  }

  const picture1 = word(entry1, REFERENCE_PICTURE), entries = <u64> entry1 << 32 | <u32> entry;
  if (entries != blended) {
    blended = entries;
    blendWeight = implicitWeight(sliceAt(sliceIndex), entry, entry1);
  }
  if (picture1 & NOT_PLAIN || <u32> blendWeight > 64) return false;
  if (!staysInside(left + x, top + y, width, height, vector1)) return false;
  const distance1 = distanceTo(picture1), fromCb1 = cb + distance1 + shiftBy(vector1, 3, chromaStride);
  let first = from, second = luma + distance1 + shiftBy(vector1, 2, stride), secondStride = stride;
  if ((vector | vector1) & CHROMA_FRACTIONS) {
    if (vector & LUMA_FRACTIONS) interpolate(first = luma, stride, from, width, height, vector);
    if (vector1 & LUMA_FRACTIONS) {
      interpolate(scratch(SECOND_PREDICTION), secondStride = SECOND_STRIDE, second, width, height, vector1);
      second = scratch(SECOND_PREDICTION);
    }
    blendChroma8(cb, fromCb, fromCb1, height >> 1, vector, vector1, blendWeight);
  } else blendWholeChroma(cb, fromCb, fromCb1, height >> 1, blendWeight);
  blendBlocks(luma, first, stride, second, secondStride, height, blendWeight);
  return true;
}

function predictParts(macroblock: usize, shape: i32, left: i32, top: i32): bool {
  const width = 16 >> <i32> ((shape & SHAPE_TWO_COLUMNS) != 0), height = 16 >> (shape & SHAPE_TWO_ROWS);
  for (let quadrants = partsOf(shape); quadrants != 0; quadrants &= quadrants - 1) {
    if (!predictPartition(macroblock, ctz(quadrants), left, top, width, height)) return false;
  }
  return true;
}

/** Predicts the inter macroblock at `Samples`, or returns false if some of it is not plain. */
export function predictPlainInter(macroblock: usize, info: i32, column: i32, row: i32): bool {
  if ((info | 1) & otherKinds) return false;
  if (word(macroblock, MB_SLICE) != sliceIndex) enterSlice(word(macroblock, MB_SLICE));
  const shape = bitField(info, MB_SHAPE_SHIFT, 2);
  if (shape != SHAPE_WHOLE) return predictParts(macroblock, shape, 16 * column, 16 * row);
  return predictPartition(macroblock, 0, 16 * column, 16 * row, 16, 16);
}
