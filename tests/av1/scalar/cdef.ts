/** The constrained directional enhancement filter (section 7.15). */

import * as l from "../../../codecs/av1/layout/control.ts";
import { clip3 } from "../../vp9/scalar/planes.ts";
import { frameWord, planesOf, view } from "./records.ts";
import { range, sum } from "./tables.ts";

/** Cdef_Directions: the row and column of the near tap, then of the far one. */
const DIRECTIONS = [
  [-1, 1, -2, 2],
  [0, 1, -1, 2],
  [0, 1, 0, 2],
  [0, 1, 1, 2],
  [1, 1, 2, 2],
  [1, 0, 2, 1],
  [1, 0, 2, 0],
  [1, 0, 2, -1],
];

const floorLog2 = (value) => 31 - Math.clz32(value);

function directionOf(luma, left, top) {
  const costs = range(8).map((direction) => {
    const partial = Array(15).fill(0), counts = Array(15).fill(0);
    for (let at = 0; at < 64; at++) {
      const i = at >> 3, j = at & 7;
      const line = [i + j, i + (j >> 1), i, 3 + i - (j >> 1), 7 + i - j, 3 - (i >> 1) + j, j, (i >> 1) + j][direction];
      partial[line] += (luma.get(left + j, top + i) >> luma.depth - 8) - 128;
      counts[line]++;
    }
    return sum(15, (line) => counts[line] && partial[line] ** 2 * 840 / counts[line]);
  });
  const best = costs.indexOf(Math.max(...costs));
  return [best, costs[best] - costs[best + 4 & 7] >> 10];
}

function constrain(difference, threshold, damping) {
  const size = Math.abs(difference), shift = Math.max(0, damping - floorLog2(threshold));
  return Math.sign(difference) * clip3(0, size, threshold - (size >> shift));
}

function filterSample(plane, x, y, primary, secondary, damping, direction) {
  const centre = plane.get(x, y), primaryTaps = primary >> plane.depth - 8 & 1 ? [3, 3] : [4, 2];
  let total = 0, least = centre, most = centre;
  for (const [turn, strength, taps] of [[0, primary, primaryTaps], [2, secondary, [2, 1]], [6, secondary, [2, 1]]]) {
    for (let tap = 0; tap < 4; tap++) {
      const offsets = DIRECTIONS[direction + turn & 7], sign = tap & 1 ? -1 : 1;
      const row = y + sign * offsets[tap & 2], column = x + sign * offsets[tap | 1];
      if (row < 0 || column < 0 || row >= plane.height || column >= plane.width) continue;
      const sample = plane.get(column, row);
      total += taps[tap >> 1] * constrain(sample - centre, strength, damping);
      [least, most] = [Math.min(least, sample), Math.max(most, sample)];
    }
  }
  return clip3(least, most, centre + (8 + total - Number(total < 0) >> 4));
}

export function enhanced(record) {
  const planes = planesOf(record), [luma] = planes, shift = luma.depth - 8, directions = [];
  const damping = frameWord(record, l.FRAME_CDEF_DAMPING), { cdef, frame } = record.sections;
  return planes.map((plane) => (x, y) => {
    const column = x << plane.subX >> 3, row = y << plane.subY >> 3;
    const area = cdef.subarray(l.CDEF_BYTES * ((row >> 3) * Math.ceil(luma.width / 64) + (column >> 3)));
    const index = damping ? view(Int32Array, area)[0] : -1;
    if (index < 0 || !(area[l.CDEF_CODED + (row & 7)] >> (column & 7) & 1)) return plane.get(x, y);
    const [direction, variance] = directions[row * luma.width + column] ??= directionOf(luma, 8 * column, 8 * row);
    const at = 4 * (l.FRAME_CDEF_STRENGTHS + index) + (plane.index ? 2 : 0);
    const primary = frame[at] << shift, secondary = frame[at + 1] << shift;
    if (plane.index) {
      const turned = plane.subX > plane.subY ? [7, 0, 2, 4, 5, 6, 6, 6][direction] : direction;
      return filterSample(plane, x, y, primary, secondary, damping + shift - 1, primary && turned);
    }
    const adjusted = variance && primary * (4 + clip3(0, 12, floorLog2(variance >> 6))) + 8 >> 4;
    return filterSample(plane, x, y, adjusted, secondary, damping + shift, primary && direction);
  });
}
