/** Directional intra prediction (section 7.11.2.4). What comes from the left edge is predicted transposed. */

import { maximaFor, splat16, transpose8x8 } from "../../../common/kernels/lanes.ts";
import { word } from "../../../common/kernels/words.ts";
import { FRAME_FILTERS_INTRA_EDGES, INTRA_HAS_ABOVE, INTRA_HAS_LEFT, INTRA_NEAR_SMOOTH } from "../../layout/control.ts";
import { bitDepth, frameSection } from "../geometry.ts";
import { choose, putSamples, round2, spanMask, timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_PROJECTED, SCRATCH_TRANSPOSED } from "../scratch.ts";
import { DERIVATIVES } from "../tables/intra.ts";
import { aboveRow, edgeAt, fillEdge, leftColumn, smoothEdge, upsampleEdge } from "./intra_edges.ts";

const BLOCK_STRIDE = 128;

/** Eight samples of a line that meets an edge `position` 64ths of a sample along it. @inline */
function projected(edge: usize, position: i32, x: i32, upsampled: i32, last: i32): v128 {
  const fine = position << upsampled, at = edge + 2 * (min(fine >> 6, last) + (x << upsampled));
  let a = v128.load(at), b = v128.load(at, 2);
  if (upsampled) {
    const more = v128.load(at, 16);
    b = v128.shuffle<u16>(a, more, 1, 3, 5, 7, 9, 11, 13, 15);
    a = v128.shuffle<u16>(a, more, 0, 2, 4, 6, 8, 10, 12, 14);
  }
  return i16x8.add(a, timesQ15(i16x8.sub(b, a), splat16((fine & 62) << 9)));
}

/** Predicts from the left edge into SCRATCH_TRANSPOSED. Each column meets it `step` 64ths further down. */
function projectLeft(width: i32, height: i32, step: i32, upsampled: i32): void {
  const columns = scratch + SCRATCH_PROJECTED, rows = scratch + SCRATCH_TRANSPOSED;
  for (let y = 0; y < height; y += 8) {
    for (let x = 0; x < width; x++) {
      v128.store(columns + 16 * x, projected(leftColumn(), (x + 1) * step, y, upsampled, 256));
    }
    for (let x = 0; x < width; x += 8) {
      transpose8x8(rows + y * BLOCK_STRIDE + 2 * x, BLOCK_STRIDE, columns + 16 * x, 16);
    }
  }
}

/** @inline */
function slopeOf(angle: i32): i32 {
  return <i32> load<u16>(DERIVATIVES + 2 * angle);
}

/**
 * For any angle but 90 and 180 degrees.
 *
 * @param columns How far the picture goes from the block's corner. So does `rows`.
 */
export function predictDirectional<T>(
  to: usize,
  stride: usize,
  width: i32,
  height: i32,
  angle: i32,
  flags: i32,
  columns: i32,
  rows: i32,
): void {
  const up = aboveRow(), side = leftColumn(), size = width + height, isSmooth = (flags & INTRA_NEAR_SMOOTH) != 0;
  let finerAbove = 0, finerLeft = 0;
  if (word(frameSection, FRAME_FILTERS_INTRA_EDGES)) {
    if (angle > 90 && angle < 180 && size >= 24) {
      const corner = round2(5 * (edgeAt(side, 0) + edgeAt(up, 0)) + 6 * edgeAt(up, -1), 4);
      store<u16>(up - 2, corner);
      store<u16>(side - 2, corner);
    }
    if (angle < 180) {
      const beyond = angle < 90 ? height : 0, turn = abs(angle - 90);
      if (flags & INTRA_HAS_ABOVE) smoothEdge(up, min(width, columns) + beyond, size, turn, isSmooth);
      finerAbove = upsampleEdge(up, width + beyond, size, turn, isSmooth);
    }
    if (angle > 90) {
      const beyond = angle > 180 ? width : 0, turn = abs(angle - 180);
      if (flags & INTRA_HAS_LEFT) smoothEdge(side, min(height, rows) + beyond, size, turn, isSmooth);
      finerLeft = upsampleEdge(side, height + beyond, size, turn, isSmooth);
    }
  }

  const last = (size - 1) << finerAbove, maxima = maximaFor(bitDepth);
  if (angle < 90) fillEdge(up, last + 1, last + 1 + (width << finerAbove), edgeAt(up, last));
  else projectLeft(width, height, angle > 180 ? slopeOf(270 - angle) : -slopeOf(angle - 90), finerLeft);
  const step = angle < 90 ? slopeOf(angle) : angle < 180 ? -slopeOf(180 - angle) : -8192;
  for (let y = 0, position = step; y < height; y++, position += step, to += stride) {
    // The line from each of these first columns meets the left edge.
    const fromLeft = ~position >> 6, turned = scratch + SCRATCH_TRANSPOSED + y * BLOCK_STRIDE;
    for (let x = 0; x < width; x += 8) {
      let lanes = v128.load(turned + 2 * x);
      if (fromLeft < x + 8) {
        lanes = choose(lanes, projected(up, position, x, finerAbove, last), spanMask(0, 2 * max(0, fromLeft - x)));
      }
      putSamples<T>(to + x * sizeof<T>(), lanes, maxima, width < 8);
    }
  }
}
