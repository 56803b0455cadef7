/** Intra prediction of one record of the transforms section (section 7.11.2). */

import { planeHeight, planeStride, planeWidth, sampleAt } from "../../../common/kernels/frame.ts";
import {
  factorPair,
  maximaFor,
  packSamples,
  splat16,
  storeSamples4,
  zipHigh16,
  zipHigh64,
  zipLow16,
} from "../../../common/kernels/lanes.ts";
import { section } from "../../../common/kernels/picture.ts";
import { bitField, signedField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  CFL_PRED,
  D67_PRED,
  DC_PRED,
  INTRA_BLENDS,
  INTRA_HAS_ABOVE,
  INTRA_HAS_ABOVE_RIGHT,
  INTRA_HAS_BELOW_LEFT,
  INTRA_HAS_LEFT,
  KIND_HEIGHT,
  KIND_PLANE,
  KIND_WIDTH,
  PAETH_PRED,
  PALETTE_PRED,
  RECURSIVE_PRED,
  SECTION_EXTRAS,
  SMOOTH_PRED,
  SMOOTH_V_PRED,
  TRANSFORM_DETAIL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  TRANSFORM_PREDICTION,
  V_PRED,
} from "../../layout/control.ts";
import { bitDepth, chromaShiftX, chromaShiftY, fieldOf, xOf, yOf } from "../geometry.ts";
import { choose, putSamples, roundShift32, sumLanes32, weighPairs } from "../lanes.ts";
import { scratch, SCRATCH_OVERLAY } from "../scratch.ts";
import { MODE_ANGLES, RECURSIVE_TAPS, SMOOTH_WEIGHTS } from "../tables/intra.ts";
import { blendIntra, OVERLAY_STRIDE } from "./blend.ts";
import { predictFromLuma, predictPalette } from "./intra_colour.ts";
import { predictDirectional } from "./intra_directional.ts";
import { aboveRow, edgeAt, fillEdge, gatherEdges, leftColumn } from "./intra_edges.ts";
import { sampleAbove } from "./kept_rows.ts";

/** @inline */
function sumEdge(edge: usize, count: i32): v128 {
  if (count == 4) return i32x4.extadd_pairwise_i16x8_s(v128.load64_zero(edge));
  let sums = i32x4.splat(0);
  for (let i = 0; i < count; i += 8) sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(v128.load(edge + 2 * i)));
  return sums;
}

/** Section 7.11.2.5. */
function meanOfEdges(width: i32, height: i32, flags: i32): i32 {
  const across = select(width, 0, flags & INTRA_HAS_ABOVE), down = select(height, 0, flags & INTRA_HAS_LEFT);
  if (across + down == 0) return 1 << (bitDepth - 1);
  const sum = sumLanes32(i32x4.add(sumEdge(aboveRow(), across), sumEdge(leftColumn(), down)));
  return <u32> (sum + ((across + down) >> 1)) / <u32> (across + down);
}

/** Repeats a row of 16-bit values, or with a `rowStep` of 2 the values of a column. @inline */
function repeatEdge<T>(to: usize, stride: usize, width: i32, height: i32, edge: usize, rowStep: usize): void {
  const maxima = maximaFor(bitDepth);
  for (; height > 0; height--, to += stride, edge += rowStep) {
    for (let x = 0; x < width; x += 8) {
      putSamples<T>(
        to + x * sizeof<T>(),
        rowStep ? v128.load16_splat(edge) : v128.load(edge + 2 * x),
        maxima,
        width < 8,
      );
    }
  }
}

/** Section 7.11.2.2. */
function predictPaeth<T>(to: usize, stride: usize, width: i32, height: i32): void {
  const corner = v128.load16_splat(aboveRow() - 2), maxima = maximaFor(bitDepth);
  for (let x = 0; x < width; x += 8, to += 8 * sizeof<T>()) {
    const up = v128.load(aboveRow() + 2 * x), rise = i16x8.sub(up, corner), toLeft = i16x8.abs(rise);
    for (let y = 0; y < height; y++) {
      const side = v128.load16_splat(leftColumn() + 2 * y), fall = i16x8.sub(side, corner);
      const toAbove = i16x8.abs(fall), toCorner = i16x8.abs(i16x8.add(rise, fall));
      const other = choose(corner, up, i16x8.gt_s(toAbove, toCorner));
      putSamples<T>(
        to + y * stride,
        choose(other, side, i16x8.gt_s(toLeft, i16x8.min_s(toAbove, toCorner))),
        maxima,
        width < 8,
      );
    }
  }
}

/** Section 7.11.2.6. A mode with one direction counts it twice. */
function predictSmooth<T>(to: usize, stride: usize, width: i32, height: i32, mode: i32): void {
  const bottom = edgeAt(leftColumn(), height - 1), right = edgeAt(aboveRow(), width - 1), maxima = maximaFor(bitDepth);
  const down = mode == SMOOTH_PRED ? 1 : mode == SMOOTH_V_PRED ? 2 : 0, across = 2 - down;
  const rounder = i32x4.splat(256 * (down * bottom + across * right + 1));
  for (let x = 0; x < width; x += 8, to += 8 * sizeof<T>()) {
    const drop = i16x8.mul(i16x8.sub(v128.load(aboveRow() + 2 * x), splat16(bottom)), splat16(down));
    const weights = i16x8.mul(v128.load(SMOOTH_WEIGHTS + 2 * (width + x)), splat16(across));
    for (let y = 0; y < height; y++) {
      const pair = factorPair(edgeAt(SMOOTH_WEIGHTS, height + y), edgeAt(leftColumn(), y) - right);
      putSamples<T>(to + y * stride, weighPairs(drop, weights, pair, rounder, 9), maxima, width < 8);
    }
  }
}

