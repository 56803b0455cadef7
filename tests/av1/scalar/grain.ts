/** Film grain synthesis (section 7.18.3). */

import * as l from "../../../codecs/av1/layout/control.ts";
import { clip3, round2 } from "../../vp9/scalar/planes.ts";
import { planesOf, view } from "./records.ts";
import { range, sum, table } from "./tables.ts";

const GAUSSIAN = table("gaussian", "GAUSSIAN_SEQUENCE");

const clipGrain = ({ depth }, value) => clip3(-(1 << depth - 1), (1 << depth - 1) - 1, value);

function randomNumbers(r) {
  return (bits) => {
    r = r >> 1 | ((r ^ r >> 1 ^ r >> 3 ^ r >> 12) & 1) << 15;
    return r >> 16 - bits;
  };
}

function generateGrain(words, plane, taps, luma) {
  const { subX, subY, index } = plane, random = randomNumbers(words[l.GRAIN_SEED] ^ [0, 0xb524, 0x49d8][index]);
  const shift = 12 - plane.depth + words[l.GRAIN_NOISE_SHIFT];
  const grain = range(subY ? 38 : 73).map(() => range(subX ? 44 : 82).map(() => round2(GAUSSIAN[random(11)], shift)));
  for (let y = 3; y < grain.length; y++) {
    for (let x = 3; x < grain[y].length - 3; x++) {
      let total = sum(24, (i) => taps[i] * grain[y - 3 + Math.floor(i / 7)][x - 3 + i % 7]);
      const lumaAt = (k) => luma[(y - 3 << subY) + 3 + (k >> 1 & subY)][(x - 3 << subX) + 3 + (k & subX)];
      if (luma) total += taps[24] * round2(sum(4, lumaAt), 2);
      grain[y][x] = clipGrain(plane, grain[y][x] + round2(total, words[l.GRAIN_FILTER_SHIFT]));
    }
  }
  return grain;
}

/** Returns NoiseImage at (x, y). */
function noiseOf(words, plane, grain) {
  const { subX, subY } = plane;
  function inBlock(stripe, block, x, y) {
    const random = randomNumbers(words[l.GRAIN_SEED] ^ (stripe * 37 + 178 & 255) << 8 ^ stripe * 173 + 105 & 255);
    const rand = range(block + 1).map(() => random(8)).pop(), offset = (sub, n) => sub ? 6 + n : 9 + 2 * n;
    return grain[offset(subY, rand & 15) + y][offset(subX, rand >> 4) + x];
  }
  function overlapping(sub, position, valueOf) {
    const size = 32 >> sub, index = Math.floor(position / size), at = position % size;
    if (!words[l.GRAIN_OVERLAPS] || index === 0 || at >= 2 >> sub) return valueOf(index, at);
    const [old, own] = sub ? [23, 22] : at ? [17, 27] : [27, 17];
    return clipGrain(plane, round2(old * valueOf(index - 1, size + at) + own * valueOf(index, at), 5));
  }
  return (x, y) =>
    overlapping(subY, y, (stripe, i) => overlapping(subX, x, (block, j) => inBlock(stripe, block, j, i)));
}

export function withGrain(record) {
  const planes = planesOf(record),
    [luma] = planes,
    words = view(Int32Array, record.sections.grain),
    shift = luma.depth - 8;
  let lumaGrain;
  return planes.map((plane) => {
    const bytes = record.sections.grain.subarray(4 * (l.GRAIN_PLANES + l.GRAIN_PLANE_WORDS * plane.index));
    const own = view(Int32Array, bytes), lookUp = bytes.subarray(4 * l.GRAIN_PLANE_SCALING);
    if (!own[l.GRAIN_PLANE_IS_ON]) return plane.get;
    const grain = generateGrain(words, plane, view(Int8Array, bytes, 4 * l.GRAIN_PLANE_FILTER), lumaGrain);
    if (plane === luma) lumaGrain = grain;
    const noise = noiseOf(words, plane, grain);
    function scale(index) {
      const x = index >> shift;
      return lookUp[x] + round2((lookUp[Math.min(255, x + 1)] - lookUp[x]) * (index - (x << shift)), shift);
    }
    return (x, y) => {
      const mean = round2(sum(2, (i) => luma.shown((x << plane.subX) + (i & plane.subX), y << plane.subY)), 1);
      const combined = mean * own[l.GRAIN_PLANE_LUMA_WEIGHT] + plane.get(x, y) * own[l.GRAIN_PLANE_OWN_WEIGHT];
      const merged = plane === luma ? mean : plane.clip((combined >> 6) + (own[l.GRAIN_PLANE_OFFSET] << shift));
      const sample = plane.get(x, y) + round2(scale(merged) * noise(x, y), words[l.GRAIN_SCALING_SHIFT]);
      return plane.clip(clip3(own[l.GRAIN_PLANE_LOWEST] << shift, own[l.GRAIN_PLANE_HIGHEST] << shift, sample));
    };
  });
}
