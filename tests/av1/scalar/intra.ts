/** Intra prediction (sections 7.11.2, 7.11.4 and 7.11.5). Each function returns the prediction at (x, y) of the block. */

import * as l from "../../../codecs/av1/layout/control.ts";
import { clip3, round2 } from "../../vp9/scalar/planes.ts";
import { intraMask, subsampled, wedgeMask } from "./masks.ts";
import { view } from "./records.ts";
import { range, sum, table } from "./tables.ts";

const [WEIGHTS, ANGLES, DERIVATIVES, TAPS] = ["SMOOTH_WEIGHTS", "MODE_ANGLES", "DERIVATIVES", "RECURSIVE_TAPS"]
  .map((name) => table("intra", name));
const EDGE_KERNELS = [[0, 0, 16, 0, 0], [0, 4, 8, 4, 0], [0, 5, 6, 5, 0], [2, 4, 4, 4, 2]];
/** By filter type: the most that width and height add up to, and the angles from which each strength is taken. */
const EDGE_STRENGTHS = [
  [[8, 56], [16, 40], [24, 8, 16, 32], [32, 1, 4, 32], [128, 1, 1, 1]],
  [[8, 40, 64], [16, 20, 48], [24, 4, 4, 4], [128, 1, 1, 1]],
];

const round2Signed = (value, bits) => Math.sign(value) * round2(Math.abs(value), bits);

/** AboveRow and LeftCol, from index -1. */
function edgesOf({ get, depth, width, height }, { x, y, w, h, flags }) {
  const hasLeft = flags & l.INTRA_HAS_LEFT, hasAbove = flags & l.INTRA_HAS_ABOVE, grey = 1 << depth - 1;
  const lastX = Math.min(width, x + (flags & l.INTRA_HAS_ABOVE_RIGHT ? 2 * w : w)) - 1;
  const lastY = Math.min(height, y + (flags & l.INTRA_HAS_BELOW_LEFT ? 2 * h : h)) - 1;
  const above = range(w + h, x).map((i) =>
    hasAbove ? get(Math.min(lastX, i), y - 1) : hasLeft ? get(x - 1, y) : grey - 1
  );
  const left = range(w + h, y).map((i) =>
    hasLeft ? get(x - 1, Math.min(lastY, i)) : hasAbove ? get(x, y - 1) : grey + 1
  );
  above[-1] = left[-1] = hasAbove && hasLeft ? get(x - 1, y - 1) : hasAbove ? above[0] : hasLeft ? left[0] : grey;
  return [above, left];
}

/** Filters and upsamples an edge in place. Returns 1 if it was upsampled. */
function prepareEdge(edge, plane, { w, h, flags }, delta, filtered, upsampled) {
  const type = flags & l.INTRA_NEAR_SMOOTH ? 1 : 0, d = Math.abs(delta);
  const strength = EDGE_STRENGTHS[type].find(([most]) => w + h <= most).slice(1).filter((least) => d >= least).length;
  let old = { ...edge };
  for (let i = 0; i < filtered; i++) {
    edge[i] = round2(sum(5, (j) => EDGE_KERNELS[strength][j] * old[clip3(-1, filtered - 1, i - 2 + j)]), 4);
  }
  if (d >= 40 || w + h > (type ? 8 : 16)) return 0;
  old = { ...edge };
  edge[-2] = old[-1];
  for (let i = 0; i < upsampled; i++) {
    edge[2 * i - 1] = plane.clip(
      round2(sum(4, (j) => [-1, 9, 9, -1][j] * old[clip3(-1, upsampled - 1, i - 2 + j)]), 4),
    );
    edge[2 * i] = old[i];
  }
  return 1;
}

function directional(plane, block, above, left, filtersEdges) {
  const { w, h, flags } = block, angle = ANGLES[block.mode] + 3 * block.parameter;
  if (angle % 90 === 0) return (x, y) => angle === 90 ? above[x] : left[y];
  let upAbove = 0, upLeft = 0;
  if (filtersEdges) {
    if (angle > 90 && angle < 180 && w + h >= 24) {
      above[-1] = left[-1] = round2(5 * left[0] + 6 * above[-1] + 5 * above[0], 4);
    }
    const moreAbove = angle < 90 ? h : 0, moreLeft = angle > 180 ? w : 0;
    const aboveCount = flags & l.INTRA_HAS_ABOVE ? Math.min(w, plane.width - block.x) + moreAbove : 0;
    const leftCount = flags & l.INTRA_HAS_LEFT ? Math.min(h, plane.height - block.y) + moreLeft : 0;
    upAbove = prepareEdge(above, plane, block, angle - 90, aboveCount, w + moreAbove);
    upLeft = prepareEdge(left, plane, block, angle - 180, leftCount, h + moreLeft);
  }
  function along(edge, up, position) {
    const at = Math.min(position, 64 * (w + h - 1)) << up, base = at >> 6, shift = at >> 1 & 31;
    return shift ? round2(edge[base] * (32 - shift) + edge[base + 1] * shift, 5) : edge[base];
  }
  const slope = (degrees) => DERIVATIVES[degrees];
  return (x, y) => {
    if (angle < 90) return along(above, upAbove, 64 * x + (y + 1) * slope(angle));
    if (angle > 180) return along(left, upLeft, 64 * y + (x + 1) * slope(270 - angle));
    const position = 64 * x - (y + 1) * slope(180 - angle);
    return position >= -64
      ? along(above, upAbove, position)
      : along(left, upLeft, 64 * y - (x + 1) * slope(angle - 90));
  };
}

