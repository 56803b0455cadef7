/** Intra prediction (8.3), a sample at a time. `p(x, y)` reads beside the block as in the standard. */

import { forEachPosition } from "../../hevc/scalar/planes.ts";

const mean = (a, b) => (a + b + 1) >> 1;
const smooth = (a, b, c) => (a + 2 * b + c + 2) >> 2;
const sum = (length, term) => Array.from({ length }, (_, i) => term(i)).reduce((a, b) => a + b);

/** luma4x4BlkIdx. */
export const blockIndex = (x, y) => 8 * (y >> 3) + 4 * (x >> 3) + 2 * (y >> 2 & 1) + (x >> 2 & 1);

/** Which neighbours the block at (x, y) of a macroblock has (6.4.11). */
export function neighboursOf(has, x, y, size) {
  const at = (nx, ny) => {
    if (ny < 0) return nx < 0 ? has.topLeft : nx < 16 ? has.top : has.topRight;
    return nx < 0 ? has.left : nx < 16 && blockIndex(nx, ny) < blockIndex(x, y);
  };
  return { left: at(x - 1, y), top: at(x, y - 1), topLeft: at(x - 1, y - 1), topRight: at(x + size, y - 1) };
}

function dc(p, { left, top }, size, depth, x0 = 0, y0 = 0) {
  const count = size * (Number(left) + Number(top));
  const total = sum(size, (i) => (top ? p(x0 + i, -1) : 0) + (left ? p(-1, y0 + i) : 0));
  return count ? Math.floor((total + count / 2) / count) : 1 << (depth - 1);
}

/** 8.3.2.2.1. */
function filtered(p, has) {
  const along = (sample, i, last) =>
    smooth(sample(i === 0 && !has.topLeft ? 0 : i - 1), sample(i), sample(Math.min(i + 1, last)));
  return (x, y) => {
    if (x >= 0) return along((i) => p(i, -1), x, 15);
    return y >= 0 ? along((i) => p(-1, i), y, 7) : smooth(p(0, -1), p(-1, -1), p(-1, 0));
  };
}

/** Vertical_Right. With the axes swapped it is Horizontal_Down. */
function verticalRight(p, x, y) {
  const z = 2 * x - y, i = x - (y >> 1);
  if (z >= 0) return z % 2 ? smooth(p(i - 2, -1), p(i - 1, -1), p(i, -1)) : mean(p(i - 1, -1), p(i, -1));
  if (z === -1) return smooth(p(-1, 0), p(-1, -1), p(0, -1));
  return smooth(p(-1, y - 2 * x - 1), p(-1, y - 2 * x - 2), p(-1, y - 2 * x - 3));
}

/** The modes of tables 8-2 and 8-3, but DC. */
const DIRECTIONS = {
  0: (p, x) => p(x, -1),
  1: (p, _x, y) => p(-1, y),
  3: (p, x, y, size) => smooth(p(x + y, -1), p(x + y + 1, -1), p(Math.min(x + y + 2, 2 * size - 1), -1)),
  4: (p, x, y) => {
    if (x > y) return smooth(p(x - y - 2, -1), p(x - y - 1, -1), p(x - y, -1));
    return x < y ? smooth(p(-1, y - x - 2), p(-1, y - x - 1), p(-1, y - x)) : smooth(p(0, -1), p(-1, -1), p(-1, 0));
  },
  5: verticalRight,
  6: (p, x, y) => verticalRight((a, b) => p(b, a), y, x),
  7: (p, x, y) => {
    const i = x + (y >> 1);
    return y % 2 ? smooth(p(i, -1), p(i + 1, -1), p(i + 2, -1)) : mean(p(i, -1), p(i + 1, -1));
  },
  8: (p, x, y, size) => {
    const left = (i) => p(-1, Math.min(y + (x >> 1) + i, size - 1));
    return x % 2 ? smooth(left(0), left(1), left(2)) : mean(left(0), left(1));
  },
};

/** A 4x4 or 8x8 block. */
export function predictBlock(plane, left, top, size, mode, has) {
  const raw = (x, y) => plane.at(left + (x >= size && !has.topRight ? size - 1 : x), top + y);
  const p = size === 8 ? filtered(raw, has) : raw;
  forEachPosition(size, size, (x, y) => {
    plane.set(left + x, top + y, mode === 2 ? dc(p, has, size, plane.depth) : DIRECTIONS[mode](p, x, y, size));
  });
}

/** 8.3.4.1 to 8.3.4.3: blocks that touch only one edge of the macroblock prefer that edge. */
function chromaDc(p, has, x0, y0, depth) {
  if (x0 > 0 && y0 === 0 && has.top) has = { top: true, left: false };
  if (x0 === 0 && y0 > 0 && has.left) has = { top: false, left: true };
  return dc(p, has, 4, depth, x0, y0);
}

function planar(p, x, y, width, height) {
  const slope = (length, sample) => {
    const half = length / 2, gradient = sum(half, (i) => (i + 1) * (sample(half + i) - sample(half - 2 - i)));
    return ((length === 16 ? 5 : 34) * gradient + 32) >> 6;
  };
  const [b, c] = [slope(width, (i) => p(i, -1)), slope(height, (i) => p(-1, i))];
  return (16 * (p(-1, height - 1) + p(width - 1, -1)) + b * (x - width / 2 + 1) + c * (y - height / 2 + 1) + 16) >> 5;
}

/** Intra_16x16, or subsampled chroma with its mode numbered as that of Intra_16x16. */
export function predictWhole(plane, left, top, width, height, mode, has) {
  const p = (x, y) => plane.at(left + x, top + y);
  const sample = (x, y) => {
    if (mode < 2) return DIRECTIONS[mode](p, x, y);
    if (mode === 3) return planar(p, x, y, width, height);
    return width === 16 ? dc(p, has, 16, plane.depth) : chromaDc(p, has, x & ~3, y & ~3, plane.depth);
  };
  forEachPosition(width, height, (x, y) => plane.set(left + x, top + y, sample(x, y)));
}
