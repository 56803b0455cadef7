/** Super-resolution (section 7.16), of the stripes and of the borders that loop restoration reads. */

import { planeStride, planeWidth, sampleAt } from "../../../common/kernels/frame.ts";
import { loadSamples8, maximaFor } from "../../../common/kernels/lanes.ts";
import { section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { BORDER_ROWS, FRAME_UNIT_SIZES, SECTION_BORDERS, SECTION_OWN_BORDERS } from "../../layout/control.ts";
import { bitDepth, frameSection, planes, shownWidth, useGeometry } from "../geometry.ts";
import { putSamples, roundShift32, sumEach32 } from "../lanes.ts";
import { edgeAt, fillEdge } from "../predict/intra_edges.ts";
import { scratch, SCRATCH_FILTERS } from "../scratch.ts";
import { UPSCALE_FILTERS } from "../tables/inter.ts";
import { borderCount, borderInFrame, borderOffset, firstStripe, rowBytesOf, stripeTop } from "./stripes.ts";

/** Samples that are repeated before and after a row. */
const PADDING = 32;

/** @inline */
function upscaledAt(line: usize, position: i32): v128 {
  return i32x4.dot_i16x8_s(
    v128.load(line + 2 * (position >> 14)),
    v128.load(UPSCALE_FILTERS + (position >> 4 & 0x3f0)),
  );
}

/** @inline */
function upscaledFour(line: usize, at: i32, step: i32): v128 {
  const a = upscaledAt(line, at), b = upscaledAt(line, at + step);
  return roundShift32(sumEach32(a, b, upscaledAt(line, at + 2 * step), upscaledAt(line, at + 3 * step)), 7);
}

/** Scales rows that are as wide as a plane of `source` to be as wide as that of `frame`. */
function upscaleRows<T>(
  to: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  rows: i32,
  frame: usize,
  source: usize,
  plane: i32,
): void {
  const narrow = shownWidth(source, plane), wide = shownWidth(frame, plane), coded = planeWidth(source, plane);
  const step = ((narrow << 14) + (wide >> 1)) / wide, error = wide * step - (narrow << 14);
  const start = ((((narrow - wide) << 13) + (wide >> 1)) / wide + 128 - error / 2) & 16383;
  const line = scratch + SCRATCH_FILTERS + 2 * PADDING, width = planeWidth(frame, plane), maxima = maximaFor(bitDepth);
  for (; rows > 0; rows--, to += stride, from += fromStride) {
    for (let x = 0; x < coded; x += 8) v128.store(line + 2 * x, loadSamples8<T>(from + x * sizeof<T>()));
    fillEdge(line, -PADDING, 0, edgeAt(line, 0));
    fillEdge(line, coded, coded + PADDING, edgeAt(line, coded - 1));
    for (let x = 0, at = start; x < width; x += 8, at += 8 * step) {
      const row = i16x8.narrow_i32x4_s(upscaledFour(line - 8, at, step), upscaledFour(line - 8, at + 4 * step, step));
      putSamples<T>(to + x * sizeof<T>(), row, maxima, x + 8 > width);
    }
  }
}

function upscaleStripe<T>(picture: usize, frame: usize, source: usize, stripe: i32, borders: i32): void {
  for (let plane = 0; plane < planes; plane++) {
    const top = stripeTop(stripe, plane),
      rows = stripeTop(stripe + 1, plane) - top,
      stride = planeStride(source, plane);
    const first = sampleAt<T>(frame, plane, 0, top);
    upscaleRows<T>(
      first,
      planeStride(frame, plane),
      sampleAt<T>(source, plane, 0, top),
      stride,
      rows,
      frame,
      source,
      plane,
    );
    if (stripe == borderCount() || !word(frameSection, FRAME_UNIT_SIZES + plane)) continue;
    const to = section(picture, SECTION_OWN_BORDERS) + borderOffset(frame, plane, stripe + 1);
    const isSaved = borders == SECTION_BORDERS;
    const from = isSaved
      ? section(picture, SECTION_BORDERS) + borderOffset(source, plane, stripe + 1)
      : borderInFrame(source, plane, stripe + 1);
    upscaleRows<T>(
      to,
      rowBytesOf(frame, plane),
      from,
      isSaved ? rowBytesOf(source, plane) : stride,
      BORDER_ROWS,
      frame,
      source,
      plane,
    );
  }
}

/** @param borders SECTION_BORDERS if CDEF has saved them. Else they are still in `source`. */
export function upscale(
  picture: usize,
  frame: usize,
  band: i32,
  borders: i32,
  _part: i32,
  _parts: i32,
  source: usize,
): void {
  useGeometry(picture);
  for (let stripe = firstStripe(picture, band); stripe < firstStripe(picture, band + 1); stripe++) {
    if (bitDepth == 8) upscaleStripe<u8>(picture, frame, source, stripe, borders);
    else upscaleStripe<u16>(picture, frame, source, stripe, borders);
  }
}
