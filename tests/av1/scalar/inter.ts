/** Inter prediction (section 7.11.3) from references of the picture's size: moved, warped, blended or overlapped. */

import * as l from "../../../codecs/av1/layout/control.ts";
import { round2 } from "../../vp9/scalar/planes.ts";
import { differenceMask, subsampled, wedgeMask } from "./masks.ts";
import { entriesOf, view } from "./records.ts";
import { sum, table } from "./tables.ts";

const [SUBPEL, WARPED, OVERLAPS] = ["SUBPEL_FILTERS", "WARPED_FILTERS", "OBMC_MASKS"].map((name) =>
  table("inter", name)
);

function moved(reference, [mvX, mvY], filters, w, h, [round0, round1]) {
  const dx = 2 * mvX >> reference.subX, dy = 2 * mvY >> reference.subY;
  const tap = (type, size, position, t) =>
    SUBPEL[128 * (size <= 4 ? [4, 5, 4, 3][type] : type) + 8 * (position & 15) + t];
  const row = (x, y) =>
    round2(sum(8, (t) => tap(filters >> 2 & 3, w, dx, t) * reference.shown(x + (dx >> 4) + t - 3, y)), round0);
  return (x, y) => round2(sum(8, (t) => tap(filters & 3, h, dy, t) * row(x, y + (dy >> 4) + t - 3)), round1);
}

function warped({ subX, subY, shown }, bytes, [round0, round1]) {
  const matrix = view(Int32Array, bytes), [alpha, beta, gamma, delta] = view(Int16Array, bytes, l.WARP_SHEARS);
  const tap = (position, t) => WARPED[8 * (round2(position, 10) + 64) + t];
  return (x, y) => {
    const srcX = (x & ~7) + 4 << subX, srcY = (y & ~7) + 4 << subY, i1 = (y & 7) - 4, i2 = (x & 7) - 4;
    const x4 = (matrix[2] * srcX + matrix[3] * srcY + matrix[0]) >> subX;
    const y4 = (matrix[4] * srcX + matrix[5] * srcY + matrix[1]) >> subY;
    const row = (i) =>
      round2(
        sum(8, (t) => tap((x4 & 0xffff) + alpha * i2 + beta * i, t) * shown((x4 >> 16) + i2 - 3 + t, (y4 >> 16) + i)),
        round0,
      );
    return round2(sum(8, (t) => tap((y4 & 0xffff) + gamma * i2 + delta * i1, t) * row(i1 + t - 3)), round1);
  };
}

function overlapped(own, neighbour, { subX, subY, clip }, references, block, rounding) {
  const filters = neighbour[l.NEIGHBOUR_FILTERS], isLeft = filters & l.NEIGHBOUR_IS_LEFT, sub = isLeft ? subY : subX;
  const start = 4 * neighbour[l.NEIGHBOUR_START] >> sub, length = 4 * neighbour[l.NEIGHBOUR_LENGTH] >> sub;
  const depth = isLeft ? Math.min(block.w / 2, 32 >> subX) : Math.min(block.h / 2, 32 >> subY);
  if (!isLeft && block.w * block.h < 64) return own;
  const vector = view(Int16Array, neighbour, l.NEIGHBOUR_VECTOR), size = isLeft ? [depth, length] : [length, depth];
  const other = moved(references[neighbour[l.NEIGHBOUR_REFERENCE] - 1], vector, filters, ...size, rounding);
  return (x, y) => {
    const [along, into] = isLeft ? [y - block.y, x - block.x] : [x - block.x, y - block.y];
    if (along < start || along >= start + length || into >= depth) return own(x, y);
    const mask = OVERLAPS[OVERLAPS.length - 64 + depth + into];
    return round2(mask * own(x, y) + (64 - mask) * clip(other(x, y)), 6);
  };
}

function roundingOf({ depth }, isCompound) {
  const round0 = depth === 12 ? 5 : 3;
  return [round0, isCompound ? 7 : 14 - round0];
}

/** The rectangle of a plane that a block's record covers. */
export function rectangleOf(record, { subX, subY }) {
  const [x, y] = view(Uint16Array, record), w = 4 << record[l.BLOCK_WIDTH], h = 4 << record[l.BLOCK_HEIGHT];
  return { x: 4 * x >> subX, y: 4 * y >> subY, w: w >> subX, h: h >> subY };
}

function predictionsOf(plane, frames, record, extras) {
  const { w, h } = rectangleOf(record, plane), motion = record[l.BLOCK_MOTION];
  const isCompound = record[l.BLOCK_SECOND_REFERENCE] > 0, rounding = roundingOf(plane, isCompound);
  return (isCompound ? [0, 1] : [0]).map((list) => {
    const reference = frames[record[l.BLOCK_REFERENCE + list] - 1][plane.index];
    if (motion & l.MOTION_WARPS_FIRST << list && w >= 8 && h >= 8) {
      return warped(reference, extras.subarray(list & motion ? l.WARP_BYTES : 0), rounding);
    }
    const vector = view(Int16Array, record, l.BLOCK_VECTORS + 4 * list);
    return moved(reference, vector, record[l.BLOCK_FILTERS], w, h, rounding);
  });
}

function lumaMaskOf(frames, record, extras, extraBits) {
  const [[luma]] = frames, block = rectangleOf(record, luma), detail = record[l.BLOCK_BLEND_DETAIL];
  if (record[l.BLOCK_BLEND] === l.BLEND_WEIGHTED) return () => 4 * detail;
  if (record[l.BLOCK_BLEND] === l.BLEND_WEDGE) return wedgeMask(block.w, block.h, detail & 15, detail >> 4);
  const [first, second] = predictionsOf(luma, frames, record, extras), known = [];
  const difference = (x, y) =>
    known[y * block.w + x] ??= first(block.x + x, block.y + y) - second(block.x + x, block.y + y);
  return differenceMask(difference, luma.depth - 8 + extraBits, detail);
}

/** Returns the prediction at (x, y) of the plane. `frames` has the planes of each reference. */
export function predictInter(plane, frames, record, allExtras) {
  const extras = allExtras.subarray(4 * view(Uint32Array, record, l.BLOCK_EXTRAS)[0]),
    block = rectangleOf(record, plane);
  const [first, second] = predictionsOf(plane, frames, record, extras), rounding = roundingOf(plane, false);
  if (!second) {
    const references = frames.map((planes) => planes[plane.index]);
    return entriesOf(extras.subarray(0, l.NEIGHBOUR_BYTES * record[l.BLOCK_NEIGHBOURS]), l.NEIGHBOUR_BYTES).reduce(
      (own, neighbour) => overlapped(own, neighbour, plane, references, block, rounding),
      (x, y) => plane.clip(first(x, y)),
    );
  }
  const extraBits = 7 - rounding[0], mask = subsampled(lumaMaskOf(frames, record, extras, extraBits), plane);
  return (x, y) => {
    const weight = mask(x - block.x, y - block.y);
    return plane.clip(round2(weight * first(x, y) + (64 - weight) * second(x, y), 6 + extraBits));
  };
}
