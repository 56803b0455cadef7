/** Upscaling and loop restoration (sections 7.16 and 7.17). */

import * as l from "../../../codecs/av1/layout/control.ts";
import { clip3, round2 } from "../../vp9/scalar/planes.ts";
import { entriesOf, frameWord, planesOf, view } from "./records.ts";
import { range, sum, table } from "./tables.ts";

const UPSCALE = table("inter", "UPSCALE_FILTERS");
/** The two values of eps in Sgr_Params, or 0 where the radius is 0. */
const EPS = [
  [12, 15, 18, 21, 24, 29, 36, 45, 56, 68, 0, 0, 0, 0, 30, 75],
  [4, 6, 8, 9, 10, 11, 12, 13, 14, 15, 5, 8, 11, 14, 0, 0],
];

/** Returns the sample nearest to (x, y) of the plane at another width. */
function upscaled(plane, width) {
  const old = plane.lastX + 1, step = Math.floor((old * 2 ** 14 + (width >> 1)) / width);
  if (old === width) return plane.shown;
  const error = width * step - old * 2 ** 14;
  const first = Math.trunc(((old - width << 13) + (width >> 1)) / width) + 128 - Math.trunc(error / 2) & 16383;
  const rows = range(plane.lastY + 1).map((y) =>
    range(width).map((x) => {
      const at = first + x * step - 2 ** 14,
        sample = (k) => plane.get(clip3(0, plane.width - 1, (at >> 14) + k - 3), y);
      return plane.clip(round2(sum(8, (k) => UPSCALE[8 * (at >> 8 & 63) + k] * sample(k)), 7));
    })
  );
  return (x, y) => rows[clip3(0, plane.lastY, y)][clip3(0, width - 1, x)];
}

function wiener(near, depth, weights) {
  const [vertical, horizontal] = [weights, weights.slice(3)].map((
    [a, b, c],
  ) => [a, b, c, 128 - 2 * (a + b + c), c, b, a]);
  const round0 = depth === 12 ? 5 : 3, offset = 1 << depth + 6 - round0, limit = (1 << depth + 8 - round0) - 1;
  const row = (y) => clip3(-offset, limit - offset, round2(sum(7, (t) => horizontal[t] * near(t - 3, y)), round0));
  return round2(sum(7, (t) => vertical[t] * row(t - 3)), 14 - round0);
}

function boxFilter(near, depth, r, eps, isOddRow) {
  const side = 2 * r + 1, n = side * side, s = Math.round(2 ** 20 / (n * n * eps));
  let A = 0, B = 0;
  for (let at = 0; at < 9; at++) {
    const dx = at % 3 - 1, dy = Math.floor(at / 3) - 1;
    const weight = r === 1 ? (dx && dy ? 3 : 4) : (isOddRow + dy & 1) * (dx ? 5 : 6);
    if (!weight) continue;
    const box = range(n).map((i) => near(dx + i % side - r, dy + Math.floor(i / side) - r));
    const a = round2(sum(n, (i) => box[i] ** 2), 2 * (depth - 8)), b = sum(n, (i) => box[i]);
    const z = round2(Math.max(0, a * n - round2(b, depth - 8) ** 2) * s, 20);
    const a2 = z >= 255 ? 256 : z === 0 ? 1 : Math.floor((256 * z + (z >> 1)) / (z + 1));
    A += weight * a2;
    B += weight * round2((256 - a2) * b * Math.round(4096 / n), 12);
  }
  return round2(A * near(0, 0) + B, r === 2 && isOddRow ? 8 : 9);
}

function selfGuided(near, depth, set, [w0, w1], isOddRow) {
  const u = near(0, 0) << 4;
  const [first, second] = EPS.map((eps, pass) => eps[set] ? boxFilter(near, depth, 2 - pass, eps[set], isOddRow) : u);
  return round2(w1 * u + w0 * first + (128 - w0 - w1) * second, 11);
}

/** `record` has been through CDEF, and `deblockedRecord` is the same picture before that. */
export function restored(record, deblockedRecord) {
  const units = entriesOf(record.sections.restoration, l.UNIT_BYTES), deblocked = planesOf(deblockedRecord);
  return planesOf(record).map((plane) => {
    const { subX, subY, index, depth } = plane, width = frameWord(record, l.FRAME_UPSCALED_WIDTH) + subX >> subX;
    const inside = upscaled(plane, width), log2 = frameWord(record, l.FRAME_UNIT_SIZES + index);
    if (!log2) return inside;
    const outside = upscaled(deblocked[index], width);
    const [columns, rows] = [width, plane.lastY + 1].map((length) => Math.max(1, round2(length, log2)));
    const own = units.splice(0, columns * rows);
    return (x, y) => {
      const unit = own[Math.min(rows - 1, y + (8 >> subY) >> log2) * columns + Math.min(columns - 1, x >> log2)];
      const start = ((y << subY) + 8 & ~63) - 8 >> subY, end = start + (64 >> subY) - 1;
      function near(dx, dy) {
        const row = clip3(0, plane.lastY, y + dy);
        return row < start || row > end ? outside(x + dx, clip3(start - 2, end + 2, row)) : inside(x + dx, row);
      }
      const weights = view(Int8Array, unit, l.UNIT_WEIGHTS), type = unit[l.UNIT_TYPE];
      if (type === l.RESTORE_NONE) return inside(x, y);
      if (type === l.RESTORE_WIENER) return plane.clip(wiener(near, depth, weights));
      return plane.clip(selfGuided(near, depth, unit[l.UNIT_GUIDED_SET], weights, y & 1));
    };
  });
}