function recursive(plane, { h, parameter }, above, left) {
  const rows = range(h).map(() => []);
  function at(x, y) {
    if (x < 0 || y < 0) return y < 0 ? above[x] : left[y];
    const x4 = x & ~3, y2 = y & ~1, p = (i) => i < 5 ? at(x4 + i - 1, y2 - 1) : at(x4 - 1, y2 + i - 5);
    const tap = (i) => TAPS[56 * parameter + 8 * i + 4 * (y & 1) + (x & 3)];
    return rows[y][x] ??= plane.clip(round2Signed(sum(7, (i) => tap(i) * p(i)), 4));
  }
  return at;
}

function fromLuma(luma, plane, { x, y, w, h, parameter, detail }, dc) {
  const { subX, subY } = plane, lastX = (detail & 255) - 1, lastY = (detail >> 8) - 1;
  function L(j, i) {
    const left = x + Math.min(j, lastX) << subX, top = y + Math.min(i, lastY) << subY;
    return 2 * sum(4, (k) => luma.get(left + (k & subX), top + (k >> 1 & subY)));
  }
  const mean = Math.round(sum(w * h, (i) => L(i % w, Math.floor(i / w))) / (w * h));
  return (j, i) => plane.clip(dc + round2Signed(parameter * (L(j, i) - mean), 6));
}

export function predictIntra(planes, block, filtersEdges) {
  const { w, h, mode, flags } = block, plane = planes[block.plane], [above, left] = edgesOf(plane, block);
  const weight = (size, i) => WEIGHTS[WEIGHTS.length - 128 + size + i];
  const down = (x, y) => weight(h, y) * above[x] + (256 - weight(h, y)) * left[h - 1];
  const across = (x, y) => weight(w, x) * left[y] + (256 - weight(w, x)) * above[w - 1];
  if (mode >= l.V_PRED && mode <= l.D67_PRED) return directional(plane, block, above, left, filtersEdges);
  if (mode === l.RECURSIVE_PRED) return recursive(plane, block, above, left);
  if (mode === l.SMOOTH_PRED) return (x, y) => round2(down(x, y) + across(x, y), 9);
  if (mode === l.SMOOTH_V_PRED) return (x, y) => round2(down(x, y), 8);
  if (mode === l.SMOOTH_H_PRED) return (x, y) => round2(across(x, y), 8);
  if (mode === l.PAETH_PRED) {
    return (x, y) => {
      const distance = (sample) => Math.abs(above[x] + left[y] - above[-1] - sample);
      return [left[y], above[x], above[-1]].sort((a, b) => distance(a) - distance(b))[0];
    };
  }
  const known = [
    ...above.slice(0, flags & l.INTRA_HAS_ABOVE ? w : 0),
    ...left.slice(0, flags & l.INTRA_HAS_LEFT ? h : 0),
  ];
  const dc = known.length ? Math.round(sum(known.length, (i) => known[i]) / known.length) : above[-1];
  return mode === l.CFL_PRED ? fromLuma(planes[0], plane, block, dc) : () => dc;
}

export function predictPalette({ plane, w, detail }, extras) {
  const colours = view(Uint16Array, extras, 4 * detail), map = 4 * detail + l.PALETTE_BYTES * (plane === 1 ? 2 : 1);
  return (x, y) => colours[extras[map + y * w + x]];
}

export function blendInterintra(plane, block, intra, inter) {
  const { w, h, detail } = block;
  const mask = detail
    ? subsampled(wedgeMask(w << plane.subX, h << plane.subY, detail - 1, 0), plane)
    : intraMask(block);
  return (x, y) => round2(mask(x, y) * intra(x, y) + (64 - mask(x, y)) * inter(block.x + x, block.y + y), 6);
}
