/** Clause 8.4.4.2, step by step. */

import { forEachPosition } from "./planes.ts";

const ANGLES = [32, 26, 21, 17, 13, 9, 5, 2, 0, -2, -5, -9, -13, -17, -21, -26];
const angleOf = (mode) => mode === 18 ? -32 : ANGLES[mode < 18 ? mode - 2 : 34 - mode];

/** The neighbours in one line: from the bottom of the left column, through the corner, to the end of the row above. */
function neighbours(plane, { x, y, size, intra }) {
  const line = [];
  for (let i = 2 * size - 1; i >= 0; i--) line.push((intra.left >> (i >> 2)) & 1 ? plane.at(x - 1, y + i) : undefined);
  line.push(intra.corner ? plane.at(x - 1, y - 1) : undefined);
  for (let i = 0; i < 2 * size; i++) line.push((intra.above >> (i >> 2)) & 1 ? plane.at(x + i, y - 1) : undefined);
  let last = line.find((sample) => sample !== undefined) ?? 1 << (plane.depth - 1);
  return line.map((sample) => last = sample ?? last);
}

function smooth(line, block, depth, picture) {
  const { size, intra: { mode } } = block;
  if (picture.smoothingDisabled || (block.plane > 0 && picture.format.chroma !== "444")) return line;
  if (mode === 1 || size === 4) return line;
  if (Math.min(Math.abs(mode - 26), Math.abs(mode - 10)) <= { 8: 7, 16: 1, 32: 0 }[size]) return line;
  const isFlat = (middle) => Math.abs(line[middle - 32] + line[middle + 32] - 2 * line[middle]) < 1 << (depth - 5);
  if (picture.strongSmoothing && block.plane === 0 && size === 32 && isFlat(32) && isFlat(96)) {
    return line.map((_, i) =>
      ((64 - Math.abs(i - 64)) * line[64] + Math.abs(i - 64) * line[i < 64 ? 0 : 128] + 32) >> 6
    );
  }
  return line.map((sample, i) =>
    i === 0 || i === 4 * size ? sample : (line[i - 1] + 2 * sample + line[i + 1] + 2) >> 2
  );
}

function angular(main, side, along, away, mode, filtersBoundary) {
  const angle = angleOf(mode);
  if (angle === 0 && along === 0 && filtersBoundary) return main(0) + ((side(away) - side(-1)) >> 1);
  const ref = (i) => i >= 0 ? main(i - 1) : side(-1 + ((i * Math.round(8192 / angle) + 128) >> 8));
  const index = along + (((away + 1) * angle) >> 5), fraction = ((away + 1) * angle) & 31;
  return fraction ? ((32 - fraction) * ref(index + 1) + fraction * ref(index + 2) + 16) >> 5 : ref(index + 1);
}

export function predictIntra(plane, block, picture) {
  const { size, intra: { mode, noBoundaryFilter } } = block;
  const line = smooth(neighbours(plane, block), block, plane.depth, picture);
  const above = (i) => line[2 * size + 1 + i], left = (i) => line[2 * size - 1 - i];
  const shift = Math.log2(size) + 1;
  const filtersEdges = block.plane === 0 && size < 32;
  let dc = size;
  for (let i = 0; i < size; i++) dc += above(i) + left(i);
  dc >>= shift;
  const sample = (x, y) => {
    if (mode === 0) {
      return ((size - 1 - x) * left(y) + (x + 1) * above(size) + (size - 1 - y) * above(x) + (y + 1) * left(size) +
        size) >> shift;
    }
    if (mode >= 18) return angular(above, left, x, y, mode, filtersEdges && !noBoundaryFilter);
    if (mode > 1) return angular(left, above, y, x, mode, filtersEdges && !noBoundaryFilter);
    if (!filtersEdges || (x > 0 && y > 0)) return dc;
    return ((x === 0 ? left(y) : dc) + (y === 0 ? above(x) : dc) + 2 * dc + 2) >> 2;
  };
  forEachPosition(size, size, (x, y) => plane.set(block.x + x, block.y + y, sample(x, y)));
}
