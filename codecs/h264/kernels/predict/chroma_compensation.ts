/** Prediction of a partition's subsampled chroma (8.4.2.2.2). Samples are of type T. */

import { copyClamped } from "../../../common/kernels/frame.ts";
import { REFERENCE_CHROMA_OFFSET_SHIFT } from "../../layout/slices.ts";
import { Frame, Picture, Samples } from "../picture.ts";
import { PADDED_REFERENCE, scratch } from "../scratch.ts";
import { bilinear, interpolateChroma, pairsAt, rowTaps, storeCbAndCr } from "./interpolation.ts";
import { fieldShift, firstSample, isInside, PADDED_STRIDE, Partition } from "./references.ts";

const PADDED_CR: usize = 17 * PADDED_STRIDE;

/** Where `findChroma` found the partition, and at what eighths of a sample. */
class Chroma {
  static cb: usize = 0;
  static toCr: usize = 0;
  static stride: usize = 0;
  static x: i32 = 0;
  static y: i32 = 0;
}

/** @inline */
function chromaShiftY(): i32 {
  return <i32> (Picture.chromaRows == 8);
}

function padChroma<T>(padded: usize, samples: usize, rows: i32, x: i32, y: i32): void {
  const columns = Picture.columns << 3,
    width = (Partition.width >> 1) + 1,
    height = (Partition.height >> chromaShiftY()) + 1;
  const stride = Chroma.stride;
  copyClamped<T>(padded, PADDED_STRIDE, samples, stride, columns, rows, x, y, width, height);
  copyClamped<T>(padded + PADDED_CR, PADDED_STRIDE, samples + Frame.toCr, stride, columns, rows, x, y, width, height);
  Chroma.cb = padded;
  Chroma.toCr = PADDED_CR;
  Chroma.stride = PADDED_STRIDE;
}

/** Fills `Chroma`. A block that hangs over the edge is copied to the half of the scratch area that `list` picks. @inline */
function findChroma<T>(picture: i32, vector: i32, list: i32): void {
  const samples = firstSample(picture, 1, Frame.chromaStride), shiftY = chromaShiftY();
  const rows = Frame.height >> (fieldShift(picture) + shiftY);
  const eighthsY = ((vector >> 16) << (1 - shiftY)) + (picture >> REFERENCE_CHROMA_OFFSET_SHIFT);
  const x = (Partition.x >> 1) + (vector << 16 >> 19), y = (Partition.y >> shiftY) + (eighthsY >> 3);
  const right = (Picture.columns << 3) - (Partition.width >> 1) - x, bottom = rows - (Partition.height >> shiftY) - y;
  const stride = Frame.chromaStride << fieldShift(picture);
  Chroma.x = vector & 7;
  Chroma.y = eighthsY & 7;
  Chroma.stride = stride;
  Chroma.cb = samples + y * stride + x * sizeof<T>();
  Chroma.toCr = Frame.toCr;
  // The row below is read even where its weight is 0.
  if (!isInside(x, y, right - <i32> ((vector & 7) != 0), bottom - 1)) {
    padChroma<T>(scratch(PADDED_REFERENCE) + list * 2 * PADDED_CR, samples, rows, x, y);
  }
}

/** Predicts subsampled Cb, and Cr `toCr` bytes after it. */
export function compensateChroma<T>(to: usize, toCr: usize, toStride: usize, picture: i32, vector: i32): void {
  findChroma<T>(picture, vector, 0);
  const rows = Partition.height >> chromaShiftY();
  interpolateChroma<T>(to, toCr, toStride, Chroma.cb, Chroma.toCr, Chroma.stride, rows, Chroma.x, Chroma.y);
}

/** Predicts 8-bit subsampled chroma from two pictures in one pass, with `weight` 64ths of the second. */
export function blendChroma(to: usize, picture0: i32, vector0: i32, picture1: i32, vector1: i32, weight: i32): void {
  findChroma<u8>(picture0, vector0, 0);
  let from0 = Chroma.cb;
  const toCr0 = Chroma.toCr, stride0 = Chroma.stride;
  const upper0 = rowTaps(Chroma.x, 8 - Chroma.y), lower0 = rowTaps(Chroma.x, Chroma.y);
  findChroma<u8>(picture1, vector1, 1);
  let from1 = Chroma.cb;
  const upper1 = rowTaps(Chroma.x, 8 - Chroma.y), lower1 = rowTaps(Chroma.x, Chroma.y);
  const weights = i16x8.splat(<i16> (weight << 7));
  let cb0 = pairsAt(from0), cr0 = pairsAt(from0 + toCr0), cb1 = pairsAt(from1), cr1 = pairsAt(from1 + Chroma.toCr);
  let rows = Partition.height >> chromaShiftY();
  do {
    from0 += stride0;
    from1 += Chroma.stride;
    const nextCb0 = pairsAt(from0), nextCb1 = pairsAt(from1);
    const cb = mix(bilinear(cb0, upper0, nextCb0, lower0), bilinear(cb1, upper1, nextCb1, lower1), weights);
    const nextCr0 = pairsAt(from0 + toCr0), nextCr1 = pairsAt(from1 + Chroma.toCr);
    const cr = mix(bilinear(cr0, upper0, nextCr0, lower0), bilinear(cr1, upper1, nextCr1, lower1), weights);
    storeCbAndCr(to, Frame.toCr, cb, cr);
    cb0 = nextCb0;
    cb1 = nextCb1;
    cr0 = nextCr0;
    cr1 = nextCr1;
    to += Samples.chromaStride;
  } while (--rows);
}

/** (first * (64 - w) + second * w + 32) >> 6, where `weights` is w << 7 so that it fits for any implicit w. @inline */
function mix(first: v128, second: v128, weights: v128): v128 {
  return i16x8.add(first, i16x8.relaxed_q15mulr_s(i16x8.shl(i16x8.sub(second, first), 2), weights));
}
