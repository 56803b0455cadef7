/** The filters for one line of samples across an edge (VP9 specification, 8.8.5; AV1 specification, 7.14.6). */

import { clip3, round2 } from "./planes.ts";

/** By length: the samples a side that are changed, the neighbours that count twice, and log2 of the weights' sum. */
const WIDE_FILTERS = { 6: [2, 1, 3], 8: [3, 0, 3], 14: [6, 1, 4], 16: [7, 0, 4] };

export function thresholdsOf(level, sharpness) {
  const shifted = level >> (sharpness > 4 ? 2 : sharpness > 0 ? 1 : 0);
  const limit = sharpness > 0 ? clip3(1, 9 - sharpness, shifted) : Math.max(1, shifted);
  return { limit, blimit: 2 * (level + 2) + limit, thresh: level >> 4 };
}

function narrow(line, hasHighVariance, depth) {
  const grey = 1 << (depth - 1), clamp = (value) => clip3(-grey, grey - 1, value);
  const [p1, p0, q0, q1] = line.slice(6, 10).map((sample) => sample - grey);
  const base = clamp((hasHighVariance ? clamp(p1 - q1) : 0) + 3 * (q0 - p0));
  const down = clamp(base + 4) >> 3, up = clamp(base + 3) >> 3, outer = hasHighVariance ? 0 : round2(down, 1);
  return line.toSpliced(6, 4, ...[p1 + outer, p0 + up, q0 - down, q1 - outer].map((value) => clamp(value) + grey));
}

function wide(line, [reach, doubled, shift]) {
  return line.map((sample, i) => {
    if (i < 8 - reach || i > 7 + reach) return sample;
    let sum = 0;
    for (let j = -reach; j <= reach; j++) {
      sum += line[clip3(7 - reach, 8 + reach, i + j)] * (Math.abs(j) <= doubled ? 2 : 1);
    }
    return round2(sum, shift);
  });
}

/**
 * Filters 16 samples whose edge is in the middle. `maskTaps` is how many samples a side decide whether to filter.
 * Returns the samples, and the name of the filter that was taken.
 */
export function filterLine(line, { length, maskTaps, limit, blimit, thresh, depth }) {
  const unit = 1 << (depth - 8), p = (i) => line[7 - i], q = (i) => line[8 + i];
  const differs = (far, near, most) => Math.max(Math.abs(p(far) - p(near)), Math.abs(q(far) - q(near))) > most * unit;
  const upTo = (taps) => Array.from({ length: taps - 1 }, (_, i) => i + 1);
  const isFlat = (taps) => !upTo(taps).some((i) => differs(i, 0, 1));
  const step = 2 * Math.abs(p(0) - q(0)) + (Math.abs(p(1) - q(1)) >> 1);
  if (step > blimit * unit || upTo(maskTaps).some((i) => differs(i, i - 1, limit))) return [line, "none"];
  const taken = [length, Math.min(length, 8)].find((taps) => taps > 4 && isFlat(taps / 2));
  if (taken) return [wide(line, WIDE_FILTERS[taken]), `wide ${taken}`];
  const hasHighVariance = differs(1, 0, thresh);
  return [narrow(line, hasHighVariance, depth), hasHighVariance ? "narrow 2" : "narrow 4"];
}
