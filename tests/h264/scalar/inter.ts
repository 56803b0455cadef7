/** Inter prediction (8.4.2), a sample at a time. */

import { clip3, forEachPosition, subsampling } from "../../hevc/scalar/planes.ts";

const TAPS = [1, -5, 20, 20, -5, 1];
const sixTaps = (sampleAt) => TAPS.reduce((sum, tap, i) => sum + tap * sampleAt(i - 2), 0);

/** 8.4.2.2.1, with the letters of figure 8-4. The position is in quarter samples. */
function lumaSample(plane, xQuarters, yQuarters) {
  const [x, y] = [xQuarters >> 2, yQuarters >> 2], clip = (value) => clip3(0, (1 << plane.depth) - 1, value);
  const across = (dy) => sixTaps((dx) => plane.at(x + dx, y + dy));
  const down = (dx) => sixTaps((dy) => plane.at(x + dx, y + dy));
  const [G, H, M] = [plane.at(x, y), plane.at(x + 1, y), plane.at(x, y + 1)];
  const [b, s, h, m] = [across(0), across(1), down(0), down(1)].map((sum) => clip((sum + 16) >> 5));
  const j = clip((sixTaps(across) + 512) >> 10);
  const [first, second] = [
    [[G, G], [G, b], [b, b], [H, b]],
    [[G, h], [b, h], [b, j], [b, m]],
    [[h, h], [h, j], [j, j], [j, m]],
    [[M, h], [h, s], [j, s], [m, s]],
  ][yQuarters & 3][xQuarters & 3];
  return (first + second + 1) >> 1;
}

/** 8.4.2.2.2. The position is in eighths of a sample. */
function chromaSample(plane, xEighths, yEighths) {
  const [x, y, xFrac, yFrac] = [xEighths >> 3, yEighths >> 3, xEighths & 7, yEighths & 7];
  const row = (dy) => (8 - xFrac) * plane.at(x, y + dy) + xFrac * plane.at(x + 1, y + dy);
  return ((8 - yFrac) * row(0) + yFrac * row(1) + 32) >> 6;
}

/** w1 of 8.4.3. */
function implicitWeight([first, second]) {
  const [tb, td] = [first.distance, first.distance - second.distance].map((value) => clip3(-128, 127, value));
  if (td === 0 || first.isLongTerm || second.isLongTerm) return 32;
  const tx = Math.trunc((16384 + Math.abs(Math.trunc(td / 2))) / td);
  const weight = clip3(-1024, 1023, (tb * tx + 32) >> 6) >> 2;
  return weight < -64 || weight > 128 ? 32 : weight;
}

/** 8.4.2.3. */
function weigh([p0, p1], entries, { weighting, log2Denominators }, plane) {
  if (weighting === "explicit") {
    const logWD = log2Denominators[Math.min(plane, 1)], [w0, o0] = entries[0].weights[plane];
    if (p1 === undefined) return (logWD >= 1 ? (p0 * w0 + 2 ** (logWD - 1)) >> logWD : p0 * w0) + o0;
    const [w1, o1] = entries[1].weights[plane];
    return ((p0 * w0 + p1 * w1 + 2 ** logWD) >> (logWD + 1)) + ((o0 + o1 + 1) >> 1);
  }
  if (p1 === undefined) return p0;
  const w1 = weighting === "implicit" ? implicitWeight(entries) : 32;
  return (p0 * (64 - w1) + p1 * w1 + 32) >> 6;
}

export function predictInter(target, plane, macroblock, { format, slice }, references) {
  const [across, down] = subsampling(format, plane);
  forEachPosition(16 / across, 16 / down, (dx, dy) => {
    const [x, y] = [macroblock.x / across + dx, macroblock.y / down + dy];
    const motion = macroblock.motion[(dy * down & 12) + (dx * across >> 2)];
    const entries = motion.map(({ list, index }) => slice.lists[list][index]);
    const predictions = motion.map(({ vector: [mvX, mvY] }, i) => {
      const reference = references[entries[i].picture][plane];
      if (across === 1) return lumaSample(reference, 4 * x + mvX, 4 * y + mvY);
      return chromaSample(reference, 8 * x + mvX, 8 * y + 2 / down * mvY);
    });
    target.set(x, y, weigh(predictions, entries, slice, plane));
  });
}
