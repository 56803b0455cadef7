/** Inter prediction (section 7.11.3) from references of the picture's size: moved, warped, weighted or overlapped. */

import * as l from "../../../codecs/av1/layout/control.ts";
import { round2 } from "../../vp9/scalar/planes.ts";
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

/** Returns the prediction at (x, y) of the plane. `block` is the rectangle of the plane that the record covers. */
export function predictInter(plane, references, record, block, allExtras) {
  const extras = allExtras.subarray(4 * view(Uint32Array, record, l.BLOCK_EXTRAS)[0]), motion = record[l.BLOCK_MOTION];
  const round0 = plane.depth === 12 ? 5 : 3, isCompound = record[l.BLOCK_SECOND_REFERENCE] > 0;
  const rounding = [round0, isCompound ? 7 : 14 - round0];
  const [first, second] = (isCompound ? [0, 1] : [0]).map((list) => {
    const reference = references[record[l.BLOCK_REFERENCE + list] - 1];
    const warps = motion & l.MOTION_WARPS_FIRST << list && block.w >= 8 && block.h >= 8;
    if (warps) return warped(reference, extras.subarray(list & motion ? l.WARP_BYTES : 0), rounding);
    const vector = view(Int16Array, record, l.BLOCK_VECTORS + 4 * list);
    return moved(reference, vector, record[l.BLOCK_FILTERS], block.w, block.h, rounding);
  });
  const weight = record[l.BLOCK_BLEND_DETAIL];
  if (isCompound) return (x, y) => plane.clip(round2(weight * first(x, y) + (16 - weight) * second(x, y), 11 - round0));
  return entriesOf(extras.subarray(0, l.NEIGHBOUR_BYTES * record[l.BLOCK_NEIGHBOURS]), l.NEIGHBOUR_BYTES).reduce(
    (own, neighbour) => overlapped(own, neighbour, plane, references, block, rounding),
    (x, y) => plane.clip(first(x, y)),
  );
}
