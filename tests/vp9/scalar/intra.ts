/** Intra prediction, one sample at a time (VP9 specification, section 8.5.1). */

import { forEachPosition, round2 } from "./planes.ts";

export function predictIntra(plane, { x, y, size, mode, hasLeft, hasAbove, hasAboveRight }) {
  const grey = 1 << (plane.depth - 1), known = size === 4 && hasAboveRight ? 8 : size;
  const left = (i) => i < 0 ? above(-1) : hasLeft ? plane.at(x - 1, y + Math.min(i, size - 1)) : grey + 1;
  const above = (i) =>
    !hasAbove ? grey - 1 : i < 0 && !hasLeft ? grey + 1 : plane.at(x + Math.min(i, known - 1), y - 1);
  /** Up the left side for negative `i`, the corner at 0, then along the top. */
  const border = (i) => i < 0 ? left(-1 - i) : above(i - 1);
  const two = (line, i) => round2(line(i) + line(i + 1), 1);
  const three = (line, i) => round2(line(i - 1) + 2 * line(i) + line(i + 1), 2);
  const sides = [hasAbove && above, hasLeft && left].filter(Boolean);
  const all = sides.flatMap((side) => Array.from({ length: size }, (_, i) => side(i)));
  const dc = all.length > 0 ? round2(all.reduce((a, b) => a + b), Math.log2(all.length)) : grey;

  // By column j and row i.
  const modes = {
    dc: () => dc,
    v: (j) => above(j),
    h: (_, i) => left(i),
    tm: (j, i) => above(j) + left(i) - above(-1),
    d45: (j, i) => i + j + 2 < 2 * size ? three(above, i + j + 1) : above(2 * size - 1),
    d63: (j, i) => i & 1 ? three(above, (i >> 1) + j + 1) : two(above, (i >> 1) + j),
    d207: (j, i) => j & 1 ? three(left, (j >> 1) + i + 1) : two(left, (j >> 1) + i),
    d135: (j, i) => three(border, j - i),
    d117: (j, i) => i === 0 ? two(border, j) : i === 1 || j === 0 ? three(border, j + 1 - i) : modes.d117(j - 1, i - 2),
    d153: (j, i) =>
      j === 0 ? two(border, -1 - i) : j === 1 || i === 0 ? three(border, j - 1 - i) : modes.d153(j - 2, i - 1),
  };
  const [columns, rows] = [Math.min(size, plane.width - x), Math.min(size, plane.height - y)];
  forEachPosition(columns, rows, (j, i) => plane.set(x + j, y + i, modes[mode](j, i)));
}