/** The products of two of the seven neighbours' taps with their values, for four outputs. @inline */
function weighNeighbours(taps: usize, values: v128, isLower: bool): v128 {
  const a = v128.load(taps), b = v128.load(taps, 16);
  return i32x4.dot_i16x8_s(isLower ? zipHigh16(a, b) : zipLow16(a, b), values);
}

/** @inline */
function recursiveRow(taps: usize, a: v128, b: v128, c: v128, d: v128, isLower: bool): v128 {
  const first = i32x4.add(weighNeighbours(taps, a, isLower), weighNeighbours(taps + 32, b, isLower));
  const second = i32x4.add(weighNeighbours(taps + 48, c, isLower), weighNeighbours(taps + 80, d, isLower));
  return roundShift32(i32x4.add(first, second), 4);
}

/** Section 7.11.2.3. The above row is replaced by each second row as it is made. */
function predictRecursive<T>(to: usize, stride: usize, width: i32, height: i32, filter: i32): void {
  const taps = RECURSIVE_TAPS + 7 * 16 * filter, maxima = maximaFor(bitDepth);
  for (let y = 0; y < height; y += 2, to += 2 * stride) {
    let corner = edgeAt(leftColumn(), y - 1), side = v128.load32_splat(leftColumn() + 2 * y);
    for (let x = 0; x < width; x += 4) {
      const up = aboveRow() + 2 * x, last = edgeAt(up, 3);
      const a = factorPair(corner, edgeAt(up, 0)), b = v128.load32_splat(up, 2), c = factorPair(0, last);
      const sums = i16x8.narrow_i32x4_s(
        recursiveRow(taps, a, b, c, side, false),
        recursiveRow(taps, a, b, c, side, true),
      );
      const rows = packSamples<u16>(sums, maxima), lower = zipHigh64(rows, rows);
      putSamples<T>(to + x * sizeof<T>(), rows, maxima, true);
      putSamples<T>(to + stride + x * sizeof<T>(), lower, maxima, true);
      storeSamples4<u16>(up, lower);
      side = v128.shuffle<u16>(rows, rows, 3, 7, 3, 7, 3, 7, 3, 7);
      corner = last;
    }
  }
}

/** @param samples The address of the record's first sample in the frame. */
export function predictIntra<T>(picture: usize, frame: usize, record: usize, samples: usize, stride: usize): void {
  const kind = word(record, TRANSFORM_KIND),
    place = word(record, TRANSFORM_PLACE),
    detail = word(record, TRANSFORM_DETAIL);
  const plane = bitField(kind, KIND_PLANE, 2), prediction = word(record, TRANSFORM_PREDICTION);
  const width = 4 << bitField(kind, KIND_WIDTH, 3), height = 4 << bitField(kind, KIND_HEIGHT, 3);
  const mode = prediction & 255, parameter = signedField(prediction, 8, 8), flags = prediction >> 16;
  if (mode == PALETTE_PRED) {
    predictPalette<T>(samples, stride, width, height, wordAt(section(picture, SECTION_EXTRAS), detail), plane);
    return;
  }

  const angle = <u32> (mode - V_PRED) < <u32> D67_PRED ? fieldOf(MODE_ANGLES, mode) + 3 * parameter : 135;
  const columns = planeWidth(frame, plane) - xOf(place), rows = planeHeight(frame, plane) - yOf(place);
  const across = width + select(height, 0, angle < 90), down = height + select(width, 0, angle > 180);
  const decodedAcross = min(columns, select(2 * width, width, flags & INTRA_HAS_ABOVE_RIGHT));
  const decodedDown = min(rows, select(2 * height, height, flags & INTRA_HAS_BELOW_LEFT));
  const above = sampleAbove<T>(picture, samples, stride, plane, xOf(place), yOf(place));
  gatherEdges<T>(samples, above, stride, flags, across, down, decodedAcross, decodedDown);

  const blends = flags & INTRA_BLENDS;
  const to = blends ? scratch + SCRATCH_OVERLAY : samples, toStride = blends ? <usize> OVERLAY_STRIDE : stride;
  if (mode == DC_PRED || (mode == CFL_PRED && parameter == 0)) {
    fillEdge(aboveRow(), 0, width, meanOfEdges(width, height, flags));
    repeatEdge<T>(to, toStride, width, height, aboveRow(), 0);
  } else if (mode <= D67_PRED) {
    if (angle == 90) repeatEdge<T>(to, toStride, width, height, aboveRow(), 0);
    else if (angle == 180) repeatEdge<T>(to, toStride, width, height, leftColumn(), 2);
    else predictDirectional<T>(to, toStride, width, height, angle, flags, columns, rows);
  } else if (mode < PAETH_PRED) predictSmooth<T>(to, toStride, width, height, mode);
  else if (mode == PAETH_PRED) predictPaeth<T>(to, toStride, width, height);
  else if (mode == RECURSIVE_PRED) predictRecursive<T>(to, toStride, width, height, parameter);
  else {
    const luma = sampleAt<T>(frame, 0, xOf(place) << chromaShiftX, yOf(place) << chromaShiftY);
    const flat = meanOfEdges(width, height, flags);
    predictFromLuma<T>(to, toStride, width, height, luma, planeStride(frame, 0), detail, parameter, flat);
  }
  if (blends) blendIntra<T>(samples, stride, plane, width, height, mode, detail);
}
